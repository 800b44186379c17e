"""The point to approach, and what to keep clear of."""

from keelwatch.instruments.units import KNOT_M_S
from keelwatch.positions import format_position, parse_position
from keelwatch_contracts.approach import (
    END_APPROACH,
    START_APPROACH,
    Approach,
    EndApproach,
    Hazard,
    Position,
)
from keelwatch_runtime.entry_journal import Entry
from keelwatch_runtime.form import Fields, Forms


def start(form: Fields) -> list[Entry]:
    of = form.choice("position_of", ("point", "terminal"))
    position = _position(form, "position", form.text("position"))
    bearing_deg = form.number("hose_bearing_deg")
    if not 0 <= bearing_deg <= 360:
        raise form.error("hose_bearing_deg", "give a true bearing, from 0 to 360.")
    keys = {
        "time": form.time,
        "operator": form.operator,
        "name": form.text("name", ""),
        of: position,
        "hose_bearing_deg": bearing_deg,
        "law": form.text("law", "line"),
        **form.numbers("lead_deg"),
        "hose_length_m": form.amount("hose_length_m") if of == "terminal" else None,
        "speed_m_s": form.number("speed_kn") * KNOT_M_S if form.has("speed_kn") else None,
        "hazards": [
            _hazard(row)
            for row in form.rows("hazards")
            if any(map(row.has, ("name", "points", "radius_m")))
        ],
    }
    with form.blaming("position"):
        approach = Approach.model_validate(keys)
    place = format_position(position.latitude_deg, position.longitude_deg)
    text = f"Approach started: {of} {place}, hose bearing {bearing_deg:05.1f}°"
    text += "".join(f"; hazard {hazard.name}" for hazard in approach.hazards)
    return [Entry(START_APPROACH, approach, text)]


def end(form: Fields) -> list[Entry]:
    request = EndApproach(time=form.time, operator=form.operator)
    return [Entry(END_APPROACH, request, "Approach ended")]


def _hazard(row: Fields) -> Hazard:
    points = tuple(_position(row, "points", text) for text in row.raw("points").split("|"))
    radius_m = row.amount("radius_m") if len(points) == 1 or row.has("radius_m") else 0.0
    with row.blaming("points"):
        return Hazard(name=row.text("name"), points=points, radius_m=radius_m)


def _position(form: Fields, field: str, text: str) -> Position:
    with form.blaming(field):
        return Position(**parse_position(text.strip()[:100])._asdict())


FORMS = Forms(asks=(START_APPROACH, END_APPROACH), by_name={"approach": start, "end-approach": end})

"""The entries that make a port call's papers."""

from datetime import date, datetime
from typing import Any, get_args

from pydantic import TypeAdapter

from keelwatch.cargo_figures.hydrometer import water_density_t_m3
from keelwatch.dates import parse_date
from keelwatch.errors import InputError
from keelwatch.liquefaction.declaration import Declaration
from keelwatch.live.papers.printed.common import BASES
from keelwatch.stability.survey_cargo import DEDUCTIBLES
from keelwatch.tanks.petroleum import Group, vcf
from keelwatch_contracts import papers as wire
from keelwatch_contracts.base import Reply, Request
from keelwatch_runtime.entry_journal import Entry
from keelwatch_runtime.form import Fields, Forms
from keelwatch_services.log_keeper.store import ENTRIES

_MOISTURES = ("moisture_pct", "tml_pct", "flow_moisture_point_pct")
_DAYS = ("tml_tested", "moisture_tested", "loading")
_SURVEYS = {"before": "Initial", "after": "Final"}


def _entry(form: Fields, request: Request[Any, Reply], text: str, **fields: Any) -> list[Entry]:
    with form.blaming(next(iter(fields))):
        order = request.message(time=form.time, operator=form.operator, **fields)
    return [Entry(request, order, text)]


def _words(form: Fields, name: str) -> str | None:
    return form.text(name, "") or None


def _day(form: Fields, name: str) -> date:
    text = form.text(name)
    try:
        return parse_date(text)
    except ValueError as error:
        raise form.error(name, f"{error}.") from error


def _stage(form: Fields) -> dict[str, Any]:
    return {"stage": form.choice("stage", get_args(wire.Stage)), "corrects": form.has("corrects")}


def _listed(figures: dict[str, Any]) -> str:
    """Such as 'ullage 1.2 m, temperature 25 °C', for the journal."""
    units = {"_m": " m", "_c": " °C", "_kg_m3": " kg/m³", "_deg": "°", "_pct": " %", "_t": " t"}
    words = []
    for name, value in figures.items():
        ending = next((each for each in units if name.endswith(each)), "")
        said = f"{value:.10g}" if isinstance(value, float) else value
        words.append(f"{name.removesuffix(ending).replace('_', ' ')} {said}{units.get(ending, '')}")
    return ", ".join(words)


def port_call(form: Fields) -> list[Entry]:
    voyage, port, work = (
        form.text("voyage"),
        form.text("port"),
        form.choice("work", get_args(wire.Work)),
    )
    is_new = form.has("is_new")
    text = f"Port call {'begun' if is_new else 'corrected'}: voyage {voyage}, {work} at {port}"
    heading = {"voyage": voyage, "port": port, "berth": form.text("berth", ""), "work": work}
    return _entry(form, wire.NAME_PORT_CALL, text, **heading, is_new=is_new)


def reopen_call(form: Fields) -> list[Entry]:
    text = f"Port call opened again: {form.text('words')}"
    return _entry(form, wire.REOPEN_PORT_CALL, text, id=form.raw("id"))


def ullages(form: Fields) -> list[Entry]:
    said: dict[str, Any] = {**form.numbers("draft_fore_m", "draft_aft_m")}
    if form.has("list_deg"):
        if (list_deg := form.number("list_deg")) < 0:
            raise form.error("list_deg", "write the angle with no minus sign, and choose the side.")
        to_port = list_deg and form.choice("side", ("port", "starboard")) == "port"
        said["heel_deg"] = -list_deg if to_port else list_deg
    tanks = {row.text("tank"): read for row in form.rows("tanks") if (read := _by_hand(row))}
    stage = _stage(form)
    if stage["corrects"] and not (said or tanks):
        raise InputError("nothing is filled in.")
    words = [_listed(said), *(f"tank {id} {_listed(read)}" for id, read in tanks.items())]
    text = f"Ullages {stage['stage']} {'corrected' if stage['corrects'] else 'taken'}"
    readings = [{"tank": id, **read} for id, read in tanks.items()]
    text = "; ".join(filter(None, (text, *words)))
    (entry,) = _entry(form, wire.ENTER_ULLAGES, text, **stage, **said, tanks=readings)
    return [entry._replace(preview=wire.PREVIEW_ULLAGES)]


def _by_hand(row: Fields) -> dict[str, Any]:
    calibration = row.ship.calibration(row.choice("tank", tuple(row.ship.tanks)))
    read: dict[str, Any] = row.numbers(
        "ullage_m", "sounding_m", "water_m", "temperature_c", "density_kg_m3"
    )
    if "ullage_m" in read:
        if "sounding_m" in read:
            raise row.error("sounding_m", "give the ullage or the sounding, and not both.")
        with row.blaming("ullage_m"):
            calibration.sounding_from_dip(read["ullage_m"])
    if "density_kg_m3" in read:
        with row.blaming("density_kg_m3"):
            vcf("crude", read["density_kg_m3"], 15.0)
    read |= {"grade": row.text("grade")} if row.has("grade") else {}
    read |= {"group": row.choice("group", get_args(Group))} if row.has("group") else {}
    with row.blaming("ullage_m"):
        wire.TankReading(tank=row.raw("tank"), **read)
    return read


def draft_survey(form: Fields) -> list[Entry]:
    read = form.numbers(*wire.MarksRead.model_fields)
    for place in ("fore", "mid", "aft"):
        if not any(name.startswith(place) for name in read):
            raise form.error(f"{place}_port_m", "read at least one side.")
    with form.blaming("fore_port_m"):
        marks = wire.MarksRead(**read)
    with form.blaming("water_density"):
        density_t_m3 = water_density_t_m3(form.number("water_density"))
    typed = {name: f"deduct.{place}" for place, name in enumerate(DEDUCTIBLES)}
    deducted_t = {name: form.amount(field) for name, field in typed.items() if form.has(field)}
    if form.has("other_t"):
        deducted_t["Other weights"] = form.amount("other_t")
    stage, is_checked = _stage(form), form.has("queries_checked")
    words = [_listed(read), f"water {density_t_m3:g} t/m³"]
    words += [f"{name.lower()} {mass_t:g} t" for name, mass_t in deducted_t.items()]
    words += ["queries checked"] * is_checked
    text = f"{_SURVEYS[stage['stage']]} draft survey{' corrected' * stage['corrects']}"
    return _entry(
        form,
        wire.ENTER_SURVEY,
        f"{text}: {', '.join(words)}",
        **stage,
        **form.numbers("list_deg"),
        marks=marks,
        water_density_t_m3=density_t_m3,
        deductibles_t=deducted_t,
        queries_checked=is_checked,
    )


def _time(form: Fields, name: str) -> datetime | None:
    """A form that corrects an entry sends that entry's exact time along."""
    if form.has(f"{name}_exact"):
        return TypeAdapter(datetime).validate_python(form.raw(f"{name}_exact"))
    return form.local_time(name) if form.has(name) else None


def shore_figure(form: Fields) -> list[Entry]:
    quantity, basis = form.amount("quantity"), form.choice("basis", tuple(BASES))
    at, grade, is_final = _time(form, "at"), _words(form, "grade"), form.has("is_final")
    when = "final" if is_final else f"at {form.units.time_in_words(at or form.time)}"
    text = f"Shore figure, {when}: {quantity:.10g} {BASES[basis]} of {grade or 'all the cargo'}"
    said = {"quantity": quantity, "basis": basis, "at": at, "grade": grade, "is_final": is_final}
    return _entry(form, wire.ENTER_SHORE_FIGURE, text, **said)


def declaration(form: Fields) -> list[Entry]:
    said: dict[str, Any] = {"cargo": form.text("cargo")}
    said["group"] = form.choice("group", ("A", "A and B", "B", "C"))
    said |= form.numbers(*_MOISTURES) | {day: _day(form, day) for day in _DAYS if form.has(day)}
    if form.has("rain_since_test"):
        said["rain_since_test"] = form.choice("rain_since_test", ("yes", "no"))
    with form.blaming("cargo"):
        given = Declaration.model_validate(said)
    sampled = None
    if given.moisture_tested:
        hour = form.text("sampled", "00:00")
        said |= {"sampled at": hour} if form.has("sampled") else {}
        with form.blaming("sampled"):
            sampled = form.units.parse_time(f"{given.moisture_tested} {hour}", form.time)
    return _entry(
        form,
        wire.DECLARE_CARGO,
        f"Declared: {_listed(said)}",
        shipper=_words(form, "shipper"),
        declaration=given.model_dump(),
        sampled=sampled,
        **form.amounts("mass_t"),
        **form.numbers("stowage_factor_m3_t"),
    )


def _observation(form: Fields, kind: str, more: str = "", **fields: Any) -> list[Entry]:
    ticked = (row for row in form.rows("holds") if row.has("ticked"))
    fields.setdefault("holds", [row.choice("hold", form.ship.hold_ids) for row in ticked])
    at, remark = _time(form, "at") or form.time, _words(form, "remark")
    holds = fields["holds"] and f"hold {', '.join(fields['holds'])}"
    words = (f"{kind.capitalize()} at {form.units.time_in_words(at)}", more, holds, remark)
    text = "; ".join(filter(None, words))
    return _entry(form, wire.LOG_OBSERVATION, text, at=at, kind=kind, remark=remark, **fields)


def can_test(form: Fields) -> list[Entry]:
    result, cargo = form.choice("result", ("passed", "failed")), _words(form, "cargo")
    return _observation(form, f"can test {result}", cargo or "", cargo=cargo)


def rain(form: Fields) -> list[Entry]:
    until = _time(form, "until") or (form.time if form.has("has_ended") else None)
    more = f"until {form.units.time_in_words(until)}" if until else "still raining"
    return _observation(form, "rain", more, until=until)


def bilge_pumped(form: Fields) -> list[Entry]:
    hold, unit = form.choice("hold", form.ship.hold_ids), form.units.volume
    volume_m3 = form.measure("volume_m3", unit)
    more = unit.words(volume_m3, 1)
    return _observation(form, "bilge pumped", more, holds=[hold], volume_m3=volume_m3)


def past_voyage(form: Fields) -> list[Entry]:
    said = {
        "voyage": form.text("voyage"),
        "port": form.text("port"),
        "day": _day(form, "day"),
        "work": form.choice("work", get_args(wire.Work)),
        "ship": form.amount("ship"),
        **form.amounts("shore"),
        "unit": form.choice("unit", ("m3", "bbl")),
        **({"left_out": form.text("left_out")} if form.has("left_out") else {}),
    }
    text = f"History of voyages: {_listed(said)}"
    return _entry(form, wire.ENTER_VOYAGE, text, **said, replaces=_words(form, "replaces"))


def withdraw(form: Fields) -> list[Entry]:
    text = f"Withdrawn from the papers: {form.raw('words')[:200]}"
    return _entry(form, wire.WITHDRAW_RECORD, text, id=form.raw("id"))


FORMS = Forms(
    asks=(*ENTRIES, wire.PREVIEW_ULLAGES),
    by_name={
        "port-call": port_call,
        "reopen-port-call": reopen_call,
        "ullages": ullages,
        "draft-survey": draft_survey,
        "shore-figure": shore_figure,
        "declaration": declaration,
        "can-test": can_test,
        "rain": rain,
        "bilge-pumped": bilge_pumped,
        "past-voyage": past_voyage,
        "withdraw-record": withdraw,
    },
)

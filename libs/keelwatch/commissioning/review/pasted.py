"""Particulars, frames and tanks, as a spreadsheet or a PDF puts them on the clipboard."""

import csv
import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from keelwatch.commissioning.review.settings_file import PARTICULARS
from keelwatch.errors import InputError
from keelwatch.settings import repeated
from keelwatch.ship.particulars import Particulars
from keelwatch.tables.interpolation import interpolate
from keelwatch.text import parse_number

# By key, a pattern for its heading. The first that fits is meant.
_TANK_COLUMNS = {
    "gauge.x_m": r"^(gauge|pipe) x",
    "gauge.y_m": r"^(gauge|pipe) y",
    "gauge.z_m": r"^(gauge|pipe) z",
    "gauge.height_m": r"^(gauge|pipe|reference) height",
    "frame.x_aft_m": r"(?=.*\bfr(ame)?\b).*\b(aft|from)\b",
    "frame.x_fore_m": r"(?=.*\bfr(ame)?\b).*\b(fore|forward|fwd|to)\b",
    "x_aft_m": r"\baft\b",
    "x_fore_m": r"\b(fore|forward|fwd)\b",
    "capacity_m3": r"capacity|volume",
    "density_t_m3": r"density",
    "name": r"name|description",
    "use": r"^(use|contents?|type)$",
    "sheet": r"^(sheet|table)$",
    "id": r"^(id|tank|no|code|ident)\b",
}
_WORDS = ("id", "name", "sheet", "use", "type")
_UNIT = re.compile(r"(?i)[ ,(\[]+(m|m3|m³|t|mt|tonnes?|t/m[3³])[)\]]?$")


class PastedTank(NamedTuple):
    id: str
    facts: dict[str, Any]  # keys of `TankFacts`
    sheet: str | None = None  # what the book calls its table


class Pasted(NamedTuple):
    particulars: dict[str, Any]
    tanks: Sequence[PastedTank] = ()


def read_pasted(text: str, ship: Particulars) -> Pasted:
    """One table. Every row and column is taken, or else the whole is refused."""
    rows = _rows(text)
    if not rows:
        raise InputError("Nothing was pasted. Copy a table, and paste it into the box.")
    headings = [_plain(cell) for cell in rows[0]]
    if len(headings) == 2 and re.match(r"fr(ame)?s?\b", headings[0]):
        return Pasted({"frames": [_frame(row) for row in rows[1:]]})
    if re.match(_TANK_COLUMNS["id"], headings[0]):
        return Pasted({}, _tanks(rows, ship))
    return Pasted(dict(map(_particular, rows)))


def typed(label: str, key: str, text: str) -> str | float:
    """A cell or a field as the value of that key."""
    if key in ("use", "type"):
        return "-".join(text.casefold().split())
    if key in _WORDS:
        return text.strip()
    bare = _UNIT.sub("", text.strip())
    if re.fullmatch(r"[-−]?[1-9]\d{0,2},\d{3}", bare):
        raise InputError(
            f"{label}: the comma in '{bare}' may be a decimal point. Write it plainly."
        )
    try:
        return parse_number(bare.replace(",", "" if "." in bare.rpartition(",")[2] else "."))
    except ValueError as error:
        raise InputError(f"{label}: '{text[:40]}' is not a number. Correct it.") from error


def tank_of(cells: Mapping[str, str], ship: Particulars) -> PastedTank:
    """From texts by the keys of a tank. A blank says nothing."""
    if not (tank_id := cells.get("id", "").strip()):
        raise InputError("A tank has no id. Give each row one.")
    facts: dict[str, Any] = {}
    for path, text in cells.items():
        if text.strip() and path != "id":
            group, _, key = path.rpartition(".")
            value = typed(f"Tank {tank_id}", key, text)
            if group == "frame":
                facts[key] = _frame_x_m(float(value), tank_id, ship)
            else:
                (facts.setdefault(group, {}) if group else facts)[key] = value
    return PastedTank(tank_id, facts, facts.pop("sheet", None))


def _rows(text: str) -> list[list[str]]:
    lines = [line for line in text.splitlines() if line.strip()]
    if delimiter := next((each for each in "\t;" if each in text), None):
        rows = list(csv.reader(lines, delimiter=delimiter))
    elif all(re.search(r"\S(  +|: | = )", line) for line in lines):
        rows = [re.split(r"  +|: +| = ", line.strip()) for line in lines]
    else:
        rows = list(csv.reader(lines))
    return [[cell.strip() for cell in row] for row in rows if any(map(str.strip, row))]


def _plain(heading: str) -> str:
    return _UNIT.sub("", re.sub(r"[_.]m3?$|_t(_m3)?$", "", heading).replace("_", " ")).casefold()


def _frame(row: Sequence[str]) -> dict[str, float]:
    if len(row) != 2:
        raise InputError(f"The row '{' '.join(row)[:40]}' needs a frame and its x. Correct it.")
    return {
        "number": round(float(typed("Frame", "", row[0]))),
        "x_m": float(typed("x", "", row[1])),
    }


def _frame_x_m(number: float, tank_id: str, ship: Particulars) -> float:
    frames = ship.frames
    if not (frames and frames[0].number <= number <= frames[-1].number):
        raise InputError(f"Tank {tank_id}: frame {number:g} is not known. Paste the frames first.")
    return round(interpolate([f.number for f in frames], [f.x_m for f in frames], number), 3)


def _particular(row: Sequence[str]) -> tuple[str, str | float]:
    label, *given = filter(None, row)
    known = next((each for each in PARTICULARS if re.search(each.called, _plain(label))), None)
    if known is None or not given:
        raise InputError(
            f"The row '{label[:40]}' is no particular with a value, and no heading of frames or "
            "tanks. Remove it, or name it as in the examples."
        )
    return known.key, typed(known.label, known.key, " ".join(given))


def _tanks(rows: Sequence[Sequence[str]], ship: Particulars) -> list[PastedTank]:
    keys = []
    for heading in rows[0]:
        fitting = (
            key for key, called in _TANK_COLUMNS.items() if re.search(called, _plain(heading))
        )
        if (key := next(fitting, None)) is None or key in keys:
            raise InputError(
                f"The column '{heading[:40]}' is not known, or is there twice. Remove it, or name "
                "it as in the examples."
            )
        keys.append(key)
    for row in rows[1:]:
        if any(row[len(keys) :]):
            raise InputError(f"Tank {row[0][:40]} has more cells than headings. Correct its row.")
    tanks = [tank_of(dict(zip(keys, row, strict=False)), ship) for row in rows[1:]]
    if twice := repeated([tank.id for tank in tanks]):
        raise InputError(f"Tank {twice} is there twice. Remove one row.")
    if not tanks:
        raise InputError("Only the headings were pasted. Copy the rows too.")
    return tanks

"""A vendor's spreadsheet of Modbus registers, as the points of a source."""

import math
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Literal, NamedTuple

from keelwatch.errors import InputError, suggest
from keelwatch.instruments.registers import Point
from keelwatch.instruments.signal_names import Meaning, meaning_of
from keelwatch.instruments.signals import check_signal, parse_signal, same_quantity
from keelwatch.settings import validate
from keelwatch.ship import Ship
from keelwatch.tables.figures import first_two_way, to_number
from keelwatch.tables.grid import Row, Sheet, read_sheets

Numbering = Literal["0", "1", "modicon"]

# The first pattern that fits a heading says what its column holds.
_HEADINGS = {
    "valid_when": r"^(valid|good|ok) (when|if|value)$",
    "valid_address": r"^(valid|validity|status|quality) (reg|addr)",
    "valid_bit": r"^(valid|validity|status|quality) bit",
    "area": r"function|^fc$|area|(register|object|reg) (type|table)|^table$",
    "unit_id": r"slave|(unit|device|station|node) ?(id|no|address)",
    "count": r"length|size|count|^(no|number) of|^(words|registers)$",
    "address": r"addr|^reg(ister)?\b|^(modbus|holding|input) reg",
    "order": r"order|endian|swap",
    "type": r"type|format",
    "divisor": r"divis|divide",
    "scale": r"scal|factor|multipl|resolution",
    "gain": r"gain",
    "offset": r"offset",
    "unit": r"^(eng\w* )?units?$|^(uom|eu)$",
    "bit": r"^bit",
    "signal": r"^(keelwatch )?signal$",
    "name": r"descr|name|tag|tank|param|measure|variable|item|text|point|quantity",
}
_TYPES = {
    "float32": "float float32 real real32 f32 single ieee754 32bitfloat float32bit ieeefloat",
    "int16": "int16 int i16 s16 sint16 short signed16 signed16bit 16bitsigned signedint16",
    "uint16": "uint16 uint u16 word ushort unsigned16 unsigned16bit 16bitunsigned unsignedint16",
    "int32": "int32 dint i32 s32 sint32 long signed32 signed32bit 32bitsigned",
    "uint32": "uint32 udint u32 dword ulong unsigned32 unsigned32bit 32bitunsigned",
    "int64": "int64 lint i64 s64 sint64 signed64 signed64bit 64bitsigned",
    "uint64": "uint64 ulint u64 lword qword unsigned64 unsigned64bit 64bitunsigned",
    # "Double" alone is two registers for some vendors, and four for others.
    "float64": "float64 lreal real64 f64 doublefloat doubleprecision 64bitfloat float64bit",
    "bcd16": "bcd16 bcd 16bitbcd bcdword",
    "bcd32": "bcd32 32bitbcd bcddword",
    "": "bit bool boolean coil discrete digital",
}
_ORDERS = {
    "ABCD": "abcd abcdefgh ab bigendian big be msbfirst highwordfirst mswfirst no none",
    "CDAB": "cdab ghefcdab wordswap wordswapped lowwordfirst lswfirst",
    "BADC": "badc badcfehg ba byteswap byteswapped",
    "DCBA": "dcba hgfedcba",
}
_AREAS = {
    "holding": "3 03 fc3 fc03 0x03 4x hr holding holdingregister holdingregisters",
    "input": "4 04 fc4 fc04 0x04 3x ir input inputregister inputregisters",
    "coil": "1 01 fc1 fc01 0x01 0x coil coils",
    "discrete": "2 02 fc2 fc02 0x02 1x di discrete discreteinput discreteinputs",
}
_MODICON = {0: "coil", 1: "discrete", 3: "input", 4: "holding"}
_UNITS = {
    "mbarg": "mbar",
    "barg": "bar",
    "kpag": "kPa",
    "psig": "psi",
    "degrees": "deg",
    "m3/hr": "m3/h",
    "%vol": "%",
    "vol%": "%",
    "%o2": "%",
}
_MOST_TITLE_ROWS = 50


class MapRow(NamedTuple):
    line: int
    text: str  # what the vendor calls it
    point: dict[str, Any] | None  # None if it is no signal of this ship


class RegisterMap(NamedTuple):
    rows: list[MapRow]
    numbering: Numbering
    problems: list[str]


def read_register_map(
    path: Path, ship: Ship, numbering: Numbering | None = None, sheet: str | None = None
) -> RegisterMap:
    return read_with_notes(path, ship, numbering, sheet)[0]


def read_with_notes(
    path: Path, ship: Ship, numbering: Numbering | None = None, sheet: str | None = None
) -> tuple[RegisterMap, dict[int, str]]:
    """The map, and by line what the installer should know of a row that gives no point."""
    heading, records = _records(path, sheet)
    numbering = numbering or _numbering(path, heading, [record["address"] for _, record in records])
    result, notes = RegisterMap([], numbering, []), {}
    flags: list[tuple[MapRow, dict[str, str], Meaning]] = []
    heights: list[tuple[dict[str, Any], int]] = []
    for line, record in records:
        text = " ".join(filter(None, (record.get("signal"), record.get("name"))))
        with _collecting(result.problems, path, line, text):
            meaning = meaning_of(ship, record.get("signal", ""), text)
            signal = None if _is_setting(meaning, record) else meaning.signal
            point = _point(signal, record, numbering) if signal else None
            if point:
                check_signal(ship, point["signal"])
                validate(point, Point, "its point")
            result.rows.append(MapRow(line, text, point))
            if meaning.question:
                notes[line] = f"left out: {meaning.question}"
            elif meaning.flag_of:
                flags.append((result.rows[-1], record, meaning))
            elif point and meaning.height:
                heights.append((point, meaning.height))
    points = [row.point for row in result.rows if row.point]
    for row, record, meaning in flags:
        with _collecting(result.problems, path, row.line, row.text):
            if note := _give_flag(points, record, meaning, numbering):
                notes[row.line] = note
    _number_from_the_bottom(heights)
    return result, notes


@contextmanager
def _collecting(problems: list[str], path: Path, line: int, text: str) -> Iterator[None]:
    try:
        yield
    except (ValueError, InputError) as error:
        problems.append(f"{path}, line {line} ({text}): {str(error).rstrip('.')}.")


def _is_setting(meaning: Meaning, record: dict[str, str]) -> bool:
    """A "high level alarm" in millimetres is where the alarm stands, and no switch."""
    signal, unit = meaning.signal, record.get("unit", "").strip("[]() ").casefold()
    is_measure = unit in ("m", "cm", "mm", "ft", "in", "%")
    return bool(signal and _is_switch(signal) and signal != record.get("signal") and is_measure)


def _give_flag(
    points: list[dict[str, Any]], record: dict[str, str], meaning: Meaning, numbering: Numbering
) -> str | None:
    """Make a row such as "1P level invalid" the validity of its points. Returns a note on it."""
    signals = same_quantity(meaning.flag_of or "")
    if not (own := [point for point in points if point["signal"] in signals]):
        return None
    address, _, bit = record["address"].partition(".")
    area, register = _register(address, numbering)
    if "area" in record:
        area = _one_of(_AREAS, record["area"], "a register area")
    bit = record.get("bit", "" if bit == "0" and _type(record) else bit)
    is_one_bit = bit or area in ("coil", "discrete")
    unit_id = _whole(record["unit_id"]) if "unit_id" in record else None
    when = _whole(record["valid_when"]) if "valid_when" in record else None
    if when is None and is_one_bit:
        when = meaning.good_when
    if when is None:
        return "left out: what does it read when the value is good? Say so in a column 'Valid when'"
    for point in own:
        valid = {"register": register, "area": area or "holding"}
        if valid["area"] == point.get("area", "holding"):
            del valid["area"]
        valid |= ({"bit": _whole(bit)} if bit else {}) | {"when": when}
        if point.setdefault("valid", valid) != valid or point.get("unit_id") != unit_id:
            raise ValueError(
                f"{point['signal']} takes one flag, from its own unit. "
                "Leave the others out, with '-' in a column 'Signal'"
            )
        validate(point, Point, "its point")
    return f"says whether {' and '.join(point['signal'] for point in own)} is valid"


def _number_from_the_bottom(heights: list[tuple[dict[str, Any], int]]) -> None:
    """Of a tank's lower, middle and upper sensors, the lower is number 1 and the upper 3."""
    tanks = [parse_signal(point["signal"]).owner for point, _ in heights]
    for tank, (point, height) in zip(tanks, heights, strict=True):
        fitted = {h for other, (_, h) in zip(tanks, heights, strict=True) if other == tank}
        if len(fitted) > 1:  # a lone one keeps its place among five
            point["signal"] = f"tank.{tank}.temperature_{sum(h <= height for h in fitted)}"


def _records(path: Path, name: str | None) -> tuple[str, list[tuple[int, dict[str, str]]]]:
    """The heading of the addresses, and each row's cells by what they hold."""
    sheets = read_sheets(path)
    names = [sheet.name or "" for sheet in sheets]
    if name is not None and name not in names:
        raise InputError(f"{path}: no sheet '{name}'. {suggest(name, filter(None, names))}")
    found = [(s, row) for s in sheets if name in (None, s.name) for row in _header(s)]
    if len(found) > 1:
        raise InputError(f"{path}: {len(found)} sheets list registers. Choose one with --sheet.")
    if not found:
        raise InputError(
            f"{path}: no header names both a register and a description or signal. Add one."
        )
    sheet, header = found[0]
    roles = [_role(cell) for cell in header.cells]
    records = []
    for row in sheet.rows:
        record: dict[str, str] = {}
        for role, cell in zip(roles, row.cells, strict=False):
            if role == "name" and cell and "name" in record:
                record[role] += f" {cell}"
            elif role and cell:
                record.setdefault(role, cell)
        if row.line > header.line and row.filled != header.filled and len(row.filled) > 1:
            records.append((row.line, {"address": ""} | record))
    return header.cells[roles.index("address")], records


def _header(sheet: Sheet) -> Iterator[Row]:
    for row in sheet.rows[:_MOST_TITLE_ROWS]:
        roles = set(map(_role, row.cells))
        if "address" in roles and roles & {"name", "signal"}:
            yield row
            return


def _role(heading: str) -> str | None:
    text = " ".join(re.findall(r"[a-z0-9]+", heading.casefold()))
    if re.search(r"^reg\w* (name|descr)", text):
        return "name"
    return next((role for role, pattern in _HEADINGS.items() if re.search(pattern, text)), None)


def _numbering(path: Path, heading: str, cells: list[str]) -> Numbering:
    """One register out gives plausible nonsense, so this is never guessed."""
    numbers = [cell.partition(".")[0] for cell in cells if cell[:1].isdigit()]
    if numbers and all(re.fullmatch(r"[0134]\d{4,5}", n) and int(n[1:]) for n in numbers):
        return "modicon"
    if re.search(r"(?i)(0|zero)[ -]?based|from 0", heading) or any(
        re.fullmatch(r"(0x)?0+h?", number) for number in numbers
    ):
        return "0"
    if re.search(r"(?i)(1|one)[ -]?based|from 1", heading):
        return "1"
    raise InputError(
        f"{path}: it does not say whether its registers count from 0 or from 1. "
        "Give --numbering 0 or --numbering 1, from the vendor's manual."
    )


def _point(signal: str, record: dict[str, str], numbering: Numbering) -> dict[str, Any]:
    address, _, bit = record["address"].partition(".")
    area, register = _register(address, numbering)
    stated = _one_of(_AREAS, record["area"], "a register area") if "area" in record else area
    if area not in (None, stated):
        raise ValueError(f"{address} is no {stated} register. Correct one or the other")
    kind = _type(record)
    if bit and kind and not _is_switch(signal):  # a spreadsheet may write 40001.0
        if bit.strip("0"):
            raise ValueError(f"'{record['address']}' is no whole register. Correct it")
        bit = ""
    bit = record.get("bit", bit)
    if kind == "" and not bit and not stated:
        raise ValueError("say whether it is a coil or a discrete input, in a column 'Function'")
    point: dict[str, Any] = {"signal": signal, "register": register, "area": stated, "type": kind}
    if "order" in record:
        point["order"] = _one_of(_ORDERS, record["order"], "a byte order")
    point["bit"] = _whole(bit) if bit else None
    point["unit_id"] = _whole(record["unit_id"]) if "unit_id" in record else None
    point["scale"] = _scale(record)
    point["offset"] = _number(record["offset"]) or None if "offset" in record else None
    point["valid"] = _validity(record, numbering, stated or "holding")
    if not _is_switch(signal):
        unit = record.get("unit", "").strip("[]() ").replace("º", "°")
        point["unit"] = _UNITS.get(re.sub(r"[ ()]", "", unit.casefold()), unit.replace(" ", ""))
    defaults = (None, "", "holding", "ABCD")
    return {key: value for key, value in point.items() if value not in defaults}


def _type(record: dict[str, str]) -> str | None:
    if record.get("type", "").casefold() == "double" and record.get("count") == "4":
        return "float64"
    return _one_of(_TYPES, record["type"], "a type") if "type" in record else None


def _is_switch(signal: str) -> bool:
    return signal.endswith(("switch", ".water_low", ".water_high"))


def _validity(record: dict[str, str], numbering: Numbering, own: str) -> dict[str, Any] | None:
    """From the columns that say where a point's validity is."""
    place, bit = (record.get(role, "").strip("-") for role in ("valid_address", "valid_bit"))
    if not place and "." in bit:
        place, bit = bit, ""
    if not (place or bit):
        return None
    if not place or "valid_when" not in record:
        raise ValueError(
            "say where its validity is, and what that reads when the value is good, "
            "in columns 'Valid register' and 'Valid when'"
        )
    address, _, dotted = place.partition(".")
    area, register = _register(address, numbering)
    when = [_whole(each) for each in re.split(r"[ ,;]+", record["valid_when"])]
    valid = {
        "register": register,
        "area": None if area == own == "holding" else area,
        "bit": _whole(bit or dotted) if bit or dotted else None,
        "when": when if when[1:] else when[0],
    }
    return {key: value for key, value in valid.items() if value is not None}


def _register(address: str, numbering: Numbering) -> tuple[str | None, int]:
    if numbering != "modicon":
        return None, _whole(address) - int(numbering)
    if not re.fullmatch(r"[0134]\d{4,5}", address):
        raise ValueError(f"'{address}' is no register like 40001. Correct it, or give --numbering")
    return _MODICON[int(address[0])], int(address[1:]) - 1


def _scale(record: dict[str, str]) -> float | None:
    if "gain" in record and _number(record["gain"]) != 1:
        raise ValueError(
            "a gain multiplies for some vendors and divides for others. Head its column "
            "'Multiplier' or 'Divisor'"
        )
    text = record.get("scale", "1").casefold().removeprefix("x").lstrip("×* ")
    over, slash, under = text.replace("÷", "/").partition("/")
    divisor = (_number(under) if slash else 1) * _number(record.get("divisor", "1"))
    if not divisor:
        raise ValueError("its scale divides by 0. Correct it")
    scale = _number(over or "1") / divisor
    return None if scale == 1 else scale


def _one_of(spellings: dict[str, str], cell: str, what: str) -> str:
    word = re.sub(r"[^a-z0-9]", "", cell.casefold())
    for name, words in spellings.items():
        if word in words.split():
            return name
    raise ValueError(
        f"'{cell}' is not {what} that is known. Write one of {', '.join(filter(None, spellings))}"
    )


def _number(cell: str) -> float:
    if "," in cell and first_two_way([cell]):
        raise ValueError(
            f"'{cell}' can be read in two ways. Write it with a decimal point, or no comma"
        )
    if math.isnan(value := to_number(cell.strip())):
        raise ValueError(f"'{cell}' is not a number. Correct it")
    return value


def _whole(cell: str) -> int:
    if match := re.fullmatch(r"(?i)0x([0-9a-f]+)|([0-9a-f]+)h", cell):
        return int(match[1] or match[2], 16)
    if not re.fullmatch(r"[0-9]+", cell):
        raise ValueError(f"'{cell}' is not a whole number. Correct it")
    return int(cell)

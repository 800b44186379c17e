"""A list of holds in a table file, for a ship that has no folder."""

import math
import re
import unicodedata
from pathlib import Path
from typing import NamedTuple

from keelwatch.errors import InputError
from keelwatch.tables.figures import first_two_way
from keelwatch.tables.grid import Sheet, read_sheets
from keelwatch.tables.reader import Table, read_table

_COLUMNS = _HOLD, _VOLUME, _LIMIT = "hold", "volume_m3", "max_mass_t"
_NO_HOLD = re.compile(r"#|(grand )?(total|sum)|\S+( \S+){3}|.*:", re.IGNORECASE)  # or a remark
_LEAST_PLAUSIBLE = 100  # m³ or t


class ListedHold(NamedTuple):
    volume_m3: float
    max_mass_t: float  # infinite where none is given


def read_hold_list(path: Path) -> dict[str, ListedHold]:
    table = read_table(path)
    ids = [" ".join(unicodedata.normalize("NFC", id).split()) for id in table.column(_HOLD).cells]
    sheet = next(each for each in read_sheets(path) if each.name == table.sheet)
    _check_nothing_is_left_out(table, sheet)
    holds: dict[str, ListedHold] = {}
    for row, id in enumerate(ids):
        if not id or id in holds:
            raise InputError(f"{table.cell(row, _HOLD)}: each hold needs an id of its own.")
        volume_m3, limit_t = _quantity(table, sheet, _VOLUME, row), math.inf
        if _LIMIT in table.header and table.column(_LIMIT).cells[row]:
            limit_t = _quantity(table, sheet, _LIMIT, row)
        holds[id] = ListedHold(volume_m3, limit_t)
    return holds


def _check_nothing_is_left_out(table: Table, sheet: Sheet) -> None:
    """The limits may stand under another name, and a spoilt row can pass for a title."""
    table.column(_VOLUME)
    unknown = [column for column in table.columns if column.name not in _COLUMNS]
    if _LIMIT not in table.header and unknown:
        raise InputError(
            f"{table.where}: unknown column '{unknown[0].heading.text or unknown[0].name}'. "
            f"If it has the mass limits, head it {_LIMIT}. If not, remove it."
        )
    lines = set(table.lines)
    above = {row.filled for row in sheet.rows if row.line < table.lines[0]}
    for row in sheet.rows:
        if not (row.line in lines or row.filled in above or _NO_HOLD.match(row.filled[0])):
            raise InputError(
                f"{table.where}, line {row.line}: '{row.filled[0][:40]}' cannot be read as a hold. "
                "Give it its figures, or remove the line."
            )


def _quantity(table: Table, sheet: Sheet, name: str, row: int) -> float:
    column, where = table.column(name), table.cell(row, name)
    cell, value = column.cells[row], column.values[row]
    # Where semicolons part the cells, 16.870 is more likely to be thousands than a tiny hold.
    tiny = sheet.delimiter == ";" and value < _LEAST_PLAUSIBLE
    if first_two_way([cell]) and (column.doubt or tiny):
        raise InputError(
            f"{where}: '{cell}' can be read in two ways. Write it with no thousands separator."
        )
    if column.doubt:
        raise InputError(f"{where}: its unit or its figures are in doubt. Head the column {name}.")
    if math.isnan(value):
        raise InputError(f"{where}: {column.complaint(row)}. Correct it.")
    if value < 0:
        raise InputError(f"{where}: cannot be negative. Correct it.")
    return value

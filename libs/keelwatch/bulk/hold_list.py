"""A list of holds in a table file, for a ship that has no folder."""

import math
import re
import unicodedata
from pathlib import Path
from typing import NamedTuple

from keelwatch.errors import InputError, suggest
from keelwatch.tables.grid import Row, read_sheets
from keelwatch.text import parse_number

_COLUMNS = ("hold", "volume_m3", "max_mass_t")
_SUMS = ("total", "totals", "sum")
_THOUSANDS = re.compile(r"[1-9]\d?,\d{3}")


class ListedHold(NamedTuple):
    volume_m3: float
    max_mass_t: float  # infinite where none is given


def read_hold_list(path: Path) -> dict[str, ListedHold]:
    """Read by cells, and not as a table of figures, since an id is text."""
    header, rows = _under_header(path)
    holds: dict[str, ListedHold] = {}
    for row in rows:
        where, cells = f"{path}, line {row.line}", dict(zip(header, row.cells, strict=False))
        id = " ".join(unicodedata.normalize("NFC", cells.get("hold", "")).split())
        if id.casefold() in _SUMS or id.startswith("#"):
            continue
        if any(row.cells[len(header) :]):
            raise InputError(
                f"{where}: more cells than headings. "
                "With decimal commas, separate the cells by semicolons."
            )
        if not id or id in holds:
            raise InputError(f"{where}: each hold needs an id of its own. Correct it.")
        limit = cells.get("max_mass_t")
        holds[id] = ListedHold(
            _quantity(cells.get("volume_m3", ""), f"{where}, column 'volume_m3'"),
            _quantity(limit, f"{where}, column 'max_mass_t'") if limit else math.inf,
        )
    if not holds:
        raise InputError(f"{path}: no holds. Add a row for each under the header.")
    return holds


def _under_header(path: Path) -> tuple[list[str], list[Row]]:
    for sheet in read_sheets(path):
        for number, row in enumerate(sheet.rows):
            header = ["_".join(cell.casefold().split()) for cell in row.cells]
            if "hold" not in header:
                continue
            unknown = [name for name in header if name and name not in _COLUMNS]
            # One of them may be the limits under another name, which must not be passed over.
            if unknown and not set(header) >= set(_COLUMNS):
                cure = suggest(unknown[0], _COLUMNS)
                raise InputError(f"{path}, line {row.line}: unknown column '{unknown[0]}'. {cure}")
            return header, sheet.rows[number + 1 :]
    raise InputError(f"{path}: no column 'hold'. Give it the header {','.join(_COLUMNS)}.")


def _quantity(text: str, where: str) -> float:
    if _THOUSANDS.fullmatch(text):
        raise InputError(
            f"{where}: '{text}' can be read in two ways. Write it with no thousands separator."
        )
    try:
        value = parse_number(text)
    except ValueError as error:
        raise InputError(f"{where}: {error}. Correct it.") from error
    if value < 0:
        raise InputError(f"{where}: cannot be negative. Correct it.")
    return value

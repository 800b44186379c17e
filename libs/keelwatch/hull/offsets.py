"""A hull from a table of offsets: half-breadths by station and waterline."""

import math
import re
from pathlib import Path

import numpy as np

from keelwatch.errors import InputError
from keelwatch.hull.mesh import Floats, Mesh, loft
from keelwatch.ship.particulars import Particulars
from keelwatch.tables.reader import Table, read_table
from keelwatch.text import PLAIN_MINUS, parse_number

MOST_OFFSETS = 50_000

_FAIRED_POINTS = 2500  # about as many as the grid is refined to
_MOST_DIVISIONS = 4
_SCALE_ROW = "max_half_beam"
_WATERLINE = re.compile(r"(?:wl|z)?[ _=]*(.+?)[ _]*m?")
_FARTHEST = 1e6


def read_offsets(path: Path, ship: Particulars, unit_m: float = 1.0, fair: bool = True) -> Mesh:
    """Read offsets in lengths (a column `x_m`) or in proportions (a column `station`)."""
    table = read_table(path)
    if len(table.lines) * len(table.header) > MOST_OFFSETS:
        raise InputError(f"{path}: more than {MOST_OFFSETS:,} offsets. Leave out some stations.")
    if "station" in table.header and _x_column(table) is None:
        x_m, z_m, y_m = _from_proportions(table, ship)
    else:
        x_m, z_m, y_m = (values * unit_m for values in _from_lengths(table))
    for name, values_m in (("stations", x_m), ("waterlines", z_m)):
        if len(values_m) < 2 or np.diff(np.sort(values_m)).min() < 1e-6:
            raise InputError(f"{path}: it needs two or more {name}, each in a place of its own.")
    x_m, z_m, y_m = np.sort(x_m), np.sort(z_m), y_m[np.ix_(x_m.argsort(), z_m.argsort())]
    grid_m = np.array([_section(path, x, z_m, row) for x, row in zip(x_m, y_m, strict=True)])
    return loft(_faired(grid_m, x_m, z_m) if fair else grid_m)


def _x_column(table: Table) -> str | None:
    return next((name for name in table.header if name in ("x_m", "x")), None)


def _from_lengths(table: Table) -> tuple[Floats, Floats, Floats]:
    along = _x_column(table)
    if along is None:
        raise InputError(f"{table.path}: no column 'x_m' or 'station'. Head the stations' with it.")
    columns = [name for name in table.header if name not in (along, "station")]
    x_m = np.array([_number(table, row, along) for row in range(len(table.rows))])
    return x_m, np.array([_height(table, name) for name in columns]), _cells(table, columns)


def _from_proportions(table: Table, ship: Particulars) -> tuple[Floats, Floats, Floats]:
    """As methodical series are published: shares of the design draft and of the half-breadth."""
    if ship.summer_draft_m is None:
        raise InputError(
            f"{table.path}: its waterlines are shares of the design draft. "
            "Give summer_draft_m in ship.toml."
        )
    columns = [name for name in table.header if name not in ("station", "area_fraction")]
    heights = np.array([0.0 if name == "tan_line" else _height(table, name) for name in columns])
    labels = [label.casefold() for label in table.texts("station")]
    rows = [row for row, label in enumerate(labels) if label != _SCALE_ROW]
    cells = _cells(table, columns)
    if np.nan_to_num(cells).max(initial=0) > 1.1:
        raise InputError(
            f"{table.path}: beside 'station', offsets are shares of the half-breadth, up to 1. "
            "For offsets in metres, add a column x_m."
        )
    if _SCALE_ROW in labels:
        cells *= cells[labels.index(_SCALE_ROW)].copy()
    return (
        ship.lpp_m * _shares_of_length(table, labels, rows),
        ship.summer_draft_m * heights,
        ship.breadth_m / 2 * cells[rows],
    )


def _shares_of_length(table: Table, labels: list[str], rows: list[int]) -> Floats:
    """Stations count from either perpendicular, and the other is the next whole number."""
    if len(rows) < 3 or {labels[rows[0]], labels[rows[-1]]} != {"ap", "fp"}:
        raise InputError(
            f"{table.path}: which end is the bow? Call the first and last stations AP and FP, "
            "with numbered ones between them."
        )
    numbers = np.array([_number(table, row, "station") for row in rows[1:-1]])
    rising = numbers[-1] >= numbers[0]
    steps = np.diff(numbers if rising else numbers[::-1])
    if numbers.min() <= 0 or (steps <= 0).any():
        raise InputError(f"{table.path}: number the stations in order, from 0 at a perpendicular.")
    shares = numbers / (math.floor(numbers.max()) + 1)
    from_first = np.array([0.0, *(shares if rising else 1 - shares), 1.0])
    return from_first if labels[rows[0]] == "ap" else 1 - from_first


def _height(table: Table, column: str) -> float:
    match = _WATERLINE.fullmatch(column)
    try:
        if table.header.count(column) == 1 and match:
            return _within_reach(parse_number(match[1]))
    except ValueError:
        pass
    raise InputError(
        f"{table.path}: the heading {column!r} is no waterline, or comes twice. "
        "Head each column with its height, such as 2.5."
    )


def _cells(table: Table, columns: list[str]) -> Floats:
    """NaN where a cell is empty or a dash."""
    cells = np.full((len(table.rows), len(columns)), np.nan)
    for index, column in enumerate(columns):
        for row, text in enumerate(table.texts(column)):
            if text.translate(PLAIN_MINUS).strip("-"):
                cells[row, index] = _number(table, row, column)
                if cells[row, index] < 0:
                    raise InputError(
                        f"{table.cell(row, column)}: a half-breadth is never negative."
                    )
    return cells


def _number(table: Table, row: int, column: str) -> float:
    try:
        return _within_reach(parse_number(table.rows[row][table.header.index(column)]))
    except ValueError as error:
        raise InputError(f"{table.cell(row, column)}: {error}. Correct it.") from error


def _within_reach(value: float) -> float:
    if abs(value) > _FARTHEST:
        raise ValueError(f"{value:g} is too large")
    return value


def _section(path: Path, x_m: float, z_m: Floats, y_m: Floats) -> Floats:
    """A station's points. Empty cells lie under the hull or over its deck, never within it."""
    given = np.flatnonzero(~np.isnan(y_m))
    if not len(given) or len(given) <= given[-1] - given[0]:
        raise InputError(
            f"{path}: the station at x = {x_m:g} m has offsets missing. "
            "Fill them in, with 0 where there is no hull."
        )
    level = np.minimum(np.arange(len(z_m)), given[-1])
    return np.column_stack([np.full_like(z_m, x_m), np.nan_to_num(y_m)[level], z_m[level]])


def _faired(grid_m: Floats, x_m: Floats, z_m: Floats) -> Floats:
    """A finer grid, on curves through the offsets that never bulge beyond them."""
    from scipy.interpolate import PchipInterpolator

    divisions = min(math.isqrt(_FAIRED_POINTS // (len(x_m) * len(z_m))), _MOST_DIVISIONS)
    if divisions < 2:
        return grid_m
    for axis, knots_m in enumerate((x_m, z_m)):
        steps = np.arange((len(knots_m) - 1) * divisions + 1) / divisions
        finer_m = np.interp(steps, np.arange(len(knots_m)), knots_m)
        grid_m = PchipInterpolator(knots_m, grid_m, axis=axis)(finer_m)
    return grid_m

"""The booklet's tables of the hull, which run by draft and perhaps by trim."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from keelwatch.errors import InputError
from keelwatch.stability.arrays import Array, Curves, LeverCurves, Mask, locate, spline_matrix
from keelwatch.tables.hull_table import read_hull_table
from keelwatch.tables.reader import Table
from keelwatch.text import parse_number

HYDROSTATICS = ("draft_m", "lcb_m", "lcf_m", "km_m", "mct_tm_cm", "tpc_t_cm", "vcb_m")
HEEL_STEP_DEG = 0.5
WALL_SIDED_DEG = np.arange(0, 20.1, HEEL_STEP_DEG)  # the heels of a ship without cross curves
_ROUNDING = 1e-6


class TrimmedTable:
    """Columns by a key, such as the draft amidships, at one trim or at several."""

    def __init__(
        self, table: Table, key: str, columns: Array, straight_within_m: Array | None = None
    ) -> None:
        """`straight_within_m` is for a table with KM or KN: 0 for those, inf for the rest."""
        self.name, self.key = table.path.name, key
        keys, trims_m = numbers(table, key), _trims_m(table)
        self.trims_m = np.unique(trims_m)
        groups = [distinct_rows(table, key, keys, columns, trims_m == t) for t in self.trims_m]
        by_trim = [keys[rows] for rows in groups], [columns[rows] for rows in groups]
        self.curves = (
            Curves(*by_trim)
            if straight_within_m is None
            else LeverCurves(*by_trim, straight_within_m)
        )

    def at(self, keys: Array, trim_m: Array) -> tuple[Array, Mask]:
        """The rows, at the nearest trim that there is, and which keys lie outside the table."""
        if len(self.trims_m) == 1:
            rows = self.curves.at(np.zeros(len(keys), dtype=np.intp), keys)
        else:
            lower, share = locate(self.trims_m, trim_m)
            low, high = self.curves.at(np.array([lower, lower + 1]), keys)
            rows = low + np.minimum(np.maximum(share, 0), 1)[:, None] * (high - low)
        lowest = np.interp(trim_m, self.trims_m, self.curves.lowest)
        highest = np.interp(trim_m, self.trims_m, self.curves.highest)
        return rows, (keys < lowest - _ROUNDING) | (keys > highest + _ROUNDING)

    def nearest_m(self, trim_m: Array) -> Array:
        """The trims that the table covers, nearest to these."""
        nearest: Array = np.minimum(np.maximum(trim_m, self.trims_m[0]), self.trims_m[-1])
        return nearest

    def beyond_m(self, trim_m: Array) -> Array:
        """How far each trim is from the nearest that the table covers."""
        beyond: Array = np.maximum(self.trims_m[0] - trim_m, trim_m - self.trims_m[-1])
        return beyond


@dataclass(frozen=True, eq=False)
class CrossCurves:
    table: TrimmedTable  # KN at each of `knots_deg`
    knots_deg: Array
    heels_deg: Array  # a fine, even grid from upright to the last knot
    spline: Array  # from the knots to that grid


def read_hydrostatics(path: Path) -> tuple[TrimmedTable, TrimmedTable]:
    """`HYDROSTATICS` by displacement; and by draft, with the displacement in the draft's place."""
    table = read_hull_table(path)
    drafts_m, displacements_t = numbers(table, "draft_m"), numbers(table, "displacement_t")
    columns = {name: numbers(table, name) for name in HYDROSTATICS[:5]}
    columns["tpc_t_cm"], trims_m = np.ones(len(drafts_m)), _trims_m(table)
    for trim_m in np.unique(trims_m):
        rows = distinct_rows(table, "draft_m", drafts_m, displacements_t, trims_m == trim_m)
        for row in np.array(rows[1:])[np.diff(displacements_t[rows]) <= 0]:
            raise InputError(
                f"{table.cell(int(row), 'displacement_t')}: must rise with the draft. Correct it."
            )
        per_cm = np.gradient(displacements_t[rows], drafts_m[rows]) / 100
        here = trims_m == trim_m
        columns["tpc_t_cm"][here] = np.interp(drafts_m[here], drafts_m[rows], per_cm)
    # With B taken at the metacentre, the wall-sided formula becomes GM sin θ.
    columns["vcb_m"] = columns["km_m"]
    columns |= {name: numbers(table, name) for name in HYDROSTATICS[5:] if name in table.header}
    for name in ("km_m", "mct_tm_cm", "tpc_t_cm"):
        for row in np.flatnonzero((columns[name] <= 0) & (displacements_t > 0)).tolist():
            raise InputError(f"{table.cell(row, name)}: must be more than 0. Correct it.")
    others = [columns[name] for name in HYDROSTATICS[1:]]
    levers = np.isin(HYDROSTATICS, ["km_m"] if "vcb_m" in table.header else ["km_m", "vcb_m"])
    within_m = np.where(levers, 0.0, np.inf)
    return (
        TrimmedTable(table, "displacement_t", np.column_stack([drafts_m, *others]), within_m),
        TrimmedTable(table, "draft_m", np.column_stack([displacements_t, *others]), within_m),
    )


def read_cross_curves(path: Path) -> CrossCurves:
    """KN in metres, by draft or displacement, with a column for each heel."""
    table = read_hull_table(path)
    by_displacement = "displacement_t" in table.header and "draft_m" not in table.header
    key = "displacement_t" if by_displacement else "draft_m"
    headings = numbered_columns(table, ("trim_m", "draft_m", "displacement_t"), "a heel angle")
    angles_deg = [angle for angle in headings if angle > 0]
    if len(angles_deg) < 2 or not 5 <= angles_deg[-1] <= 180:
        raise InputError(f"{path}: needs columns for two or more heel angles, in degrees.")
    heeled_m = [numbers(table, headings[angle]) for angle in angles_deg]
    kn_m = np.column_stack([np.zeros(len(table.lines)), *heeled_m])
    knots_deg = np.array([0.0, *angles_deg])
    heels_deg = np.arange(0, knots_deg[-1] + _ROUNDING, HEEL_STEP_DEG)
    return CrossCurves(
        TrimmedTable(table, key, kn_m, np.zeros(len(knots_deg))),
        knots_deg,
        heels_deg,
        spline_matrix(knots_deg, heels_deg),
    )


def read_by_draft(path: Path, *columns: str) -> TrimmedTable:
    """A table of figures that cannot be negative, such as the flooding angle."""
    table = read_hull_table(path)
    values = np.column_stack([numbers(table, name) for name in columns])
    for row, column in np.argwhere(values < 0):
        raise InputError(f"{table.cell(row, columns[column])}: cannot be negative. Correct it.")
    return TrimmedTable(table, "draft_m", values)


def numbers(table: Table, column: str) -> Array:
    """One column as an array."""
    return np.array(table.numbers(column), dtype=float)


def numbered_columns(table: Table, others: tuple[str, ...], meaning: str) -> dict[float, str]:
    """The headings that are numbers, by their rising value."""
    headings: dict[float, str] = {}
    for name in table.header:
        if name and name not in others:
            try:
                value = parse_number(name.removesuffix("°"))
            except ValueError as error:
                raise InputError(
                    f"{table.path}: the heading '{name}' is not {meaning}, "
                    f"nor one of {', '.join(others)}. Correct it."
                ) from error
            if value in headings:
                raise InputError(f"{table.path}: two columns are headed {value:g}. Remove one.")
            headings[value] = name
    return dict(sorted(headings.items()))


def distinct_rows(table: Table, key: str, keys: Array, columns: Array, among: Mask) -> list[int]:
    """Row numbers by rising key, with repeats merged."""
    first_at: dict[float, int] = {}
    for row in np.flatnonzero(among).tolist():
        first = first_at.setdefault(keys[row], row)
        if first != row and not np.array_equal(columns[row], columns[first]):
            raise InputError(
                f"{table.path}, lines {table.lines[first]} and {table.lines[row]}: "
                f"the same {key} with different figures. Remove the wrong line."
            )
    if len(first_at) < 2:
        raise InputError(
            f"{table.cell(int(among.argmax()), key)}: one row is not a curve. Add a second."
        )
    return [first_at[each] for each in sorted(first_at)]


def _trims_m(table: Table) -> Array:
    return numbers(table, "trim_m") if "trim_m" in table.header else np.zeros(len(table.lines))

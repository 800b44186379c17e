"""A table of the hull as plain figures, with a curve for each trim."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from keelwatch.ship.proof.disproof import Misfit
from keelwatch.ship.proof.measures import Excess, rounding
from keelwatch.tables.interpolation import bracket, interpolate
from keelwatch.tables.table import Table
from keelwatch.text import parse_number

_SAME = 1e-6


@dataclass(frozen=True)
class AtTrim:
    """The rows of one trim, by rising draft or displacement."""

    trim_m: float
    key: str
    rows: list[int]  # of the table
    columns: dict[str, list[float]]

    def __getitem__(self, name: str) -> list[float]:
        return self.columns[name]

    def rounding(self, name: str, coarsest: float) -> float:
        return rounding(self[name], coarsest)

    def covers(self, key: str, value: float) -> bool:
        return self[key][0] - _SAME <= value <= self[key][-1] + _SAME

    def at(self, name: str, key: str, value: float) -> float:
        return interpolate(self[key], self[name], value)

    def around(self, name: str, key: str, value: float) -> tuple[float, float]:
        """The least and the most of a column in the rows on either side of a draft or a mass."""
        lower, upper, share = bracket(self[key], value)
        near = [self[name][lower]] * (share < 1 - _SAME) + [self[name][upper]] * (share > _SAME)
        return min(near), max(near)

    def misfit(self, columns: Sequence[str], found: Excess, figures: str, cure: str) -> Misfit:
        """`found` counts this curve's rows, and `figures` follows the words for the first."""
        value = self[self.key][found.rows[0]]
        place = f"a draft of {value:g} m" if self.key == "draft_m" else f"{value:,g} t"
        trim = f" and a trim of {self.trim_m:g} m" if self.trim_m else ""
        rows = [self.rows[index] for index in found.rows]
        return Misfit(columns, rows, f"at {place}{trim} {figures}", cure)


@dataclass(frozen=True)
class ByDraft:
    table: Table
    names: Sequence[str]  # the columns to take, of those that it has

    @cached_property
    def curves(self) -> list[AtTrim]:
        """By rising trim. A repeated row counts once."""
        table = self.table
        key = "draft_m" if "draft_m" in table.header else "displacement_t"
        names = {key, *(name for name in self.names if name in table.header)}
        columns = {name: table.numbers(name) for name in names}
        trims_m = table.numbers("trim_m") if "trim_m" in table.header else [0.0] * len(table.lines)
        by_trim: dict[float, dict[float, int]] = {}
        for row, (trim_m, value) in enumerate(zip(trims_m, columns[key], strict=True)):
            by_trim.setdefault(trim_m, {}).setdefault(value, row)
        curves = []
        for trim_m, by_key in sorted(by_trim.items()):
            rows = [row for _, row in sorted(by_key.items())]
            taken = {name: [column[row] for row in rows] for name, column in columns.items()}
            curves.append(AtTrim(trim_m, key, rows, taken))
        return [curve for curve in curves if len(curve.rows) > 1]

    def around(self, trim_m: float) -> list[AtTrim]:
        """The curve for that trim, or the two on either side. None outside the table."""
        aft = [curve for curve in self.curves if curve.trim_m <= trim_m + _SAME]
        fore = [curve for curve in self.curves if curve.trim_m >= trim_m - _SAME]
        return [aft[-1], fore[0]] if aft and fore else []

    def nearest(self, trim_m: float) -> AtTrim:
        return min(self.curves, key=lambda curve: abs(curve.trim_m - trim_m))


def numbered(table: Table) -> dict[float, str]:
    """The columns that are headed by a heel or a draft, rising."""
    found = {}
    for name in table.header:
        try:
            found[parse_number(name.removesuffix("°"))] = name
        except ValueError:
            continue
    return dict(sorted(found.items()))


def merged(misfits: Iterable[Misfit | None]) -> list[Misfit]:
    """One misfit for each fault, with the rows of every trim that has it."""
    by_fault: dict[tuple[str, ...], Misfit] = {}
    for misfit in filter(None, misfits):
        fault = (*misfit.columns, misfit.cure)
        first = by_fault.get(fault)
        by_fault[fault] = first._replace(rows=[*first.rows, *misfit.rows]) if first else misfit
    return list(by_fault.values())

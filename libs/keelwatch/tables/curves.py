"""One column against its level or draft, with each figure that cannot be trusted marked."""

import math
import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from operator import lt
from typing import NamedTuple

from keelwatch.errors import InputError
from keelwatch.tables import smoothness
from keelwatch.tables.figures import Absent
from keelwatch.tables.interpolation import interpolate
from keelwatch.tables.table import Column, Table, unread

_DIP_SHARE = 0.005  # of capacity: yards' tables dip this much near the top, from rounding
_LEAP_SHARE = 0.05  # a last row may add less than this for a trunk or a hatchway
_SPIKE_SHARE = 0.002  # of the largest figure
_SAME = 1e-9
_OF_ONE_COLUMN = re.compile(r": the same .*|, column '[^']*'(?=: its row )")

Cell = tuple[Column, int]  # and its row
Levels = Sequence[tuple[int, float]]  # the rows to take, each with its x


class Points(NamedTuple):
    indices: Sequence[int]  # in their curve
    xs: Sequence[float]
    ys: Sequence[float]


class Fault(NamedTuple):
    message: str
    certain: bool = True  # else the figure only breaks the curve's smoothness


@dataclass
class Curve:
    table: Table
    xs: list[float]  # rising
    ys: list[float]
    cells: list[Cell]
    faults: dict[int, Fault] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)

    def covers(self, x: float) -> bool:
        return bool(self.xs) and self.xs[0] - _SAME <= x <= self.xs[-1] + _SAME

    def at(self, x: float) -> float:
        """Raises if it would rest on a faulty cell. Outside the curve it is the nearest end."""
        total = 0.0
        for index, weight in weights(self.xs, x):
            if fault := self.faults.get(index):
                raise InputError(fault.message)
            total += weight * self.ys[index]
        return total

    def resampled(self, xs: list[float]) -> list[float]:
        return self.ys if xs == self.xs else [interpolate(self.xs, self.ys, x) for x in xs]

    def sound(self) -> Points:
        """The points that have no fault."""
        if not self.faults:
            return Points(range(len(self.xs)), self.xs, self.ys)
        good = [index for index in range(len(self.xs)) if index not in self.faults]
        return Points(good, [self.xs[n] for n in good], [self.ys[n] for n in good])

    def place(self, index: int, last: int | None = None) -> str:
        column, row = self.cells[index]
        return self.table.place(column, row, None if last is None else self.cells[last][1])

    def blame(self, indices: Sequence[int], why: str, certain: bool = True) -> None:
        """One fault for a run of cells."""
        message = f"{self.place(indices[0], indices[-1])}: {why}. Correct it from the booklet."
        self.faults |= dict.fromkeys(indices, Fault(message, certain))

    def shown(self, index: int) -> str:
        column, row = self.cells[index]
        return column.cells[row]


def weights(xs: Sequence[float], x: float) -> list[tuple[int, float]]:
    """The points that a look-up rests on. On a point, its neighbours have no part in it."""
    upper = bisect_left(xs, x - _SAME)
    if upper == len(xs):
        return [(upper - 1, 1.0)]
    if upper == 0 or xs[upper] <= x + _SAME:
        return [(upper, 1.0)]
    share = (x - xs[upper - 1]) / (xs[upper] - xs[upper - 1])
    return [(upper - 1, 1 - share), (upper, share)]


def make_curve(table: Table, points: Iterable[tuple[float, Cell]], size: float = 1.0) -> Curve:
    """Rows at the same x are merged if they agree, and are a fault if they do not."""
    at: dict[float, Cell] = {}
    rivals: dict[float, Cell] = {}
    for x, cell in points:
        column, row = cell
        if (first := at.setdefault(x, cell)) is not cell and column.cells[row]:
            if not first[0].cells[first[1]]:
                at[x] = cell
            elif first[0].values[first[1]] != column.values[row]:
                rivals[x] = cell
    xs = sorted(x for x, (column, row) in at.items() if type(column.cells[row]) is not Absent)
    cells = [at[x] for x in xs]
    curve = Curve(table, xs, [column.values[row] * size for column, row in cells], cells)
    for run in consecutive(unread(curve.ys)):
        for why, same in groupby(run, lambda n: cells[n][0].complaint(cells[n][1])):
            curve.blame(list(same), why)
    for x, rival in rivals.items():
        index = bisect_left(xs, x)
        curve.faults[index] = _conflict(table, cells[index], rival)
    return curve


def column_curve(table: Table, levels: Levels, column: Column, size: float = 1.0) -> Curve:
    xs = [x for _, x in levels]
    ys = [column.values[row] * size for row, _ in levels]
    if all(map(lt, xs, xs[1:])) and not unread(ys):  # nothing to sort, merge or blame
        return Curve(table, xs, ys, [(column, row) for row, _ in levels])
    return make_curve(table, ((x, (column, row)) for row, x in levels), size)


def rising_curve(
    table: Table, levels: Levels, column: Column, what: str, size: float = 1.0
) -> Curve:
    """Of volumes or displacements, with what is out of order or out of line marked."""
    curve = column_curve(table, levels, column, size)
    check_rising(curve, what)
    return curve


def check_rising(curve: Curve, what: str) -> None:
    """Mark what is out of order in a curve that can only rise, and then what is out of line."""
    for index, y in enumerate(curve.ys):
        if y < 0 and index not in curve.faults:
            curve.blame([index], f"{curve.shown(index)} is below zero, as no {what} is")
    good, xs, ys = curve.sound()
    wrong = smoothness.out_of_order(xs, ys)
    top = max((y for n, y in enumerate(ys) if n not in wrong), default=0.0)
    in_order = [index for n, index in enumerate(good) if n not in wrong]
    for n, gap in sorted(wrong.items()):
        at = bisect_left(in_order, good[n])
        between = " and ".join(map(curve.shown, in_order[max(at - 1, 0) : at + 1]))
        why = (
            f"{curve.shown(good[n])} is out of order beside {between}, as the {what} can only rise"
        )
        rounding = 2 * curve.cells[good[n]][0].resolution
        if gap > _DIP_SHARE * top or gap > max(0.2 * ys[n], rounding):
            curve.blame([good[n]], why)
        elif not curve.warnings:
            curve.warnings.append(f"{curve.place(good[n])}: the {what} dips by {gap:.3g} here")
    _check_last_row(curve, what)
    check_smooth(curve)


def _check_last_row(curve: Curve, what: str) -> None:
    """A last figure that is too large stays in order, and would hide that a tank is full."""
    good, xs, ys = curve.sound()
    if smoothness.strays_at_end(xs, ys):
        curve.blame(good[-1:], "this row's level or draft leaps from the last")
    elif smoothness.leaps_at_end(xs, ys):
        why = f"{curve.shown(good[-1])} leaps from {curve.shown(good[-2])} in the row before"
        if ys[-1] > (1 + _LEAP_SHARE) * ys[-2]:
            curve.blame(good[-1:], why)
        elif ys[-1] > (1 + _DIP_SHARE) * ys[-2]:
            curve.warnings.insert(0, f"{curve.place(good[-1])}: {why}. Check this last {what}")


def check_smooth(curve: Curve, share: float = _SPIKE_SHARE) -> None:
    good, xs, ys = curve.sound()
    if len(good) < 5:
        return
    column, row = curve.cells[good[len(good) // 2]]
    scale = abs(ys[len(good) // 2] / column.values[row]) if column.values[row] else 1.0
    usual = sorted(map(abs, ys))[-2]
    for n in smoothness.spikes(xs, ys, max(share * usual, 4 * column.resolution * scale)):
        why = (
            f"{curve.shown(good[n])} breaks the curve between {curve.shown(good[n - 1])} "
            f"and {curve.shown(good[n + 1])}"
        )
        curve.blame([good[n]], why, certain=False)


def usable_rows(table: Table, key: Column, faults: list[Fault]) -> list[int]:
    """The rows that have a level or draft. Each other one that holds figures is a fault."""
    others = [column for column in table.columns if column.heading.name != "ullage"]
    faults += [
        Fault(table.unreadable(key, row))
        for row in unread(key.values)
        if key.cells[row] or any(column.cells[row] for column in others)
    ]
    return [row for row, _ in levels_of(key)]


def levels_of(key: Column) -> list[tuple[int, float]]:
    """Each row in which the column has a number, with that number."""
    return [(row, value) for row, value in enumerate(key.values) if not math.isnan(value)]


def rows_by(column: Column | None, rows: Iterable[int]) -> dict[float, list[int]]:
    """Rows grouped by their figure in a column such as the trim. With no column, all are at 0."""
    groups = defaultdict(list)
    for row in rows:
        groups[column.values[row] + 0.0 if column else 0.0].append(row)
    return dict(groups)


def levels_by(column: Column | None, levels: Levels) -> dict[float, Levels]:
    """The same, for rows with their levels."""
    x_of = dict(levels)
    return {key: [(n, x_of[n]) for n in rows] for key, rows in rows_by(column, x_of).items()}


def faults_of(curves: Iterable[Curve]) -> list[Fault]:
    """Each once. A fault of a whole row counts once, however many cells it has."""
    found: dict[str, Fault] = {}
    for curve in curves:
        for _, fault in sorted(curve.faults.items()):
            found.setdefault(_OF_ONE_COLUMN.sub("", fault.message), fault)
    return list(found.values())


def consecutive(indices: Iterable[int]) -> Iterator[list[int]]:
    for _, run in groupby(enumerate(indices), lambda pair: pair[1] - pair[0]):
        yield [index for _, index in run]


def _conflict(table: Table, first: Cell, second: Cell) -> Fault:
    lines = " and ".join(str(column.places.lines[row]) for column, row in (first, second))
    figures = " and ".join(column.cells[row] for column, row in (first, second))
    key = table.columns[0]
    return Fault(
        f"{table.where}, {'rows' if table.sheet else 'lines'} {lines}: the same level or draft "
        f"({key.cells[first[1]]}) with different figures, {figures} in column "
        f"'{first[0].heading.text or first[0].name}'. Remove the wrong one."
    )

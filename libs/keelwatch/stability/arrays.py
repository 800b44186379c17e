"""Interpolation for many loadings at once. The first axis always counts the loadings."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]
Indices = NDArray[np.intp]


class Curves:
    """Tables with the same columns, each with its own rising keys, read in one pass."""

    def __init__(self, keys: Sequence[Array], rows: Sequence[Array]) -> None:
        self.lowest = np.array([each[0] for each in keys])
        self.highest = np.array([each[-1] for each in keys])
        # Set end to end, the tables can be searched as one.
        self._shifts = np.cumsum(self.highest - self.lowest + 1) - self.highest
        self._starts = np.concatenate([each[:-1] for each in keys])
        self._joined = np.concatenate([k[:-1] + s for k, s in zip(keys, self._shifts, strict=True)])
        self._rows = np.concatenate([each[:-1] for each in rows])
        self._slopes = np.concatenate(
            [np.diff(r, axis=0) / np.diff(k)[:, None] for k, r in zip(keys, rows, strict=True)]
        )

    def at(self, tables: Indices, keys: Array) -> Array:
        """A row for each key. Past a table's end its last slope goes on: callers flag that."""
        return self._straight(self._intervals(tables, keys), keys)

    def _intervals(self, tables: Indices, keys: Array) -> Indices:
        inside = np.minimum(np.maximum(keys, self.lowest[tables]), self.highest[tables])
        after: Indices = self._joined.searchsorted(inside + self._shifts[tables], side="right")
        return after - 1

    def _straight(self, intervals: Indices, keys: Array) -> Array:
        rows: Array = self._rows.take(intervals, axis=0)
        rows += self._slopes.take(intervals, axis=0) * (keys - self._starts[intervals])[..., None]
        return rows


class LeverCurves(Curves):
    """Curves by draft or displacement, in which some columns are levers such as KM and KN.

    A lever has a part I / V, which falls as 1 / key, so a straight line between two rows lies
    above it, on the unsafe side. Levers follow a + b key + c / key instead, as a box's do.
    """

    def __init__(self, keys: Sequence[Array], rows: Sequence[Array], straight_within: Array):
        """A column stays straight where that errs by less than its figure, which may be inf."""
        super().__init__(keys, rows)
        self._ends = np.concatenate([each[1:] for each in keys])
        hollows = np.concatenate([*map(_hollows, keys, rows)])
        deepest = hollows * _arch(self._starts, self._ends, (self._starts + self._ends) / 2)
        self._hollows = np.where(deepest > straight_within, hollows, 0.0)

    def at(self, tables: Indices, keys: Array) -> Array:
        intervals = self._intervals(tables, keys)
        arch = _arch(self._starts[intervals], self._ends[intervals], keys)
        rows: Array = self._straight(intervals, keys) - self._hollows[intervals] * arch
        return rows


def _arch(starts: Array, ends: Array, keys: Array) -> Array:
    """How far the straight line lies above start × end / key. Outside the interval, 0."""
    arch: Array = np.maximum((keys - starts) * (ends - keys), 0) / np.maximum(keys, 1e-9)
    return arch[..., None]


def _hollows(keys: Array, rows: Array) -> Array:
    """For each interval, c / (start × end). It is never negative, so no lever is raised.

    A third row fixes c, and the neighbour that gives the lower lever is taken. With none, a is 0.
    """
    starts, ends = keys[:-1, None], keys[1:, None]
    slopes = np.diff(rows, axis=0) / (ends - starts)
    if len(keys) == 2:
        hollows = (rows[:-1] - slopes * starts) / (starts + ends)
    else:
        bends = np.pad(np.diff(slopes, axis=0) / (ends[1:] - starts[:-1]), ((1, 1), (0, 0)))
        around = np.pad(keys, 1)[:, None]
        hollows = np.maximum(bends[:-1] * around[:-3], bends[1:] * around[3:])
    return np.where(starts > 0, np.maximum(hollows, 0), 0.0)


def locate(grid: Array, x: Array) -> tuple[Indices, Array]:
    """The interval of `grid` nearest to each x, and how far through it x is."""
    lower = grid[1:-1].searchsorted(x)
    start = grid[lower]
    return lower, (x - start) / (grid[lower + 1] - start)


def sample(grid: Array, curves: Array, x: Array) -> Array:
    """Each loading's curve at its own x. Beyond the grid there is no value."""
    lower, share = locate(grid, x)
    each = np.arange(len(curves))
    low = curves[each, lower]
    return np.where(
        (share >= 0) & (share <= 1), low + share * (curves[each, lower + 1] - low), np.nan
    )


def first_rise(grid: Array, curves: Array) -> Array:
    """Where each curve first rises above zero after its first point, or NaN."""
    above = curves[:, 1:] > 0
    each, lower = np.arange(len(curves)), above.argmax(axis=1)
    low, high = np.minimum(curves[each, lower], 0), curves[each, lower + 1]
    share = low / np.where(high > 0, low - high, np.nan)
    crossing: Array = grid[lower] + share * (grid[lower + 1] - grid[lower])
    return crossing


def spline_matrix(knots: Array, x: Array) -> Array:
    """Turns values at the knots into a cubic spline at x, which starts flat.

    Its last two intervals are one cubic, so that the far end is not forced straight.
    """
    count, steps = len(knots), np.diff(knots)
    unit = np.eye(count)
    slopes = np.diff(unit, axis=0) / steps[:, None]
    left, right = np.zeros((count, count)), np.zeros((count, count))
    left[0, :2], right[0] = (2 * steps[0], steps[0]), 6 * slopes[0]
    for i in range(1, count - 1):
        left[i, i - 1 : i + 2] = steps[i - 1], 2 * (steps[i - 1] + steps[i]), steps[i]
        right[i] = 6 * (slopes[i] - slopes[i - 1])
    left[-1, -3:] = steps[-1], -(steps[-2] + steps[-1]), steps[-2]
    curvatures = np.linalg.solve(left, right)
    lower, share = locate(knots, x)
    b, a = share[:, None], 1 - share[:, None]
    bend = (a**3 - a) * curvatures[lower] + (b**3 - b) * curvatures[lower + 1]
    matrix: Array = (a * unit[lower] + b * unit[lower + 1] + bend * steps[lower, None] ** 2 / 6).T
    return matrix


def in_any(found: Mask) -> Mask:
    """For each loading, whether any of its columns is true."""
    return np.asarray(found.any(axis=1))


def known(value: float) -> float | None:
    """In arrays the unknown is NaN. Everywhere else it is None."""
    return float(value) if value == value else None

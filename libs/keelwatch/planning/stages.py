"""A series of stages: the moments within each, and the first that breaks a limit."""

from collections.abc import Iterable

import numpy as np

from keelwatch.planning.bounds import ROUNDING, Bounds, Fault, verdict
from keelwatch.stability import Series
from keelwatch.stability.arrays import Array
from keelwatch.stability.criteria import Check


def moments(needs_h: Array, count: int, jobs: int) -> Array:
    """The share of each change that is done, at some moments of each stage. The last is its end.

    The jobs of a stage may all be spread over it, or each go at its full rate and end early. Both
    are taken, the second with each moment at which a job ends.

    Args:
        needs_h: A row for each stage: the hours that each mass needs at its job's full rate.
        count: Of the evenly spaced moments, for each of the two ways.
        jobs: The most different times in one row.
    """
    lasts = np.maximum(needs_h / np.maximum(needs_h.max(axis=1, keepdims=True), 1e-9), 1e-9)
    even = np.arange(1, count + 1) / count
    times, ends = [np.tile(even[:-1], (len(lasts), 1))], np.ones((len(lasts), 1))
    for _ in range(jobs - 1):
        ends = np.where(lasts < ends, lasts, 1e-9).max(axis=1, keepdims=True)
        times.append(ends)
    at_full_rate = np.minimum(np.hstack(times)[..., None] / lasts[:, None], 1)
    spread = np.broadcast_to(even[:, None], (len(lasts), count, lasts.shape[1]))
    return np.hstack([at_full_rate, spread])


def first_fault(series: Series, ordered: Iterable[Check] = ()) -> tuple[int, Fault] | None:
    """The first loading that fails the verdict, or one of the limits that an order adds to it."""
    faults = [each] if (each := verdict(series)) else []
    if checks := list(ordered):
        found = Bounds(series, checks)
        for row in np.flatnonzero(found.excess.max(axis=1) > ROUNDING)[:1].tolist():
            faults.append((row, found.fault(row, int(found.excess[row].argmax()))))
    return min(faults, key=lambda each: each[0], default=None)

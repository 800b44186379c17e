"""Ballast as variables of a programme, and its answer as tonnes that a mate can pump."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, pairwise

import numpy as np

from keelwatch.planning.bounds import ROUNDING
from keelwatch.planning.programme import Programme
from keelwatch.stability.arrays import Array, Indices, Mask

_SLIVER = 0.03  # of a tank: not worth pumping, or keeping
# Costs, in tonnes of ballast carried.
_TAKEN_IN, _LOPSIDED, _PUMPED, _OUT_OF_STEP = 2.0, 0.5, 0.3, 0.1


@dataclass(frozen=True, eq=False)
class Ballast:
    """The spaces whose water a plan may change. The centres are those of a full space."""

    start_t: Array
    full_t: Array
    x_m: Array
    y_m: Array
    emptied: Mask  # those that must be empty at every stage

    @cached_property
    def twins(self) -> list[tuple[int, int]]:
        """The tanks that mirror each other, and so are pumped together."""
        return twins_among(self.x_m, self.y_m, self.full_t)

    def can_cancel(self, heeling_tm: float) -> bool:
        """Whether some change of the ballast takes away a moment to starboard."""
        changes_tm = np.array([-self.start_t, self.full_t - self.start_t]) * self.y_m
        return bool(changes_tm.min(axis=0).sum() < -heeling_tm < changes_tm.max(axis=0).sum())

    def at_end(self, programme: Programme) -> Indices:
        """As little as will do; from what is on board; and the same on both sides."""
        ballast, count = self._tanks(programme, cost=1), len(self.start_t)
        taken = programme.variables(count, 0, np.inf, _TAKEN_IN)
        programme.require((ballast, np.eye(count)), (taken, -np.eye(count)), high=self.start_t)
        return ballast

    def near_start(self, programme: Programme) -> Indices:
        """With as little pumped as will do."""
        ballast, count = self._tanks(programme, cost=0), len(self.start_t)
        start = programme.variables(count, self.start_t, self.start_t, 0)
        pay_for(programme, 1.0, (ballast, np.eye(count)), (start, -np.eye(count)))
        return ballast

    def on_the_way(
        self, programme: Programme, end: Indices, shares: Sequence[float]
    ) -> list[Indices]:
        """At stages before the end: little pumped twice, and about these shares of it all done."""
        stages, count = [self._tanks(programme, cost=0) for _ in shares], len(self.start_t)
        if not (stages and count):
            return stages
        start = programme.variables(count, self.start_t, self.start_t, 0)
        for before, after in pairwise([start, *stages, end]):
            pay_for(programme, _PUMPED, (after, np.eye(count)), (before, -np.eye(count)))
        total = np.ones((1, count))
        for stage, share in zip(stages, shares, strict=True):
            terms = (stage, total), (start, (share - 1) * total), (end, -share * total)
            pay_for(programme, _OUT_OF_STEP, *terms)
        return stages

    def without_slivers(
        self, programme: Programme, values: Array, stages: Sequence[Indices], breach: Indices
    ) -> Array:
        """Solve again with no tank changed, or left, by a few tonnes; if that breaks no limit."""
        ballast, start_t = np.concatenate(stages), np.tile(self.start_t, len(stages))
        sliver_t = _SLIVER * np.tile(self.full_t, len(stages))
        emptied = np.tile(self.emptied, len(stages))
        for _ in range(2 if values[breach].max() < ROUNDING else 0):
            masses_t = values[ballast]
            neat_t = np.where(masses_t < sliver_t, 0, masses_t)
            neat_t = np.where((np.abs(masses_t - start_t) < sliver_t) & ~emptied, start_t, neat_t)
            if not (untidy := np.abs(neat_t - masses_t) > 0.01).any():
                break
            programme.lows[ballast[untidy]] = programme.highs[ballast[untidy]] = neat_t[untidy]
            if (again := programme.solve()) is None or again[breach].max() > ROUNDING:
                break
            values = again
        return values

    def tidy_t(self, ballast_t: Array) -> Array:
        """In whole tonnes, unless a tank is full or as it was."""
        whole_t = np.minimum(ballast_t.round(), np.floor(10 * self.full_t) / 10)
        return np.where(np.abs(ballast_t - self.start_t) < 0.5, self.start_t, whole_t)

    def _tanks(self, programme: Programme, cost: float) -> Indices:
        most_t = np.where(self.start_t > (1 - _SLIVER) * self.full_t, self.start_t, self.full_t)
        ballast = programme.variables(len(most_t), 0, most_t * ~self.emptied, cost)
        if self.twins:
            port, starboard = np.eye(len(most_t))[np.array(self.twins).T]
            pay_for(programme, _LOPSIDED, (ballast, port - starboard))
        return ballast


def twins_among(x_m: Array, y_m: Array, sizes: Array) -> list[tuple[int, int]]:
    """The pairs of tanks that mirror each other, by their centres and their sizes."""
    twins: list[tuple[int, int]] = []
    for a, b in combinations(range(len(x_m)), 2):
        if (
            y_m[a] * y_m[b] < 0
            and abs(y_m[a] + y_m[b]) < 0.05 * abs(y_m[a])
            and abs(x_m[a] - x_m[b]) < 1
            and abs(sizes[a] / sizes[b] - 1) < 0.06
            and not any(a in pair or b in pair for pair in twins)
        ):
            twins.append((a, b))
    return twins


def pay_for(programme: Programme, cost: float, *terms: tuple[Indices, Array]) -> None:
    """A cost for each row's distance from zero, either way."""
    count = len(terms[0][1])
    over, under = (programme.variables(count, 0, np.inf, cost) for _ in range(2))
    programme.require(*terms, (over, -np.eye(count)), (under, np.eye(count)), low=0, high=0)

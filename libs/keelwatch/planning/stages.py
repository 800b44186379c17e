"""The stages of a plan: the limits of each, the moments between, and the first that fails."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from keelwatch.limits import GM, GRAIN_GM, LEAST_GM, LIST, SLOSHING, UNDER_KEEL, UPRIGHT
from keelwatch.planning.bounds import (
    CURVE_CODES,
    ROUNDING,
    SCALES,
    UNKNOWN_EXCESS,
    Bounds,
    Fault,
    limits_of,
    tightened,
    verdict,
)
from keelwatch.stability import Series
from keelwatch.stability.arrays import Array
from keelwatch.stability.criteria import Check
from keelwatch.stability.rules import judge

WISH, WISH_EXCESS = "wish", 200.0
_LOWERINGS_M = np.geomspace(0.005, 5.0, 40)
OF_STABILITY = (*CURVE_CODES, GM.code, LEAST_GM.code, GRAIN_GM.code)
_EITHER_SIDE = np.array([1.0, -1.0])


class Case(NamedTuple):
    """One way in which the ship floats with a stage's masses, such as on arrival."""

    when: str  # for its faults. It may be empty
    afloat: Callable[[Array], Series]  # from rows of masses
    ordered: Callable[[Series], Iterable[Check]] = lambda _: ()  # limits beside the verdict's
    upright: bool = False
    steers: bool = True  # or it is only verified, as it lies between others that do
    spare_under_keel_m: float = 0.0
    share: float = 0.0  # of the voyage that is done
    waived: tuple[str, ...] = ()  # codes of limits that are only wished for


@dataclass(frozen=True, eq=False)
class Stage:
    """A row of masses that must keep the limits in each of some cases."""

    cases: Sequence[Case]
    # For a row of masses: a lower and a higher figure of each, between which its slope is taken.
    probes: Callable[[Array], tuple[Array, Array]]
    most_pct: float  # of the shear and bending limits
    # For some codes: how far inside is worth having, as an excess; and what each 1 of that is
    # worth, in tonnes of ballast carried.
    comforts: Mapping[str, tuple[float, float]]
    # Codes of limits that the problem keeps by rules of its own, so that they are only verified.
    kept: tuple[str, ...] = ()

    def bounds(self, masses_t: Array) -> Bounds:
        """For a programme that is drawn at the first row. What is not known there binds nothing."""
        steering = [case for case in self.cases if case.steers]
        each = [case.afloat(np.atleast_2d(masses_t)) for case in steering]
        found = [
            (_wished_for(check) if check.code in case.waived else check, case.when)
            for case, series in zip(steering, each, strict=True)
            for check in (*_straightened(case, series, self.most_pct), *case.ordered(series))
            if check.code not in self.kept
        ]
        checks, whens = zip(*found, strict=True)
        return Bounds(each[0], checks, whens, unknown=-UNKNOWN_EXCESS)

    def verify(self, masses_t: Array) -> Fault | None:
        """By the whole verdict, in every case."""
        for case in self.cases:
            if found := verdict(case.afloat(masses_t[None]), case.waived):
                return found[1].when(case.when)
        return None

    def gm_lacking_m(self, masses_t: Array) -> float | None:
        """How much lower G must be to pass all criteria of stability. None if that is no cure."""
        fails = np.full(len(_LOWERINGS_M) + 1, False)
        for case in self.cases:
            series = case.afloat(np.tile(masses_t, (len(fails), 1)))
            _move_g(series, down_m=np.append(0.0, _LOWERINGS_M))
            for check in judge(series).values():
                fails |= check.failed & (check.code in OF_STABILITY)
        if not fails[0] or fails.all():
            return None
        return float(_LOWERINGS_M[fails[1:].argmin()])


def _wished_for(check: Check) -> Check:
    """Its limit is moved out of the way. A comfort for the code `WISH` draws the answer back."""
    return replace(tightened(check, -WISH_EXCESS * SCALES[check.unit]), code=WISH)


def _move_g(series: Series, down_m: Array | float = 0.0, to_centreline: bool = False) -> None:
    """Only for a series that has not been asked anything yet."""
    masses = series.masses
    tcg_m = 0 * masses.tcg_m if to_centreline else masses.tcg_m
    series.masses = masses._replace(vcg_m=masses.vcg_m - down_m, tcg_m=tcg_m)
    series.gm_m = series.gm_m + down_m


def _straightened(case: Case, series: Series, most_pct: float) -> Iterator[Check]:
    """The list has a corner where the ship is upright, so each side gets a straight line instead.

    The ship is judged upright, and the list is added as a moment over the first row's stiffness.
    """
    stiffness_tm = series.displacement_t[0] * max(series.gm_m[0], GM.value)
    lists_rad = (series.displacement_t * series.masses.tcg_m / stiffness_tm)[:, None] * _EITHER_SIDE
    _move_g(series, to_centreline=True)
    for check in limits_of(series, most_pct):
        if check.code == LIST.code:
            yield replace(check, values=np.degrees(lists_rad))
        elif check.code == UNDER_KEEL.code:
            for bilge_m in lists_rad.T * series.booklet.ship.particulars.breadth_m / 2:
                listed = replace(check, values=check.values - bilge_m[:, None])
                yield tightened(listed, case.spare_under_keel_m)
        elif check.code == SLOSHING.code:  # each tank stays on its side of a barred range
            yield replace(check, limits=np.asarray(check.limits)[:1])
        else:
            yield check
    if case.upright:
        yield Check.of(UPRIGHT, np.degrees(lists_rad), name=LIST.name)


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


def first_fault(
    series: Series, ordered: Iterable[Check] = (), waived: Collection[str] = ()
) -> tuple[int, Fault] | None:
    """The first loading that fails the verdict, or one of the limits that an order adds to it."""
    faults = [each] if (each := verdict(series, waived)) else []
    if checks := list(ordered):
        found = Bounds(series, checks)
        for row in np.flatnonzero(found.excess.max(axis=1) > ROUNDING)[:1].tolist():
            faults.append((row, found.fault(row, int(found.excess[row].argmax()))))
    return min(faults, key=lambda each: each[0], default=None)

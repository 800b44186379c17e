"""Which steps of a sequence keep the limits, and what stood in the way of the others."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from keelwatch.bulk.alongside import Alongside
from keelwatch.limits import (
    STRIPPING_TRIM,
    TRIM,
    WORKING_LIST,
)
from keelwatch.planning.bounds import Bounds, Fault, girder
from keelwatch.stability import Series
from keelwatch.stability.arrays import Array, Indices, Mask
from keelwatch.stability.criteria import Check

_MOMENTS = 3
_SPARE_M = 0.005
_HEAD_TRIM_SHARE = 0.0025  # of the ship's length
_LIST_DEG = 1.0
_OF_PRACTICE = ("trim", "list")  # no danger in themselves: a step need only make them no worse
# The start and the end are given, so the limits leave this much room beyond what those need.
_ROOM_PCT, _ROOM_DEG = 3.0, 0.5
_UNDER_LIMIT_PCT = 0.5  # for the moments between those that are judged
_ROUNDING = 1e-6


class Effort(NamedTuple):
    stress_pct: float  # of the harbour limits
    width: int  # of the beam
    strips: bool  # whether tanks are emptied only with stern trim
    trim_factor: float = 1.0  # eases the limits of practice: those of trim and list
    keeps_margin: bool = False  # whether the order's margin on strength holds


class Steps(NamedTuple):
    """Steps that could come next, from a few loadings."""

    from_t: Array  # those loadings
    parents: Indices  # which of them each step starts from
    holds: Indices
    ends_t: Array

    def only(self, which: Indices) -> "Steps":
        return Steps(self.from_t, self.parents[which], self.holds[which], self.ends_t[which])


class Sieve:
    def __init__(self, alongside: Alongside, start_t: Array, end_t: Array, effort: Effort) -> None:
        self._alongside = alongside
        start, end, order = alongside.series(start_t), alongside.series(end_t), alongside.order
        ends_pct = max((each.values.max() for each in (*girder(start), *girder(end))), default=0)
        most_pct = order.stress_aim_pct if effort.keeps_margin else order.stress_limit_pct
        most_pct = min(max(most_pct - _UNDER_LIMIT_PCT, ends_pct + 0.01), order.stress_limit_pct)
        self._stress_pct = min(max(effort.stress_pct, ends_pct + _ROOM_PCT), most_pct)
        eased = effort.trim_factor**4  # these two limits are small, and so give way faster
        head_m = _HEAD_TRIM_SHARE * alongside.layout.booklet.ship.particulars.lpp_m * eased
        end_trim_m = end.trim_m[0]
        self._head_m = head_m + max(end_trim_m, 0)
        self._stern_m = max(alongside.limits.max_trim_m * effort.trim_factor, head_m - end_trim_m)
        self._list_deg = max(_LIST_DEG * eased, _list_deg(end)[0] + _ROOM_DEG)
        self._obstacles: list[Fault] = []

    @property
    def obstacle(self) -> Fault | None:
        """What most often stood in the way, since `forget_obstacles`."""
        for code, _ in Counter(fault.code for fault in self._obstacles).most_common(1):
            return next(fault for fault in reversed(self._obstacles) if fault.code == code)
        return None

    def forget_obstacles(self) -> None:
        self._obstacles = []

    def kept(self, masses_t: Array) -> Mask:
        """Which of these loadings keep every limit, at rest."""
        found = self._bounds(masses_t, with_girder=True)
        kept: Mask = (found.excess.max(axis=1) <= _ROUNDING) & ~found.doubted
        return kept

    def may_end(self, steps: Steps, strips: Mask) -> Mask:
        """A quick first look, at each step's end and at all but strength."""
        from_t, parents, _, ends_t = steps
        holds = self._alongside.worked(ends_t - from_t[parents])
        before, found = (self._bounds(each, with_girder=False) for each in (from_t, ends_t))
        allowed = np.maximum(before.excess, 0) * np.isin(found.codes, _OF_PRACTICE)
        stern_m = -found.series.trim_m
        wanted_m = np.where(strips, self._alongside.limits.stripping_trim_m, -1000.0)
        stripping = Check.of(STRIPPING_TRIM, stern_m, wanted_m)
        more = Bounds(found.series, [stripping, *self._alongside.air_draft(found.series, holds)])
        return self._sift(found, allowed[parents]) & self._sift(more)

    def may_pass(self, steps: Steps) -> Mask:
        """Every limit, at each step's end and at moments on the way."""
        from_t, parents, _, ends_t = steps
        holds = self._alongside.worked(ends_t - from_t[parents])
        before = self._bounds(from_t, with_girder=True)
        allowed = np.maximum(before.excess, 0)[parents]
        at_end = self._bounds(ends_t, with_girder=True)
        good = self._sift(at_end, allowed * np.isin(at_end.codes, _OF_PRACTICE))
        if self._alongside.order.air_draft_m is not None:
            series = self._alongside.series(from_t[parents])
            good &= self._sift(Bounds(series, self._alongside.air_draft(series, holds)))
        if (rows := np.flatnonzero(good)).size:
            moments_t = self._alongside.during(from_t[parents[rows]], ends_t[rows], _MOMENTS)
            moments_t = moments_t[:, :-1]  # the end has been judged
            each = moments_t.shape[1]
            found = self._bounds(moments_t.reshape(-1, from_t.shape[1]), with_girder=True)
            kept = self._sift(found, allowed[rows].repeat(each, axis=0))
            if air := [*self._alongside.air_draft(found.series, holds[rows].repeat(each, 0))]:
                kept &= self._sift(Bounds(found.series, air))
            good[rows] = kept.reshape(-1, each).all(axis=1)
        return good

    def _bounds(self, masses_t: Array, with_girder: bool) -> Bounds:
        series = self._alongside.series(masses_t)
        return Bounds(series, self._limits(series, masses_t, with_girder))

    def _limits(self, series: Series, masses_t: Array, with_girder: bool) -> Iterator[Check]:
        if with_girder:
            yield from self._alongside.all_limits(series, self._stress_pct, _SPARE_M)
        else:
            yield from self._alongside.afloat(series, masses_t, _SPARE_M)
        yield Check.of(TRIM, -series.trim_m, self._stern_m, name="Trim by the stern")
        yield Check.of(TRIM, series.trim_m, self._head_m, name="Trim by the head")
        yield Check.of(WORKING_LIST, _list_deg(series), self._list_deg)

    def _sift(self, found: Bounds, allowed: Array | float = 0.0) -> Mask:
        """Which loadings keep the limits. The nearest miss is noted."""
        over = found.excess - allowed
        worst = over.max(axis=1)
        if (missed := np.flatnonzero(worst > _ROUNDING)).size:
            row = int(missed[worst[missed].argmin()])
            self._obstacles += [found.fault(row, int(over[row].argmax()))] * len(missed)
        kept: Mask = (worst <= _ROUNDING) & ~found.doubted
        return kept


def _list_deg(series: Series) -> Array:
    return np.degrees(np.arctan(np.abs(series.masses.tcg_m) / np.maximum(series.gm_m, 0.01)))

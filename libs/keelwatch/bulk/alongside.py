"""What the ship must keep at every moment while cargo is worked."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from keelwatch.bulk.bounds import air_drafts_m
from keelwatch.bulk.layout import Layout
from keelwatch.bulk.order import Order
from keelwatch.limits import AIR_DRAFT, GM_IN_PORT, UNDER_KEEL
from keelwatch.planning.ahead import Stretch
from keelwatch.planning.bounds import Fault, limits_of, quick_limits, tightened
from keelwatch.planning.stages import first_fault, moments
from keelwatch.stability import Series
from keelwatch.stability.arrays import Array, Indices
from keelwatch.stability.criteria import Check
from keelwatch.stability.hold_limits import HoldLimits

NO_HOLD = -1


class Move(NamedTuple):
    """A step, as the masses at its end."""

    hold: int
    end_t: Array
    trimming: bool = False
    second: int = NO_HOLD  # the hold that the other loader works


class Alongside:
    def __init__(self, layout: Layout, limits: HoldLimits, order: Order, factors_m3_t: Array):
        assert order.loader_rate_t_h
        assert order.pump_rate_m3_h
        self.layout, self.limits, self.order = layout, limits, order
        self.loader_rate_t_h, self.pump_rate_m3_h = order.loader_rate_t_h, order.pump_rate_m3_h
        self._factors_m3_t = factors_m3_t

    def series(self, masses_t: Array) -> Series:
        return self.layout.series(masses_t, self._factors_m3_t, "harbour")

    def hours(self, changes_t: Array) -> tuple[Array, Array]:
        """For each row of changes: how long the loaders need, and how long the pumps."""
        layout, sizes_t = self.layout, np.abs(changes_t)
        pours_t = sizes_t[..., layout.cargo]
        longest_t = np.maximum(pours_t.sum(axis=-1) / self.order.loaders, pours_t.max(axis=-1))
        return (
            longest_t / self.loader_rate_t_h,
            sizes_t[..., layout.ballast] @ (1 / layout.densities_t_m3) / self.pump_rate_m3_h,
        )

    def worked(self, changes_t: Array) -> Indices:
        """For each row of changes, a hold or `NO_HOLD` for each loader. The largest is first."""
        pours_t = np.abs(changes_t[:, self.layout.cargo])
        holds = np.argsort(-pours_t, axis=1, kind="stable")[:, : self.order.loaders]
        return np.where(np.take_along_axis(pours_t, holds, axis=1) > 0, holds, NO_HOLD)

    def during(self, starts_t: Array, ends_t: Array, count: int) -> Array:
        """The masses at `2 * count` moments of each step or more, of which the last is its end.

        The ballast may be spread over the pour, or go at the pumps' full rate and end early.
        With two loaders, either may also do all of its pour before the other starts.
        """
        layout, changes_t = self.layout, ends_t - starts_t
        pours_h = np.abs(changes_t[:, layout.cargo]) / self.loader_rate_t_h
        needs_h = np.empty(changes_t.shape)
        needs_h[:, layout.cargo] = pours_h
        needs_h[:, layout.ballast] = self.hours(changes_t)[1][:, None]
        done = moments(needs_h, count, jobs=self.order.loaders + 1)
        if self.order.loaders > 1:
            done = np.hstack([*self._alone(changes_t, needs_h), done])
        masses_t: Array = starts_t[:, None] + done * changes_t[:, None]
        return masses_t

    def _alone(self, changes_t: Array, needs_h: Array) -> Iterator[Array]:
        """What is done when one loader has finished, and the other has not begun."""
        cargo, ballast = self.layout.cargo, self.layout.ballast
        all_h = np.maximum(needs_h[:, cargo].sum(axis=1, keepdims=True), 1e-9)
        for holds in self.worked(changes_t).T:
            done = np.zeros((len(changes_t), 2, changes_t.shape[1]))
            own = holds[:, None] == np.arange(len(self.layout.holds))
            own_h = (own * needs_h[:, cargo]).sum(axis=1, keepdims=True)
            done[:, :, cargo] = own[:, None]
            done[:, 0, ballast] = own_h / all_h
            done[:, 1, ballast] = np.minimum(own_h / np.maximum(needs_h[:, ballast], 1e-9), 1)
            yield done

    def afloat(self, series: Series, masses_t: Array, spare_m: float = 0.0) -> Iterator[Check]:
        """The limits that are quick to work out. `spare_m` is kept in hand."""
        return _with_spare(quick_limits(series), spare_m)

    def all_limits(self, series: Series, most_pct: float, spare_m: float) -> Iterator[Check]:
        """Those, and the rest of the verdict, with shear and bending up to `most_pct`."""
        return _with_spare(limits_of(series, most_pct), spare_m)

    def air_draft(self, series: Series, holds: Indices) -> Iterator[Check]:
        """At the hatch, or the two hatches, being worked in each loading."""
        if (most_m := self.order.air_draft_m) is not None:
            each_m = air_drafts_m(series, self.layout, self.limits)
            holds = holds.reshape(len(each_m), -1)
            worked_m = np.where(holds == NO_HOLD, 0, np.take_along_axis(each_m, holds, axis=1))
            yield Check.of(AIR_DRAFT, np.nan_to_num(worked_m).max(axis=1), most_m)

    def fault_at_rest(self, masses_t: Array) -> Fault | None:
        """The limit that one loading breaks, with no hatch being worked."""
        found = self._first_fault(masses_t[None], np.array([NO_HOLD]))
        return found and found[1]

    def _first_fault(self, masses_t: Array, holds: Indices) -> tuple[int, Fault] | None:
        """The first row that breaks a limit, by the full calculation."""
        series = self.series(masses_t)
        return first_fault(series, self.air_draft(series, holds))

    def verify(
        self, start_t: Array, moves: list[Move], count: int = 12
    ) -> tuple[int, Fault] | None:
        """The first of the moves that breaks a limit at some moment, counted from 0."""
        for steps, rows_t, holds in self._moments(start_t, moves, count):
            if found := self._first_fault(rows_t, holds):
                return int(steps[found[0]]), found[1]
        return None

    def stretches(self, start_t: Array, moves: list[Move], first: int) -> Iterator[Stretch]:
        """The same moments, of the steps of a plan from `first` on, counted from 0."""
        for steps, rows_t, holds in self._moments(start_t, moves, count=4):
            places, series = [f"in step {first + n + 1}" for n in steps], self.series(rows_t)
            yield Stretch(places, series, self.air_draft(series, holds))

    def _moments(
        self, start_t: Array, moves: list[Move], count: int
    ) -> Iterator[tuple[Indices, Array, Indices]]:
        """The move, masses and worked holds of each: first those with water in a hold."""
        if not moves:
            return
        ends_t = np.array([move.end_t for move in moves])
        starts_t = np.vstack([start_t, ends_t[:-1]])
        masses_t = np.hstack([starts_t[:, None], self.during(starts_t, ends_t, count)])
        holds, each = np.array([(move.hold, move.second) for move in moves]), masses_t.shape[1]
        wet = self.layout.is_wet(starts_t)
        for steps in filter(len, (np.flatnonzero(wet), np.flatnonzero(~wet))):
            rows_t = masses_t[steps].reshape(-1, len(start_t))
            yield steps.repeat(each), rows_t, holds[steps].repeat(each, axis=0)


def _with_spare(checks: Iterable[Check], spare_m: float) -> Iterator[Check]:
    spares_m = {GM_IN_PORT.code: 5 * spare_m, UNDER_KEEL.code: spare_m}
    for check in checks:
        yield tightened(check, spares_m[check.code]) if check.code in spares_m else check

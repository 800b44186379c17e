"""What the ship must keep at every moment while cargo is worked."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from keelwatch.bulk import bounds
from keelwatch.bulk.bounds import Bounds, Fault
from keelwatch.bulk.layout import Layout
from keelwatch.bulk.order import Order
from keelwatch.limits import (
    AIR_DRAFT,
    BERTH_DEPTH,
    GM,
    GM_IN_PORT,
)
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
        """For each row of changes: how long the loader needs, and how long the pumps."""
        layout, sizes_t = self.layout, np.abs(changes_t)
        return (
            sizes_t[..., layout.cargo].sum(axis=-1) / self.loader_rate_t_h,
            sizes_t[..., layout.ballast] @ (1 / layout.densities_t_m3) / self.pump_rate_m3_h,
        )

    def during(self, starts_t: Array, ends_t: Array, count: int) -> Array:
        """The masses at `2 * count` moments of each step, of which the last is its end.

        The ballast may be spread over the pour, or go at the pumps' full rate and end early.
        Both are taken, the second with the moment at which the quicker job ends.
        """
        changes_t = ends_t - starts_t
        hours = np.array(self.hours(changes_t)).T
        lasts = np.maximum(hours / np.maximum(hours.max(axis=1, keepdims=True), 1e-9), 1e-9)
        even = np.arange(1, count + 1) / count
        times = np.column_stack([np.tile(even[:-1], (len(lasts), 1)), lasts.min(axis=1)])
        done = np.empty((len(lasts), 2 * count, changes_t.shape[1]))
        done[:, :count, self.layout.cargo] = np.minimum(times / lasts[:, :1], 1)[..., None]
        done[:, :count, self.layout.ballast] = np.minimum(times / lasts[:, 1:], 1)[..., None]
        done[:, count:] = even[:, None]
        masses_t: Array = starts_t[:, None] + done * changes_t[:, None]
        return masses_t

    def afloat(self, series: Series, masses_t: Array, spare_m: float = 0.0) -> Iterator[Check]:
        """The limits that are quick to work out. `spare_m` is kept in hand."""
        order = self.order
        yield Check.of(GM_IN_PORT, series.gm_m, GM_IN_PORT.value + 5 * spare_m, code=GM.code)
        yield from bounds.load_line(series)
        yield from bounds.masses_by_draft(series, self.layout, self.limits, masses_t)
        if order.berth_depth_m is not None:
            most_m = order.berth_depth_m - order.under_keel_m - spare_m
            yield from bounds.draft_bounds(series, BERTH_DEPTH, most_m)

    def air_draft(self, series: Series, holds: Indices) -> Iterator[Check]:
        """At the hatch that is being worked in each loading."""
        if (most_m := self.order.air_draft_m) is not None:
            each_m = bounds.air_drafts_m(series, self.layout, self.limits)
            worked_m = np.where(holds == NO_HOLD, 0, each_m[np.arange(len(holds)), holds])
            yield Check.of(AIR_DRAFT, np.nan_to_num(worked_m), most_m)

    def fault_at_rest(self, masses_t: Array) -> Fault | None:
        """The limit that one loading breaks, with no hatch being worked."""
        found = self._first_fault(masses_t[None], np.array([NO_HOLD]))
        return found and found[1]

    def _first_fault(self, masses_t: Array, holds: Indices) -> tuple[int, Fault] | None:
        """The first row that breaks a limit, by the full calculation."""
        series = self.series(masses_t)
        found = Bounds(series, [*self.afloat(series, masses_t), *self.air_draft(series, holds)])
        faults = [each] if (each := bounds.verdict(series)) else []
        for row in np.flatnonzero(found.excess.max(axis=1) > 1e-6)[:1].tolist():
            faults.append((row, found.fault(row, int(found.excess[row].argmax()))))
        return min(faults, key=lambda each: each[0], default=None)

    def verify(
        self, start_t: Array, moves: list[Move], count: int = 12
    ) -> tuple[int, Fault] | None:
        """The first of the moves that breaks a limit at some moment, counted from 0."""
        if not moves:
            return None
        ends_t = np.array([move.end_t for move in moves])
        starts_t = np.vstack([start_t, ends_t[:-1]])
        masses_t = np.hstack([starts_t[:, None], self.during(starts_t, ends_t, count)])
        each = masses_t.shape[1]
        holds = np.repeat([move.hold for move in moves], each)
        found = self._first_fault(masses_t.reshape(-1, len(start_t)), holds)
        return found and (found[0] // each, found[1])

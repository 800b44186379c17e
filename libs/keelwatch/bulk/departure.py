"""What the condition at departure must keep, from the berth to the next port."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial

from keelwatch.bulk.bounds import air_drafts_m
from keelwatch.bulk.layout import Layout
from keelwatch.bulk.order import Order, sailing
from keelwatch.limits import AIR_DRAFT, GM, HOLD_MASS
from keelwatch.planning.ahead import Stretch, voyage_stretches
from keelwatch.planning.bounds import Bounds, Fault
from keelwatch.planning.passage import least_change, left_to_the_passage, on_passage
from keelwatch.planning.sailing import comforts, voyage_cases
from keelwatch.planning.stages import Case, Stage
from keelwatch.stability import Loading, Series, Stow
from keelwatch.stability.arrays import Array
from keelwatch.stability.criteria import Check
from keelwatch.stability.hold_limits import HoldLimits

_SPARE_AIR_M = 0.05


class Departure:
    """The verdict all voyage, and what the order adds to it."""

    def __init__(self, layout: Layout, limits: HoldLimits, order: Order) -> None:
        self.layout, self.limits, self.order = layout, limits, order
        self.most_pct = order.stress_limit_pct  # of the shear and bending limits
        self.trims_at_sea = False  # whether ballast may be changed on passage
        self.comforts = comforts(layout.booklet.ship, layout.unit_t, limits.max_trim_m)
        start = layout.series(layout.start_t, layout.factors_m3_t, "harbour")
        heeling_tm = float(start.displacement_t[0] * start.masses.tcg_m[0])
        self.can_be_righted = layout.water.can_cancel(heeling_tm)

    def stage(self, factors_m3_t: Array, stows: Mapping[str, Stow] | None = None) -> Stage:
        """For these cargoes in the holds, with the ballast of the departure all voyage."""
        whole = self._voyage(factors_m3_t, stows)
        return left_to_the_passage(whole) if self.trims_at_sea else whole

    def arrival_t(
        self, masses_t: Array, factors_m3_t: Array, stows: Mapping[str, Stow] | None = None
    ) -> Array | Fault:
        """The masses on arrival, for a departure that keeps its `stage`."""
        if not self.trims_at_sea:
            return masses_t
        passage = on_passage(self._voyage(factors_m3_t, stows), masses_t)
        if not (passage.bounds(masses_t).worst() or passage.verify(masses_t)):
            return masses_t
        answer = least_change(passage, masses_t, self.layout.water, self.layout.ballast)
        return answer.fault or answer.masses_t[0]

    def _voyage(self, factors_m3_t: Array, stows: Mapping[str, Stow] | None = None) -> Stage:
        layout, order = self.layout.carrying(stows or {}), self.order

        def afloat(loading: Loading, masses_t: Array) -> Series:
            return layout.afloat(loading, masses_t, factors_m3_t)

        ship, leaving = layout.booklet.ship, sailing(layout.arrival, order)
        first, *others = voyage_cases(
            ship,
            afloat,
            leaving,
            order.voyage,
            order.trim_m,
            self.limits.max_trim_m,
            self.can_be_righted,
        )
        first = first._replace(ordered=partial(self._ordered, first))
        probes = partial(layout.probes, factors_m3_t=factors_m3_t)
        return Stage([first, *others], probes, self.most_pct, self.comforts)

    def bounds(self, masses_t: Array, factors_m3_t: Array, least_gm_m: float) -> Bounds:
        stage = self.stage(factors_m3_t)
        gm = stage.cases[0]._replace(ordered=lambda s: [Check.of(GM, s.gm_m, least_gm_m)])
        return replace(stage, cases=[*stage.cases, gm]).bounds(masses_t)

    def verify(self, masses_t: Array, factors_m3_t: Array) -> Fault | None:
        """By the whole verdict: on departure, on passage and on arrival."""
        return self.stage(factors_m3_t).verify(masses_t)

    def fault(self, masses_t: Array, factors_m3_t: Array) -> Fault | None:
        """Why it will not do as the end of a plan."""
        stage = self.stage(factors_m3_t)
        return stage.bounds(masses_t).worst() or stage.verify(masses_t)

    def stretches(
        self, masses_t: Array, factors_m3_t: Array, arrival_t: Array | None = None
    ) -> Iterator[Stretch]:
        """The voyage, without what is only wished for, such as the trim.

        `arrival_t` are the masses on arrival, if ballast is changed on passage.
        """
        whole = self._voyage(factors_m3_t)
        if arrival_t is None:
            yield from voyage_stretches(whole, masses_t)
        else:
            yield from voyage_stretches(left_to_the_passage(whole), masses_t)
            yield from voyage_stretches(on_passage(whole, masses_t), arrival_t)

    def overloaded(self, masses_t: Array, factors_m3_t: Array) -> Fault | None:
        """A hold with more in it than any draft allows."""
        for id, mass_t, factor_m3_t in zip(self.layout.holds, masses_t, factors_m3_t, strict=False):
            if mass_t > (most_t := self.limits.strength_t(id, factor_m3_t)) + 0.5:
                name, limit = f"Mass in hold {id}", f"at most {most_t:,.0f} t"
                return Fault(
                    HOLD_MASS.code, f"{name}: {mass_t:,.0f} t, {limit}", f"{name}, {limit}"
                )
        return None

    def _ordered(self, case: Case, series: Series) -> Iterator[Check]:
        yield from case.ordered(series)
        if (most_m := self.order.air_draft_m) is None:
            return
        air_m = air_drafts_m(series, self.layout, self.limits)
        # After a discharge, only ballast keeps the ship down.
        for id in (each.hold for each in self.order.discharge):
            if id in self.limits.hatch_tops_m:
                at_m, name = air_m[:, self.layout.holds.index(id)], f"Air draft at hold {id}"
                yield Check.of(AIR_DRAFT, at_m, most_m - _SPARE_AIR_M, name=name)

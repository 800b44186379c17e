"""What the condition at departure must keep."""

from collections.abc import Iterator

import numpy as np

from keelwatch.bulk import bounds
from keelwatch.bulk.bounds import SCALES, Bounds, Fault
from keelwatch.bulk.layout import Layout
from keelwatch.bulk.order import Order
from keelwatch.limits import (
    AIR_DRAFT,
    BERTH_DEPTH,
    GM,
    HOLD_MASS,
    OFF_CENTRE,
    PORT_DRAFT,
    TRIM,
    USUAL_DRAFT_AFT,
    USUAL_DRAFT_FORE,
    USUAL_STERN_TRIM,
)
from keelwatch.stability import Series
from keelwatch.stability.arrays import Array
from keelwatch.stability.criteria import Check
from keelwatch.stability.hold_limits import HoldLimits
from keelwatch.stability.loading import SEA_WATER_T_M3

_TRIM_WITHIN_M = 0.01


class Departure:
    """The sea limits, in the port's water and in the sea's, and what the order adds to them."""

    def __init__(self, layout: Layout, limits: HoldLimits, order: Order) -> None:
        self._layout, self._limits, self._order = layout, limits, order
        self._ship = ship = layout.booklet.ship.particulars
        self._brackish = abs(layout.arrival.water_density_t_m3 - SEA_WATER_T_M3) > 1e-6
        self._can_be_righted = (np.abs(layout.y_m[layout.ballast]) > ship.breadth_m / 20).any()
        # For some limits: how far inside is worth having, as an excess; and what each 1 of that
        # is worth, in `Layout.unit_t` of ballast carried.
        self.comforts = {
            "shear": (10.0, 1.0),
            "bending": (10.0, 1.0),
            "hold-mass": (2 * layout.unit_t / SCALES["t"], 3.0),
            "pair-mass": (2 * layout.unit_t / SCALES["t"], 3.0),
            "gm": (10.0, 0.5),
            "draft-fore": (1.0, 10.0),
            "propeller": (1.0, 10.0),
            "trim": (0.8 * _TRIM_WITHIN_M / SCALES["m"], 5.0),
            "list": (0.95 * OFF_CENTRE.value * ship.breadth_m / SCALES["m"], 30.0),
            "stern-trim": ((USUAL_STERN_TRIM.value - 0.001) * ship.lpp_m / SCALES["m"], 0.2),
        }

    def bounds(self, masses_t: Array, factors_m3_t: Array, least_gm_m: float) -> Bounds:
        masses_t = np.atleast_2d(masses_t)
        in_port = self._layout.series(masses_t, factors_m3_t, "sea")
        found = [*self._seagoing(in_port, masses_t, least_gm_m), *self._ordered(in_port)]
        if self._brackish:
            at_sea = self._layout.series(masses_t, factors_m3_t, "sea", at_sea=True)
            found += self._seagoing(at_sea, masses_t, least_gm_m)
        return Bounds(in_port, found)

    def verify(self, masses_t: Array, factors_m3_t: Array) -> Fault | None:
        """By the full calculation, with every criterion."""
        for at_sea in (False, True) if self._brackish else (False,):
            if found := bounds.verdict(self._layout.series(masses_t, factors_m3_t, "sea", at_sea)):
                return found[1]
        return None

    def fault(self, masses_t: Array, factors_m3_t: Array) -> Fault | None:
        """Why it will not do as the end of a plan."""
        worst = self.bounds(masses_t, factors_m3_t, GM.value).worst()
        return (
            worst or self.overloaded(masses_t, factors_m3_t) or self.verify(masses_t, factors_m3_t)
        )

    def breach(self, masses_t: Array, factors_m3_t: Array) -> Fault | None:
        """As `fault`, leaving out what is only wished for, such as the trim."""
        series, rows_t = self._layout.series(masses_t, factors_m3_t, "sea"), masses_t[None]
        found = [
            Check.of(GM, series.gm_m),
            *bounds.masses_by_draft(series, self._layout, self._limits, rows_t),
            *bounds.draft_bounds(series, PORT_DRAFT, self._order.max_draft_m),
        ]
        worst = self.verify(masses_t, factors_m3_t) or Bounds(series, found).worst()
        return worst or self.overloaded(masses_t, factors_m3_t)

    def overloaded(self, masses_t: Array, factors_m3_t: Array) -> Fault | None:
        for id, mass_t, factor_m3_t in zip(
            self._layout.holds, masses_t, factors_m3_t, strict=False
        ):
            if mass_t > (most_t := self._limits.strength_t(id, factor_m3_t)) + 0.5:
                name, limit = f"Mass in hold {id}", f"at most {most_t:,.0f} t"
                return Fault(
                    HOLD_MASS.code, f"{name}: {mass_t:,.0f} t, {limit}", f"{name}, {limit}"
                )
        return None

    def _seagoing(self, series: Series, masses_t: Array, least_gm_m: float) -> Iterator[Check]:
        ship = self._ship
        yield from bounds.girder(series, self._order.stress_limit_pct)
        yield from bounds.load_line(series)
        yield from bounds.masses_by_draft(series, self._layout, self._limits, masses_t)
        yield Check.of(GM, series.gm_m, least_gm_m)
        fore_m = ship.least_draft_fore_m or USUAL_DRAFT_FORE.value * ship.lpp_m
        yield Check.of(USUAL_DRAFT_FORE, series.draft_fore_m, fore_m, unit="m")
        x_m, aft_m = 0.0, USUAL_DRAFT_AFT.value * ship.lpp_m
        if screw := ship.propeller:
            x_m = screw.x_m
            aft_m = screw.z_m + screw.diameter_m * (screw.least_immersion_pct - 50) / 100
        yield Check.of(USUAL_DRAFT_AFT, series.draft_at(x_m), aft_m, unit="m")

    def _ordered(self, series: Series) -> Iterator[Check]:
        order, ship, trim_m = self._order, self._ship, series.trim_m
        yield from bounds.draft_bounds(series, PORT_DRAFT, order.max_draft_m)
        if order.berth_depth_m is not None:
            # A little less than the berth allows, so that the trimming pours have room.
            most_m = order.berth_depth_m - order.under_keel_m - 0.02
            yield from bounds.draft_bounds(series, BERTH_DEPTH, most_m)
        if order.air_draft_m is not None:  # after a discharge, only ballast keeps the ship down
            air_m = bounds.air_drafts_m(series, self._layout, self._limits)
            for id in (each.hold for each in order.discharge):
                if id in self._limits.hatch_tops_m:
                    at_m, most_m = air_m[:, self._layout.holds.index(id)], order.air_draft_m - 0.05
                    yield Check.of(AIR_DRAFT, at_m, most_m, name=f"Air draft at hold {id}")
        if order.trim_m is None:
            yield Check.of(USUAL_STERN_TRIM, -trim_m, USUAL_STERN_TRIM.value * ship.lpp_m, unit="m")
            yield Check.of(TRIM, trim_m, _TRIM_WITHIN_M, name="Trim by the head")
        else:
            most = TRIM._replace(name="Trim (negative by the stern)")
            yield Check.of(most, trim_m, order.trim_m + _TRIM_WITHIN_M)
            yield Check.of(most._replace(bound="at least"), trim_m, order.trim_m - _TRIM_WITHIN_M)
        if self._can_be_righted:
            either_m = series.masses.tcg_m[:, None] * (1, -1)
            yield Check.of(OFF_CENTRE, either_m, OFF_CENTRE.value * ship.breadth_m, unit="m")

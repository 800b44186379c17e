"""From an order and an arrival condition to a whole plan."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import islice
from typing import Literal

import numpy as np

from keelwatch.bulk import bounds
from keelwatch.bulk.alongside import NO_HOLD, Alongside, Move
from keelwatch.bulk.bounds import Fault
from keelwatch.bulk.distribution import Distribution, Distributor, Sets
from keelwatch.bulk.layout import Layout
from keelwatch.bulk.order import Order, check_order
from keelwatch.bulk.plan import Figures, NoPlan, Plan, Step, Stow, Transfer
from keelwatch.bulk.sequence import find_sequence
from keelwatch.errors import InputError
from keelwatch.limits import USUAL_DRAFT_AFT, USUAL_DRAFT_FORE
from keelwatch.stability import Booklet, Bulk, Loading, Series
from keelwatch.stability.arrays import Array, known
from keelwatch.stability.criteria import Check
from keelwatch.stability.hold_limits import FILE_NAME, HoldLimits
from keelwatch.stability.rules import judge

_USUAL_LOADER_T_H = 2000.0
_USUAL_DEBALLASTING_H = 12.0
_MOMENTS = 12
_MOST_SEQUENCED = 3
_TIGHT_PCT = 97.0
GRAIN_NOTE = (
    "This cargo is grain. The grain criteria were not assessed: check the heeling moments in the "
    "grain loading manual before loading."
)


def plan_holds(
    booklet: Booklet, limits: HoldLimits, arrival: Loading, order: Order
) -> Plan | NoPlan:
    """A departure and a sequence for an order, or the limit that prevents one."""
    if not (order.parcels or order.discharge):
        raise InputError("there is nothing to plan. Give a cargo to load, or holds to discharge.")
    layout, order, notes = prepare(booklet, limits, arrival, order)
    if fault := broken_at_start(layout, limits, order):
        return NoPlan(fault.code, f"A limit is already exceeded on arrival. {fault.text}.")
    if fault := _out_of_reach(layout, limits, order):
        return NoPlan(fault.code, f"{fault.text}, at the lowest hatch. Arrive with more ballast.")
    return first_with_a_sequence(layout, limits, order, notes)


def first_with_a_sequence(
    layout: Layout,
    limits: HoldLimits,
    order: Order,
    notes: Sequence[str],
    first_try: Sets | None = None,
    loader_at: int = NO_HOLD,
) -> Plan | NoPlan:
    distributor, failures = Distributor(layout, limits, order), []
    if isinstance(ends := distributor.distribute(first_try), NoPlan):
        return ends
    for end in islice(ends, _MOST_SEQUENCED):
        if not isinstance(found := sequenced(layout, limits, order, end, notes, loader_at), Fault):
            return found
        distributor.reject(end, found)
        failures.append((end, found))
    end, fault = failures[0]
    reason = (
        "The departure condition is within limits, but no order of pours to it was found. "
        f"In the way: {fault.text}."
    )
    return NoPlan(fault.code, reason, None, end.rejected, _stows(layout, end))


def prepare(
    booklet: Booklet, limits: HoldLimits, arrival: Loading, order: Order
) -> tuple[Layout, Order, list[str]]:
    """Check the order, and fill in what it leaves open. The notes say what was assumed."""
    booklet.stowage.check(arrival)
    check_order(booklet, arrival, order)
    water_t_m3 = order.water_density_t_m3 or arrival.water_density_t_m3
    layout = Layout(booklet, replace(arrival, water_density_t_m3=water_t_m3), order.fixed_tanks)
    for id, space in booklet.holds.items():
        if space.fault and (id not in order.excluded_holds or not layout.holds):
            raise InputError(space.fault)
    notes, loader_t_h = [], order.loader_rate_t_h or _USUAL_LOADER_T_H
    if order.loader_rate_t_h is None:
        notes.append(f"No cargo rate was given, so {loader_t_h:,.0f} t/h is assumed.")
    if (pumps_m3_h := order.pump_rate_m3_h or limits.pump_rate_m3_h) is None:
        ballast_m3 = float(layout.volumes_m3[layout.ballast].sum())
        pumps_m3_h = max(round(ballast_m3 / _USUAL_DEBALLASTING_H, -1), 10.0)
        notes.append(f"No pump rate was given, so {pumps_m3_h:,.0f} m³/h is assumed.")
    used = {
        "loader_rate_t_h": loader_t_h,
        "pump_rate_m3_h": pumps_m3_h,
        "water_density_t_m3": water_t_m3,
    }
    return layout, order.model_copy(update=used), notes


def sequenced(
    layout: Layout,
    limits: HoldLimits,
    order: Order,
    end: Distribution,
    notes: Sequence[str],
    loader_at: int = NO_HOLD,
) -> Plan | Fault:
    alongside = Alongside(layout, limits, order, end.factors_m3_t)
    cargoes = [end.parcels.get(id) for id in layout.holds]
    found = find_sequence(alongside, layout.start_t, end.masses_t, cargoes, loader_at)
    if isinstance(found, Fault):
        return found
    holds = {
        id: Bulk(layout.arrival.holds[id].mass_t, float(factor_m3_t))
        for id, factor_m3_t in zip(layout.holds, end.factors_m3_t, strict=True)
    }
    at_start = alongside.series(layout.start_t)
    at_sea = layout.series(end.masses_t, end.factors_m3_t, "sea")
    sea_checks = judge(at_sea)
    grain = [GRAIN_NOTE] if any(parcel.is_grain for parcel in order.parcels) else []
    return Plan(
        ship=layout.booklet.ship.particulars.name,
        order=order,
        arrival=replace(layout.arrival, holds=holds, mode="harbour"),
        stows=_stows(layout, end),
        rejected=end.rejected,
        start=_figures(alongside, at_start, judge(at_start), 0, NO_HOLD),
        steps=tuple(_steps(alongside, layout.start_t, found.moves)),
        departure=_figures(alongside, at_sea, sea_checks, 0, NO_HOLD),
        not_assessed=tuple(dict.fromkeys(_not_assessed(alongside, sea_checks, end.masses_t))),
        notes=(
            *grain,
            *_little_in_hand(sea_checks),
            *end.notes,
            *found.notes,
            *notes,
            *_stand_ins(layout),
        ),
    )


def _steps(alongside: Alongside, start_t: Array, moves: Sequence[Move]) -> Iterator[Step]:
    layout = alongside.layout
    for hold, end_t, trimming in moves:
        moments_t = alongside.during(start_t[None], end_t[None], _MOMENTS)[0]
        series = alongside.series(np.vstack([start_t, moments_t]))
        checks = judge(series)
        kind: Literal["pour", "trimming"] = "trimming" if trimming else "pour"
        tanks = zip(layout.tanks, start_t[layout.ballast], end_t[layout.ballast], strict=True)
        yield Step(
            kind="ballast" if hold == NO_HOLD else kind,
            hold=None if hold == NO_HOLD else layout.holds[hold],
            mass_t=round(float((end_t - start_t)[layout.cargo].sum()), 6),
            ballast=tuple(Transfer(id, float(a), float(b)) for id, a, b in tanks if a != b),
            duration_h=float(np.max(alongside.hours(end_t - start_t))),
            end=_figures(alongside, series, checks, -1, hold),
            peak_shear_pct=known(checks["shear"].values.max()),
            peak_bending_pct=known(checks["bending"].values.max()),
        )
        start_t = end_t


def broken_at_start(layout: Layout, limits: HoldLimits, order: Order) -> Fault | None:
    return Alongside(layout, limits, order, layout.factors_m3_t).fault_at_rest(layout.start_t)


def _out_of_reach(layout: Layout, limits: HoldLimits, order: Order) -> Fault | None:
    """No hatch is low enough for the first pour."""
    series = layout.series(layout.start_t, layout.factors_m3_t, "harbour")
    lowest_m = bounds.air_drafts_m(series, layout, limits).min()
    if order.air_draft_m is None or not lowest_m > order.air_draft_m:
        return None
    limit = f"at most {order.air_draft_m:.2f} m"
    return Fault("air-draft", f"Air draft on arrival: {lowest_m:.2f} m, {limit}", limit)


def _figures(
    alongside: Alongside, series: Series, checks: Mapping[str, Check], row: int, hold: int
) -> Figures:
    air_m = bounds.air_drafts_m(series, alongside.layout, alongside.limits)[row]
    return Figures(
        displacement_t=float(series.displacement_t[row]),
        draft_aft_m=float(series.draft_aft_m[row]),
        draft_mid_m=float(series.draft_mid_m[row]),
        draft_fore_m=float(series.draft_fore_m[row]),
        trim_m=float(series.trim_m[row]),
        heel_deg=known(series.heel_deg[row]),
        gm_m=float(series.gm_m[row]),
        air_draft_m=known(air_m.max() if hold == NO_HOLD else air_m[hold]),
        shear_pct=known(checks["shear"].values[row]),
        bending_pct=known(checks["bending"].values[row]),
    )


def _stows(layout: Layout, end: Distribution) -> tuple[Stow, ...]:
    masses_t, factors = end.masses_t[layout.cargo].tolist(), end.factors_m3_t.tolist()
    return tuple(
        Stow(
            hold=id,
            cargo=end.parcels.get(id),
            mass_t=mass_t,
            stowage_factor_m3_t=factor_m3_t if mass_t else None,
            fill_pct=100 * mass_t * factor_m3_t / layout.booklet.holds[id].capacity_m3,
        )
        for id, mass_t, factor_m3_t in zip(layout.holds, masses_t, factors, strict=True)
    )


def _not_assessed(alongside: Alongside, at_sea: Mapping[str, Check], end_t: Array) -> Iterator[str]:
    for checks in (at_sea, judge(alongside.series(end_t))):
        criteria = (check.criterion(0) for check in checks.values())
        yield from (each.text for each in criteria if each.status == "not assessed")
    yield from alongside.limits.not_assessed
    if alongside.order.berth_depth_m is None:
        yield "Under-keel clearance: no berth depth was given"
    if lacking := [id for id in alongside.layout.holds if id not in alongside.limits.hatch_tops_m]:
        yield f"Air draft: {FILE_NAME} has no hatch_top_m for {', '.join(lacking)}"
    elif alongside.order.air_draft_m is None:
        yield "Air draft: no limit was given"


def _little_in_hand(at_sea: Mapping[str, Check]) -> Iterator[str]:
    for check in (at_sea["shear"], at_sea["bending"]):
        if check.values[0] > _TIGHT_PCT:
            yield (
                f"{check.name} at departure is {check.values[0]:.1f} % of the sea limit, so a "
                "small error in a pour can pass it. A lower stress limit leaves more in hand."
            )


def _stand_ins(layout: Layout) -> Iterator[str]:
    ship = layout.booklet.ship.particulars
    for own, end, share in (
        (ship.least_draft_fore_m, "forward", USUAL_DRAFT_FORE.value),
        (ship.propeller, "aft", USUAL_DRAFT_AFT.value),
    ):
        if own is None:
            yield f"A least sea draft of {share * ship.lpp_m:.2f} m {end} is assumed."

"""From an order and an arrival condition to a whole plan."""

from collections.abc import Sequence
from itertools import islice

from keelwatch.bulk import declarations, figures
from keelwatch.bulk.alongside import NO_HOLD, Alongside
from keelwatch.bulk.bounds import air_drafts_m
from keelwatch.bulk.distribution import Distribution, Distributor, Sets
from keelwatch.bulk.layout import Layout
from keelwatch.bulk.order import Order, check_order, holds_to_empty, in_port
from keelwatch.bulk.plan import NoPlan, Plan, code_of
from keelwatch.bulk.remarks import mended_note
from keelwatch.bulk.sequence import find_sequence
from keelwatch.errors import InputError
from keelwatch.limits import AIR_DRAFT, LIST, TRIM
from keelwatch.planning.bounds import Fault
from keelwatch.stability import Booklet, Loading
from keelwatch.stability.hold_limits import HoldLimits

_USUAL_LOADER_T_H = 2000.0
_USUAL_DEBALLASTING_H = 12.0
_MOST_SEQUENCED = 3


def plan_holds(
    booklet: Booklet, limits: HoldLimits, arrival: Loading, order: Order
) -> Plan | NoPlan:
    """A departure and a sequence for an order, or the limit that prevents one."""
    if not (order.parcels or order.discharge):
        raise InputError("there is nothing to plan. Give a cargo to load, or holds to discharge.")
    layout, order, notes = prepare(booklet, limits, arrival, order)
    if refusal := declarations.refused(order):
        return refusal
    if fault := broken_at_start(layout, limits, order):
        if fault.code not in (LIST.code, TRIM.code):
            return NoPlan(code_of(fault), f"A limit is already exceeded on arrival. {fault.text}.")
        notes.insert(0, mended_note(fault))
    if fault := _out_of_reach(layout, limits, order):
        return NoPlan(
            code_of(fault), f"{fault.text}, at the lowest hatch. Arrive with more ballast."
        )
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
    if order.air_draft_m is not None and fault.code != AIR_DRAFT.code:
        reason += (
            f" The air draft of {order.air_draft_m:g} m may be the cause, as it needs ballast."
        )
    return NoPlan(code_of(fault), reason, None, end.rejected, figures.stows(layout, end))


def prepare(
    booklet: Booklet, limits: HoldLimits, arrival: Loading, order: Order
) -> tuple[Layout, Order, list[str]]:
    """Check the order, and fill in what it leaves open. The notes say what was assumed."""
    booklet.stowage.check(arrival)
    check_order(booklet, arrival, order)
    arrival = in_port(arrival, order)
    layout = Layout(booklet, arrival, order.fixed_tanks, holds_to_empty(arrival, order))
    for id, space in booklet.holds.items():
        if space.fault and (id not in order.excluded_holds or not layout.holds):
            raise InputError(space.fault)
    notes, loader_t_h = [], order.loader_rate_t_h or _USUAL_LOADER_T_H
    if order.loader_rate_t_h is None:
        notes.append(f"No cargo rate was given, so {loader_t_h:,.0f} t/h is assumed.")
    if (pumps_m3_h := order.pump_rate_m3_h or limits.pump_rate_m3_h) is None:
        ballast_m3 = float(layout.volumes_m3[layout.ballast] @ ~layout.water.emptied)
        pumps_m3_h = max(round(ballast_m3 / _USUAL_DEBALLASTING_H, -1), 10.0)
        notes.append(f"No pump rate was given, so {pumps_m3_h:,.0f} m³/h is assumed.")
    used = {
        "loader_rate_t_h": loader_t_h,
        "pump_rate_m3_h": pumps_m3_h,
        "water_density_t_m3": arrival.water_density_t_m3,
        "berth_depth_m": arrival.port.water_depth_m,
        "under_keel_m": arrival.port.under_keel_m
        if arrival.port.water_depth_m
        else order.under_keel_m,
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
    parcels = {parcel.name: parcel for parcel in order.parcels}
    stows = {id: parcels[name].stow for id, name in end.parcels.items() if name in parcels}
    alongside = Alongside(layout.carrying(stows), limits, order, end.factors_m3_t)
    cargoes = [end.parcels.get(id) for id in layout.holds]
    found = find_sequence(
        alongside, layout.start_t, end.masses_t, cargoes, loader_at, end.waypoints_t
    )
    if isinstance(found, Fault):
        return found
    return figures.plan_of(alongside, end, found.moves, (*end.notes, *found.notes, *notes))


def broken_at_start(layout: Layout, limits: HoldLimits, order: Order) -> Fault | None:
    return Alongside(layout, limits, order, layout.factors_m3_t).fault_at_rest(layout.start_t)


def _out_of_reach(layout: Layout, limits: HoldLimits, order: Order) -> Fault | None:
    """No hatch is low enough for the first pour."""
    series = layout.series(layout.start_t, layout.factors_m3_t, "harbour")
    lowest_m = air_drafts_m(series, layout, limits).min()
    if order.air_draft_m is None or not lowest_m > order.air_draft_m:
        return None
    limit = f"at most {order.air_draft_m:.2f} m"
    return Fault("air-draft", f"Air draft on arrival: {lowest_m:.2f} m, {limit}", limit)

"""The rest of a plan, from where the ship really is."""

from dataclasses import replace

import numpy as np

from keelwatch.bulk.alongside import NO_HOLD
from keelwatch.bulk.departure import Departure
from keelwatch.bulk.distribution import Distribution
from keelwatch.bulk.layout import Layout
from keelwatch.bulk.order import Order, Parcel
from keelwatch.bulk.plan import NoPlan, Plan
from keelwatch.bulk.planner import (
    broken_at_start,
    first_with_a_sequence,
    prepare,
    sequenced,
)
from keelwatch.bulk.progress import Follower
from keelwatch.bulk.remarks import mended_note
from keelwatch.planning.bounds import Fault
from keelwatch.stability import Booklet, Bulk, Loading
from keelwatch.stability.arrays import Array
from keelwatch.stability.hold_limits import HoldLimits
from keelwatch.stability.loading import SOLID

_SLIVER = 0.02  # of a tank
_DONE = 0.3  # in `Layout.unit_t`: a hold so near its figure needs no further pour
_NO_CARGO = Bulk(0.0, 1.0)


def replan(
    booklet: Booklet, limits: HoldLimits, plan: Plan, now: Loading, order: Order | None = None
) -> Plan | NoPlan:
    """The departure stays as planned if it still can. `order` is the plan's, with new rates."""
    order = order or plan.order
    order = order.model_copy(update={"ballast_holds": ()})  # by now, what is on board says so
    wet = [id for id, stow in now.stows.items() if stow.liquid and _cargo_t(now, id, True)]
    names, parcels = _cargo_names(plan, now), {parcel.name: parcel for parcel in order.parcels}
    stowed = {id: parcels[name] for id, name in names.items() if name in parcels}
    dry = {id: parcel for id, parcel in stowed.items() if id not in wet}
    holds = {id: Bulk(_cargo_t(now, id), parcel.stowage_factor_m3_t) for id, parcel in dry.items()}
    kinds = {**now.stows, **{id: parcel.stow for id, parcel in dry.items()}}
    now = replace(now, holds={**now.holds, **holds}, stows=kinds, name="Present condition")
    layout, order, notes = prepare(booklet, limits, now, _remainder(plan, order, now, names))
    if fault := broken_at_start(layout, limits, order):
        notes.insert(0, mended_note(fault))
    final, loader_at = plan.on_departure(), _loader_at(booklet, limits, plan, now)
    factors_m3_t = layout.factors_m3_t.copy()
    for id, parcel in stowed.items():
        factors_m3_t[layout.holds.index(id)] = parcel.stowage_factor_m3_t
    end_t = _same_end_t(layout, final, names, factors_m3_t)
    departure = Departure(layout.carrying({id: p.stow for id, p in stowed.items()}), limits, order)
    departure.trims_at_sea = bool(plan.on_passage)
    if end_t is not None:
        arrival_t = departure.fault(end_t, factors_m3_t) or departure.arrival_t(end_t, factors_m3_t)
        if not isinstance(arrival_t, Fault):
            end = Distribution(end_t, factors_m3_t, names, arrival_t=arrival_t)
            if isinstance(same := sequenced(layout, limits, order, end, notes, loader_at), Plan):
                return same
    notes.append("The departure condition differs from that of the plan before.")
    sets = tuple(tuple(id for id in names if names[id] == parcel.name) for parcel in order.parcels)
    new = first_with_a_sequence(layout, limits, order, notes, sets, loader_at)
    if isinstance(new, NoPlan):
        return replace(new, reason=f"The rest of the plan cannot be carried out. {new.reason}")
    stows = (replace(s, cargo=s.cargo or names.get(s.hold)) if s.mass_t else s for s in new.stows)
    return replace(new, stows=tuple(stows))


def _cargo_t(now: Loading, hold: str, with_liquid: bool = False) -> float:
    is_cargo = with_liquid or not now.stows.get(hold, SOLID).liquid
    return now.holds.get(hold, _NO_CARGO).mass_t * is_cargo


def _loader_at(booklet: Booklet, limits: HoldLimits, plan: Plan, now: Loading) -> int:
    follower = Follower(booklet, limits, plan)
    standing = follower.locate(now)
    hold = plan.steps[standing.step].hold if plan.steps and 0 < standing.share < 1 else None
    return NO_HOLD if hold is None else follower.layout.holds.index(hold)


def _cargo_names(plan: Plan, now: Loading) -> dict[str, str]:
    """By hold. Cargo in a hold that was to stay empty is of the parcel that it is most like."""
    names = {stow.hold: stow.cargo for stow in plan.stows if stow.cargo}
    for stow in plan.stows if plan.order.parcels else ():
        factor_m3_t = now.holds.get(stow.hold, _NO_CARGO).stowage_factor_m3_t
        if _cargo_t(now, stow.hold) > 0.5 and not stow.mass_t:
            like = min(plan.order.parcels, key=lambda p: abs(p.stowage_factor_m3_t - factor_m3_t))
            names[stow.hold] = like.name
    return names


def _remainder(plan: Plan, order: Order, now: Loading, names: dict[str, str]) -> Order:
    aboard_t = {s.hold: _cargo_t(now, s.hold, s.hold not in plan.ballast_holds) for s in plan.stows}
    left_t = {stow.hold: stow.mass_t - aboard_t[stow.hold] for stow in plan.stows}
    parcels: list[Parcel] = []
    for parcel in order.parcels:
        own = [id for id, name in names.items() if name == parcel.name]
        if (mass_t := round(sum(left_t[id] for id in own), 3)) >= 1:
            empty = [id for id in parcel.holds or aboard_t if not aboard_t[id]]
            holds = [id for id in dict.fromkeys([*own, *empty]) if id not in order.excluded_holds]
            parcels.append(parcel.model_copy(update={"mass_t": mass_t, "holds": tuple(holds)}))
    discharge = [
        each.model_copy(update={"mass_t": -left_t[each.hold]})
        for each in order.discharge
        if left_t[each.hold] <= -1
    ]
    return order.model_copy(update={"parcels": tuple(parcels), "discharge": tuple(discharge)})


def _same_end_t(
    layout: Layout, final: Loading, names: dict[str, str], factors_m3_t: Array
) -> Array | None:
    """The planned departure, with what some holds are over or short made up in another."""
    start_t, end_t = layout.start_t, layout.masses_of(final)
    left_t = end_t - start_t
    close = np.abs(left_t[layout.ballast]) < _SLIVER * layout.full_tanks_t
    close &= ~layout.water.emptied
    end_t[layout.ballast][close] = start_t[layout.ballast][close]
    for name in set(names.values()):
        own = np.array([at for at, id in enumerate(layout.holds) if names.get(id) == name])
        done, last = own[left_t[own] < _DONE * layout.unit_t], own[left_t[own].argmax()]
        end_t[done] = start_t[done]
        if last not in done:
            end_t[last] += left_t[done].sum()
            fits_t = layout.volumes_m3[last] / factors_m3_t[last]
            if not start_t[last] <= end_t[last] <= fits_t:
                return None
    for at, id in enumerate(layout.holds):
        if id not in names and left_t[at] > -1:  # nothing is put back that has been discharged
            end_t[at] = start_t[at]
    return end_t

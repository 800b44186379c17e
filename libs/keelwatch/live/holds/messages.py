"""Between the hold planner's messages and its library, whose fields have the same names."""

import hashlib
from datetime import datetime
from functools import cache
from typing import cast

from pydantic import TypeAdapter, ValidationError

from keelwatch.bulk.form import blu_form
from keelwatch.bulk.order import Order
from keelwatch.bulk.plan import NoPlan, Plan
from keelwatch.errors import InputError
from keelwatch.paperwork import Document, Fact
from keelwatch.settings import validate
from keelwatch.stability import Bulk, Liquid, Loading, Port, Stow, Weight
from keelwatch.stability.loading import FreeSurface, Zone
from keelwatch_contracts import holds as wire
from keelwatch_contracts.base import first_fault


def reply_of(outcome: Plan | NoPlan, time: datetime) -> wire.PlanReply:
    """A plan's id is a digest of it, so the same plan always has the same id."""
    if isinstance(outcome, NoPlan):
        no_plan = wire.NoPlan.model_validate(outcome, from_attributes=True)
        return wire.PlanReply(time=time, no_plan=no_plan)
    id = hashlib.sha256(repr(outcome).encode()).hexdigest()[:6]
    fields = vars(outcome) | {"id": id, "time": time, "arrival": arrival_of(outcome.arrival)}
    return wire.PlanReply(
        time=time, plan=wire.HoldPlan.model_validate(fields, from_attributes=True)
    )


def plan_of(message: wire.HoldPlan) -> Plan:
    """The library's plan. A damaged message is refused."""
    try:
        fields = message.model_dump() | {"arrival": loading_at(message.arrival)}
        return _plans().validate_python(fields)
    except ValidationError as error:
        raise InputError(f"the plan is damaged ({first_fault(error)}). Make it again.") from error


def order_of(message: wire.Order) -> Order:
    """The library's order, checked."""
    return validate(message.model_dump(), Order, "the order")


def arrival_of(loading: Loading) -> wire.Arrival:
    """A loading as the start of a plan."""
    tanks = {id: _sent(Liquid(*liquid)) for id, liquid in loading.tanks.items()}
    stows = {}
    for id, stow in loading.stows.items():
        mass_t, factor_m3_t = loading.holds.get(id, (0.0, 1.0))
        liquid = _sent(Liquid(mass_t, 1 / factor_m3_t, stow.free_surface)) if stow.liquid else None
        stows[id] = wire.HoldStow(grain=stow.grain, repose_deg=stow.repose_deg, liquid=liquid)
    fields = vars(loading) | {"tanks": tanks, "stows": stows}
    return wire.Arrival.model_validate(fields, from_attributes=True)


def loading_at(arrival: wire.Arrival) -> Loading:
    """The start of a plan as a loading, under the harbour limits."""
    return Loading(
        tanks={
            id: Liquid(each.mass_t, each.density_t_m3, _free_surface(each))
            for id, each in arrival.tanks.items()
        },
        holds={id: Bulk(**each.model_dump()) for id, each in arrival.holds.items()},
        weights=tuple(validate(w.model_dump(), Weight, "a weight") for w in arrival.weights),
        mode="harbour",
        water_density_t_m3=arrival.water_density_t_m3,
        name=arrival.name,
        stows={
            id: Stow(each.grain, bool(each.liquid), each.repose_deg, _free_surface(each.liquid))
            for id, each in arrival.stows.items()
        },
        zone=cast(Zone, arrival.zone),  # which is checked with the rest of the loading
        port=validate(arrival.port.model_dump(), Port, "the port"),
        ice=arrival.ice,
    )


def _sent(liquid: Liquid) -> wire.Liquid:
    surface = liquid.free_surface
    return wire.Liquid(
        mass_t=liquid.mass_t,
        density_t_m3=liquid.density_t_m3,
        free_surface="max" if surface == "max" else "actual",
        shifts=surface == "shift",
        free_surface_tm=None if isinstance(surface, str) else surface,
    )


def _free_surface(liquid: wire.Liquid | None) -> FreeSurface:
    if liquid is None:
        return "actual"
    if liquid.free_surface_tm is not None:
        return liquid.free_surface_tm
    return "shift" if liquid.shifts else liquid.free_surface


def form_of(message: wire.HoldPlan, with_plot: bool = True) -> Document:
    """The BLU form, for `keelwatch.paperwork` to write. The plot imports matplotlib."""
    facts = Fact("Plan number", message.id), Fact("Made", message.time)
    return blu_form(plan_of(message), facts, with_plot)


@cache
def _plans() -> TypeAdapter[Plan]:
    return TypeAdapter(Plan)

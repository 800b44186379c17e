"""Between the hold planner's messages and its library, whose fields have the same names."""

import hashlib
from datetime import datetime
from functools import cache

from pydantic import TypeAdapter, ValidationError

from keelwatch.bulk.form import blu_form
from keelwatch.bulk.order import Order
from keelwatch.bulk.plan import NoPlan, Plan
from keelwatch.errors import InputError
from keelwatch.paperwork import Document, Fact
from keelwatch.settings import validate
from keelwatch.stability import Bulk, Liquid, Loading, Weight
from keelwatch_contracts import holds as wire
from keelwatch_contracts.base import first_fault


def reply_of(outcome: Plan | NoPlan, time: datetime) -> wire.PlanReply:
    """A plan's id is a digest of it, so the same plan always has the same id."""
    if isinstance(outcome, NoPlan):
        no_plan = wire.NoPlan.model_validate(outcome, from_attributes=True)
        return wire.PlanReply(time=time, no_plan=no_plan)
    id = hashlib.sha256(repr(outcome).encode()).hexdigest()[:6]
    fields = vars(outcome) | {"id": id, "time": time}
    return wire.PlanReply(
        time=time, plan=wire.HoldPlan.model_validate(fields, from_attributes=True)
    )


def plan_of(message: wire.HoldPlan) -> Plan:
    """The library's plan. A damaged message is refused."""
    try:
        return _plans().validate_python(message.model_dump())
    except ValidationError as error:
        raise InputError(f"the plan is damaged ({first_fault(error)}). Make it again.") from error


def order_of(message: wire.Order) -> Order:
    """The library's order, checked."""
    return validate(message.model_dump(), Order, "the order")


def arrival_of(loading: Loading) -> wire.Arrival:
    """A loading as the start of a plan."""
    return wire.Arrival.model_validate(loading, from_attributes=True)


def loading_at(arrival: wire.Arrival) -> Loading:
    """The start of a plan as a loading, under the harbour limits."""
    return Loading(
        tanks={id: Liquid(**each.model_dump()) for id, each in arrival.tanks.items()},
        holds={id: Bulk(**each.model_dump()) for id, each in arrival.holds.items()},
        weights=tuple(validate(w.model_dump(), Weight, "a weight") for w in arrival.weights),
        mode="harbour",
        water_density_t_m3=arrival.water_density_t_m3,
        name=arrival.name,
    )


def form_of(message: wire.HoldPlan, with_plot: bool = True) -> Document:
    """The BLU form, for `keelwatch.paperwork` to write. The plot imports matplotlib."""
    facts = Fact("Plan number", message.id), Fact("Made", message.time)
    return blu_form(plan_of(message), facts, with_plot)


@cache
def _plans() -> TypeAdapter[Plan]:
    return TypeAdapter(Plan)

"""A tanker's orders and plans, to and from their messages."""

import hashlib
from dataclasses import asdict
from datetime import datetime

from keelwatch.settings import validate
from keelwatch.ship import Ship
from keelwatch.stability import Loading
from keelwatch.tanker.order import Order, Parcel
from keelwatch.tanker.plan import Call, Figures, Plan, State, Step, Stowed, Transfer
from keelwatch_contracts import cargo as wire
from keelwatch_contracts.stability import Stability, TankEntry


def order_of(order: wire.CargoOrder) -> Order:
    """Checked, with errors that name the parcel or the port."""
    return validate(order.model_dump(mode="json"), Order, "the order")


def standard_t_m3(parcel: wire.CargoParcel) -> float | None:
    """Its density at 15 °C, which one that is on board need not give."""
    if parcel.density_t_m3 is None and parcel.api is None:
        return None
    return Parcel.model_validate(parcel.model_dump()).standard_t_m3


def densities_lacking(
    ship: Ship, order: wire.CargoOrder, aboard: Stability
) -> tuple[TankEntry, ...]:
    """For each tank that is not known, the density of the order's cargo that is on board in it."""
    parcels = [parcel for parcel in order.parcels if parcel.on_board]
    unnamed = next((parcel for parcel in parcels if not parcel.tanks), None)
    entries = []
    for id in (t.id for t in aboard.tanks if t.source == "none" and ship.tank(t.id).carries_cargo):
        parcel = next((parcel for parcel in parcels if id in parcel.tanks), unnamed)
        if parcel and standard_t_m3(parcel):
            density_t_m3 = Parcel.model_validate(parcel.model_dump()).loaded_t_m3
            entries.append(TankEntry(tank=id, density_t_m3=density_t_m3))
    return tuple(entries)


def call_message(call: Call) -> wire.CargoCall:
    """With the masses at its start, from which those after each step follow."""
    return wire.CargoCall.model_validate(
        {
            "port": call.port,
            "start_t": {id: each.mass_t for id, each in call.start.loading.tanks.items()},
            "arrival": call.arrival and call.arrival.figures,
            "start": call.start.figures,
            "steps": [vars(step) | {"end": step.end.figures} for step in call.steps],
            "departure": call.departure.figures,
        },
        from_attributes=True,
    )


def plan_message(plan: Plan, order: wire.CargoOrder, time: datetime) -> wire.TankerPlan:
    """`order` is the one that was asked for."""
    message = wire.TankerPlan(
        time=time,
        id="",
        order=order,
        parcels=tuple(wire.StowedParcel(**asdict(each)) for each in plan.parcels),
        calls=tuple(map(call_message, plan.calls)),
        limited_by=plan.limited_by,
        not_assessed=plan.not_assessed,
        notes=plan.notes,
    )
    return with_id(message)


def with_id(plan: wire.TankerPlan) -> wire.TankerPlan:
    """Any change gives another id, so that nobody accepts a plan that was not shown."""
    digest = hashlib.sha256(plan.model_dump_json(exclude={"id"}).encode()).hexdigest()
    return plan.model_copy(update={"id": digest[:8]})


def plan_of(message: wire.TankerPlan, ship: str) -> Plan:
    """With its figures, and without its loadings: enough for the form."""

    def state(figures: wire.CargoFigures) -> State:
        return State(Loading(name="What was on board"), Figures(**figures.model_dump()))

    def step(each: wire.CargoStep) -> Step:
        cargo, ballast = (
            tuple(Transfer(**one.model_dump()) for one in transfers)
            for transfers in (each.cargo, each.ballast)
        )
        own = each.model_dump(exclude={"cargo", "ballast", "end"})
        return Step(cargo=cargo, ballast=ballast, end=state(each.end), **own)

    calls = tuple(
        Call(
            call.port,
            state(call.arrival) if call.arrival else None,
            state(call.start),
            tuple(map(step, call.steps)),
            state(call.departure),
        )
        for call in message.calls
    )
    parcels = tuple(Stowed(**each.model_dump()) for each in message.parcels)
    remarks = message.limited_by, message.not_assessed, message.notes
    return Plan(ship, order_of(message.order), parcels, calls, *remarks)

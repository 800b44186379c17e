"""From an order to a plan: the stow first, and then the work in each port."""

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from keelwatch.errors import check_type
from keelwatch.limits import CARGO_DENSITY, FILL, UPRIGHT
from keelwatch.planning.bounds import Fault
from keelwatch.planning.passage import least_change
from keelwatch.stability import Booklet, Loading
from keelwatch.stability.arrays import Array
from keelwatch.tanker.allotment import Stow, water_at
from keelwatch.tanker.figures import plan_of
from keelwatch.tanker.itinerary import Itinerary
from keelwatch.tanker.layout import Layout
from keelwatch.tanker.lots import work_in_port
from keelwatch.tanker.order import Order
from keelwatch.tanker.plan import Plan, Refusal
from keelwatch.tanker.sequence import Berth
from keelwatch.tanker.stowing import CAPACITY, Stower
from keelwatch.tanker.survival import Survival

if TYPE_CHECKING:
    from keelwatch.damage import DamageModel


def plan_cargo(
    booklet: Booklet, start: Loading, order: Order, damage: "DamageModel | bool" = True
) -> Plan | Refusal:
    """Stow a tanker's parcels, find the ballast, and put the work of each port in order.

    Args:
        booklet: The ship's tables.
        start: What is on board at the first port: ballast, bunkers, stores and any cargo.
        order: The parcels and the ports.
        damage: Whether to work out the damage cases; or the ship's model, if it is at hand.

    Raises:
        InputError: If the order or the loading names what the ship lacks.
    """
    check_type("the booklet", booklet, Booklet, "Give what load_booklet returns.")
    check_type("the start", start, Loading, "Give a Loading, as read_condition returns.")
    check_type("the order", order, Order, "Give an Order.")
    booklet.stowage.check(start)
    layout = Layout(booklet, start, order)
    if not layout.cargo_ids:
        return Refusal(CAPACITY, "No cargo tank is free. Each is barred, or has cargo in it.", 0.0)
    try:
        return _plan(Itinerary(layout, order), damage)
    except ArithmeticError:
        reason = "The search ended with no answer. Name the tanks for each parcel, and ask again."
        return Refusal("solver", reason, None)


def _plan(itinerary: Itinerary, damage: "DamageModel | bool") -> Plan | Refusal:
    layout, order = itinerary.layout, itinerary.order
    survival = Survival(itinerary, damage)
    stower = Stower(itinerary, survival)
    if isinstance(stow := stower.stow(), Refusal):
        return stow
    if isinstance(last_t := _in_ballast(itinerary, stow), Fault):
        return Refusal(last_t.code, f"No ballast lets the ship sail empty. {last_t.text}.", None)
    masses_t, stays = [layout.start_t, *stow.masses_t, last_t], []
    for port, call in enumerate(order.ports):
        berth = Berth(itinerary, port, stow.cargoes_t_m3, masses_t[port], masses_t[port + 1])
        if isinstance(worked := work_in_port(itinerary, port, berth, stow.tonnes_t > 0), Fault):
            reason = f"No sequence at {call.name} keeps the harbour limits. {worked.text}."
            return Refusal(worked.code, reason, None)
        stays.append((berth, worked))
    return plan_of(itinerary, stow, stays, survival, stower.binding(stow))


def _in_ballast(itinerary: Itinerary, stow: Stow) -> Array | Fault:
    """For the last departure: as near to the ballast of the start as the limits allow."""
    layout, last = itinerary.layout, itinerary.passages
    stage, water = itinerary.leg(last, stow.cargoes_t_m3), water_at(itinerary, last)
    masses_t = np.append(np.zeros(len(layout.cargo_ids)), water.start_t)
    # Ballast is pumped only to keep a limit, and for no comfort but to be upright.
    upright = {code: worth for code, worth in stage.comforts.items() if code == UPRIGHT.code}
    stage = replace(stage, comforts=upright, kept=(FILL.code, CARGO_DENSITY.code))
    if not (stage.bounds(masses_t).worst() or stage.verify(masses_t)):
        return masses_t
    answer = least_change(stage, masses_t, water, layout.ballast)
    return answer.fault or answer.masses_t[0]

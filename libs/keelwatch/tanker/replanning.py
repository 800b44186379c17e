"""The rest of the work in one port, from what is on board to the departure that was planned."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from keelwatch.planning.bounds import Fault
from keelwatch.stability import Booklet, Loading
from keelwatch.tanker.figures import rest_of_call
from keelwatch.tanker.itinerary import Itinerary
from keelwatch.tanker.layout import EMPTY_T_M3, Layout
from keelwatch.tanker.lots import work_in_port
from keelwatch.tanker.order import Order
from keelwatch.tanker.plan import Call, Refusal, Stowed
from keelwatch.tanker.sequence import Berth

DONE_WITHIN = 0.005  # of a tank's capacity


def replan_call(
    booklet: Booklet,
    order: Order,
    parcels: Sequence[Stowed],
    port: int,
    now: Loading,
    departure_t: Mapping[str, float],
) -> Call | Refusal:
    """A new sequence to the same stow and ballast. The voyage after it is checked again, intact.

    Args:
        booklet: The ship's tables.
        order: That of the plan.
        parcels: The plan's stow.
        port: The number of the port in the order, from 0.
        now: What is on board.
        departure_t: What each cargo and ballast tank was to hold on leaving.
    """
    owners = {id: parcel for parcel in parcels for id in parcel.tanks}
    here, *later = order.ports[port:]
    onward = later[0] if later else here.model_copy(update={"fuel_used_t": 0.0})
    rest = order.model_copy(update={"ports": (here, onward)})
    others = {id: liquid for id, liquid in now.tanks.items() if id not in owners}
    layout = Layout(booklet, replace(now, tanks=others), rest)
    for id in layout.occupied:
        if not departure_t.get(id):
            return _off_the_stow(id, now.tanks[id].mass_t, 0.0)
    cargoes_t_m3 = np.array(
        [owners[id].density_t_m3 if id in owners else EMPTY_T_M3 for id in layout.cargo_ids]
    )
    now_t = np.array([now.tanks[id].mass_t if id in now.tanks else 0.0 for id in layout.ids])
    end_t = np.array([departure_t.get(id, 0.0) for id in layout.ids])
    full_t = layout.volumes_m3 * layout.densities_t_m3(cargoes_t_m3)
    end_t = np.where(np.abs(now_t - end_t) < DONE_WITHIN * full_t, now_t, end_t)
    for id, has_t, due_t in zip(layout.cargo_ids, now_t, end_t, strict=False):
        if has_t > due_t and not (id in owners and owners[id].discharge_port == here.name):
            return _off_the_stow(id, has_t, due_t)
    itinerary = Itinerary(layout, rest)
    leg = itinerary.leg(0, cargoes_t_m3)
    leg = leg if later else replace(leg, cases=leg.cases[:1])
    if fault := leg.verify(end_t):
        return Refusal(fault.code, f"The planned departure no longer holds. {fault.text}.", None)
    berth = Berth(itinerary, 0, cargoes_t_m3, now_t, end_t)
    tanks_of = np.array([[id in parcel.tanks for id in layout.cargo_ids] for parcel in parcels])
    if isinstance(worked := work_in_port(itinerary, 0, berth, tanks_of), Fault):
        reason = f"No sequence from here keeps the harbour limits. {worked.text}."
        return Refusal(worked.code, reason, None)
    names = {id: parcel.name for id, parcel in owners.items()}
    return rest_of_call(itinerary, berth, worked, names, leg.cases[0].afloat(end_t))


def _off_the_stow(id: str, has_t: float, due_t: float) -> Refusal:
    reason = f"Tank {id} has {has_t:,.0f} t, and the stow gives it {due_t:,.0f} t."
    return Refusal("stow", f"{reason} Stop cargo, and check its valves.", None)

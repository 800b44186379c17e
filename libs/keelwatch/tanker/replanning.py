"""The rest of the work in one port, from what is on board to the departure that was planned."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from keelwatch.planning.ahead import voyage_stretches, worst_breach
from keelwatch.planning.bounds import Fault
from keelwatch.stability import Booklet, Loading
from keelwatch.stability.masses import RESIDUE
from keelwatch.tanker.figures import rest_of_call
from keelwatch.tanker.itinerary import Itinerary
from keelwatch.tanker.layout import EMPTY_T_M3, Layout
from keelwatch.tanker.lots import work_in_port
from keelwatch.tanker.order import Order
from keelwatch.tanker.plan import Call, Refusal, Stowed
from keelwatch.tanker.rest import order_from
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
    rest = order_from(booklet, order, port, now).model_copy(update={"parcels": ()})
    here = rest.ports[0].name
    emptied = {id: now.tanks[id]._replace(mass_t=0.0) for id in owners if id in now.tanks}
    layout = Layout(booklet, replace(now, tanks={**now.tanks, **emptied}), rest)
    for id in layout.occupied:
        if not departure_t.get(id):
            return _off_the_stow(id, now.tanks[id].mass_t)
    now_t = np.array([now.tanks[id].mass_t if id in now.tanks else 0.0 for id in layout.ids])
    end_t = np.array([departure_t.get(id, 0.0) for id in layout.ids])
    cargoes_t_m3 = np.full(len(layout.cargo_ids), EMPTY_T_M3)
    for at, id in enumerate(layout.cargo_ids):
        parcel, has_cargo = owners.get(id), now_t[at] > RESIDUE * layout.volumes_m3[at]
        if parcel and parcel.load_port == here:
            cargoes_t_m3[at], end_t[at] = parcel.density_t_m3, max(end_t[at], now_t[at])
        elif parcel and parcel.discharge_port == here:
            cargoes_t_m3[at] = now.tanks[id].density_t_m3
        elif has_cargo and not end_t[at]:
            return _off_the_stow(id, now_t[at])
        else:
            cargoes_t_m3[at] = now.tanks[id].density_t_m3 if now_t[at] else EMPTY_T_M3
            end_t[at] = now_t[at]
    full_t = layout.volumes_m3 * layout.densities_t_m3(cargoes_t_m3)
    end_t = np.minimum(end_t, full_t)
    end_t = np.where(np.abs(now_t - end_t) < DONE_WITHIN * full_t, now_t, end_t)
    itinerary = Itinerary(layout, rest)
    leg = itinerary.leg(0, cargoes_t_m3)
    if worst := worst_breach(voyage_stretches(leg, end_t)):
        reason = f"The planned departure no longer holds. {worst.fault.text}. Ask for a new plan."
        return Refusal(worst.fault.code, reason, None)
    berth = Berth(itinerary, 0, cargoes_t_m3, now_t, end_t)
    tanks_of = np.array([[id in parcel.tanks for id in layout.cargo_ids] for parcel in parcels])
    if isinstance(worked := work_in_port(itinerary, 0, berth, tanks_of), Fault):
        reason = f"No sequence from here keeps the harbour limits. {worked.text}."
        return Refusal(worked.code, reason, None)
    names = {id: parcel.name for id, parcel in owners.items()}
    return rest_of_call(itinerary, berth, worked, names, leg.cases[0].afloat(end_t))


def _off_the_stow(id: str, has_t: float) -> Refusal:
    reason = f"Tank {id} has {has_t:,.0f} t, and the plan gives it no cargo here."
    return Refusal("stow", f"{reason} Stop cargo, and check its valves.", None)

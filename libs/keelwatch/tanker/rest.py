"""What is left of a plan, for the ship as it now is and the port as it has been entered."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from keelwatch.errors import InputError
from keelwatch.limits import FILL
from keelwatch.planning.ahead import (
    ON_THE_VOYAGE,
    Stretch,
    stricter,
    voyage_stretches,
    worst_breach,
)
from keelwatch.stability import Booklet, Loading
from keelwatch.stability.load_line import mark_m
from keelwatch.tanker.itinerary import KEPT_BY_ROOM, Itinerary
from keelwatch.tanker.layout import EMPTY_T_M3, Layout
from keelwatch.tanker.order import Order
from keelwatch.wording import capitalised

_MOMENTS = np.array([1, 2, 3]) / 3  # of each step


def order_from(booklet: Booklet, order: Order, port: int, now: Loading) -> Order:
    """The order from this port on, where the ship lies `now`.

    Of the order's figures for the port and those that have been entered, the stricter hold.
    """
    here, *later = order.ports[port:]
    ship = booklet.ship.particulars
    found = {
        **stricter(here.limits(now.port), now.port).model_dump(),
        "water_density_t_m3": min(here.water_density_t_m3 or np.inf, now.water_density_t_m3),
        "zone": min(now.zone, here.zone or now.zone, key=lambda zone: mark_m(ship, zone)),
        "fuel_used_t": None,
        "fresh_water_used_t": None,
    }
    return order.model_copy(update={"ports": (here.model_copy(update=found), *later)})


def breach_ahead(
    booklet: Booklet,
    order: Order,
    now: Loading,
    steps_t: Mapping[int, Mapping[str, float]],
    later_t: Sequence[Mapping[str, float]],
) -> str | None:
    """The worst breach in the rest of this port's work, and on each passage that is left.

    Args:
        booklet: The ship's tables.
        order: From `order_from`.
        now: What is on board. Each cargo tank has the density of the cargo that it is to get.
        steps_t: By the number of each step, the tanks that differ at its end from the step before.
        later_t: The same for the departure from each later port.
    """
    ship, order = booklet.ship, order.model_copy(update={"parcels": (), "barred_tanks": ()})
    emptied = {
        id: liquid._replace(mass_t=0.0) if ship.tank(id).carries_cargo else liquid
        for id, liquid in now.tanks.items()
    }
    layout = Layout(booklet, replace(now, tanks=emptied), order)
    try:
        itinerary = Itinerary(layout, order)
    except InputError as error:  # there is now less fuel than the voyage needs
        return f"{ON_THE_VOYAGE}. {capitalised(str(error)).rstrip('.')}"
    cargoes_t_m3 = np.array(
        [now.tanks[id].density_t_m3 if id in now.tanks else EMPTY_T_M3 for id in layout.cargo_ids]
    )
    rows_t = [[now.tanks[id].mass_t if id in now.tanks else 0.0 for id in layout.ids]]
    for changed_t in (*steps_t.values(), *later_t):
        rows_t.append([changed_t.get(id, t) for id, t in zip(layout.ids, rows_t[-1], strict=True)])
    densities_t_m3 = layout.densities_t_m3(cargoes_t_m3)
    path_t = np.minimum(rows_t, layout.volumes_m3 * densities_t_m3)
    here_t, departures_t = path_t[: len(steps_t) + 1], path_t[len(steps_t) :]
    stretches = []
    if steps_t:
        moments_t = here_t[:-1, None] + _MOMENTS[:, None] * np.diff(here_t, axis=0)[:, None]
        series = layout.afloat(itinerary.berths[0], np.vstack([*moments_t]), cargoes_t_m3)
        places = [f"in step {number}" for number in steps_t for _ in _MOMENTS]
        stretches.append(Stretch(places, series, waived=KEPT_BY_ROOM))
    for leg, masses_t in enumerate(departures_t):
        voyage = voyage_stretches(itinerary.leg(leg, cargoes_t_m3), masses_t, is_first=not leg)
        stretches += (each._replace(waived=(FILL.code,)) for each in voyage)  # it has its alarms
    worst = worst_breach(stretches)
    return worst.text if worst else None

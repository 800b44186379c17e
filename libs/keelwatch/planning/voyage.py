"""The voyage after a departure: what is consumed, and the port at its end."""

from dataclasses import replace

from pydantic import Field

from keelwatch.errors import InputError
from keelwatch.settings import Name, Settings
from keelwatch.ship import Ship
from keelwatch.stability import Loading
from keelwatch.stability.loading import SEA_WATER_T_M3, Port, Zone

LEFT_ON_ARRIVAL = 0.1  # of fuel and fresh water, as in the IS Code 2008, B 3.4.1


class Voyage(Settings):
    """With no consumption given, the ship arrives with a tenth of what it sailed with."""

    port: Name | None = None
    fuel_used_t: float | None = Field(default=None, ge=0)
    fresh_water_used_t: float | None = Field(default=None, ge=0)
    max_draft_m: float | None = Field(default=None, gt=0, le=30)  # in that port's water
    water_density_t_m3: float = Field(default=SEA_WATER_T_M3, ge=0.99, le=1.05)
    zone: Zone | None = None  # of the load line there, if it is another


def left_on_arrival_t(ship: Ship, departure: Loading, voyage: Voyage) -> dict[str, float]:
    """What each tank that is drawn from has left. All tanks of one use give the same share.

    Raises:
        InputError: If the voyage uses more than is on board.
    """
    left_t: dict[str, float] = {}
    for use, used_t in (("fuel", voyage.fuel_used_t), ("fresh-water", voyage.fresh_water_used_t)):
        aboard_t = {
            id: liquid.mass_t
            for id, liquid in departure.tanks.items()
            if liquid.mass_t and ship.tank(id).use == use
        }
        total_t = sum(aboard_t.values())
        if used_t is not None and used_t > total_t + 0.5:
            raise InputError(
                f"the voyage uses {used_t:,.0f} t of {use.replace('-', ' ')}, and only "
                f"{total_t:,.0f} t is on board. Correct it, or plan with the bunkers on board."
            )
        for id, mass_t in aboard_t.items():
            share = LEFT_ON_ARRIVAL if used_t is None else max(1 - used_t / total_t, 0.0)
            left_t[id] = share * mass_t
    return left_t


def under_way(departure: Loading, left_t: dict[str, float], share: float) -> Loading:
    """At sea, after this share of the voyage. The ballast is as it was on departure."""
    tanks = dict(departure.tanks)
    for id, end_t in left_t.items():
        tanks[id] = tanks[id]._replace(mass_t=share * end_t + (1 - share) * tanks[id].mass_t)
    at_sea = replace(departure, mode="sea", water_density_t_m3=SEA_WATER_T_M3, port=Port())
    return replace(at_sea, tanks=tanks)


def on_arrival(departure: Loading, left_t: dict[str, float], voyage: Voyage) -> Loading:
    """At the next port: in its water and its zone, and against its draft."""
    return replace(
        under_way(departure, left_t, 1.0),
        water_density_t_m3=voyage.water_density_t_m3,
        zone=voyage.zone or departure.zone,
        port=Port(max_draft_m=voyage.max_draft_m),
    )

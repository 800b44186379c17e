"""How a report or a service learns the ship's choice of units and local time."""

from keelwatch.ship_units import ShipUnits
from keelwatch_contracts.units import STORED_UNITS, ChosenUnits
from keelwatch_runtime.bus import Bus, BusError


def as_ship_units(chosen: ChosenUnits | None) -> ShipUnits:
    if chosen is None:
        return ShipUnits()
    return ShipUnits(
        chosen.pressure_unit, chosen.force_unit, chosen.volume_unit, chosen.utc_offset_min
    )


async def read_units(bus: Bus) -> ShipUnits:
    """If the store fails, the standard ones: a report names its units, so it is still right."""
    try:
        return as_ship_units(await bus.load(STORED_UNITS))
    except BusError:
        return ShipUnits()

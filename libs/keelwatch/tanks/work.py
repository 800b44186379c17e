"""What ordinary work looks like on a ship: its slowest pumps, its lines, its stripping."""

from collections.abc import Mapping

from keelwatch.ship import Ship
from keelwatch.tanks.volume import tank_volume

USUAL_EXPANSION_PER_C = 0.001  # of oil whose grade is not known

_PUMP_SHARE_H = 0.03
_CARGO_PUMP_M3_H = 100.0
_BALLAST_PUMP_M3_H, _SMALL_TANK_SHARE_H = 50.0, 0.15
_OVER_THE_BURN = 2.0
_SHARED = 0.25  # of a pump's least rate: the least that one of several open tanks takes
_LINES_M2 = 0.8  # three or four lines on deck and below, each about as long as the ship
_SETTLING_TANK_H = 48.0  # of burning
_MOST_STRIPPING_SHARE = 0.1  # of the depth


def least_pump_m3_h(ship: Ship, tank_id: str) -> float:
    """A tank that changes more slowly than this is leaking, and is not being pumped."""
    tank, capacity_m3 = ship.tanks[tank_id], ship.calibrations[tank_id].capacity_m3
    by_size_m3_h = _PUMP_SHARE_H * capacity_m3
    if tank.use == "ballast":
        return max(by_size_m3_h, min(_BALLAST_PUMP_M3_H, _SMALL_TANK_SHARE_H * capacity_m3))
    if tank.use == "fuel":  # a purifier, which starts and stops by itself, is no such pump
        by_size_m3_h = max(by_size_m3_h, _OVER_THE_BURN * ship.particulars.loading.fuel_use_m3_h)
    return min(by_size_m3_h, _CARGO_PUMP_M3_H)


def pumped_m3_h(
    rates_m3_h: Mapping[str, float], pumps_m3_h: Mapping[str, float]
) -> dict[str, float]:
    """Of the tanks of one system, those that a pump is moving: each alone, or several together.

    Args:
        rates_m3_h: By tank, positive while it fills.
        pumps_m3_h: By tank, from `least_pump_m3_h`.
    """
    pumped: dict[str, float] = {}
    for way in (1, -1):
        shares = {id: way * rate / pumps_m3_h[id] for id, rate in rates_m3_h.items()}
        together = {id: share for id, share in shares.items() if share >= _SHARED}
        if sum(together.values()) >= 1:
            pumped |= {id: rates_m3_h[id] for id in together}
    return pumped


def lines_m3(ship: Ship) -> float:
    """What the cargo lines hold, which passes a meter before it reaches a gauge."""
    return ship.particulars.loading.lines_m3 or _LINES_M2 * ship.particulars.lpp_m


def settling_tank_m3(ship: Ship) -> float:
    """The most that a settling tank holds. A larger fuel tank is for storage."""
    return _SETTLING_TANK_H * ship.particulars.loading.fuel_use_m3_h


def stripping_volume_m3(ship: Ship, tank_id: str) -> float:
    """What a tank holds at its stripping level, on an even keel."""
    tank, loading = ship.calibrations[tank_id], ship.particulars.loading
    level_m = loading.stripping_level_m
    if "stripping_level_m" not in loading.model_fields_set:
        level_m = min(level_m, _MOST_STRIPPING_SHARE * tank.full_sounding_m)
    return tank_volume(tank, min(level_m, tank.full_sounding_m)).volume_m3

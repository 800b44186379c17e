"""From volume-calc: each tank, and the attitude that its volume was corrected for."""

from collections.abc import Iterator
from typing import get_args

from keelwatch.ship import Ship
from keelwatch_contracts.operation import OPERATION, Activity, Operation
from keelwatch_contracts.tanks import TANKS, Tanks, TankState
from keelwatch_runtime.metrics import KILO, PER_HOUR, PERCENT, Sample, TopicMetrics, scaled

_OF = "tank", "use"
_TANK = {
    "tank_quality": ("1 for the quality of its figures", *_OF, "quality"),
    "tank_capacity_cubic_meters": ("When full", *_OF),
    "tank_volume_cubic_meters": ("Corrected for trim and heel", *_OF),
    "tank_fill_ratio": ("Volume over capacity", *_OF),
    "tank_ullage_meters": ("At the gauge", *_OF),
    "tank_rate_cubic_meters_per_second": ("Positive while it fills", *_OF),
    "tank_time_to_go_seconds": (
        "To 95 %, 98 %, the target or stripping, while it is going",
        *_OF,
        "level",
    ),
    "tank_mass_tonnes": ("Of the cargo, without free water", *_OF),
    "tank_temperature_celsius": ("Of the contents", *_OF),
    "tank_oxygen_ratio": ("In the gas above the liquid", *_OF),
    "tank_pressure_pascals": ("Above the atmosphere", *_OF),
    "tank_pressure_limit_pascals": ("Where its alarms stand", *_OF, "bound"),
}
_ATTITUDE = {
    "hull_trim_meters": ("As measured; negative by the stern",),
    "hull_heel_degrees": ("As measured; positive to starboard",),
}


def _tank(state: TankState, ship: Ship) -> Iterator[Sample]:
    tank = ship.tanks[state.id]
    of = tank.id, tank.use
    yield "tank_quality", 1, *of, state.quality
    yield "tank_capacity_cubic_meters", state.capacity_m3, *of
    yield "tank_volume_cubic_meters", state.volume_m3, *of
    yield "tank_fill_ratio", scaled(state.fill_pct, PERCENT), *of
    yield "tank_ullage_meters", state.ullage_m, *of
    yield "tank_rate_cubic_meters_per_second", scaled(state.rate_m3_h, PER_HOUR), *of
    yield "tank_time_to_go_seconds", state.time_to_95_s, *of, "95"
    yield "tank_time_to_go_seconds", state.time_to_98_s, *of, "98"
    yield "tank_time_to_go_seconds", state.time_to_target_s, *of, "target"
    yield "tank_time_to_go_seconds", state.time_to_stripping_s, *of, "stripping"
    yield "tank_oxygen_ratio", scaled(state.oxygen_pct, PERCENT), *of
    yield "tank_mass_tonnes", state.mass_t, *of
    yield "tank_temperature_celsius", state.temperature_c, *of
    if state.pressure_kpa is not None:
        yield "tank_pressure_pascals", state.pressure_kpa * KILO, *of
        yield "tank_pressure_limit_pascals", tank.max_pressure_kpa * KILO, *of, "high"
        yield "tank_pressure_limit_pascals", tank.min_pressure_kpa * KILO, *of, "low"


def _attitude(message: Tanks, _: Ship) -> Iterator[Sample]:
    yield "hull_trim_meters", message.trim_m
    yield "hull_heel_degrees", message.heel_deg


def _operation(operation: Operation, _: Ship) -> Iterator[Sample]:
    for activity in get_args(Activity):
        yield "operation", operation.is_doing(activity), activity


METRICS = (
    # A message holds only the tanks that have news.
    TopicMetrics(TANKS, _TANK, _tank, lambda message: ((tank.id, tank) for tank in message.tanks)),
    TopicMetrics(TANKS, _ATTITUDE, _attitude),
    TopicMetrics(
        OPERATION, {"operation": ("1 for what the ship is doing", "activity")}, _operation
    ),
)

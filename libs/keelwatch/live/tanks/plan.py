"""A cargo plan as a message: read from its file, and checked against the ship."""

from collections.abc import Iterator
from datetime import datetime
from pathlib import Path

from keelwatch.errors import InputError
from keelwatch.limits import WARM_FILL
from keelwatch.settings import repeated
from keelwatch.ship import Ship
from keelwatch.tanks.petroleum import expansion, vcf
from keelwatch.tanks.plan import read_plan
from keelwatch_contracts.tanks import CargoPlan, TankPlan, TankState

_FULL_SHARE = 1.0001
_PAST_SHARE = 0.01  # a tank that is this far past its target was hardly meant to be


def read_cargo_plan(path: Path, ship: Ship, operator: str, time: datetime) -> CargoPlan:
    """A plan's file, as the message that sets it."""
    plan, targets_m3 = read_plan(path, ship)
    tanks = tuple(
        TankPlan.model_validate(tank.model_dump() | {"target_m3": target_m3})
        for tank, target_m3 in zip(plan.tanks, targets_m3, strict=True)
    )
    return CargoPlan(time=time, name=plan.name, operator=operator, tanks=tanks)


def check_plan(plan: CargoPlan, ship: Ship) -> None:
    """Refuse a plan that does not fit this ship's tanks, or the petroleum tables."""
    if twice := repeated([tank.tank for tank in plan.tanks]):
        raise InputError(f"tank '{twice}' is in the plan twice. Remove one.")
    for tank in plan.tanks:
        if not ship.tank(tank.tank).carries_cargo:
            raise InputError(f"tank '{tank.tank}' is not for cargo or slops. Take it out.")
        try:
            _check_tank(tank, ship.calibrations[tank.tank].capacity_m3)
        except InputError as error:
            raise InputError(f"tank '{tank.tank}': {error}") from error


def _check_tank(tank: TankPlan, capacity_m3: float) -> None:
    if tank.target_m3 is None and tank.operation == "load":
        raise InputError("it is to be loaded, and has no target. Give one.")
    if (tank.target_m3 or 0) > capacity_m3 * _FULL_SHARE:
        raise InputError(f"the target is more than its {capacity_m3:.1f} m³. Lower it.")
    for temperature_c in (tank.loading_temperature_c, tank.max_temperature_c):
        vcf(tank.group, tank.density_kg_m3, 15.0 if temperature_c is None else temperature_c)


def warm_fill_pct(tank: TankPlan, capacity_m3: float, temperature_c: float) -> float | None:
    """The planned fill, loaded at `temperature_c`, at the voyage's highest temperature."""
    if tank.operation != "load" or tank.target_m3 is None:
        return None
    growth = expansion(tank.group, tank.density_kg_m3, temperature_c, tank.max_temperature_c)
    return round(100 * tank.target_m3 * max(growth, 1.0) / capacity_m3, 4)


def plan_warnings(planned: TankPlan, tank: TankState) -> Iterator[str]:
    """What the officer who sets a plan should know about one of its tanks."""
    if tank.volume_m3 is None:
        yield f"tank {tank.id} cannot be watched: {tank.problems[0]}"
    elif planned.target_m3 is not None and planned.operation != "idle":
        way = 1 if planned.operation == "load" else -1
        if way * (tank.volume_m3 - planned.target_m3) > _PAST_SHARE * tank.capacity_m3:
            yield (
                f"tank {tank.id} holds {tank.volume_m3:.0f} m³, and is to {planned.operation} "
                f"to {planned.target_m3:.0f} m³. Check its target and its unit"
            )
    if planned.target_m3 and tank.warm_fill_pct and WARM_FILL.is_broken_by(tank.warm_fill_pct):
        safe_m3 = planned.target_m3 * WARM_FILL.value / tank.warm_fill_pct
        yield (
            f"tank {tank.id} will be {tank.warm_fill_pct:.1f} % full at "
            f"{planned.max_temperature_c:g} °C. Load at most {int(safe_m3)} m³"
        )

"""Checking a cargo plan against the ship."""

from keelwatch.errors import InputError
from keelwatch.settings import repeated
from keelwatch.ship import Ship
from keelwatch.tanks.petroleum import expansion, vcf
from keelwatch_contracts.tanks import CargoPlan, TankPlan

_FULL_SHARE = 1.0001


def check_plan(plan: CargoPlan, ship: Ship) -> None:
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

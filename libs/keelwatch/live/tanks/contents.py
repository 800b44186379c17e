"""What a tank's volume weighs."""

from typing import NamedTuple

from keelwatch.errors import InputError
from keelwatch.ship.particulars import Tank
from keelwatch.tanks.petroleum import quantity
from keelwatch_contracts.tanks import TankPlan

_WATER_T_M3 = {"ballast": 1.025, "void": 1.025, "fresh-water": 1.0}
_FREE_WATER_T_M3 = 1.025  # the heavier guess


class Contents(NamedTuple):
    density_t_m3: float | None = None
    mass_t: float | None = None
    vcf: float | None = None
    standard_volume_m3: float | None = None
    weight_in_air_t: float | None = None
    problem: str | None = None


def planned_contents(
    plan: TankPlan, density_kg_m3: float, temperature_c: float, volume_m3: float, water_m3: float
) -> Contents:
    """Oil over free water, by API MPMS 11.1. The density is at 15 °C, in vacuum."""
    try:
        oil = quantity(plan.group, density_kg_m3, temperature_c, volume_m3 - water_m3)
    except InputError as error:
        return Contents(problem=f"mass unknown: {error}")
    mean_t_m3 = (
        (oil.mass_t + water_m3 * _FREE_WATER_T_M3) / volume_m3
        if volume_m3
        else oil.vcf * density_kg_m3 / 1000
    )
    return Contents(mean_t_m3, oil.mass_t, oil.vcf, oil.standard_volume_m3, oil.weight_in_air_t)


def plain_contents(
    tank: Tank, density_kg_m3: float | None, volume_m3: float, water_m3: float
) -> Contents:
    """For a tank outside the cargo plan, where a density is taken as the liquid lies."""
    usual_t_m3 = tank.density_t_m3 or _WATER_T_M3.get(tank.use)
    if density_t_m3 := (density_kg_m3 / 1000 if density_kg_m3 else usual_t_m3):
        mass_t = (volume_m3 - water_m3) * density_t_m3
        if water_m3:
            density_t_m3 = (mass_t + water_m3 * _FREE_WATER_T_M3) / volume_m3
        return Contents(density_t_m3, mass_t)
    return Contents(mass_t=None if volume_m3 else 0.0)

"""Petroleum quantities by API MPMS chapter 11.1 (2004), at atmospheric pressure."""

import math
from functools import lru_cache
from typing import Literal, NamedTuple

from keelwatch.errors import InputError, check_choice, check_range

Group = Literal["crude", "products", "lube"]

_LIGHTEST_KG_M3 = {"crude": 610.6, "products": 610.6, "lube": 800.9}
_HEAVIEST_KG_M3 = 1163.5
# Each band: the density at 60 °F where it ends, then K0, K1 and K2.
_BANDS = {
    "crude": [(math.inf, 341.0957, 0.0, 0.0)],
    "products": [
        (770.352, 192.4571, 0.2438, 0.0),  # gasolines
        (787.5195, 1489.067, 0.0, -0.0018684),  # transition
        (838.3127, 330.3010, 0.0, 0.0),  # jet fuels
        (math.inf, 103.8720, 0.2701, 0.0),  # fuel oils
    ],
    "lube": [(math.inf, 0.0, 0.34878, 0.0)],
}
_TO_IPTS_68 = (-0.148759, -0.267408, 1.080760, 1.269056, -4.089591, -1.871251, 7.438081, -3.536296)
_DELTA_60_F = 0.01374979547
_BASE_IPTS_68_F = 60.0068749
_AIR_BUOYANCY_KG_M3 = 1.1
_MOST_M3 = 1e6


class Quantity(NamedTuple):
    vcf: float
    standard_volume_m3: float
    mass_t: float
    weight_in_air_t: float


def ctl(group: Group, density_60f_kg_m3: float, temperature_c: float) -> float:
    """The volume at 60 °F of a unit of volume at `temperature_c`."""
    rho = density_60f_kg_m3
    _, k0, k1, k2 = next(band for band in _BANDS[group] if rho < band[0])
    a = (k0 / rho**2 + k1 / rho + k2) * _DELTA_60_F / 2
    b = (2 * k0 + k1 * rho) / (k0 + (k1 + k2 * rho) * rho)
    rho_68 = rho * (1 + math.expm1(a * (1 + 0.8 * a)) / (1 + a * (1 + 1.6 * a) * b))
    alpha = k0 / rho_68**2 + k1 / rho_68 + k2
    scaled = temperature_c / 630
    t68_c = temperature_c - sum(c * scaled**i for i, c in enumerate(_TO_IPTS_68, start=1))
    rise_f = 1.8 * t68_c + 32 - _BASE_IPTS_68_F
    return math.exp(-alpha * rise_f * (1 + 0.8 * alpha * (rise_f + _DELTA_60_F)))


@lru_cache(maxsize=1024)  # a cargo's temperature seldom changes from one reading to the next
def vcf(group: Group, density_kg_m3: float, temperature_c: float) -> float:
    """The volume correction factor of API MPMS 11.1 (2004), tables 54A, 54B and 54D.

    Args:
        group: "crude", "products" or "lube".
        density_kg_m3: At 15 °C, in vacuum.
        temperature_c: At which the volume was observed.

    Returns:
        The volume at 15 °C of a unit of observed volume.

    Raises:
        InputError: If the density or the temperature is outside the tables.
    """
    check_choice("the oil's group", group, _BANDS)
    if not -50 <= temperature_c <= 150:
        raise InputError(
            f"a temperature of {temperature_c:g} °C is outside the petroleum tables "
            "(-50 to 150 °C). Give it in °C."
        )
    density_60f_kg_m3 = _density_60f_kg_m3(group, density_kg_m3)
    return ctl(group, density_60f_kg_m3, temperature_c) * density_60f_kg_m3 / density_kg_m3


def quantity(group: Group, density_kg_m3: float, temperature_c: float, oil_m3: float) -> Quantity:
    """What an observed volume of oil, free water deducted, amounts to."""
    check_range("the volume of oil", oil_m3, 0, _MOST_M3, "m³")
    factor = vcf(group, density_kg_m3, temperature_c)
    standard_m3 = oil_m3 * factor
    return Quantity(
        factor,
        standard_m3,
        standard_m3 * density_kg_m3 / 1000,
        standard_m3 * (density_kg_m3 - _AIR_BUOYANCY_KG_M3) / 1000,
    )


def expansion(group: Group, density_kg_m3: float, from_c: float, to_c: float) -> float:
    """The factor by which a volume grows between two temperatures."""
    return vcf(group, density_kg_m3, from_c) / vcf(group, density_kg_m3, to_c)


@lru_cache(maxsize=256)
def _density_60f_kg_m3(group: Group, density_kg_m3: float) -> float:
    lightest = _LIGHTEST_KG_M3[group]
    if not lightest <= density_kg_m3 <= _HEAVIEST_KG_M3 + 0.5:
        raise InputError(
            f"a density of {density_kg_m3:g} is outside the tables for {group} "
            f"({lightest:g} to {_HEAVIEST_KG_M3:g}). Give it in kg/m³ at 15 °C, such as 845."
        )
    density_60f_kg_m3 = density_kg_m3
    for _ in range(8):  # each pass gains more than two digits
        density_60f_kg_m3 = density_kg_m3 / ctl(group, density_60f_kg_m3, 15.0)
    return density_60f_kg_m3

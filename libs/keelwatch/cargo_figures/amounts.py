"""One quantity of oil on each basis that the trade uses (API MPMS 12.1.1 and 17.1)."""

from collections.abc import Iterable
from typing import NamedTuple

from keelwatch.ship_units import VOLUMES
from keelwatch.tanks.petroleum import Group, quantity, vcf

BARREL_M3 = VOLUMES["bbl"].size
LONG_TON_T = 1.0160469088
_SIXTY_F_C = (60 - 32) / 1.8
_WATER_AT_60_F_KG_M3 = 999.016


class Amounts(NamedTuple):
    """None is unknown. Cubic metres are at 15 °C and barrels at 60 °F, but for the first."""

    observed_m3: float | None = None  # oil and free water, as they lie
    gsv_m3: float | None = None  # gross standard volume: the oil
    tcv_m3: float | None = None  # total calculated volume: the oil and the free water
    gsv_bbl: float | None = None
    tcv_bbl: float | None = None
    mass_t: float | None = None  # of the oil, in vacuum
    air_t: float | None = None

    def less(self, other: "Amounts") -> "Amounts":
        return Amounts(
            *(None if a is None or b is None else a - b for a, b in zip(self, other, strict=True))
        )


NOTHING = Amounts(*[0.0] * len(Amounts._fields))


def whole(parts: Iterable[float | None]) -> float | None:
    """A sum with a part missing is unknown, and not smaller."""
    listed = list(parts)
    return None if None in listed else sum(filter(None, listed), 0.0)


def added(parts: Iterable[Amounts]) -> Amounts:
    return Amounts(*map(whole, zip(NOTHING, *parts, strict=True)))


def oil_amounts(
    group: Group, density_kg_m3: float, temperature_c: float, observed_m3: float, water_m3: float
) -> Amounts:
    """What a tank of oil over free water amounts to.

    Args:
        group: "crude", "products" or "lube".
        density_kg_m3: At 15 °C, in vacuum.
        temperature_c: At which the volume was observed.
        observed_m3: Oil and water together.
        water_m3: The free water, which gets no correction.

    Raises:
        InputError: If the density or the temperature is outside the tables, or the water is more
            than the whole.
    """
    oil = quantity(group, density_kg_m3, temperature_c, observed_m3 - water_m3)
    # A barrel is counted at 60 °F, where the oil is a little larger than at 15 °C.
    gsv_bbl = oil.standard_volume_m3 / vcf(group, density_kg_m3, _SIXTY_F_C) / BARREL_M3
    return Amounts(
        observed_m3=observed_m3,
        gsv_m3=oil.standard_volume_m3,
        tcv_m3=oil.standard_volume_m3 + water_m3,
        gsv_bbl=gsv_bbl,
        tcv_bbl=gsv_bbl + water_m3 / BARREL_M3,
        mass_t=oil.mass_t,
        air_t=oil.weight_in_air_t,
    )


def api_gravity(group: Group, density_kg_m3: float) -> float:
    """Degrees API at 60 °F, from the density at 15 °C in vacuum."""
    at_60_f_kg_m3 = density_kg_m3 * vcf(group, density_kg_m3, _SIXTY_F_C)
    return 141.5 * _WATER_AT_60_F_KG_M3 / at_60_f_kg_m3 - 131.5

"""The severe wind and rolling criterion: IS Code 2008, part A, 2.3."""

from typing import NamedTuple

import numpy as np

from keelwatch.ship.particulars import Particulars
from keelwatch.stability.arrays import Array, first_rise
from keelwatch.stability.righting import Righting
from keelwatch.stability.strength import GRAVITY_M_S2

_WIND_PA, _GUST = 504.0, 1.5
_X1_BY_BREADTH = (
    (2.4, 2.5, 2.6, 2.7, 2.8, 2.9, 3.0, 3.1, 3.2, 3.4, 3.5),
    (1.0, 0.98, 0.96, 0.95, 0.93, 0.91, 0.90, 0.88, 0.86, 0.82, 0.80),
)
_X2_BY_BLOCK = (0.45, 0.50, 0.55, 0.60, 0.65, 0.70), (0.75, 0.82, 0.89, 0.95, 0.97, 1.0)
_K_BY_KEELS = (0, 1, 1.5, 2, 2.5, 3, 3.5, 4), (1.0, 0.98, 0.95, 0.88, 0.79, 0.74, 0.72, 0.70)
_K_SHARP_BILGE = 0.70
_S_BY_PERIOD = (6, 7, 8, 12, 14, 16, 18, 20), (0.1, 0.098, 0.093, 0.065, 0.053, 0.044, 0.038, 0.035)


class Weather(NamedTuple):
    wind_lever_m: Array
    steady_heel_deg: Array  # NaN if the wind alone would overturn the ship
    roll_deg: Array
    area_a_m_rad: Array
    area_b_m_rad: Array


def roll_deg(
    ship: Particulars, draft_m: Array, volume_m3: Array, kg_m: Array, gm_m: Array
) -> Array:
    """Roll angle φ1 of the weather criterion, IS Code 2008, A 2.3.4.

    Args:
        ship: For the length, the breadth and the bilge keels.
        draft_m: Mean moulded draft.
        volume_m3: Of displacement.
        kg_m: Height of the centre of gravity above the baseline.
        gm_m: With free surfaces.
    """
    length_m, breadth_m = ship.lpp_m, ship.breadth_m
    c = 0.373 + 0.023 * breadth_m / draft_m - 0.043 * length_m / 100
    period_s = 2 * c * breadth_m / np.sqrt(np.maximum(gm_m, 1e-6))
    keels = 100 * ship.bilge_keel_area_m2 / (length_m * breadth_m)
    k = _K_SHARP_BILGE if ship.sharp_bilge else np.interp(keels, *_K_BY_KEELS)
    x1 = np.interp(breadth_m / draft_m, *_X1_BY_BREADTH)
    x2 = np.interp(volume_m3 / (length_m * breadth_m * draft_m), *_X2_BY_BLOCK)
    r = 0.73 + 0.6 * (kg_m - draft_m) / draft_m
    angle_deg: Array = 109 * k * x1 * x2 * np.sqrt(r * np.interp(period_s, *_S_BY_PERIOD))
    return angle_deg


def wind_lever_m(area_m2: Array, centroid_z_m: Array, draft_m: Array, mass_t: Array) -> Array:
    """Steady wind heeling lever lw1, IS Code 2008, A 2.3.2.

    Args:
        area_m2: Of the ship's side above the water.
        centroid_z_m: Height of that area's centre above the baseline.
        draft_m: Mean moulded draft.
        mass_t: Displacement.
    """
    return _WIND_PA * area_m2 * (centroid_z_m - draft_m / 2) / (1000 * GRAVITY_M_S2 * mass_t)


def weather(righting: Righting, lever_m: Array, roll_deg: Array, flooding_deg: Array) -> Weather:
    """Steady heel, and areas a and b, of the weather criterion, IS Code 2008, A 2.3.1.

    Args:
        righting: The GZ curves.
        lever_m: From `wind_lever_m`.
        roll_deg: From `roll_deg`.
        flooding_deg: NaN where it is not known.
    """
    heels_deg, gust_m = righting.heels_deg, _GUST * lever_m
    steady_deg, gust_deg = righting.heel_under(lever_m), righting.heel_under(gust_m)
    shortfall_m = np.where(heels_deg > gust_deg[:, None], gust_m[:, None] - righting.gz_m, 0.0)
    end_deg = np.fmin(np.fmin(first_rise(heels_deg, shortfall_m), flooding_deg), 50.0)
    angles_deg = np.array([steady_deg - roll_deg, gust_deg, end_deg])
    # The area between GZ and the gust's lever, up to each of those angles.
    start, gust, end = righting.areas_m_rad(*angles_deg) - gust_m * np.radians(angles_deg)
    area_b = np.where(end_deg > gust_deg, end - gust, 0.0)
    return Weather(lever_m, steady_deg, roll_deg, start - gust, area_b)

"""The forces of wind and waves, in the ship's own axes."""

import math
from typing import NamedTuple

import numpy as np

from keelwatch.manoeuvring.motion import Array, limited

WATER_KG_M3 = 1025.0
_AIR_KG_M3, _GRAVITY_M_S2 = 1.224, 9.81
# Blendermann (1994), for tankers.
_DRAG_ABEAM, _DRAG_ASTERN, _CROSS_FORCE = 0.7, 0.55, 0.4
DRAG_AHEAD = {"loaded": 0.9, "ballast": 0.75}
_BOW_LENGTH_SHARE = 0.2  # of the ship's length, to where it has nearly its full breadth


class Windage(NamedTuple):
    front_m2: float
    side_m2: float
    centre_m: float  # of the side area, forward of midships
    length_m: float  # overall
    drag_ahead: float


def wind_load(windage: Windage, air_m_s: Array) -> tuple[Array, Array, Array]:
    """Surge and sway force in N, and yaw moment in N·m, by Blendermann (1994).

    `air_m_s` is the velocity of the air past the ship.
    """
    speed_m_s = np.abs(air_m_s) + 1e-9
    cosine = -air_m_s.real / speed_m_s  # of the angle off the bow
    squared = cosine * cosine
    along_m2 = np.where(
        cosine > 0, windage.drag_ahead * windage.front_m2, _DRAG_ASTERN * windage.front_m2
    )
    across_m2 = _DRAG_ABEAM * windage.side_m2
    peak = 1 - (2 * _CROSS_FORCE / across_m2) * (across_m2 - along_m2) * squared * (1 - squared)
    pressure = (_AIR_KG_M3 / 2) * speed_m_s / peak
    sway_n = pressure * across_m2 * air_m_s.imag
    lever_m = windage.centre_m + 0.18 * windage.length_m * np.arcsin(cosine)
    return pressure * along_m2 * air_m_s.real, sway_n, sway_n * lever_m


def wave_drift(length_m: float, breadth_m: float, waves_m: Array) -> tuple[Array, Array]:
    """Mean surge and sway force in N, if the hull reflects all of the waves. It is rough.

    The force in head seas is whole within 45° of the bow, and fades to nothing on the beam.
    """
    pressure = WATER_KG_M3 * _GRAVITY_M_S2 / 16
    bluntness_m = breadth_m * math.sqrt(breadth_m / (_BOW_LENGTH_SHARE * length_m))
    height_m, across_m = np.abs(waves_m), waves_m.imag
    along_m = limited(math.sqrt(2) * waves_m.real, -height_m, 0.0)
    return (
        pressure * bluntness_m * height_m * along_m,
        pressure * length_m * across_m * np.abs(across_m),
    )

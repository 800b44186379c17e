"""The list that tanks and wind account for."""

import math

import numpy as np

from keelwatch.limits import GM
from keelwatch.stability import Booklet
from keelwatch.stability.weather import wind_lever_m

_CODE_WIND_M_S = 26.0  # gives the IS Code's 504 Pa
_MOST_FROM_WIND_DEG = 3.0  # so that a faulty anemometer cannot hide much


def list_from_lever_deg(lever_m: float, gm_m: float) -> float:
    """With next to no GM any lever would explain any list, so none does."""
    return math.degrees(math.atan(lever_m / gm_m)) if gm_m >= GM.value else 0.0


def part_shown_deg(part_deg: float, list_deg: float) -> float:
    """As much of a part as shows in the ship's list: it lies between upright and that list."""
    return min(max(part_deg, min(list_deg, 0.0)), max(list_deg, 0.0))


def beam_wind_lever_m(booklet: Booklet, draft_m: float, displacement_t: float) -> float | None:
    """In the IS Code's wind. None without a windage table."""
    if booklet.windage is None:
        return None
    drafts_m, masses_t = np.array([draft_m]), np.array([displacement_t])
    keys = drafts_m if booklet.windage.key == "draft_m" else masses_t
    area_m2, centroid_z_m = booklet.windage.at(keys, np.zeros(1))[0].T
    return float(wind_lever_m(area_m2, centroid_z_m, drafts_m, masses_t)[0])


def list_from_wind_deg(
    beam_lever_m: float, gm_m: float, speed_m_s: float, angle_deg: float
) -> float:
    """`angle_deg` is off the bow: a wind from starboard heels the ship to port."""
    share = (speed_m_s / _CODE_WIND_M_S) ** 2 * math.sin(math.radians(angle_deg))
    list_deg = list_from_lever_deg(-beam_lever_m * share, gm_m)
    return min(max(list_deg, -_MOST_FROM_WIND_DEG), _MOST_FROM_WIND_DEG)

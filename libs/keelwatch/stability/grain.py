"""The shift of grain, and the heel that it gives: the International Grain Code, A 7 and part B."""

import re
from typing import NamedTuple

import numpy as np

from keelwatch.stability.arrays import Array, first_rise
from keelwatch.stability.righting import Righting

LEAST_STOWAGE_FACTOR_M3_T = 1.0  # no grain stows closer
_END_DEG, _ARM_AT_END = 40.0, 0.8
_NAMES = re.compile(
    r"\b(grain|wheat|maize|corn|oat|rye|barley|rice|pulse|\w*seed|\w*bean|soya?|sorghum|canola"
    r"|millet|pea|lentil)s?\b",
    re.IGNORECASE,
)


class GrainHeel(NamedTuple):
    moment_tm: Array
    arm_m: Array  # λ0, upright
    heel_deg: Array  # NaN if the arm is greater than GZ at every heel
    area_m_rad: Array


def is_grain(cargo: str) -> bool:
    """Whether a cargo's name says that it is grain, as the Code defines it in A 2.1."""
    return bool(_NAMES.search(cargo))


def grain_heel(
    righting: Righting, moment_tm: Array, displacement_t: Array, flooding_deg: Array
) -> GrainHeel:
    """The heel after a shift of grain, and the residual area: Grain Code, A 7.1 and figure A 7.

    Args:
        righting: The GZ curves, with free surfaces and any list.
        moment_tm: The sum of each hold's volumetric moment over its stowage factor.
        displacement_t: Of the ship.
        flooding_deg: NaN where it is not known.
    """
    heels_deg, arm_m = righting.heels_deg, moment_tm / displacement_t
    fall_per_deg = (1 - _ARM_AT_END) / _END_DEG
    spare_m = righting.gz_m - arm_m[:, None] * (1 - fall_per_deg * heels_deg)
    heel_deg = first_rise(heels_deg, spare_m)
    widest_deg = heels_deg[spare_m.argmax(axis=1)]
    # A curve that is still rising where its table ends has its widest gap further on.
    widest_deg = np.where(widest_deg == heels_deg[-1], _END_DEG, widest_deg)
    end_deg = np.fmin(np.minimum(widest_deg, _END_DEG), flooding_deg)
    start, end = righting.areas_m_rad(heel_deg, end_deg)
    mean_arm_m = arm_m * (1 - fall_per_deg * (heel_deg + end_deg) / 2)
    area_m_rad = end - start - mean_arm_m * np.radians(end_deg - heel_deg)
    return GrainHeel(moment_tm, arm_m, heel_deg, np.where(end_deg > heel_deg, area_m_rad, 0.0))

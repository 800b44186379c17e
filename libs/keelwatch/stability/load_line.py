"""The load line of each zone, and the sag that puts it deeper."""

import math

import numpy as np

from keelwatch.ship.particulars import Particulars
from keelwatch.stability.arrays import Array
from keelwatch.stability.loading import Zone

# Of the sag. The mean of means is then the draft of a straight keel, as in a draft survey.
SAG_AMIDSHIPS = 0.25
_SEASON_SHARE = 1 / 48
_NORTH_ATLANTIC_M, _NORTH_ATLANTIC_UP_TO_M = 0.05, 100.0
_STEEL_KN_M2 = 2.06e8


def mark_m(ship: Particulars, zone: Zone) -> float:
    """The draft at a zone's mark in sea water: Load Line Convention, regulation 40. Or NaN."""
    summer_m = ship.summer_draft_m or math.nan
    if zone == "summer":
        return summer_m
    if zone == "tropical":
        return ship.tropical_draft_m or summer_m * (1 + _SEASON_SHARE)
    winter_m = ship.winter_draft_m or summer_m * (1 - _SEASON_SHARE)
    if zone == "winter-north-atlantic" and ship.lpp_m <= _NORTH_ATLANTIC_UP_TO_M:
        return winter_m - _NORTH_ATLANTIC_M
    return winter_m


def sag_m(x_m: Array, bending_knm: Array, lpp_m: float, inertia_m4: float) -> Array:
    """How far midships lies below the line between the perpendiculars, by the unit-load method.

    Args:
        x_m: The stations, which include both perpendiculars and midships.
        bending_knm: At those stations, for each loading. Hogging is positive.
        lpp_m: The length between the perpendiculars.
        inertia_m4: Of the midship section, which is taken for the whole length.
    """
    lever_m = np.maximum(np.minimum(x_m, lpp_m - x_m), 0) / 2
    lengths_m = (x_m[2:] - x_m[:-2]) / 2  # the lever is 0 at the first station and the last
    return -(bending_knm[:, 1:-1] @ (lever_m[1:-1] * lengths_m)) / (_STEEL_KN_M2 * inertia_m4)

"""The law `line`: run down beside the hose line, turn in, and come up it ever more slowly.

Every vector here is in the line's axes: up the line + i·to starboard of it.
"""

import math

import numpy as np

from keelwatch.manoeuvring.motion import Array, limited

# In ship's lengths.
_RUN_DOWN_OFF = 4.0  # the line
_TURN_IN_BELOW = 4.0  # the point
_LOOK_AHEAD = 1.35
_SLOWEST_WITHIN = 0.9

_STEEPEST_RAD = math.radians(80)  # at which the ship closes the line
_LINED_UP_RAD = math.radians(40)
_LAST_SPEED_M_S = 0.22
_SLOWING_1_S = 0.00055  # m/s more for each metre to run
_LEAST_WAY_M_S, _MOST_SET_SHARE = 0.3, 0.7  # these bound the allowance for the set

# The ship crabs to hold the line until nearly there, then straightens and is set on to the point.
_LAST_CRAB_RAD = math.radians(3.5)
_STRAIGHT_WITHIN_M = 67.0
_CRAB_RAD_M = math.radians(0.25)  # more for each metre farther off
# So the ship aims upstream by the set that it will not meet, over this time and distance.
_STRAIGHTENING_S, _STRAIGHTENING_M = 480.0, 300.0
_AIM_BELOW_M = 30.0

_HASTE_RAD_S_M, _LAST_HASTE_RAD_S_M = 0.8, 2.5
_SPEED_FIRST_WITHIN_M = 100.0


def choose_side(bow: Array, ahead: Array) -> Array:
    """1 or -1 for the side that the ship makes for; 0 if lined up. `bow` is in lengths."""
    funnel = np.maximum(-0.25 * bow.real, -0.6 * bow.real - 0.8)  # where it can still join
    lined_up = (np.abs(bow.imag) < funnel) & (ahead.real > math.cos(_LINED_UP_RAD))
    return np.asarray(np.where(bow.imag + 2 * ahead.imag < 0, -1.0, 1.0) * ~lined_up)


def keep_side(side: Array, bow_m: Array, length_m: float) -> Array:
    """The side becomes 0 when it is time to turn in."""
    return np.asarray(side * (bow_m.real > -_TURN_IN_BELOW * length_m))


def heading_rad(
    side: Array, bow_m: Array, set_m_s: Array, speed_m_s: Array, length_m: float
) -> Array:
    """From the line's own heading. `set_m_s` is how fast the ship is carried across the line."""
    running_down, below_m = side != 0, -bow_m.real
    way_m_s = np.maximum(speed_m_s, _LEAST_WAY_M_S)
    met_m_s = _LAST_CRAB_RAD * way_m_s
    unmet_m_s = set_m_s - limited(set_m_s, -met_m_s, met_m_s)
    still_to_come_s = limited((below_m - _AIM_BELOW_M) / _STRAIGHTENING_M, 0, 1) * _STRAIGHTENING_S
    aim_m = np.where(running_down, side * (_RUN_DOWN_OFF * length_m), -unmet_m_s * still_to_come_s)
    to_port_rad = np.arctan((bow_m.imag - aim_m) / (_LOOK_AHEAD * length_m))
    to_port_rad += np.arcsin(limited(set_m_s / way_m_s, -_MOST_SET_SHARE, _MOST_SET_SHARE))
    most_rad = _LAST_CRAB_RAD + np.maximum(below_m - _STRAIGHT_WITHIN_M, 0) * _CRAB_RAD_M
    most_rad = np.minimum(most_rad + running_down * _STEEPEST_RAD, _STEEPEST_RAD)
    to_port_rad = limited(to_port_rad, -most_rad, most_rad)
    return np.where(running_down, math.pi + to_port_rad, -to_port_rad)


def closing_speed_m_s(bow_m: Array, length_m: float) -> Array:
    """Over the ground, up the line."""
    to_run_m = np.maximum(-bow_m.real - _SLOWEST_WITHIN * length_m, 0)
    return np.asarray(_LAST_SPEED_M_S + _SLOWING_1_S * to_run_m)


def haste_rad_s_m(side: Array, bow_m: Array) -> Array:
    """How much rudder is given up, to take off speed. At the very end, speed comes first."""
    at_end: Array = (side == 0) & (bow_m.real > -_SPEED_FIRST_WITHIN_M)
    return np.where(at_end, _LAST_HASTE_RAD_S_M, _HASTE_RAD_S_M)

"""The heading that is wanted, and from it the course to steer and the rudder advice.

Places and velocities here are in the hose line's axes: up the line + i·to starboard of it.
"""

import math

import numpy as np

from keelwatch.manoeuvring.conning.handling import Handling
from keelwatch.manoeuvring.conning.response import GEAR_S, swing_1_s2, swing_after
from keelwatch.manoeuvring.conning.state import Crew, Response, Standing
from keelwatch.manoeuvring.motion import Array, Values, angle_rad, limited, wrapped

COURSE_STANDS_S, RUDDER_STANDS_S = 30.0, 10.0
_COURSE_STEP_RAD, _RUDDER_STEP_RAD = math.radians(1), math.radians(5)
_LEAST_CHANGE_RAD, _LEAST_FINE_CHANGE_RAD = math.radians(3.5), math.radians(1.5)
_WIDEST_TURN_RAD = math.radians(100)  # in one order, so that there is no doubt which way to turn
_LEAST_WAY_M_S, _MOST_SET_SHARE = 0.3, 0.7  # these bound the allowance for the set

_LEG_LOOK_AHEAD = 2.5  # lengths
_STEEPEST_TO_LEG_RAD = math.radians(50)
_STEEPEST_RAD = math.radians(80)  # at which the ship closes the hose line

# The ship crabs to hold the line until nearly there, then straightens and is set on to the point.
_LOOK_AHEAD = 1.7  # lengths
_LOOK_AHEAD_S = 39.0  # and this much of the run through the water
_LAST_CRAB_RAD = 0.045
_STRAIGHT_WITHIN_M = 75.0
_CRAB_RAD_M = 0.0051  # more for each metre farther off
_ON_LINE_M = 73.0
_CRAB_OFF_LINE_RAD_M = 0.0015  # and for each metre farther off the line
# So it aims upstream by the set that it will not meet, over this time and distance.
_STRAIGHTENING_S = 580.0
_STRAIGHTENING_M = 170.0
_LEEWAY_GROWS = 0.18  # by this share, as the ship slows
_AIM_BELOW_M = 30.0
_HOLD_LOOK_AHEAD = 1.6
_HOLD_CRAB_RAD = 1.1

_OVERSTEER = 0.59  # a course is ordered beyond the wanted one, to make the helmsman use more rudder
_MOST_OVERSTEER_RAD = 0.21
_OVERSTEER_AHEAD_S = 41.0
_OVERSTEER_SHEER_S = 46.0
_RUDDER_GAIN = 5.4
_EASY_RUDDER_GAIN = 2.5  # where the steering need not be fine
_COUNTER_RUDDER = 0.9  # in the ship's time to answer
_WEATHER_HELM = 0.44  # the share of the sheer that is met before it shows
_EASED_BY = 0.84  # the power of the race by which the rudder is eased


def along_leg_rad(
    place_m: Array, from_m: Array, to_m: Array, set_m_s: Array, way_m_s: Array, length_m: float
) -> Array:
    """The heading that brings the ship on to a leg of the route, and keeps it there."""
    leg_rad = angle_rad(to_m - from_m)
    off_m = ((place_m - to_m) * np.exp(-1j * leg_rad)).imag
    closing_rad = np.arctan(off_m / (_LEG_LOOK_AHEAD * length_m))
    track_rad = leg_rad - limited(closing_rad, -_STEEPEST_TO_LEG_RAD, _STEEPEST_TO_LEG_RAD)
    return np.asarray(track_rad - _crab_rad((set_m_s * np.exp(-1j * track_rad)).imag, way_m_s))


def up_line_rad(
    bow_m: Array, set_m_s: Array, leeway_m_s: Array, way_m_s: Array, holding: Array, length_m: float
) -> Array:
    """`set_m_s` is how fast the ship is carried across the line. At the point it may crab again."""
    below_m = -bow_m.real
    met_m_s = _LAST_CRAB_RAD * way_m_s
    last_set_m_s = set_m_s + _LEEWAY_GROWS * leeway_m_s
    unmet_m_s = last_set_m_s - limited(last_set_m_s, -met_m_s, met_m_s)
    to_come_s = limited((below_m - _AIM_BELOW_M) / _STRAIGHTENING_M, 0, 1) * _STRAIGHTENING_S
    off_m = bow_m.imag + unmet_m_s * to_come_s * ~holding
    ahead_m = np.where(holding, _HOLD_LOOK_AHEAD, _LOOK_AHEAD) * length_m + _LOOK_AHEAD_S * way_m_s
    to_port_rad = np.arctan(off_m / ahead_m) + _crab_rad(set_m_s, way_m_s)
    most_rad = _LAST_CRAB_RAD + np.maximum(np.abs(bow_m) - _STRAIGHT_WITHIN_M, 0) * _CRAB_RAD_M
    most_rad += _CRAB_OFF_LINE_RAD_M * np.maximum(np.abs(bow_m.imag) - _ON_LINE_M, 0)
    most_rad = np.where(holding, _HOLD_CRAB_RAD, np.minimum(most_rad, _STEEPEST_RAD))
    return -limited(to_port_rad, -most_rad, most_rad)


def course_order(
    last: Standing,
    heading_rad: Array,
    turn_rad: Array,
    response: Response,
    fine: Array,
    urgent: Array,
    step_s: Values,
) -> Standing:
    """In whole degrees. `turn_rad` leads from the ship's heading to the wanted one.

    Where the steering is not `fine`, a small change is not worth an order.
    """
    yaw_rad_s = response.yaw_rad_s + response.sheer_rad_s2 * _OVERSTEER_SHEER_S
    short_rad = turn_rad - yaw_rad_s * _OVERSTEER_AHEAD_S
    over_rad = limited(_OVERSTEER * short_rad, -_MOST_OVERSTEER_RAD, _MOST_OVERSTEER_RAD)
    course_rad = heading_rad + limited(
        turn_rad + over_rad * fine, -_WIDEST_TURN_RAD, _WIDEST_TURN_RAD
    )
    least_rad = np.where(fine, _LEAST_FINE_CHANGE_RAD, _LEAST_CHANGE_RAD)
    differs = np.abs(wrapped(course_rad - last.value)) > least_rad
    whole_rad = np.rint(course_rad / _COURSE_STEP_RAD) * _COURSE_STEP_RAD
    return last.renewed(whole_rad, differs, COURSE_STANDS_S * ~urgent, step_s)


def rudder_order(
    last: Standing,
    handling: Handling,
    crew: Crew,
    turn_rad: Array,
    response: Response,
    fine: Array,
    step_s: Values,
) -> Standing:
    """In steps of 5°, and for the ship as it will lie when the rudder goes over.

    The advice that is still on its way counts too. Without that, a late crew weaves ever wider.
    """
    swing = swing_1_s2(handling, response.rung_m_s2)
    late_s = crew.delay_s + GEAR_S
    then = swing_after(response, -turn_rad, swing * response.coming_rad_s / late_s, late_s)
    race = np.maximum(response.rung_m_s2 / handling.pushes_m_s2[1], 1.0)
    wanted_rad = (
        -np.where(fine, _RUDDER_GAIN, _EASY_RUDDER_GAIN) * then.heading_rad
        - (_COUNTER_RUDDER * handling.answer_s) * then.yaw_rad_s
        - (_WEATHER_HELM / handling.swing_1_s2) * response.sheer_rad_s2
    ) / race**_EASED_BY
    most_rad = (
        math.floor(handling.model.gear.limit_rad / _RUDDER_STEP_RAD + 1e-9) * _RUDDER_STEP_RAD
    )
    wanted_rad = limited(wanted_rad, -most_rad, most_rad)
    differs = np.abs(wanted_rad - last.value) > 0.8 * _RUDDER_STEP_RAD
    whole_rad = np.rint(wanted_rad / _RUDDER_STEP_RAD) * _RUDDER_STEP_RAD
    return last.renewed(whole_rad, differs, RUDDER_STANDS_S, step_s)


def _crab_rad(across_m_s: Array, way_m_s: Array) -> Array:
    share = across_m_s / np.maximum(way_m_s, _LEAST_WAY_M_S)
    return np.asarray(np.arcsin(limited(share, -_MOST_SET_SHARE, _MOST_SET_SHARE)))

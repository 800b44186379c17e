"""The ship's motion, the current and the true wind, from noisy instruments.

The log gives the quick changes of the speed. GNSS gives the slow ones, as the current, so that an
error of the log ends up in the current and the ship's speed over the ground stays right.
"""

from typing import NamedTuple

import numpy as np

from keelwatch.manoeuvring.models import Model
from keelwatch.manoeuvring.motion import Array, Motion, Values, Vectors, Weather, limited, wrapped

SETTLING_S = 60.0
# The time over which each is smoothed.
_HEADING_S = 2.0
_POSITION_S = _YAW_S = 4.0
_LOG_S = 6.0
_WIND_S = _CURRENT_S = 120.0

_LOG_ERROR_M_S, _FIRST_FIX_ERROR_M = 0.04, 1.5
_MODELLED_SWAY_ERROR = 0.25
_LONGEST_MODEL_STEP_S, _MOST_SWAY_M_S = 5.0, 3.0


class Observation(NamedTuple):
    """What the instruments say. Those that may be None are used where they are fitted."""

    antenna_m: Array
    heading_rad: Array
    surge_m_s: Array
    sway_m_s: Array | None = None  # from a log with two axes
    ground_m_s: Array | None = None  # of the antenna
    yaw_rad_s: Array | None = None
    rudder_rad: Array | None = None
    air_m_s: Array | None = None  # the apparent wind's velocity, in the ship's axes


class Estimate(NamedTuple):
    motion: Motion
    current_m_s: Array
    current_error_m_s: Array  # one standard deviation
    wind_m_s: Array | None
    age_s: Array
    antenna_m: Array  # as last observed


def first_estimate(seen: Observation, antenna_offset_m: complex) -> Estimate:
    """`antenna_offset_m` is from midships, in the ship's axes."""
    none, ahead = np.zeros(seen.heading_rad.shape), np.exp(1j * seen.heading_rad)
    motion = Motion(
        position_m=seen.antenna_m - antenna_offset_m * ahead,
        heading_rad=seen.heading_rad,
        surge_m_s=seen.surge_m_s,
        sway_m_s=_given(seen.sway_m_s, none),
        yaw_rad_s=_given(seen.yaw_rad_s, none),
        rudder_rad=_given(seen.rudder_rad, none),
        engine_m_s=seen.surge_m_s,
    )
    water_m_s = _through_water_m_s(motion, antenna_offset_m)
    ground_m_s = _given(seen.ground_m_s, water_m_s)
    wind_m_s = None if seen.air_m_s is None else seen.air_m_s * ahead + ground_m_s
    error_m_s = _current_error_m_s(seen, motion, none)
    return Estimate(motion, ground_m_s - water_m_s, error_m_s, wind_m_s, none, seen.antenna_m)


def next_estimate(
    last: Estimate,
    seen: Observation,
    elapsed_s: Values,
    model: Model,
    antenna_offset_m: complex,
    waves_m: Vectors | None,
) -> Estimate:
    was, age_s = last.motion, last.age_s + elapsed_s
    some_s = np.maximum(elapsed_s, 1e-9)

    def smoothed(old: Array, new: Array, over_s: float) -> Array:
        """A plain mean at first, so that the first reading does not linger."""
        share = np.maximum(-np.expm1(-elapsed_s / over_s), elapsed_s / (age_s + 1e-9))
        return np.asarray(old + (new - old) * share)

    expected_rad = was.heading_rad + was.yaw_rad_s * elapsed_s
    surprise_rad = wrapped(seen.heading_rad - expected_rad)
    heading_rad = smoothed(expected_rad, expected_rad + surprise_rad, _HEADING_S)
    turned_rad_s = (heading_rad - was.heading_rad) / some_s
    if seen.sway_m_s is None:
        sway_rate = model.accelerations(was, Weather(last.current_m_s, last.wind_m_s, waves_m))[1]
        sway_m_s = was.sway_m_s + sway_rate * np.minimum(elapsed_s, _LONGEST_MODEL_STEP_S)
        sway_m_s = limited(sway_m_s, -_MOST_SWAY_M_S, _MOST_SWAY_M_S)
    else:
        sway_m_s = smoothed(was.sway_m_s, seen.sway_m_s, _LOG_S)
    motion = was._replace(
        heading_rad=heading_rad,
        surge_m_s=smoothed(was.surge_m_s, seen.surge_m_s, _LOG_S),
        sway_m_s=sway_m_s,
        yaw_rad_s=smoothed(was.yaw_rad_s, _given(seen.yaw_rad_s, turned_rad_s), _YAW_S),
        rudder_rad=_given(seen.rudder_rad, was.rudder_rad),
    )

    ahead = motion.ahead
    ground_m_s = _given(seen.ground_m_s, (seen.antenna_m - last.antenna_m) / some_s)
    # GNSS is set against the log as read, since the smoothed one lags in a turn.
    as_read = motion._replace(
        surge_m_s=seen.surge_m_s,
        sway_m_s=_given(seen.sway_m_s, sway_m_s),
        yaw_rad_s=_given(seen.yaw_rad_s, turned_rad_s),
    )
    set_m_s = ground_m_s - _through_water_m_s(as_read, antenna_offset_m)
    current_m_s = smoothed(last.current_m_s, set_m_s, _CURRENT_S)
    reckoned_m = was.position_m + (_through_water_m_s(motion, 0j) + current_m_s) * elapsed_s
    position_m = smoothed(reckoned_m, seen.antenna_m - antenna_offset_m * ahead, _POSITION_S)
    wind_m_s = last.wind_m_s
    if seen.air_m_s is not None:
        true_m_s = seen.air_m_s * ahead + ground_m_s
        wind_m_s = smoothed(_given(wind_m_s, true_m_s), true_m_s, _WIND_S)
    error_m_s = _current_error_m_s(seen, motion, age_s)
    motion = motion._replace(position_m=position_m)
    return Estimate(motion, current_m_s, error_m_s, wind_m_s, age_s, seen.antenna_m)


def _through_water_m_s(motion: Motion, offset_m: complex) -> Array:
    """The velocity on the chart of a place on board."""
    own_m_s = motion.surge_m_s + 1j * (motion.sway_m_s + offset_m * motion.yaw_rad_s)
    return np.asarray(own_m_s * motion.ahead)


def _current_error_m_s(seen: Observation, motion: Motion, age_s: Array) -> Array:
    error_m_s = np.hypot(_LOG_ERROR_M_S, _FIRST_FIX_ERROR_M / (age_s + 5))
    if seen.sway_m_s is None:
        error_m_s = np.hypot(error_m_s, _MODELLED_SWAY_ERROR * motion.sway_m_s)
    return np.asarray(error_m_s)


def _given(value: Array | None, otherwise: Array) -> Array:
    return otherwise if value is None else value

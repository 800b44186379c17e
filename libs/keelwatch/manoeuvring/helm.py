"""From a heading and a speed to the rudder and the engine."""

import math

import numpy as np

from keelwatch.manoeuvring.models import Model
from keelwatch.manoeuvring.motion import Array, Motion, Values, limited, wrapped

_RUDDER_GAIN, _COUNTER_RUDDER, _LEAST_SPEED_M_S = 9.0, 3.0, 1.0
# Thrust goes with the engine speed squared, so the governor works in m²/s².
_GOVERNOR_1_S, _GOVERNOR_RESET_S = 0.5, 200.0
_LOADS_M2_S2, _SETTLED_M_S = (-4.0, 16.0), 0.3
_MOST_AHEAD_M_S, _KICK_M_S, _LEAST_ASTERN_M_S, _MOST_ASTERN_M_S = 4.0, 4.0, 1.4, 4.0
_STEADY_RAD, _HARD_OVER_RAD = math.radians(33), math.radians(52)


def rudder_wanted_rad(model: Model, motion: Motion, heading_rad: Values) -> Array:
    """What would bring the ship to a heading, if the rudder had no stops."""
    length_s = model.length_m / np.maximum(motion.surge_m_s, _LEAST_SPEED_M_S)
    return np.asarray(
        _RUDDER_GAIN * wrapped(heading_rad - motion.heading_rad)
        - _COUNTER_RUDDER * length_s * motion.yaw_rad_s
    )


def learn_load(model: Model, load_m2_s2: Array, short_m_s: Array, elapsed_s: Values) -> Array:
    """The share of the thrust that goes against the weather. A change of speed teaches nothing."""
    lesson_m_s = limited(short_m_s, -0.1, 0.1) * (np.abs(short_m_s) < _SETTLED_M_S)
    gain = _GOVERNOR_1_S * model.length_m / _GOVERNOR_RESET_S
    return limited(load_m2_s2 + gain * lesson_m_s * elapsed_s, *_LOADS_M2_S2)


def engine_order_m_s(model: Model, motion: Motion, speed_m_s: Array, load_m2_s2: Array) -> Array:
    """The engine speed that brings the ship to a speed through the water. It may be astern."""
    short_m_s = speed_m_s - motion.surge_m_s
    push = speed_m_s * speed_m_s + load_m2_s2 + _GOVERNOR_1_S * model.length_m * short_m_s
    wanted_m_s = np.copysign(np.sqrt(np.abs(push)), push)
    return limited(wanted_m_s, -_MOST_ASTERN_M_S, np.maximum(1.5 * speed_m_s, _MOST_AHEAD_M_S))


def with_steerage_m_s(motion: Motion, engine_m_s: Array, need_rad: Array) -> Array:
    """The engine order as a pilot would give it, for the rudder that the ship needs.

    Astern only on a steady course, as a ship does not steer then; and a kick ahead when the rudder
    alone is not enough.
    """
    kick_m_s = limited((need_rad - _STEADY_RAD) / (_HARD_OVER_RAD - _STEADY_RAD), 0, 1) * _KICK_M_S
    steady = need_rad < np.where(motion.engine_m_s < 0, _HARD_OVER_RAD, _STEADY_RAD)
    astern: Array = steady & (engine_m_s < -_LEAST_ASTERN_M_S)
    return np.where(astern, engine_m_s, np.maximum(engine_m_s, kick_m_s))

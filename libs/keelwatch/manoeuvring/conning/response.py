"""Learns how the ship answers, and so where the orders already given will take it."""

from typing import NamedTuple

import numpy as np

from keelwatch.manoeuvring.conning.handling import Handling
from keelwatch.manoeuvring.conning.state import Conn, Crew, Response
from keelwatch.manoeuvring.motion import Array, Motion, Values

_SHAFT_S = 16.0  # in which the propeller takes up an order
GEAR_S = 6.0  # and the steering gear
_RUDDER_POWER = 1.5  # over the model's. To take a rudder as too weak is what makes a ship weave
_PIVOT_LENGTHS = 0.38  # forward of midships, where a turn adds nothing to the leeway
# The time over which each is smoothed.
_COMING_S = 35.0
_SURGE_S = 20.0
_DRAG_S = 370.0
_YAW_S = 5.1
_SHEER_S = 60.0
_LEEWAY_S = 310.0


class Swing(NamedTuple):
    heading_rad: Array
    yaw_rad_s: Array


def first_response(handling: Handling, motion: Motion, step: Array) -> Response:
    """The ship is taken to be steady."""
    push_m_s2, none = handling.pushes_m_s2[step], np.zeros(step.shape)
    return Response(
        rung_m_s2=push_m_s2,
        push_m_s2=push_m_s2,
        surge_m_s=motion.surge_m_s,
        drag_m_s2=none,
        yaw_rad_s=motion.yaw_rad_s,
        sheer_rad_s2=none,
        heeded_rad=motion.rudder_rad,
        coming_rad_s=none,
        leeway_m_s=none + 0j,
    )


def next_response(
    handling: Handling, conn: Conn, crew: Crew, motion: Motion, ahead: Array, step_s: Values
) -> Response:
    """The speed and the rate of turn are reckoned on, and what was unforeseen is learnt."""
    was, model = conn.response, handling.model
    late = step_s / (step_s + crew.delay_s + 1e-9)
    rung_m_s2 = was.rung_m_s2 + (handling.pushes_m_s2[conn.engine.step] - was.rung_m_s2) * late
    push_m_s2 = was.push_m_s2 + (rung_m_s2 - was.push_m_s2) * (step_s / (step_s + _SHAFT_S))

    pull_m_s2 = conn.tug_n.value / model.surge_mass_kg
    surge_m_s = was.surge_m_s + (push_m_s2 - pull_m_s2 + was.drag_m_s2) * step_s
    faster_m_s = (motion.surge_m_s - surge_m_s) * (step_s / (step_s + _SURGE_S))
    turning_rad_s2 = swing_1_s2(handling, push_m_s2) * motion.rudder_rad
    if handling.thruster_n:
        turning_rad_s2 = turning_rad_s2 + model.assisted(motion, conn.thruster_n.value, 0.0)[2]
    yaw_rad_s = was.yaw_rad_s + (turning_rad_s2 + was.sheer_rad_s2) * step_s
    quicker_rad_s = (motion.yaw_rad_s - yaw_rad_s) * (step_s / (step_s + _YAW_S))
    advised_rad = conn.rudder_rad.value
    heeded_rad = was.heeded_rad + (advised_rad - was.heeded_rad) * late
    coming_rad_s = heeded_rad * (crew.delay_s + GEAR_S)
    if np.any(crew.by_rudder):  # the rudder itself then shows what has been followed
        counted_rad_s = was.coming_rad_s + (advised_rad - motion.rudder_rad) * step_s
        counted_rad_s += (coming_rad_s - counted_rad_s) * (step_s / (step_s + _COMING_S))
        coming_rad_s = np.where(crew.by_rudder, counted_rad_s, coming_rad_s)
    sway_m_s = motion.sway_m_s + (_PIVOT_LENGTHS * model.length_m) * motion.yaw_rad_s
    news_m_s = 1j * ahead * sway_m_s - was.leeway_m_s
    return Response(
        rung_m_s2=rung_m_s2,
        push_m_s2=push_m_s2,
        surge_m_s=surge_m_s + faster_m_s,
        drag_m_s2=was.drag_m_s2 + faster_m_s / _DRAG_S,
        yaw_rad_s=yaw_rad_s + quicker_rad_s,
        sheer_rad_s2=was.sheer_rad_s2 + quicker_rad_s / _SHEER_S,
        heeded_rad=heeded_rad,
        coming_rad_s=coming_rad_s,
        leeway_m_s=was.leeway_m_s + news_m_s * (step_s / (step_s + _LEEWAY_S)),
    )


def swing_1_s2(handling: Handling, push_m_s2: Array) -> Array:
    """The yaw acceleration for a radian of rudder. The rudder works in the propeller's race."""
    per_push = _RUDDER_POWER * handling.swing_1_s2 / handling.pushes_m_s2[1]
    return np.asarray(np.maximum(push_m_s2, 0.0) * per_push)


def still_to_come_m_s(response: Response, crew: Crew) -> Array:
    """The speed that the engine would still add, or take off, if it were ordered to stop now."""
    return np.asarray(
        (response.rung_m_s2 + response.drag_m_s2) * crew.delay_s
        + (response.push_m_s2 + response.drag_m_s2) * _SHAFT_S
    )


def swing_after(response: Response, heading_rad: Array, by_rudder: Values, time_s: Values) -> Swing:
    """`by_rudder` is the rudder's yaw acceleration meanwhile."""
    yaw_rad_s = response.yaw_rad_s + (by_rudder + response.sheer_rad_s2) * time_s
    return Swing(heading_rad + (response.yaw_rad_s + yaw_rad_s) * (time_s / 2), yaw_rad_s)

"""Turning circles and zig-zags in calm water, at constant revolutions."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from keelwatch.manoeuvring.models import Model
from keelwatch.manoeuvring.motion import Array, Motion, Weather, limited, under_way

_MOST_LENGTHS = 40  # a trial that has not ended by then gives NaN


class Turn(NamedTuple):
    advance_m: Array  # at 90° of heading change
    tactical_diameter_m: Array  # at 180°


def turning_circles(
    model: Model, speed_m_s: float, rudder_deg: Array, step_lengths: float = 0.1
) -> Turn:
    """One for each rudder angle."""
    motion = under_way(np.zeros(len(rudder_deg)), 0.0, speed_m_s)
    marks_m = np.full((2, len(rudder_deg)), complex(math.nan, math.nan))
    step_s = step_lengths * model.length_m / speed_m_s
    for _ in range(int(_MOST_LENGTHS / step_lengths)):
        last, motion = motion, _runge_kutta(model, motion, np.radians(rudder_deg), step_s)
        before, after = np.abs(last.heading_rad), np.abs(motion.heading_rad)
        for mark_m, turn_rad in zip(marks_m, (math.pi / 2, math.pi), strict=True):
            if (passing := (before < turn_rad) & (after >= turn_rad)).any():
                share = (turn_rad - before[passing]) / (after - before)[passing]
                start_m = last.position_m[passing]
                mark_m[passing] = start_m + share * (motion.position_m[passing] - start_m)
        if after.min() >= math.pi:
            break
    return Turn(marks_m[0].real, np.abs(marks_m[1].imag))


def zigzag_overshoots_deg(model: Model, speed_m_s: float, angle_deg: Array) -> Array:
    """The first and the second overshoot, for each angle. A positive one starts to starboard."""
    turned_deg = np.degrees([each.heading_rad for each in _zigzag(model, speed_m_s, angle_deg)])
    turned_deg *= np.sign(angle_deg)
    return np.asarray(
        np.stack([turned_deg.max(0), -turned_deg.min(0)], 1) - abs(angle_deg)[:, None]
    )


def _zigzag(model: Model, speed_m_s: float, angle_deg: Array) -> Iterator[Motion]:
    """Each ship stops when its second swing has been checked."""
    motion = under_way(np.zeros(len(angle_deg)), 0.0, speed_m_s)
    ordered_rad, reversals = np.radians(angle_deg), np.zeros(len(angle_deg))
    step_lengths = 0.01
    for _ in range(int(_MOST_LENGTHS / step_lengths)):
        going = (reversals < 2) | (motion.yaw_rad_s * ordered_rad < 0)
        if not going.any():
            return
        step_s = going * step_lengths * model.length_m / speed_m_s
        motion = _runge_kutta(model, motion, ordered_rad, step_s)
        reached = (motion.heading_rad + motion.yaw_rad_s * step_s / 2) / ordered_rad >= 1
        ordered_rad, reversals = np.where(reached, -ordered_rad, ordered_rad), reversals + reached
        yield motion


def _runge_kutta(model: Model, motion: Motion, ordered_rad: Array, step_s: Array | float) -> Motion:
    def moved(rates: list[Array], share: float) -> Motion:
        most_rad = model.gear.rate_rad_s * step_s * share
        return Motion._make(
            (
                *(old + rate * (step_s * share) for old, rate in zip(motion, rates, strict=False)),
                motion.rudder_rad + limited(ordered_rad - motion.rudder_rad, -most_rad, most_rad),
                motion.engine_m_s,
            )
        )

    def rates(at: Motion) -> list[Array]:
        velocity_m_s = (at.surge_m_s + 1j * at.sway_m_s) * at.ahead
        return [velocity_m_s, at.yaw_rad_s, *model.accelerations(at, Weather())]

    first = rates(motion)
    second = rates(moved(first, 0.5))
    third = rates(moved(second, 0.5))
    stages = zip(first, second, third, rates(moved(third, 1.0)), strict=True)
    return moved([(a + 2 * (b + c) + d) / 6 for a, b, c, d in stages], 1.0)

"""Approaches, run to their end. Each ship of a batch has its own clock and its own step."""

import itertools
import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from keelwatch.limits import ARRIVAL_ANGLE, ARRIVAL_RANGE, ARRIVAL_SPEED, ARRIVAL_TURN
from keelwatch.manoeuvring.laws import Memory, begin, has_passed, steer
from keelwatch.manoeuvring.models import Kinematic, Model
from keelwatch.manoeuvring.motion import (
    Array,
    Motion,
    Values,
    Vectors,
    Weather,
    under_way,
    vector,
    wrapped,
)
from keelwatch.manoeuvring.plan import Plan

# From the true motion, and the time since the last look, to the motion and current as seen.
Observer = Callable[[Motion, Array], tuple[Motion, Vectors]]

_SLOWEST_STEP_M_S = 1.5  # below this, kicks ahead set the pace and not the ship's speed
_KINEMATIC_STEP_SHARE = 0.01  # of the range
_LAST_STEP_S = 0.01
_LOST_LENGTHS = 15.0  # farther off than the ship began
_HOPELESS_AFTER_S, _SPARE_S, _LONGEST_S = 600.0, 7200.0, 86_400.0


class Track(NamedTuple):
    """A row for each step and a column for each ship. One that has ended repeats its last row."""

    time_s: Array
    bow_m: Array
    motion: Motion


class Outcome(NamedTuple):
    """Where each ship's run ended."""

    time_s: Array
    range_m: Array
    heading_rad: Array
    heading_error_deg: Array
    speed_m_s: Array  # of the bow, over the ground
    track: Track | None
    turn_deg_min: Values = 0.0

    @property
    def arrived(self) -> Array:
        return self.range_m <= ARRIVAL_RANGE.value

    @property
    def aligned(self) -> Array:
        return np.asarray(np.abs(self.heading_error_deg) <= ARRIVAL_ANGLE.value)

    @property
    def steady(self) -> Array:
        return np.asarray(np.abs(self.turn_deg_min) <= ARRIVAL_TURN.value)

    def succeeded(self, most_m_s: float = ARRIVAL_SPEED.value) -> Array:
        slow = self.speed_m_s <= most_m_s
        return np.asarray(self.arrived & self.aligned & self.steady & slow)


def start_at(
    model: Model, bearing_deg: Values, range_m: Values, heading_deg: Values, speed_m_s: Values
) -> Motion:
    """Ships on a steady course, with the point at that bearing and range from the bow."""
    position_m = -vector(range_m, bearing_deg) - vector(model.bow_m, heading_deg)
    return under_way(position_m, np.radians(heading_deg), speed_m_s)


def simulate(
    plan: Plan,
    model: Model,
    motion: Motion,
    weather: Weather,
    *,
    memory: Memory | None = None,
    observe: Observer | None = None,
    step_lengths: float = 0.04,
    longest_s: float = _LONGEST_S,
    spare_steps: Callable[[int], int] | None = None,
    keep_track: bool = False,
) -> Outcome:
    """Steer each ship until it arrives, passes the point, or plainly never will arrive.

    `spare_steps` says, from the steps that the first ship took, how many more the rest may have.
    """
    memory = memory or begin(plan, model, motion)
    time_s = step_s = np.zeros(motion.heading_rad.shape)
    limit_s = np.minimum(_time_limit_s(plan, model, motion, weather), longest_s)
    lost_m = np.abs(motion.position_m) + _LOST_LENGTHS * model.length_m
    going = np.ones(time_s.shape, bool)
    rows: list[tuple[Array, ...]] = []
    last_step = math.inf
    for step in itertools.count():
        bow_m, ground_m_s = model.bow(motion, weather)
        range_m, speed_m_s = np.abs(bow_m), np.abs(ground_m_s)
        if keep_track:
            rows.append((time_s, bow_m, *motion))
        going &= (range_m > ARRIVAL_RANGE.value) & (range_m < lost_m) & (time_s < limit_s)
        going &= ~has_passed(plan, bow_m, memory)
        if spare_steps and last_step == math.inf and not going[0]:
            last_step = step + spare_steps(step)
        if step >= last_step or not going.any():
            break
        seen, current_m_s = observe(motion, step_s) if observe else (motion, weather.current_m_s)
        order, memory = steer(plan, model, seen, current_m_s, memory, step_s)
        step_s = going * _step_s(model, motion, weather, bow_m, ground_m_s, step_lengths)
        if isinstance(model, Kinematic):  # the order at half-step makes it exact to second order
            half_way = model.step(motion, order, weather, step_s / 2)
            order, _ = steer(plan, model, half_way, current_m_s, memory, 0.0)
        motion, time_s = model.step(motion, order, weather, step_s), time_s + step_s
    error_deg = np.degrees(wrapped(motion.heading_rad - plan.heading_rad))
    turn_deg_min, track = 60 * np.degrees(motion.yaw_rad_s), _stacked(rows)
    return Outcome(time_s, range_m, motion.heading_rad, error_deg, speed_m_s, track, turn_deg_min)


def _step_s(
    model: Model, motion: Motion, weather: Weather, bow_m: Array, ground_m_s: Array, lengths: float
) -> Array:
    range_m = np.abs(bow_m)
    if isinstance(model, Kinematic):
        step_s = _KINEMATIC_STEP_SHARE * range_m / (motion.surge_m_s + abs(weather.current_m_s))
    else:
        way_m_s = np.maximum(np.hypot(motion.surge_m_s, motion.sway_m_s), _SLOWEST_STEP_M_S)
        step_s = lengths * model.length_m / way_m_s
    # The steps shrink as the ship closes the circle, so that the last ends on it.
    closing_m_s = np.maximum(-(ground_m_s / bow_m).real * range_m, 1e-6)
    to_circle_s = 0.9 * np.maximum(range_m - ARRIVAL_RANGE.value, 0) / closing_m_s
    return np.asarray(np.minimum(step_s, to_circle_s + _LAST_STEP_S))


def _time_limit_s(plan: Plan, model: Model, motion: Motion, weather: Weather) -> Array:
    """Ample for the way round. A ship that cannot stem the current gets as long as it takes to
    be swept by."""
    range_m, current_m_s = np.abs(motion.position_m), np.abs(weather.current_m_s)
    headway_m_s = plan.speed_m_s - current_m_s
    stemming_s = 1.5 * (range_m + 10 * model.length_m) / np.maximum(headway_m_s, 1e-6) + _SPARE_S
    swept_s = 2 * range_m / np.maximum(current_m_s, 1e-6) + _HOPELESS_AFTER_S
    return np.where(headway_m_s > 0, stemming_s, swept_s)


def _stacked(rows: list[tuple[Array, ...]]) -> Track | None:
    if not rows:
        return None
    time_s, bow_m, *motion = (np.array(column) for column in zip(*rows, strict=True))
    return Track(time_s, bow_m, Motion(*motion))

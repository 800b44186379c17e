"""Which step of the telegraph to ring, and when.

Dead slow ahead is several times the speed of arrival, yet the ship steers only while the engine
goes ahead. So the speed is let swing about its schedule: up during a kick ahead, and down while
stopped or astern. The wider it swings, the fewer starts are used.
"""

from typing import NamedTuple

import numpy as np

from keelwatch.manoeuvring.conning.handling import Handling
from keelwatch.manoeuvring.conning.state import Engine, Response
from keelwatch.manoeuvring.conning.telegraph import ABORT_STARTS, needs_start
from keelwatch.manoeuvring.motion import Array, Values, limited

ENGINE_STANDS_S = 30.0
NOTICE_S = 15.0  # by which each order is announced, but for an abort

# The schedule of the speed over the ground.
_LAST_SPEED_M_S = 0.19
_SLOWING_1_S = 0.00062  # m/s more for each metre to run
_SLOWEST_WITHIN_M = 48.0
_WAIT_BELOW_M, _WAIT_S = 5.2, 86.0  # where a ship wide of the point is stopped, and how soon
_HOLD_BELOW_M = 16.0  # the point
_HOLD_S = 130.0  # in which the ship is brought back there

# How far the speed may be over its schedule, in m/s. "Per rad" is for the need to steer.
_ASTERN_OVER = 0.11
_ASTERN_OVER_PER_M = 0.0034  # to run
_ASTERN_OVER_PER_RAD = 1.7
_ASTERN_OVER_HOLDING = 0.26
_ASTERN_UNTIL = -0.12
_ASTERN_UNTIL_PER_M = -0.00048
_ASTERN_UNTIL_PER_RAD = -0.2
_ASTERN_UNTIL_PER_HELM = -0.21
_ASTERN_UNTIL_HOLDING = 0.012
_STOP_OVER = -0.025
_STOP_OVER_PER_M = 0.001
_STOP_OVER_PER_RAD = 3.8
_STOP_OVER_PER_HELM = 0.5
_AHEAD_UNDER = 0.16
_AHEAD_UNDER_PER_M = 0.00031
_KICK_MARGIN = 0.042  # a kick is given only this far below the speed for going astern

# The need to steer for which a start is spent.
_KICK_RAD = 0.065
_KICK_RAD_PER_M = 0.00034
_KICK_RAD_PER_START = 0.0098  # used so far
_KICK_RAD_HOLDING = 0.28
_MOST_NEED_RAD = 0.6
_SPEED_FIRST_WITHIN_M = 94.0  # so near, the need to steer counts for less and less

_BRAKING_S = 34.0  # in which the speed is put right
_GAINING_S = 140.0
_ON_ROUTE_GAINING_S = 600.0
_LOATH = 0.3  # how far the step in use is favoured

# How far off its heading the ship may be, as it will lie in this time, before it gets more ahead.
_COMING_ROUND_S = 55.0
_STALLED_RAD = 0.33
_STALLED_FINE_RAD = 0.37
_STALLED_BADLY = 3.7  # times as far


class Needs(NamedTuple):
    """What the engine must answer, as it will be when a new order takes effect."""

    over_m_s: Array  # the speed, less its schedule
    to_run_m: Array  # before the ship must be at its slowest
    steer_rad: Array  # how far off its heading the ship would fall, with the engine stopped
    helm: Array  # the share of a radian of rudder that it takes to hold the ship straight
    nearness: Array  # from 1 at a distance, to 0 at the point
    holding: Array


def scheduled_m_s(bow_m: Array, holding: Array, most_m_s: Values) -> Array:
    """The speed over the ground, up the line. `bow_m` is in the hose line's axes."""
    below_m = -bow_m.real
    to_run_m = np.maximum(below_m - _SLOWEST_WITHIN_M, 0)
    closing_m_s = np.minimum(_LAST_SPEED_M_S + _SLOWING_1_S * to_run_m, most_m_s)
    # A ship that draws abeam of the point, wide of it, waits there for another chance.
    closing_m_s = np.minimum(closing_m_s, (below_m - _WAIT_BELOW_M) / _WAIT_S)
    return np.asarray(np.where(holding, (below_m - _HOLD_BELOW_M) / _HOLD_S, closing_m_s))


def needs(
    bow_m: Array, up_m_s: Array, holding: Array, steer_rad: Array, helm: Array, most_m_s: Values
) -> Needs:
    """The speeds are over the ground, up the line."""
    return Needs(
        over_m_s=up_m_s - scheduled_m_s(bow_m, holding, most_m_s),
        to_run_m=np.maximum(-bow_m.real - _SLOWEST_WITHIN_M, 0) * ~holding,
        steer_rad=np.minimum(steer_rad, _MOST_NEED_RAD),
        helm=helm,
        nearness=limited(-bow_m.real / _SPEED_FIRST_WITHIN_M - 0.5, 0, 1),
        holding=holding,
    )


def step_on_line(handling: Handling, engine: Engine, response: Response, need: Needs) -> Array:
    """The step that is wanted while coming up the line, or holding at the point."""
    over_m_s, to_run_m, steer_rad, helm, nearness, holding = need
    astern_over = np.where(holding, _ASTERN_OVER_HOLDING, _ASTERN_OVER) + (
        _ASTERN_OVER_PER_M * to_run_m + _ASTERN_OVER_PER_RAD * steer_rad * nearness
    )
    astern_until = np.where(holding, _ASTERN_UNTIL_HOLDING, _ASTERN_UNTIL) + (
        _ASTERN_UNTIL_PER_M * to_run_m
        + _ASTERN_UNTIL_PER_RAD * steer_rad
        + _ASTERN_UNTIL_PER_HELM * helm
    )
    astern = over_m_s > np.where(engine.step < 0, astern_until, astern_over)

    stop_over = _STOP_OVER + (
        _STOP_OVER_PER_M * to_run_m + _STOP_OVER_PER_RAD * steer_rad + _STOP_OVER_PER_HELM * helm
    )
    kick_rad = np.where(holding, _KICK_RAD_HOLDING, _KICK_RAD) + (
        _KICK_RAD_PER_M * to_run_m + _KICK_RAD_PER_START * engine.starts
    )
    kick = (steer_rad > kick_rad) & (over_m_s < astern_over - _KICK_MARGIN)
    too_slow = over_m_s < -_AHEAD_UNDER - _AHEAD_UNDER_PER_M * to_run_m
    ahead = np.where(engine.step > 0, over_m_s < stop_over, kick | too_slow)

    gaining_m_s2 = -over_m_s / _GAINING_S - response.drag_m_s2
    braking_m_s2 = (astern_until - over_m_s) / _BRAKING_S - response.drag_m_s2
    step = handling.step_for(np.where(astern, braking_m_s2, gaining_m_s2))
    # Once astern, the step is never eased: the next order is to stop, or to go ahead.
    hardest = np.minimum(step, np.minimum(engine.step, -1))
    return np.where(astern, hardest, np.maximum(step, 1) * ahead)


def step_on_route(handling: Handling, step: Array, response: Response, speed_m_s: Values) -> Array:
    """Ahead throughout, which takes no air: the step nearest to a speed, but loath to change."""
    push_m_s2 = (speed_m_s - response.surge_m_s) / _ON_ROUTE_GAINING_S - response.drag_m_s2
    push_m_s2 += _LOATH * (handling.pushes_m_s2[step] - push_m_s2)
    return np.asarray(np.maximum(handling.step_for(push_m_s2), 1))


def with_steerage(
    handling: Handling, step: Array, response: Response, turn_rad: Array, fine: Array
) -> Array:
    """A step or two more ahead, for a ship that is far off its heading and not coming round."""
    short_rad = (turn_rad - response.yaw_rad_s * _COMING_ROUND_S) * np.sign(turn_rad)
    more = short_rad / np.where(fine, _STALLED_FINE_RAD, _STALLED_RAD)
    least = np.minimum(1 + (more > 1) + (more > _STALLED_BADLY), handling.telegraph.most_ahead)
    return np.where(step > 0, np.maximum(step, least), step)


def ring(
    last: Engine, wanted: Array, starts_left: Array, aborting: Array, urgent: Array, step_s: Values
) -> Engine:
    """Announce the wanted step, and ring it when it is due. An urgent order is rung at once.

    `starts_left` are without those for an abort. The last of them is kept for going astern.
    """
    age_s, due_s = last.age_s + step_s, last.due_s - step_s
    too_few = np.where(aborting, starts_left + ABORT_STARTS < 1, starts_left < 1 + (wanted > 0))
    if too_few.any():
        wanted = np.where(too_few & needs_start(last.step, wanted), 0, wanted)
    free = (last.next_step == last.step) & (age_s + step_s / 2 >= ENGINE_STANDS_S - NOTICE_S)
    next_step = np.where(free | urgent, wanted, last.next_step)
    due_s = np.where(free, NOTICE_S, due_s)
    rung = (next_step != last.step) & (urgent | (due_s <= step_s / 2))
    step = np.where(rung, next_step, last.step)
    starts = last.starts + needs_start(last.step, step)
    return Engine(step, np.where(rung, 0.0, age_s), next_step, due_s, starts)

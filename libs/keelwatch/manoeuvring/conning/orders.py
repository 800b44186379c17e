"""The conning law: from where each ship is, to the orders that its crew is given."""

import math
from typing import NamedTuple

import numpy as np

from keelwatch.limits import ARRIVAL_RANGE, HOLDING_RANGE
from keelwatch.manoeuvring.conning import course, engine
from keelwatch.manoeuvring.conning.assistance import assist
from keelwatch.manoeuvring.conning.handling import Handling
from keelwatch.manoeuvring.conning.passage import Passage
from keelwatch.manoeuvring.conning.response import (
    first_response,
    next_response,
    still_to_come_m_s,
    swing_after,
)
from keelwatch.manoeuvring.conning.state import (
    AWAY,
    BACK,
    HOLD,
    LINE,
    ROUTE,
    Conn,
    Crew,
    Engine,
    Progress,
    Response,
    Standing,
)
from keelwatch.manoeuvring.conning.telegraph import ABORT_STARTS
from keelwatch.manoeuvring.laws import pursuit_heading_rad
from keelwatch.manoeuvring.motion import Array, Motion, Values, Vectors, angle_rad, wrapped

_WHEEL_OVER_LENGTHS = 1.5  # before a waypoint
_OVERRUN_M = 30.0  # beyond the point, where the bow would come to rest: the approach is aborted
_ADRIFT_M = 1.5 * HOLDING_RANGE.value
_ROOM_TO_TURN_LENGTHS = 2.5  # below the point
_NEAR_LENGTHS = 4.0
_FALLEN_OFF, _ATHWART = math.cos(math.radians(30)), math.cos(math.radians(65))
_AWAY_RAD = math.radians(175)  # from the heading of arrival: back down the line, which is clear
_TURNED_RAD = math.radians(30)  # so near to that course, the engine is eased
_STERNWAY_M_S = 0.5  # at which a ship that backs off eases its engine
_BRAKING_SHARE = 0.7  # of the hardest step astern, that is counted on
_FALL_OFF_S = 29.0  # beyond the crew's delay, over which the need to steer is judged
_FALL_OFF_SHEER = 0.55
_ARRIVING_M = 150.0
_ASKEW_RAD = 0.03
_ASKEW_WEIGHT = 0.57
_FINE_LENGTHS = 4.0  # from the point, within which each degree counts
_LONG_AGO_S = 1e6


class _Lie(NamedTuple):
    """The ship in the hose line's axes: up the line + i·to starboard of it."""

    place_m: Array  # of midships
    ahead: Array
    bow_m: Array
    range_m: Array
    set_m_s: Array  # by the current and the leeway
    leeway_m_s: Array
    then_m: Array  # the bow, when an order that is announced now takes effect
    up_m_s: Array  # and its speed up the line then


def first_conn(
    passage: Passage, motion: Motion, starts: int = 0, engine_step: int | None = None
) -> Conn:
    """Without `engine_step`, the engine is taken to be at the step nearest to its speed."""
    handling, none = passage.handling, np.zeros(motion.heading_rad.shape)
    telegraph = handling.telegraph
    steps = [
        telegraph.nearest(each) if engine_step is None else engine_step
        for each in motion.engine_m_s
    ]
    step = np.clip(steps, telegraph.most_astern, telegraph.most_ahead)
    bearing_rad = angle_rad(-motion.position_m - handling.model.bow_m * motion.ahead)
    phase = np.where(passage.legs + none > 0, ROUTE, LINE)
    long_ago_s = none + _LONG_AGO_S
    return Conn(
        Progress(phase, np.zeros_like(step), motion.heading_rad, bearing_rad, motion.heading_rad),
        first_response(handling, motion, step),
        course_rad=Standing(np.radians(np.rint(np.degrees(motion.heading_rad))), long_ago_s),
        rudder_rad=Standing(none, long_ago_s),
        engine=Engine(step, long_ago_s, step, none, np.full(step.shape, starts)),
        thruster_n=Standing(none, long_ago_s),
        tug_n=Standing(none, long_ago_s),
    )


def abort(conn: Conn, astern: Array | bool, away_rad: Array) -> Conn:
    """Give up the approach: go astern first if so told, and then steer `away_rad`."""
    phase = np.where(astern, BACK, AWAY) + np.zeros_like(conn.progress.phase)
    long_ago_s = np.full(phase.shape, _LONG_AGO_S)
    return conn._replace(
        progress=conn.progress._replace(phase=phase, away_rad=away_rad),
        course_rad=conn.course_rad._replace(age_s=long_ago_s),
        engine=conn.engine._replace(age_s=long_ago_s),
    )


def give_orders(
    passage: Passage,
    last: Conn,
    crew: Crew,
    motion: Motion,
    current_m_s: Vectors,
    step_s: Values,
    with_rudder: bool = True,
) -> Conn:
    """The orders that stand `step_s` after the last. Most often they are the same.

    A simulation with a helmsman saves time by going without the rudder advice.
    """
    plan, handling, ahead = passage.plan, passage.handling, motion.ahead
    response = next_response(handling, last, crew, motion, ahead, step_s)
    lie = _lie(passage, last, crew, response, motion.position_m, ahead, current_m_s)
    progress = _steer(passage, _progress(passage, last, lie), response, lie)
    phase, turn_rad = progress.phase, wrapped(progress.wanted_rad - motion.heading_rad)
    aborting = phase >= BACK
    on_line = (phase == HOLD) | ((phase == LINE) & (plan.law == "line"))
    conn = last._replace(progress=progress, response=response)

    step = engine.step_on_route(handling, last.engine.step, response, plan.speed_m_s)
    if (phase != ROUTE).any():
        need = _needs(passage, conn, crew, lie, turn_rad)
        conn, need = assist(handling, conn, crew, motion, turn_rad, need, on_line, step_s)
        step = np.where(on_line, engine.step_on_line(handling, last.engine, response, need), step)
    fine = on_line & (lie.range_m < _FINE_LENGTHS * handling.model.length_m)
    step = engine.with_steerage(handling, step, response, turn_rad, fine)
    starts_left = handling.telegraph.starts - ABORT_STARTS - last.engine.starts
    urgent = aborting & ((last.progress.phase < BACK) | (last.engine.age_s >= _LONG_AGO_S))
    if aborting.any():
        step = np.where(aborting, _abort_step(handling, response, phase, turn_rad), step)
    if with_rudder:
        rudder_rad = course.rudder_order(
            last.rudder_rad, handling, crew, turn_rad, response, fine, step_s
        )
        conn = conn._replace(rudder_rad=rudder_rad)
    return conn._replace(
        course_rad=course.course_order(
            last.course_rad, motion.heading_rad, turn_rad, response, fine, urgent, step_s
        ),
        engine=engine.ring(last.engine, step, starts_left, aborting, urgent, step_s),
    )


def _lie(
    passage: Passage,
    last: Conn,
    crew: Crew,
    response: Response,
    position_m: Array,
    ahead: Array,
    current_m_s: Vectors,
) -> _Lie:
    handling, model, to_line = passage.handling, passage.handling.model, passage.plan.to_line
    leeway_m_s, ahead, place_m = (
        response.leeway_m_s * to_line,
        ahead * to_line,
        position_m * to_line,
    )
    set_m_s, bow_m = current_m_s * to_line + leeway_m_s, place_m + model.bow_m * ahead
    late_s = crew.delay_s + engine.NOTICE_S
    until_rung_m_s2 = handling.pushes_m_s2[last.engine.step] + response.drag_m_s2
    surge_m_s = response.surge_m_s + still_to_come_m_s(response, crew)
    surge_m_s += until_rung_m_s2 * engine.NOTICE_S
    if handling.tug_n:
        surge_m_s -= last.tug_n.value / model.surge_mass_kg * late_s
    # Far below the point, the ship will have turned up the line: its whole speed counts.
    share = np.where(bow_m.real < -_NEAR_LENGTHS * model.length_m, 1.0, ahead.real)
    then_m = bow_m + (response.surge_m_s * ahead + set_m_s) * late_s
    up_m_s = surge_m_s * share + set_m_s.real
    return _Lie(place_m, ahead, bow_m, np.abs(bow_m), set_m_s, leeway_m_s, then_m, up_m_s)


def _needs(passage: Passage, conn: Conn, crew: Crew, lie: _Lie, turn_rad: Array) -> engine.Needs:
    """The need to steer is how far the ship would fall off, if the engine were stopped."""
    response, holding = conn.response, conn.progress.phase == HOLD
    for_s = crew.delay_s + engine.NOTICE_S + _FALL_OFF_S
    easing = (_FALL_OFF_SHEER - 1) * response.sheer_rad_s2
    off_rad = swing_after(response, -turn_rad, easing, for_s).heading_rad
    steer_rad = np.maximum(np.abs(off_rad), np.abs(turn_rad) / 2)
    # About to arrive, it counts the more where it would leave the ship askew.
    askew_rad = np.maximum(np.abs(off_rad + turn_rad + angle_rad(lie.ahead)) - _ASKEW_RAD, 0)
    steer_rad += _ASKEW_WEIGHT * askew_rad * ((lie.range_m < _ARRIVING_M) & ~holding)
    helm = np.minimum(np.abs(response.sheer_rad_s2) / passage.handling.swing_1_s2, 1.0)
    most_m_s = passage.plan.speed_m_s + lie.set_m_s.real
    return engine.needs(lie.then_m, lie.up_m_s, holding, steer_rad, helm, most_m_s)


def _progress(passage: Passage, last: Conn, lie: _Lie) -> Progress:
    """Move on to the next leg or phase. A ship that would overrun the point aborts."""
    handling, length_m = passage.handling, passage.handling.model.length_m
    phase, leg, away_rad, bearing_rad, wanted_rad = last.progress
    place_m, ahead, bow_m, range_m, _, _, then_m, up_m_s = lie
    if (on_route := phase == ROUTE).any():
        from_m, to_m = passage.leg_m(leg)
        to_go_m = ((to_m - place_m) * np.exp(-1j * angle_rad(to_m - from_m))).real
        leg = leg + (on_route & (to_go_m < _WHEEL_OVER_LENGTHS * length_m))
        phase = np.where(on_route & (leg >= passage.legs), LINE, phase)
    if not (phase != ROUTE).any():
        return Progress(phase, leg, away_rad, bearing_rad, wanted_rad)
    phase = np.where((phase == LINE) & (range_m <= ARRIVAL_RANGE.value), HOLD, phase)

    braking_m_s2 = -_BRAKING_SHARE * handling.pushes_m_s2[handling.telegraph.most_astern]
    at_rest_m = then_m.real + np.maximum(up_m_s, 0) ** 2 / (2 * braking_m_s2)
    coming_up = (phase == LINE) & (passage.plan.law == "line")
    lost = (coming_up | (phase == HOLD)) & (at_rest_m > _OVERRUN_M)
    lost |= coming_up & (bow_m.real > -length_m) & (np.abs(bow_m.imag) > _ADRIFT_M + length_m / 2)
    lost |= (phase == HOLD) & (range_m > _ADRIFT_M)
    # With no start left to go ahead on, a ship that falls off its heading cannot be brought back.
    spent = (last.engine.starts >= handling.telegraph.starts - ABORT_STARTS - 1) & (
        last.engine.step < 1
    )
    lost |= coming_up & spent & (ahead.real < _FALLEN_OFF)
    if (lost | (phase == BACK)).any():
        # Athwart the line, going astern no longer leads away from the terminal.
        near = (bow_m.real > -_ROOM_TO_TURN_LENGTHS * length_m) & (
            range_m < _NEAR_LENGTHS * length_m
        )
        athwart = near & (ahead.real < _ATHWART)
        down_rad = passage.plan.heading_rad + np.copysign(_AWAY_RAD, ahead.imag)
        away_rad = np.where(lost | ((phase == BACK) & athwart), down_rad, away_rad)
        phase = np.where(lost, BACK, phase)
        room = ~near & (last.response.surge_m_s < 0)
        phase = np.where((phase == BACK) & (room | athwart), AWAY, phase)
    return Progress(phase, leg, away_rad, bearing_rad, wanted_rad)


def _steer(passage: Passage, progress: Progress, response: Response, lie: _Lie) -> Progress:
    """Fills in the heading that is wanted."""
    plan, length_m, phase = passage.plan, passage.handling.model.length_m, progress.phase
    way_m_s, bearing_rad = response.surge_m_s, progress.bearing_rad
    place_m, _, bow_m, _, set_m_s, leeway_m_s, *_ = lie
    on_route, off_line_rad = phase == ROUTE, way_m_s * 0
    if not on_route.all():
        off_line_rad = course.up_line_rad(
            bow_m, set_m_s.imag, leeway_m_s.imag, way_m_s, phase >= HOLD, length_m
        )
    if on_route.any():
        leg_rad = course.along_leg_rad(
            place_m, *passage.leg_m(progress.leg), set_m_s, way_m_s, length_m
        )
        off_line_rad = np.where(on_route, leg_rad, off_line_rad)
    wanted_rad = np.where(phase == AWAY, progress.away_rad, plan.heading_rad + off_line_rad)
    if plan.law != "line":
        bearing_rad = plan.heading_rad + angle_rad(-bow_m)
        pursuit_rad = pursuit_heading_rad(
            plan, bearing_rad, progress.bearing_rad, progress.wanted_rad
        )
        wanted_rad = np.where(phase == LINE, pursuit_rad, wanted_rad)
    return Progress(phase, progress.leg, progress.away_rad, bearing_rad, wanted_rad)


def _abort_step(handling: Handling, response: Response, phase: Array, turn_rad: Array) -> Array:
    """Astern without a stop, and then ahead without a stop: so an abort takes two starts."""
    telegraph = handling.telegraph
    backing = np.where(response.surge_m_s > -_STERNWAY_M_S, telegraph.most_astern, -1)
    turning = np.where(np.abs(turn_rad) > _TURNED_RAD, telegraph.turning, 1)
    return np.where(phase == BACK, backing, turning)

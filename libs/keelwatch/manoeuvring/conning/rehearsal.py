"""Simulated ships under the conning law, each with a crew that is late."""

import itertools
import math
from typing import NamedTuple

import numpy as np

from keelwatch.limits import ARRIVAL_RANGE
from keelwatch.manoeuvring.conning.handling import Handling
from keelwatch.manoeuvring.conning.orders import first_conn, give_orders
from keelwatch.manoeuvring.conning.passage import Passage, lay_passage
from keelwatch.manoeuvring.conning.state import BACK, HOLD, Conn, Crew
from keelwatch.manoeuvring.models import Model
from keelwatch.manoeuvring.motion import Array, HelmOrder, Motion, Weather, limited, wrapped
from keelwatch.manoeuvring.plan import Plan
from keelwatch.manoeuvring.prediction import horizon_s
from keelwatch.manoeuvring.simulation import Outcome, Track

# Steps, in the ship's time to answer its rudder.
_STEP, _NEAR_STEP, _HOLD_STEP = 0.24, 0.15, 0.18
_NEAR_LENGTHS, _FAR_LENGTHS = 2.0, 4.5
_HELMSMAN_GAIN, _COUNTER_RUDDER, _WEATHER_HELM = 3.0, 0.6, 0.3
_STRAGGLING = 1.25
_STUDY_STEP = 0.4  # of those steps
_HEARD = 24  # steps of orders that are kept for a late crew


class Rehearsal(NamedTuple):
    """In `track` and `phase`, a row for each step and a column for each ship."""

    track: Track
    phase: Array
    conns: list[Conn]  # at each step

    def arrival(self, passage: Passage, weather: Weather) -> Outcome:
        """Each ship as its bow came within range, or else at its nearest. The track is whole."""
        track, model = self.track, passage.handling.model
        ranges_m, ships = np.abs(track.bow_m), np.arange(self.phase.shape[1])
        within = (ranges_m <= ARRIVAL_RANGE.value) & (np.roll(self.phase, 1, axis=0) < BACK)
        within[0] = ranges_m[0] <= ARRIVAL_RANGE.value
        arrived = within.any(axis=0)
        row = np.where(arrived, within.argmax(axis=0), ranges_m.argmin(axis=0))
        motion = Motion(*(each[row, ships] for each in track.motion))
        # A ship that comes within range only after an abort has not arrived.
        range_m = ranges_m[row, ships]
        range_m = np.where(arrived, range_m, np.maximum(range_m, ARRIVAL_RANGE.value + 1))
        return Outcome(
            track.time_s[row, ships],
            range_m,
            motion.heading_rad,
            np.degrees(wrapped(motion.heading_rad - passage.plan.heading_rad)),
            np.abs(model.bow(motion, weather)[1]),
            track,
            60 * np.degrees(motion.yaw_rad_s),
        )


def rehearse(
    passage: Passage,
    ship: Model,
    conn: Conn,
    crew: Crew,
    motion: Motion,
    weather: Weather,
    *,
    longest_s: float,
    hold_s: float = 0.0,
    abort_s: float = 0.0,
    ample_steps: float = math.inf,
    step_share: float = 1.0,
) -> Rehearsal:
    """Sail each ship until it has held for `hold_s`, or has been aborting for `abort_s`.

    `ship` may differ from the model that the orders are fitted to. `step_share` shortens the steps.
    All stop after `ample_steps`, or a little after half have come in, if that is later.
    """
    handling, none = passage.handling, np.zeros(motion.heading_rad.shape)
    unit_s = step_share * max(handling.answer_s, 0.5 * ship.length_m)
    heard = np.empty((_HEARD, 5, len(none)))
    heard[:] = _orders(passage, conn, motion)
    heard[:, 1] = conn.response.heeded_rad
    heard[:, 2] = handling.engine_m_s(conn.response.rung_m_s2)
    time_s = step_s = held_s = aborting_s = none
    rows, conns, last_step, now = [], [], math.inf, crew
    for step in itertools.count():
        by_rudder = bool(np.any(now.by_rudder))
        conn = give_orders(passage, conn, now, motion, weather.current_m_s, step_s, by_rudder)
        phase, bow_m = conn.progress.phase, motion.position_m + ship.bow_m * motion.ahead
        rows.append((time_s, bow_m, phase, *motion))
        conns.append(conn)
        holding, aborting = phase == HOLD, phase >= BACK
        coming = (time_s < longest_s) & (phase < HOLD)
        going = coming | (holding & (held_s < hold_s)) | (aborting & (aborting_s < abort_s))
        if last_step == math.inf and 2 * np.count_nonzero(coming) < len(none):
            last_step = max(ample_steps, _STRAGGLING * step)
        if step >= last_step or not going.any():
            break
        lengths = np.abs(bow_m) / ship.length_m
        near, far = (lengths < _NEAR_LENGTHS) & ~aborting, (lengths > _FAR_LENGTHS) & coming
        span_s = unit_s * np.where(
            near, np.where(holding, _HOLD_STEP, _NEAR_STEP), _STEP * (1 + far)
        )
        heard[step % _HEARD] = _orders(passage, conn, motion)
        late, step_s = _as_heard(heard, step, crew.delay_s / span_s), span_s * going
        if crew.by_rudder:  # the longer steps are too long for that, so a helmsman steers them
            now = crew._replace(by_rudder=near | (step_share < 1))
        # Far off, one order serves two steps of the ship.
        for part_s in [step_s / 2] * 2 if far.any() else [step_s]:
            motion = _sail(passage, ship, conn, now, motion, weather, late, part_s)
        time_s = time_s + step_s
        held_s, aborting_s = held_s + step_s * holding, aborting_s + step_s * aborting
    times_s, bows_m, phases, *motions = (np.array(column) for column in zip(*rows, strict=True))
    return Rehearsal(Track(times_s, bows_m, Motion(*motions)), phases, conns)


def sail_in(plan: Plan, handling: Handling, crew: Crew, start: Motion, weather: Weather) -> Outcome:
    """Ships that are as their model, with no hazards about, each until it arrives or aborts."""
    passage = lay_passage(plan, handling, start, [()] * len(start.heading_rad))
    longest_s = horizon_s(float(np.abs(start.position_m).max()))
    conn, model = first_conn(passage, start), handling.model
    return rehearse(
        passage, model, conn, crew, start, weather, longest_s=longest_s, step_share=_STUDY_STEP
    ).arrival(passage, weather)


def _orders(passage: Passage, conn: Conn, motion: Motion) -> tuple[Array, ...]:
    """The course has no jump at north, so that it can be blended."""
    return (
        motion.heading_rad + wrapped(conn.course_rad.value - motion.heading_rad),
        conn.rudder_rad.value,
        passage.handling.telegraph.speeds_m_s[conn.engine.step],
        conn.thruster_n.value,
        conn.tug_n.value,
    )


def _as_heard(heard: Array, step: int, delay_steps: Array) -> Array:
    """The orders of some steps ago. To hold an order for a step is itself half a step's delay."""
    share, whole = np.modf(limited(delay_steps - 0.5, 0, _HEARD - 2))
    row, ships = step - whole.astype(int), np.arange(heard.shape[2])
    newer, older = heard[row % _HEARD, :, ships].T, heard[(row - 1) % _HEARD, :, ships].T
    return np.asarray(newer + (older - newer) * share)


def _sail(
    passage: Passage,
    ship: Model,
    conn: Conn,
    crew: Crew,
    motion: Motion,
    weather: Weather,
    orders: Array,
    step_s: Array,
) -> Motion:
    handling = passage.handling
    course_rad, advised_rad, engine_m_s, thruster_n, tug_n = orders
    counter_rad = (_COUNTER_RUDDER * handling.answer_s) * motion.yaw_rad_s
    steered_rad = _HELMSMAN_GAIN * (course_rad - motion.heading_rad - counter_rad)
    steered_rad -= (_WEATHER_HELM / handling.swing_1_s2) * conn.response.sheer_rad_s2
    steered_rad /= np.maximum(conn.response.push_m_s2 / handling.pushes_m_s2[1], 1.0)
    if handling.thruster_n or handling.tug_n:
        surge_m_s2, sway_m_s2, yaw_rad_s2 = ship.assisted(motion, thruster_n, tug_n)
        motion = motion._replace(
            surge_m_s=motion.surge_m_s + surge_m_s2 * step_s,
            sway_m_s=motion.sway_m_s + sway_m_s2 * step_s,
            yaw_rad_s=motion.yaw_rad_s + yaw_rad_s2 * step_s,
        )
    rudder_rad = np.where(crew.by_rudder, advised_rad, steered_rad)
    return ship.step(
        motion, HelmOrder(course_rad, rudder_rad, engine_m_s, engine_m_s), weather, step_s
    )

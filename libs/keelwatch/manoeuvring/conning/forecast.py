"""The rest of the approach and the holding after it, with the crew, run many times over."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from keelwatch.limits import ARRIVAL_RANGE, HOLDING_RANGE
from keelwatch.manoeuvring.conning.passage import Passage
from keelwatch.manoeuvring.conning.rehearsal import Rehearsal, rehearse
from keelwatch.manoeuvring.conning.state import BACK, HOLD, Conn, Crew, pick
from keelwatch.manoeuvring.conning.way_out import find_way_out
from keelwatch.manoeuvring.estimation import Estimate
from keelwatch.manoeuvring.hazards import Hazard, gaps_m
from keelwatch.manoeuvring.motion import Array, Weather, compass_deg
from keelwatch.manoeuvring.prediction import (
    HOLD_S,
    NEAR_HAZARD_M,
    RUNS,
    Holding,
    Prediction,
    horizon_s,
    vary,
)

_REFLECTED = 0.6  # of the wave drift on a hull that reflects all, as only the shortest waves are
_DELAY_SPREAD_S, _GUESSED_DELAY_SPREAD_S = 4.0, 8.0
_ABORT_S = 400.0  # for which an abort is followed
_AMPLE_STEPS = 125  # from afar, these leave few or none for the holding
_NEAR_SHARE = 0.05  # of the runs, that must come near a hazard
_TOUCHING_SHARE = 0.2


@np.errstate(all="ignore")
def forecast(
    passage: Passage,
    conn: Conn,
    crew: Crew,
    estimate: Estimate,
    waves_m: complex | None,
    hazards: Sequence[Hazard] = (),
    crew_is_measured: bool = False,
) -> Prediction | None:
    """For one ship. None if it is said to move as no ship can, so that the steps diverge."""
    plan, handling = passage.plan, passage.handling
    mismatch, weather, later = vary(plan, estimate, waves_m)
    ship = replace(
        handling.model, mismatch=mismatch._replace(wave_drift=_REFLECTED * mismatch.wave_drift)
    )
    spread_s = _DELAY_SPREAD_S if crew_is_measured else _GUESSED_DELAY_SPREAD_S
    copies, range_m = np.zeros(RUNS + 1, int), abs(estimate.motion.position_m.item())
    motion = estimate.motion._replace(engine_m_s=handling.engine_m_s(conn.response.push_m_s2))
    rehearsal = rehearse(
        passage,
        ship,
        pick(conn, copies),
        crew._replace(delay_s=np.maximum(crew.delay_s + spread_s * later, 0)),
        pick(motion, copies),
        weather,
        longest_s=horizon_s(range_m),
        hold_s=HOLD_S,
        abort_s=_ABORT_S * (1 + (conn.progress.phase.item() >= BACK)),
        ample_steps=_AMPLE_STEPS,
    )
    track, outcome = rehearsal.track, rehearsal.arrival(passage, weather)
    if not np.isfinite(track.bow_m[:, 0]).all():
        return None
    water_m = {hazard: gaps_m(hazard, ship, track, NEAR_HAZARD_M) for hazard in hazards}
    touching = np.any([np.zeros(track.time_s.shape), *(each <= 0 for each in water_m.values())], 0)
    safe = outcome.succeeded(plan.most_arrival_m_s) & ~touching.any(axis=0)
    run = _typical(safe, touching.any(axis=0))

    times_s, phases = track.time_s[:, run], rehearsal.phase[:, run]
    touch_s = times_s[touching[:, run].argmax()] if touching[:, run].any() else math.inf
    end_s = outcome.time_s[run] if outcome.arrived[run] else times_s[-1]
    last_row = int(np.searchsorted(times_s, min(end_s, touch_s)))
    if (phases >= BACK).any() and touch_s == math.inf:
        last_row = min(last_row, int((phases >= BACK).argmax()))
    waves = None if weather.waves_m is None else np.ravel(weather.waves_m)[:1] * _REFLECTED**0.5
    wind = None if weather.wind_m_s is None else np.ravel(weather.wind_m_s)[:1]
    best = Weather(estimate.current_m_s, wind, waves)
    steps = np.array([each.engine.step[0] for each in rehearsal.conns])
    change = int((steps != conn.engine.step).argmax())
    return Prediction(
        track_m=track.bow_m[: np.searchsorted(times_s, end_s) + 1, run],
        arrives=bool(outcome.arrived[run]),
        out_of_time=bool(phases[-1] < HOLD and outcome.time_s[run] >= times_s[-1]),
        time_s=float(outcome.time_s[run]),
        range_m=float(outcome.range_m[run]),
        heading_deg=compass_deg(outcome.heading_rad[run]),
        heading_error_deg=float(outcome.heading_error_deg[run]),
        speed_m_s=float(outcome.speed_m_s[run]),
        runs=len(safe),
        safe_runs=int(safe.sum()),
        hazards_hit=tuple(
            name for (name, *_), gap_m in water_m.items() if gap_m[:, run].min() <= 0
        ),
        hazards_near=tuple(
            name
            for (name, *_), gap_m in water_m.items()
            if (gap_m.min(axis=0) < NEAR_HAZARD_M).mean() > _NEAR_SHARE
        ),
        turn_deg_min=float(np.ravel(outcome.turn_deg_min)[run]),
        touch_s=float(touch_s),
        starts=int(rehearsal.conns[last_row].engine.starts[run]),
        next_step=(int(steps[change]), float(track.time_s[change, 0])) if change else None,
        holding=_holding(rehearsal),
        way_out=find_way_out(passage, rehearsal, run, last_row, crew, best, hazards),
    )


def _typical(safe: Array, touches: Array) -> int:
    """The run that is shown: the best guess, unless it fares otherwise than most do.

    One kick a moment sooner can decide a single run. But a hazard is shown if even a few hit it.
    """
    if touches[0] or touches.mean() > _TOUCHING_SHARE:
        return int(touches.argmax())
    return int((safe == (safe.mean() > 0.5)).argmax())


def _holding(rehearsal: Rehearsal) -> Holding | None:
    """Of the runs that were followed for long enough to tell. None if they are too few."""
    track, ranges_m = rehearsal.track, np.abs(rehearsal.track.bow_m)
    since: Array = np.logical_or.accumulate(
        (rehearsal.phase == HOLD) | ((ranges_m <= ARRIVAL_RANGE.value) & (rehearsal.phase < BACK))
    )
    lost = since & (~(ranges_m <= HOLDING_RANGE.value) | (rehearsal.phase >= BACK))
    stayed_s = (np.diff(track.time_s, axis=0) * since[:-1]).sum(axis=0)
    there = lost.any(axis=0) | (stayed_s >= HOLD_S - 1)
    if there.mean() < 0.5:
        return None
    ships = np.arange(len(there))
    for_s = track.time_s[lost.argmax(axis=0), ships] - track.time_s[since.argmax(axis=0), ships]
    left = lost.any(axis=0)
    soon_s = float(np.percentile(for_s[left], 25)) if left.any() else None
    return Holding(int(there.sum()), int((there & ~left).sum()), soon_s)

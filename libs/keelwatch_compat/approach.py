"""Advice and its prediction for a helm and an engine that answer at once. The guide has a crew."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from keelwatch.manoeuvring.estimation import Estimate
from keelwatch.manoeuvring.hazards import Hazard, clearances_m
from keelwatch.manoeuvring.laws import Memory
from keelwatch.manoeuvring.models import Model
from keelwatch.manoeuvring.motion import HelmOrder, Motion, Weather, compass_deg
from keelwatch.manoeuvring.plan import Plan
from keelwatch.manoeuvring.prediction import NEAR_HAZARD_M, RUNS, Prediction, horizon_s, vary
from keelwatch.manoeuvring.simulation import simulate
from keelwatch_contracts import approach as contract

_STEP_LENGTHS = 0.15
_AMPLE_STEPS = 430  # a run that lags far behind the best guess is given up, as failed


@np.errstate(all="ignore")
def predict(
    plan: Plan,
    model: Model,
    estimate: Estimate,
    memory: Memory,
    waves_m: complex | None,
    hazards: Sequence[Hazard] = (),
) -> Prediction | None:
    """For one ship. None if it is said to move as no ship can, so that the steps diverge."""
    mismatch, weather, _ = vary(plan, estimate, waves_m)
    longest_s = horizon_s(abs(estimate.motion.position_m.item()))
    outcome = simulate(
        plan,
        replace(model, mismatch=mismatch),
        Motion(*(np.repeat(each, RUNS + 1) for each in estimate.motion)),
        weather,
        memory=Memory(*(np.repeat(each, RUNS + 1) for each in memory)),
        step_lengths=_STEP_LENGTHS,
        longest_s=longest_s,
        spare_steps=lambda steps: max(steps // 4, _AMPLE_STEPS - steps),
        keep_track=True,
    )
    track = outcome.track
    assert track
    if not np.isfinite([outcome.range_m[0], outcome.speed_m_s[0]]).all():
        return None
    safe = outcome.succeeded(plan.most_arrival_m_s)
    gaps_m = [clearances_m(hazard, model, track, NEAR_HAZARD_M) for hazard in hazards]
    for gap_m in gaps_m:
        safe &= gap_m > 0
    named = [(hazard.name, gap_m) for hazard, gap_m in zip(hazards, gaps_m, strict=True)]

    nearest, last = np.abs(track.bow_m[:, 0]).argmin(), track.time_s[:, 0].argmax()
    there = Motion(*(each[nearest, :1] for each in track.motion))
    bow_m, ground_m_s = model.bow(there, Weather(estimate.current_m_s))
    return Prediction(
        track_m=track.bow_m[: last + 1, 0],
        arrives=bool(outcome.arrived[0]),
        out_of_time=bool(outcome.time_s[0] >= longest_s and nearest >= last),
        time_s=float(track.time_s[nearest, 0]),
        range_m=float(abs(bow_m[0])),
        heading_deg=compass_deg(there.heading_rad),
        heading_error_deg=(compass_deg(there.heading_rad - plan.heading_rad) + 180) % 360 - 180,
        speed_m_s=float(abs(ground_m_s[0])),
        runs=len(safe),
        safe_runs=int(safe.sum()),
        hazards_hit=tuple(name for name, gap_m in named if gap_m[0] <= 0),
        hazards_near=tuple(name for name, gap_m in named if gap_m.min() < NEAR_HAZARD_M),
    )


def advice(order: HelmOrder) -> contract.Advice:
    """The order, in degrees and rounded as it is shown."""
    return contract.Advice(
        heading_deg=compass_deg(order.heading_rad),
        rudder_deg=round(math.degrees(order.rudder_rad.item()), 1),
        speed_m_s=round(order.speed_m_s.item(), 3),
        engine_speed_m_s=round(order.engine_m_s.item(), 2),
    )

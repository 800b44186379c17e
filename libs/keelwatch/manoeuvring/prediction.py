"""The rest of the approach, run many times over what is not known exactly."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from keelwatch.manoeuvring.estimation import Estimate
from keelwatch.manoeuvring.hazards import Hazard, clearances_m
from keelwatch.manoeuvring.laws import Memory
from keelwatch.manoeuvring.models import Mismatch, Model
from keelwatch.manoeuvring.motion import Array, Motion, Vectors, Weather, compass_deg
from keelwatch.manoeuvring.plan import Plan
from keelwatch.manoeuvring.simulation import simulate

NEAR_HAZARD_M = 50.0
_HORIZON_S_M = 2.3  # for each metre of range
_HORIZONS_S = 2 * 3600.0, 6 * 3600.0  # the least and the most
_RUNS = 64  # besides the best guess
_STEP_LENGTHS = 0.15
_AMPLE_STEPS = 430  # a run that lags far behind the best guess is given up, as failed
_SHIP_SPREAD, _WEATHER_SPREAD, _VEER_RAD = 0.15, 0.1, math.radians(10)
# Far beyond any verdict but no-go, and within what such long steps can follow.
_STRONGEST_WIND_M_S, _HIGHEST_WAVES_M = 35.0, 8.0


class Prediction(NamedTuple):
    """The best guess, up to the arrival or the nearest pass; and how the other runs fared."""

    track_m: Array  # of the bow
    arrives: bool
    out_of_time: bool  # the ship was still on its way when the prediction ended
    time_s: float
    range_m: float
    heading_deg: float
    heading_error_deg: float
    speed_m_s: float
    runs: int
    safe_runs: int
    hazards_hit: tuple[str, ...]
    hazards_near: tuple[str, ...]  # in any run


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
    signs = _signs()
    mismatch = Mismatch(*(1 + _SHIP_SPREAD * signs[: len(Mismatch._fields)]))
    # Errors of weather have tails, so each is the sum of two rows that the ship does not use.
    along, across, *deviations = (signs[-6:] + signs[-13:-19:-1]) / math.sqrt(2)
    wind_stronger, wind_veered, waves_higher, waves_veered = deviations
    horizon_s = np.clip(_HORIZON_S_M * abs(estimate.motion.position_m.item()), *_HORIZONS_S)
    error_m_s = estimate.current_error_m_s * (along + 1j * across)
    weather = Weather(
        estimate.current_m_s + error_m_s * np.conj(plan.to_line),
        _varied(estimate.wind_m_s, _STRONGEST_WIND_M_S, wind_stronger, wind_veered),
        _varied(waves_m, _HIGHEST_WAVES_M, waves_higher, waves_veered),
    )
    outcome = simulate(
        plan,
        replace(model, mismatch=mismatch),
        Motion(*(np.repeat(each, _RUNS + 1) for each in estimate.motion)),
        weather,
        memory=Memory(*(np.repeat(each, _RUNS + 1) for each in memory)),
        step_lengths=_STEP_LENGTHS,
        longest_s=horizon_s,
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
        out_of_time=bool(outcome.time_s[0] >= horizon_s and nearest >= last),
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


def _signs() -> Array:
    """A row for each unknown, and a column for each run: all zeros, and then 1 or -1.

    The rows are those of a Hadamard matrix with an odd number of bits, so that any three unknowns
    meet in each of their eight combinations equally often.
    """
    rows = np.array([row for row in range(_RUNS) if row.bit_count() % 2])
    signs = 1.0 - 2 * (np.bitwise_count(rows[:, None] & np.arange(_RUNS)) % 2)
    return np.pad(signs, ((0, 0), (1, 0)))


def _varied(vectors: Vectors | None, most: float, stronger: Array, veered: Array) -> Array | None:
    if vectors is None:
        return None
    vectors = vectors * most / np.maximum(np.abs(vectors), most)
    return np.asarray(vectors * (1 + _WEATHER_SPREAD * stronger) * np.exp(1j * _VEER_RAD * veered))

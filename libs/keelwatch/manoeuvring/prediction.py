"""What a prediction says, and how its runs are varied over what is not known exactly."""

import math
from typing import NamedTuple

import numpy as np

from keelwatch.manoeuvring.estimation import Estimate
from keelwatch.manoeuvring.models import Mismatch
from keelwatch.manoeuvring.motion import Array, Vectors, Weather
from keelwatch.manoeuvring.plan import Plan

HOLD_S = 900.0  # for which the holding at the point is predicted
NEAR_HAZARD_M = 50.0
_HORIZON_S_M = 2.3  # for each metre of range
_HORIZONS_S = 2 * 3600.0, 6 * 3600.0  # the least and the most
RUNS = 64  # besides the best guess
_SHIP_SPREAD, _WEATHER_SPREAD, _VEER_RAD = 0.15, 0.1, math.radians(10)
# Far beyond any verdict but no-go, and within what such long steps can follow.
_STRONGEST_WIND_M_S, _HIGHEST_WAVES_M = 35.0, 8.0


class Manoeuvre(NamedTuple):
    """A way to give up the approach."""

    astern: bool  # first, until there is room to turn
    turn_rad: float  # positive to starboard
    course_rad: float


class AbortPoint(NamedTuple):
    bow_m: complex
    time_s: float
    manoeuvre: Manoeuvre


class WayOut(NamedTuple):
    now: Manoeuvre  # that leaves most room
    room_m: float  # between the hull and the nearest hazard, at the least
    open_for_s: float  # along the predicted track; infinite if there is a way out all along it
    last: AbortPoint | None  # from which the ship keeps off the hazards and the point itself
    last_turn: AbortPoint | None  # the same, without going astern


class Holding(NamedTuple):
    runs: int  # that reach the point, and were followed long enough
    held_runs: int
    lost_after_s: float | None  # from the arrival, or from now: the soonest quarter of the others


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
    hazards_near: tuple[str, ...]
    turn_deg_min: float = 0.0
    touch_s: float = math.inf  # until the first hazard is hit
    starts: int = 0  # of the engine, used by the arrival
    next_step: tuple[int, float] | None = None  # of the telegraph, and the time until it
    holding: Holding | None = None
    way_out: WayOut | None = None


def horizon_s(range_m: float) -> float:
    """How far ahead a prediction looks."""
    return float(np.clip(_HORIZON_S_M * range_m, *_HORIZONS_S))


def vary(
    plan: Plan, estimate: Estimate, waves_m: complex | None
) -> tuple[Mismatch, Weather, Array]:
    """Each run's ship and weather, and 1 or -1 for its crew. The first run is the best guess."""
    signs, ways = _signs(), len(Mismatch._fields)
    # Errors of weather have tails, so each is the sum of two rows that the ship does not use.
    along, across, *deviations = (signs[-6:] + signs[-13:-19:-1]) / math.sqrt(2)
    wind_stronger, wind_veered, waves_higher, waves_veered = deviations
    error_m_s = estimate.current_error_m_s * (along + 1j * across)
    weather = Weather(
        estimate.current_m_s + error_m_s * np.conj(plan.to_line),
        _varied(estimate.wind_m_s, _STRONGEST_WIND_M_S, wind_stronger, wind_veered),
        _varied(waves_m, _HIGHEST_WAVES_M, waves_higher, waves_veered),
    )
    return Mismatch(*(1 + _SHIP_SPREAD * signs[:ways])), weather, signs[ways]


def _signs() -> Array:
    """A row for each unknown, and a column for each run: all zeros, and then 1 or -1.

    The rows are those of a Hadamard matrix with an odd number of bits, so that any three unknowns
    meet in each of their eight combinations equally often.
    """
    rows = np.array([row for row in range(RUNS) if row.bit_count() % 2])
    signs = 1.0 - 2 * (np.bitwise_count(rows[:, None] & np.arange(RUNS)) % 2)
    return np.pad(signs, ((0, 0), (1, 0)))


def _varied(vectors: Vectors | None, most: float, stronger: Array, veered: Array) -> Array | None:
    if vectors is None:
        return None
    vectors = vectors * most / np.maximum(np.abs(vectors), most)
    return np.asarray(vectors * (1 + _WEATHER_SPREAD * stronger) * np.exp(1j * _VEER_RAD * veered))

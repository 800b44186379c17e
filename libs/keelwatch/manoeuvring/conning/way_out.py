"""How the approach can still be given up, now and at each point of the predicted track."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from keelwatch.manoeuvring.conning.orders import abort
from keelwatch.manoeuvring.conning.passage import Passage
from keelwatch.manoeuvring.conning.rehearsal import Rehearsal, rehearse
from keelwatch.manoeuvring.conning.state import Crew, joined, pick
from keelwatch.manoeuvring.hazards import Hazard, clearances_m
from keelwatch.manoeuvring.models import Mismatch
from keelwatch.manoeuvring.motion import Array, Motion, Weather
from keelwatch.manoeuvring.prediction import AbortPoint, Manoeuvre, WayOut

CLEAR_M = 25.0  # of every hazard
_AMPLE_M = 150.0  # more room than this makes a manoeuvre no better
_POINTS = 14
# Whether each goes astern first, and its turn. Of two that leave the same room, the first is taken.
_ASTERN = np.array([False, False, True, True, False, False])
_TURNS_RAD = np.radians([135, -135, 135, -135, 45, -45])
# The way out must serve a ship that is sluggish, under a crew that is slower than it has been.
_SLUGGISH, _STARTLED_S = Mismatch(inertia=1.15, thrust=0.85, rudder=0.85), 10.0
_FOLLOWED_FOR = 5.5  # times the ship's time to answer its rudder


def find_way_out(
    passage: Passage,
    rehearsal: Rehearsal,
    run: int,
    last_row: int,
    crew: Crew,
    weather: Weather,
    hazards: Sequence[Hazard],
) -> WayOut:
    """Try each manoeuvre from points of one run's track, up to `last_row`."""
    track, model = rehearsal.track, passage.handling.model
    # The points crowd towards the end, where the last chance is.
    rows = np.unique(np.rint(last_row + 1 - np.geomspace(1, last_row + 1, _POINTS)).astype(int))
    each = np.repeat(np.arange(len(rows)), len(_ASTERN))
    motion = Motion(*(column[rows[each], run] for column in track.motion))
    conn = pick(joined([pick(rehearsal.conns[row], slice(run, run + 1)) for row in rows]), each)
    astern, turns_rad = np.tile(_ASTERN, len(rows)), np.tile(_TURNS_RAD, len(rows))
    for_s = _FOLLOWED_FOR * max(passage.handling.answer_s, 0.5 * model.length_m)
    tried = rehearse(
        passage,
        replace(model, mismatch=_SLUGGISH),
        abort(conn, astern, motion.heading_rad + turns_rad),
        crew._replace(delay_s=crew.delay_s + _STARTLED_S),
        motion,
        weather,
        longest_s=for_s,
        abort_s=for_s,
    ).track

    def room_m(obstacles: Sequence[Hazard]) -> Array:
        gaps_m = [clearances_m(hazard, model, tried, _AMPLE_M) for hazard in obstacles]
        least_m = np.min([np.full(len(each), _AMPLE_M), *gaps_m], axis=0)
        return np.asarray(np.nan_to_num(least_m).reshape(len(rows), -1))

    hazards_m = room_m(hazards)
    # The end of the hose floats at the point. To run over it is no clean abort.
    clean = (hazards_m >= CLEAR_M) & (room_m([Hazard("the point", (0j,))]) > 0)
    merit_m = hazards_m + _AMPLE_M * clean

    def manoeuvre(point: int, among: Array) -> Manoeuvre:
        best = int(np.where(among, merit_m[point], -np.inf).argmax())
        heading_rad = float(track.motion.heading_rad[rows[point], run])
        turn_rad = float(_TURNS_RAD[best])
        return Manoeuvre(bool(_ASTERN[best]), turn_rad, (heading_rad + turn_rad) % math.tau)

    def last_point(among: Array) -> AbortPoint | None:
        if not (points := np.flatnonzero((clean & among).any(axis=1))).size:
            return None
        point = int(points[-1])
        place_m, time_s = track.bow_m[rows[point], run], track.time_s[rows[point], run]
        return AbortPoint(complex(place_m), float(time_s), manoeuvre(point, among))

    every, clear = np.ones(len(_ASTERN), bool), hazards_m.max(axis=1) >= CLEAR_M
    first_closed = len(rows) if clear.all() else int(clear.argmin())
    return WayOut(
        now=manoeuvre(0, every),
        room_m=float(hazards_m[0].max()),
        open_for_s=math.inf if clear.all() else track.time_s[rows[max(first_closed - 1, 0)], run],
        last=last_point(every),
        last_turn=last_point(~_ASTERN),
    )

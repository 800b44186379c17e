"""Cargo and ballast as variables of a programme, and its answer as tonnes that a mate can work."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from keelwatch.bulk.layout import Layout
from keelwatch.planning.programme import Programme
from keelwatch.stability.arrays import Array, Indices

_SLIVER = 0.03  # of a tank: not worth pumping, or keeping
# Costs, in tonnes of ballast carried.
_TAKEN_IN, _LOPSIDED, _CARGO = 2.0, 0.5, 300.0
_FULLNESS = 25.0  # in `Layout.unit_t`, for the emptiest hold from empty to full
BREACH_COST = 1e7


class Place(NamedTuple):
    """A hold that a parcel may go into."""

    hold: int
    parcel: int
    room_t: float
    factor_m3_t: float


def add_cargo(
    programme: Programme,
    layout: Layout,
    places: Sequence[Place],
    parcels_t: Array,
    stretch: Array | None,
) -> tuple[Indices, Indices]:
    """The variables for the tonnes in each place, and for those of each parcel left ashore."""
    rooms_t, count = np.array([place.room_t for place in places]), len(places)
    cargo = programme.variables(count, 0, rooms_t, 0)
    short = programme.variables(len(parcels_t), 0, np.inf, BREACH_COST)
    if not len(parcels_t):
        return cargo, short
    more = programme.variables(1, 0, 0 if stretch is None else np.inf, -_CARGO)
    programme.require(
        (cargo, np.eye(len(parcels_t))[:, [place.parcel for place in places]]),
        (short, np.eye(len(parcels_t))),
        (more, -(parcels_t if stretch is None else stretch)[:, None]),
        low=parcels_t,
        high=parcels_t,
    )
    holds = [place.hold for place in places]
    if len(set(holds)) < count:  # parcels compete for holds, and cannot share one
        takes = programme.variables(count, 0, 1, layout.unit_t, whole=True)
        programme.require((cargo, np.eye(count)), (takes, -np.diag(rooms_t)), high=0)
        programme.require((takes, np.eye(len(layout.holds))[:, holds]), high=1)
    elif count:
        emptiest = programme.variables(1, 0, 1, -_FULLNESS * layout.unit_t)
        programme.require((cargo, np.eye(count)), (emptiest, -rooms_t[:, None]), low=0)
    return cargo, short


def add_ballast(programme: Programme, layout: Layout) -> Indices:
    """As little as will do; from what is on board; and the same on both sides."""
    start_t, count = layout.start_t[layout.ballast], len(layout.tanks)
    most_t = np.where(start_t > (1 - _SLIVER) * layout.full_tanks_t, start_t, layout.full_tanks_t)
    ballast = programme.variables(count, 0, most_t, 1)
    taken = programme.variables(count, 0, np.inf, _TAKEN_IN)
    programme.require((ballast, np.eye(count)), (taken, -np.eye(count)), high=start_t)
    if layout.twins:
        port, starboard = np.eye(count)[np.array(layout.twins).T - len(layout.holds)]
        lopsided = programme.variables(len(port), 0, np.inf, _LOPSIDED)
        for difference in (port - starboard, starboard - port):
            programme.require((ballast, difference), (lopsided, -np.eye(len(port))), high=0)
    return ballast


def without_slivers(
    programme: Programme, layout: Layout, values: Array, ballast: Indices, breach: Indices
) -> Array:
    """Solve again with no tank changed, or left, by a few tonnes; if that breaks no limit."""
    start_t, sliver_t = layout.start_t[layout.ballast], _SLIVER * layout.full_tanks_t
    for _ in range(2):
        masses_t = values[ballast]
        neat_t = np.where(masses_t < sliver_t, 0, masses_t)
        neat_t = np.where(np.abs(masses_t - start_t) < sliver_t, start_t, neat_t)
        if not (untidy := np.abs(neat_t - masses_t) > 0.01).any():
            break
        programme.lows[ballast[untidy]] = programme.highs[ballast[untidy]] = neat_t[untidy]
        if (again := programme.solve()) is None or again[breach].max() > 1e-6:
            break
        values = again
    return values


def tidy_ballast_t(layout: Layout, ballast_t: Array) -> Array:
    start_t = layout.start_t[layout.ballast]
    whole_t = np.minimum(ballast_t.round(), layout.full_tanks_t.round(1))
    return np.where(np.abs(ballast_t - start_t) < 0.5, start_t, whole_t)


def whole_cargo_t(places: Sequence[Place], poured_t: Array, any_total: bool) -> Array:
    """Rounded down, with what that leaves over put where there is most room."""
    rooms_t = np.array([place.room_t for place in places])
    whole_t: Array = np.minimum(np.floor(poured_t + 1e-4), rooms_t)
    for parcel in () if any_total else {place.parcel for place in places}:
        own = [n for n, place in enumerate(places) if place.parcel == parcel and poured_t[n] > 1e-3]
        left_t = round(float((poured_t - whole_t)[own].sum()), 3)
        for at in sorted(own, key=lambda n: whole_t[n] - rooms_t[n]):
            more_t = max(min(left_t, rooms_t[at] - whole_t[at]), 0)
            whole_t[at], left_t = whole_t[at] + more_t, left_t - more_t
    return whole_t

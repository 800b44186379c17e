"""Cargo as variables of a programme, and its answer as tonnes that a mate can work."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from keelwatch.bulk.layout import Layout
from keelwatch.planning.optimiser import BREACH_COST
from keelwatch.planning.programme import Programme
from keelwatch.stability.arrays import Array, Indices

_CARGO = 300.0  # in tonnes of ballast carried
_FULLNESS = 25.0  # in `Layout.unit_t`, for the emptiest hold from empty to full


class Place(NamedTuple):
    """A hold that a parcel may go into."""

    hold: int
    parcel: int
    room_t: float
    factor_m3_t: float
    full: bool = False  # it must take all that it has room for


def add_cargo(
    programme: Programme,
    layout: Layout,
    places: Sequence[Place],
    parcels_t: Array,
    stretch: Array | None,
) -> tuple[Indices, Indices]:
    """The variables for the tonnes in each place, and for those of each parcel left ashore."""
    rooms_t, count = np.array([place.room_t for place in places]), len(places)
    cargo = programme.variables(count, rooms_t * [place.full for place in places], rooms_t, 0)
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


def whole_cargo_t(places: Sequence[Place], poured_t: Array, any_total: bool) -> Array:
    """Rounded down, with what that leaves over put where there is most room."""
    rooms_t = np.array([place.room_t for place in places])
    whole_t = np.where(poured_t > rooms_t - 1e-4, rooms_t, np.floor(poured_t + 1e-4))
    for parcel in () if any_total else {place.parcel for place in places}:
        own = [n for n, place in enumerate(places) if place.parcel == parcel and poured_t[n] > 1e-3]
        left_t = round(float((poured_t - whole_t)[own].sum()), 3)
        for at in sorted(own, key=lambda n: whole_t[n] - rooms_t[n]):
            more_t = max(min(left_t, rooms_t[at] - whole_t[at]), 0)
            whole_t[at], left_t = whole_t[at] + more_t, left_t - more_t
    return whole_t

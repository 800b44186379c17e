"""The order in which a port's parcels are worked."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from keelwatch.planning.bounds import Fault
from keelwatch.stability.arrays import Array, Mask
from keelwatch.tanker.allotment import water_at
from keelwatch.tanker.itinerary import Itinerary
from keelwatch.tanker.sequence import Berth, Worked


def work_in_port(itinerary: Itinerary, port: int, berth: Berth, tanks_of: Mask) -> Worked | Fault:
    """One parcel after another; or, if the hull cannot bear that, all together.

    `tanks_of` has a row for each parcel, and a column for each cargo tank.
    """
    start_t, end_t = (row_t[itinerary.layout.ballast] for row_t in (berth.start_t, berth.end_t))
    water = water_at(itinerary, port)
    full_t = np.maximum.reduce([water.full_t, start_t, end_t])
    water = replace(water, start_t=start_t, full_t=full_t)
    in_turn, together = (list(_batches(berth, tanks_of, each)) for each in (False, True))
    found = berth.work(in_turn, water)
    if isinstance(found, Fault) and len(together) < len(in_turn):
        return berth.work(together, water)
    return found


def _batches(berth: Berth, tanks_of: Mask, together: bool) -> Iterator[Array]:
    """The cargo on board after each lot. What leaves the ship goes first, and from forward.

    That keeps the stern down for stripping. Parcels are loaded as the order lists them.
    """
    cargo_t, end_t = (row_t[berth.layout.cargo] for row_t in (berth.start_t, berth.end_t))
    lots = tanks_of.any(axis=0, keepdims=True) if together else tanks_of
    out, into = ([*filter(np.any, lots & way)] for way in (end_t < cargo_t, end_t > cargo_t))
    x_m = berth.layout.x_m[berth.layout.cargo]
    for tanks in (*sorted(out, key=lambda tanks: -x_m[tanks].mean()), *into):
        cargo_t = np.where(tanks, end_t, cargo_t)
        yield cargo_t

"""The stow as a problem for the optimiser: the parcels' tanks, and the ballast of each passage."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from keelwatch.planning.ballast import Ballast
from keelwatch.planning.bounds import ROUNDING
from keelwatch.planning.optimiser import Answer, Unknowns
from keelwatch.planning.programme import Programme
from keelwatch.stability.arrays import Array, Indices
from keelwatch.tanker.itinerary import Itinerary
from keelwatch.tanker.packing import Packing, Wanted, keep_out_of_barred_fills

# Any choice of tanks that is nearly the best will do, but cargo is not given away.
_GAP, _GAP_FOR_THE_MOST = 0.02, 0.001


@dataclass(frozen=True)
class Stow(Answer):
    """It has a row of masses for each passage."""

    tonnes_t: Array  # a row for each parcel, and a column for each cargo tank
    cargoes_t_m3: Array  # by cargo tank


class Allotment:
    """To choose tanks is slow. So a choice that keeps the limits is held, unless `hold` is off."""

    def __init__(
        self,
        itinerary: Itinerary,
        packing: Packing,
        wanted: Wanted,
        guess_t: Array,
        hold: bool,
        near: Stow | None,
    ) -> None:
        self._itinerary, self._packing, self._wanted = itinerary, packing, wanted
        self._layout, order = itinerary.layout, itinerary.order
        self._guess_t, self._hold, self._near = guess_t, hold, near
        self._choice: Array | None = None
        self.was_held = False  # in the last round
        self._legs = range(itinerary.passages)
        self._aboard = np.array(
            [[leg in order.legs_of(parcel) for parcel in order.parcels] for leg in self._legs]
        )
        self._waters = [water_at(itinerary, leg) for leg in self._legs]

    def first_guess(self) -> Stow:
        """A stow that is near; or the cargo spread evenly, with ballast if there is little."""
        if near := self._near:
            return self._stow(near.tonnes_t, near.masses_t[:, self._layout.ballast])
        layout, booklet = self._layout, self._layout.booklet
        rooms_t = self._packing.rooms_t
        spread_t = rooms_t * (self._guess_t.sum(axis=1) / rooms_t.sum(axis=1))[:, None]
        cargoes_t = self._aboard @ spread_t
        cargoes_t = np.minimum(cargoes_t, rooms_t.max(axis=0))
        densities_t_m3 = np.full(rooms_t.shape[1], self._densities_t_m3(rooms_t).max())
        start = layout.afloat(self._itinerary.berths[0], layout.start_t, densities_t_m3)
        ship, start_t = booklet.ship.particulars, layout.water.start_t
        to_marks_m = (ship.summer_draft_m or 0.7 * ship.depth_m) - start.draft_mid_m[0]
        aboard_t = layout.start_t.sum()
        deadweight_t = max(100 * start.afloat.tpc_t_cm[0] * to_marks_m + aboard_t, 1.0)
        cargoes_t /= np.maximum(cargoes_t.sum(axis=1, keepdims=True) / deadweight_t, 1)
        kept = np.clip(1 - 1.3 * cargoes_t.sum(axis=1, keepdims=True) / deadweight_t, 0, 1)
        stages = [self._itinerary.leg(leg, densities_t_m3) for leg in self._legs]
        return Stow(np.hstack([cargoes_t, kept * start_t]), stages, None, spread_t, densities_t_m3)

    def pose(
        self, programme: Programme
    ) -> tuple[Sequence[Unknowns], Callable[[Array, Indices], Stow]]:
        layout, packing = self._layout, self._packing
        programme.gap = _GAP_FOR_THE_MOST if self._wanted.is_open else _GAP
        variables = packing.pose(programme, self._wanted)
        tonnes, chosen = variables
        self.was_held = self._choice is not None
        if self._choice is not None:
            programme.highs[chosen] = self._choice
            packing.prefer_full(programme, variables, self._choice)
            programme.gap /= 5
        ballasts = [water.at_end(programme) for water in self._waters]
        for ballast in ballasts:
            keep_ballast_from_sloshing(programme, self._itinerary, ballast)
        columns = np.arange(len(layout.ids))
        unknowns = [
            Unknowns(
                np.append(tonnes[aboard].ravel(), ballast),
                np.append(np.tile(columns[layout.cargo], aboard.sum()), columns[layout.ballast]),
                np.zeros(len(columns)),
            )
            for aboard, ballast in zip(self._aboard, ballasts, strict=True)
        ]

        def read(values: Array, breach: Indices) -> Stow:
            choice = values[chosen].round()
            self._choice = choice if self._hold and values[breach].max() < ROUNDING else None
            programme.keep_choices(values)
            values = layout.water.without_slivers(programme, values, ballasts, breach)
            tonnes_t = packing.tidy_t(values[tonnes] * choice[:, packing.group_of], self._wanted)
            waters_t = [w.tidy_t(values[b]) for w, b in zip(self._waters, ballasts, strict=True)]
            return self._stow(tonnes_t, np.array(waters_t))

        return unknowns, read

    def _densities_t_m3(self, rooms_t: Array) -> Array:
        """Of each parcel, in the tanks that may take it."""
        parcels = zip(self._itinerary.order.parcels, rooms_t, strict=True)
        return np.concatenate(
            [self._layout.cargoes_t_m3([each], row_t[None])[row_t > 0] for each, row_t in parcels]
        )

    def _stow(self, tonnes_t: Array, ballast_t: Array) -> Stow:
        cargoes_t_m3 = self._layout.cargoes_t_m3(self._itinerary.order.parcels, tonnes_t)
        stages = [self._itinerary.leg(leg, cargoes_t_m3) for leg in self._legs]
        masses_t = np.hstack([self._aboard @ tonnes_t, ballast_t])
        return Stow(masses_t, stages, None, tonnes_t, cargoes_t_m3)


def water_at(itinerary: Itinerary, port: int) -> Ballast:
    """The ballast tanks as that port's water fills them: in a river they hold fewer tonnes."""
    water, layout = itinerary.layout.water, itinerary.layout
    if port == 0:
        return water
    lighter = np.minimum(itinerary.berths[port].water_density_t_m3 / layout.waters_t_m3, 1)
    full_t = water.full_t * lighter
    return replace(water, full_t=full_t, start_t=np.minimum(water.start_t, full_t))


def keep_ballast_from_sloshing(programme: Programme, itinerary: Itinerary, tanks: Indices) -> None:
    layout = itinerary.layout
    for id, mass, t_m3 in zip(layout.ids[layout.ballast], tanks, layout.waters_t_m3, strict=True):
        keep_out_of_barred_fills(programme, layout, id, mass, t_m3, t_m3)

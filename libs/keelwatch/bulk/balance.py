"""Tonnes in each hold and tank for one choice of holds, by successive linear programmes.

Every limit may be broken at a high price, so there is always an answer. One that breaks a limit
says which stands in the way, and by how much at best.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from keelwatch.bulk import tonnages
from keelwatch.bulk.bounds import Bounds, Fault
from keelwatch.bulk.departure import Departure
from keelwatch.bulk.layout import Layout
from keelwatch.planning.programme import Programme
from keelwatch.bulk.tonnages import BREACH_COST, Place
from keelwatch.limits import GM
from keelwatch.stability.arrays import Array, Mask

_ROUNDS = 20
_NEAR = -40.0  # the excess from which a station's shear or bending enters the programme
_MARGIN = 0.03  # of excess: for rounding to whole tonnes, and for what is not linear
_MASSES = ("hold-mass", "pair-mass", "least-mass")  # no margin, which would refuse an exact fit
# The hull gives way first, so that a rejection reads "at this trim and draft, bending is 112 %".
_FIRMNESS = {"shear": 1.0, "bending": 1.0, **dict.fromkeys(_MASSES, 2.0), "load-line": 3.0}
_FIRM = 4.0
_NO_ROOM = Fault(
    "capacity", "The holds have no room for it", "The holds' capacity, by volume and local strength"
)


@dataclass(frozen=True)
class Trial:
    masses_t: Array
    factors_m3_t: Array
    used: tuple[Place, ...]
    fault: Fault | None


class _Answer(NamedTuple):
    masses_t: Array
    poured_t: Array  # by place
    short_t: float
    breaches: Array  # the excess that was bought, by column of the bounds


class Balancer:
    """Keeps its linear model from one call to the next, since the ship stays the same."""

    def __init__(self, layout: Layout, departure: Departure, kept_t: Array) -> None:
        """`kept_t` is the cargo that stays on board, by hold."""
        self._layout, self._departure, self._kept_t = layout, departure, kept_t
        self._masses_t = np.concatenate([kept_t, layout.start_t[layout.ballast]])
        self._slopes: Array | None = None

    def balance(
        self, places: Sequence[Place], parcels_t: Array, stretch: Array | None = None
    ) -> Trial:
        """Load the parcels; and as many more tonnes as possible, shared as in `stretch`."""
        least_gm_m, unstable = GM.value, None
        for _ in range(_ROUNDS):
            trial, gm_m = self._within_bounds(places, parcels_t, stretch, least_gm_m)
            if trial.fault:
                stands_in = unstable and trial.fault.code == "gm"
                return replace(trial, fault=unstable) if stands_in else trial
            unstable = self._departure.verify(trial.masses_t, trial.factors_m3_t)
            if unstable is None or unstable.code == "tables":
                break
            # The other criteria all gain from a lower G, so GM stands in for them.
            least_gm_m = 1.1 * gm_m + 0.03
        return replace(trial, fault=unstable)

    def _within_bounds(
        self, places: Sequence[Place], parcels_t: Array, stretch: Array | None, least_gm_m: float
    ) -> tuple[Trial, float]:
        """The best answer that the real calculation bears out, and its GM."""
        masses_t, factors_m3_t = self._first_guess(places, parcels_t), self._factors(places)
        found = self._departure.bounds(masses_t, factors_m3_t, least_gm_m)
        codes = np.array(found.codes)
        margins = np.where(np.isin(codes, _MASSES), 0.0, _MARGIN)
        near = ~np.isin(codes, ("shear", "bending"))
        for number in range(_ROUNDS):
            if self._slopes is None or number > 1:
                self._slopes = self._linearise(masses_t, factors_m3_t)
            near |= found.excess[0] > _NEAR
            offsets = found.excess[0] - self._slopes @ masses_t
            answer = self._solve(places, parcels_t, stretch, codes, offsets + margins, near)
            self._masses_t = masses_t = answer.masses_t
            used = tuple(p for p, t in zip(places, answer.poured_t, strict=True) if t > 0)
            factors_m3_t = self._factors(used)
            found = self._departure.bounds(masses_t, factors_m3_t, least_gm_m)
            excess, foreseen = found.excess[0], offsets + self._slopes @ masses_t
            error = np.abs(excess - foreseen)[np.maximum(excess, foreseen) > -1].max(initial=0)
            settled = error < max(answer.breaches.max() / 3, 2 * _MARGIN)
            fault = _NO_ROOM if answer.short_t > 0.5 else found.worst()
            if fault is _NO_ROOM or (fault is None and number > 0 and (settled or number > 2)):
                break
            if fault and answer.breaches.any() and (settled or number > 7):
                fault = _blame(found, answer.breaches) or fault
                break
            # Free surfaces and corners of curves can make it go round in a circle.
            margins += np.clip(excess, 0, 1) * (number > 2)
        return Trial(masses_t, factors_m3_t, used, fault), float(found.series.gm_m[0])

    def _factors(self, places: Sequence[Place]) -> Array:
        factors_m3_t = self._layout.factors_m3_t.copy()
        for place in places:
            factors_m3_t[place.hold] = place.factor_m3_t
        return factors_m3_t

    def _first_guess(self, places: Sequence[Place], parcels_t: Array) -> Array:
        """The holds equally full, with the ballast of the last answer."""
        masses_t = self._masses_t.copy()
        masses_t[self._layout.cargo] = self._kept_t
        for place in places:
            room_t = sum(each.room_t for each in places if each.parcel == place.parcel)
            share = min(parcels_t[place.parcel] / room_t, 1.0)
            masses_t[place.hold] = self._kept_t[place.hold] + share * place.room_t
        return masses_t

    def _linearise(self, masses_t: Array, factors_m3_t: Array) -> Array:
        """Each excess per tonne. A tank is taken empty and full, where it has no free surface."""
        layout = self._layout
        full_t = layout.volumes_m3[layout.cargo] / factors_m3_t
        cargo_t, step_t = masses_t[layout.cargo], 3 * layout.unit_t
        lows_t = np.concatenate([np.maximum(cargo_t - step_t, 0), 0 * layout.full_tanks_t])
        highs_t = np.concatenate([np.minimum(cargo_t + step_t, full_t), layout.full_tanks_t])
        each = np.eye(len(masses_t), dtype=bool)
        rows_t = np.vstack([np.where(each, lows_t, masses_t), np.where(each, highs_t, masses_t)])
        low, high = np.split(self._departure.bounds(rows_t, factors_m3_t, GM.value).excess, 2)
        slopes: Array = (high - low).T / np.maximum(highs_t - lows_t, 1e-3)
        return slopes

    def _solve(
        self,
        places: Sequence[Place],
        parcels_t: Array,
        stretch: Array | None,
        codes: Array,
        offsets: Array,
        near: Mask,
    ) -> _Answer:
        assert self._slopes is not None
        layout, programme = self._layout, Programme()
        cargo, short = tonnages.add_cargo(programme, layout, places, parcels_t, stretch)
        ballast = tonnages.add_ballast(programme, layout)
        kinds, kind_of = np.unique(codes, return_inverse=True)
        spans, worths = np.array([self._departure.comforts.get(k, (0, 0)) for k in kinds]).T
        ease = programme.variables(len(kinds), 0, spans, -worths * layout.unit_t)
        prices = [BREACH_COST * _FIRMNESS.get(kind, _FIRM) for kind in kinds]
        breach = programme.variables(len(kinds), 0, np.inf, prices)
        slopes, own = self._slopes[near], np.eye(len(kinds))[kind_of[near]]
        holds = [place.hold for place in places]
        programme.require(
            (cargo, slopes[:, holds]),
            (ballast, slopes[:, layout.ballast]),
            (ease, own),
            (breach, -own),
            high=-offsets[near] - slopes[:, layout.cargo] @ self._kept_t,
        )
        values = programme.solve()
        if values is None:
            raise ArithmeticError("HiGHS found no answer to a programme that always has one")
        if values[breach].max() < 1e-6:
            values = tonnages.without_slivers(programme, layout, values, ballast, breach)
        poured_t = tonnages.whole_cargo_t(places, values[cargo], stretch is not None)
        masses_t = np.concatenate([self._kept_t, tonnages.tidy_ballast_t(layout, values[ballast])])
        np.add.at(masses_t, holds, poured_t)
        bought = np.where(values[breach] > 1e-6, values[breach], 0)
        return _Answer(masses_t, poured_t, values[short].sum(), bought[kind_of])


def _blame(found: Bounds, breaches: Array) -> Fault | None:
    """The worst of the limits that the programme had to break."""
    excess = np.where(breaches > 0, found.excess[0], -np.inf)
    return found.fault(0, int(excess.argmax())) if excess.max() > 0 else None

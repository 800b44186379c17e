"""Tonnes in each hold and tank for one choice of holds."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from keelwatch.bulk import tonnages
from keelwatch.bulk.departure import Departure
from keelwatch.bulk.layout import Layout
from keelwatch.bulk.tonnages import Place
from keelwatch.limits import STRIPPING_TRIM, USUAL_STERN_TRIM
from keelwatch.planning.bounds import SCALES, Fault
from keelwatch.planning.optimiser import Answer, Optimiser, Unknowns
from keelwatch.planning.programme import Programme
from keelwatch.planning.stages import Case, Stage
from keelwatch.stability import Series, Stow
from keelwatch.stability.arrays import Array, Indices
from keelwatch.stability.criteria import Check

_AHEAD = 1.2  # ballast goes a little faster than cargo, so that it is out before the last pours
_UNUSUAL_TRIM = 1.25  # of the usual most alongside, where the ship states none
_NO_ROOM = Fault(
    "capacity", "The holds have no room for it", "The holds' capacity, by volume and local strength"
)


@dataclass(frozen=True)
class Trial:
    masses_t: Array
    factors_m3_t: Array
    used: tuple[Place, ...]
    fault: Fault | None
    # Where parcels go in turn: a loading that keeps the harbour limits after each but the last.
    waypoints_t: Sequence[Array] = ()
    arrival_t: Array | None = None  # the masses at the end of the voyage


@dataclass(frozen=True)
class _Stowed(Answer):
    factors_m3_t: Array
    stows: dict[str, Stow]
    used: tuple[Place, ...]


class Balancer:
    """Keeps its linear model from one call to the next, since the ship stays the same."""

    def __init__(self, layout: Layout, departure: Departure, kept_t: Array) -> None:
        """`kept_t` is the cargo that stays on board, by hold."""
        self._departure, self._kept_t, self._optimiser = departure, kept_t, Optimiser()
        self._ballast_t = layout.water.start_t * ~layout.water.emptied

    def balance(
        self, places: Sequence[Place], parcels_t: Array, stretch: Array | None = None
    ) -> Trial:
        """Load the parcels; and as many more tonnes as possible, shared as in `stretch`."""
        problem = _Holds(self._departure, self._kept_t, self._ballast_t, places, parcels_t, stretch)
        answer = self._optimiser.solve(problem)
        *waypoints_t, end_t = answer.masses_t
        found = answer.fault or self._departure.arrival_t(end_t, answer.factors_m3_t, answer.stows)
        if isinstance(found, Fault):
            return Trial(end_t, answer.factors_m3_t, answer.used, found)
        self._ballast_t = end_t[self._departure.layout.ballast]
        return Trial(end_t, answer.factors_m3_t, answer.used, None, waypoints_t, found)


class _Holds:
    """The optimiser's problem. Its last stage is the departure. Each other ends a parcel."""

    def __init__(
        self,
        departure: Departure,
        kept_t: Array,
        ballast_t: Array,
        places: Sequence[Place],
        parcels_t: Array,
        stretch: Array | None,
    ) -> None:
        self._departure, self._layout, self._order = departure, departure.layout, departure.order
        self._kept_t, self._ballast_t = kept_t, ballast_t
        self._places, self._parcels_t, self._stretch = places, parcels_t, stretch
        self._holds = np.array([place.hold for place in places], int)
        turns = np.array([place.parcel for place in places], int)
        last = max(len(parcels_t) - 1, 0)
        ends = [last] if self._order.any_order else range(last + 1)
        self._aboard = [turns <= parcel for parcel in ends]  # for each stage, by place

    def first_guess(self) -> _Stowed:
        """The holds equally full, with the ballast of the last answer."""
        poured_t = np.zeros(len(self._places))
        for at, place in enumerate(self._places):
            room_t = sum(each.room_t for each in self._places if each.parcel == place.parcel)
            is_last = place.hold not in self._holds[at + 1 :]  # of the parcels that want the hold
            poured_t[at] = is_last * min(self._parcels_t[place.parcel] / room_t, 1) * place.room_t
        return self._answer(poured_t, [self._ballast_t] * len(self._aboard), self._places, None)

    def pose(
        self, programme: Programme
    ) -> tuple[Sequence[Unknowns], Callable[[Array, Indices], _Stowed]]:
        layout, places, water = self._layout, self._places, self._layout.water
        cargo, short = tonnages.add_cargo(programme, layout, places, self._parcels_t, self._stretch)
        end = water.at_end(programme)
        done = self._parcels_t.cumsum() / max(self._parcels_t.sum(), 1)
        shares = np.minimum(_AHEAD * done[: len(self._aboard) - 1], 1).tolist()
        ballast = [*water.on_the_way(programme, end, shares), end]
        tanks = np.arange(len(layout.start_t))[layout.ballast]
        fixed_t = np.concatenate([self._kept_t, 0 * water.start_t])
        unknowns = [
            Unknowns(np.append(cargo[aboard], own), np.append(self._holds[aboard], tanks), fixed_t)
            for aboard, own in zip(self._aboard, ballast, strict=True)
        ]

        def read(values: Array, breach: Indices) -> _Stowed:
            values = water.without_slivers(programme, values, ballast, breach)
            poured_t = tonnages.whole_cargo_t(places, values[cargo], self._stretch is not None)
            used = [place for place, mass_t in zip(places, poured_t, strict=True) if mass_t > 0]
            ballast_t = [water.tidy_t(values[own]) for own in ballast]
            fault = _NO_ROOM if values[short].sum() > 0.5 else None
            return self._answer(poured_t, ballast_t, used, fault)

        return unknowns, read

    def _answer(
        self, poured_t: Array, ballast_t: list[Array], used: Sequence[Place], fault: Fault | None
    ) -> _Stowed:
        layout, parcels = self._layout, self._order.parcels
        masses_t = np.array([np.concatenate([self._kept_t, each_t]) for each_t in ballast_t])
        for row_t, aboard in zip(masses_t, self._aboard, strict=True):
            np.add.at(row_t, self._holds, poured_t * aboard)
        factors_m3_t, stows = layout.factors_m3_t.copy(), {}
        for place in used:
            factors_m3_t[place.hold] = place.factor_m3_t
            stows[layout.holds[place.hold]] = parcels[place.parcel].stow
        loaded = layout.carrying(stows)
        stages = [
            self._alongside(loaded, factors_m3_t, f"after {parcel.name}")
            for parcel in parcels[: len(masses_t) - 1]
        ]
        stages.append(self._departure.stage(factors_m3_t, stows))
        return _Stowed(masses_t, stages, fault, factors_m3_t, stows, tuple(used))

    def _alongside(self, layout: Layout, factors_m3_t: Array, when: str) -> Stage:
        departure, limits = self._departure, self._departure.limits
        far_m = 2 * limits.max_trim_m  # by the head, where the verdict's limit binds first
        stripping = (far_m + limits.stripping_trim_m) / SCALES["m"], 2 * layout.unit_t
        most_m = _UNUSUAL_TRIM * limits.max_trim_m
        usual = (most_m - limits.max_trim_m) / SCALES["m"] + 1, 20 * layout.unit_t
        comforts = {**departure.comforts, STRIPPING_TRIM.code: stripping, "unusual-trim": usual}

        def trims(series: Series) -> Iterator[Check]:
            yield Check.of(USUAL_STERN_TRIM, -series.trim_m, most_m, unit="m", code="unusual-trim")
            yield Check.of(STRIPPING_TRIM, -series.trim_m, -far_m)

        afloat = partial(layout.series, factors_m3_t=factors_m3_t, mode="harbour")
        case = Case(when, afloat, trims, departure.can_be_righted)
        probes = partial(layout.probes, factors_m3_t=factors_m3_t)
        return Stage([case], probes, departure.most_pct, comforts)

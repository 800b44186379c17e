"""Goes down the ranking of hold sets to the first that can really be loaded."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import chain, islice
from typing import NamedTuple

import numpy as np

from keelwatch.bulk.balance import Balancer, Trial
from keelwatch.bulk.choice import choose_holds, fewest_holds
from keelwatch.bulk.departure import Departure
from keelwatch.bulk.grain import fewest_slack, in_full_holds_t
from keelwatch.bulk.layout import Layout
from keelwatch.bulk.order import Order
from keelwatch.bulk.plan import NoPlan, Rejection, code_of
from keelwatch.bulk.tonnages import Place
from keelwatch.doubts import named
from keelwatch.limits import BENDING, DRAFT_FORE, PORT_DRAFT, PROPELLER, SHEAR, TRIM, VISIBILITY
from keelwatch.planning.bounds import ASKED_TRIM, Fault
from keelwatch.planning.stages import OF_STABILITY
from keelwatch.stability.arrays import Array
from keelwatch.stability.hold_limits import HoldLimits

_MOST_TRIED = {"one parcel": 400, "several": 100}
_MOST_RANKED = 20_000  # sets with the same number of holds
# Ways to fill the holds with grain, for each number of slack ones: to find the best; to find
# whether the order can be loaded at all; and at each trial of the search for the most.
_GRAIN_WAYS = {"best": 60, "any": 25, "most": 4}
_MOST_FULL_TRIED = 12
_ROUND_T = 10.0
_NO_FAULT = Fault("", "", "")
_BY_TRIM = (
    ASKED_TRIM,
    *(row.code for row in (TRIM, DRAFT_FORE, PROPELLER, VISIBILITY, PORT_DRAFT, SHEAR, BENDING)),
)

Sets = tuple[tuple[str, ...], ...]  # the holds of each parcel


@dataclass(frozen=True)
class Distribution:
    masses_t: Array
    factors_m3_t: Array
    parcels: dict[str, str]  # by hold
    rejected: tuple[Rejection, ...] = ()
    notes: tuple[str, ...] = ()
    waypoints_t: Sequence[Array] = ()  # as in a `Trial`, as is the next
    arrival_t: Array | None = None


class _Most(NamedTuple):
    more_t: float
    trial: Trial | None  # None if not even a little more can be loaded
    fault: Fault  # of a little more than that

    @property
    def binding(self) -> str:
        text = self.fault.limit
        return f"The binding limit: {text[0].lower() + text[1:] if text[1].islower() else text}."

    def note(self, margin_pct: float) -> str:
        margin = f", with a margin of {margin_pct:g} % on strength" if margin_pct else ""
        return f"This is the most cargo that the ship can take{margin}. {self.binding}"


class Distributor:
    def __init__(self, layout: Layout, limits: HoldLimits, order: Order) -> None:
        self._layout, self._order = layout, order
        self._kept_t = kept_t = layout.start_t[layout.cargo].copy()
        for each in order.discharge:
            at = layout.holds.index(each.hold)
            kept_t[at] = max(kept_t[at] - (each.mass_t or math.inf), 0)
        self._departure = Departure(layout, limits, order)
        self._balancer = Balancer(layout, self._departure, kept_t)
        self._rejected: list[Rejection] = []
        self._places = list(self._open_places(limits))
        self._grain = [number for number, each in enumerate(order.parcels) if each.is_grain]

    def distribute(self, first_try: Sets | None = None) -> Iterator[Distribution] | NoPlan:
        """Each departure that keeps the limits, best first. There is at least one."""
        parcels = self._order.parcels
        asked_t = np.array([parcel.mass_t or 0.0 for parcel in parcels])
        if fault := self._departure.overloaded(self._kept_t, self._layout.factors_m3_t):
            return self._impossible(fault)
        stretch = np.array([parcel.mass_t is None for parcel in parcels], float)
        aim_pct, limit_pct = self._order.stress_aim_pct, self._order.stress_limit_pct

        @cache
        def attempt(most_pct: float, trims_at_sea: bool) -> _Most:
            self._departure.most_pct, self._departure.trims_at_sea = most_pct, trims_at_sea
            if stretch.any():
                return self._most(asked_t, stretch)
            # If no use of all the holds will do, no set of them will.
            trial = self._anywhere(asked_t, _GRAIN_WAYS["any"])
            return _Most(0.0, None if trial.fault else trial, trial.fault or _NO_FAULT)

        # Before an order is refused, ballast may be changed on passage. Then the margin on
        # strength gives way, by halves.
        easings = [(aim_pct, False), (aim_pct, True), ((aim_pct + limit_pct) / 2, True)]
        easings.append((limit_pct, True))
        if not (attempt(*easings[0]).trial or attempt(*easings[-1]).trial):
            return self._refusal(asked_t, attempt(*easings[-1]).fault)
        easing = next(each for each in easings if attempt(*each).trial)
        self._departure.most_pct, self._departure.trims_at_sea = easing
        most = attempt(*easing)
        assert most.trial
        notes = [most.note(margin_pct=limit_pct - easing[0])] if stretch.any() else []
        return self._walk(asked_t + most.more_t * stretch, most.trial, first_try, notes)

    def reject(self, end: Distribution, fault: Fault) -> None:
        """Note that no order of pours was found to a departure."""
        holds = end.parcels.items()
        sets = tuple(tuple(id for id, n in holds if n == p.name) for p in self._order.parcels)
        self._rejected.append(Rejection(sets, code_of(fault), f"No order of pours. {fault.text}"))

    def _walk(
        self, asked_t: Array, anywhere: Trial, first_try: Sets | None, notes: list[str]
    ) -> Iterator[Distribution]:
        most_tried, found = _MOST_TRIED["one parcel" if len(asked_t) == 1 else "several"], False
        ways = islice(self._ways(asked_t, first_try, _GRAIN_WAYS["best"]), most_tried)
        for sets, places in ways if len(asked_t) else ():
            trial = self._balancer.balance(places, asked_t)
            if trial.fault:
                reason = self._slack_text(places) + trial.fault.text
                self._rejected.append(Rejection(sets, code_of(trial.fault), reason))
            else:
                found = True
                yield self._found(trial, notes)
        if len(self._rejected) == most_tried:
            notes.append(f"The first {most_tried} sets of holds failed, so the solver chose a set.")
        if not found:
            yield self._found(anywhere, notes)

    def _anywhere(self, parcels_t: Array, grain_ways: int) -> Trial:
        """With all holds open. Grain that is spread over them all may fail where full holds do."""
        trial = self._balancer.balance(self._places, parcels_t)
        if self._grain and trial.fault and trial.fault.code in OF_STABILITY:
            for _, places in self._ways(parcels_t, None, grain_ways):
                if not (filled := self._balancer.balance(places, parcels_t)).fault:
                    return filled
        return trial

    def _ways(
        self, parcels_t: Array, first_try: Sets | None, grain_ways: int
    ) -> Iterator[tuple[Sets, list[Place]]]:
        """The ranking; with grain, those with the fewest slack holds first."""
        holds = self._layout.holds
        ranking = chain([first_try] if first_try else (), self._ranking(parcels_t))
        ways = (
            (sets, [place for place in self._places if holds[place.hold] in sets[place.parcel]])
            for sets in ranking
        )
        return fewest_slack(ways, parcels_t, self._grain, grain_ways) if self._grain else ways

    def _slack_text(self, places: Sequence[Place]) -> str:
        slack = [
            self._layout.holds[p.hold] for p in places if p.parcel in self._grain and not p.full
        ]
        return f"With {named('hold', slack)} slack. " if slack else ""

    def _open_places(self, limits: HoldLimits) -> Iterator[Place]:
        for number, parcel in enumerate(self._order.parcels):
            for at, id in enumerate(self._layout.holds):
                is_open = id in parcel.holds if parcel.holds else not self._kept_t[at]
                factor_m3_t = parcel.stowage_factor_m3_t
                room_t = limits.capacity_t(id, factor_m3_t) - self._kept_t[at]
                room_t = math.floor(10 * room_t + 1e-3) / 10
                if is_open and id not in self._order.excluded_holds and room_t > 1:
                    yield Place(at, number, room_t, factor_m3_t)

    def _ranking(self, parcels_t: Array) -> Iterator[Sets]:
        """The fewest holds first; and among as many, the least spare capacity."""
        rooms_t = [
            {self._layout.holds[p.hold]: p.room_t for p in self._places if p.parcel == number}
            for number in range(len(parcels_t))
        ]
        for count in range(1, len(self._layout.holds) + 1):
            found = islice(_shares(rooms_t, parcels_t.tolist(), count), _MOST_RANKED)
            yield from (sets for _, sets in sorted(found, key=lambda each: each[0]))

    def _most(self, parcels_t: Array, stretch: Array) -> _Most:
        """The solver's estimate is made good by trying round tonnages on both sides of it."""

        @cache
        def attempt(rounds: int) -> Trial:
            return self._anywhere(parcels_t + rounds * _ROUND_T * stretch, _GRAIN_WAYS["most"])

        estimate = self._balancer.balance(self._places, parcels_t, stretch)
        loaded_t = (estimate.masses_t[self._layout.cargo] - self._kept_t).sum()
        rounds = max(int((loaded_t - parcels_t.sum()) // _ROUND_T), 1)
        if attempt(rounds).fault:
            # Grain that fills its holds may pass, where a little more or less of it fails.
            fuller = (int(mass_t // _ROUND_T) for mass_t in reversed(self._in_full_holds_t()))
            below = islice(dict.fromkeys(n for n in fuller if n < rounds), _MOST_FULL_TRIED)
            rounds = next((each for each in below if not attempt(each).fault), rounds)
        good, bad, stride = 0, None, 1
        while bad is None or bad - good > 1:
            if attempt(rounds).fault:
                bad = rounds
            else:
                good = rounds
            if bad is None:
                rounds = good + stride
            else:  # too little cargo can fail too, so no stride may jump over all that would do
                rounds = (good + bad) // 2 if good else max(bad - stride, bad // 2, 1)
            stride *= 3
        # Right at the edge, rounding may trip any limit that happens to be met exactly.
        fault = attempt(good + math.ceil(self._layout.unit_t / _ROUND_T / 2)).fault
        fault = fault or attempt(bad).fault
        assert fault
        return _Most(good * _ROUND_T, attempt(good) if good else None, fault)

    def _in_full_holds_t(self) -> list[float]:
        """For an order of grain alone."""
        is_grain_alone = self._grain and len(self._order.parcels) == 1
        return in_full_holds_t(self._places) if is_grain_alone else []

    def _refusal(self, asked_t: Array, fault: Fault) -> NoPlan:
        total_t = asked_t.sum()
        most = self._most(0 * asked_t, asked_t / total_t) if total_t else None
        if not (most and most.more_t):
            return self._impossible(fault)
        can = f"At most {most.more_t:,.0f} t can be loaded"
        if np.count_nonzero(asked_t) > 1:
            can += ", with the parcels in the same proportions"
        if most.more_t < total_t:
            fault, reason = most.fault, f"{total_t:,.0f} t is too much. {can}. {most.binding}"
        else:
            reason = f"{total_t:,.0f} t cannot be stowed within limits. {fault.text}. {can}."
        return NoPlan(code_of(fault), " ".join([reason, *self._cures(fault, total_t)]), most.more_t)

    def _cures(self, fault: Fault, total_t: float) -> Iterator[str]:
        if fault.code in OF_STABILITY and (full_t := self._in_full_holds_t()):
            nearest_t = sorted(sorted(full_t, key=lambda each: abs(each - total_t))[:2])
            listed = " or ".join(f"{math.floor(each):,} t" for each in nearest_t)
            yield f"Grain shifts least in full holds, which {listed} would give."
        if ", after " in fault.limit:
            yield "Another order of the cargoes may allow it."
        if self._order.trim_m is not None and fault.code in _BY_TRIM:
            yield "Another trim may allow it."

    def _found(self, trial: Trial, notes: Sequence[str]) -> Distribution:
        names = {self._layout.holds[p.hold]: self._order.parcels[p.parcel].name for p in trial.used}
        return Distribution(
            trial.masses_t,
            trial.factors_m3_t,
            names,
            (*self._rejected,),
            (*notes,),
            trial.waypoints_t,
            trial.arrival_t,
        )

    def _impossible(self, fault: Fault) -> NoPlan:
        trim = "" if self._order.trim_m is None else " at the trim asked for"
        reason = f"No departure keeps the limits{trim}, whatever the ballast. {fault.text}."
        return NoPlan(code_of(fault), reason, 0.0 if self._order.parcels else None)


def _shares(
    rooms_t: Sequence[Mapping[str, float]], parcels_t: Sequence[float], count: int
) -> Iterator[tuple[float, Sets]]:
    """Each way to share exactly `count` holds among the parcels, with its spare capacity."""
    needs = [fewest_holds(rooms, t) for rooms, t in zip(rooms_t, parcels_t, strict=True)]
    fewest = [need or count + 1 for need in needs]
    own_counts = range(fewest[0], count - sum(fewest[1:]) + 1) if fewest[1:] else [count]
    for own in own_counts:
        choice = choose_holds(rooms_t[0], parcels_t[0], own)
        for first in choice.sets if choice else ():
            if len(parcels_t) == 1:
                yield first.spare_t, (first.holds,)
                continue
            left_t = [{id: t for id, t in r.items() if id not in first.holds} for r in rooms_t[1:]]
            for spare_t, others in _shares(left_t, parcels_t[1:], count - own):
                yield round(first.spare_t + spare_t, 3), (first.holds, *others)

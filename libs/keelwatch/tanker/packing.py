"""Which parcel may go into which tanks, as variables of a programme. It knows no ship's limits."""

from collections.abc import Iterator, Sequence
from itertools import combinations, product
from typing import NamedTuple

import numpy as np

from keelwatch.planning.ballast import pay_for
from keelwatch.planning.programme import Programme
from keelwatch.stability.arrays import Array, Indices
from keelwatch.tanker.layout import Layout
from keelwatch.tanker.order import Order

_LEAST_FILL = 0.03  # of a tank: less is not worth a tank
_CLEAR_OF_BARRED = 0.002  # of a tank, beside a barred range
# Costs, in tonnes of ballast carried: of a tonne of cargo, and of a tonne more on one side.
_CARGO_WORTH, _LOPSIDED = 300.0, 0.5
_A_TANK, _A_SLACK_TANK = 3.0, 10.0  # in the layout's `unit_t`


class Wanted(NamedTuple):
    """Of each parcel, as much as can be had between two figures."""

    least_t: Array
    most_t: Array
    or_less: bool = False  # the greatest share of `least_t` will do, the same for all

    @property
    def is_open(self) -> bool:
        return self.or_less or bool((self.most_t > self.least_t).any())


class Variables(NamedTuple):
    tonnes: Indices  # a row for each parcel, and a column for each cargo tank
    chosen: Indices  # a row for each parcel, and a column for each group of tanks


class Packing:
    """One parcel a tank. With `in_pairs`, tanks that mirror each other take the same one."""

    def __init__(self, layout: Layout, order: Order, in_pairs: bool) -> None:
        self.layout, self.order = layout, order
        self.rooms_t = np.array([layout.rooms_t(parcel) for parcel in order.parcels])
        self.fixed_t = np.array([layout.fixed_t(parcel) for parcel in order.parcels])
        kinds = np.vstack([self.rooms_t > 0, self.fixed_t > 0])
        pairs = [(a, b) for a, b in layout.twins if in_pairs and (kinds[:, a] == kinds[:, b]).all()]
        self.group_of = np.arange(len(layout.cargo_ids))
        for a, b in pairs:
            self.group_of[b] = a
        self.group_of = np.unique(self.group_of, return_inverse=True)[1]
        self.has_pairs = bool(pairs)
        # A row for each tank, with a 1 at its group.
        self._members = np.eye(self.group_of.max() + 1)[self.group_of]

    def fits(self, wanted: Wanted) -> Array | None:
        """Some tonnes in each tank that keep these rules, or None."""
        programme = Programme()
        tonnes = self.pose(programme, wanted).tonnes
        programme.gap = 1e-3 if wanted.or_less else 1.0
        values = programme.solve()
        return None if values is None else values[tonnes]

    def pose(self, programme: Programme, wanted: Wanted) -> Variables:
        (parcels, tanks), groups = self.rooms_t.shape, self._members.shape[1]
        fixed_t, rooms_t = self.fixed_t, self.rooms_t
        worths = _CARGO_WORTH * (wanted.or_less | (wanted.most_t > wanted.least_t))
        highs_t = np.where(fixed_t > 0, fixed_t, rooms_t).ravel()
        tonnes = programme.variables(
            parcels * tanks, fixed_t.ravel(), highs_t, -worths.repeat(tanks)
        ).reshape(parcels, tanks)
        costs = np.tile(_A_TANK * self.layout.unit_t * self._members.sum(axis=0), parcels)
        is_open = (rooms_t @ self._members > 0).ravel()
        chosen = programme.variables(parcels * groups, 0, is_open, costs, whole=True)
        chosen = chosen.reshape(parcels, groups)
        programme.require(*((row, np.eye(groups)) for row in chosen), high=1)
        share = programme.variables(1, 0 if wanted.or_less else 1, 1, 0)
        for p, parcel in enumerate(self.order.parcels):
            own, each = (tonnes[p], np.eye(tanks)), self._members
            least_t = np.minimum(_LEAST_FILL * rooms_t[p], wanted.most_t[p] / 2) * (fixed_t[p] == 0)
            most_t = np.minimum(rooms_t[p], wanted.most_t[p])
            programme.require(own, (chosen[p], -most_t[:, None] * each), high=0)
            if parcel.on_board:
                continue
            programme.require(own, (chosen[p], -least_t[:, None] * each), low=0)
            programme.require(
                (tonnes[p], np.ones((1, tanks))),
                (share, -wanted.least_t[None, [p]]),
                low=0,
                high=wanted.most_t[p] - wanted.least_t[p],
            )
            if not wanted.or_less:
                fewest = _fewest(rooms_t[p] @ each, wanted.least_t[p])
                programme.require((chosen[p], np.ones((1, groups))), low=fewest)
            for at, id in enumerate(self.layout.cargo_ids):
                densities_t_m3 = parcel.loaded_t_m3, parcel.warmest_t_m3
                keep_out_of_barred_fills(programme, self.layout, id, tonnes[p, at], *densities_t_m3)
        if self.layout.twins:
            port, starboard = np.eye(tanks)[np.array(self.layout.twins).T]
            pay_for(programme, _LOPSIDED, *((row, port - starboard) for row in tonnes))
        self._segregate(programme, chosen)
        for pair in self._never_together(chosen):
            programme.require((np.array(pair), np.ones((1, 2))), high=1)
        return Variables(tonnes, chosen)

    def prefer_full(self, programme: Programme, variables: Variables, chosen: Array) -> None:
        """For tanks that have been chosen: a cost for each that is left slack."""
        members = self._members
        costs = _A_SLACK_TANK * self.layout.unit_t * members.sum(axis=0)
        slack = programme.variables(len(costs), 0, 1, costs, whole=True)
        for p, group in np.argwhere(chosen).tolist():
            room_t = self.rooms_t[p] @ members[:, group]
            programme.require(
                (variables.tonnes[p], members.T[[group]]),
                (
                    np.array([slack[group], variables.chosen[p, group]]),
                    room_t * np.array([[1, -1]]),
                ),
                low=0,
            )

    def tidy_t(self, tonnes_t: Array, wanted: Wanted) -> Array:
        """In whole tonnes, unless a tank is full or fixed, or makes up the parcel."""
        is_set = (self.fixed_t > 0) | (tonnes_t > self.rooms_t - 0.01)
        exact_t = np.where(self.fixed_t > 0, self.fixed_t, self.rooms_t)
        tidy_t = np.where(is_set, exact_t, np.floor(tonnes_t + 0.01))
        for p, row_t in enumerate(tidy_t):
            total_t = tonnes_t[p].sum()
            if wanted.or_less or wanted.least_t[p] + len(row_t) < total_t < wanted.most_t[p] - 0.01:
                continue
            lacking_t = total_t - row_t.sum()
            for at in np.flatnonzero(~is_set[p] & (tonnes_t[p] > 0.01)):
                added_t = round(min(lacking_t, self.rooms_t[p, at] - row_t[at], 1.0), 3)
                row_t[at] += added_t
                lacking_t -= added_t
        return tidy_t

    def _segregate(self, programme: Programme, chosen: Indices) -> None:
        grades = [parcel.grade or parcel.name for parcel in self.order.parcels]
        distinct, ids = list(dict.fromkeys(grades)), self.layout.cargo_ids
        for tanks in self.layout.booklet.ship.particulars.cargo_system.segregations:
            has = programme.variables(len(distinct), 0, 1, 0, whole=True)
            programme.require((has, np.ones((1, len(has)))), high=1)
            groups = {self.group_of[ids.index(id)] for id in tanks if id in ids}
            for (p, grade), group in product(enumerate(grades), sorted(groups)):
                pair = np.array([chosen[p, group], has[distinct.index(grade)]])
                programme.require((pair, np.array([[1.0, -1.0]])), high=0)

    def _never_together(self, chosen: Indices) -> Iterator[tuple[int, int]]:
        order, touching = self.order, None
        for (p, one), (q, other) in combinations(enumerate(order.parcels), 2):
            react = other.name in one.not_beside or one.name in other.not_beside
            legs, other_legs = order.legs_of(one), order.legs_of(other)
            # They meet in port too, where one is loaded as the other is discharged.
            if react and legs.start <= other_legs.stop and other_legs.start <= legs.stop:
                touching = touching or {
                    tuple(self.group_of[[a, b]]) for a, b in self.layout.neighbours()
                }
                for a, b in sorted(touching):
                    yield chosen[p, a], chosen[q, b]
                    yield chosen[p, b], chosen[q, a]


def keep_out_of_barred_fills(
    programme: Programme, layout: Layout, id: str, mass: int, coldest_t_m3: float, warm_t_m3: float
) -> None:
    """The variable `mass` lies below or above each range that is barred against sloshing."""
    volume_m3, most_t = layout.booklet.tanks[id].capacity_m3, programme.highs[mass]
    for from_pct, to_pct in layout.booklet.ship.tank(id).barred_fills_pct:
        below_t = max((from_pct / 100 - _CLEAR_OF_BARRED) * volume_m3 * warm_t_m3 - 1, 0)
        above_t = (to_pct / 100 + _CLEAR_OF_BARRED) * volume_m3 * coldest_t_m3 + 1
        if to_pct / 100 * volume_m3 * coldest_t_m3 <= most_t:
            above_t = min(above_t, most_t)
        both = np.append(mass, programme.variables(1, 0, 1, 0, whole=True))
        programme.require((both, np.array([[1.0, -above_t]])), low=0)
        programme.require((both, np.array([[1.0, -most_t]])), high=below_t)


def _fewest(rooms_t: Sequence[float] | Array, mass_t: float) -> int:
    """Of the groups. To say so spares the solver a long search."""
    return int(np.cumsum(np.sort(rooms_t)[::-1]).searchsorted(mass_t - 1e-6)) + 1

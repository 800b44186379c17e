"""The cargo and ballast work that is going on, with a column for each tank and hold."""

from collections.abc import Collection, Hashable, Mapping
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from keelwatch.ballast.tanks import BallastTanks, as_ballast, pump_rate_m3_h
from keelwatch.stability import Booklet, Loading, Series, assess_many
from keelwatch.stability.arrays import Array
from keelwatch.stability.forecast import BySpace
from keelwatch.stability.loading import SOLID

Key = tuple[Literal["tank", "hold"], str]
Use = Literal["cargo", "ballast", "other"]

# Slower than both of these is a purifier, an engine or a gauge's noise, which no order changes.
_LEAST_SHARE_H, _LEAST_M3_H = 0.15, 25.0


@dataclass(frozen=True)
class Work:
    """A loading, and how it is changing."""

    loading: Loading
    rates_t_h: BySpace
    targets_t: BySpace = field(default_factory=BySpace)  # of the plan. Cargo goes only towards one
    stops_t: BySpace = field(default_factory=BySpace)  # where a rate is sure to end
    grades: Mapping[Key, str] = field(default_factory=dict)  # without, the density tells them apart
    fixed_tanks: Collection[str] = ()  # that are not to be opened
    # Whether the list has been measured, and is what the loading gives. If not, none is corrected.
    list_is_explained: bool = False


class Spaces:
    def __init__(self, booklet: Booklet, work: Work) -> None:
        self.booklet, self.work = booklet, work
        self.loading = loading = BallastTanks(booklet, work.loading).loading
        tanks, holds = loading.tanks, loading.holds
        self.keys: list[Key] = [("tank", id) for id in tanks]
        self.keys += [("hold", id) for id in holds]
        self.columns = {key: column for column, key in enumerate(self.keys)}
        spaces = [*(booklet.tanks[id] for id in tanks), *(booklet.holds[id] for id in holds)]
        masses_t = [each.mass_t for each in tanks.values()]
        masses_t += [each.mass_t for each in holds.values()]
        self.masses_t: Array = np.array(masses_t, float)
        self.densities_t_m3 = np.array(
            [each.density_t_m3 for each in tanks.values()]
            + [1 / each.stowage_factor_m3_t for each in holds.values()]
        )
        self.capacities_m3 = np.array([space.capacity_m3 for space in spaces])
        self.full_t = np.maximum(self.capacities_m3 * self.densities_t_m3, self.masses_t)
        self.y_m = np.array([space.rows[-1, 1] for space in spaces])
        self.rates_t_h = self._row(work.rates_t_h, 0.0)
        self.targets_t = self._row(work.targets_t, np.nan)
        self.stops_t = self._row(work.stops_t, np.nan)
        self.uses = [self._use(key) for key in self.keys]
        self.is_cargo = np.array([use == "cargo" for use in self.uses], bool)
        self.is_ballast = np.array([use == "ballast" for use in self.uses], bool)
        self.least_t_h = self.densities_t_m3 * [*map(least_rate_m3_h, self.capacities_m3)]
        self.twins = self._twins()
        # The pumps can do at least what they are seen to do.
        self.pumps_m3_h = max(pump_rate_m3_h(booklet) or 0.0, self.ballast_m3_h(self.rates_t_h))

    def ways(self, rates_t_h: Array) -> Array:
        """1 for each space that is being filled, -1 for one being emptied, and else 0."""
        ways: Array = np.sign(rates_t_h) * (np.abs(rates_t_h) >= self.least_t_h)
        return ways

    def ballast_m3_h(self, rates_t_h: Array) -> float:
        """In or out, whichever is more: one pump may do both in a transfer."""
        rates_m3_h = (rates_t_h / self.densities_t_m3)[self.is_ballast]
        return float(max(rates_m3_h.clip(min=0).sum(), -rates_m3_h.clip(max=0).sum()))

    def system(self, column: int) -> Hashable:
        """The same for spaces that one line or one loader can serve in turn."""
        key, use = self.keys[column], self.uses[column]
        if use != "cargo":
            return use if use == "ballast" else key
        grade = self.work.grades.get(key)
        by_density = key[0] == "hold" or grade is None
        return key[0], grade, round(self.densities_t_m3[column], 3) if by_density else None

    def afloat(self, masses_t: Array) -> Series:
        """One loading for each row."""
        varied = {*np.flatnonzero((masses_t != self.masses_t).any(axis=0)).tolist(), 0}
        columns: dict[str, dict[str, Array]] = {"tank": {}, "hold": {}}
        for column in sorted(varied):
            kind, id = self.keys[column]
            columns[kind][id] = masses_t[:, column]
        return assess_many(
            self.booklet, self.loading, tanks_t=columns["tank"], holds_t=columns["hold"]
        )

    def by_space(self, row: Array) -> BySpace:
        """The figures of a row that are known."""
        found: dict[str, dict[str, float]] = {"tank": {}, "hold": {}}
        for (kind, id), figure in zip(self.keys, row.tolist(), strict=True):
            if figure == figure:
                found[kind][id] = figure
        return BySpace(found["tank"], found["hold"])

    def _row(self, figures: BySpace, otherwise: float) -> Array:
        by_kind = {"tank": figures.tanks, "hold": figures.holds}
        return np.array([by_kind[kind].get(id, otherwise) for kind, id in self.keys], float)

    def _use(self, key: Key) -> Use:
        kind, id = key
        if kind == "hold":
            return "other" if self.loading.stows.get(id, SOLID).liquid else "cargo"
        tank = self.booklet.ship.tanks[id]
        return "cargo" if tank.carries_cargo else "ballast" if tank.use == "ballast" else "other"

    def _twins(self) -> dict[int, int]:
        """The tank that mirrors each, in the same system."""
        systems: dict[Hashable, list[int]] = {}
        for column in range(len(self.loading.tanks)):
            systems.setdefault(self.system(column), []).append(column)
        twins: dict[int, int] = {}
        for columns in systems.values():
            ids = [self.keys[column][1] for column in columns]
            for a, b in as_ballast(self.booklet, self.loading, ids).twins:
                twins |= {columns[a]: columns[b], columns[b]: columns[a]}
        return twins


def least_rate_m3_h(capacity_m3: float) -> float:
    """The slowest change of a space that counts as work."""
    return min(_LEAST_SHARE_H * capacity_m3, _LEAST_M3_H)

"""A loading as one row of masses: the holds first, and then the ballast tanks that may change."""

from collections.abc import Collection
from dataclasses import replace
from itertools import combinations

import numpy as np

from keelwatch.stability import Booklet, Bulk, Liquid, Loading, Mode, Series, assess_many
from keelwatch.stability.arrays import Array
from keelwatch.stability.loading import SEA_WATER_T_M3


class Layout:
    def __init__(
        self, booklet: Booklet, arrival: Loading, fixed_tanks: Collection[str] = ()
    ) -> None:
        self.booklet = booklet
        self.holds = [id for id, space in booklet.holds.items() if not space.fault]
        self.tanks = [
            id
            for id, tank in booklet.ship.tanks.items()
            if tank.use == "ballast" and id not in fixed_tanks and not booklet.tanks[id].fault
        ]
        self.cargo, self.ballast = slice(len(self.holds)), slice(len(self.holds), None)
        holds = {id: arrival.holds.get(id, Bulk(0.0, 1.0)) for id in self.holds}
        tanks = {id: _ballast(arrival, id) for id in self.tanks}
        self.arrival = replace(arrival, holds=holds, tanks={**arrival.tanks, **tanks})
        self.start_t = self.masses_of(self.arrival)
        self.factors_m3_t = np.array([bulk.stowage_factor_m3_t for bulk in holds.values()], float)
        self.densities_t_m3 = np.array([liquid.density_t_m3 for liquid in tanks.values()], float)
        spaces = [booklet.holds[id] for id in self.holds] + [booklet.tanks[id] for id in self.tanks]
        self.volumes_m3 = np.array([space.capacity_m3 for space in spaces])
        self.full_tanks_t = self.volumes_m3[self.ballast] * self.densities_t_m3
        self.x_m, self.y_m = np.array([space.rows[-1, :2] for space in spaces]).T
        # A mass that matters on this ship, by which costs and small pours are scaled.
        self.unit_t = booklet.lightship.mass_t / 100
        self.twins = self._twins()

    def series(
        self, masses_t: Array, factors_m3_t: Array, mode: Mode, at_sea: bool = False
    ) -> Series:
        """One loading for each row. `at_sea` floats the ship in sea water, and not the port's."""
        holds = {id: Bulk(0.0, float(f)) for id, f in zip(self.holds, factors_m3_t, strict=True)}
        water_t_m3 = SEA_WATER_T_M3 if at_sea else self.arrival.water_density_t_m3
        columns = np.maximum(np.atleast_2d(masses_t), 0).T
        return assess_many(
            self.booklet,
            replace(self.arrival, holds=holds, mode=mode, water_density_t_m3=water_t_m3),
            holds_t=dict(zip(self.holds, columns[self.cargo], strict=True)),
            tanks_t=dict(zip(self.tanks, columns[self.ballast], strict=True)),
        )

    def masses_of(self, loading: Loading) -> Array:
        contents = [loading.holds.get(id) for id in self.holds]
        liquids = [loading.tanks.get(id) for id in self.tanks]
        return np.array([each.mass_t if each else 0.0 for each in (*contents, *liquids)], float)

    def columns(self, holds: Collection[str], tanks: Collection[str]) -> tuple[list[int], float]:
        """Where those spaces are in a row, and the mass in those of the tanks that are not."""
        at = [n for n, id in enumerate(self.holds) if id in holds]
        at += [n for n, id in enumerate(self.tanks, len(self.holds)) if id in tanks]
        liquids = self.arrival.tanks
        return at, sum(liquids[id].mass_t for id in tanks if id in liquids and id not in self.tanks)

    def _twins(self) -> list[tuple[int, int]]:
        """The columns of tanks that mirror each other, and so are pumped together."""
        twins: list[tuple[int, int]] = []
        for a, b in combinations(range(len(self.holds), len(self.x_m)), 2):
            if (
                self.y_m[a] * self.y_m[b] < 0
                and abs(self.y_m[a] + self.y_m[b]) < 0.05 * abs(self.y_m[a])
                and abs(self.x_m[a] - self.x_m[b]) < 1
                and abs(self.volumes_m3[a] / self.volumes_m3[b] - 1) < 0.05
                and not any(a in pair or b in pair for pair in twins)
            ):
                twins.append((a, b))
        return twins


def _ballast(arrival: Loading, id: str) -> Liquid:
    """An empty tank would be filled from the dock."""
    liquid = arrival.tanks.get(id, Liquid(0.0, 1.0))
    return liquid if liquid.mass_t else liquid._replace(density_t_m3=arrival.water_density_t_m3)

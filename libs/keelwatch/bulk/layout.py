"""A loading as one row of masses: the holds' cargo first, and then the ballast that may change."""

from collections.abc import Collection, Mapping
from copy import copy
from dataclasses import replace
from typing import Self

import numpy as np

from keelwatch.planning.ballast import Ballast
from keelwatch.stability import Booklet, Bulk, Liquid, Loading, Mode, Series, Stow, assess_many
from keelwatch.stability.arrays import Array, Mask
from keelwatch.stability.loading import SEA_WATER_T_M3, SOLID


class Layout:
    """A ballast hold has two columns: one for its cargo, and one after the tanks for its water."""

    def __init__(
        self,
        booklet: Booklet,
        arrival: Loading,
        fixed_tanks: Collection[str] = (),
        ballast_holds: Collection[str] = (),
    ) -> None:
        """`ballast_holds` have water in them on arrival, which is to be pumped out."""
        self.booklet = booklet
        self.holds = [id for id, space in booklet.holds.items() if not space.fault]
        self.tanks = [
            id
            for id, tank in booklet.ship.tanks.items()
            if tank.use == "ballast" and id not in fixed_tanks and not booklet.tanks[id].fault
        ]
        self.ballast_holds = [id for id in self.holds if id in ballast_holds]
        self.cargo, self.ballast = slice(len(self.holds)), slice(len(self.holds), None)
        self._hold_water = slice(len(self.holds) + len(self.tanks), None)
        holds = {id: arrival.holds.get(id, Bulk(0.0, 1.0)) for id in self.holds}
        tanks = {id: _ballast(arrival, id) for id in self.tanks}
        self.arrival = replace(arrival, holds=holds, tanks={**arrival.tanks, **tanks})
        self.stows = {id: s for id, s in arrival.stows.items() if id not in self.ballast_holds}
        self.start_t = self.masses_of(self.arrival)
        self.factors_m3_t = np.array([bulk.stowage_factor_m3_t for bulk in holds.values()], float)
        self.densities_t_m3 = np.array(
            [liquid.density_t_m3 for liquid in tanks.values()]
            + [1 / holds[id].stowage_factor_m3_t for id in self.ballast_holds],
            float,
        )
        spaces = [booklet.holds[id] for id in self.holds] + [booklet.tanks[id] for id in self.tanks]
        spaces += [booklet.holds[id] for id in self.ballast_holds]
        self.volumes_m3 = np.array([space.capacity_m3 for space in spaces])
        self.full_tanks_t = self.volumes_m3[self.ballast] * self.densities_t_m3
        self.x_m, self.y_m = np.array([space.rows[-1, :2] for space in spaces]).T
        # A mass that matters on this ship, by which costs and small pours are scaled.
        self.unit_t = booklet.lightship.mass_t / 100
        self.water = Ballast(
            self.start_t[self.ballast],
            self.full_tanks_t,
            self.x_m[self.ballast],
            self.y_m[self.ballast],
            emptied=np.arange(len(self.full_tanks_t)) >= len(self.tanks),
        )
        # The columns of tanks that mirror each other, and so are pumped together.
        self.twins = [(a + len(self.holds), b + len(self.holds)) for a, b in self.water.twins]

    def carrying(self, stows: Mapping[str, Stow]) -> Self:
        """The same columns, with these kinds of cargo in some of the holds."""
        other = copy(self)
        other.stows = {**self.stows, **stows}
        return other

    def series(
        self, masses_t: Array, factors_m3_t: Array, mode: Mode, at_sea: bool = False
    ) -> Series:
        """One loading for each row. `at_sea` floats the ship in sea water, and not the port's."""
        water_t_m3 = SEA_WATER_T_M3 if at_sea else self.arrival.water_density_t_m3
        loading = replace(self.arrival, mode=mode, water_density_t_m3=water_t_m3)
        return self.afloat(loading, masses_t, factors_m3_t)

    def afloat(self, loading: Loading, masses_t: Array, factors_m3_t: Array) -> Series:
        """`loading` with each row's masses. No hold has water in one row and cargo in another."""
        columns = np.maximum(np.atleast_2d(masses_t), 0).T
        holds = {id: Bulk(0.0, float(f)) for id, f in zip(self.holds, factors_m3_t, strict=True)}
        holds_t, stows = dict(zip(self.holds, columns[self.cargo], strict=True)), dict(self.stows)
        for id, water_t in zip(self.ballast_holds, columns[self._hold_water], strict=True):
            if water_t.any():
                assert not holds_t[id].any(), "one series cannot have both in a hold"
                holds[id], stows[id] = self.arrival.holds[id], self.arrival.stows[id]
                holds_t[id] = water_t
        return assess_many(
            self.booklet,
            replace(loading, holds=holds, stows=stows),
            holds_t=holds_t,
            tanks_t=dict(zip(self.tanks, columns[self.ballast], strict=False)),
        )

    def is_wet(self, masses_t: Array) -> Mask:
        """Which rows still have water in a ballast hold."""
        return np.asarray((masses_t[..., self._hold_water] > 0).any(axis=-1))

    def flooded(self, masses_t: Array) -> Mask:
        """The holds that cannot take cargo yet: the ballast holds, until all are empty."""
        return np.isin(self.holds, self.ballast_holds) & self.is_wet(masses_t)

    def probes(self, masses_t: Array, factors_m3_t: Array) -> tuple[Array, Array]:
        """For a `Stage`. A tank is taken empty and full, where it has no free surface."""
        full_t = self.volumes_m3[self.cargo] / factors_m3_t
        cargo_t, step_t = masses_t[self.cargo], 3 * self.unit_t
        tanks_t = self.full_tanks_t * ~self.water.emptied
        return (
            np.concatenate([np.maximum(cargo_t - step_t, 0), 0 * tanks_t]),
            np.concatenate([np.minimum(cargo_t + step_t, full_t), tanks_t]),
        )

    def masses_of(self, loading: Loading) -> Array:
        wet = [id for id in self.ballast_holds if loading.stows.get(id, SOLID).liquid]
        cargoes = [None if id in wet else loading.holds.get(id) for id in self.holds]
        liquids = [loading.tanks.get(id) for id in self.tanks]
        waters = [loading.holds.get(id) if id in wet else None for id in self.ballast_holds]
        contents = (*cargoes, *liquids, *waters)
        return np.array([each.mass_t if each else 0.0 for each in contents], float)

    def columns(self, holds: Collection[str], tanks: Collection[str]) -> tuple[list[int], float]:
        """Where those spaces are in a row, and the mass in those of the tanks that are not."""
        at = [n for n, id in enumerate(self.holds) if id in holds]
        at += [n for n, id in enumerate(self.tanks, len(self.holds)) if id in tanks]
        liquids = self.arrival.tanks
        return at, sum(liquids[id].mass_t for id in tanks if id in liquids and id not in self.tanks)


def _ballast(arrival: Loading, id: str) -> Liquid:
    """An empty tank would be filled from the dock."""
    liquid = arrival.tanks.get(id, Liquid(0.0, 1.0))
    return liquid if liquid.mass_t else liquid._replace(density_t_m3=arrival.water_density_t_m3)

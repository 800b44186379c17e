"""A loading's ballast tanks as a row of masses, and the moments between two such rows."""

from collections.abc import Collection, Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from keelwatch.planning.ballast import Ballast
from keelwatch.planning.stages import Case, Stage, moments
from keelwatch.stability import Booklet, Liquid, Loading, Series, assess_many
from keelwatch.stability.arrays import Array
from keelwatch.stability.criteria import Check, Criterion
from keelwatch.stability.masses import RESIDUE

_MOMENTS = 20


class Change(NamedTuple):
    tank: str
    from_t: float
    to_t: float
    volume_m3: float  # that is taken in; negative when it is pumped out


class BallastTanks:
    """The tanks that may be pumped. One that is empty would be filled from overboard."""

    def __init__(self, booklet: Booklet, loading: Loading, fixed: Collection[str] = ()) -> None:
        booklet.stowage.check(loading)
        for id in fixed:
            booklet.ship.tank(id)
        self.booklet = booklet
        self.ids = [
            id
            for id, tank in booklet.ship.tanks.items()
            if tank.use == "ballast" and id not in fixed and not booklet.tanks[id].fault
        ]
        liquids = {id: _water(loading, id) for id in self.ids}
        self.loading = replace(loading, tanks={**loading.tanks, **liquids})
        self.densities_t_m3 = np.array([liquid.density_t_m3 for liquid in liquids.values()])
        self.start_t = np.array([liquid.mass_t for liquid in liquids.values()], float)
        self.water = as_ballast(booklet, self.loading, self.ids)

    @property
    def filled(self) -> list[str]:
        """Those that have more than a residue in them."""
        fills = self.start_t / self.water.full_t
        return [id for id, fill in zip(self.ids, fills, strict=True) if fill > RESIDUE]

    def afloat(self, masses_t: Array) -> Series:
        """One loading for each row."""
        columns_t = np.maximum(np.atleast_2d(masses_t), 0).T
        tanks_t = dict(zip(self.ids, columns_t, strict=True))
        return assess_many(self.booklet, self.loading, tanks_t=tanks_t)

    def masses_in(self, series: Series) -> Array:
        """The rows that `afloat` was given."""
        numbers = [self.booklet.stowage.number("tank", id) for id in self.ids]
        return series.contents.masses_t[:, numbers]

    def stage(self, case: Case, most_pct: float) -> Stage:
        """For the optimiser. A tank's slope is taken empty and full, where it has no surface."""
        full_t = self.water.full_t
        return Stage([case], lambda _: (0 * full_t, full_t), most_pct, {})

    def on_the_way(self, end_t: Array) -> Series:
        """From the start to `end_t`: with the tanks ending together, and with all at one rate."""
        changes_t = end_t - self.start_t
        jobs = max(int(np.count_nonzero(changes_t)), 1)
        done = moments(np.abs(changes_t)[None], _MOMENTS, jobs)[0]
        return self.afloat(np.vstack([self.start_t, self.start_t + done * changes_t]))

    def changes(self, end_t: Array) -> tuple[Change, ...]:
        rows = zip(self.ids, self.start_t, end_t, self.densities_t_m3, strict=True)
        return tuple(
            Change(id, float(from_t), float(to_t), float((to_t - from_t) / density_t_m3))
            for id, from_t, to_t, density_t_m3 in rows
            if abs(to_t - from_t) > 1e-6
        )


def as_ballast(booklet: Booklet, loading: Loading, ids: Iterable[str]) -> Ballast:
    """Some of a loading's tanks, as the optimiser's variables."""
    pairs = [(loading.tanks[id], booklet.tanks[id]) for id in ids]
    rows = [
        (liquid.mass_t, space.capacity_m3 * liquid.density_t_m3, *space.rows[-1, :2])
        for liquid, space in pairs
    ]
    start_t, full_t, x_m, y_m = np.array(rows, float).reshape(-1, 4).T
    return Ballast(start_t, full_t, x_m, y_m, emptied=np.full(len(rows), False))


def pump_rate_m3_h(booklet: Booklet) -> float | None:
    """Of all the ballast pumps together, if the ship's data gives it."""
    of_holds = booklet.hold_limits.pump_rate_m3_h if booklet.holds else None
    return booklet.ship.particulars.loading.ballast_rate_m3_h or of_holds


def worst_of(check: Check) -> Criterion:
    """A check that fails, in the loading where it fails most."""
    margins = np.where(check.failed, np.nan_to_num(check.margins, nan=-np.inf), np.inf)
    return check.criterion(int(margins.argmin()))


def _water(loading: Loading, id: str) -> Liquid:
    liquid = loading.tanks.get(id, Liquid(0.0, 1.0))
    return liquid if liquid.mass_t else liquid._replace(density_t_m3=loading.water_density_t_m3)

"""A loading with some spaces open to the sea, at each stage of flooding (MSC.1/Circ.1461)."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from keelwatch.damage.floating import Flooded, Waters
from keelwatch.damage.righting import trace
from keelwatch.damage.spaces import LOADED_HOLD_PERMEABILITY, Space, Subdivision
from keelwatch.damage.survival import FINAL, RANGE_THAT_COUNTS_DEG, Stage, Standard, stages_of
from keelwatch.hull.immersion import Planes, immerse
from keelwatch.hull.mesh import Floats
from keelwatch.stability import Booklet, Liquid, Loading
from keelwatch.stability.loading import SOLID
from keelwatch.stability.masses import Masses

_FULLEST = 0.9999  # of a space, so that its liquid still has a surface
_LEAST_M3 = 1e-3


class Flooding:
    """Some damage cases of one loading, worked out together."""

    def __init__(
        self,
        booklet: Booklet,
        subdivision: Subdivision,
        standard: Standard,
        loading: Loading,
        cases: Sequence[Sequence[str]],
    ) -> None:
        self._subdivision, self._standard, self._cases = subdivision, standard, cases
        self._loading = loading
        ids = list(dict.fromkeys(id for case in cases for id in case))
        self._spaces = spaces = [subdivision.space(id) for id in ids]
        solids = [space.solid for space in spaces]
        self._waters = Waters(subdivision.hull, solids, loading.water_density_t_m3)
        self._breached = np.array([[id in case for id in ids] for case in cases], bool)
        self._permeability = np.array([permeability(space, loading) for space in spaces])
        lost = [frozenset(id for id in case if liquid_in(loading, id)) for case in cases]
        masses = {tanks: _row(after_outflow(booklet, loading, tanks)) for tanks in set(lost)}
        rows = np.array([masses[tanks] for tanks in lost])
        open_share, none = self._breached * self._permeability, np.zeros(self._breached.shape)
        self._final = Flooded(
            rows[:, 0], rows[:, 1:4], rows[:, 4], rows[:, 0], open_share, none, none
        )

    def final_stages(self, whole_curves: bool) -> list[Stage]:
        """By lost buoyancy. GZ is the righting moment over the mass after the outflow."""
        return self._solve(self._final, self._cases, [FINAL] * len(self._cases), whole_curves)

    def intermediate_stages(self, finals: Sequence[Stage]) -> list[list[Stage]]:
        """By added weight. There are none for a case in which the ship is lost.

        At stage k a space holds 1 - k/6 of its liquid and k/6 of its final sea water, mixed. GZ
        is the righting moment over the intact mass less the liquid that is lost so far.
        """
        rests = {row: stage.rest for row, stage in enumerate(finals) if stage.rest}
        if not rests:
            return [[] for _ in finals]
        rows, numbers = np.repeat(list(rests), FINAL - 1), np.tile(np.arange(1, FINAL), len(rests))
        planes = Planes(*np.array([rest.waterplane for rest in rests.values()]).T)
        final_m3 = self._sea_inside_m3(self._breached[list(rests)], planes)
        sea_m3 = np.repeat(final_m3, FINAL - 1, axis=0) * numbers[:, None] / FINAL
        left = self._breached[rows] * (1 - numbers[:, None] / FINAL)
        own_t, own_m3, room_m3 = np.array([self._contents(each) for each in self._spaces]).T
        liquid_t = left * own_t + sea_m3 * self._permeability * self._waters.density_t_m3
        liquid_m3 = np.minimum(left * own_m3 + sea_m3, _FULLEST * room_m3)
        final = self._final.take(rows)
        ships = final._replace(
            divisor_t=final.mass_t + left @ own_t,
            open_share=np.zeros_like(left),
            liquid_t=liquid_t * (liquid_m3 > _LEAST_M3),
            liquid_m3=liquid_m3 * (liquid_m3 > _LEAST_M3),
        )
        stages = iter(self._solve(ships, [self._cases[row] for row in rows], numbers.tolist()))
        return [[next(stages) for _ in range(1, FINAL)] if each.rest else [] for each in finals]

    def _solve(
        self,
        ships: Flooded,
        cases: Sequence[Sequence[str]],
        numbers: Sequence[int],
        whole_curves: bool = False,
    ) -> list[Stage]:
        traced = trace(self._waters, ships, None if whole_curves else RANGE_THAT_COUNTS_DEG)
        return stages_of(self._subdivision, self._standard, traced, cases, numbers)

    def _sea_inside_m3(self, breached: np.ndarray, planes: Planes) -> Floats:
        """How much of each breached space lies under each waterplane."""
        under_m3 = np.zeros(breached.shape)
        for column in np.flatnonzero(breached.any(axis=0)):
            rows = breached[:, column]
            wet = immerse(self._spaces[column].solid, Planes(*(each[rows] for each in planes)))
            under_m3[rows, column] = wet.volume_m3.clip(0)
        return under_m3

    def _contents(self, space: Space) -> tuple[float, float, float]:
        """The mass of its own liquid, how much of its solid that fills, and the whole solid."""
        room_m3 = space.solid.volume_m3
        if not (liquid := liquid_in(self._loading, space.id)):
            return 0.0, 0.0, room_m3
        volume_m3 = liquid.mass_t / liquid.density_t_m3
        return liquid.mass_t, volume_m3 / (space.part.permeability or 1.0), room_m3


def liquid_in(loading: Loading, space_id: str) -> Liquid | None:
    """What would run out of a space: a tank's contents, or the ballast in a hold."""
    if loading.stows.get(space_id, SOLID).liquid and (bulk := loading.holds.get(space_id)):
        return Liquid(bulk.mass_t, 1 / bulk.stowage_factor_m3_t)
    return loading.tanks.get(space_id)


def permeability(space: Space, loading: Loading) -> float:
    """The share of a space that the sea fills, in this loading."""
    cargo = loading.holds.get(space.id)
    is_loaded = cargo is not None and cargo.mass_t > 0 and not liquid_in(loading, space.id)
    return min(space.permeability, LOADED_HOLD_PERMEABILITY) if is_loaded else space.permeability


def after_outflow(booklet: Booklet, loading: Loading, breached: frozenset[str]) -> Masses:
    """A breached space loses all its liquid, and keeps any solid cargo."""
    lost = {id for id in breached if liquid_in(loading, id)}
    left = replace(
        loading,
        tanks={id: liquid for id, liquid in loading.tanks.items() if id not in lost},
        holds={id: bulk for id, bulk in loading.holds.items() if id not in lost},
        stows={id: stow for id, stow in loading.stows.items() if id not in lost},
    )
    return booklet.stowage.weigh(left, {}, {})


def _row(masses: Masses) -> list[float]:
    figures = masses.displacement_t, masses.lcg_m, masses.tcg_m, masses.vcg_m
    return [float(each[0]) for each in (*figures, masses.free_surface_tm)]

"""The hull and all that can flood in it, as solids."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache, cached_property
from itertools import combinations
from typing import NamedTuple

import numpy as np

from keelwatch.errors import InputError, suggest
from keelwatch.hull.cutting import aft_of, behind, between, inside_out, joined, within
from keelwatch.hull.files import read_compartment
from keelwatch.hull.mesh import Floats, Mesh, extrude
from keelwatch.hull.of_ship import read_ships_hull
from keelwatch.hull.rays import ACROSS, spans
from keelwatch.settings import repeated
from keelwatch.ship import Ship
from keelwatch.ship.particulars import Compartment, Tank
from keelwatch.ship.subdivision import FloodableSpace
from keelwatch.tanks.shapes import MeshShape

# IBC Code, 2.7.2. A breached tank loses its contents, and floods as a void does.
PERMEABILITIES = {"stores": 0.60, "machinery": 0.85, "accommodation": 0.95, "void": 0.95}
LOADED_HOLD_PERMEABILITY = 0.90  # SOLAS XII, regulation 4
_RAYS = 24  # each way, through the box that two spaces share
_TOUCHING_M = 0.02
_LEAST_OVERLAP = 0.005  # of the smaller of two spaces
_ENCLOSED = 0.97  # of a tank, as near as the rays can tell
_UNCUT = 0.999  # of a shape
_LEAST_GAP = 0.01  # of the hull between two bulkheads

Part = Compartment | FloodableSpace


@dataclass(frozen=True, eq=False)
class Space:
    """A tank, a hold or any other floodable space."""

    part: Part
    solid: Mesh

    @property
    def id(self) -> str:
        return self.part.id

    @property
    def use(self) -> str:
        return self.part.use if isinstance(self.part, Tank | FloodableSpace) else "hold"

    @property
    def permeability(self) -> float:
        """The share of it that the sea fills, when it is empty."""
        if isinstance(self.part, FloodableSpace):
            return self.part.permeability or PERMEABILITIES[self.part.use]
        return min(self.part.permeability, PERMEABILITIES["void"])


class Overlap(NamedTuple):
    first: str
    second: str
    volume_m3: float


class Gap(NamedTuple):
    """A part of the hull, under the deck, that belongs to no space."""

    x_aft_m: float
    x_fore_m: float
    volume_m3: float


@dataclass(frozen=True, eq=False)
class Subdivision:
    ship: Ship
    hull: Mesh
    spaces: dict[str, Space]
    shapeless: tuple[str, ...]  # tanks and holds that cannot be flooded, for want of a shape
    enclosed: tuple[Overlap, ...]  # spaces that do not say that a tank stands in them, and it

    def space(self, space_id: str) -> Space:
        where = self.ship.folder / "ship.toml"
        if space_id in self.shapeless:
            raise InputError(
                f"{where}: '{space_id}' has no shape, so it cannot flood. Give it one."
            )
        if space_id not in self.spaces:
            raise InputError(
                f"{where} has no tank, hold or space '{space_id}'. {suggest(space_id, self.spaces)}"
            )
        return self.spaces[space_id]

    def is_compartment(self, space_id: str) -> bool:
        """Whether it is a tank or a hold."""
        return isinstance(self.spaces[space_id].part, Compartment)

    @cached_property
    def deck_m(self) -> float:
        return min(self.ship.particulars.depth_m, float(self.hull.high_m[2]))

    @cached_property
    def deck_edge_m(self) -> Floats:
        """Points round the hull at the moulded depth. Sheer, which only helps, is left out."""
        points_m = behind(self.hull, (0, 0, 1), self.deck_m - 1e-3).vertices_m
        return np.asarray(points_m[points_m[:, 2] > self.deck_m - 2e-3] + (0, 0, 1e-3))

    @cached_property
    def overlaps(self) -> tuple[Overlap, ...]:
        pairs = combinations(self.spaces.values(), 2)
        return tuple(Overlap(a.id, b.id, m3) for a, b in pairs if (m3 := _shared_m3(a, b)))

    @cached_property
    def gaps(self) -> tuple[Gap, ...]:
        ends_m = [x for s in self.spaces.values() for x in (s.part.x_aft_m, s.part.x_fore_m)]
        aft_m, fore_m = self.hull.low_m[0], self.hull.high_m[0]
        x_m = np.unique(np.clip([aft_m, *ends_m, fore_m], aft_m, fore_m).round(3))
        hull_m3, taken_m3 = (
            np.diff(aft_of(behind(mesh, (0, 0, 1), self.deck_m), x_m)[0])
            for mesh in (self.hull, joined(space.solid for space in self.spaces.values()))
        )
        left_m3 = hull_m3 - taken_m3
        gaps: list[Gap] = []
        for at in np.flatnonzero(left_m3 > np.maximum(_LEAST_GAP * hull_m3, 1e-4 * hull_m3.sum())):
            gap = Gap(float(x_m[at]), float(x_m[at + 1]), float(left_m3[at]))
            if gaps and gaps[-1].x_fore_m == gap.x_aft_m:
                last = gaps.pop()
                gap = Gap(last.x_aft_m, gap.x_fore_m, last.volume_m3 + gap.volume_m3)
            gaps.append(gap)
        return tuple(gaps)


def read_subdivision(ship: Ship) -> Subdivision:
    """The hull, and each tank, hold and space as the hull cuts it.

    A tank or hold that stands wholly inside a space is taken out of that space.
    """
    particulars, where = ship.particulars, ship.folder / "ship.toml"
    hull = read_ships_hull(ship)
    compartments = (*particulars.tanks, *particulars.holds)
    if twice := repeated([part.id for part in compartments]):
        raise InputError(f"{where}: a tank and a hold have the id '{twice}'. Give each its own.")
    slab = cache(lambda x_aft_m, x_fore_m: between(hull, x_aft_m, x_fore_m))

    def cut(part: Part) -> Space:
        solid = _solid(ship, part, slab(part.x_aft_m, part.x_fore_m))
        if solid.volume_m3 < 1e-3:
            raise InputError(f"{where}: '{part.id}' is outside the hull. Check its ends and shape.")
        return Space(part, solid)

    shaped = [cut(part) for part in compartments if part.shape]
    spaces, enclosed = list(shaped), []
    for part in particulars.spaces:
        space = cut(part)
        hollows = dict(_hollows(part, space, shaped))
        solid = joined([space.solid, *map(inside_out, hollows.values())])
        # One that the tanks would fill is a second entry for them, and so an overlap.
        if solid.volume_m3 > 1e-3 * space.solid.volume_m3:
            space = replace(space, solid=solid)
            unsaid = {} if part.around_tanks else hollows
            enclosed += [Overlap(part.id, id, mesh.volume_m3) for id, mesh in unsaid.items()]
        spaces.append(space)
    shapeless = tuple(part.id for part in compartments if not part.shape)
    return Subdivision(ship, hull, {each.id: each for each in spaces}, shapeless, tuple(enclosed))


def _solid(ship: Ship, part: Part, slab: Mesh) -> Mesh:
    if part.shape is None:
        return slab
    if isinstance(part.shape, MeshShape):
        return read_compartment(ship.path(part.shape.file), part.shape.unit, part)
    section = part.shape.outline()
    whole, cut = extrude(section, part.x_aft_m, part.x_fore_m), within(slab, section)
    # Where the hull takes next to nothing off, the plain prism has far fewer triangles.
    return whole if cut.volume_m3 > _UNCUT * whole.volume_m3 else cut


def _hollows(part: FloodableSpace, space: Space, tanks: list[Space]) -> Iterator[tuple[str, Mesh]]:
    for tank in tanks:
        shared_m3 = _shared_m3(space, tank)
        if not shared_m3 or not (part.around_tanks or shared_m3 > _ENCLOSED * tank.solid.volume_m3):
            continue
        hollow = between(tank.solid, part.x_aft_m, part.x_fore_m)
        if not isinstance(part.shape, MeshShape):
            yield tank.id, within(hollow, part.shape.outline()) if part.shape else hollow
        elif shared_m3 > _ENCLOSED * tank.solid.volume_m3:
            yield tank.id, hollow


def _shared_m3(first: Space, second: Space) -> float:
    """The volume that is in both, or 0 if it is too small to matter."""
    a, b = first.solid, second.solid
    low_m, high_m = np.maximum(a.low_m, b.low_m), np.minimum(a.high_m, b.high_m)
    size_m = high_m - low_m
    if size_m.min() < _TOUCHING_M:
        return 0.0
    x_m, _, z_m = (low_m + size_m * (np.arange(_RAYS)[:, None] + 0.5) / _RAYS).T
    shared = spans(joined([a, b]), ACROSS, x_m, z_m, layers=2)
    volume_m3 = float((shared.end_m - shared.start_m).sum() * size_m[0] * size_m[2]) / _RAYS**2
    return volume_m3 if volume_m3 > _LEAST_OVERLAP * min(a.volume_m3, b.volume_m3) else 0.0

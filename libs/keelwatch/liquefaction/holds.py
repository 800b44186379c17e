"""The cargo in each of a ship's holds, as both methods need it."""

from typing import NamedTuple

import numpy as np

from keelwatch.liquefaction.section import Section
from keelwatch.liquefaction.wedge import Wedge
from keelwatch.ship import Ship
from keelwatch.ship.particulars import Hold
from keelwatch.stability import Bulk, Loading
from keelwatch.tables.soundings import SoundingTable, read_sounding_table
from keelwatch.tanks.shapes import BilgeShape, BoxShape, PrismShape
from keelwatch.tanks.solids import Point

_RESIDUE = 0.005  # of capacity: less is sweepings, with no surface to speak of
_LAYERS = 40


class Cargo(NamedTuple):
    hold: str
    section: Section
    wedge: Wedge
    assumption: str | None  # where the hold's section is not known


class Holds:
    """Reads the holds' tables once. A hold's cargo is worked out again only when it changes."""

    def __init__(self, ship: Ship) -> None:
        self._ship = ship
        self._holds = {hold.id: hold for hold in ship.particulars.holds}
        self._tables = {
            id: read_sounding_table(ship.path(hold.table), None)
            for id, hold in self._holds.items()
            if hold.table
        }
        self._worked: dict[str, tuple[Bulk, Cargo | None]] = {}

    def cargoes(self, loading: Loading) -> list[Cargo]:
        """The loaded holds, the worst first. The wedge ranks them alike at every heel."""
        # Ballast in a hold is no cargo, and its free surface is in GM already.
        solid = [
            id for id in loading.holds if not (id in loading.stows and loading.stows[id].liquid)
        ]
        for id in solid:
            bulk = loading.holds[id]
            if id not in self._worked or self._worked[id][0] != bulk:
                self._worked[id] = bulk, self._cargo(self._holds[id], bulk)
        cargoes = [cargo for id in solid if (cargo := self._worked[id][1])]
        return sorted(cargoes, key=lambda cargo: -round(cargo.wedge.free_surface_tm, 1))

    def _cargo(self, hold: Hold, bulk: Bulk) -> Cargo | None:
        volume_m3, table = bulk.mass_t * bulk.stowage_factor_m3_t, self._tables.get(hold.id)
        levels_m, volumes_m3 = self._levels(hold, table)
        if volume_m3 < _RESIDUE * volumes_m3[-1]:
            return None
        length_m, assumption = (hold.x_fore_m - hold.x_aft_m) * hold.permeability, None
        if isinstance(hold.shape, BoxShape | PrismShape | BilgeShape):
            outline = hold.shape.outline()
        else:
            areas_m2 = np.diff(volumes_m3) / np.maximum(np.diff(levels_m), 1e-3)
            assumption = "a symmetrical prism, with its own area at each level"
            if table and (inertias_m4 := table.properties.get("inertia_m4")):
                layer = min(int(volumes_m3.searchsorted(volume_m3)), _LAYERS) - 1
                middle_m = levels_m[layer : layer + 2].mean()
                if (inertia_m4 := float(np.interp(middle_m, table.soundings_m, inertias_m4))) > 0:
                    length_m = float(np.sqrt(areas_m2[layer] ** 3 / (12 * inertia_m4)))
                    assumption += " and its table's inertia at the cargo's surface"
            outline = _stepped(levels_m.tolist(), (areas_m2 / length_m).tolist())
        section = Section(outline, length_m, *bulk)
        return Cargo(hold.id, section, section.wedge, assumption)

    def _levels(self, hold: Hold, table: SoundingTable | None) -> tuple[np.ndarray, np.ndarray]:
        """The levels that part the hold into layers of equal volume, and the volumes under them."""
        shares = np.linspace(0, 1, _LAYERS + 1)
        if table:
            volumes_m3 = shares * table.capacity_m3
            return np.array([table.sounding_m(each) for each in volumes_m3]), volumes_m3
        solid = self._ship.solid(hold)
        assert solid
        volumes_m3 = shares * solid.capacity_m3
        return np.array([solid.level_m(v) for v in volumes_m3]), volumes_m3 * hold.permeability


def _stepped(levels_m: list[float], breadths_m: list[float]) -> list[Point]:
    starboard = [
        (breadth_m / 2, level_m)
        for layer, breadth_m in enumerate(breadths_m)
        for level_m in levels_m[layer : layer + 2]
    ]
    return starboard + [(-y_m, z_m) for y_m, z_m in reversed(starboard)]

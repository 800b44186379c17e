"""The centres and free surface of a tank or hold, by the volume in it."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from keelwatch.errors import InputError
from keelwatch.hull.mesh import Mesh
from keelwatch.ship import Ship
from keelwatch.ship.particulars import Compartment, Tank
from keelwatch.stability.arrays import Array
from keelwatch.stability.liquid_shift import nominal_inertia_m4
from keelwatch.tables.soundings import read_sounding_table
from keelwatch.tanks.shapes import BilgeShape, BoxShape, MeshShape, PrismShape
from keelwatch.tanks.solids import Point

_COLUMNS = ("lcg_m", "tcg_m", "vcg_m", "inertia_m4")
_LAYERS = 200


class Centres(NamedTuple):
    lcg_m: float
    tcg_m: float
    vcg_m: float
    inertia_m4: float


@dataclass(frozen=True, eq=False)
class Space:
    id: str
    x_aft_m: float
    x_fore_m: float
    volumes_m3: Array  # rising from zero
    rows: Array  # the fields of `Centres` at each volume
    fault: str | None = None  # why nothing can be put in it
    depths_m: Array = field(default_factory=lambda: np.array([0.0, 1.0]))  # at each volume
    has_inertia: bool = True  # or it is estimated, as for a hold whose table has none
    mesh: Callable[[], Mesh] | None = None  # gives its shape, if it has one
    is_mesh: bool = False  # or its shape, if any, has one section from end to end

    @property
    def capacity_m3(self) -> float:
        return float(self.volumes_m3[-1])

    @cached_property
    def nominal_inertia_m4(self) -> float:
        """Of its surface when it is nominally full. It needs a shape."""
        assert self.mesh
        return nominal_inertia_m4(self.mesh())

    def volume_m3(self, depths_m: Array) -> Array:
        return np.interp(depths_m, self.depths_m, self.volumes_m3)

    def centres(self, volume_m3: float) -> Centres:
        if self.fault:
            raise InputError(self.fault)
        found = Centres(*(float(np.interp(volume_m3, self.volumes_m3, c)) for c in self.rows.T))
        return found if self.has_inertia else found._replace(inertia_m4=0.0)


def read_space(ship: Ship, part: Compartment) -> Space:
    """From its table; or from its shape, where the table gives no centres."""
    volumes_m3, rows = np.array([0.0, 1.0]), np.zeros((2, len(_COLUMNS)))
    depths_m = volumes_m3.copy()
    table = None
    if part.table:
        height_m = part.gauge.height_m if isinstance(part, Tank) and part.gauge else None
        table = read_sounding_table(ship.path(part.table), height_m)
        volumes_m3[1] = table.capacity_m3
    needed = _COLUMNS if isinstance(part, Tank) else _COLUMNS[:3]
    lacking = [name for name in needed if table is None or name not in table.properties]
    fault = None
    if table and not lacking:
        zeros = (0.0,) * len(table.volumes_m3)
        printed = np.array([table.properties.get(name, zeros) for name in _COLUMNS]).T
        if printed[np.array(table.volumes_m3) > 0, :3].any():
            depths_m, volumes_m3, rows = _mend(
                np.array(table.soundings_m), np.array(table.volumes_m3), printed
            )
        else:
            lacking = list(_COLUMNS[:3])
    if lacking and isinstance(part.shape, BoxShape | PrismShape | BilgeShape):
        depths_m, volumes_m3, rows = _from_section(
            part.shape.outline(), part.x_aft_m, part.x_fore_m
        )
        volumes_m3 *= table.capacity_m3 / volumes_m3[-1] if table else part.permeability
        rows[:, 3] *= part.permeability
    elif lacking:
        fault = (
            f"{ship.path(part.table or 'ship.toml')}: '{part.id}' has no {', '.join(lacking)}. "
            "Add those columns to its table, or give it a shape and run 'keelwatch ship build'."
        )
    has_inertia = isinstance(part, Tank) or bool(rows[:, 3].any())
    if not has_inertia and isinstance(part.shape, BoxShape | PrismShape | BilgeShape):
        _, gross_m3, exact = _from_section(part.shape.outline(), part.x_aft_m, part.x_fore_m)
        rows[:, 3] = np.interp(volumes_m3 / volumes_m3[-1], gross_m3 / gross_m3[-1], exact[:, 3])
        has_inertia = True
    elif not has_inertia:
        rows[:, 3] = _rectangle_inertias_m4(depths_m, volumes_m3, part.x_fore_m - part.x_aft_m)
    ends_m = part.x_aft_m, part.x_fore_m
    mesh = partial(ship.mesh, part) if part.shape else None
    is_mesh = isinstance(part.shape, MeshShape)
    return Space(part.id, *ends_m, volumes_m3, rows, fault, depths_m, has_inertia, mesh, is_mesh)


def _rectangle_inertias_m4(depths_m: Array, volumes_m3: Array, length_m: float) -> Array:
    """Each row takes the broader of the layers below and above it, which is the safe side."""
    breadths_m = np.diff(volumes_m3) / np.maximum(np.diff(depths_m), 1e-6) / length_m
    breadths_m = np.maximum(np.append(breadths_m, 0), np.append(0, breadths_m))
    inertias_m4: Array = length_m * breadths_m**3 / 12
    return inertias_m4


def _mend(soundings_m: Array, volumes_m3: Array, rows: Array) -> tuple[Array, Array, Array]:
    """The depths, volumes and rows. The zeros that yards print when empty or full are replaced."""
    real = (np.diff(volumes_m3, prepend=0.0) > 0) & rows[:, :3].any(axis=1)
    first = int(real.argmax())
    empty = rows[first].copy()
    bottom = max(int(volumes_m3.searchsorted(0.0, side="right")) - 1, 0)
    empty[2] -= (soundings_m[first] - soundings_m[bottom]) / 2
    kept_m3, kept = np.append(0.0, volumes_m3[real]), np.vstack([empty, rows[real]])
    kept_m3[-1] = volumes_m3[-1]
    if kept[-1, 3] == 0:
        kept[-1, 3] = kept[-2, 3] or rows[:, 3].max()
    # An ullage table may end above the bottom.
    bottom_m = soundings_m[bottom] if volumes_m3[bottom] <= 0 else min(soundings_m[0], 0.0)
    return np.append(0.0, soundings_m[real] - bottom_m), kept_m3, kept


def _from_section(
    section: list[Point], x_aft_m: float, x_fore_m: float
) -> tuple[Array, Array, Array]:
    """Sum a prism in thin level layers, none of which has a corner inside it."""
    y1, z1 = np.array(section, dtype=float).T
    y2, z2 = np.roll(y1, -1), np.roll(z1, -1)
    levels_m = np.unique(np.append(np.linspace(z1.min(), z1.max(), _LAYERS + 1), z1).round(6))
    z = (levels_m[1:, None] + levels_m[:-1, None]) / 2
    side = (z2 > z).astype(float) - (z1 > z)  # 1 where an edge crosses upwards, -1 downwards
    y = y1 + (z - z1) * (y2 - y1) / np.where(z1 == z2, 1.0, z2 - z1)
    side *= np.sign((side * y).sum())
    breadth_m, first_m2, second_m3 = ((side * y**n / n).sum(axis=1) for n in (1, 2, 3))
    layers_m, length_m = np.diff(levels_m), x_fore_m - x_aft_m
    areas_m2 = np.cumsum(breadth_m * layers_m)
    rows = np.column_stack(
        [
            np.full(len(areas_m2), (x_aft_m + x_fore_m) / 2),
            np.cumsum(first_m2 * layers_m) / areas_m2,
            np.cumsum(breadth_m * layers_m * z[:, 0]) / areas_m2,
            length_m * (second_m3 - first_m2**2 / np.maximum(breadth_m, 1e-12)),
        ]
    )
    return _mend(levels_m, np.append(0.0, areas_m2 * length_m), np.vstack([np.zeros(4), rows]))

"""A tank of any shape, for the live path."""

import numpy as np

from keelwatch.hull.immersion import Planes, immerse, upright
from keelwatch.hull.mesh import Mesh
from keelwatch.tanks.solids import Surface

_LEVELS = 65
_CLOSE_ENOUGH = 1e-9  # of the capacity


class MeshSolid:
    def __init__(self, mesh: Mesh) -> None:
        self._mesh = mesh
        self.bottom_m, self.top_m = float(mesh.low_m[2]), float(mesh.high_m[2])
        self.capacity_m3 = mesh.volume_m3
        self._levels_m = np.linspace(self.bottom_m, self.top_m, _LEVELS)
        self._volumes_m3 = immerse(mesh, upright(self._levels_m)).volume_m3

    def volume_m3(self, surface: Surface) -> float:
        heel_rad = np.arctan([surface.tan_heel])
        trim_rad = np.arctan(surface.tan_trim * np.cos(heel_rad))
        height_m = surface.z0_m * np.cos(heel_rad) * np.cos(trim_rad)
        wet = immerse(self._mesh, Planes(heel_rad, trim_rad, height_m))
        return max(float(wet.volume_m3[0]), 0.0)

    def level_m(self, volume_m3: float) -> float:
        """Newton's method from the level table, halving instead where it would jump out."""
        allowed_m3 = _CLOSE_ENOUGH * self.capacity_m3
        if not allowed_m3 < volume_m3 < self.capacity_m3 - allowed_m3:
            return self.bottom_m if volume_m3 <= allowed_m3 else self.top_m
        upper = int(np.searchsorted(self._volumes_m3, volume_m3))
        low_m, high_m = self._levels_m[upper - 1 : upper + 1]
        level_m = np.interp(volume_m3, self._volumes_m3, self._levels_m)
        for _ in range(50):
            wet = immerse(self._mesh, upright(level_m))
            short_m3 = volume_m3 - wet.volume_m3[0]
            if abs(short_m3) <= allowed_m3:
                break
            low_m, high_m = (level_m, high_m) if short_m3 > 0 else (low_m, level_m)
            level_m += short_m3 / max(wet.area_m2[0], 1e-12)
            if not low_m < level_m < high_m:
                level_m = (low_m + high_m) / 2
        return float(level_m)

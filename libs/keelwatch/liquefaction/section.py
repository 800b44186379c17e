"""Cargo in a hold's real cross-section, whose surface may meet the tank top or the deck."""

from collections.abc import Sequence

import numpy as np

from keelwatch.liquefaction.wedge import Wedge
from keelwatch.stability.arrays import Array
from keelwatch.tanks.solids import Point

STEP_DEG = 0.5
_TABULATED_DEG = np.arange(0, 90 + STEP_DEG, STEP_DEG)
_HALVINGS = 32
_FULLEST = 0.9999  # so that a full hold still has a surface


class Section:
    """A prism with some cargo in it, which is level while the ship is upright."""

    def __init__(
        self, outline: Sequence[Point], length_m: float, mass_t: float, stowage_factor_m3_t: float
    ) -> None:
        corners = np.array(outline, dtype=float)
        y, z = corners.T
        twice_area_m2 = float(y @ np.roll(z, -1) - z @ np.roll(y, -1))
        self._corners = corners if twice_area_m2 > 0 else corners[::-1]
        self._length_m, self._stowage_m3_t = length_m, stowage_factor_m3_t
        self._mass_t = mass_t
        self._area_m2 = min(
            mass_t * stowage_factor_m3_t / length_m, _FULLEST * abs(twice_area_m2) / 2
        )
        levels_m, self._centre_m = self._settle(np.zeros(1))
        self._level_m = float(levels_m[0])
        self.depth_m = self._level_m - float(z.min())
        self._moments_tm: dict[int, Array] = {}

    @property
    def wedge(self) -> Wedge:
        """The box whose surface has the same inertia."""
        y1, z1 = self._corners.T
        y2, z2 = np.roll(y1, -1), np.roll(z1, -1)
        side = (z2 > self._level_m).astype(float) - (z1 > self._level_m)
        y = y1 + (self._level_m - z1) * (y2 - y1) / np.where(z1 == z2, 1.0, z2 - z1)
        breadth_m, first_m2, second_m3 = (float(side @ y**n) / n for n in (1, 2, 3))
        inertia_m3 = max(second_m3 - first_m2**2 / breadth_m, 0.0)
        return Wedge(self._length_m, (12 * inertia_m3) ** (1 / 3), self._stowage_m3_t)

    def shift_tm(self, slope_deg: Array) -> tuple[Array, Array]:
        """The cargo's moments to starboard and upwards, once its surface lies at each slope."""
        across_tm, up_tm = self._mass_t * (self._settle(slope_deg)[1] - self._centre_m)
        return across_tm, up_tm

    def heeling_moment_tm(self, heel_deg: Array) -> Array:
        """With the cargo liquid, so that its surface stays level with the sea."""
        return moment_at_heel_tm(*self.shift_tm(heel_deg), heel_deg)

    def tabulated_moment_tm(self, side: int, heel_deg: Array) -> Array:
        """The same towards one side, 1 or -1, from a table that is worked out once."""
        if side not in self._moments_tm:
            self._moments_tm[side] = side * self.heeling_moment_tm(side * _TABULATED_DEG)
        return np.interp(heel_deg, _TABULATED_DEG, self._moments_tm[side])

    def _settle(self, slope_deg: Array) -> tuple[Array, Array]:
        """The surface's height, and the cargo's centre (y, z) in the ship, at each slope."""
        cos, sin = np.cos(np.radians(slope_deg)), np.sin(np.radians(slope_deg))
        y, z = self._corners.T
        along, up = np.outer(cos, y) + np.outer(sin, z), np.outer(cos, z) - np.outer(sin, y)
        edges = along, up, np.roll(along, -1, axis=1), np.roll(up, -1, axis=1)
        low_m, high_m = up.min(axis=1), up.max(axis=1)
        for _ in range(_HALVINGS):
            level_m = (low_m + high_m) / 2
            a1, h1, a2, h2 = _below(*edges, level_m)
            area_m2 = ((a1 + a2) * (h2 - h1)).sum(axis=1) / 2
            short = area_m2 < self._area_m2
            low_m, high_m = np.where(short, level_m, low_m), np.where(short, high_m, level_m)
        # Green's theorem, in a form to which the level surface itself adds nothing.
        along_m = ((a1**2 + a1 * a2 + a2**2) * (h2 - h1)).sum(axis=1) / 6 / area_m2
        up_m = ((a1 * (2 * h1 + h2) + a2 * (h1 + 2 * h2)) * (h2 - h1)).sum(axis=1) / 6 / area_m2
        return level_m, np.array([cos * along_m - sin * up_m, sin * along_m + cos * up_m])


def moment_at_heel_tm(across_tm: Array, up_tm: Array, heel_deg: Array) -> Array:
    """What a shift of mass within the ship does to it at each heel."""
    angles = np.radians(heel_deg)
    moment_tm: Array = across_tm * np.cos(angles) + up_tm * np.sin(angles)
    return moment_tm


def _below(a1: Array, h1: Array, a2: Array, h2: Array, level_m: Array) -> tuple[Array, ...]:
    """Each edge, cut off at the level."""
    low1, low2 = np.minimum(h1, level_m[:, None]), np.minimum(h2, level_m[:, None])
    slope = (a2 - a1) / np.where(h1 == h2, 1.0, h2 - h1)
    return a1 + slope * (low1 - h1), low1, a2 + slope * (low2 - h2), low2

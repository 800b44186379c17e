"""How far the liquid in a tank really moves as the ship heels: IS Code 2008, B 3.1."""

import numpy as np

from keelwatch.hull.immersion import Immersion, Planes, immerse
from keelwatch.hull.mesh import Mesh
from keelwatch.stability.arrays import Array

NOMINALLY_FULL = 0.98
_NOMINAL_HEEL_DEG = 5.0
# Close together wherever the surface is near the bottom or the top.
FILLS = np.array([0.001, 0.005, 0.01, 0.02, 0.035, *np.arange(2, 39) / 40, 0.965, NOMINALLY_FULL])
HEELS_DEG = np.array([0.5, 1, 1.5, 2, 3, 4, 5, 6, 8, *np.arange(10, 40, 2.5), *range(40, 91, 5)])
_FIRST_GUESSES, _NEWTON_STEPS = 17, 3


def nominal_inertia_m4(tank: Mesh) -> float:
    """Of the surface of a tank that is 98 % full, at 5° to the worse side: B 3.1.2."""
    heels_rad = np.radians([_NOMINAL_HEEL_DEG, -_NOMINAL_HEEL_DEG])
    wet, _ = _filled(tank, np.array([NOMINALLY_FULL]), heels_rad)
    return float(wet.transverse_inertia_m4.max())


def shift_inertias_m4(tank: Mesh) -> Array:
    """By fill and heel, the shifting moment over sin θ, which changes slowly with the heel."""
    heels_rad = np.radians([0.0, *HEELS_DEG, *-HEELS_DEG])
    wet, planes = _filled(tank, FILLS, heels_rad)
    _, y_m, z_m = wet.centre_m(planes).reshape(3, len(FILLS), -1)
    moved_m = (y_m - y_m[:, :1]) * np.cos(heels_rad) + (z_m - z_m[:, :1]) * np.sin(heels_rad)
    volumes_m3 = wet.volume_m3.reshape(moved_m.shape)[:, :1]
    inertias_m4: Array = volumes_m3 * moved_m[:, 1:] / np.sin(heels_rad[1:])
    return inertias_m4


def _filled(tank: Mesh, fills: Array, heels_rad: Array) -> tuple[Immersion, Planes]:
    """The liquid at each fill and heel, with the heel running fastest."""

    def under(heights_m: Array) -> tuple[Immersion, Planes]:
        heel_rad = np.tile(heels_rad, len(heights_m))
        planes = Planes(heel_rad, np.zeros_like(heel_rad), heights_m.ravel())
        return immerse(tank, planes), planes

    corners_m = tank.vertices_m[:, 1:] @ np.array([-np.sin(heels_rad), np.cos(heels_rad)])
    low_m, high_m = corners_m.min(axis=0) - 1e-9, corners_m.max(axis=0) + 1e-9
    shares = (1 - np.cos(np.linspace(0, np.pi, _FIRST_GUESSES)))[:, None] / 2
    guesses_m = low_m + shares * (high_m - low_m)
    volumes_m3 = under(guesses_m)[0].volume_m3.reshape(guesses_m.shape)
    wanted_m3 = fills * volumes_m3[-1, 0]
    heights_m = np.column_stack(
        [np.interp(wanted_m3, *each) for each in zip(volumes_m3.T, guesses_m.T, strict=True)]
    )
    most_m = (high_m - low_m) / _FIRST_GUESSES
    for _ in range(_NEWTON_STEPS):
        wet, _ = under(heights_m)
        short_m3 = wanted_m3[:, None] - wet.volume_m3.reshape(heights_m.shape)
        step_m = short_m3 / np.maximum(wet.area_m2, 1e-9).reshape(heights_m.shape)
        heights_m = np.clip(heights_m + step_m.clip(-most_m, most_m), low_m + 1e-6, high_m - 1e-6)
    return under(heights_m)

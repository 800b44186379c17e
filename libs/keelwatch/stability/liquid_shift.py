"""How far the liquid in a tank really moves as the ship heels: IS Code 2008, B 3.1."""

from collections.abc import Callable, Sequence

import numpy as np

from keelwatch.hull.immersion import Immersion, Planes, immerse
from keelwatch.hull.mesh import Mesh
from keelwatch.stability.arrays import Array, Indices, locate

NOMINALLY_FULL = 0.98
_NOMINAL_HEEL_DEG = 5.0
# Close together wherever the surface is near the bottom or the top.
_FILLS = np.array([0.001, 0.005, 0.01, 0.02, 0.035, *np.arange(2, 39) / 40, 0.965, NOMINALLY_FULL])
_HEELS_DEG = np.array([0.5, 1, 1.5, 2, 3, 4, 5, 6, 8, *np.arange(10, 40, 2.5), *range(40, 91, 5)])
_FIRST_GUESSES, _NEWTON_STEPS = 17, 3


def nominal_inertia_m4(tank: Mesh) -> float:
    """Of the surface of a tank that is 98 % full, at 5° to the worse side: B 3.1.2."""
    heels_rad = np.radians([_NOMINAL_HEEL_DEG, -_NOMINAL_HEEL_DEG])
    wet, _ = _filled(tank, np.array([NOMINALLY_FULL]), heels_rad)
    return float(wet.transverse_inertia_m4.max())


class LiquidShifts:
    """The shifting moments of a ship's tanks. Each tank's are worked out when first needed."""

    def __init__(
        self,
        meshes: Sequence[Callable[[], Mesh] | None],
        capacities_m3: Array,
        heels_deg: Array,
    ) -> None:
        self._meshes, self._capacities_m3 = meshes, capacities_m3
        # By space, by fill, and by heel to starboard and then to port.
        self._inertias_m4 = np.zeros((len(meshes), len(_FILLS), 2 * len(_HEELS_DEG)))
        self._ready: set[int] = set()
        on_grid = [np.interp(heels_deg, _HEELS_DEG, each) for each in np.eye(len(_HEELS_DEG))]
        self._to_moments = np.array(on_grid) * np.sin(np.radians(heels_deg))

    def savings_tm(
        self, spaces: Indices, fills: Array, densities_t_m3: Array, charged_m4: Array
    ) -> Array:
        """How much less the real shift heels the ship than the inertia that GM was charged.

        All but `spaces` have a row for each loading and a column for each space; a density of 0
        leaves a space out. The result runs by loading, by side (starboard first) and by heel.
        """
        for number in set(spaces.tolist()) - self._ready:
            mesh = self._meshes[number]
            assert mesh
            self._inertias_m4[number] = self._capacities_m3[number] * _levers_m(mesh())
            self._ready.add(number)
        lower, share = locate(_FILLS, np.minimum(np.maximum(fills, _FILLS[0]), _FILLS[-1]))
        real_tm = (densities_t_m3 * (1 - share))[:, None] @ self._inertias_m4[spaces, lower]
        real_tm += (densities_t_m3 * share)[:, None] @ self._inertias_m4[spaces, lower + 1]
        saved_tm = (densities_t_m3 * charged_m4).sum(axis=1)[:, None] - real_tm[:, 0]
        savings_tm: Array = saved_tm.reshape(len(fills), 2, -1) @ self._to_moments
        return savings_tm


def _levers_m(tank: Mesh) -> Array:
    """The shifting moment over the capacity and over sin θ, which changes slowly with the heel."""
    heels_rad = np.radians([0.0, *_HEELS_DEG, *-_HEELS_DEG])
    wet, planes = _filled(tank, _FILLS, heels_rad)
    _, y_m, z_m = wet.centre_m(planes).reshape(3, len(_FILLS), -1)
    moved_m = (y_m - y_m[:, :1]) * np.cos(heels_rad) + (z_m - z_m[:, :1]) * np.sin(heels_rad)
    levers_m: Array = _FILLS[:, None] * moved_m[:, 1:] / np.sin(heels_rad[1:])
    return levers_m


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

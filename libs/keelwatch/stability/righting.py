"""The righting lever curve, and what is read from it."""

from functools import cached_property

import numpy as np

from keelwatch.stability.arrays import Array, first_rise, sample
from keelwatch.stability.flotation import Flotation
from keelwatch.stability.hull_tables import HEEL_STEP_DEG, CrossCurves

_WALL_SIDED_DEG = np.arange(0, 20.1, HEEL_STEP_DEG)


class Righting:
    """GZ against heel towards the side that G lies on, which is the worse side."""

    def __init__(self, heels_deg: Array, form_m: Array, gm_m: Array, tcg_m: Array) -> None:
        """`form_m` is what the hull's shape adds to GM sin θ."""
        angles = np.radians(heels_deg)
        self.heels_deg = heels_deg
        self._centred_m = form_m + gm_m[:, None] * np.sin(angles)
        self._offset_m = np.abs(tcg_m)[:, None] * np.cos(angles)
        self.gz_m: Array = self._centred_m - self._offset_m
        self.equilibrium_deg = self.heel_under(np.zeros(1))

    def heel_under(self, lever_m: Array) -> Array:
        """Where the ship comes to rest under a steady heeling lever, or NaN if it does not."""
        return first_rise(self.heels_deg, self.gz_m - lever_m[:, None])

    def areas_m_rad(self, *angles_deg: Array) -> Array:
        """The area under the curve up to each angle. Negative angles are to the other side.

        Only the differences between them mean anything.
        """
        return sample(*self._areas, np.array(angles_deg))

    @cached_property
    def _areas(self) -> tuple[Array, Array]:
        other_side_m = -(self._centred_m + self._offset_m)[:, :0:-1]
        levers_m = np.concatenate([other_side_m, self.gz_m], axis=1)
        areas = (levers_m.cumsum(axis=1) - levers_m / 2) * np.radians(HEEL_STEP_DEG)
        return np.concatenate([-self.heels_deg[:0:-1], self.heels_deg]), areas


def from_cross_curves(
    curves: CrossCurves, kn_m: Array, km_m: Array, gm_m: Array, tcg_m: Array
) -> Righting:
    """Only KN - KM sin θ is interpolated, so the curve leaves upright at a slope of exactly GM."""
    form_m = kn_m - km_m[:, None] * np.sin(np.radians(curves.knots_deg))
    return Righting(curves.heels_deg, form_m @ curves.spline, gm_m, tcg_m)


def wall_sided(afloat: Flotation, gm_m: Array, tcg_m: Array) -> Righting:
    """Good for a small heel only, where a ship has no cross curves."""
    angles = np.radians(_WALL_SIDED_DEG)
    form_m = (afloat.km_m - afloat.vcb_m)[:, None] / 2 * np.tan(angles) ** 2 * np.sin(angles)
    return Righting(_WALL_SIDED_DEG, form_m, gm_m, tcg_m)

"""The righting lever curve, and what is read from it."""

from functools import cached_property

import numpy as np

from keelwatch.ship.particulars import Particulars
from keelwatch.stability.arrays import Array, Mask, first_rise, sample
from keelwatch.stability.flotation import Flotation
from keelwatch.stability.hull_tables import HEEL_STEP_DEG, WALL_SIDED_DEG, CrossCurves

_ON_CENTRE_M = 1e-9


class Righting:
    """GZ against heel towards the side that G lies on, which is the worse side."""

    def __init__(
        self,
        heels_deg: Array,
        form_m: Array,
        gm_m: Array,
        tcg_m: Array,
        gains_m: Array | None = None,
    ) -> None:
        """`form_m` is what the hull's shape adds to GM sin θ.

        `gains_m` is what the real shift of liquids adds: by loading, side and heel.
        """
        angles = np.radians(heels_deg)
        self.heels_deg = heels_deg
        self.to_port: Mask = tcg_m < -_ON_CENTRE_M
        near_m = far_m = form_m + gm_m[:, None] * np.sin(angles)
        if gains_m is not None:
            # With G on the centreline, the worse side is the one whose liquids shift more.
            worse_to_port = gains_m[:, 1].sum(axis=1) < gains_m[:, 0].sum(axis=1) - 1e-6
            self.to_port = np.where(np.abs(tcg_m) > _ON_CENTRE_M, self.to_port, worse_to_port)
            gains_m = np.where(self.to_port[:, None, None], gains_m[:, ::-1], gains_m)
            near_m, far_m = near_m + gains_m[:, 0], far_m + gains_m[:, 1]
        self._far_m, self._offset_m = far_m, np.abs(tcg_m)[:, None] * np.cos(angles)
        self.gz_m: Array = near_m - self._offset_m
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
        other_side_m = -(self._far_m + self._offset_m)[:, :0:-1]
        levers_m = np.concatenate([other_side_m, self.gz_m], axis=1)
        areas = (levers_m.cumsum(axis=1) - levers_m / 2) * np.radians(HEEL_STEP_DEG)
        return np.concatenate([-self.heels_deg[:0:-1], self.heels_deg]), areas


def from_cross_curves(
    curves: CrossCurves,
    kn_m: Array,
    km_m: Array,
    gm_m: Array,
    tcg_m: Array,
    gains_m: Array | None = None,
    more_m: Array | float = 0.0,
) -> Righting:
    """Only KN - KM sin θ is interpolated, so the curve leaves upright at a slope of exactly GM."""
    form_m = kn_m - km_m[:, None] * np.sin(np.radians(curves.knots_deg))
    return Righting(curves.heels_deg, form_m @ curves.spline + more_m, gm_m, tcg_m, gains_m)


def trim_fade_m(
    ship: Particulars, heels_deg: Array, afloat: Flotation, curves_km_m: Array
) -> Array:
    """What GZ loses against GM sin θ, where trim has raised KM above that of the cross curves.

    The gain comes from the upright waterplane, which lasts until the bilge emerges or the deck
    dips at one end. Past that heel, B keeps only the shift that the wall-sided formula gave it.
    """
    angles = np.radians(heels_deg)
    draft_m, gain_m = afloat.draft_mid_m, afloat.km_m - curves_km_m
    spare_m = np.minimum(draft_m, ship.depth_m - draft_m) - np.abs(afloat.trim_m) / 2
    lasts_rad = np.arctan(2 * np.maximum(spare_m, 0) / ship.breadth_m)
    slopes = np.tan(np.minimum(angles, lasts_rad[:, None]))
    kept = slopes * np.cos(angles) + slopes**2 / 2 * np.sin(angles)
    fade_m: Array = gain_m[:, None] * (kept - np.sin(angles))
    return fade_m


def wall_sided(
    afloat: Flotation, gm_m: Array, tcg_m: Array, gains_m: Array | None = None
) -> Righting:
    """Good for a small heel only, where a ship has no cross curves."""
    angles = np.radians(WALL_SIDED_DEG)
    form_m = (afloat.km_m - afloat.vcb_m)[:, None] / 2 * np.tan(angles) ** 2 * np.sin(angles)
    return Righting(WALL_SIDED_DEG, form_m, gm_m, tcg_m, gains_m)

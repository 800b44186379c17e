"""How flooded ships float at given heels, free to sink and to trim. Many are solved at once.

A space that is open to the sea is lost buoyancy. Liquid that is shut in is added weight, with a
level surface. Both are a space's integrals, taken from the hull's.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from keelwatch.hull.immersion import Immersion, Planes, immerse, upright
from keelwatch.hull.mesh import Floats, Indices, Mesh

_MOST_STEPS = 60
_SETTLED = 2e-3  # of the depth. The last step is applied too, so its square is the error
_LONGEST_STEP, _SHORTENING = 0.4, 0.93  # of the depth, and of the last limit: it ends any cycle
_PLUNGING_RAD = np.radians(40.0)
_LEVEL_ENOUGH = 0.01  # of a liquid or its ullage. What is left over is laid on its surface


class Waters(NamedTuple):
    """What all the ships of one calculation share."""

    hull: Mesh
    solids: Sequence[Mesh]
    density_t_m3: float


class Flooded(NamedTuple):
    """A row for each ship. The last three have a column for each solid."""

    mass_t: Floats  # all but the liquid that is shut in
    gravity_m: Floats  # its x, y and z
    free_surface_tm: Floats  # of the intact tanks
    divisor_t: Floats  # GZ is the righting moment over this
    open_share: Floats  # the permeability, where the solid is open to the sea
    liquid_t: Floats
    liquid_m3: Floats  # of the solid, structure included, that lies under the liquid's surface

    def take(self, rows: Indices) -> "Flooded":
        return Flooded._make(each[rows] for each in self)


class Afloat(NamedTuple):
    """A row for each ship. Slopes are per radian of heel. GZ rights a heel to starboard."""

    found: NDArray[np.bool_]  # or the ship sinks at this heel, and the rest means nothing
    heel_rad: Floats
    trim_rad: Floats
    height_m: Floats
    gz_m: Floats
    gz_slope_m: Floats
    trim_slope: Floats
    height_slope_m: Floats
    surfaces_m: Floats  # by solid, a point on its liquid's surface: the next search starts there

    @property
    def planes(self) -> Planes:
        return Planes(self.heel_rad, self.trim_rad, self.height_m)

    def take(self, rows: Indices) -> "Afloat":
        return Afloat._make(each[rows] for each in self)


def float_upright(waters: Waters, ships: Flooded) -> Afloat:
    """Each ship held upright, starting from its draft if it were intact."""
    hull = waters.hull
    drafts_m = np.linspace(hull.low_m[2], hull.high_m[2], 12)
    volumes_m3 = (ships.mass_t + ships.liquid_t.sum(axis=1)) / waters.density_t_m3
    guess_m = np.interp(volumes_m3, immerse(hull, upright(drafts_m)).volume_m3, drafts_m)
    centres_m = [(solid.low_m + solid.high_m) / 2 for solid in waters.solids]
    surfaces_m = np.tile(np.reshape(centres_m, (-1, 3)), (len(guess_m), 1, 1))
    return float_heeled(waters, ships, upright(np.minimum(guess_m, drafts_m[-2])), surfaces_m)


def float_heeled(waters: Waters, ships: Flooded, guess: Planes, surfaces_m: Floats) -> Afloat:
    """Newton's method in sinkage and trim, with the waterplanes as its Jacobian."""
    length_m, _, depth_m = waters.hull.high_m - waters.hull.low_m
    planes, surfaces_m = Planes(*(np.array(each) for each in guess)), surfaces_m.copy()
    found, results = np.full(len(ships.mass_t), False), np.zeros((4, len(ships.mass_t)))
    moving = np.flatnonzero(_reserve_t(waters, ships) > 0)
    for attempt in range(_MOST_STEPS):
        if not len(moving):
            break
        trial, these = Planes(*(each[moving] for each in planes)), ships.take(moving)
        net, surfaces_m[moving] = _net_buoyancy(waters, these, trial, surfaces_m[moving])
        sinkage_m, pitch_rad, pivot_m = _step(net, -net.volume_m3, -net.volume_u_m4)
        travel = (np.abs(sinkage_m) + np.abs(pitch_rad) * length_m / 2) / depth_m
        limit_m = _LONGEST_STEP * _SHORTENING**attempt * depth_m
        pitch_rad = pitch_rad.clip(-2 * limit_m / length_m, 2 * limit_m / length_m)
        rise_m = sinkage_m.clip(-limit_m, limit_m) - pivot_m * pitch_rad
        planes.height_m[moving] += rise_m
        planes.trim_rad[moving] += pitch_rad
        results[:, moving] = _righting(net, these, trial, rise_m, pitch_rad)
        found[moving] = travel < _SETTLED
        moving = moving[~found[moving] & (np.abs(planes.trim_rad[moving]) < _PLUNGING_RAD)]
    gz_m, gz_slope_m, trim_slope, height_slope_m = results
    return Afloat(found, *planes, gz_m, gz_slope_m, trim_slope, height_slope_m, surfaces_m)


def _reserve_t(waters: Waters, ships: Flooded) -> Floats:
    lost_m3 = ships.open_share @ np.array([solid.volume_m3 for solid in waters.solids])
    buoyancy_t = waters.density_t_m3 * (waters.hull.volume_m3 - lost_m3)
    return np.asarray(buoyancy_t - ships.mass_t - ships.liquid_t.sum(axis=1))


def _net_buoyancy(
    waters: Waters, ships: Flooded, planes: Planes, surfaces_m: Floats
) -> tuple[Immersion, Floats]:
    """Buoyancy less weight, with every integral times a density: tonnes for cubic metres."""
    net = np.array(immerse(waters.hull, planes)) * waters.density_t_m3
    net[0] -= ships.mass_t
    net[1:4] -= ships.mass_t * np.einsum("aik,ki->ak", planes.axes(), ships.gravity_m)
    for column in np.flatnonzero(ships.open_share.any(axis=0)).tolist():
        rows = np.flatnonzero(ships.open_share[:, column])
        wet = immerse(waters.solids[column], Planes(*(each[rows] for each in planes)))
        net[:, rows] -= waters.density_t_m3 * ships.open_share[rows, column] * np.array(wet)
    for column in np.flatnonzero(ships.liquid_m3.any(axis=0)).tolist():
        rows = np.flatnonzero(ships.liquid_m3[:, column])
        tilts, volume_m3 = Planes(*(each[rows] for each in planes)), ships.liquid_m3[rows, column]
        liquid, surfaces_m[rows, column] = _level_liquid(
            waters.solids[column], tilts, volume_m3, surfaces_m[rows, column]
        )
        net[:, rows] -= ships.liquid_t[rows, column] / volume_m3 * liquid
    net[3] -= net[0] * planes.height_m  # about the surface, where any buoyancy still lacking comes
    return Immersion(*net), surfaces_m


def _level_liquid(
    solid: Mesh, planes: Planes, volume_m3: Floats, surface_m: Floats
) -> tuple[Floats, Floats]:
    """The integrals of a liquid whose volume is fixed, and the centre of its surface.

    The sea's rise does not change it, so its surface has only inertia, about its own centre.
    """
    axes = planes.axes()
    middle_m = (solid.low_m + solid.high_m) / 2 @ axes[2]
    half_m = (solid.high_m - solid.low_m) / 2 @ np.abs(axes[2])
    low_m, high_m = middle_m - half_m, middle_m + half_m
    level_m = np.einsum("ik,ki->k", axes[2], surface_m).clip(low_m, high_m)
    allowed_m3 = _LEVEL_ENOUGH * np.minimum(volume_m3, solid.volume_m3 - volume_m3)
    integrals, moving = np.empty((len(Immersion._fields), len(level_m))), np.arange(len(level_m))
    for _ in range(_MOST_STEPS):
        now_m = level_m[moving]
        wet = immerse(solid, Planes(planes.heel_rad[moving], planes.trim_rad[moving], now_m))
        integrals[:, moving], short_m3 = wet, volume_m3[moving] - wet.volume_m3
        below_m = low_m[moving] = np.where(short_m3 > 0, now_m, low_m[moving])
        above_m = high_m[moving] = np.where(short_m3 > 0, high_m[moving], now_m)
        next_m = now_m + short_m3 / np.maximum(wet.area_m2, 1e-9)
        inside = (below_m <= next_m) & (next_m <= above_m)
        level_m[moving] = np.where(inside, next_m, (below_m + above_m) / 2)
        if not len(moving := moving[np.abs(short_m3) > allowed_m3[moving]]):
            break
    wet = Immersion(*integrals)
    centre_m = np.array([*(integrals[5:7] / np.maximum(wet.area_m2, 1e-9)), level_m])
    liquid = np.zeros_like(integrals)
    liquid[0], liquid[1:4] = volume_m3, integrals[1:4] + (volume_m3 - wet.volume_m3) * centre_m
    liquid[7:] = integrals[7:] - integrals[[5, 5, 6]] * centre_m[[0, 1, 1]]
    return liquid, np.einsum("ak,aik->ki", centre_m, axes)


def _step(net: Immersion, force_t: Floats, trimming_tm: Floats) -> tuple[Floats, Floats, Floats]:
    """The sinkage and trim that give so much more buoyancy, and the centre of flotation."""
    area = np.maximum(net.area_m2, 1e-9)
    pivot_m = net.area_u_m3 / area
    inertia = net.area_uu_m4 - pivot_m * net.area_u_m3
    # Far from the answer the stiffness can be negative, and would send the trim the wrong way.
    stiffness = np.maximum(inertia + net.volume_w_m4, np.maximum(inertia / 10, 1e-9))
    pitch_rad = (trimming_tm - force_t * pivot_m) / stiffness
    return force_t / area, np.where(net.area_m2 > 1e-9, pitch_rad, 0.0), pivot_m


def _righting(
    net: Immersion, ships: Flooded, planes: Planes, rise_m: Floats, pitch_rad: Floats
) -> tuple[Floats, Floats, Floats, Floats]:
    """GZ after the last step, and how it, the trim and the height change with heel."""
    cos_trim, sin_trim = np.cos(planes.trim_rad), np.sin(planes.trim_rad)
    moment_tm = net.volume_v_m4 + net.area_v_m3 * rise_m + net.area_uv_m4 * pitch_rad
    sinkage_m, trim_slope, pivot_m = _step(
        net, -cos_trim * net.area_v_m3, sin_trim * moment_tm - cos_trim * net.area_uv_m4
    )
    height_slope_m = sinkage_m - pivot_m * trim_slope
    slope_tm = (
        cos_trim * (net.area_vv_m4 + net.volume_w_m4)
        + net.area_v_m3 * height_slope_m
        + net.area_uv_m4 * trim_slope
    )
    moment_tm -= ships.free_surface_tm * np.sin(planes.heel_rad)
    slope_tm -= ships.free_surface_tm * np.cos(planes.heel_rad)
    return moment_tm / ships.divisor_t, slope_tm / ships.divisor_t, trim_slope, height_slope_m

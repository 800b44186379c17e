"""How a hull floats at given angles of heel, free to sink and to trim."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from keelwatch.errors import InputError
from keelwatch.hull.immersion import Immersion, Planes, immerse
from keelwatch.hull.mesh import Floats, Mesh

_MOST_STEPS = 80
_SETTLED = 1e-3  # of the depth. The last step is applied too, so its square is the error
_LONGEST_STEP = 0.4  # of the depth
_SHORTENING = 0.93  # each step's limit against the last, which ends any cycle


class Floating(NamedTuple):
    planes: Planes
    gz_m: Floats  # positive where it rights a heel to starboard


def float_freely(
    mesh: Mesh, volume_m3: float, gravity_m: ArrayLike, heels_deg: ArrayLike
) -> Floating:
    """Solve all the angles together by Newton's method, with the waterplane as its Jacobian."""
    if not 0 < volume_m3 < mesh.volume_m3:
        raise InputError(
            f"a hull of {mesh.volume_m3:.0f} m³ cannot displace {volume_m3:.0f} m³. "
            "Check the displacement, and that the hull reaches the deck."
        )
    gravity_m = np.asarray(gravity_m, float)
    length_m, _, depth_m = mesh.high_m - mesh.low_m
    planes = _first_guess(mesh, volume_m3, np.radians(np.atleast_1d(heels_deg)))
    gz_m = np.empty_like(planes.heel_rad)
    moving = np.arange(len(gz_m))
    for attempt in range(_MOST_STEPS):
        trial = Planes(*(values[moving] for values in planes))
        wet = immerse(mesh, trial)
        gravity_u_m, gravity_v_m, gravity_w_m = gravity_m @ trial.axes()
        sinkage_m, pitch_rad, pivot_m = _newton_step(wet, volume_m3, gravity_u_m, gravity_w_m)
        travel = (np.abs(sinkage_m) + np.abs(pitch_rad) * length_m / 2) / depth_m
        limit_m = _LONGEST_STEP * _SHORTENING**attempt * depth_m
        pitch_rad = pitch_rad.clip(-2 * limit_m / length_m, 2 * limit_m / length_m)
        rise_m = sinkage_m.clip(-limit_m, limit_m) - pivot_m * pitch_rad
        planes.height_m[moving] += rise_m
        planes.trim_rad[moving] += pitch_rad
        moment_m4 = wet.volume_v_m4 + wet.area_v_m3 * rise_m + wet.area_uv_m4 * pitch_rad
        gz_m[moving] = moment_m4 / volume_m3 - gravity_v_m
        moving = moving[~(travel < _SETTLED)]
        if not len(moving):
            return Floating(planes, gz_m)
    raise InputError(
        f"displacing {volume_m3:.0f} m³ at {np.degrees(planes.heel_rad[moving[0]]):.0f}° of heel, "
        "the hull finds no trim to float at. Check that it reaches the deck, and the draft and LCG."
    )


def immersion_angle_deg(floating: Floating, points_m: ArrayLike) -> float:
    """The heel at which the first of the points goes under, or else the last heel solved."""
    heels_deg = np.degrees(floating.planes.heel_rad)
    freeboards_m = floating.planes.freeboards_m(points_m).min(axis=0)
    under = np.flatnonzero(freeboards_m <= 0)
    if not len(under):
        return float(heels_deg[-1])
    either_side = [under[0], max(under[0] - 1, 0)]
    return float(np.interp(0, freeboards_m[either_side], heels_deg[either_side]))


def _first_guess(mesh: Mesh, volume_m3: float, heel_rad: Floats) -> Planes:
    """As far up the heeled hull as the volume is a share of the whole."""
    heights_m = np.column_stack([-np.sin(heel_rad), np.cos(heel_rad)]) @ mesh.vertices_m.T[1:]
    low_m, high_m = heights_m.min(axis=1), heights_m.max(axis=1)
    # The bottom and top of a heeled hull are corners, which hold little.
    share = 0.5 + 0.8 * (volume_m3 / mesh.volume_m3 - 0.5)
    return Planes(heel_rad, np.zeros_like(heel_rad), low_m + share * (high_m - low_m))


def _newton_step(
    wet: Immersion, volume_m3: float, gravity_u_m: Floats, gravity_w_m: Floats
) -> tuple[Floats, Floats, Floats]:
    """The sinkage and change of trim at the centre of flotation, and where that centre is."""
    area_m2 = np.maximum(wet.area_m2, 1e-9)
    pivot_m = wet.area_u_m3 / area_m2
    short_m3 = volume_m3 - wet.volume_m3
    trimming_m4 = volume_m3 * gravity_u_m - wet.volume_u_m4 - short_m3 * pivot_m
    inertia_m4 = wet.area_uu_m4 - pivot_m * wet.area_u_m3
    stiffness_m4 = inertia_m4 + wet.volume_w_m4 - volume_m3 * gravity_w_m
    # Far from the answer the stiffness can be negative, and would send the trim the wrong way.
    pitch_rad = trimming_m4 / np.maximum(stiffness_m4, np.maximum(inertia_m4 / 10, 1e-9))
    return short_m3 / area_m2, np.where(wet.area_m2 > 1e-9, pitch_rad, 0.0), pivot_m

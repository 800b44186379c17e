"""Exact volumes, centres and waterplanes of a mesh under many planes at once.

The volume is a sum of cones from the origin: one to each wet face, and one to the waterplane.
Whole faces' cones are kept with the mesh, so only the faces that cross a plane are clipped.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from keelwatch.hull.mesh import Floats, Indices, Mesh

_MOST_PAIRS = 250_000  # of a face and a plane in one pass, which then stays in the cache

# A face's code has a bit for each wet corner. One corner of a crossing face is alone on its side.
_LONE_CORNER = np.array([0, 0, 1, 2, 2, 1, 0, 0])
_ROTATIONS = (_LONE_CORNER + np.arange(3)[:, None]) % 3
_LONE_SIGN = np.array([0.0, 1, 1, -1, 1, -1, -1, 0])  # positive where that corner is the wet one


class Planes(NamedTuple):
    """Water surfaces. The ship heels about its own x axis, and then trims."""

    heel_rad: Floats  # positive to starboard
    trim_rad: Floats  # positive by the head
    height_m: Floats  # of the surface above the origin, measured vertically

    def axes(self) -> Floats:
        """The water's forward, starboard and up, indexed by that, then by x, y, z, and plane."""
        sin_heel, cos_heel = np.sin(self.heel_rad), np.cos(self.heel_rad)
        sin_trim, cos_trim = np.sin(self.trim_rad), np.cos(self.trim_rad)
        return np.array(
            [
                [cos_trim, -sin_heel * sin_trim, cos_heel * sin_trim],
                [np.zeros_like(cos_heel), cos_heel, sin_heel],
                [-sin_trim, -sin_heel * cos_trim, cos_heel * cos_trim],
            ]
        )

    def freeboards_m(self, points_m: ArrayLike) -> Floats:
        """How far each point stands above each surface."""
        return np.asarray(np.asarray(points_m, float) @ self.axes()[2] - self.height_m)

    def drafts_m(self, x_m: ArrayLike) -> Floats:
        """Where the surface cuts the centreplane."""
        up = self.axes()[2]
        return np.asarray((self.height_m - up[0] * np.asarray(x_m)) / up[2])


class Immersion(NamedTuple):
    """Integrals about the origin, in the water's axes: u forward, v to starboard and w up."""

    volume_m3: Floats
    volume_u_m4: Floats
    volume_v_m4: Floats
    volume_w_m4: Floats
    area_m2: Floats  # of the waterplane
    area_u_m3: Floats
    area_v_m3: Floats
    area_uu_m4: Floats
    area_uv_m4: Floats
    area_vv_m4: Floats

    def centre_m(self, planes: Planes) -> Floats:
        """The volume's x, y and z in the ship's axes."""
        moments_m4 = np.array([self.volume_u_m4, self.volume_v_m4, self.volume_w_m4])
        return _ratio(np.einsum("ak,aik->ik", moments_m4, planes.axes()), self.volume_m3)

    def flotation_x_m(self, planes: Planes) -> Floats:
        forward, _, up = planes.axes()[:, 0]
        return np.asarray(forward * _ratio(self.area_u_m3, self.area_m2) + up * planes.height_m)

    @property
    def transverse_inertia_m4(self) -> Floats:
        return self.area_vv_m4 - _ratio(self.area_v_m3**2, self.area_m2)

    @property
    def longitudinal_inertia_m4(self) -> Floats:
        return self.area_uu_m4 - _ratio(self.area_u_m3**2, self.area_m2)


def upright(drafts_m: ArrayLike, trim_m: float = 0.0, lpp_m: float = 1.0) -> Planes:
    """The surfaces at these drafts amidships."""
    at_origin_m = np.atleast_1d(np.asarray(drafts_m, float)) - trim_m / 2
    trim_rad = np.full_like(at_origin_m, np.arctan(trim_m / lpp_m))
    return Planes(np.zeros_like(at_origin_m), trim_rad, at_origin_m * np.cos(trim_rad))


def immerse(mesh: Mesh, planes: Planes) -> Immersion:
    axes, step = planes.axes(), max(_MOST_PAIRS // len(mesh.faces), 1)
    parts = [
        _integrals(mesh, axes[..., start : start + step], planes.height_m[start : start + step])
        for start in range(0, len(planes.height_m), step)
    ]
    return Immersion(*np.concatenate(parts, axis=1))


def crossings(mesh: Mesh, wet: np.ndarray) -> tuple[np.ndarray, Indices, Indices, Indices, Floats]:
    """Sort the faces by which vertices are wet under each plane, given by vertex and plane.

    Returns whether each face is mostly wet under each plane. Then for every crossing, the face,
    the plane, the face's three vertices starting with the lone one, and the lone one's sign.
    """
    first, second, third = wet.view(np.uint8).take(mesh.faces.T, axis=0)
    count = first + second + third
    found = np.flatnonzero(count - np.uint8(1) < 2)  # one or two, as zero wraps round
    code = first.take(found) + 2 * second.take(found) + 4 * third.take(found)
    face = found // wet.shape[1]
    corners = mesh.faces.take(3 * face + _ROTATIONS.take(code, axis=1))
    return count > 1, face, found - face * wet.shape[1], corners, _LONE_SIGN.take(code)


def _integrals(mesh: Mesh, axes: Floats, height_m: Floats) -> Floats:
    count = len(height_m)
    turned_m = mesh.vertices_m @ axes
    mostly_wet, face, plane, corners, sign = crossings(mesh, turned_m[2] < height_m)
    us, vs, ws = turned_m.reshape(3, -1).take(corners * count + plane, axis=1)
    level_m = height_m.take(plane)
    # The waterline cuts the lone corner's two edges at p and q.
    shares = (level_m - ws[0]) / (ws[1:] - ws[0])
    pu, qu = us[0] + shares * (us[1:] - us[0])
    pv, qv = vs[0] + shares * (vs[1:] - vs[0])
    tip_m3 = sign * shares[0] * shares[1] * mesh.cones[0].take(face)
    wedge_m2 = sign * (qu * pv - pu * qv) / 2
    sum_u, sum_v = pu + qu, pv + qv

    def total(values: Floats) -> Floats:
        return np.bincount(plane, values, count).astype(float, copy=False)

    area_m2 = total(wedge_m2)
    area_u_m3, area_v_m3 = total(wedge_m2 * sum_u) / 3, total(wedge_m2 * sum_v) / 3
    whole = mesh.cones @ mostly_wet.astype(float)
    whole_u, whole_v, whole_w = (axes * whole[1:]).sum(axis=1)
    return np.array(
        [
            whole[0] + total(tip_m3) + height_m * area_m2 / 3,
            whole_u + (total(tip_m3 * (us[0] + sum_u)) + height_m * area_u_m3) / 4,
            whole_v + (total(tip_m3 * (vs[0] + sum_v)) + height_m * area_v_m3) / 4,
            whole_w + (total(tip_m3 * (ws[0] + 2 * level_m)) + height_m**2 * area_m2) / 4,
            area_m2,
            area_u_m3,
            area_v_m3,
            total(wedge_m2 * (sum_u * sum_u - pu * qu)) / 6,
            total(wedge_m2 * (sum_u * sum_v + pu * pv + qu * qv)) / 12,
            total(wedge_m2 * (sum_v * sum_v - pv * qv)) / 6,
        ]
    )


def _ratio(moment: Floats, size: Floats) -> Floats:
    """Zero where there is nothing to divide by."""
    return np.asarray(np.divide(moment, size, out=np.zeros_like(moment), where=size > 1e-12))

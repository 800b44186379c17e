"""Parts of a closed surface: what lies behind a plane, or inside a prism.

A cut is closed by a fan of triangles, and a hollow is a surface turned inside out. Triangles may
then lie over one another with opposite signs. That leaves every integral exact, but a vertex need
not lie on the solid.
"""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np
from numpy.typing import ArrayLike

from keelwatch.hull.immersion import Planes, crossings, immerse
from keelwatch.hull.mesh import Floats, Indices, Mesh

NOTHING = Mesh(np.zeros((1, 3)), np.zeros((1, 3), np.intp))
# Each cut is made this far out. A plate in the plane, as an STL file rounds it, is then kept whole.
_OUTSET_M = 3.7e-5


def behind(mesh: Mesh, normal: ArrayLike, offset_m: float) -> Mesh:
    """The part where `normal` · p is less than `offset_m`. The normal has unit length."""
    beyond_m = mesh.vertices_m @ np.asarray(normal, float) - offset_m - _OUTSET_M
    if beyond_m.max() <= 0:
        return mesh
    if beyond_m.min() >= -2 * _OUTSET_M:
        return NOTHING
    kept = beyond_m <= 0
    *_, (lone, second, third), sign = crossings(mesh, kept[:, None])
    whole = mesh.faces[kept[mesh.faces].all(axis=1)]
    if not len(lone):
        return _welded(mesh.vertices_m, whole)
    ends = np.array([second, third])
    shares = (beyond_m[lone] / (beyond_m[lone] - beyond_m[ends]))[..., None]
    cuts_m = (mesh.vertices_m[lone] * (1 - shares) + mesh.vertices_m[ends] * shares).reshape(-1, 3)
    p, q = len(kept) + np.arange(len(cuts_m)).reshape(2, -1)
    tip, base = sign > 0, sign < 0
    pieces = (tip, lone, p, q), (base, p, second, third), (base, p, third, q)
    faces = [np.column_stack(corners)[which] for which, *corners in pieces]
    rim = len(kept) + _straightened(cuts_m, np.where(tip, [q, p], [p, q]) - len(kept))
    fan = np.column_stack([*rim, np.full(rim.shape[1], len(kept) + len(cuts_m))])
    points_m = np.vstack([mesh.vertices_m, cuts_m, cuts_m.mean(axis=0)])
    return _welded(points_m, np.vstack([whole, *faces, fan]))


def between(mesh: Mesh, x_aft_m: float, x_fore_m: float) -> Mesh:
    """The part between two transverse planes."""
    return behind(behind(mesh, (1, 0, 0), x_fore_m), (-1, 0, 0), -x_aft_m)


def within(mesh: Mesh, section: Sequence[tuple[float, float]]) -> Mesh:
    """The part inside a y-z polygon that is drawn along all of x."""
    parts = []
    for polygon_m, is_hollow in _convex_pieces(np.array(section, float)):
        part, edges_m = mesh, _edges(polygon_m)
        order = np.argsort(-np.hypot(*edges_m.T))  # the long sides leave least for the short ones
        for start_m, (along_y, along_z) in zip(polygon_m[order], edges_m[order], strict=True):
            outward = np.array([0.0, along_z, -along_y]) / np.hypot(along_y, along_z)
            part = behind(part, outward, outward[1:] @ start_m)
        parts.append(inside_out(part) if is_hollow else part)
    return joined(parts)


def joined(meshes: Iterable[Mesh]) -> Mesh:
    """One surface, whose integrals are the sums of theirs."""
    parts = [mesh for mesh in meshes if mesh is not NOTHING] or [NOTHING]
    if len(parts) == 1:
        return parts[0]
    starts = np.cumsum([0, *(len(mesh.vertices_m) for mesh in parts[:-1])])
    return Mesh(
        np.vstack([mesh.vertices_m for mesh in parts]),
        np.vstack([mesh.faces + start for mesh, start in zip(parts, starts, strict=True)]),
    )


def inside_out(mesh: Mesh) -> Mesh:
    """Its integrals change their signs."""
    return mesh if mesh is NOTHING else Mesh(mesh.vertices_m, mesh.faces[:, ::-1].copy())


def aft_of(mesh: Mesh, x_m: Floats) -> tuple[Floats, Floats]:
    """The volume aft of each station, and its moment about that station."""
    # Just aft of a bulkhead, where rounding cannot put half of it on either side.
    part = immerse(mesh, Planes(np.zeros_like(x_m), np.full_like(x_m, -np.pi / 2), x_m - 1e-6))
    return part.volume_m3, part.volume_m3 * x_m - part.volume_w_m4


def _straightened(points_m: Floats, edges: Indices) -> Indices:
    """The same outline, with edges that run on in one line joined. Rows are starts, and ends.

    Otherwise each cut through an earlier fan would make a larger one.
    """
    firsts, numbers = _alike(points_m, 9)
    edges = firsts[numbers[edges]]
    edges = edges[:, edges[0] != edges[1]]
    start_m, end_m = points_m[edges]
    along = (end_m - start_m) / np.linalg.norm(end_m - start_m, axis=1, keepdims=True)
    along *= np.sign(along @ np.sqrt([2, 3, 5]))[:, None]
    _, lines = _alike(np.hstack([along, np.cross(start_m, along) / 100]), 8)
    stops, which = np.unique(lines * len(points_m) + edges, return_inverse=True)
    leaving = np.bincount(which.ravel(), np.repeat([1, -1], len(lines))).astype(int)
    # On each line, any start can be paired with any end.
    return np.array([np.repeat(stops % len(points_m), (s * leaving).clip(0)) for s in (1, -1)])


def _alike(rows: Floats, decimals: int) -> tuple[Indices, Indices]:
    """The first row of each kind, and the kind of each row."""
    keys = np.ascontiguousarray(rows.round(decimals) + 0.0).view(f"V{8 * rows.shape[1]}").ravel()
    _, firsts, kinds = np.unique(keys, return_index=True, return_inverse=True)
    return firsts, kinds


def _welded(points_m: Floats, faces: Indices) -> Mesh:
    """With each point once, and with no triangle that has shrunk to a line.

    Rounding puts all of a level cut at exactly one height, so a waterplane cannot split it.
    """
    used, numbers = np.unique(faces, return_inverse=True)
    firsts, merged = _alike(points_m[used], 9)
    faces = merged[numbers].reshape(-1, 3)
    faces = faces[(faces != np.roll(faces, 1, axis=1)).all(axis=1)]
    return Mesh(points_m[used[firsts]].round(10), faces) if len(faces) else NOTHING


def _convex_pieces(polygon_m: Floats) -> Iterator[tuple[Floats, bool]]:
    """Anticlockwise convex polygons, each added or taken away, that make up any polygon."""
    polygon_m = polygon_m[np.hypot(*_edges(polygon_m).T) > 1e-9]
    if _area_m2(polygon_m) < 0:
        polygon_m = polygon_m[::-1]
    while len(polygon_m) > 2:
        ahead = _edges(polygon_m) @ (1, 1j)
        turns_rad = np.angle(ahead * np.roll(ahead, 1).conj())
        if turns_rad.min() > -1e-9 and turns_rad.sum() < 3 * np.pi:
            yield polygon_m, False
            return
        corner = int(turns_rad.argmin())
        ear_m = polygon_m.take([corner - 1, corner, corner + 1], axis=0, mode="wrap")
        if abs(area_m2 := _area_m2(ear_m)) > 1e-9:
            yield (ear_m, False) if area_m2 > 0 else (ear_m[::-1], True)
        polygon_m = np.delete(polygon_m, corner, axis=0)


def _edges(polygon_m: Floats) -> Floats:
    return np.asarray(np.roll(polygon_m, -1, axis=0) - polygon_m)


def _area_m2(polygon_m: Floats) -> float:
    y_m, z_m = polygon_m.T
    return float(y_m @ np.roll(z_m, -1) - z_m @ np.roll(y_m, -1)) / 2

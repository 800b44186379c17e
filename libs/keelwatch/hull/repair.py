"""From loose triangles to a closed mesh. What cannot be mended with certainty is refused."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from keelwatch.errors import InputError
from keelwatch.hull.mesh import Floats, Indices, Mesh
from keelwatch.hull.seams import stitch
from keelwatch.hull.topology import face_alike, groups, rings, unbalanced_edges, weld

MOST_OPEN_EDGES = 10_000
MOST_BODIES = 20

_WIDEST_CRACK = 3e-4  # of the length
_PINHOLES = 1e-3  # of the whole surface, for all patched holes together
_DECK_FROM = 0.95  # of the depth
_SAMPLES = 40


class Repaired(NamedTuple):
    mesh: Mesh
    notes: list[str]  # what was done, for the user to see


def closed_mesh(corners_m: Floats, path: Path, hull_depth_m: float | None = None) -> Repaired:
    """Mend cracks, pinholes and faces that point inwards.

    With `hull_depth_m` the surface is a hull: one side is mirrored, and an open deck, transom
    or flat is closed. A tank gets neither, since its missing wall could stand anywhere.
    """
    mesh = weld(corners_m)
    if not len(mesh.faces):
        raise InputError(f"{path}: the surface encloses nothing. Export a solid.")
    gap_m = _WIDEST_CRACK * float((mesh.high_m - mesh.low_m).max())
    mesh, notes = _turn_outward(mesh), []
    if (count := len(unbalanced_edges(mesh.faces))) > MOST_OPEN_EDGES:
        raise InputError(
            f"{path}: {count:,} edges are open, and at most {MOST_OPEN_EDGES:,} are mended. "
            "Join the surfaces into one solid, and export that."
        )
    if count:
        mesh = stitch(mesh, gap_m)
        if len(unbalanced_edges(mesh.faces)) < count:
            notes.append(f"stitched cracks up to {1000 * gap_m:.0f} mm wide")
    if hull_depth_m and len(mesh.faces) and min(-mesh.low_m[1], mesh.high_m[1]) < gap_m:
        mesh = _mirror(mesh, gap_m)
        notes.append("it is one side of a hull, and was mirrored")
    mesh = _close_holes(mesh, path, gap_m, hull_depth_m, notes).outward()
    _check_bodies(mesh, path)
    used, faces = np.unique(mesh.faces, return_inverse=True)
    return Repaired(Mesh(mesh.vertices_m[used], faces.reshape(-1, 3)), notes)


def _mirror(mesh: Mesh, gap_m: float) -> Mesh:
    vertices_m = mesh.vertices_m.copy()
    rim = np.unique(unbalanced_edges(mesh.faces))
    vertices_m[rim[np.abs(vertices_m[rim, 1]) < gap_m], 1] = 0.0
    corners_m = vertices_m[mesh.faces]
    return weld(np.vstack([corners_m, corners_m[:, ::-1] * (1, -1, 1)]))


def _close_holes(
    mesh: Mesh, path: Path, gap_m: float, hull_depth_m: float | None, notes: list[str]
) -> Mesh:
    vertices_m, faces = [mesh.vertices_m], [mesh.faces]
    count, patched_m2 = len(mesh.vertices_m), 0.0
    allowed_m2 = _PINHOLES * _area_m2(mesh.vertices_m[mesh.faces])
    closed: set[str] = set()
    for ring in rings(unbalanced_edges(mesh.faces)):
        ring_m = mesh.vertices_m[ring]
        area_m2 = _area_m2(mesh.vertices_m[_fan(ring)])
        if hull_depth_m and (flat := _flat_of_hull(mesh, ring_m, gap_m)):
            faces.append(_fan(ring))
            closed.add(flat)
        elif hull_depth_m and not len(_off_deck(mesh, ring_m, gap_m, hull_depth_m)):
            # Level beams from the rim to the centreplane follow the sheer, as one lid would not.
            inner = count + np.arange(len(ring))
            vertices_m.append(ring_m * (1, 0, 1))
            count += len(ring)
            faces += [_band(ring, inner), _fan(inner)]
            closed.add("deck")
        elif patched_m2 + area_m2 <= allowed_m2:
            faces.append(_fan(ring))
            patched_m2 += area_m2
        else:
            rim_m = _off_deck(mesh, ring_m, gap_m, hull_depth_m) if hull_depth_m else ring_m
            raise InputError(
                f"{path}: the surface is open at {_place(rim_m)}, so it has no volume. "
                "Close it there in the program that made it."
            )
    if closed:
        notes.append(f"closed openings in the {', '.join(sorted(closed))}")
    if patched_m2:
        notes.append(f"patched small holes, {patched_m2:.2g} m² in all")
    return Mesh(np.vstack(vertices_m), np.vstack(faces))


def _flat_of_hull(mesh: Mesh, ring_m: Floats, gap_m: float) -> str | None:
    """The outermost plane that a hole lies in. Exports often leave these plain faces out."""
    for name, axis, level_m in (
        ("flat of bottom", 2, 0.0),
        ("flat of side", 1, mesh.low_m[1]),
        ("flat of side", 1, mesh.high_m[1]),
        ("transom", 0, mesh.low_m[0]),
    ):
        if np.abs(ring_m[:, axis] - level_m).max() < gap_m:
            return name
    return None


def _off_deck(mesh: Mesh, ring_m: Floats, gap_m: float, depth_m: float) -> Floats:
    """The points of a rim that lie neither along the deck edge nor round the transom."""
    deck_m = min(_DECK_FROM * depth_m, mesh.high_m[2] - gap_m)
    return np.asarray(ring_m[(ring_m[:, 2] < deck_m) & (ring_m[:, 0] > mesh.low_m[0] + gap_m)])


def _turn_outward(mesh: Mesh) -> Mesh:
    """Turn each piece away from the middle. A wrong guess leaves a hole, which is then judged."""
    faces, piece = face_alike(mesh.faces)
    cones_m3 = Mesh(mesh.vertices_m - (mesh.low_m + mesh.high_m) / 2, faces).cones[0]
    inward = np.bincount(piece, cones_m3)[piece] < 0
    return Mesh(mesh.vertices_m, np.where(inward[:, None], faces[:, ::-1], faces))


def _check_bodies(mesh: Mesh, path: Path) -> None:
    if mesh.volume_m3 <= 1e-9 * (mesh.high_m - mesh.low_m).max() ** 3:
        raise InputError(f"{path}: the surface encloses nothing. Export a solid.")
    joins = mesh.faces[:, [0, 1, 1, 2]].reshape(-1, 2)
    body = groups(len(mesh.vertices_m), joins)[mesh.faces[:, 0]]
    solids = np.flatnonzero(np.abs(np.bincount(body, mesh.cones[0])) > 1e-6 * mesh.volume_m3)
    if len(solids) > MOST_BODIES:
        raise InputError(f"{path}: more than {MOST_BODIES} separate bodies. Export the one solid.")
    if len(solids) > 1:
        _check_apart([mesh.vertices_m[mesh.faces[body == solid]] for solid in solids], path)


def _check_apart(corners: list[Floats], path: Path) -> None:
    """Space inside two bodies would be counted twice."""
    for corners_m in corners:
        a, b, c = corners_m[:: max(len(corners_m) // _SAMPLES, 1)].transpose(1, 0, 2)
        normals_m2 = np.cross(b - a, c - a)
        sizes_m2 = np.linalg.norm(normals_m2, axis=1, keepdims=True)
        inside_m = ((a + b + c) / 3 - 1e-3 * normals_m2 / sizes_m2.clip(1e-12))[sizes_m2[:, 0] > 0]
        for other_m in (each for each in corners if each is not corners_m):
            boxed = (inside_m > other_m.min(axis=(0, 1))) & (inside_m < other_m.max(axis=(0, 1)))
            for point_m in inside_m[boxed.all(axis=1)]:
                if encloses(other_m, point_m):
                    raise InputError(
                        f"{path}: one body lies inside another at {_place(point_m[None])}. "
                        "Unite them into one solid, or leave the inner one out."
                    )


def encloses(corners_m: Floats, point_m: Floats) -> bool:
    """Whether a closed surface fills the whole view from a point (Van Oosterom and Strackee)."""
    rays = (corners_m - point_m).transpose(1, 0, 2)
    a, b, c = rays / np.linalg.norm(rays, axis=2, keepdims=True).clip(1e-30)
    half_angles = np.arctan2((a * np.cross(b, c)).sum(1), 1 + (a * b + b * c + c * a).sum(1))
    return bool(half_angles.sum() > np.pi)


def _fan(ring: Indices) -> Indices:
    return np.column_stack([np.full(len(ring) - 2, ring[0]), ring[1:-1], ring[2:]])


def _band(outer: Indices, inner: Indices) -> Indices:
    next_outer, next_inner = np.roll(outer, -1), np.roll(inner, -1)
    return np.column_stack([outer, next_outer, next_inner, outer, next_inner, inner]).reshape(-1, 3)


def _area_m2(corners_m: Floats) -> float:
    a, b, c = corners_m.transpose(1, 0, 2)
    return float(np.linalg.norm(np.cross(b - a, c - a), axis=1).sum() / 2)


def _place(points_m: Floats) -> str:
    x_m, y_m, z_m = points_m[points_m[:, 2].argmin()]
    return f"x = {x_m:z.2f}, y = {y_m:z.2f}, z = {z_m:z.2f} m"

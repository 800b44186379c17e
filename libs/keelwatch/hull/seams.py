"""Closing the cracks between patches that were meshed one at a time."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from keelwatch.hull.mesh import Floats, Indices, Mesh
from keelwatch.hull.topology import distinct, groups, unbalanced_edges


def stitch(mesh: Mesh, gap_m: float) -> Mesh:
    """Join open edges that run within `gap_m` of each other, the closest first."""
    vertices_m, faces = mesh.vertices_m, mesh.faces
    for share in (0.01, 0.03, 0.1, 0.3, 1.0):
        faces = _merge_ends(vertices_m, faces, share * gap_m / 3)
        faces = _add_slivers(vertices_m, faces, share * gap_m)
    return Mesh(vertices_m, faces)


def _merge_ends(vertices_m: Floats, faces: Indices, gap_m: float) -> Indices:
    pairs = [
        (end, int(near.min()))
        for end, _, near in _near_open_edges(vertices_m, faces, gap_m, ends_only=True)
    ]
    if not pairs:
        return faces
    return distinct(groups(len(vertices_m), np.array(pairs))[faces])


def _add_slivers(vertices_m: Floats, faces: Indices, gap_m: float) -> Indices:
    """Lead each open edge through the vertices beside it, so that it meets the other side."""
    slivers = [
        (a, *pair)
        for a, b, near in _near_open_edges(vertices_m, faces, gap_m, ends_only=False)
        for pair in pairwise([*near.tolist(), b])
    ]
    return np.vstack([faces, slivers]) if slivers else faces


def _near_open_edges(
    vertices_m: Floats, faces: Indices, gap_m: float, ends_only: bool
) -> Iterator[tuple[int, int, Indices]]:
    """Each open edge, or each end of one, with the other open vertices that lie along it."""
    edges = unbalanced_edges(faces)[:, ::-1]
    loose = np.unique(edges)
    loose = loose[np.argsort(vertices_m[loose, 0])]
    loose_m = vertices_m[loose]
    spans = np.column_stack([loose, loose]) if ends_only else edges
    ends_x_m = np.sort(vertices_m[spans, 0], axis=1)
    windows = np.searchsorted(loose_m[:, 0], ends_x_m + np.array([-gap_m, gap_m]))
    for (a, b), (first, last) in zip(spans.tolist(), windows.tolist(), strict=True):
        run_m, offsets_m = vertices_m[b] - vertices_m[a], loose_m[first:last] - vertices_m[a]
        along = offsets_m @ run_m / max(run_m @ run_m, 1e-30)
        near = ((offsets_m - along[:, None] * run_m) ** 2).sum(axis=1) < gap_m**2
        near &= (loose[first:last] != a) & (loose[first:last] != b)
        if not ends_only:
            near &= (along > 0) & (along < 1)
        if near.any():
            yield a, b, loose[first:last][near][np.argsort(along[near])]

"""Closing the cracks between patches that were meshed one at a time."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from keelwatch.hull.mesh import Floats, Indices, Mesh
from keelwatch.hull.topology import distinct, groups, unbalanced_edges

# In a seam a vertex has one or two neighbours across the crack. Many more is a tangle.
_MOST_NEIGHBOURS = 8


def stitch(mesh: Mesh, gap_m: float) -> Mesh:
    """Join open edges that run within `gap_m` of each other, the closest first."""
    vertices_m, faces = mesh.vertices_m, mesh.faces
    edges = unbalanced_edges(faces)
    most_edges = 3 * len(edges)  # a half-mended seam has more for a while, and a tangle ever more
    for share in (0.01, 0.03, 0.1, 0.3, 1.0):
        for mend, reach_m in ((_merge_ends, share * gap_m / 3), (_add_slivers, share * gap_m)):
            mended = mend(vertices_m, faces, edges, reach_m)
            left = unbalanced_edges(mended)
            if len(left) > most_edges:
                return Mesh(vertices_m, faces)
            faces, edges = mended, left
    return Mesh(vertices_m, faces)


def _merge_ends(vertices_m: Floats, faces: Indices, edges: Indices, reach_m: float) -> Indices:
    ends = np.unique(edges).repeat(2).reshape(-1, 2)
    pairs = [(end, int(near.min())) for end, _, near in _beside(vertices_m, ends, reach_m)]
    return distinct(groups(len(vertices_m), np.array(pairs))[faces]) if pairs else faces


def _add_slivers(vertices_m: Floats, faces: Indices, edges: Indices, reach_m: float) -> Indices:
    """Lead each open edge through the vertices beside it, so that it meets the other side."""
    slivers = [
        (a, *pair)
        for a, b, near in _beside(vertices_m, edges[:, ::-1], reach_m)
        for pair in pairwise([*near.tolist(), b])
    ]
    return np.vstack([faces, slivers]) if slivers else faces


def _beside(
    vertices_m: Floats, spans: Indices, reach_m: float
) -> Iterator[tuple[int, int, Indices]]:
    """Each span's two ends, and the ends of others that lie along it, in order."""
    loose = np.unique(spans)
    loose = loose[np.argsort(vertices_m[loose, 0])]
    x_m, y_m, z_m = vertices_m[loose].T.copy()
    lows_m, highs_m = (
        vertices_m[spans].min(axis=1) - reach_m,
        vertices_m[spans].max(axis=1) + reach_m,
    )
    windows = map(slice, x_m.searchsorted(lows_m[:, 0]), x_m.searchsorted(highs_m[:, 0]))
    spare = _MOST_NEIGHBOURS * len(loose)
    for (a, b), window, low_m, high_m in zip(spans.tolist(), windows, lows_m, highs_m, strict=True):
        y, z = y_m[window], z_m[window]
        near = loose[window][(y > low_m[1]) & (y < high_m[1]) & (z > low_m[2]) & (z < high_m[2])]
        near = near[(near != a) & (near != b)]
        if not len(near):
            continue
        run_m, offsets_m = vertices_m[b] - vertices_m[a], vertices_m[near] - vertices_m[a]
        along = offsets_m @ run_m / max(run_m @ run_m, 1e-30)
        close = ((offsets_m - along[:, None] * run_m) ** 2).sum(axis=1) < reach_m**2
        if a != b:
            close &= (along > 0) & (along < 1)
        if (spare := spare - int(close.sum())) < 0:
            return
        if close.any():
            yield a, b, near[close][np.argsort(along[close])]

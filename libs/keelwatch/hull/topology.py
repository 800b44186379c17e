"""How triangles join: shared corners, open edges and which way each faces."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from keelwatch.hull.mesh import Floats, Indices, Mesh

_CELLS = 1 << 20  # along the longest side. Corners in one cell are one vertex


def weld(corners_m: Floats) -> Mesh:
    """Join triangles at their common corners."""
    points_m = corners_m.reshape(-1, 3)
    size_m = max(float(np.ptp(points_m, axis=0).max()), 1e-9)
    cells = np.rint((points_m - points_m.min(axis=0)) * (_CELLS / size_m)).astype(np.int64)
    keys = cells @ (1 << 42, 1 << 21, 1)
    _, first, vertex = np.unique(keys, return_index=True, return_inverse=True)
    return Mesh(points_m[first], distinct(vertex.reshape(-1, 3)))


def distinct(faces: Indices) -> Indices:
    """Without collapsed faces and repeats. Two faces back to back cancel."""
    a, b, c = faces.T
    turn = np.sign(b - a) * np.sign(c - b) * np.sign(c - a)
    low, middle, high = np.sort(faces, axis=1).T
    count = faces.max(initial=0) + 1
    keys = (low * count + middle) * count + high
    _, first, same = np.unique(keys, return_index=True, return_inverse=True)
    net = np.bincount(same, turn, len(first))
    kept = np.column_stack([low, middle, high])[first]
    return np.asarray(np.where(net[:, None] > 0, kept, kept[:, ::-1])[net != 0])


def unbalanced_edges(faces: Indices) -> Indices:
    """The steps that would leave each edge walked equally often each way.

    When there are none the surface is closed, and its integrals are exact.
    """
    edges, keys, direction = _edges(faces)
    _, first, same = np.unique(keys, return_index=True, return_inverse=True)
    net = np.bincount(same, direction, len(first)).astype(np.intp)
    rising = np.sort(edges[first], axis=1)
    return np.where(net[:, None] > 0, rising[:, ::-1], rising).repeat(np.abs(net), axis=0)


def rings(steps: Indices) -> Iterator[Indices]:
    """The steps of `unbalanced_edges` chained into rings, none passing a vertex twice."""
    onward: dict[int, list[int]] = defaultdict(list)
    for start, end in steps.tolist():
        onward[start].append(end)
    for start in onward:
        path, place = [start], {start: 0}
        while onward[path[-1]]:
            following = onward[path[-1]].pop()
            if following in place:
                ring = path[place[following] :]
                for vertex in ring[1:]:
                    del place[vertex], path[-1]
                yield np.array(ring)
            else:
                place[following] = len(path)
                path.append(following)


def groups(count: int, pairs: Indices) -> Indices:
    """For each of `count` items, the lowest item that the pairs join it to."""
    root = np.arange(count)
    while len(pairs := pairs[root[pairs[:, 0]] != root[pairs[:, 1]]]):
        roots = root[pairs]
        np.minimum.at(root, roots.max(axis=1), roots.min(axis=1))
        while ((higher := root[root]) != root).any():
            root = higher
    return root


def face_alike(faces: Indices) -> tuple[Indices, Indices]:
    """The faces turned to agree with their neighbours, and the piece that each belongs to."""
    _, keys, direction = _edges(faces)
    order = np.argsort(keys)
    _, starts, uses = np.unique(keys[order], return_index=True, return_counts=True)
    one, other = order[starts[uses == 2]], order[starts[uses == 2] + 1]
    # Face f is item 2f as it stands, and 2f + 1 turned over.
    disagree = direction[one] == direction[other]
    pairs = np.column_stack([one // 3 * 2, other // 3 * 2 + disagree])
    side = groups(2 * len(faces), np.vstack([pairs, pairs ^ 1]))[::2]
    return np.where(side[:, None] % 2, faces[:, ::-1], faces), side // 2


def _edges(faces: Indices) -> tuple[Indices, Indices, Indices]:
    """Each face's three edges, a key that ignores their direction, and that direction."""
    start, end = faces.ravel(), faces[:, [1, 2, 0]].ravel()
    keys = np.minimum(start, end) * (faces.max(initial=0) + 1) + np.maximum(start, end)
    return np.column_stack([start, end]), keys, np.sign(end - start)

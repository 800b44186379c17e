"""Where a grid of parallel rays runs inside a solid."""

from typing import NamedTuple

import numpy as np

from keelwatch.hull.mesh import Floats, Indices, Mesh

ACROSS, UP = (0, 2, 1), (0, 1, 2)  # the grid's two axes, and then the rays' own
_NUDGES_M = 1.1e-4 * np.sqrt([2, 3])  # so that no ray meets an edge that lies at a round figure
_THINNEST_M = 0.02  # any less is a gap between two ways of drawing one plate


class Spans(NamedTuple):
    """Each stretch of a ray that is inside. Rays are numbered row by row."""

    grid: tuple[int, int]
    ray: Indices
    start_m: Floats
    end_m: Floats

    @property
    def lowest_m(self) -> Floats:
        """Where each ray first enters. Infinite for a miss."""
        found_m = np.full(self.grid, np.inf)
        np.minimum.at(found_m.reshape(-1), self.ray, self.start_m)
        return found_m

    @property
    def highest_m(self) -> Floats:
        """Where each ray last leaves. Minus infinity for a miss."""
        found_m = np.full(self.grid, -np.inf)
        np.maximum.at(found_m.reshape(-1), self.ray, self.end_m)
        return found_m


def spans(
    mesh: Mesh, axes: tuple[int, int, int], rows_m: Floats, columns_m: Floats, layers: int = 1
) -> Spans:
    """Rays stand at `rows_m` and `columns_m`, both rising, along the first two of `axes`.

    With `layers` 2, only what two joined solids share is inside.
    """
    rows_m, columns_m = rows_m + _NUDGES_M[0], columns_m + _NUDGES_M[1]
    a, b, depth_m = mesh.vertices_m[:, axes][mesh.faces].transpose(2, 1, 0)
    facing = (a[1] - a[0]) * (b[2] - b[0]) - (a[2] - a[0]) * (b[1] - b[0])
    first_row, first_column = rows_m.searchsorted(a.min(0)), columns_m.searchsorted(b.min(0))
    width = columns_m.searchsorted(b.max(0)) - first_column
    counts = (rows_m.searchsorted(a.max(0)) - first_row) * width * (np.abs(facing) > 1e-12)
    face = np.repeat(np.arange(len(counts)), counts)
    down, along = np.divmod(np.arange(len(face)) - (counts.cumsum() - counts)[face], width[face])
    row, column = first_row[face] + down, first_column[face] + along
    a, b = a[:, face] - rows_m[row], b[:, face] - columns_m[column]
    shares = (a[[1, 2, 0]] * b[[2, 0, 1]] - a[[2, 0, 1]] * b[[1, 2, 0]]) / facing[face]
    hit = (shares > 0).all(axis=0)
    face, ray = face[hit], (row * len(columns_m) + column)[hit]
    at_m = (shares[:, hit] * depth_m[:, face]).sum(axis=0)
    order = np.lexsort((at_m, ray))
    ray, at_m = ray[order], at_m[order]
    entering = np.sign(facing[face[order]]).astype(int) * (-1 if axes == UP else 1)
    before = entering.cumsum() - entering
    depth = before + entering - before[ray.searchsorted(ray)]
    inside = (depth[:-1] >= layers) & (ray[:-1] == ray[1:]) & (np.diff(at_m) > _THINNEST_M)
    grid = len(rows_m), len(columns_m)
    return Spans(grid, ray[:-1][inside], at_m[:-1][inside], at_m[1:][inside])

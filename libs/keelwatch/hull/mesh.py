"""A closed surface of triangles, in the ship's axes."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]


@dataclass(frozen=True, eq=False)
class Mesh:
    """Every edge is walked once each way, and the volume is positive.

    Nothing here checks that: surfaces from outside come through `repair.closed_mesh`.
    """

    vertices_m: Floats  # a row of x, y and z for each
    faces: Indices  # a row of three vertices for each

    @cached_property
    def cones(self) -> Floats:
        """The signed volume between the origin and each face, then its three moments."""
        a, b, c = self.vertices_m[self.faces.T]
        volumes_m3 = np.einsum("ij,ij->i", a, np.cross(b, c)) / 6
        return np.vstack([volumes_m3, volumes_m3 * (a + b + c).T / 4])

    @cached_property
    def volume_m3(self) -> float:
        return float(self.cones[0].sum())

    @cached_property
    def low_m(self) -> Floats:
        return np.asarray(self.vertices_m.min(axis=0))

    @cached_property
    def high_m(self) -> Floats:
        return np.asarray(self.vertices_m.max(axis=0))

    def outward(self) -> "Mesh":
        """The same surface, turned the right way out."""
        return self if self.volume_m3 >= 0 else Mesh(self.vertices_m, self.faces[:, ::-1].copy())


def loft(starboard_m: Floats) -> Mesh:
    """A symmetric hull through a grid of points, indexed by station and then by waterline.

    Flat faces across the ship close its bottom, deck and ends.
    """
    stations, waterlines, _ = starboard_m.shape
    points_m = starboard_m.reshape(-1, 3)
    grid = np.arange(len(points_m)).reshape(stations, waterlines)
    panels = np.stack([grid[:-1, :-1], grid[1:, :-1], grid[1:, 1:], grid[:-1, 1:]]).reshape(4, -1)
    # Four triangles meet in each panel's middle: one diagonal would bias a twisted panel's volume.
    middles = np.broadcast_to(len(points_m) + np.arange(panels.shape[1]), panels.shape)
    side = np.stack([panels, np.roll(panels, -1, axis=0), middles], axis=-1).reshape(-1, 3)
    points_m = np.vstack([points_m, points_m[panels].mean(axis=0)])
    count = len(points_m)
    rim = np.concatenate([grid[:-1, 0], grid[-1, :-1], grid[:0:-1, -1], grid[0, :0:-1]])
    following = np.roll(rim, -1)
    across = _split(following, rim, rim + count, following + count)
    return Mesh(
        np.vstack([points_m, points_m * (1, -1, 1)]),
        np.vstack([side, side[:, ::-1] + count, across]),
    ).outward()


def extrude(section: Sequence[tuple[float, float]], x_aft_m: float, x_fore_m: float) -> Mesh:
    """A y-z polygon drawn along x. Where its ends' fans overlap, their signs cancel."""
    count = len(section)
    aft = np.arange(count)
    following = np.roll(aft, -1)
    fan = np.column_stack([np.zeros_like(aft), aft, following])[1:-1]
    walls = _split(aft, following, following + count, aft + count)
    return Mesh(
        np.array([(x_m, *corner) for x_m in (x_aft_m, x_fore_m) for corner in section], float),
        np.vstack([walls, fan[:, ::-1], fan + count]),
    ).outward()


def _split(a: Indices, b: Indices, c: Indices, d: Indices) -> Indices:
    """Two triangles for each quadrilateral."""
    return np.stack([a, b, c, a, c, d], axis=-1).reshape(-1, 3)

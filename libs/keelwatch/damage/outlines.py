"""Outlines of the hull and its spaces, for a drawing of a flooded ship."""

from collections.abc import Sequence

import numpy as np

from keelwatch.damage.spaces import Subdivision
from keelwatch.hull.mesh import Floats, Mesh
from keelwatch.hull.rays import ACROSS, UP, spans

Outline = list[tuple[float, float]]

_INSET_M = 0.01
_STRAIGHT_M2 = 0.01  # a corner that cuts off less than this is left out


def side_view(solid: Mesh) -> Outline:
    """Its x and z, as seen from abeam."""
    x_m = _samples(solid, 0, 80)
    inside = spans(solid, UP, x_m, _samples(solid, 1, 13))
    return _band(x_m, inside.lowest_m.min(axis=1), inside.highest_m.max(axis=1))


def top_view(solid: Mesh) -> Outline:
    """Its x and y, as seen from above."""
    x_m = _samples(solid, 0, 80)
    inside = spans(solid, ACROSS, x_m, _samples(solid, 2, 9))
    return _band(x_m, inside.lowest_m.min(axis=1), inside.highest_m.max(axis=1))


def section(solid: Mesh, x_m: float) -> Outline:
    """Its y and z at one station, with any hollow filled in. Empty if it is not there."""
    z_m = _samples(solid, 2, 60)
    inside = spans(solid, ACROSS, np.array([x_m]), z_m)
    return [(y, z) for z, y in _band(z_m, inside.lowest_m[0], inside.highest_m[0])]


def telling_station_m(subdivision: Subdivision, flooded: Sequence[str]) -> float:
    """The middle of a flooded space, where a section cuts most of the others."""
    parts = [subdivision.space(id).part for id in flooded]
    middles_m = [(part.x_aft_m + part.x_fore_m) / 2 + _INSET_M for part in parts]
    return max(middles_m, key=lambda x_m: sum(p.x_aft_m < x_m < p.x_fore_m for p in parts))


def _samples(solid: Mesh, axis: int, count: int) -> Floats:
    return np.linspace(solid.low_m[axis] + _INSET_M, solid.high_m[axis] - _INSET_M, count)


def _band(along_m: Floats, low_m: Floats, high_m: Floats) -> Outline:
    there = np.isfinite(low_m)
    lower, upper = (np.column_stack([along_m, each])[there] for each in (low_m, high_m))
    corners: Outline = []
    for a, b in np.vstack([lower, upper[::-1]]).round(2).tolist():
        if len(corners) > 1:
            (a0, b0), (a1, b1) = corners[-2:]
            if abs((a1 - a0) * (b - b0) - (a - a0) * (b1 - b0)) < 2 * _STRAIGHT_M2:
                corners.pop()
        corners.append((a, b))
    return corners

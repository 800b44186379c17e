"""Cargo that lies as it was poured: a cone under the middle of the hold, cut by its sides."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from keelwatch.stability.arrays import Array
from keelwatch.stability.spaces import Space

STRIPS = 20  # along a hold
_SLICES, _LAYERS, _HEAPS = 5 * STRIPS, 200, 60


class Heap(NamedTuple):
    """By the share of the hold that is filled."""

    fills: Array
    rises_m: Array  # of the cargo's centre, above that of the same cargo trimmed level
    depths_m: Array  # at the peak
    shares: Array  # of the cargo in each strip, from aft


@lru_cache(maxsize=256)
def heap_in(hold: Space, repose_deg: float) -> Heap:
    """At each height the hold is taken as a rectangle, with the area that its table gives.

    A heap that reaches the hatch covers is flat on top, and goes on to fill the corners.
    """
    length_m, top_m = hold.x_fore_m - hold.x_aft_m, hold.depths_m[-1]
    edges_m = np.linspace(0, top_m, _LAYERS + 1)
    z_m, layers_m3 = (edges_m[1:] + edges_m[:-1]) / 2, np.diff(hold.volume_m3(edges_m))
    breadths_m = layers_m3 / (length_m * top_m / _LAYERS)
    x_m = (np.arange(_SLICES) + 0.5 - _SLICES / 2) * length_m / _SLICES
    slope = np.tan(np.radians(repose_deg))
    full_m = top_m + slope * np.hypot(length_m, breadths_m.max()) / 2
    peaks_m = np.linspace(0, full_m, _HEAPS + 1)[1:]
    # By heap, by layer and by slice.
    radii_m = np.maximum(peaks_m[:, None, None] - z_m[:, None], 0) / slope
    chords_m = np.minimum(2 * np.sqrt(np.maximum(radii_m**2 - x_m**2, 0)), breadths_m[:, None])
    cells_m3 = chords_m * (length_m / _SLICES) * (top_m / _LAYERS)
    volumes_m3 = cells_m3.sum(axis=(1, 2))
    grows = np.diff(volumes_m3, prepend=0) > 1e-6 * hold.capacity_m3
    cells_m3, volumes_m3, peaks_m = cells_m3[grows], volumes_m3[grows], peaks_m[grows]
    below_m3 = np.cumsum(layers_m3) - layers_m3
    level_m3 = np.clip(volumes_m3[:, None] - below_m3, 0, layers_m3)
    rises_m = (cells_m3.sum(axis=2) - level_m3) @ z_m / volumes_m3
    shares = cells_m3.sum(axis=1).reshape(-1, STRIPS, _SLICES // STRIPS).sum(axis=2)
    shares /= volumes_m3[:, None]
    return Heap(
        np.append(0.0, volumes_m3 / volumes_m3[-1]),
        np.append(0.0, rises_m),
        np.append(0.0, np.minimum(peaks_m, top_m)),
        np.vstack([shares[0], shares]),
    )

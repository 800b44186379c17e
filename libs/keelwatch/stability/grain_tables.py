"""A hold's volumetric heeling moments, from the grain loading manual."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from keelwatch.errors import InputError
from keelwatch.stability.arrays import Array
from keelwatch.stability.hull_tables import distinct_rows, numbers
from keelwatch.tables.reader import read_table

_SLACK_FACTOR = 1.12  # Grain Code, B 1.5: for the rise of a slack hold's grain as it shifts
_FULL = 0.9995  # of capacity, as masses are rounded
_VOLUME_MISFIT = 0.03


class GrainMoments(NamedTuple):
    """A hold's volumetric heeling moment, with the Code's factor, by the share that is filled."""

    fills: Array
    moments_m4: Array

    def at(self, fills: Array) -> Array:
        return np.interp(fills, self.fills, self.moments_m4)


def read_grain_moments(path: Path, includes_factor: bool, capacity_m3: float) -> GrainMoments:
    """The last row is the full hold. It takes no factor, as G is at the whole hold's centre."""
    table = read_table(path)
    volumes_m3, moments_m4 = numbers(table, "volume_m3"), numbers(table, "grain_moment_m4")
    for name, column in (("volume_m3", volumes_m3), ("grain_moment_m4", moments_m4)):
        for row in np.flatnonzero(column < 0).tolist():
            raise InputError(f"{table.cell(row, name)}: cannot be negative. Correct it.")
    rows = distinct_rows(table, "volume_m3", volumes_m3, moments_m4, volumes_m3 >= 0)
    volumes_m3, moments_m4 = volumes_m3[rows], moments_m4[rows]
    if abs(volumes_m3[-1] / capacity_m3 - 1) > _VOLUME_MISFIT:
        raise InputError(
            f"{path}: it ends at {volumes_m3[-1]:,.0f} m³, but the hold takes "
            f"{capacity_m3:,.0f} m³. End it with the full hold."
        )
    for row in np.array(rows)[(moments_m4 == 0) & (volumes_m3 > 0)].tolist():
        raise InputError(
            f"{table.cell(row, 'grain_moment_m4')}: grain can shift even in a full hold. "
            "Give the moment from the grain loading manual."
        )
    if not includes_factor:
        moments_m4[:-1] *= _SLACK_FACTOR
    fills = volumes_m3 / max(volumes_m3[-1], capacity_m3)
    fills[-1] = max(_FULL * fills[-1], (fills[-1] + fills[-2]) / 2)
    if fills[0] > 0:  # the first row's moment holds down to a mere residue
        fills = np.append([0.0, min(1e-3, fills[0] / 2)], fills)
        moments_m4 = np.append([0.0, moments_m4[0]], moments_m4)
    return GrainMoments(fills, moments_m4)

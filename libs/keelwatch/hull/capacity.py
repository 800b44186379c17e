"""A tank's or hold's table, from its shape."""

import math

import numpy as np

from keelwatch.hull.immersion import immerse, upright
from keelwatch.hull.mesh import Floats, Mesh
from keelwatch.hull.sheets import Sheet, multiples, round_step

_HEADER = ("sounding_m", "volume_m3", "lcg_m", "tcg_m", "vcg_m", "inertia_m4")
_ROWS = 40
_FINEST_M = 0.01
# Rows are added until a straight line between two misses by less than this share of the largest.
_VOLUME_SHARE, _INERTIA_SHARE = 2e-4, 1e-2


def contents(mesh: Mesh, levels_m: Floats) -> Floats:
    """Gross volume, LCG, TCG, VCG and the surface's inertia, with a column for each level."""
    planes = upright(levels_m)
    wet = immerse(mesh, planes)
    return np.vstack([wet.volume_m3, wet.centre_m(planes), wet.transverse_inertia_m4])


def capacity_sheet(mesh: Mesh, zero_m: float, permeability: float) -> Sheet:
    """Soundings count from `zero_m` above the baseline. Structure takes volume, not inertia."""
    empty_m = math.floor((mesh.low_m[2] - zero_m) * 1000 + 1e-3) / 1000
    full_m = math.ceil((mesh.high_m[2] - zero_m) * 1000 - 1e-3) / 1000
    # The surface comes and goes at once, so a row stands close to each end.
    first_m, last_m = empty_m + _FINEST_M, full_m - _FINEST_M
    step_m = round_step(max((full_m - empty_m) / _ROWS, _FINEST_M))
    soundings_m = np.unique(np.round([first_m, *multiples(step_m, first_m, last_m), last_m], 3))
    while len(more_m := _wanted_between(mesh, zero_m, soundings_m)):
        soundings_m = np.union1d(soundings_m, more_m)
    soundings_m = np.array([empty_m, *soundings_m, full_m])
    columns = contents(mesh, zero_m + soundings_m)
    columns[:, 0] = (0.0, columns[1, 1], columns[2, 1], mesh.low_m[2], 0.0)
    columns[4, -1] = 0.0
    columns[0] *= permeability
    return Sheet(_HEADER, np.vstack([soundings_m, columns]).T)


def _wanted_between(mesh: Mesh, zero_m: float, soundings_m: Floats) -> Floats:
    middles_m = ((soundings_m[:-1] + soundings_m[1:]) / 2).round(2)
    wanted = np.zeros(len(middles_m), bool)
    at_rows, at_middles = contents(mesh, zero_m + soundings_m), contents(mesh, zero_m + middles_m)
    for column, share in ((0, _VOLUME_SHARE), (4, _INERTIA_SHARE)):
        miss = np.interp(middles_m, soundings_m, at_rows[column]) - at_middles[column]
        wanted |= np.abs(miss) > share * at_rows[column].max()
    return np.asarray(middles_m[wanted & (np.diff(soundings_m) > 1.5 * _FINEST_M)])

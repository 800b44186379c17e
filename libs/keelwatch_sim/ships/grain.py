"""A demo hold's grain moments, from its shape."""

import numpy as np

from keelwatch.hull.immersion import Planes, immerse, upright
from keelwatch.hull.mesh import Floats, Mesh
from keelwatch.hull.sheets import Sheet, multiples

_SLACK_DEG, _FULL_DEG, _SLACK_FACTOR = 25.0, 15.0, 1.12  # Grain Code, part B
_VOID_M = 1.1  # under the covers and between the deck girders of a hold that is trimmed full


def grain_sheet(hold: Mesh) -> Sheet:
    """The slack rows have the Code's factor. The last row is the full hold."""
    floor_m, top_m = hold.low_m[2], hold.high_m[2]
    depths_m = np.array([*multiples(0.5, 0, top_m - floor_m - 0.1), top_m - floor_m])
    volumes_m3 = immerse(hold, upright(floor_m + depths_m)).volume_m3
    settled_m3 = immerse(hold, upright(top_m - _VOID_M)).volume_m3
    moments_m4 = _SLACK_FACTOR * _moments_m4(hold, np.minimum(volumes_m3, settled_m3), _SLACK_DEG)
    moments_m4[-1] = _moments_m4(hold, settled_m3, _FULL_DEG)[0]
    rows = np.column_stack([depths_m, volumes_m3, moments_m4]).round(2)
    return Sheet(("depth_m", "volume_m3", "grain_moment_m4"), rows)


def _moments_m4(hold: Mesh, volumes_m3: Floats, slope_deg: float) -> Floats:
    """About the centreline, of those volumes under a surface with that slope."""
    heights_m = np.linspace(-1, 2, 3000) * hold.high_m[2]
    planes = Planes(np.full(3000, np.radians(slope_deg)), np.zeros(3000), heights_m)
    wet = immerse(hold, planes)
    moments_m4 = wet.volume_m3 * wet.centre_m(planes)[1]
    return np.asarray(np.interp(volumes_m3, wet.volume_m3, moments_m4))

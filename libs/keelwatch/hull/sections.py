"""Areas of a hull's cross sections."""

import numpy as np
from numpy.typing import ArrayLike

from keelwatch.hull.immersion import crossings
from keelwatch.hull.mesh import Floats, Mesh


def section_areas_m2(mesh: Mesh, x_m: float, drafts_m: ArrayLike) -> Floats:
    """The area under each draft: the integral of y dz round the wet part of the outline."""
    # Just inside the ends, so that a transom has its area.
    x_m = min(max(x_m, mesh.low_m[0] + 1e-6), mesh.high_m[0] - 1e-6)
    *_, corners, sign = crossings(mesh, mesh.vertices_m[:, :1] < x_m)
    lone_m, *others_m = mesh.vertices_m[corners].transpose(0, 2, 1)
    (_, y1, z1), (_, y2, z2) = (
        lone_m + (other_m - lone_m) * (x_m - lone_m[0]) / (other_m[0] - lone_m[0])
        for other_m in others_m
    )
    slope = np.divide(y2 - y1, z2 - z1, out=np.zeros_like(y1), where=np.abs(z2 - z1) > 1e-12)
    level_m = np.atleast_1d(np.asarray(drafts_m, float))[:, None]
    wet1, wet2 = np.minimum(z1, level_m), np.minimum(z2, level_m)
    mean_y_m = y1 + slope * ((wet1 + wet2) / 2 - z1)
    return np.asarray((mean_y_m * (wet1 - wet2)) @ sign)

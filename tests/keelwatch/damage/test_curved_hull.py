"""Lost buoyancy on a curved hull, against added weight on the hull's own formula."""

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import fsolve

from keelwatch import Loading
from keelwatch.damage import flood
from keelwatch.hull.mesh import loft
from tests.support.damage import barge, levers, space

MASS_T, GRAVITY_M, SEA, PERMEABILITY = 6500.0, np.array([50.0, 0.0, 6.0]), 1.025, 0.95
HOLE_X_M, HOLE_Y_M, HOLE_Z_M = (60.0, 75.0), 2.0, 1.0  # to starboard of, and above, the last two


def half_breadth_m(x_m, z_m):
    return 10 * (1 - 0.9 * (x_m / 50 - 1) ** 4) * (1 - 0.6 * (1 - z_m / 10) ** 3)


def under_water(x_m, z_m, inboard_m, draft_m, slope, heel_rad):
    """The volume and its moments, in thin rods that lie across the ship."""
    x, z = np.meshgrid(*(np.linspace(*each, 801)[1::2] for each in (x_m, z_m)))
    outer = half_breadth_m(x, z)
    surface = (z - draft_m - slope * (x - 50)) / np.tan(heel_rad)
    inner = np.clip(surface, np.maximum(-outer, inboard_m), outer)
    rods = (outer - inner) * np.ptp(x_m) * np.ptp(z_m) / x.size
    return np.array([(rods * arm).sum() for arm in (1, x, (outer + inner) / 2, z)])


def by_added_weight(heel_deg):
    """The sea inside is a weight, up to the level outside. Gives the drafts, and the moment."""
    heel = np.radians(heel_deg)

    def unbalanced(draft_m, slope):
        buoyancy = SEA * under_water((0, 100), (0, 10), -99, draft_m, slope, heel)
        water = under_water(HOLE_X_M, (HOLE_Z_M, 10), HOLE_Y_M, draft_m, slope, heel)
        net = buoyancy - MASS_T * np.array([1, *GRAVITY_M]) - SEA * PERMEABILITY * water
        across = np.array([0, np.cos(heel), np.sin(heel)])
        forward = np.cross(across, [-slope, -np.tan(heel), 1])
        return net[0], net[1:] @ forward / 100, net[1:] @ across

    draft_m, slope = fsolve(lambda each: unbalanced(*each)[:2], (5.0, 0.01), epsfcn=1e-6)
    return draft_m - 50 * slope, draft_m + 50 * slope, unbalanced(draft_m, slope)[2]


@pytest.fixture(scope="module")
def final(tmp_path_factory):
    x, z = np.meshgrid(np.linspace(0, 100, 101), np.linspace(0, 10, 41), indexing="ij")
    hull = loft(np.stack([x, half_breadth_m(x, z), z], axis=-1))
    model = barge(
        tmp_path_factory.mktemp("curved"),
        space("WING", HOLE_X_M, (HOLE_Y_M, 15), (HOLE_Z_M, 15)),
        corners=hull.vertices_m[hull.faces],
        mass_t=MASS_T,
        centre=GRAVITY_M.tolist(),
    )
    return flood(model, Loading(), ["WING"], stages=False).worst.final


def test_the_final_waterline_is_where_added_weight_balances(final):
    rest = final.rest
    aft_m, fore_m, moment_tm = by_added_weight(rest.heel_deg)
    assert rest.heel_deg > 5 and rest.draft_fore_m - rest.draft_aft_m > 0.5
    assert (rest.draft_aft_m, rest.draft_fore_m) == approx((aft_m, fore_m), abs=0.005)
    assert moment_tm / MASS_T == approx(0, abs=0.002)


@pytest.mark.parametrize("heel_deg", [5, 20, 35, 50])
def test_gz_is_the_righting_moment_of_added_weight_over_the_intact_mass(final, heel_deg):
    assert levers(final)[heel_deg] == approx(by_added_weight(heel_deg)[2] / MASS_T, abs=0.002)

import numpy as np
import pytest
import trimesh
from pytest import approx

from keelwatch.hull.cutting import aft_of, behind, between, inside_out, joined, within
from keelwatch.hull.mesh import Mesh, extrude
from keelwatch.hull.rays import ACROSS, UP, spans

BLOCK = extrude([(-10, 0), (10, 0), (10, 10), (-10, 10)], 0, 100)
U_SHAPE = [(-12, -1), (12, -1), (12, 12), (8, 12), (8, 2), (-8, 2), (-8, 12), (-12, 12)]
SPIRAL = [(0, 0), (9, 0), (9, 9), (2, 9), (2, 4), (5, 4), (5, 5), (3, 5), (3, 8), (8, 8), (8, 1)]


def test_a_slanting_plane_cuts_a_sphere_into_its_closed_form_cap():
    ball = trimesh.creation.icosphere(4, radius=10)
    cap = behind(Mesh(np.array(ball.vertices), np.array(ball.faces)), np.ones(3) / 3**0.5, -4)
    assert cap.volume_m3 == approx(np.pi * 6**2 * (30 - 6) / 3, rel=0.005)


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize(
    ("section", "area_m2"), [(U_SHAPE, 72), ([*SPIRAL, (0, 1)], 9 + 8 + 6 + 4 + 2)]
)
def test_a_section_with_hollows_takes_what_is_in_both(section, area_m2, order):
    assert within(between(BLOCK, 30, 40), section[::order]).volume_m3 == approx(10 * area_m2)


def test_many_cuts_through_one_another_leave_few_triangles():
    turns = np.linspace(0, 2 * np.pi, 100, endpoint=False)
    rod = within(BLOCK, list(zip(4 * np.cos(turns), 5 + 4 * np.sin(turns), strict=True)))
    assert rod.volume_m3 == approx(
        100 * 50 * 16 * np.sin(2 * np.pi / 100), abs=2500 * 1e-4
    )  # 0.1 mm
    assert len(rod.faces) < 5000


def test_a_cut_along_a_face_takes_all_or_nothing():
    assert behind(BLOCK, (0, 1, 0), 10).volume_m3 == approx(20_000)
    assert behind(BLOCK, (0, 1, 0), -10).volume_m3 == 0


def test_the_volume_and_moment_aft_of_a_station():
    volumes_m3, moments_m4 = aft_of(BLOCK, np.array([-5.0, 30, 120]))
    assert volumes_m3 == approx([0, 6000, 20_000])
    assert moments_m4 == approx([0, 6000 * 15, 20_000 * 70])


def test_rays_skip_a_hollow_and_find_an_overlap():
    tank = extrude([(2, 0), (10, 0), (10, 4), (2, 4)], 0, 50)
    hollowed, x_m = joined([BLOCK, inside_out(tank)]), np.array([25.0, 75, 125])
    across = spans(hollowed, ACROSS, x_m, np.array([1.0, 5]))
    assert across.highest_m == approx(np.array([[2, 10], [10, 10], [-np.inf, -np.inf]]))
    assert spans(hollowed, UP, x_m[:1], np.array([0.0, 5])).lowest_m[0] == approx([0, 4])
    shared = spans(joined([BLOCK, tank]), ACROSS, x_m, np.array([1.0]), layers=2)
    assert (*shared.ray, *shared.start_m, *shared.end_m) == approx((0, 2, 10))

import numpy as np
import pytest
import trimesh
from pytest import approx

from keelwatch.hull.cutting import aft_of, behind, between, inside_out, joined, within
from keelwatch.hull.mesh import Mesh, extrude
from keelwatch.hull.of_ship import read_ships_hull
from keelwatch.hull.rays import ACROSS, UP, spans
from keelwatch.ship import load_ship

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
    assert within(between(BLOCK, 30, 40), section[::order]).volume_m3 == approx(
        10 * area_m2, abs=0.05
    )


def test_many_cuts_through_one_another_leave_few_triangles():
    turns = np.linspace(0, 2 * np.pi, 100, endpoint=False)
    rod = within(BLOCK, list(zip(4 * np.cos(turns), 5 + 4 * np.sin(turns), strict=True)))
    assert rod.volume_m3 == approx(
        100 * 50 * 16 * np.sin(2 * np.pi / 100), abs=2500 * 1e-4
    )  # 0.1 mm
    assert len(rod.faces) < 5000


@pytest.mark.parametrize("name", ["demo-tanker", "demo-bulk-carrier"])
def test_cuts_that_graze_the_shell_leave_a_closed_surface(name):
    """A bilge tank lies within millimetres of the hull, and is cut by some forty planes."""
    ship = load_ship(name)
    hull = read_ships_hull(ship)
    for tank in ship.tanks.values():
        if tank.shape.kind == "bilge" and tank.id[1] in "127":
            cut = within(between(hull, tank.x_aft_m, tank.x_fore_m), tank.shape.outline())
            a, b, c = cut.vertices_m[cut.faces.T]
            assert np.cross(b - a, c - a).sum(axis=0) == approx(0, abs=1e-3), tank.id
            assert cut.volume_m3 == approx(ship.mesh(tank).volume_m3, rel=2e-4), tank.id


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

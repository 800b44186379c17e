import math

import numpy as np
import pytest
from pydantic import ValidationError
from pytest import approx
from scipy.integrate import quad

from keelwatch.tanks.shapes import BilgeShape, BoxShape, PrismShape
from keelwatch.tanks.solids import Prism, Surface, is_simple

BILGE = {"kind": "bilge", "side": "starboard", "y_inner_m": 1, "flat_breadth_m": 8, "radius_m": 2}
STEPPED = [(2, 1), (2.5, 1), (4, 2), (4, 2.5), (3, 2.5), (3, 3), (2, 3)]


def area_m2(**keys):
    return Prism(BilgeShape(**BILGE | keys).outline(), 0, 1).capacity_m3


def test_a_bilge_holds_its_rectangle_less_the_corner():
    assert area_m2(side="port", height_m=3) == approx(30 - (4 - math.pi), rel=1e-5)


@pytest.mark.parametrize(("side", "shell_m"), [("starboard", 11), ("port", -9)])
def test_a_bilge_runs_outboard_from_its_inner_bulkhead(side, shell_m):
    y_m, z_m = np.array(BilgeShape(**BILGE | {"side": side}, height_m=3).outline()).T
    assert sorted([y_m.min(), y_m.max()]) == approx(sorted([1, shell_m]))
    assert (z_m.min(), z_m.max()) == (0, 3)


@pytest.mark.parametrize(
    ("inner_m", "knuckle_m", "side_m"), [(1, 1, 1), (1, 1.2, 1.5), (1, 0.5, 1.2), (2, 2, 6)]
)
def test_a_bilge_holds_what_lies_between_its_shell_and_its_top(inner_m, knuckle_m, side_m):
    def depth_m(y_m):
        return max(knuckle_m + (side_m - knuckle_m) * y_m / 2 - 2 + math.sqrt(4 - y_m**2), 0)

    expected_m2 = 8 * (inner_m + knuckle_m) / 2 + quad(depth_m, 0, 2)[0]
    found_m2 = area_m2(height_m=inner_m, knuckle_height_m=knuckle_m, side_height_m=side_m)
    assert found_m2 == approx(expected_m2, rel=1e-5)


def test_a_bilge_far_under_its_top_is_whole():
    assert area_m2(height_m=9) == approx(90 - (4 - math.pi), rel=1e-5)


@pytest.mark.parametrize("flat", [{"y_max_m": 0}, {"z_max_m": 0}])
def test_a_box_with_no_size_is_refused(flat):
    with pytest.raises(ValidationError, match="must be less than"):
        BoxShape(kind="box", **{"y_min_m": 0, "y_max_m": 1, "z_min_m": 0, "z_max_m": 1} | flat)


@pytest.mark.parametrize("first", range(5))
@pytest.mark.parametrize("size_m", [0.1, 3])
def test_a_section_that_crosses_itself_is_refused_from_whichever_corner(first, size_m):
    corners = [(size_m * y, size_m * z) for y, z in [(1, 1), (5, 1), (3, 2.5), (3, 4), (1, 1.5)]]
    assert is_simple(corners[first:] + corners[:first])
    corners[2], corners[3] = (2 * size_m, 4 * size_m), (4 * size_m, 3 * size_m)
    with pytest.raises(ValidationError, match="crosses itself"):
        PrismShape(kind="prism", section=corners[first:] + corners[:first])


def test_corners_in_one_line_are_no_section():
    assert not is_simple([(0, 0), (1, 1), (3, 3)])
    assert PrismShape(kind="prism", section=STEPPED[::-1]).outline() == STEPPED[::-1]


def test_a_section_may_be_listed_either_way_round():
    small = [(0, 1), (0.5, 1), (0.5, 1.25), (0.25, 2), (0, 2)]
    for section in (small, small[::-1]):
        prism = Prism(section, 0, 8)
        assert (prism.bottom_m, prism.top_m, prism.capacity_m3) == (1, 2, 3.25)


@pytest.mark.parametrize("z0_m", [0.2, 1.1, 1.6, 2.2, 2.9, 3.6])
@pytest.mark.parametrize(
    ("tan_trim", "tan_heel"), [(0.1, 0.2), (-0.1, 0.2), (0.1, -0.3), (-0.06, -0.1), (0.2, 0)]
)
def test_the_volume_under_a_sloping_surface_is_the_sum_of_thin_columns(z0_m, tan_trim, tan_heel):
    x_m, y_m = np.meshgrid(np.arange(-2.995, 5, 0.01), np.arange(2.0025, 4, 0.005))
    floor_m, ceiling_m = np.interp(y_m, [2.5, 4], [1, 2]), np.where(y_m < 3, 3, 2.5)
    depths_m = np.clip(z0_m + x_m * tan_trim + y_m * tan_heel, floor_m, ceiling_m) - floor_m
    found_m3 = Prism(STEPPED, -3, 5).volume_m3(Surface(z0_m, tan_trim, tan_heel))
    assert found_m3 == approx(16 * depths_m.mean(), abs=1e-4)


@pytest.mark.parametrize("first", range(5))
def test_a_section_may_come_down_to_touch_its_own_floor(first):
    corners = [(0, 0), (4, 0), (4, 2), (2, 0), (0, 2)]
    assert is_simple(corners[first:] + corners[:first])


def test_a_section_needs_more_than_a_thousandth_of_a_square_millimetre():
    assert [is_simple([(0, 0), (1, 0), (0, z_m)]) for z_m in (2.1e-9, 2e-9)] == [True, False]


def test_a_level_at_the_very_bottom_of_a_v_holds_nothing():
    assert Prism([(0, 1), (1, 2), (-1, 2)], 0, 1).level_m(0) == 1

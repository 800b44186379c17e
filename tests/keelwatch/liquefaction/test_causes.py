import math

import pytest
from pytest import approx

from keelwatch.liquefaction.causes import (
    beam_wind_lever_m,
    list_from_lever_deg,
    list_from_wind_deg,
    part_shown_deg,
)
from tests.support.booklets import box


def test_a_lever_explains_a_list_only_with_some_gm():
    assert [list_from_lever_deg(0.15, gm_m) for gm_m in (0.15, 0.149)] == approx([45, 0])


@pytest.mark.parametrize("side", [1, -1])
@pytest.mark.parametrize(("part_deg", "shown_deg"), [(0.25, 0.25), (2, 0.5), (-1, 0)])
def test_a_cause_explains_no_more_than_the_list_that_there_is(part_deg, shown_deg, side):
    assert part_shown_deg(side * part_deg, side * 0.5) == side * shown_deg


def test_the_beam_winds_lever_is_that_of_the_code(tmp_path):
    lever_m = 504 * 600 * 6 / (9810 * 12_300)
    assert beam_wind_lever_m(box(tmp_path), 6, 12_300) == approx(lever_m)
    assert beam_wind_lever_m(box(tmp_path, without=["windage"]), 6, 12_300) is None


def test_a_wind_heels_the_ship_away_by_the_square_of_its_speed_and_3_degrees_at_most():
    assert list_from_wind_deg(0.08, 1, 13, 30) == approx(-math.degrees(math.atan(0.01)))
    assert [list_from_wind_deg(0.08, 1, 60, from_deg) for from_deg in (90, 270)] == [-3, 3]

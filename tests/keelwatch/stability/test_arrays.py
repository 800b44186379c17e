import numpy as np
import pytest
from pytest import approx
from scipy.interpolate import CubicSpline

from keelwatch.stability.arrays import Curves, LeverCurves, first_rise, sample, spline_matrix

FIRST = np.zeros(1, dtype=int)


def levers(keys, values, at):
    keys, at = np.array(keys, float), np.array(at, float)
    curves = LeverCurves([keys], [np.array(values, float)[:, None]], np.zeros(1))
    return curves.at(FIRST, at)[:, 0]


def test_each_table_is_read_by_its_own_keys_and_goes_on_past_its_ends():
    keys = [np.array(each) for each in ([5.0, 6, 8], [-3.0, 0, 0.5, 30], [100.0, 101, 102])]
    curves = Curves(keys, [each[:, None] ** 2 for each in keys])
    tables = np.array([0, 0, 0, 0, 1, 1, 1, 1, 2, 2])
    at = np.array([4, 7, 8, 50, -90, -3, 0.25, 30, 100.5, 103])
    expected = [14, 50, 64, 652, 270, 9, 0.125, 900, 10_100.5, 10_607]
    assert curves.at(tables, at)[:, 0] == approx(expected)


def test_a_lever_like_a_boxs_is_met_exactly_between_any_rows():
    def km_m(draft_m):
        return 1 + draft_m / 2 + 3 / draft_m

    keys, at = np.array([0.25, 0.5, 2, 3, 7]), np.array([0.3, 0.6, 1, 2.9, 5])
    assert levers(keys, km_m(keys), at) == approx(km_m(at))


def test_a_lever_is_never_taken_above_the_straight_line():
    assert levers([1, 2, 3], [1, 5, 6], [1.5, 2.5]) == approx([3, 5.5])


def test_of_two_neighbouring_rows_the_one_that_gives_the_lower_lever_is_used():
    # 12 / key runs through three of the rows. The fourth would leave the middle straight.
    assert levers([1, 2, 3, 4], [12, 6, 4, 2], [2.5]) == approx([4.8])
    assert levers([1, 2, 3, 4], [8, 6, 4, 3], [2.5]) == approx([4.8])


def test_from_a_row_at_zero_and_outside_the_table_a_lever_runs_straight():
    assert levers([0, 2, 3, 4], [30, 6, 4, 3], [1, 5]) == approx([18, 2])


@pytest.mark.parametrize("knots", [[0, 10, 30], [0, 0.5, 5, 12, 20, 40, 45]])
def test_the_spline_starts_flat_and_ends_free_as_scipys_does(knots):
    knots = np.array(knots, float)
    values, at = np.sin(knots / 9), np.linspace(0, knots[-1], 91)
    expected = CubicSpline(knots, values, bc_type=((1, 0), "not-a-knot"))(at)
    assert values @ spline_matrix(knots, at) == approx(expected, abs=1e-10)


def test_a_curve_has_no_value_beyond_its_grid():
    grid, curves = np.array([0.0, 1, 3]), np.tile([10.0, 20, 60], (5, 1))
    found = sample(grid, curves, np.array([-0.1, 0, 2, 3, 3.1]))
    assert found == approx([np.nan, 10, 40, 60, np.nan], nan_ok=True)


@pytest.mark.parametrize(
    ("curve", "rise"),
    [
        ([-1, -0.1, 0.3, -1], 1.5),
        ([0, 0, 0, 0.5], 3),
        ([0.2, 0.5, 1, 1], 0),
        ([-1, 0, -1, 0], np.nan),
    ],
)
def test_a_curve_rises_only_where_it_gets_above_zero(curve, rise):
    found = first_rise(np.array([0.0, 1, 3, 4]), np.array([curve], float))
    assert found == approx([rise], nan_ok=True)

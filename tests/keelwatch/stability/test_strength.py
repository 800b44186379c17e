"""Shear and bending, against sums over thin slices of the hull."""

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import cumulative_trapezoid

from keelwatch.errors import InputError
from keelwatch.stability import Liquid, Loading, Weight, assess, assess_many
from tests.support.booklets import G, altered, at_six_metres, box, evenly

X = np.linspace(-10, 110, 120_001)
STATIONS_M, BREADTHS_M = (-2, 7, 30, 45, 80, 101), (6, 21, 25, 24, 20, 4)
LIMITS = "mode", "x_m", "shear_min_kn", "shear_max_kn", "sagging_knm", "hogging_knm"
BLOCKS = "x_aft_m", "x_fore_m", "mass_t"


def straight(aft_m, fore_m, aft_t_m, fore_t_m):
    return np.interp(X, (aft_m, fore_m), (aft_t_m, fore_t_m), left=0, right=0)


def balanced(loads_t_m, breadths_m):
    """Shear and bending of a wall-sided hull that floats so as to carry these loads."""
    mass, moment, inertia = (np.trapezoid(breadths_m * X**n, X) for n in range(3))
    carried = [np.trapezoid(loads_t_m * X**n, X) for n in range(2)]
    depth, slope = np.linalg.solve([[mass, moment], [moment, inertia]], carried)
    shear_kn = G * cumulative_trapezoid(loads_t_m - breadths_m * (depth + slope * X), X, initial=0)
    return shear_kn, cumulative_trapezoid(shear_kn, X, initial=0)


def weight(mass_t, aft_m, lcg_m, fore_m):
    return Weight(name="W", mass_t=mass_t, lcg_m=lcg_m, vcg_m=5, x_aft_m=aft_m, x_fore_m=fore_m)


def assert_curves(strength, loads_t_m, breadths_m=None):
    shear_kn, bending_knm = balanced(
        loads_t_m, straight(0, 100, 20, 20) if breadths_m is None else breadths_m
    )
    assert strength.shear_kn == approx(np.interp(strength.x_m, X, shear_kn), abs=3)
    assert strength.bending_knm == approx(np.interp(strength.x_m, X, bending_knm), abs=100)


@pytest.mark.parametrize(
    ("block", "lies"),
    [
        (weight(900, 21, 38, 51), (21, 51, 18, 42)),
        (weight(900, 21, 26, 51), (21, 36, 120, 0)),
        (weight(900, 21, 46, 51), (36, 51, 0, 120)),
        (weight(300, 95, 101, 107), (95, 107, 25, 25)),
        (weight(300, -8, -2, 4), (-8, 4, 25, 25)),
    ],
)
def test_a_weight_lies_as_a_trapezium_or_near_one_end_as_a_triangle(tmp_path, block, lies):
    loading = Loading(weights=(evenly(6000, 5), block))
    strength = assess(box(tmp_path), loading).strength
    assert_curves(strength, straight(0, 100, 101, 101) + straight(*lies))


@pytest.mark.parametrize("lcg_m", [30, 40])
def test_a_weight_with_its_centre_at_one_end_stands_at_that_end(tmp_path, lcg_m):
    loading = Loading(weights=(evenly(6000, 5), weight(100, 30, lcg_m, 40)))
    strength = assess(box(tmp_path), loading, stations_m=[lcg_m - 0.1, lcg_m + 0.1]).strength
    before_kn, after_kn = np.interp([lcg_m - 0.1, lcg_m + 0.1], strength.x_m, strength.shear_kn)
    assert after_kn - before_kn == approx(100 * G, rel=0.005)


def test_a_shaped_hull_with_an_uneven_lightship_is_carried_exactly(tmp_path):
    stations_m = np.unique([*STATIONS_M, *range(-1, 101)])
    breadths_m = np.interp(stations_m, STATIONS_M, BREADTHS_M).round(9)
    blocks = [(-3, 17, 1000), (10, 90, 2100), (83, 103, 1000)]
    booklet = altered(
        tmp_path,
        bonjean=[("x_m", 4, 12), *zip(stations_m, 4 * breadths_m, 12 * breadths_m, strict=True)],
        lightship=[BLOCKS, *blocks],
    )
    strength = assess(booklet, Loading(weights=(weight(6000, 10, 50, 85),))).strength
    loads_t_m = straight(10, 85, 64, 96)
    for aft_m, fore_m, mass_t in blocks:
        loads_t_m += straight(aft_m, fore_m, *[mass_t / (fore_m - aft_m)] * 2)
    assert {-3, -2, 101, 103} <= set(strength.x_m)
    assert_curves(strength, loads_t_m, np.interp(X, STATIONS_M, BREADTHS_M, left=0, right=0))


def test_a_flared_hull_closes_at_the_bow_however_far_the_first_waterline_is_off(tmp_path):
    drafts_m = np.arange(0, 12.1, 0.25)
    rows = [(x_m, *((1 + x_m / 25) * drafts_m**2)) for x_m in (0, 30, 70, 100)]
    strength = assess(
        altered(tmp_path, bonjean=[("x_m", *drafts_m), *rows]), at_six_metres(lcg_m=55)
    ).strength
    assert (strength.shear_kn[-1], strength.bending_knm[-1]) == approx((0, 0), abs=1e-3)


def test_a_bow_that_is_lifted_clear_has_no_buoyancy(tmp_path):
    rows = [(x_m, 10, 240) for x_m in range(101)]
    booklet = altered(tmp_path, bonjean=[("x_m", 0.5, 12), *rows])
    drafts_m, areas_m2 = booklet.bonjean.drafts_m, booklet.bonjean.areas_m2
    assert np.interp([-0.5, 0, 0.25], drafts_m, areas_m2[0]).tolist() == [0, 0, 5]
    assert (np.diff(drafts_m) > 0).all()
    strength = assess(booklet, Loading(weights=(weight(3000, 0, 5, 10),))).strength
    assert np.interp(96, strength.x_m, strength.shear_kn) == approx(-4 * 41 * G, abs=0.1)


def test_the_lightships_blocks_are_scaled_and_tilted_to_its_stated_mass_and_centre(tmp_path):
    booklet = altered(
        tmp_path, {"lcg_m = 50.0": "lcg_m = 51.0"}, lightship=[BLOCKS, (0, 100, 4000)]
    )
    strength = assess(booklet, Loading()).strength
    assert strength.bending_knm == approx(0, abs=2)  # it then lies just as the buoyancy does


@pytest.mark.parametrize(
    ("good", "bad", "words"),
    [
        ((0, 100, 4304), (0, 100, 4306), "adds up to 4306 t"),
        ((0, 100, 3896), (0, 100, 3894), "adds up to 3894 t"),
        ((4, 100, 4100), (4.2, 100, 4100), "at x = 52.10 m"),
        ((0, 96, 4100), (0, 95.8, 4100), "at x = 47.90 m"),
        ((0, 100, 4100), (0, 100, 0), "adds up to 0 t at x = 0.00 m"),
        ((49, 51, 4100), (50, 50, 4100), "line 3: x_aft_m must be less"),
        ((0, 100, 4100), (0, 100, -1), "line 3: x_aft_m must be less"),
    ],
)
def test_blocks_that_are_not_the_lightship_are_refused(tmp_path, good, bad, words):
    def spread(block):
        nothing = (block[0] - 1, block[0], 0)
        halves = [(block[0], 50, block[2] / 2), (50, block[1], block[2] / 2)]
        return altered(
            tmp_path, lightship=[BLOCKS, nothing, *([block] if block is bad else halves)]
        )

    assert spread(good).lightship_spread.masses_t[-1] == approx(4100)
    with pytest.raises(InputError, match=words):
        spread(bad)


def test_a_lightships_centre_may_be_2_percent_of_the_length_off(tmp_path):
    blocks = [BLOCKS, (20, 52, 2050), (52, 84, 2050)]
    assert altered(tmp_path, lightship=blocks).lightship_spread.x_m.tolist() == [20, 52, 84]


def test_a_tank_whose_centre_moves_as_it_fills_lies_rightly_in_each_of_many_loadings(tmp_path):
    tank = '[[tanks]]\nid = "T"\nuse = "cargo"\nx_aft_m = 20\nx_fore_m = 50\ntable = "t.csv"'
    head = "sounding_m", "volume_m3", "lcg_m", "tcg_m", "vcg_m", "inertia_m4"
    rows = [(n, 300 * n, lcg_m, 0, n, 9) for n, lcg_m in enumerate((25, 25, 35, 45))]
    booklet = altered(tmp_path, more=tank, t=[head, *rows])
    loading = Loading({"T": Liquid(0, 1.0)}, weights=(evenly(6000, 5),))
    strength = assess_many(booklet, loading, tanks_t={"T": [300, 600, 900]}).strength
    for index, lies in enumerate([(20, 35, 40, 0), (20, 50, 20, 20), (35, 50, 0, 120)]):
        assert_curves(strength.of(index), straight(0, 100, 101, 101) + straight(*lies))


def test_each_sign_has_its_own_limit_and_where_none_is_printed_there_is_none(tmp_path):
    rows = [("Sea", x_m, 10_000, 20_000, 400_000 * (x_m < 80), 300_000) for x_m in (20, 70, 80)]
    rows += [("HARBOR", x_m, -1, 1, -1, 1) for x_m in (0, 100)]
    booklet = altered(tmp_path, strength_limits=[LIMITS, *rows])
    strength = assess(booklet, Loading(weights=(weight(1000, 40, 50, 60),))).strength

    def at(x_m):
        index = strength.x_m.tolist().index(x_m)
        return strength.shear_pct[index], strength.bending_pct[index]

    assert at(40) == approx((400 * G / 100, 8000 * G / 4000))
    assert at(60) == approx((400 * G / 200, 8000 * G / 4000))
    assert at(80) == approx((200 * G / 200, np.nan), nan_ok=True)
    assert np.isnan([at(18), at(82)]).all()
    assert set(booklet.limits) == {"sea", "harbour"}


def test_the_least_sagging_is_held_against_the_sagging_limit(tmp_path):
    rows = [("sea", x_m, -10, 20, -400, 300) for x_m in (0, 100)]
    booklet = altered(tmp_path, strength_limits=[LIMITS, *rows])
    ends = weight(0.001, 0, 5, 10), weight(0.001, 90, 95, 100)
    strength = assess(booklet, Loading(weights=ends)).strength
    assert np.interp(50, strength.x_m, strength.bending_pct) == approx(0.02 * G / 3)
    assert np.interp(10, strength.x_m, strength.shear_pct) == approx(0.0008 * G * 5)


def test_strength_is_worked_out_every_2_metres_at_bulkheads_and_at_the_limits_stations(tmp_path):
    rows = [("sea", x_m, -1, 1, -1, 1) for x_m in (0, 33.3, 100)]
    booklet = altered(tmp_path, {"x_aft_m = 40": "x_aft_m = 41"}, strength_limits=[LIMITS, *rows])
    assert booklet.stations_m.tolist() == sorted([*range(0, 101, 2), 33.3, 41])


@pytest.mark.parametrize(
    ("x_m", "place"),
    [(-1, "-1.0 m from aft"), (0, "frame 0"), (100, "frame 140"), (101, "101.0 m from aft")],
)
def test_a_place_is_named_by_its_frame_where_there_are_frames(tmp_path, x_m, place):
    assert box(tmp_path).place(x_m) == place

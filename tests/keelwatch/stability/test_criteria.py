"""Each criterion, just inside its limit and just outside it.

The barge is given the curve GZ = A sin(90° θ / peak), whose areas have closed forms.
"""

import math

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad
from scipy.optimize import brentq

from keelwatch.doubts import Doubt
from keelwatch.limits import GM, SHEAR
from keelwatch.stability import Bulk, Criterion, Liquid, Loading, Weight, assess, assess_many
from keelwatch.stability.criteria import Check
from keelwatch.stability.rules import judge
from keelwatch.stability.weather import roll_deg
from tests.support.booklets import G, altered, at_any_draft, at_six_metres, evenly

KM = 3 + 400 / 72
WIND_M = 504 * 600 * 6 / (1000 * G * 12_300)


def sin(angle_deg):
    return math.sin(math.radians(angle_deg))


def cos(angle_deg):
    return math.cos(math.radians(angle_deg))


@pytest.fixture
def shaped(tmp_path):
    def condition(height_m, peak_deg=45, last_deg=80, tcg_m=0.0, **tables):
        kg_m, heels_deg = KM - height_m * 90 / peak_deg, np.arange(0, last_deg + 1, 2.5)
        kn_m = [f"{height_m * sin(90 * h / peak_deg) + kg_m * sin(h):.9f}" for h in heels_deg]
        curves = [("draft_m", *heels_deg), *((draft_m, *kn_m) for draft_m in (5, 6, 7))]
        return assess(altered(tmp_path, cross_curves=curves, **tables), at_six_metres(kg_m, tcg_m))

    return condition


def statuses(code, *conditions):
    return [condition.criterion(code).status for condition in conditions]


@pytest.mark.parametrize(
    ("code", "least_height_m"),
    [
        ("gm", 0.15 / 2),
        ("area-0-30", 0.055 * 2 / (1 - cos(60))),
        ("area-0-40", 0.09 * 2 / (1 - cos(80))),
        ("area-30-40", 0.03 * 2 / (cos(60) - cos(80))),
        ("gz-30", 0.2),
        ("wind-heel", WIND_M / sin(2 * 16)),
    ],
)
def test_a_curve_that_is_a_little_too_low_fails(shaped, code, least_height_m):
    above, below = (shaped(least_height_m * share) for share in (1.002, 0.998))
    assert statuses(code, above, below) == ["pass", "fail"]


def test_the_greatest_lever_must_not_come_before_25_degrees(shaped):
    assert statuses("gz-peak", shaped(0.5, 25), shaped(0.5, 24.5)) == ["pass", "fail"]


def test_only_levers_from_30_degrees_to_the_flooding_angle_count(shaped):
    def lever_m(peak_deg, flooding_deg, last_deg=80):
        tables = {"flooding_angles": at_any_draft(flooding_deg)}
        return shaped(0.5, peak_deg, last_deg, **tables).criterion("gz-30").value

    assert lever_m(20, 55) == approx(0.5 * sin(135), abs=1e-4)
    assert lever_m(45, 35) == approx(0.5 * sin(70), abs=1e-4)
    assert lever_m(45, 20) == lever_m(45, 55, last_deg=30) == approx(0.5 * sin(60), abs=1e-4)
    assert lever_m(45, 55, last_deg=27.5) is None


def test_a_curve_that_ends_early_passes_nothing_beyond_its_end(shaped):
    short = shaped(1.0, last_deg=35)
    assert [short.criterion(code).status for code in ("area-0-30", "area-0-40", "weather")] == [
        "pass",
        "not assessed",
        "not assessed",
    ]
    assert short.criterion("area-0-40").text.endswith("the tables do not reach far enough")


def test_with_a_list_the_areas_start_where_the_ship_rests(shaped):
    listed = shaped(1.0, tcg_m=-2 * sin(10))  # GZ = sin 2θ - 2 sin 10° cos θ
    assert listed.heel_deg == approx(-10, abs=0.001)

    def area(to_deg):
        return (cos(20) - cos(2 * to_deg)) / 2 - 2 * sin(10) * (sin(to_deg) - sin(10))

    found = [listed.criterion(code).value for code in ("area-0-30", "area-0-40", "area-30-40")]
    assert found == approx([area(30), area(40), area(40) - area(30)], abs=2e-5)


@pytest.mark.parametrize(
    ("rest_deg", "flooding_deg", "has_area"),
    [
        (29.5, 55, [True, True, True]),
        (30.5, 55, [False, True, True]),
        (41, 55, [False, False, False]),
        (0, 30.5, [True, True, True]),
        (0, 29, [True, True, False]),
    ],
)
def test_no_area_is_counted_backwards(shaped, rest_deg, flooding_deg, has_area):
    listed = shaped(1.0, tcg_m=2 * sin(rest_deg), flooding_angles=at_any_draft(flooding_deg))
    areas = [listed.criterion(code).value for code in ("area-0-30", "area-0-40", "area-30-40")]
    assert [area != 0 for area in areas] == has_area
    assert 0 <= min(areas) <= max(areas) < 0.5


def test_a_low_deck_edge_lowers_the_heel_that_a_wind_may_give(shaped):
    least_m, low = WIND_M / sin(2 * 0.8 * 15), {"deck_edge_angles": at_any_draft(15)}
    above, below = (shaped(least_m * share, **low) for share in (1.002, 0.998))
    assert statuses("wind-heel", above, below) == ["pass", "fail"]


def weather_areas(height_m, peak_deg=45, end_deg=50, tcg_m=0.0):
    """Areas a and b. A ship this tender rolls in more than 20 s, so that s is 0.035."""

    def spare_m(heel_deg, wind=1.5):
        return height_m * sin(90 * heel_deg / peak_deg) - tcg_m * cos(heel_deg) - wind * WIND_M

    kg_m = KM - height_m * 90 / peak_deg
    roll = 109 * (0.86 - 0.2 * (20 / 6 - 3.2)) * math.sqrt((0.13 + 0.1 * kg_m) * 0.035)
    steady_deg, gust_deg = (brentq(spare_m, 0, peak_deg, (wind,)) for wind in (1, 1.5))
    if spare_m(end_deg) < 0:
        end_deg = brentq(spare_m, peak_deg, end_deg)
    spans_deg = (gust_deg, steady_deg - roll), (gust_deg, end_deg)
    return [math.radians(quad(spare_m, *span_deg)[0]) for span_deg in spans_deg]


def test_area_b_must_be_as_large_as_area_a(shaped):
    least_m = brentq(lambda height_m: np.subtract(*weather_areas(height_m)), 0.03, 0.2)
    above, below = (shaped(least_m * share) for share in (1.005, 0.995))
    assert statuses("weather", above, below) == ["pass", "fail"]


@pytest.mark.parametrize(
    ("peak_deg", "flooding_deg", "tcg_m"), [(45, 55, 0), (45, 33, 0), (20, 55, 0), (45, 55, 0.02)]
)
def test_area_b_ends_at_50_degrees_at_flooding_or_where_gz_falls_under_the_gust(
    shaped, peak_deg, flooding_deg, tcg_m
):
    condition = shaped(0.1, peak_deg, tcg_m=tcg_m, flooding_angles=at_any_draft(flooding_deg))
    weather = condition.criterion("weather")
    expected = weather_areas(0.1, peak_deg, min(flooding_deg, 50), tcg_m)
    assert [weather.limit, weather.value] == approx(expected, rel=0.001)


def test_a_ship_that_a_gust_overturns_fails_though_area_a_is_unknown(shaped):
    weather = shaped(1.2 * WIND_M).criterion("weather")
    assert (weather.status, weather.value) == ("fail", 0)


def test_a_ship_that_a_steady_wind_overturns_fails_with_no_figure(shaped):
    condition = shaped(0.9 * WIND_M)
    assert statuses("wind-heel", condition) == statuses("weather", condition) == ["fail"]
    assert condition.criterion("wind-heel").text.endswith("the wind's lever is greater than GZ")


@pytest.mark.parametrize(
    ("bilge", "k"),
    [({}, 1), ({"bilge_keel_area_m2": 45}, 0.835), ({"sharp_bilge": True}, 0.7)],
)
def test_the_roll_angle_by_the_codes_tables(barge, bilge, k):
    # B/d 2.5 gives X1 0.98, a block of 0.6 gives X2 0.95, and a period of 8 s gives s 0.093.
    gm_m = (2 * (0.373 + 0.023 * 2.5 - 0.043) * 20 / 8) ** 2
    ship = barge.ship.particulars.model_copy(update=bilge)
    found_deg = roll_deg(ship, *np.array([[8], [0.6 * 16_000], [6], [gm_m]]))
    assert found_deg == approx([109 * k * 0.98 * 0.95 * math.sqrt(0.58 * 0.093)])


def test_the_roll_angle_takes_the_block_coefficient_from_the_volume(tmp_path):
    slim = altered(tmp_path, {"breadth_m = 20.0": "breadth_m = 40.0"})  # half of it is hull
    (found_deg,) = assess_many(slim, at_six_metres(KM - 0.1)).weather.roll_deg
    assert found_deg == approx(109 * 0.8 * 0.82 * math.sqrt((0.13 + 0.1 * (KM - 0.1)) * 0.035))


@pytest.mark.parametrize("side", [1, -1])
@pytest.mark.parametrize(
    ("tables", "most_deg"),
    [
        ({}, 16),
        ({"deck_edge_angles": at_any_draft(11)}, 11),
        ({"flooding_angles": at_any_draft(9)}, 9),
    ],
)
def test_the_heel_ends_at_the_ships_limit_the_deck_edge_or_flooding(shaped, tables, most_deg, side):
    within, beyond = (
        shaped(1.0, tcg_m=side * 2 * sin(most_deg + more), **tables) for more in (-0.02, 0.02)
    )
    assert statuses("heel", within, beyond) == ["pass", "fail"]


def test_in_port_gm_must_be_15_centimetres_too(barge):
    conditions = (
        assess(barge, at_six_metres(KM - gm_m, mode="harbour")) for gm_m in (0.15, 0.1499)
    )
    assert statuses("gm-in-port", *conditions) == ["pass", "fail"]


def test_the_load_line_is_the_summer_draft_to_the_nearest_centimetre(barge):
    conditions = (assess(barge, Loading(weights=(evenly(t, 5),))) for t in (14_360, 14_361))
    assert statuses("load-line", *conditions) == ["pass", "fail"]


@pytest.mark.parametrize(
    ("code", "line", "figures"),
    [
        ("draft-fore", "least_draft_fore_m = 1.5", ("5.64", "5.65")),
        ("propeller", "z_m = 1.0", ("5.44", "5.45")),  # 0.9 m under a draft of 6.3456 m
    ],
)
def test_the_bow_and_the_propeller_must_be_deep_enough(tmp_path, code, line, figures):
    ships = (altered(tmp_path, {line: line[:-3] + figure}) for figure in figures)
    conditions = (assess(ship, at_six_metres(lcg_m=49.0)) for ship in ships)
    assert statuses(code, *conditions) == ["pass", "fail"]


@pytest.mark.parametrize("line", ["summer_draft_m", "least_draft_fore_m", "propeller"])
def test_a_draft_limit_that_the_ship_does_not_give_is_not_assessed(tmp_path, line):
    condition = assess(altered(tmp_path, {line: f"# {line}"}), at_six_metres())
    lacking, _ = (each for each in condition.criteria if each.status == "not assessed")
    assert lacking.reason.startswith("the ship's data has no")


def blocks(mass_t, *places_m):
    ends = [{"lcg_m": x_m, "x_aft_m": x_m - 5, "x_fore_m": x_m + 5} for x_m in places_m]
    return Loading(weights=tuple(Weight(name="Block", mass_t=mass_t, vcg_m=5, **e) for e in ends))


@pytest.mark.parametrize(
    ("code", "places_m", "most_t"),
    [
        ("shear", [50], 30_000 / G / 0.45),
        ("bending", [50], 800_000 / G / 11.25),  # sagging
        ("bending", [5, 95], 640_000 / G / 20),  # hogging
    ],
)
def test_the_hull_girder_may_carry_100_percent_and_no_more(barge, code, places_m, most_t):
    conditions = (assess(barge, blocks(most_t + more_t, *places_m)) for more_t in (-1, 1))
    assert statuses(code, *conditions) == ["pass", "fail"]


def test_grain_is_named_only_with_cargo_in_a_hold(barge):
    def codes(*masses_t):
        loading = Loading({"MID": Liquid(1, 1)}, {"1": Bulk(0, 1.2)})
        return judge(assess_many(barge, loading, holds_t={"1": masses_t}))

    assert ("grain" in codes(0, 0), "grain" in codes(0, 1)) == (False, True)
    assert "grain" not in judge(assess_many(barge, Loading()))


def test_a_doubted_figure_can_fail_but_never_pass():
    doubts = (Doubt("outside the table", np.array([False, True, True, False, False])),)
    check = Check.of(GM, np.array([0.15 - 1e-12, 0.2, 0.1, 0.15 - 1e-8, np.nan]), gaps=doubts)
    found = [check.criterion(index) for index in range(5)]
    assert [(each.status, each.reason) for each in found] == [
        ("pass", None),
        ("not assessed", "outside the table"),
        ("fail", None),
        ("fail", None),
        ("not assessed", "the tables do not reach far enough"),
    ]
    assert check.failed.tolist() == [False, False, True, True, False]
    assert found[1].text == "GM: outside the table"
    assert found[0].clause == "IS Code 2008, A 2.2.4"


def test_a_figure_that_misses_its_limit_only_by_rounding_passes():
    check = Check.of(GM, np.array([-1e-9]), 0.0)
    assert (check.failed[0], check.criterion(0).status) == (False, "pass")


def test_the_winds_lever_and_the_fresh_water_allowance_are_exact(barge):
    assert assess_many(barge, at_six_metres()).weather.wind_lever_m == approx([WIND_M])
    fresh = assess_many(barge, at_six_metres(water_density_t_m3=1.0))
    assert fresh.load_line_m == approx([9 + 12_300 / 41 / 2000])


def test_a_ship_that_floods_before_the_gust_is_still_asked_for_all_of_area_a(shaped):
    weather = shaped(0.1, flooding_angles=at_any_draft(3)).criterion("weather")
    assert (weather.value, weather.limit) == approx((0, weather_areas(0.1)[0]), rel=0.001)


def test_a_ship_that_finds_no_rest_says_how_far_its_curve_goes(shaped):
    assert shaped(0.1, tcg_m=1).criterion("heel").reason.endswith("at no heel up to 80°")


def test_a_margin_is_positive_inside_the_limit_whichever_way_that_lies():
    values = np.array([90.0, 103.0])
    assert Check.of(SHEAR, values).margins.tolist() == [10, -3]
    assert Check.of(GM, values, 95.0).margins.tolist() == [-5, 8]


def test_a_place_is_named_only_with_a_figure_for_it():
    check = Check.of(SHEAR, np.array([104.0, np.nan]), x_m=np.array([30.0, 0.0]))
    assert [check.criterion(index).x_m for index in (0, 1)] == [30, None]


@pytest.mark.parametrize(
    ("status", "value", "unit", "text"),
    [
        ("fail", 100.3, "%", "100.3 %"),
        ("fail", 100.04, "%", "100.04 %"),
        ("fail", 100.00001, "%", "100.0000 %"),
        ("pass", 99.96, "%", "100 %"),
        ("pass", 12.34, "°", "12.3°"),
        ("not assessed", None, "m", "?"),
    ],
)
def test_a_figure_gets_the_decimals_that_tell_it_from_its_limit(status, value, unit, text):
    assert Criterion("shear", "Shear", status, value, 100.0, unit, False).figure(value) == text

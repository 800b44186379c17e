"""At 6 m the ship displaces 12,300 t, with KB 3 m and BM 400/72 m."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.integrate import quad
from scipy.optimize import brentq

from keelwatch.errors import InputError
from keelwatch.ship import load_ship
from keelwatch.stability import Bulk, Liquid, Loading, Weight, assess, assess_many, load_booklet
from keelwatch.stability.condition import Marks
from keelwatch.stability.survey import draft_survey
from tests.support.booklets import G, at_six_metres, box, evenly, kn_m, write_box

BM = 400 / 72
KM = 3 + BM


def gz_m(heel_deg, kg_m=7.0):
    return math.copysign(1, heel_deg) * kn_m(6, abs(heel_deg)) - kg_m * math.sin(
        math.radians(heel_deg)
    )


def area(function, from_deg, to_deg):
    return math.radians(quad(function, from_deg, to_deg, epsabs=1e-5)[0])


@pytest.mark.parametrize("side", [1, -1])
def test_g_off_centre_heels_the_ship_by_the_wall_sided_formula(barge, side):
    condition = assess(barge, at_six_metres(tcg_m=0.2 * side))
    assert condition.heel_deg == approx(7.13 * side, abs=0.005)
    assert (condition.draft_aft_m, condition.draft_fore_m) == approx((6, 6))
    assert condition.gm_m == approx(KM - 7)
    assert condition.gz.side == ("starboard" if side > 0 else "port")


def test_without_cross_curves_the_heel_is_still_found_and_said_to_be_an_estimate(tmp_path):
    condition = assess(box(tmp_path, without=["cross_curves"]), at_six_metres(tcg_m=0.2))
    assert condition.heel_deg == approx(7.13, abs=0.005)
    assert condition.gz is None
    assert "wall-sided" in condition.warnings[0]


def test_negative_gm_gives_the_angle_of_loll_and_fails(barge):
    condition = assess(barge, at_six_metres(kg_m=KM + 0.1))
    assert condition.heel_deg == approx(math.degrees(math.atan(math.sqrt(0.2 / BM))), abs=0.03)
    assert (condition.verdict, condition.criterion("gm").status) == ("fails", "fail")
    assert "loll" in condition.warnings[0]


@pytest.mark.parametrize("mode", ["sea", "harbour"])
def test_a_ship_that_capsizes_has_no_heel_and_fails(barge, mode):
    condition = assess(barge, at_six_metres(tcg_m=3, mode=mode))
    assert (condition.heel_deg, condition.criterion("heel").status) == (None, "fail")


def test_the_curve_and_its_areas_follow_the_exact_section(barge):
    condition = assess(barge, at_six_metres())
    exact_m = [gz_m(heel) for heel in condition.gz.heel_deg]
    assert condition.gz.gz_m[:41] == approx(exact_m[:41], abs=0.001)
    assert condition.gz.gz_m == approx(exact_m, abs=0.015)  # the deck edge dips between columns
    cos = math.cos(math.radians(30))
    wall_sided = (KM - 7) * (1 - cos) + BM / 2 * (1 / cos + cos - 2)
    assert condition.area_0_30_m_rad == approx(wall_sided, abs=0.0005)
    assert condition.area_0_40_m_rad == approx(area(gz_m, 0, 40), abs=0.001)
    assert condition.criterion("gz-peak").value == approx(np.argmax(exact_m) / 2, abs=0.5)


def test_the_areas_end_at_the_flooding_angle(tmp_path):
    condition = assess(box(tmp_path, flooding_deg=31), at_six_metres())
    assert condition.area_0_40_m_rad == approx(area(gz_m, 0, 31), abs=0.001)
    assert [each.code for each in condition.failures] == ["area-30-40"]


def test_the_weather_criterion_matches_a_working_by_hand(barge):
    lever_m = 504 * 600 * (9 - 3) / (1000 * G * 12_300)
    period_s = 2 * (0.373 + 0.023 * 20 / 6 - 0.043) * 20 / math.sqrt(KM - 7)
    assert 12 < period_s < 14
    s, x1 = 0.065 - 0.006 * (period_s - 12), 0.86 - 0.2 * (20 / 6 - 3.2)
    roll_deg = 109 * x1 * math.sqrt((0.73 + 0.6 / 6) * s)
    steady_deg, gust_deg = (brentq(lambda h, k=k: gz_m(h) - k * lever_m, 0, 9) for k in (1, 1.5))
    condition = assess(barge, at_six_metres())
    weather = condition.criterion("weather")
    assert condition.criterion("wind-heel").value == approx(steady_deg, abs=0.005)
    area_a = area(lambda h: 1.5 * lever_m - gz_m(h), steady_deg - roll_deg, gust_deg)
    assert weather.limit == approx(area_a, rel=0.003)
    assert weather.value == approx(area(lambda h: gz_m(h) - 1.5 * lever_m, gust_deg, 50), rel=0.003)


def test_trim_gives_drafts_at_the_perpendiculars_the_marks_and_the_propeller(barge):
    condition = assess(barge, at_six_metres(lcg_m=49.0))
    trim_m = -12 * 6 * 1.0 / 100  # twelve times the draft and the lever, over the ship's length
    assert (condition.draft_aft_m, condition.draft_fore_m) == approx(
        (6 - trim_m / 2, 6 + trim_m / 2)
    )
    assert condition.marks == approx([6.02 + trim_m * (x - 50) / 100 for x in (5, 49, 97)])
    assert condition.criterion("propeller").value == approx(100 * (6 - 0.48 * trim_m - 0.1) / 1.8)


def test_in_fresh_water_the_ship_lies_deeper_and_its_load_line_allows_for_it(barge):
    def load_line(mass_t):
        loading = Loading(weights=(evenly(mass_t - 4100, 5),), water_density_t_m3=1.0)
        return assess(barge, loading).criterion("load-line")

    assert load_line(18_440).value == approx(9.22)  # 18,450 t is the ship's summer displacement
    assert (load_line(18_440).status, load_line(18_471).status) == ("pass", "fail")


def test_a_load_amidships_sags_the_ship_as_a_beam(barge):
    loading = Loading(tanks={"MID": Liquid(3000, 1.0)})
    sea, harbour = assess(barge, loading), assess(barge, replace(loading, mode="harbour"))
    strength, bending_knm = sea.strength, -3000 * G * (100 - 20) / 8
    assert np.interp(50, strength.x_m, strength.bending_knm) == approx(bending_knm)
    assert np.interp(40, strength.x_m, strength.shear_kn) == approx(-30 * 40 * G)
    assert sea.criterion("bending").value == approx(100 * bending_knm / -800_000)
    assert harbour.criterion("bending").value == approx(100 * bending_knm / -1_000_000)
    assert sea.criterion("bending").text == "Bending moment at frame 78: 37 %, at most 100 %"
    assert "area-0-30" not in {each.code for each in harbour.criteria}


def test_a_figure_that_only_just_fails_does_not_read_as_its_limit(barge):
    gm = assess(barge, at_six_metres(kg_m=KM - 0.1496)).criterion("gm")
    assert gm.text == "GM: 0.1496 m, at least 0.15 m"


def test_the_shear_beside_a_short_weight_is_not_missed_between_stations(barge):
    block = Weight(name="Block", mass_t=2000, lcg_m=50, vcg_m=5)
    shear = assess(barge, Loading(weights=(block,))).criterion("shear")
    assert shear.value == approx(100 * 20 * 49.5 * G / 30_000)


@given(
    st.floats(0, 800), st.floats(0, 4000), st.floats(0, 2000), st.floats(0, 1), st.floats(1, 1.03)
)
def test_shear_and_bending_close_at_the_bow(barge, aft_t, mid_t, hold_t, share, density):
    ends = {"x_aft_m": 10, "x_fore_m": 60}
    deck = Weight(name="Deck", mass_t=700, lcg_m=10 + 50 * share, vcg_m=5, **ends)
    tanks = {"AFT": Liquid(aft_t, 1.0), "MID": Liquid(mid_t, 1.0)}
    loading = Loading(tanks, {"1": Bulk(hold_t, 0.5)}, (deck,), water_density_t_m3=density)
    strength = assess(barge, loading).strength
    assert (strength.shear_kn[-1], strength.bending_knm[-1]) == approx((0, 0), abs=1e-3)


@pytest.mark.parametrize(
    ("tank", "liquid", "slack"),
    [
        ("AFT", Liquid(400, 1.0), True),
        ("AFT", Liquid(783, 1.0), True),
        ("AFT", Liquid(784, 1.0), False),  # ballast at 98 %
        ("MID", Liquid(3916 * 0.8, 0.8), True),  # cargo just under 98 %
        ("AFT", Liquid(0, 1.0), False),
        ("AFT", Liquid(0, 1.0, "max"), True),
    ],
)
def test_free_surface(barge, tank, liquid, slack):
    condition = assess(barge, Loading(tanks={tank: liquid}))
    moment_tm = slack * liquid.density_t_m3 * 20 * 20**3 / 12
    assert condition.free_surface_m * condition.displacement_t == approx(moment_tm)


def test_a_holds_centre_follows_its_stowage_factor_and_it_has_no_free_surface(barge):
    condition = assess(barge, Loading(holds={"1": Bulk(1000, 1.2)}))
    assert barge.holds["1"].capacity_m3 == approx(4000)
    assert barge.holds["1"].centres(1200)[:3] == approx((90, 0, 3.5))
    assert (condition.vcg_m, condition.free_surface_m) == approx(((4100 * 7 + 3500) / 5100, 0))
    assert condition.criterion("grain").status == "not assessed"


def test_many_loadings_at_once_equal_each_alone(barge):
    loading = Loading({"MID": Liquid(0, 0.9), "WING": Liquid(100, 1.0)}, {"1": Bulk(0, 0.7)})
    series = assess_many(
        barge, loading, tanks_t={"MID": [0, 900, 3600]}, holds_t={"1": [0, 300, 50]}
    )
    for index in range(3):
        alone = assess(barge, series.loading_at(index))
        assert series.strength.bending_knm[index] == approx(alone.strength.bending_knm, abs=1e-3)
        assert (series.gm_m[index], series.heel_deg[index]) == approx((alone.gm_m, alone.heel_deg))


def test_a_survey_corrects_for_the_marks_the_sag_and_the_density(barge):
    marks = Marks(*(6.02 - (x - 50) / 100 + sag for x, sag in ((5, 0), (49, 0.08), (97, 0))))
    survey = draft_survey(barge, marks, 1.01)
    assert (survey.trim_m, survey.hog_m) == approx((-1, -0.08))
    assert survey.displacement_t == approx(2000 * (6 + 0.75 * 0.08) * 1.01)
    with pytest.raises(InputError, match=r"outside hydrostatics\.csv"):
        draft_survey(barge, Marks(11, 11, 11), 1.025)


def thinned(folder, drafts_m):
    """The barge with only these rows in the ship's hydrostatics and cross curves."""
    for name in ("hydrostatics.csv", "cross_curves.csv"):
        path = folder / name
        header, *rows = path.read_text().splitlines(keepends=True)
        path.write_text(header + "".join(r for r in rows if float(r.split(",")[0]) in drafts_m))
    return load_booklet(load_ship(folder))


@pytest.mark.parametrize("rows_m", [(2, 4, 6, 8, 10), (2, 3, 9), (2, 8)])
@pytest.mark.parametrize("draft_m", [2.3, 3.0, 5.1, 7.7])
def test_coarse_tables_overstate_neither_gm_nor_gz(tmp_path, rows_m, draft_m):
    loading = Loading(weights=(evenly(2050 * draft_m - 4100, 7.0),))
    condition = assess(thinned(write_box(tmp_path), rows_m), loading)
    assert condition.gm_m == approx(draft_m / 2 + 400 / 12 / draft_m - 7)
    at_10_m = kn_m(draft_m, 10) - 7 * math.sin(math.radians(10))
    assert np.interp(10, condition.gz.heel_deg, condition.gz.gz_m) == approx(at_10_m, abs=1e-4)


def test_the_heel_cannot_pass_outside_the_cross_curves(tmp_path):
    path = write_box(tmp_path) / "cross_curves.csv"
    path.write_text("".join(path.read_text().splitlines(keepends=True)[:10]))  # to 3 m
    condition = assess(load_booklet(load_ship(tmp_path)), at_six_metres(mode="harbour"))
    assert condition.criterion("heel").status == "not assessed"

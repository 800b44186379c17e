"""A box at draft T and trim t has its centre of buoyancy 100 t / 12 T forward of midships."""

import numpy as np
import pytest
from pytest import approx

from keelwatch.errors import InputError
from keelwatch.stability import Loading, assess, assess_many
from keelwatch.stability.condition import Marks
from keelwatch.stability.survey import draft_survey
from tests.support.booklets import altered, at_six_metres, box, evenly

HEAD = "trim_m", "draft_m", "displacement_t", "lcb_m", "lcf_m", "km_m", "mct_tm_cm"
MCT = 1.025 * 20 * 100**2 / 1200
NO_MARKS = {"draft_marks": "# draft_marks"}


def trimmed(folder, trims_m=(-2, 0, 1), **keys):
    """KM is made to rise by 0.1 m for each metre of trim by the stern."""
    rows = [
        (t, d, 2050 * d, 50 + 100 * t / 12 / d, 50, d / 2 + 400 / 12 / d - t / 10, MCT)
        for t in trims_m
        for d in (4, 5, 6, 7, 8)
    ]
    return altered(folder, hydrostatics=[HEAD, *rows], **keys)


def at_trim(trim_m, **keys):
    return at_six_metres(lcg_m=50 + 100 * trim_m / 72, **keys)


def fine_aft(folder, mct_per_m=10, **keys):
    """The waterplane's centre is 5 m aft of midships, and MCT is 200 at 6 m."""
    rows = [(0, d, 2050 * d, 50, 45, 9, 200 + mct_per_m * (d - 6)) for d in (4, 5, 6, 7, 8)]
    return altered(folder, NO_MARKS, hydrostatics=[HEAD, *rows], **keys)


@pytest.mark.parametrize(
    ("trim_m", "nearest_m"), [(-2.5, -2), (-1.2, -1.2), (0.4, 0.4), (1, 1), (1.5, 1)]
)
def test_between_trimmed_tables_the_trim_puts_b_under_g(tmp_path, trim_m, nearest_m):
    condition = assess(trimmed(tmp_path), at_trim(trim_m))
    assert (condition.trim_m, condition.draft_mid_m) == approx((trim_m, 6))
    assert condition.km_m == approx(3 + 400 / 72 - nearest_m / 10)


def test_two_trims_are_enough(tmp_path):
    assert assess(trimmed(tmp_path, (-2, 0)), at_trim(-1)).km_m == approx(3.1 + 400 / 72)


@pytest.mark.parametrize(
    ("trims_m", "trim_m", "noted", "doubted"),
    [
        ((-2, 0, 1), 1.004, False, False),
        ((-2, 0, 1), 1.006, True, False),
        ((-2, 0, 1), -2.99, True, False),
        ((-2, 0, 1), -3.01, False, True),
        ((0,), 0.49, False, False),
        ((0,), -0.51, True, False),
        ((0,), 1.99, True, False),
        ((0,), 2.01, False, True),
    ],
)
def test_a_trim_outside_the_tables_is_first_noted_and_then_doubted(
    tmp_path, trims_m, trim_m, noted, doubted
):
    condition = assess(trimmed(tmp_path, trims_m), at_trim(trim_m))
    assert any("hydrostatics" in each for each in condition.warnings) == noted
    assert any("hydrostatics" in each for each in condition.doubts) == doubted


def test_past_its_last_trim_a_table_is_read_at_that_trim_and_says_so(tmp_path):
    rows = [(trim_m, draft_m, 40 + trim_m) for trim_m in (-1, 0) for draft_m in (1, 10)]
    booklet = altered(tmp_path, flooding_angles=[("trim_m", "draft_m", "angle_deg"), *rows])
    condition = assess(booklet, at_trim(1.5))
    assert condition.flooding_angle_deg == approx(40)
    assert condition.doubts == ("the trim is far outside flooding_angles.csv",)


def test_a_loll_does_not_hide_a_note(tmp_path):
    assert "loll" in assess(box(tmp_path), at_trim(1, kg_m=8.6)).warnings[2:][-1]


def test_a_bonjean_table_that_is_wrong_at_one_end_only_is_a_doubt(tmp_path):
    rows = [(x_m, 240 * (1 + (x_m - 50) / 400)) for x_m in range(0, 101, 10)]
    (doubt,) = assess(altered(tmp_path, bonjean=[("x_m", 12), *rows]), at_six_metres()).doubts
    assert "disagree" in doubt


def test_a_survey_reads_the_waterplane_at_the_mean_draft_and_the_midship_mark_at_its_place(
    tmp_path,
):
    rows = [(0, d, 2050 * d, 50, 51 - d, 9, 200, 15 + d) for d in (4, 6, 8)]
    marks = {"x_mid_m = 49.0": "x_mid_m = 46.0"}
    booklet = altered(tmp_path, marks, hydrostatics=[(*HEAD, "tpc_t_cm"), *rows])
    read = Marks(*(6.02 - (x_m - 50) / 100 for x_m in (5, 46, 97)))
    survey = draft_survey(booklet, read, 1.025)
    assert (survey.hog_m, survey.first_trim_correction_t) == approx((0, 5 * 21))


def test_the_windage_table_serves_at_any_trim(tmp_path):
    assert not any("windage" in each for each in assess(box(tmp_path), at_trim(3)).doubts)


@pytest.mark.parametrize(
    ("draft_m", "doubted"), [(3.999, True), (4, False), (8, False), (8.001, True)]
)
def test_the_first_and_last_rows_are_inside_the_table(tmp_path, draft_m, doubted):
    condition = assess(trimmed(tmp_path), Loading(weights=(evenly(2050 * draft_m - 4100, 5),)))
    assert bool(condition.doubts) == doubted


def test_the_ship_trims_about_the_centre_of_its_waterplane(tmp_path):
    condition = assess(fine_aft(tmp_path), at_six_metres(lcg_m=49.0))
    trim_m = -12_300 / (100 * 200)
    assert (condition.draft_aft_m, condition.draft_fore_m) == approx(
        (6 - 0.45 * trim_m, 6 + 0.55 * trim_m)
    )
    assert (condition.tpc_t_cm, condition.lcf_m) == approx((20.5, 45))  # the table has no TPC


def test_in_fresh_water_it_takes_less_to_sink_and_to_trim_the_ship(tmp_path):
    condition = assess(box(tmp_path), at_six_metres(lcg_m=49.0, water_density_t_m3=1.0))
    assert (condition.tpc_t_cm, condition.mct_tm_cm) == approx((20, MCT / 1.025))
    assert (condition.trim_m, condition.deadweight_t) == approx((-12 * 6.15 / 100, 8200))


def test_bonjean_curves_that_disagree_with_the_hydrostatics_leave_strength_in_doubt(tmp_path):
    def doubts(breadth_m, depth_m=12):
        rows = [(x_m, breadth_m * depth_m) for x_m in range(0, 101, 10)]
        booklet = altered(tmp_path, bonjean=[("x_m", depth_m), *rows])
        return assess(booklet, at_six_metres()).doubts

    assert doubts(120 / 6.49) == doubts(120 / 5.51) == doubts(20, 6) == ()
    assert "disagree" in doubts(120 / 6.51)[0]
    assert "disagree" in doubts(120 / 5.49)[0]
    assert doubts(20, 5.99) == ("the waterline is outside bonjean.csv",)


def test_either_end_of_the_waterline_can_leave_the_bonjean_curves(tmp_path):
    booklet = altered(tmp_path, bonjean=[("x_m", 6.2), (0, 124), (50, 124), (100, 124)])
    assert [bool(assess(booklet, at_trim(t)).doubts) for t in (-0.5, 0.3, 0.5)] == [1, 0, 1]


def test_no_answer_depends_on_what_was_asked_before(tmp_path):
    narrow = [("draft_m", "area_m2", "centroid_z_m"), (3, 900, 7), (4, 800, 8)]
    booklet = altered(tmp_path, windage=narrow)
    fresh, used = (assess_many(booklet, at_six_metres()) for _ in range(2))
    assert used.weather is not None
    assert fresh.doubted.tolist() == used.doubted.tolist() == [True]
    assert used.doubted_in("hydrostatics", "cross_curves").tolist() == [False]
    assert assess_many(booklet, at_six_metres(mode="harbour")).doubted.tolist() == [False]


def test_one_doubt_does_not_cancel_another(tmp_path):
    series = assess_many(box(tmp_path), Loading(weights=(evenly(17_000, 5),)))
    assert series.doubted_in("hydrostatics", "cross_curves").tolist() == [True]


def test_cross_curves_may_run_by_displacement(tmp_path):
    heels_deg = np.array([0, 10, 20, 30])
    rows = [(2050 * d, *((4 + d) * np.sin(np.radians(heels_deg))).round(9)) for d in (5, 6, 7)]
    booklet = altered(tmp_path, cross_curves=[("displacement_t", *heels_deg), *rows])
    curve = assess(booklet, at_six_metres()).gz
    assert (curve.heel_deg[-1], curve.gz_m[-1]) == approx((30, 1.5))


def test_a_survey_makes_both_trim_corrections(tmp_path):
    survey = draft_survey(fine_aft(tmp_path), Marks(7.2, 6.0, 5.2), 1.0)
    assert (survey.mean_draft_m, survey.hog_m) == approx((6.05, 0.2))
    first_t, second_t = 2 * 5 * 20.5 * 100 / 100, 50 * 2**2 * 10 / 100
    in_sea_water_t = 2050 * 6.05 + first_t + second_t
    assert survey[6:] == (
        *map(approx, (2050 * 6.05, first_t, second_t, -in_sea_water_t / 41)),
        *map(approx, (in_sea_water_t / 1.025, in_sea_water_t / 1.025 - 4100)),
        (),
    )


def test_a_survey_carries_the_marks_out_to_the_perpendiculars(tmp_path):
    marks = Marks(*(6.02 - 1.5 * (x_m - 50) / 100 for x_m in (5, 49, 97)))
    assert draft_survey(box(tmp_path), marks, 1.025)[:4] == approx((6.75, 6, 5.25, -1.5))


@pytest.mark.parametrize(
    ("trims_m", "trim_m"), [((-3, -2, -1), -1), ((1, 2, 3), 1), ((-2, 0.5), 0)]
)
def test_a_survey_corrects_from_the_trim_nearest_to_an_even_keel(tmp_path, trims_m, trim_m):
    rows = [(t, d, 2050 * d, 50, 45, 9, 200) for t in trims_m for d in (4, 6, 8)]
    booklet = altered(tmp_path, NO_MARKS, hydrostatics=[HEAD, *rows])
    survey = draft_survey(booklet, Marks(6.25, 6, 5.75), 1.025)
    assert survey.first_trim_correction_t == approx((0.5 + trim_m) * 5 * 20.5)


@pytest.mark.parametrize(
    ("sure", "unsure", "words"),
    [
        ((6, 6.5, 6), (6, 6.51, 6), "sag of 0.51 m is hardly possible"),
        ((6, 5.5, 6), (6, 5.49, 6), "hardly possible"),
        ((7, 6, 5), (7.01, 6, 5), "the trim is too great"),
        ((5, 6, 7), (5, 6, 7.01), "the trim is too great"),
        ((8, 7.5, 7), (8.1, 7.6, 7.1), "was extended"),
        ((5, 4.5, 4), (4.9, 4.4, 3.9), "was extended"),
        ((7.95, 7.8, 7.65), (8, 7.8, 7.6), "was extended"),  # only if it matters by half a tonne
    ],
)
@pytest.mark.parametrize("mct_per_m", [10, -10])
def test_a_survey_says_when_it_may_be_wrong(tmp_path, sure, unsure, words, mct_per_m):
    hull = fine_aft(tmp_path, mct_per_m)
    assert draft_survey(hull, Marks(*sure), 1.025).doubts == ()
    (doubt,) = draft_survey(hull, Marks(*unsure), 1.025).doubts
    assert words in doubt


@pytest.mark.parametrize(
    ("marks", "density", "words"),
    [
        ((6, 6, 6), 1025, "water density"),
        ((6, 6, -0.1), 1.025, "the forward draft should be from 0 to 24 m"),
        ((6, np.nan, 6), 1.025, "the midship draft"),
        ((8.1, 8.1, 8.1), 1.025, r"outside hydrostatics.csv \(4 to 8 m\)"),
    ],
)
def test_a_survey_refuses_what_cannot_have_been_read(tmp_path, marks, density, words):
    with pytest.raises(InputError, match=words):
        draft_survey(fine_aft(tmp_path), Marks(*marks), density)

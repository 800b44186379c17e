"""Approved figures against calculated ones, within the tolerances of IACS UR L5."""

import math

import pytest

from keelwatch.stability import Liquid, Loading, assess
from keelwatch.stability.approved import compare, rerun_approved
from keelwatch.stability.condition_file import Approved
from tests.support.booklets import G, at_six_metres, box

GM = 3 + 400 / 72 - 7
GZ_10 = (GM + 200 / 72 * math.tan(math.radians(10)) ** 2) * math.sin(math.radians(10))
SAGGING = Loading(tanks={"MID": Liquid(3000, 1.0)})


def agrees(condition, **figures):
    (difference,) = compare(condition, Approved(**figures))
    return difference.within


@pytest.mark.parametrize(
    ("name", "near", "far"),
    [
        ("displacement_t", 12_300 / 0.9801, 12_300 / 0.9799),
        ("lcg_m", 49.5, 49.49),
        ("vcg_m", 7.07, 7.08),  # 1 % is more than 5 cm
        ("gm_m", GM - 0.05, GM - 0.051),  # and here it is less
        ("draft_aft_m", 6.06, 6.07),
        ("draft_fore_m", 5.95, 5.94),
        ("heel_deg", -1, -1.01),
        ("flooding_angle_deg", 57, 57.01),
    ],
)
def test_of_a_share_and_an_amount_the_greater_is_allowed(barge, name, near, far):
    condition = assess(barge, at_six_metres())
    assert [agrees(condition, **{name: figure}) for figure in (near, far)] == [True, False]


def test_a_lever_may_differ_by_5_centimetres_and_one_beyond_the_curve_does_not_agree(barge):
    condition = assess(barge, at_six_metres())
    levers = [(10, GZ_10 + 0.049), (10, GZ_10 + 0.051), (70, condition.gz.gz_m[-1])]
    found = [agrees(condition, gz=[{"heel_deg": h, "gz_m": gz_m}]) for h, gz_m in levers]
    assert found == [True, False, False]


def test_a_figure_of_zero_is_held_against_the_hogging_limit(barge):
    figures = Approved(strength=[{"x_m": 50, "bending_knm": 0}])
    assert next(compare(assess(barge, SAGGING), figures)).tolerance == 32_000


def test_a_negative_lever_may_differ_by_5_percent_too(barge):
    condition = assess(barge, at_six_metres(tcg_m=2))
    found = [agrees(condition, gz=[{"heel_deg": 0, "gz_m": gz_m}]) for gz_m in (-2.1, -2.11)]
    assert found == [True, False]


def test_strength_may_differ_by_5_percent_of_the_limit_on_its_own_side(barge):
    condition, bending_knm = assess(barge, SAGGING), -30_000 * G

    def station(x_m, **figure):
        return agrees(condition, strength=[{"x_m": x_m, **figure}])

    assert station(50, bending_knm=bending_knm + 39_990)
    assert not station(50, bending_knm=bending_knm + 40_010)
    assert station(60, shear_kn=1200 * G + 1499)
    assert not station(60, shear_kn=1200 * G + 1501)
    assert [station(0, bending_knm=each) for each in (0.5, 31_990, 32_010)] == [True, True, False]


@pytest.mark.parametrize("table", ["bonjean", "strength_limits"])
def test_what_cannot_be_calculated_does_not_agree(tmp_path, table):
    condition = assess(box(tmp_path, without=[table, "cross_curves"]), SAGGING)
    assert not agrees(condition, strength=[{"x_m": 50, "shear_kn": 0}])
    assert not agrees(condition, gz=[{"heel_deg": 0, "gz_m": 0}])


def test_each_condition_with_approved_figures_is_run_again(tmp_path):
    (tmp_path / "conditions").mkdir()
    for name, text in {
        "right": "approved = { displacement_t = 4100, strength = [{ x_m = 33, shear_kn = 0 }] }",
        "wrong": "approved = { displacement_t = 4100, draft_aft_m = 2.5 }",
        "bare": "approved = {}",
        "plain": 'name = "Light ship"',
    }.items():
        (tmp_path / f"conditions/{name}.toml").write_text(text)
    right, wrong = rerun_approved(box(tmp_path))
    assert (right.name, right.within, wrong.name, wrong.within) == ("right", True, "wrong", False)
    assert wrong.differences[1].difference == -0.5

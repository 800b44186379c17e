"""The limits of holds and tanks, and the Grain Code, on the box barge and the demo ships."""

import math
from dataclasses import replace

import pytest
from pytest import approx
from scipy.integrate import quad
from scipy.optimize import brentq

from keelwatch.errors import InputError
from keelwatch.ship import load_ship
from keelwatch.stability import (
    Bulk,
    Liquid,
    Loading,
    Stow,
    assess,
    assess_many,
    load_booklet,
    read_condition,
)
from keelwatch.stability.forecast import BySpace, follow_plan, forecast
from keelwatch.stability.rules import judge
from tests.support.booklets import altered, evenly, kn_m

HOLD, MID = 'id = "1"\n', 'id = "MID"\n'
SECOND_HOLD = """[[holds]]
id = "2"
x_aft_m = 0
x_fore_m = 20
shape = { kind = "box", y_min_m = -10, y_max_m = 10, z_min_m = 2, z_max_m = 12 }
"""
GRAIN_ROWS = [("depth_m", "volume_m3", "grain_moment_m4"), (0, 0, 0), (2, 800, 6000)]
GRAIN_ROWS += [(9, 3600, 6000), (10, 4000, 500)]


def two_holds(folder, limits, ship=None, **tables):
    (folder / "holds.toml").write_text(limits)
    return altered(folder, ship, SECOND_HOLD, **tables)


def level(each_t, factor_m3_t=1.0, **keys):
    """Both holds alike, so that the draft is (4,100 t + twice that) / 2,050."""
    return Loading(holds=dict.fromkeys("12", Bulk(each_t, factor_m3_t)), **keys)


def statuses(booklet, code, *loadings):
    return [assess(booklet, each).criterion(code).status for each in loadings]


def test_a_hold_over_its_greatest_mass_fails_in_the_condition_and_both_forecasts():
    bulker = load_booklet(load_ship("demo-bulk-carrier"))
    masses_t = dict(zip("1234567", (10, 13, 4, 22, 4, 13, 10), strict=True))
    over = Loading(holds={id: Bulk(1000 * t, 0.35) for id, t in masses_t.items()})
    for mode in ("sea", "harbour"):
        failed = assess(bulker, replace(over, mode=mode)).criterion("hold-mass")
        assert (failed.status, failed.value, failed.limit) == ("fail", 22_000, 14_000)
    before = replace(over, holds=over.holds | {"4": Bulk(13_000, 0.35)}, mode="harbour")
    rates = BySpace(holds={"4": 2000})
    for ahead in (
        forecast(bulker, before, rates),
        follow_plan(bulker, before, rates, BySpace(holds={"4": 15_000})),
    ):
        breach = next(each for each in ahead.breaches if each.criterion.code == "hold-mass")
        assert breach.text == "Mass in hold 4 will exceed 14,000 t in 30 min"


def test_the_worst_hold_is_shown_and_the_others_that_fail_are_named(tmp_path):
    limits = 'holds = [{ id = "1", max_mass_t = 1000 }, { id = "2", max_mass_t = 900 }]'
    booklet = two_holds(tmp_path, limits)
    assert statuses(booklet, "hold-mass", level(900.4), level(901)) == ["pass", "fail"]
    failed = assess(booklet, level(1100)).criterion("hold-mass")
    assert failed.text == "Mass in hold 2: 1,100 t, at most 900 t (and 1 more)"
    assert failed.also == ("Mass in hold 1",)


def test_two_adjacent_holds_are_limited_by_the_draft_and_by_the_mode(tmp_path):
    pair = """[[pairs]]
    holds = ["1", "2"]
    sea = [{ draft_m = 2, most_t = 1050 }, { draft_m = 4, most_t = 3050 }]
    harbour = [{ draft_m = 2, most_t = 3000 }, { draft_m = 4, most_t = 3000 }]"""
    booklet = two_holds(tmp_path, pair)  # 2,050 t is both the limit and the load at 3 m
    assert statuses(booklet, "pair-mass", level(1025), level(1027)) == ["pass", "fail"]
    assert statuses(booklet, "pair-mass", level(1027, mode="harbour")) == ["pass"]


@pytest.mark.parametrize(
    ("bottom", "ballast_t", "status"),
    [
        ('double_bottom = ["AFT"]', 500, "pass"),
        ('double_bottom = ["AFT"]', 499, "fail"),
        ("double_bottom = []", 500, "fail"),
        ("", 500, "not assessed"),
        ("", 499, "fail"),
    ],
)
def test_the_double_bottom_counts_towards_the_least_mass(tmp_path, bottom, ballast_t, status):
    points = ", ".join(f"{{ draft_m = {t}, most_t = 3000, least_t = 500 }}" for t in (1, 9))
    booklet = two_holds(tmp_path, f'[[holds]]\nid = "2"\nsea = [{points}]\n{bottom}')
    loading = Loading({"AFT": Liquid(ballast_t, 1.0)}, {"1": Bulk(500, 1)})
    assert statuses(booklet, "least-mass", loading) == [status]


def test_the_tank_top_bears_the_depth_of_the_cargo_and_a_heap_bears_harder(tmp_path):
    tops = 'holds = [{ id = "1", tank_top_t_m2 = 5 }, { id = "2", tank_top_t_m2 = 5 }]'
    booklet = two_holds(tmp_path, tops)
    assert statuses(booklet, "tank-top", level(2000, 0.4), level(2030, 0.4)) == ["pass", "fail"]
    cone_m3 = math.pi * 9**2 * (peak_m := 9 * math.tan(math.radians(35))) / 3
    heaped = level(cone_m3 / 0.4, 0.4, stows={"1": Stow(repose_deg=35)})
    assert assess(booklet, heaped).criterion("tank-top").value == approx(peak_m / 0.4, rel=0.005)


def test_a_loaded_hold_that_has_no_limit_is_named_and_an_empty_one_is_not(tmp_path):
    booklet = two_holds(tmp_path, 'holds = [{ id = "1", max_mass_t = 1000 }]')
    reasons = {each.code: each.reason for each in assess(booklet, level(500, 0.5)).not_assessed}
    assert reasons["hold-mass"].endswith("no greatest mass for hold 2")
    assert reasons["tank-top"].endswith("holds 1, 2")
    assert "pair-mass" in reasons
    assert statuses(booklet, "hold-mass", Loading(holds={"1": Bulk(100, 0.5)})) == ["pass"]


@pytest.mark.parametrize(
    ("ship", "density_t_m3", "most_pct"),
    [
        ({}, 0.8, 98),
        ({MID: MID + "max_fill_pct = 95\n"}, 0.8, 95),
        ({"depth_m": "limits.max_cargo_fill_pct = 90\ndepth_m"}, 0.8, 90),
        ({MID: MID + "max_density_t_m3 = 1.2\ndenser_if_slack = true\n"}, 1.5, 80),
    ],
)
def test_a_cargo_tank_has_a_filling_limit(tmp_path, ship, density_t_m3, most_pct):
    def filled(pct):
        return Loading(
            {"MID": Liquid(40 * pct * density_t_m3, density_t_m3), "AFT": Liquid(800, 1)}
        )

    loadings = filled(most_pct + 0.04), filled(most_pct + 0.06)
    assert statuses(altered(tmp_path, ship), "fill", *loadings) == ["pass", "fail"]


def test_a_tank_that_is_filling_is_forecast_over_its_limit_only_if_that_is_the_plan(barge):
    loading, rates = Loading({"MID": Liquid(3000, 1.0)}, mode="harbour"), BySpace({"MID": 2000})
    assert not forecast(barge, loading, rates).breaches
    planned = follow_plan(barge, loading, rates, BySpace({"MID": 3980}))
    assert [each.criterion.code for each in planned.breaches] == ["fill"]
    loading = replace(loading, tanks={**loading.tanks, "AFT": Liquid(0, 1.0)})
    beside = follow_plan(barge, loading, BySpace({"MID": 2000, "AFT": 100}), BySpace({"AFT": 100}))
    assert not beside.breaches


def test_a_cargo_denser_than_its_tank_or_hold_is_built_for_fails(tmp_path, barge):
    booklet = altered(tmp_path, {"depth_m": "limits.max_cargo_density_t_m3 = 1.25\ndepth_m"})
    light, heavy, gone = (
        Loading({"MID": Liquid(*each)}) for each in ((99, 1.25), (99, 1.26), (0, 2))
    )
    ore = Loading(holds={"1": Bulk(100, 0.79)})
    found = statuses(booklet, "cargo-density", light, heavy, gone, ore)
    assert found == ["pass", "fail", "pass", "fail"]
    assert statuses(barge, "cargo-density", heavy) == ["not assessed"]


def test_a_barred_range_of_fill_applies_only_at_sea(tmp_path):
    booklet = altered(tmp_path, {MID: MID + "barred_fills_pct = [[20, 80]]\n"})
    fills = [Loading({"MID": Liquid(40 * pct, 1.0)}) for pct in (20, 20.1, 79.9, 80)]
    assert statuses(booklet, "sloshing", *fills) == ["pass", "fail", "fail", "pass"]
    assert assess(booklet, replace(fills[1], mode="harbour")).verdict == "within limits"


def test_a_slack_hold_of_water_with_no_barred_range_is_named(barge):
    water = Loading(holds={"1": Bulk(200, 1.0)}, stows={"1": Stow(liquid=True)})
    assert statuses(barge, "sloshing", water) == ["not assessed"]


def grain_barge(folder, includes_factor="true", rows=GRAIN_ROWS):
    key = f'grain = {{ table = "grain.csv", includes_factor = {includes_factor} }}\n'
    return two_holds(folder, "", {HOLD: HOLD + key}, grain=rows)


def grain(each_t, kg_m=7.0):
    deck = evenly(12_300 - 4100 - 2 * each_t, 1)
    hold_z_m = 2 + each_t * 1.25 / 800
    z_m = (12_300 * kg_m - 4100 * 7 - 2 * each_t * hold_z_m) / deck.mass_t
    stows = {"1": Stow(grain=True), "2": Stow(grain=False)}
    return level(each_t, 1.25, stows=stows, weights=(evenly(deck.mass_t, z_m),))


@pytest.mark.parametrize(
    ("includes", "each_t", "moment_m4"),
    [("true", 1600, 6000), ("false", 1600, 6720), ("false", 3200, 500), ("true", 3199, 500)],
)
def test_only_a_slack_hold_takes_the_codes_factor(tmp_path, includes, each_t, moment_m4):
    condition = assess(grain_barge(tmp_path, includes), grain(each_t))
    assert condition.grain_moment_tm == approx(moment_m4 / 1.25)


@pytest.mark.parametrize(("kg_m", "status"), [(6.5, "pass"), (7.0, "fail")])
def test_the_heel_and_area_after_a_shift_of_grain_are_a_boxs(tmp_path, kg_m, status):
    condition = assess(grain_barge(tmp_path), grain(1600, kg_m))

    def spare_m(deg):
        return kn_m(6, deg) - kg_m * math.sin(math.radians(deg)) - 4800 / 12_300 * (1 - deg / 200)

    heel_deg = brentq(spare_m, 0, 30)
    end_deg = min(max(range(30, 60), key=spare_m), 40)
    heel = condition.criterion("grain-heel")
    assert (heel.status, heel.value) == (status, approx(heel_deg, abs=0.01))
    area_m_rad = math.radians(quad(spare_m, heel_deg, end_deg, epsabs=1e-3)[0])
    assert condition.criterion("grain-area").value == approx(area_m_rad, rel=0.01)


def test_grain_needs_more_gm_and_an_arm_that_gz_never_meets_fails(tmp_path):
    booklet, km_m = grain_barge(tmp_path), 3 + 400 / 72
    loadings = grain(3200, km_m - 0.301), grain(3200, km_m - 0.299)
    assert statuses(booklet, "grain-gm", *loadings) == ["pass", "fail"]
    overturned = assess(booklet, grain(1600, 9.5))
    assert {"grain-heel", "grain-area"} <= {each.code for each in overturned.failures}


def test_a_loading_with_no_grain_yet_is_not_held_to_the_grain_code(tmp_path):
    series = assess_many(grain_barge(tmp_path), grain(1600, 7.0), holds_t={"1": [0, 1600]})
    assert judge(series)["grain-heel"].failed.tolist() == [False, True]


def test_a_cargo_that_may_be_grain_is_asked_about_and_grain_with_no_table_is_named(barge):
    def unassessed(factor_m3_t, stow):
        loading = Loading(holds={"1": Bulk(100, factor_m3_t)}, stows={"1": stow})
        return {each.code for each in assess(barge, loading).not_assessed if "grain" in each.code}

    assert unassessed(1.3, Stow()) == {"grain"}
    assert unassessed(0.4, Stow()) == unassessed(1.3, Stow(grain=False)) == set()
    assert unassessed(1.3, Stow(grain=True)) == {"grain-heel", "grain-area"}


@pytest.mark.parametrize(
    ("last", "words"),
    [((9.5, 3800, 500), "End it with the full hold"), ((10, 4000, 0), "even in a full")],
)
def test_a_grain_table_without_its_full_hold_is_refused(tmp_path, last, words):
    with pytest.raises(InputError, match=words):
        grain_barge(tmp_path, rows=[*GRAIN_ROWS[:-1], last])


@pytest.mark.parametrize(
    ("entry", "words"),
    [
        ("{ mass_t = 1 }", "stowage_factor_m3_t for cargo"),
        ("{ mass_t = 1, density_t_m3 = 1, grain = true }", "liquid, which is not grain"),
        ('{ mass_t = 1, stowage_factor_m3_t = 1, free_surface = "max" }', "only a liquid"),
        ('{ mass_t = 1, density_t_m3 = 1, free_surface = "real" }', "'shift' or a moment"),
        ("{ mass_t = 1, stowage_factor_m3_t = 1, repose_deg = 0.6 }", "repose_deg"),
    ],
)
def test_a_hold_that_cannot_be_so_is_refused(tmp_path, barge, entry, words):
    (tmp_path / "c.toml").write_text(f'holds."1" = {entry}')
    with pytest.raises(InputError, match=words):
        read_condition(barge, tmp_path / "c.toml")

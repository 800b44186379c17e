"""The least ballast, against the box barge's closed forms."""

import math
from dataclasses import replace

import pytest
from pytest import approx

from keelwatch.ballast import Wanted, least_ballast
from keelwatch.errors import InputError
from keelwatch.stability import Liquid, assess, read_condition
from tests.support.bad_orders import demo
from tests.support.booklets import SEA, B, L, at_six_metres, box


@pytest.fixture(scope="module")
def barge(tmp_path_factory):
    return box(tmp_path_factory.mktemp("box"))


def pumped_t(answer):
    return {change.tank: change.to_t - change.from_t for change in answer.changes}


def test_a_trim_takes_its_moment_over_the_longest_lever(barge):
    answer = least_ballast(barge, at_six_metres(), Wanted(trim_m=-1.0))
    mct_tm_m = SEA * B * L**2 / 12
    assert pumped_t(answer) == {"AFT": approx(mct_tm_m / 40, rel=0.03)}


def test_a_draft_takes_its_sinkage_and_half_its_trim(barge):
    answer = least_ballast(barge, at_six_metres(), Wanted(draft_aft_m=6.5))
    m_t = 1 / (SEA * L * B) + 40 / (SEA * B * L**2 / 12) / 2
    assert pumped_t(answer) == {"AFT": approx(0.5 / m_t, rel=0.04)}


def test_a_list_is_taken_off_by_the_opposite_moment(barge):
    answer = least_ballast(barge, at_six_metres(tcg_m=-0.1), Wanted(list_deg=0.0))
    assert pumped_t(answer) == {"WING": approx(12_300 * 0.1 / 9, abs=3)}


def test_a_wanted_list_is_on_the_wanted_side(barge):
    answer = least_ballast(barge, at_six_metres(), Wanted(list_deg=2.0))
    condition = assess(barge, answer.loading)
    moment_tm = condition.displacement_t * condition.gm_m * math.tan(math.radians(2))
    assert pumped_t(answer) == {"WING": approx(moment_tm / 9, rel=0.04)}


def test_a_list_that_may_be_a_loll_gets_no_ballast(barge):
    lolling = at_six_metres(kg_m=8.4, tcg_m=-0.01)  # KM is 8.56 m
    answer = least_ballast(barge, lolling, Wanted(list_deg=0.0))
    assert (answer.fault.code, answer.changes) == ("loll", ())


def test_what_cannot_be_had_is_refused_and_nothing_is_changed(barge):
    answer = least_ballast(barge, at_six_metres(), Wanted(trim_m=-2.9))
    assert answer.fault.text.startswith("Trim")
    assert (answer.changes, answer.loading) == ((), at_six_metres())


def test_a_fixed_tank_is_not_pumped(barge):
    assert least_ballast(barge, at_six_metres(), Wanted(trim_m=-1.0), fixed_tanks=["AFT"]).fault


def test_the_least_carried_pumps_out_what_is_not_needed(barge):
    loading = replace(at_six_metres(), tanks={"AFT": Liquid(400.0, SEA)})
    assert pumped_t(least_ballast(barge, loading, Wanted())) == {}
    assert pumped_t(least_ballast(barge, loading, Wanted(), "carried")) == {"AFT": -400}


@pytest.mark.parametrize("ship", ["tanker", "bulk-carrier"])
def test_a_real_ship_gets_two_figures_at_once_and_stays_upright(ship):
    booklet = demo(ship)
    start = read_condition(booklet, "ballast-departure")
    answer = least_ballast(booklet, start, Wanted(trim_m=-2.5, draft_fore_m=4.7))
    found = assess(booklet, answer.loading)
    assert (answer.fault, found.verdict) == (None, "within limits")
    assert (found.trim_m, found.draft_fore_m) == approx((-2.5, 4.7), abs=0.0101)
    assert abs(found.heel_deg) <= 0.2


@pytest.mark.parametrize(
    "wanted",
    [Wanted(trim_m=math.nan), Wanted(draft_aft_m=-1), Wanted(-1, 6, 6), Wanted(list_deg=90)],
)
def test_an_impossible_wish_is_bad_input(barge, wanted):
    with pytest.raises(InputError):
        least_ballast(barge, at_six_metres(), wanted)

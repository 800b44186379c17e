"""The guide as a simulator drives it: readings in, and orders and a verdict out."""

import copy
import doctest
import math
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest

from keelwatch.errors import InputError
from keelwatch.manoeuvring.guide import ApproachGuide, Hazard, Resumption
from tests.support.crew_trial import VESSEL, guide_for, guided, readings
from tests.support.crewed_sea import Sea

# The ship is to arrive on 000°, and begins on the hose line.
EASY = {"hose_deg": 180, "bearing_off_deg": 0, "current_kn": 1.5, "set_deg": 0, "delay_s": 20}
EASY |= {"wind_m_s": 3, "waves_m": 0.3, "range_m": 800}


def one_ship(by_rudder=False, **keys):
    return Sea(1, 5, by_rudder, **EASY | keys)


def last(advices):
    return list(advices)[-1]


def test_a_ship_is_brought_in_under_go_with_a_way_out_and_each_engine_order_announced():
    sea = one_ship()
    advices = list(guided(sea, guide_for(sea, every_s=150), 3000))
    assert (sea.safe[0], sea.held[0]) == (True, True)
    early = advices[80]
    assert (early.verdict, early.reasons) == ("go", ())
    way_out = early.prediction.way_out
    assert 40 < abs(way_out.last.bow_m) < 120
    assert way_out.room_m > 100
    changes = 0
    for before, after in pairwise(advices[1:]):
        if after.orders.engine_order != before.orders.engine_order:
            changes += 1
            assert before.orders.next_engine_order == after.orders.engine_order
            assert before.orders.next_is_firm
    assert changes >= 3
    assert advices[-1].orders.starts_left >= 2


@pytest.mark.parametrize("phase", [None, 1, 2], ids=["just started", "on the line", "holding"])
def test_a_ship_that_has_overrun_the_point_is_backed_off_the_terminal(phase):
    sea = one_ship(range_m=-100, speed_kn=1.5, delay_s=10)
    resume = Resumption(phase=phase, engine_step=0, engine_starts=10)
    guide = ApproachGuide(VESSEL, 180, sea.hazards(0), predict_every_s=200, resume=resume)
    advices = list(guided(sea, guide, 700, step_s=4))
    first = advices[0]
    assert (first.verdict, first.orders.engine_order) == ("no-go", "Half astern")
    assert first.reasons[0].startswith("Abort the approach")
    assert not sea.touched[0]
    assert abs(sea.bow_m[0]) > 300
    assert advices[-1].orders.starts_left >= 0


def test_a_hazard_on_the_hose_line_is_no_go_and_the_advice_leads_away_in_time():
    sea = one_ship(range_m=1400)
    sea.hazard_m = np.array([-350 + 0j])
    advices = list(guided(sea, guide_for(sea, every_s=60), 1000, step_s=4))
    assert {each.verdict for each in advices} == {"no-go"}
    assert advices[0].reasons[0] == "The predicted track crosses Wellhead"
    assert advices[-1].abort == "The track would cross Wellhead"
    assert sea.clearance_m[0] > 25


def test_a_ship_that_cannot_be_held_is_told_minutes_before_it_leaves():
    sea = one_ship(range_m=20, speed_kn=1.6, wind_m_s=13, wind_off_deg=90, waves_m=2)
    guide = ApproachGuide(VESSEL, 180, predict_every_s=18, resume=Resumption(engine_starts=9))
    told_s = math.inf
    for advice in guided(sea, guide, 900, step_s=4):
        if any("cannot be held" in each for each in advice.reasons):
            told_s = min(told_s, sea.time_s)
        if sea.left_s[0] < math.inf:
            break
    assert told_s + 120 <= sea.left_s[0] < math.inf


def test_the_verdict_follows_a_crew_that_is_too_late():
    sea = one_ship(True, delay_s=60, range_m=2500, heading_off_deg=12)
    advice = last(guided(sea, guide_for(sea, every_s=200), 420))
    assert (advice.crew_follows, advice.crew_delay_s) == ("rudder", pytest.approx(60, abs=4))
    assert advice.verdict != "go"
    assert any(each.startswith("Orders are carried out") for each in advice.reasons)


def test_orders_that_nobody_follows_are_no_go():
    sea = one_ship(range_m=2500, heading_off_deg=-30, wind_m_s=0, waves_m=0)
    guide, steady = guide_for(sea, every_s=200), sea.motion
    for _ in range(60):
        advice = guide.advise(readings(sea))
        sea.follow(2.0, steady.heading_rad, 0.0, steady.engine_m_s)
    assert advice.verdict == "no-go"
    assert advice.reasons[0].startswith("The course to steer has not been followed")


def test_a_ship_that_lies_at_the_point_turning_has_not_arrived_well():
    sea = one_ship(range_m=30, speed_kn=1.5)
    advice = guide_for(sea).advise(readings(sea)._replace(rate_of_turn_deg_min=12))
    assert advice.verdict == "no-go"
    assert "Rate of turn is 12.0°/min (limit 10°/min)" in advice.reasons


@pytest.fixture(scope="module")
def under_go():
    sea = one_ship()
    guide = guide_for(sea, every_s=70)
    assert last(guided(sea, guide, 80)).verdict == "go"
    return sea, guide


@pytest.mark.parametrize(
    ("spoilt", "why"),
    [
        ({"north_m": None}, "No position"),
        ({"east_m": math.inf}, "No position"),
        ({"heading_deg": math.nan}, "No heading"),
        ({"water_speed_m_s": "2"}, "No speed"),
        ({"age_s": 6}, "not new"),
        ({"age_s": math.nan}, "not new"),
        ({"time_s": 78}, "not new"),
        ({"time_s": None}, "not new"),
        ({"north_m": 1e5}, "54 miles off"),
    ],
)
def test_a_reading_that_is_missing_or_stale_gives_no_order(under_go, spoilt, why):
    sea, guide = under_go[0], copy.deepcopy(under_go[1])
    advice = guide.advise(readings(sea)._replace(**spoilt))
    assert (advice.verdict, advice.orders, advice.prediction) == ("no-go", None, None)
    assert why in advice.reasons[0]


@pytest.mark.parametrize(
    "spoilt",
    [{"rudder_deg": None}, {"wave_height_m": -1}, {"wind_speed_m_s": math.nan}, {"time_s": 200}],
)
def test_a_lesser_input_that_is_missing_or_a_gap_rules_out_go(under_go, spoilt):
    sea, guide = under_go[0], copy.deepcopy(under_go[1])
    advice = guide.advise(readings(sea)._replace(**spoilt))
    assert (advice.verdict, advice.orders is None) == ("caution", False)


def test_the_starts_used_are_remembered_over_a_loss_of_input():
    sea = one_ship()
    guide = ApproachGuide(VESSEL, 180, resume=Resumption(engine_starts=7))
    guide.advise(readings(sea)._replace(heading_deg=None))
    assert guide.advise(readings(sea)._replace(time_s=1)).orders.starts_left == 5


@pytest.mark.parametrize(
    ("keys", "why"),
    [
        ({"hose_bearing_deg": 400}, "hose's bearing"),
        ({"law": "lines"}, "Did you mean 'line'"),
        ({"hazards": [Hazard("Wreck", (complex(math.nan, 0),))]}, "Wreck"),
        ({"hazards": [Hazard("Wreck", ())]}, "Wreck"),
    ],
)
def test_an_approach_that_makes_no_sense_is_refused(keys, why):
    with pytest.raises(InputError, match=why):
        ApproachGuide(VESSEL, **{"hose_bearing_deg": 180} | keys)


def test_the_manuals_example_prints_what_it_says():
    page = Path(__file__).parents[3] / "docs/approach.md"
    failed, tried = doctest.testfile(str(page), module_relative=False)
    assert (failed, tried > 3) == (0, True)

"""The stripping level is 200 m³, and the slowest pump takes 60 m³/h."""

import pytest

from keelwatch_services.volume_calc.rules.stripping import Stripping
from tests.support.bench import GONE, PRESENT, SILENT, UNSURE, Bench, tank
from tests.support.rig import planned
from tests.support.ships import coaster

LEVEL = "tank-stripping-level"


@pytest.fixture
def bench(tmp_path):
    return Bench(Stripping, coaster(tmp_path)).plan().doing()


def falling(bench, volume_m3, left_s, out_m3_h=600, to_slops_m3_h=None):
    state = tank("B", volume_m3=volume_m3, rate_m3_h=-out_m3_h, time_to_stripping_s=left_s)
    bench.tanks(state, tank("S", rate_m3_h=to_slops_m3_h))
    return bench.each_second()


def test_the_warning_comes_five_minutes_before_and_goes_when_half_of_the_rest_is_out(bench):
    steps = (251, 301), (250, 300), (250, 301), (100, 0), (99, 0)
    found = [falling(bench, *each) for each in steps]
    assert [each(LEVEL) for each in found] == [GONE, PRESENT, UNSURE, PRESENT, GONE]
    assert found[1].text(LEVEL) == "Tank B will be at its stripping level in 5 min, at 600 m³/h"
    assert found[3].text(LEVEL) == "Tank B is at its stripping level, at 600 m³/h"


@pytest.mark.parametrize(("volume_m3", "found"), [(200, GONE), (200.1, PRESENT)])
def test_a_tank_that_is_first_seen_at_the_level_is_already_being_stripped(bench, volume_m3, found):
    assert falling(bench, volume_m3, 0)(LEVEL) is found


@pytest.mark.parametrize(("refilled_m3", "found"), [(400, UNSURE), (401, PRESENT)])
def test_it_comes_again_only_when_the_tank_has_been_filled_again(bench, refilled_m3, found):
    falling(bench, 250, 300)
    assert falling(bench, 220, None, out_m3_h=0)(LEVEL) is GONE
    falling(bench, refilled_m3, None, out_m3_h=0)
    assert falling(bench, 410, 999)(LEVEL) is (GONE if found is PRESENT else UNSURE)
    assert falling(bench, 220, 100)(LEVEL) is PRESENT


def test_a_pump_that_is_stopped_and_started_for_the_last_of_it_does_not_warn_again(bench):
    falling(bench, 250, 300)
    falling(bench, 220, None, out_m3_h=0)
    assert falling(bench, 220, 100)(LEVEL) is UNSURE


@pytest.mark.parametrize(
    ("out_m3_h", "to_slops_m3_h", "found"),
    [
        (30, None, PRESENT),
        (29, None, GONE),
        (600, 300, PRESENT),
        (600, 301, GONE),
        (30, -99, PRESENT),
    ],
)
def test_a_leak_or_a_flow_to_the_slop_tank_is_no_main_pump(bench, out_m3_h, to_slops_m3_h, found):
    assert falling(bench, 201, 100, out_m3_h, to_slops_m3_h)(LEVEL) is found


@pytest.mark.parametrize(
    ("plan", "found"),
    [
        (planned("B", "discharge", 201), GONE),
        (planned("B", "discharge", 200), PRESENT),
        (planned("B", "discharge"), PRESENT),
        (planned("B", "load", 1900), PRESENT),
    ],
)
def test_a_tank_that_is_to_stop_sooner_has_its_planned_level_instead(bench, plan, found):
    assert falling(bench.plan(plan), 250, 100)(LEVEL) is found


def test_an_officer_who_says_stripping_needs_no_warning_and_a_lost_rate_clears_none(bench):
    assert falling(bench.doing(said=["stripping"]), 250, 100)(LEVEL) is GONE
    bench.tanks(tank("B", 12))
    assert bench.each_second()(LEVEL) is SILENT

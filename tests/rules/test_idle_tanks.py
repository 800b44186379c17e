"""Tank A is planned to load, and tank B is idle. Half a per cent of a tank is 10 m³."""

import pytest

from keelwatch_services.volume_calc.rules.idle_tanks import IdleTanks
from tests.support.bench import GONE, PRESENT, SILENT, UNSURE, Bench, tank
from tests.support.rig import planned

RISING, NO_PLAN = "tank-idle-rising", "cargo-plan-missing"


@pytest.fixture
def bench(ship):
    return Bench(IdleTanks, ship).plan(planned("A"))


def holding(bench, *volumes_m3, **fields):
    """What is found at the last of these volumes."""
    for volume_m3 in volumes_m3:
        found = bench.tanks(tank("W", 5), tank("B", volume_m3=volume_m3, **fields))
    return found(RISING)


def test_an_idle_tank_alarms_half_a_percent_above_the_least_that_it_has_held(bench):
    assert holding(bench, 1003, 1000, 1009.9) is UNSURE
    assert holding(bench, 1010) is PRESENT
    assert holding(bench, None) is SILENT


def test_the_ship_may_set_its_own_rise(ship):
    bench = Bench(IdleTanks, ship, rise_pct=1).plan(planned("B", "discharge"))
    assert [holding(bench, 1000, volume_m3) for volume_m3 in (1019, 1020)] == [UNSURE, PRESENT]


def test_waves_are_passed_over_for_the_steady_volume(bench):
    assert holding(bench, 1000, 1050, steady_volume_m3=1000) is UNSURE


def test_warming_by_a_degree_an_hour_is_allowed_for(bench):
    holding(bench, 1000)
    assert holding(bench.after(1800), 1010.9) is UNSURE
    assert holding(bench, 1011.1) is PRESENT


@pytest.mark.parametrize(("sounding_m", "found"), [(0, UNSURE), (0.01, PRESENT)])
def test_what_may_hide_under_a_dry_gauge_is_no_rise(bench, sounding_m, found):
    assert holding(bench, 0, 30, sounding_m=sounding_m) is found


@pytest.mark.parametrize(
    ("low_m3", "for_s", "found"), [(500, 9, UNSURE), (500, 10, PRESENT), (990, 0, PRESENT)]
)
def test_a_sudden_fall_is_believed_after_ten_seconds(bench, low_m3, for_s, found):
    holding(bench, 1000, low_m3)
    assert holding(bench.after(for_s), low_m3, 1000.01) is found


def test_each_fall_has_its_own_ten_seconds(bench):
    holding(bench, 1000, 500, 1000)
    assert holding(bench.after(60), 500, 1000) is UNSURE


def test_the_alarm_clears_ten_minutes_after_the_rise_has_stopped_and_comes_again(bench):
    holding(bench, 1000, 1030)
    assert holding(bench.after(599), 1031) is PRESENT
    assert holding(bench.after(1), 1031) is GONE
    assert holding(bench, 1041.1) is PRESENT


def test_a_leak_that_creeps_on_does_not_clear(bench):
    holding(bench, 1000, 1030)
    assert holding(bench.after(600), 1031.1) is PRESENT


@pytest.mark.parametrize(("volume_m3", "found"), [(1011.3, PRESENT), (1011.4, GONE)])
def test_a_rise_that_stopped_at_the_limit_stays_an_alarm(bench, volume_m3, found):
    holding(bench, 1000, volume_m3)
    assert holding(bench.after(600), volume_m3) is found  # warming has allowed 0.33 m³


def test_a_leak_into_a_tank_that_was_drawn_down_is_seen_to_go_on(bench):
    holding(bench, 1000, 500)
    holding(bench.after(10), 500)
    assert holding(bench.after(600), 530) is PRESENT


def test_a_tank_that_is_planned_to_load_may_rise_as_may_all_with_no_plan(bench, ship):
    holding(bench, 1000)
    assert holding(bench.plan(planned("B")), 1500) is GONE
    assert holding(bench.plan(), 1600) is GONE
    assert holding(bench.plan(planned("A")), 1700) is UNSURE
    assert holding(Bench(IdleTanks, ship), 1000, 1500) is SILENT


@pytest.mark.parametrize(
    ("plan", "rate_m3_h", "found"),
    [((), 0.5, PRESENT), ((), 0, GONE), ((), None, GONE), ((planned("A"),), 500, GONE)],
)
def test_cargo_that_comes_in_with_no_plan_is_a_caution(bench, plan, rate_m3_h, found):
    bench.plan(*plan).tanks(tank("A", 50, rate_m3_h=rate_m3_h))
    assert bench.each_second()(NO_PLAN) is found

import math
from random import Random

import pytest

from keelwatch_contracts.readings import SOURCES, ManualEntry, Sources, SourceStatus
from tests.support.rig import Rig, planned
from tests.support.ships import barge


@pytest.fixture
def rig(tmp_path):
    return Rig(barge(tmp_path))


def noise(seed=1, sigma_pct=0.02):
    random = Random(seed)
    return lambda: random.gauss(0, sigma_pct)


def report(rig, seconds, entries=(), **status):
    for _ in range(seconds):
        source = SourceStatus(id="gauging", settled=True, **status)
        rig.hear(SOURCES, Sources(time=rig.clock.now(), sources=(source,), entries=entries))
        rig.run(1)


def test_any_number_of_alarms_stand_at_once_with_a_flag_for_each_kind(rig):
    rig.run(5, lambda _: {"A": 98, "B": 95, "W": 100, "manifold.M1.pressure": 1000.0})
    assert set(rig.alarm_states.alarms) == {
        ("tank-fill-95", "A"),
        ("tank-fill-98", "A"),
        ("tank-fill-95", "B"),
        ("manifold-pressure-high", "M1"),
    }
    summary = rig.alarm_states.message().summary
    assert (summary["tank-fill-98"], summary["tank-pressure-high"]) == (True, False)


def test_fill_goes_by_the_volume_corrected_for_trim(rig):
    rig.run(10, lambda _: {"A": 94, "hull.trim": 1.5})  # 1.2 % more at the centre
    assert rig.raised() == {"tank-fill-95"}


@pytest.mark.parametrize(("kpa", "code"), [(14.0, "tank-pressure-high"), (-3.5, "tank-vacuum")])
def test_a_pressure_on_its_limit_alarms_at_once_and_holds_within_the_deadband(rig, kpa, code):
    rig.read({"tank.A.pressure": kpa})
    assert rig.is_active(code, "A")
    rig.run(20, lambda _: {"tank.A.pressure": 0.98 * kpa})
    assert rig.is_active(code, "A")
    rig.run(5, lambda _: {"tank.A.pressure": 2.0})
    assert not rig.is_active(code, "A")


def test_a_second_transmitter_cannot_clear_what_a_dead_one_raised(rig):
    rig.read({"tank.A.pressure": 20.0}, source="spare")
    rig.run(30, lambda _: {"tank.A.pressure": 2.0})
    assert rig.is_active("tank-pressure-high", "A")
    rig.read({"tank.A.pressure": 2.0}, source="spare")
    rig.run(5, lambda _: {"tank.A.pressure": 2.0})
    assert not rig.is_active("tank-pressure-high", "A")


def test_missing_readings_clear_no_alarm(rig):
    rig.run(5, lambda _: {"A": 99, "tank.A.pressure": 20.0})
    rig.run(600, lambda _: {"tank.A.sounding": None, "tank.A.pressure": None})
    assert rig.is_active("tank-fill-98", "A")
    assert rig.is_active("tank-pressure-high", "A")


def test_one_good_reading_before_a_sensor_dies_clears_no_alarm(rig):
    rig.run(1, lambda _: {"tank.A.pressure": 20.0, "A": 99})
    rig.run(1, lambda _: {"tank.A.pressure": 0.0, "A": 0})
    rig.run(60)
    assert rig.is_active("tank-pressure-high", "A")
    assert rig.is_active("tank-fill-98", "A")


def test_a_sensor_that_falls_silent_joins_its_alarm(rig):
    rig.run(5, lambda _: {"A": 96})
    report(rig, 10, lost={"tank.A.sounding": "no reading"})
    assert rig.is_active("tank-fill-95", "A")
    assert rig.is_active("sensor-stale", "A")


def test_a_second_gauge_that_never_agreed_clears_nothing_until_it_falls(rig):
    for _ in range(5):
        rig.read({"tank.A.sounding": 9.6}, source="radar")
        rig.run(1, lambda _: {"A": 80})
    rig.run(30, lambda _: {"A": 80})
    assert rig.is_active("tank-fill-95", "A")
    rig.run(5, lambda _: {"A": 79})
    assert not rig.is_active("tank-fill-95", "A")


def test_slosh_that_crosses_for_three_seconds_raises_nothing(rig):
    rig.run(600, lambda time_s: {"A": 95.4 if time_s % 10 < 3 else 94.4})
    assert rig.raised() == set()


@pytest.mark.parametrize("period_s", [7, 11, 16])
def test_waves_in_a_full_tank_are_not_taken_for_filling(rig, period_s):
    rig.run(900, lambda time_s: {"A": 94.3 + 0.5 * math.sin(math.tau * time_s / period_s)})
    assert rig.raised() == set()


@pytest.mark.parametrize("sigma_pct", [0, 0.05])
def test_a_level_resting_on_the_threshold_alarms_once(rig, sigma_pct):
    wobble = noise(sigma_pct=sigma_pct)
    rig.run(900, lambda _: {"A": 95 + wobble()})
    assert (len(rig.times("tank-fill-95")), rig.times("tank-fill-95", change="cleared")) == (1, [])


def test_a_true_rise_alarms_within_five_seconds(rig):
    rig.run(130, lambda time_s: {"A": 94 + (time_s - 0.01) / 100})
    assert 100 < rig.times("tank-fill-95")[0] <= 105


def test_a_whole_source_is_one_alarm(tmp_path):
    rig = Rig(barge(tmp_path, cargo=[f"T{n}" for n in range(50)]))
    lost = {f"tank.T{n}.sounding": "no reading" for n in range(50)}
    report(rig, 1, lost=dict(list(lost.items())[:2]))
    report(rig, 8, lost=lost, problem="cannot connect")
    assert list(rig.alarm_states.alarms) == [("sensor-stale", "gauging")]


def test_a_further_loss_sounds_an_acknowledged_alarm_again(rig):
    report(rig, 3, lost={"tank.A.temperature": "broken"})
    rig.alarm_states.acknowledge(("sensor-stale", "A"), "mate")
    report(rig, 1, lost={"tank.A.temperature": "broken", "tank.A.sounding": "broken"})
    assert rig.alarm_states.alarms["sensor-stale", "A"].state == "unacknowledged"


def test_a_jump_too_fast_to_be_true_still_alarms(rig):
    rig.run(30, lambda _: {"A": 10})
    rig.run(1, lambda _: {"A": 99})
    assert rig.times("tank-fill-98") == [30]
    rig.run(10, lambda _: {"A": 99})
    assert rig.alarm_states.message().alarms[0].code == "tank-fill-98"


@pytest.mark.parametrize("pct_h", [1, 30])
def test_an_idle_tank_that_rises_alarms_within_one_percent(rig, pct_h):
    rig.set_plan(planned("A", target_m3=1800))
    wobble = noise()
    rig.run(3600 // pct_h, lambda t: {"A": 40 + t / 200, "B": 60 + pct_h * t / 3600 + wobble()})
    assert [alarm.subject for _, _, alarm in rig.events if alarm.code == "tank-idle-rising"] == [
        "B"
    ]


def test_noise_and_warming_raise_nothing_and_a_stopped_leak_clears(rig):
    rig.set_plan(planned("B", "idle"))
    wobble = noise()
    rig.run(3600, lambda time_s: {"B": 60 + 0.08 * time_s / 3600 + wobble()})
    assert rig.raised() == set()
    rig.run(1000, lambda time_s: {"B": min(60.08 + (time_s - 3600) / 100, 61) + wobble()})
    assert (
        len(rig.times("tank-idle-rising"))
        == len(rig.times("tank-idle-rising", change="cleared"))
        == 1
    )


def test_loading_with_no_plan_is_a_silent_caution(rig):
    rig.run(90, lambda time_s: {"A": 40 + time_s / 100})
    assert rig.alarm_states.alarms["cargo-plan-missing", "cargo"].state == "acknowledged"


def test_a_gauge_that_freezes_while_the_manifold_flows_is_named(rig):
    def gauges(time_s):
        fills = {"A": 40 + min(time_s, 200) / 100, "B": 20 + time_s / 100}
        return fills | {"manifold.M1.flow": 1440.0}

    rig.run(500, gauges)
    assert 200 < rig.times("gauge-frozen", "A")[0] < 300
    assert (rig.times("gauge-frozen", "B"), len(rig.times("flow-mismatch"))) == ([], 1)


def test_a_tank_that_is_shut_is_not_taken_for_frozen(rig):
    def gauges(time_s):
        first_pct = min(time_s, 200) / 100
        return {"A": 40 + first_pct, "B": 20 + time_s / 50 - first_pct, "manifold.M1.flow": 1440.0}

    rig.run(600, gauges)
    assert not rig.raised() & {"gauge-frozen", "flow-mismatch"}


@pytest.mark.parametrize(("ullage_m", "alarms"), [(5.96, False), (5.8, True)])
def test_a_dip_is_checked_against_the_gauge(rig, ullage_m, alarms):
    dip = ManualEntry(
        signal="tank.A.ullage",
        value=ullage_m,
        operator="mate",
        entered=rig.clock.now(),
        valid_for_s=60,
        gauged={"tank.A.sounding": 5.0},
    )
    report(rig, 1, entries=(dip,))
    assert rig.is_active("gauge-dip-mismatch", "A") == alarms


@pytest.mark.parametrize(("fill_pct", "switch"), [(96, 0), (80, 1)])
def test_gauge_and_switch_that_disagree_alarm_and_the_fuller_is_believed(rig, fill_pct, switch):
    rig.run(15, lambda _: {"A": fill_pct, "tank.A.high_switch": switch})
    assert rig.raised() == {"gauge-switch-mismatch", "tank-fill-95"}


def test_a_switch_cannot_clear_what_a_dead_gauge_raised(rig):
    rig.run(5, lambda _: {"A": 96, "tank.A.high_switch": 1, "tank.B.high_switch": 1})
    rig.run(7, lambda _: {"tank.A.high_switch": 1, "tank.B.high_switch": 1})
    rig.run(30, lambda _: {"tank.A.high_switch": 0, "tank.B.high_switch": 0})
    assert (rig.is_active("tank-fill-95", "A"), rig.is_active("tank-fill-95", "B")) == (True, False)


@pytest.mark.parametrize(("other_pct", "warned"), [(85.2, True), (80, False)])
def test_two_tanks_that_will_finish_together_warn_with_time_to_act(rig, other_pct, warned):
    rig.set_plan(planned("A", target_m3=1800), planned("B", target_m3=1800))
    rig.run(60, lambda time_s: {"A": 85 + time_s / 300, "B": other_pct + time_s / 300})
    assert rig.raised() == ({"tanks-finish-together"} if warned else set())


def test_a_rate_too_high_for_topping_off_warns_a_quarter_of_an_hour_before(rig):
    rig.set_plan(planned("A", target_m3=1800, topping_off_rate_m3_h=400))
    rig.run(200, lambda time_s: {"A": 80 + time_s / 100})
    assert rig.times("topping-off-rate") == [pytest.approx(120, abs=2)]


def test_the_alarm_comes_while_there_is_just_time_to_stop(rig):
    rig.run(300, lambda time_s: {"A": 90 + time_s / 40})
    assert rig.times("tank-overflow-imminent") == [pytest.approx(320 - 120, abs=2)]


def test_a_plan_that_overflows_when_warm_is_a_warning_until_it_is_changed(rig):
    gasoline = {"density_kg_m3": 740, "loading_temperature_c": 15, "max_temperature_c": 35}
    rig.set_plan(planned("A", target_m3=1960, **gasoline))
    rig.run(1)
    assert "100.5 %" in rig.alarm_states.alarms["plan-overfill-when-warm", "A"].text
    rig.set_plan(planned("A", target_m3=1900, **gasoline))
    rig.run(1)
    assert not rig.is_active("plan-overfill-when-warm", "A")


def test_the_planned_level_alarms_clears_at_rest_and_alarms_if_the_tank_creeps_on(rig):
    rig.set_plan(planned("A", target_m3=1600))
    rig.run(400, lambda time_s: {"A": min(79.7 + time_s / 300, 80.1)})
    assert rig.times("tank-planned-level") == [pytest.approx(94, abs=1)]
    assert not rig.is_active("tank-planned-level", "A")
    rig.run(200, lambda time_s: {"A": 80.1 + (time_s - 400) / 300})
    assert rig.is_active("tank-planned-level", "A")


def test_a_pause_just_short_of_the_planned_level_does_not_hold_its_alarm_back(rig):
    rig.set_plan(planned("A", target_m3=1600))
    rig.run(200, lambda _: {"A": 79.7})
    rig.run(110, lambda time_s: {"A": 79.7 + (time_s - 200) / 300})
    assert rig.times("tank-planned-level") == [pytest.approx(294, abs=1)]


def test_a_noisy_level_that_rests_on_the_planned_level_alarms_once(rig):
    rig.set_plan(planned("A", target_m3=1600))
    jitter = noise()
    rig.run(600, lambda time_s: {"A": min(79.7 + time_s / 300, 80.01) + jitter()})
    assert len(rig.times("tank-planned-level")) == 1
    assert not rig.is_active("tank-planned-level", "A")


def test_a_switch_that_is_heard_twice_is_tripped_if_either_says_so(rig):
    for _ in range(6):
        rig.read({"tank.A.high_switch": 1.0}, source="panel")
        rig.run(1, lambda _: {"A": 80, "tank.A.high_switch": 0.0})
    assert rig.is_active("tank-fill-95", "A")


def test_an_impossible_level_stays_an_alarm_when_no_more_is_heard_of_the_tank(rig):
    for _ in range(4):
        rig.read({"tank.A.sounding": 30.0})
        report(rig, 1)
    assert rig.is_active("sensor-stale", "A")
    report(rig, 20)
    assert rig.is_active("sensor-stale", "A")
    for _ in range(6):
        rig.read({"tank.A.sounding": 5.0})
        report(rig, 1)
    assert not rig.is_active("sensor-stale", "A")


def test_a_tank_that_was_shut_long_ago_is_not_named_when_another_gauge_freezes(rig):
    def gauges(time_s):
        first_pct = min(time_s, 60) / 50
        second_pct = min(time_s, 240) / 50 - first_pct
        return {"A": 40 + first_pct, "B": 20 + second_pct, "manifold.M1.flow": 1440.0}

    rig.run(330, gauges)
    assert [len(rig.times("gauge-frozen", tank)) for tank in "AB"] == [0, 1]

"""A voyage's ordinary work, which is inferred and raises only what the crew has asked for."""

import math

import pytest

from tests.support.flows import AT_SEA, Flows
from tests.support.rig import planned, target


def rolling(fill_pct, wave_pct, period_s, rise_pct_h=0.0):
    """Five degrees each way, with the liquid a little behind the ship."""

    def gauges(time_s):
        angle = math.tau * time_s / period_s + 1
        waves_pct = wave_pct * (math.sin(angle - 0.3) + 0.3 * math.sin(1.13 * angle))
        level_pct = fill_pct + rise_pct_h * time_s / 3600 + waves_pct
        return {"A": level_pct, "hull.heel": 5 * math.sin(angle)}

    return gauges


@pytest.mark.parametrize(
    ("rates_m3_h", "fills_pct", "activity"),
    [
        ({"A": 300, "B": 300}, {}, "loading"),
        ({"A": -600}, {}, "discharging"),
        ({"A": -300, "B": 300}, {}, "transferring"),
        ({"F": -100, "G": 100}, {}, "transferring"),
        ({"A": -80, "S": 80}, {"A": 4}, "stripping"),
        ({"F": 200}, {}, "bunkering"),
        ({"W": 45, "X": 50}, {}, "ballasting"),
    ],
)
def test_the_work_is_inferred_and_is_no_alarm_even_with_no_plan(
    voyage, rates_m3_h, fills_pct, activity
):
    Flows(voyage, **fills_pct).run(60).run(1800, **rates_m3_h)
    assert (voyage.operation.seen, voyage.alarms()) == ((activity,), set())


def test_a_ship_under_way_is_at_sea_and_stays_so_if_its_speed_is_lost(voyage):
    Flows(voyage, AT_SEA).run(30)
    assert (voyage.operation.seen, voyage.operation.at_sea) == (("at sea",), True)
    Flows(voyage, {}).run(7200, 120)
    assert voyage.operation.at_sea is True


@pytest.mark.parametrize("metered_m3_h", [None, 0])
def test_stripping_to_the_slop_tank_is_quiet_though_the_plan_says_nothing_of_it(
    voyage, metered_m3_h
):
    voyage.set_plan(planned("A", "discharge"), planned("B", "discharge"))
    flows = Flows(voyage, A=2, B=0.5).run(60, metered_m3_h=metered_m3_h)
    flows.run(1800, 10, metered_m3_h, A=-100, S=100).run(300, 10, metered_m3_h)
    flows.run(900, 10, metered_m3_h, B=-100, S=100).run(900, 10, metered_m3_h)
    assert voyage.alarms() == set()


def test_a_slop_tank_that_rises_during_the_main_discharge_is_an_alarm(voyage):
    voyage.set_plan(planned("A", "discharge"))
    Flows(voyage).run(900, 10, A=-900, S=60)
    assert voyage.alarms() == {("tank-idle-rising", "S")}


def test_lines_fill_the_terminal_stops_and_the_lines_are_drained_with_no_alarm(voyage):
    voyage.set_plan(planned("A", "load", 1900), planned("B", "load", 1900))
    flows = Flows(voyage).run(60, metered_m3_h=0).run(600, metered_m3_h=400)
    flows.run(600, metered_m3_h=1600, A=800, B=800).run(600, metered_m3_h=0)
    flows.run(300, metered_m3_h=1600, A=800, B=800).run(180, metered_m3_h=0)
    flows.run(900, metered_m3_h=0, S=250).run(300, metered_m3_h=0)
    assert voyage.alarms() == set()


def test_more_than_the_lines_hold_is_missed(voyage):
    voyage.set_plan(planned("A", "load", 1900))
    Flows(voyage).run(200, metered_m3_h=0).run(1000, metered_m3_h=400)
    # The lines take 80 m³. Then come half of the time that flows are averaged over, and the delay.
    # While that mean climbs to 225 m³/h, the gauges are allowed to lag: 23 s of the flow.
    assert voyage.times("flow-mismatch") == [pytest.approx(200 + 720 + 75 + 120 + 23, abs=10)]
    assert voyage.text("flow-mismatch", "cargo").endswith("Tank A is planned, and does not move")


@pytest.mark.parametrize("place", [AT_SEA, {}], ids=["under way", "no speed"])
@pytest.mark.parametrize(("wave_pct", "period_s"), [(0.6, 9), (1.7, 14), (1, 23)])
def test_waves_in_a_nearly_full_tank_are_no_overfill(voyage, place, wave_pct, period_s):
    voyage.set_plan(planned("A", "load", 1952))
    gauges = rolling(97.6, wave_pct, period_s)
    voyage.run(900, lambda time_s: gauges(time_s) | place)
    assert voyage.alarms() == {("tank-fill-95", "A")}


def test_a_true_rise_under_waves_still_alarms(voyage):
    voyage.run(900, rolling(97.6, 1, 14, rise_pct_h=3))
    (time_s,) = voyage.times("tank-fill-98")
    assert 98 <= 97.6 + 3 * time_s / 3600 <= 98.1


def test_a_switch_that_waves_wash_is_no_alarm_until_it_stays_on(voyage):
    def gauges(time_s, is_held=False):
        read = rolling(97.6, 1, 14)(time_s)
        return read | {"tank.A.overfill_switch": float(is_held or read["A"] >= 98)}

    voyage.run(1, rolling(97.6, 1, 14))
    voyage.run(300, gauges)
    assert voyage.alarms() == {("tank-fill-95", "A")}
    voyage.run(16, lambda time_s: gauges(time_s, is_held=True))
    assert voyage.text("tank-fill-98", "A") == "Tank A: the overfill switch is on"


def test_a_finished_tank_that_warms_past_its_level_raises_nothing_more(voyage):
    voyage.set_plan(planned("B", "load", 1800, max_temperature_c=40))
    flows = Flows(voyage, B=89.8).run(60, B=240).run(300)
    flows.run(36_000, 120, each_step=lambda t: {"tank.B.temperature": 20 + t / 3600}, B=1.5)
    assert (voyage.alarms(), len(voyage.times("tank-planned-level"))) == (
        {("tank-planned-level", "B")},
        1,
    )


def test_a_fuel_tank_has_level_alarms_with_no_plan_at_all(voyage):
    Flows(voyage, F=93).run(1200, F=400)
    codes = "tank-fill-95", "tank-overflow-imminent", "tank-fill-98"
    assert voyage.alarms() == {(code, "F") for code in codes}


def test_bunkering_has_a_target_a_topping_off_rate_and_idle_tanks(voyage):
    voyage.set_plan(target("F", "load", 1700))
    Flows(voyage, F=75).run(1900, F=400, G=50)
    codes = {("topping-off-rate", "F"), ("tank-planned-level", "F"), ("tank-idle-rising", "G")}
    assert voyage.alarms() == codes
    assert voyage.times("tank-planned-level") == [pytest.approx(1800, abs=15)]


@pytest.mark.parametrize(("operation", "way"), [("load", 1), ("discharge", -1)])
def test_a_ballast_tank_has_a_target_even_at_sea(voyage, operation, way):
    voyage.set_plan(target("W", operation, 1000 + way * 100))
    Flows(voyage, AT_SEA, W=50).run(620, W=way * 600).run(600)
    assert voyage.alarms() == {("tank-planned-level", "W")}


@pytest.mark.parametrize(
    "plan", [(), (planned("A", "discharge"),), (planned("A", "discharge", 0),)]
)
def test_the_stripping_level_is_announced_once_and_five_minutes_before(voyage, plan):
    voyage.set_plan(*plan)
    flows = Flows(voyage, A=20).run(300, A=-1200)
    assert voyage.states["A"].time_to_stripping_s == pytest.approx(300, abs=10)
    flows.run(300, A=-1200).run(120).run(1500, A=-300)
    assert voyage.alarms() == {("tank-stripping-level", "A")}
    assert voyage.times("tank-stripping-level") == [pytest.approx(305, abs=10)]


def test_a_discharge_that_is_to_stop_above_the_stripping_level_has_only_its_own_alarm(voyage):
    voyage.set_plan(planned("A", "discharge", 240))
    Flows(voyage, A=20).run(500, A=-1200).run(300)
    assert voyage.alarms() == {("tank-planned-level", "A")}


@pytest.mark.parametrize("step_s", [10, 60])
def test_a_heel_that_comes_only_with_the_gauges_is_no_alarm_until_the_ship_lists(voyage, step_s):
    voyage.run(40 * step_s, lambda time_s: {"hull.heel": 6 * math.sin(time_s / 2.3)}, step_s=step_s)
    assert (voyage.alarms(), voyage.is_active("inclinometer-slow", "ship")) == (set(), True)
    voyage.run(9 * step_s, lambda time_s: {"hull.heel": 11 + math.sin(time_s / 2.3)}, step_s=step_s)
    assert voyage.alarms() == {("list-high", "ship"), ("list-muster", "ship")}


def test_a_ballast_pump_that_starts_and_stops_between_readings_a_minute_apart_is_quiet(voyage):
    Flows(voyage, W=90).run(1200, 60).run(900, 60, W=-3000).run(1200, 60)
    assert voyage.alarms() <= {("inclinometer-slow", "ship")}


def test_a_ballast_tank_that_gives_a_trickle_beside_the_others_is_quiet_during_cargo_work(voyage):
    voyage.set_plan(planned("A", "load", 1900))
    Flows(voyage, A=5, W=90, X=90).run(60).run(8000, 40, A=600, W=-600, X=-12)
    assert voyage.alarms() == set()


@pytest.mark.parametrize(("roll_deg", "is_frozen"), [(0.03, False), (3, True)])
def test_levels_that_fall_quiet_are_frozen_only_if_the_ship_rolls_on(voyage, roll_deg, is_frozen):
    def rolling(most_deg):
        return lambda time_s: {"hull.heel": most_deg * math.sin(time_s / 1.8)}

    flows = Flows(voyage, AT_SEA).run(300, each_step=rolling(3))
    flows.stick(*flows.fills_pct).run(200, each_step=rolling(roll_deg))
    assert bool(voyage.times("source-frozen")) == is_frozen


def test_a_source_whose_other_levels_rise_is_not_frozen_when_its_idle_ones_fall_quiet(voyage):
    voyage.set_plan(*(planned(id, "load", 1900) for id in "ABC"))
    rates_m3_h = dict.fromkeys("ABC", 600)
    flows = Flows(voyage).run(600, **rates_m3_h).stick(*"SWXFGV").run(300, **rates_m3_h)
    assert voyage.times("source-frozen") == []
    flows.stick(*"ABC").run(200)
    assert len(voyage.times("source-frozen")) == 1


def test_a_tank_that_fills_slowly_is_not_asked_about_when_a_fast_one_finishes(voyage):
    voyage.set_plan(planned("A", "load", 1100), planned("B", "load", 1900))
    Flows(voyage).run(60).run(400, A=900, B=150).run(400, B=150)
    assert voyage.times("flow-stop-unconfirmed") == []


def test_the_roll_is_taken_out_of_a_heel_that_is_polled(voyage):
    flows, heels_deg = Flows(voyage, AT_SEA), []
    for _ in range(60):
        flows.run(5, each_step=lambda _: {"hull.heel": 7 * math.sin(5 * len(heels_deg) / 1.48)})
        heels_deg.append(voyage.watch.tanks([]).heel_deg)
    assert heels_deg[30:] == pytest.approx([0] * 30, abs=0.5)


def test_lines_that_drain_to_the_slop_tank_do_not_discredit_the_meter(voyage):
    voyage.set_plan(planned("A", "load", 1900))
    flows = Flows(voyage, A=80).run(300, metered_m3_h=380, A=380)
    flows.run(100, metered_m3_h=380, A=380, S=200).run(200, metered_m3_h=0, S=200)
    assert voyage.times("gauge-frozen") == voyage.times("flow-stop-unconfirmed") == []

"""Faults that something else could hide: waves, a word, a dead meter, a shelf or a zero."""

import math

import pytest

from keelwatch_contracts.readings import ManualEntry, Sources
from tests.support.bench import partly
from tests.support.flows import AT_SEA, IN_PORT, Flows
from tests.support.rig import planned, target

QUESTION = "flow-stop-unconfirmed"


def loading(rig, metered_m3_h=None):
    rig.set_plan(planned("A", "load", 1880), planned("B", "load", 1700))
    return Flows(rig, A=60, B=40).run(180, metered_m3_h=metered_m3_h, A=600, B=600)


def test_a_fast_loss_in_heavy_rolling_is_found_within_three_percent(voyage):
    def gauges(time_s):
        wave = math.sin(2 * math.pi * time_s / 11)
        lost_pct = max(time_s - 300, 0) * 600 / 72_000
        return AT_SEA | {"hull.heel": 8 * wave, "A": 90 - lost_pct + 1.2 * wave}

    voyage.run(660, gauges)
    assert voyage.alarms() == {("tank-losing", "A")}
    assert voyage.operation.seen == ("at sea",)


def test_a_holed_tank_does_not_end_the_word_that_the_ship_is_at_sea(voyage):
    voyage.say("at sea")
    Flows(voyage, {}, A=90).run(60).run(300, A=-500).run(900, A=-500, X=200)
    assert voyage.operation.at_sea
    assert voyage.alarms() == {("tank-losing", "A"), ("tank-flooding", "X")}


def test_a_leak_into_ballast_keeps_its_name_when_ballasting_is_said(voyage):
    flows = Flows(voyage, AT_SEA, A=90).run(60).run(1800, 15, A=-60, W=60)
    voyage.say("ballasting")
    flows.run(600, 15, A=-60, W=360)
    assert voyage.alarms() == {("tank-leak", "W")}
    assert voyage.is_active("tank-leak", "W")


def test_a_meter_that_reads_nothing_does_not_explain_a_gauge_that_stops(voyage):
    loading(voyage, 1200).stick("A").run(150, metered_m3_h=0, A=600, B=600)
    assert ("gauge-frozen", "A") in voyage.alarms()


def test_a_stop_whose_flow_is_only_half_taken_is_asked_about(voyage):
    loading(voyage).stick("A").run(150, A=900, B=900)
    assert voyage.alarms() == {(QUESTION, "cargo")}


def test_a_nearly_full_tank_that_does_not_rise_after_a_changeover_is_asked_about(voyage):
    voyage.set_plan(
        *(planned(id, "load", m3) for id, m3 in (("A", 1640), ("B", 1880), ("C", 1500)))
    )
    flows = Flows(voyage, A=80, B=91, C=10).stick("B").run(320, 20)
    flows.run(240, A=600).run(40, B=600, C=600)
    assert not voyage.is_active(QUESTION, "cargo")
    flows.run(60, B=600, C=600)
    assert "Tank B: planned to load, and not rising" in voyage.text(QUESTION, "cargo")


def test_a_discharge_straight_after_loading_is_quiet(voyage):
    voyage.set_plan(planned("A", "load", 1640))
    flows = Flows(voyage, A=80, B=60).run(240, A=600).run(20)
    voyage.set_plan(planned("B", "discharge"))
    flows.run(600, B=-600)
    assert voyage.raised() <= {"tank-planned-level", "topping-off-rate"}


def test_a_dip_raises_the_fill_alarms_of_a_gauged_tank_and_falls_with_the_gauge(voyage):
    def hold(seconds, gauge_pct):
        voyage.run(seconds, lambda _: {"A": gauge_pct})
        return voyage.is_active("tank-fill-98", "A")

    dip = partly(ManualEntry, signal="tank.A.sounding", value=9.95, gauged={"tank.A.sounding": 5})
    voyage.watch.hear_dips(partly(Sources, entries=(dip,)))
    assert hold(5, 50)
    assert voyage.text("tank-fill-98", "A").startswith("Tank A is 99.5 % full by the dip")
    assert [hold(10, gauge_pct) for gauge_pct in (49, 48.1, 47.9)] == [True, True, False]


def test_a_sound_gauge_ends_the_shelf_of_a_faulty_one(voyage):
    def is_shelved(sound_m):
        for _ in range(5):
            voyage.read({"tank.A.sounding": sound_m}, "radar")
            voyage.run(1, lambda _: {"A": 99.5})
        return bool(voyage.alarm_states.alarms["tank-fill-98", "A"].shelf)

    is_shelved(9.7)
    voyage.alarm_states.shelve(("tank-fill-98", "A"), "mate", "faulty", 3600)
    assert [is_shelved(9.79), is_shelved(9.81)] == [True, False]


@pytest.mark.parametrize(
    ("signal", "high", "code", "is_believed_later"),
    [
        ("tank.A.oxygen", 11, "oxygen-high", False),
        ("tank.A.temperature", 60, "tank-temperature-high", False),
        ("tank.A.pressure", 16, "tank-pressure-high", True),
    ],
)
def test_a_sudden_zero_clears_nothing(voyage, signal, high, code, is_believed_later):
    voyage.set_plan(planned("A", "idle"))
    voyage.run(120, lambda _: {"A": 50, signal: high}, step_s=2)
    voyage.run(590, lambda _: {"A": 50, signal: 0}, step_s=2)
    assert voyage.is_active(code, "A")
    voyage.run(90, lambda _: {"A": 50, signal: 0}, step_s=2)
    assert voyage.is_active(code, "A") != is_believed_later
    assert voyage.is_active("sensor-jumped", signal) != is_believed_later
    voyage.run(120, lambda _: {"A": 50, signal: 5}, step_s=2)
    assert not voyage.is_active(code, "A")
    assert not voyage.is_active("sensor-jumped", signal)


def test_oil_that_may_be_leaking_into_ballast_that_is_worked_names_that_tank(voyage):
    voyage.say("ballasting")
    Flows(voyage, AT_SEA, A=90).run(60).run(300, A=-250, W=600)
    assert voyage.text("tank-losing", "A").endswith("overboard, or into tank W")


@pytest.mark.parametrize(
    ("rates_m3_h", "is_shelved"),
    [({"B": 100}, True), ({"B": 400}, False), ({"B": 120, "C": -120}, False)],
)
def test_the_shelf_of_a_gain_ends_when_it_grows_or_another_tank_loses_it(
    voyage, rates_m3_h, is_shelved
):
    flows = Flows(voyage, AT_SEA).run(60).run(1200, 10, B=100)
    voyage.alarm_states.shelve(("tank-idle-rising", "B"), "mate", "it drifts", 7200)
    flows.run(900, 10, **rates_m3_h)
    assert bool(voyage.alarm_states.alarms["tank-idle-rising", "B"].shelf) == is_shelved


def test_a_storage_tank_that_floods_is_allowed_no_batch_and_is_not_being_bunkered(voyage):
    flows = Flows(voyage, AT_SEA).run(60)
    flows.signals["nav.speed"] = 0
    flows.run(480, F=200)  # 27 m³, where a settling tank may be given 60
    assert (voyage.alarms(), voyage.operation.seen) == ({("tank-flooding", "F")}, ())


def test_the_loss_that_a_believed_jump_leaves_says_that_the_gauge_jumped(voyage):
    flows = Flows(voyage).run(60)
    flows.fills_pct["A"] -= 4
    flows.run(200)
    assert voyage.text("tank-losing", "A").endswith("Its gauge jumped, and may be wrong")


@pytest.mark.parametrize(
    ("signal", "code", "high", "failed"),
    [
        ("tank.A.temperature", "tank-temperature-high", 56, -50),
        ("tank.A.oxygen", "oxygen-high", 10, 0.1),
        ("tank.A.pressure", "tank-pressure-high", 16, -12.5),
    ],
)
def test_a_sensor_that_fades_to_the_end_of_its_range_clears_nothing(
    voyage, signal, code, high, failed
):
    lag_s = 4 if code == "oxygen-high" else 1.5

    def fading(time_s):
        return {"A": 50, signal: failed + (high - failed) * math.exp(-max(time_s - 60, 0) / lag_s)}

    voyage.set_plan(planned("A", "idle"))
    voyage.run(900, fading, step_s=3)
    assert voyage.is_active(code, "A")
    assert voyage.is_active("sensor-jumped", signal)


def test_levels_that_hang_clear_no_loss(voyage):
    flows = Flows(voyage, AT_SEA).run(200).run(200, A=-1200)
    flows.stick(*flows.fills_pct).run(
        900, 10, each_step=lambda t: {"tank.A.pressure": 5 + t % 20 / 100}
    )
    assert voyage.is_active("source-frozen", "gauging")
    assert voyage.is_active("tank-losing", "A")


def test_a_gauge_that_stops_dead_behind_a_passing_valve_clears_only_when_it_shows_life(voyage):
    flows = Flows(voyage, AT_SEA).run(60).run(200, A=1200).stick("A").run(1200, 20)
    assert voyage.is_active("tank-idle-rising", "A")
    flows.stuck_pct.clear()
    flows.run(80, 20)
    assert not voyage.is_active("tank-idle-rising", "A")


@pytest.mark.parametrize(
    ("rates_m3_h", "code", "tank"),
    [
        ({"A": -900}, "tank-losing", "A"),
        ({"W": 900}, "tank-flooding", "W"),
        ({"A": -900, "W": 900}, "tank-leak", "W"),
    ],
)
def test_a_tank_that_may_be_holed_stays_an_alarm_on_a_gauge_that_only_flickers(
    voyage, rates_m3_h, code, tank
):
    flows = Flows(voyage, AT_SEA).run(60).run(200, **rates_m3_h).run(1500, 20)
    assert voyage.is_active(code, tank)
    assert voyage.text(code, tank).endswith("Its gauge now shows no more change")
    signal, dip_m = f"tank.{tank}.sounding", flows.fills_pct[tank] / 10
    dip = partly(ManualEntry, signal=signal, value=dip_m, gauged={signal: dip_m})
    voyage.watch.hear_dips(partly(Sources, entries=(dip,)))
    flows.run(30)
    assert not voyage.is_active(code, tank)


def test_a_gauge_that_drops_to_nothing_and_comes_back_has_not_shown_the_end_of_a_loss(voyage):
    flows = Flows(voyage, AT_SEA).run(60).run(200, A=-900).run(60)
    flows.run(60, each_step=lambda _: {"A": 0}).run(1500, 20)
    assert voyage.is_active("tank-losing", "A")


def test_a_slow_loss_after_a_sudden_one_sounds_again_in_waves(voyage):
    flows = Flows(voyage, AT_SEA, A=90)

    def waves(time_s):
        swing = math.sin(time_s / 1.8)
        return {"hull.heel": 4 * swing, "A": flows.fills_pct["A"] + 0.7 * swing}

    flows.run(400, 4, each_step=waves).fills_pct["A"] -= 5.3
    flows.run(800, 4, each_step=waves)
    assert voyage.text("tank-losing", "A").endswith("no more change")
    flows.run(1000, 4, each_step=waves, A=-100)
    assert len(voyage.times("tank-losing", "A", "worsened")) == 1


@pytest.mark.parametrize(
    ("other_m3_h", "code"), [({"B": -140}, "tank-losing"), ({"V": 65}, "tank-flooding")]
)
def test_one_leak_does_not_explain_another_that_goes_on_beside_it(voyage, other_m3_h, code):
    Flows(voyage, AT_SEA).run(60).run(900, 20, A=-100, W=100, **other_m3_h)
    assert voyage.text("tank-leak", "W").startswith("Tank W gains what tank A loses")
    assert voyage.is_active(code, *other_m3_h)


def test_a_gain_that_starts_long_after_a_loss_does_not_clear_it(voyage):
    Flows(voyage, AT_SEA).run(60).run(1200, 20, A=-100).run(1500, 20, A=-100, W=150)
    assert voyage.is_active("tank-losing", "A")


def test_nor_does_a_late_loss_clear_a_flooding(voyage):
    Flows(voyage, AT_SEA).run(60).run(1800, 20, V=100).run(1500, 20, A=-150, V=100)
    assert voyage.is_active("tank-flooding", "V") and voyage.is_active("tank-losing", "A")


def test_a_leak_that_grows_beyond_what_its_neighbour_gains_is_a_loss_too(voyage):
    flows = Flows(voyage, AT_SEA).run(60).run(900, 20, A=-100, W=100)
    assert voyage.times("tank-losing") == []
    flows.run(400, 20, A=-900, W=100)
    assert voyage.is_active("tank-losing", "A") and voyage.is_active("tank-leak", "W")


def test_a_loss_that_starts_again_sounds_again(voyage):
    Flows(voyage, AT_SEA).run(60).run(200, A=-900).run(1500, 20).run(200, A=-900)
    assert voyage.times("tank-losing", "A", "worsened") == [pytest.approx(1760 + 120, abs=90)]


@pytest.mark.parametrize(
    ("tank", "rate_m3_h", "within_s"), [("B", -30, 1600), ("B", -700, 300), ("F", -900, 1800)]
)
def test_a_said_transfer_does_not_excuse_another_tanks_loss(voyage, tank, rate_m3_h, within_s):
    voyage.say("transferring")
    flows = Flows(voyage, AT_SEA).run(60).run(300, A=-400).run(600, 10, A=-400, C=400)
    assert voyage.alarms() == set()
    flows.run(within_s, 10, A=-400, C=400, **{tank: rate_m3_h})
    assert voyage.alarms() == {("tank-losing", tank)}


@pytest.mark.parametrize("place", [AT_SEA, IN_PORT], ids=["at sea", "in port"])
def test_a_said_transfer_may_fill_the_lines_change_its_tanks_and_drain_them(voyage, place):
    voyage.say("transferring")
    flows = Flows(voyage, place).run(60).run(400, 10, A=-700).run(900, 10, A=-700, C=700)
    flows.run(900, 10, B=-700, C=700).run(600, 10, B=-700, S=700).run(400, 10, S=700).run(900, 20)
    assert voyage.alarms() == set()


def test_a_said_transfer_may_be_slow_and_go_on_beside_loading(voyage):
    voyage.set_plan(planned("B", "load", 1900))
    voyage.say("transferring")
    flows = Flows(voyage, B=10).run(60).run(1800, 15, A=-20, C=20, B=600)
    flows.run(1800, 15, A=-700, C=700, B=600).run(1200, 15, S=-200, C=200, B=600)
    assert voyage.alarms() == set()


def test_a_ballast_tank_that_fills_against_its_plan_in_port_is_asked_about(voyage):
    voyage.set_plan(planned("W", "discharge", 100))
    Flows(voyage, W=50).run(60).run(300, W=-600).run(300, W=600)
    assert voyage.alarms() == {("ballasting-unconfirmed", "W")}


def test_a_thermometer_that_warms_is_not_the_source_of_a_flood(voyage):
    def warming(time_s):
        return {"tank.A.temperature": 25 + time_s * 0.03}  # as if 1,800 m³ grew by 194 m³/h

    Flows(voyage, AT_SEA, A=90).run(60, each_step=warming).run(400, each_step=warming, V=190)
    assert (bool(voyage.times("tank-flooding", "V")), voyage.times("tank-leak")) == (True, [])


def test_a_loss_after_a_metered_stop_is_not_blamed_on_the_gauges_that_stopped(voyage):
    loading(voyage, 1200).run(80, metered_m3_h=0).run(150, metered_m3_h=0, C=-1000)
    assert (voyage.times("gauge-frozen"), bool(voyage.times("tank-losing", "C"))) == ([], True)


def test_a_flooded_void_stays_an_alarm_until_it_is_pumped_out(voyage):
    flows = Flows(voyage, AT_SEA).run(60).run(300, V=500).run(1200, 20)
    assert voyage.is_active("tank-flooding", "V")
    flows.run(400, 10, V=-600)
    assert not voyage.is_active("tank-flooding", "V")


@pytest.mark.parametrize("place", [AT_SEA, IN_PORT], ids=["under way", "aground"])
def test_the_next_ports_plan_hides_no_tank_that_is_holed_on_the_way(voyage, place):
    voyage.set_plan(planned("A", "discharge"), planned("W", "load", 1800))
    flows = Flows(voyage, AT_SEA).run(120)
    flows.signals |= place
    flows.run(360, A=-1600, W=500)
    assert voyage.alarms() == {("tank-losing", "A"), ("ballasting-unconfirmed", "W")}


@pytest.mark.parametrize("sign", ["a new plan", "a word", "a meter"])
def test_a_planned_discharge_just_after_arrival_is_quiet_with_any_sign_of_work(voyage, sign):
    voyage.set_plan(planned("A", "discharge"))
    flows = Flows(voyage, AT_SEA).run(120)
    flows.signals |= IN_PORT
    flows.run(30)
    if sign == "a new plan":
        voyage.set_plan(planned("A", "discharge"), planned("B", "discharge"))
    voyage.say(*["discharging"] * (sign == "a word"))
    flows.run(400, metered_m3_h=900 if sign == "a meter" else None, A=-900)
    assert voyage.alarms() == set()


def test_fuel_that_goes_faster_than_any_transfer_pump_is_no_batch(voyage):
    Flows(voyage, AT_SEA).run(60).run(420, F=-300)
    assert voyage.alarms() == {("tank-losing", "F")}


def test_a_gauge_that_sticks_while_the_ship_rolls_is_found_within_three_minutes(voyage):
    def rolling(time_s):
        swing = math.sin(time_s / 1.8)
        waves = {id: flows.fills_pct[id] + 0.5 * swing for id in "AB" if id not in flows.stuck_pct}
        return waves | {"hull.heel": 2.5 * swing}

    voyage.say("transferring")
    flows = Flows(voyage, AT_SEA, B=80)
    flows.run(300, 2, each_step=rolling).run(400, 2, each_step=rolling, A=-900, B=900)
    assert voyage.alarms() == set()
    flows.stick("B").run(180, 2, each_step=rolling, A=-900, B=900)
    assert voyage.alarms() & {("gauge-frozen", "B"), (QUESTION, "cargo")}


def test_a_vacuum_that_deepens_sounds_again(voyage):
    for pressure_kpa in (-3.6, -4.0, -6.0):
        voyage.run(10, lambda _, kpa=pressure_kpa: {"A": 50, "tank.A.pressure": kpa})
    assert voyage.times("tank-vacuum", "A", "worsened") == [20]


def test_fuel_may_be_heated_quickly(voyage):
    def heating(time_s):
        return {f"tank.{id}.temperature": 60 + time_s / 200 for id in "AF"}

    Flows(voyage).run(900, 15, each_step=heating)
    assert voyage.alarms() == {("tank-temperature-rising", "A")}


def test_oxygen_that_rests_on_a_step_sounds_again_only_once(voyage):
    voyage.run(20, lambda _: {"A": 50, "tank.A.oxygen": 9})
    voyage.run(200, lambda time_s: {"A": 50, "tank.A.oxygen": 10.05 - time_s % 2 / 10})
    assert voyage.times("oxygen-high", "A", "worsened") == [20]


def test_a_loss_aground_outlasts_the_half_hour_and_ends_with_the_officers_word(voyage):
    voyage.set_plan(planned("A", "discharge"))
    flows = Flows(voyage, AT_SEA, A=90).run(120)
    flows.signals |= IN_PORT
    flows.run(2700, 30, A=-200)
    assert voyage.is_active("tank-losing", "A")
    voyage.say("discharging")
    flows.run(120, 10, A=-200)
    assert not voyage.is_active("tank-losing", "A")


def test_a_ballast_tank_that_fills_beside_those_with_targets_is_asked_about(voyage):
    voyage.set_plan(planned("A", "discharge"), planned("B", "discharge"), target("W", "load", 1800))
    Flows(voyage).run(60).run(1800, 20, A=-900, W=500, B=-150, X=150)
    assert voyage.alarms() == {("ballasting-unconfirmed", "X")}


def test_heat_that_runs_away_sounds_again_twice(voyage):
    def heat(time_s):
        return {"tank.A.temperature": 25 + time_s / 30}

    Flows(voyage, AT_SEA).run(1200, 20, each_step=heat)
    assert len(voyage.times("tank-temperature-rising", "A", "worsened")) == 2

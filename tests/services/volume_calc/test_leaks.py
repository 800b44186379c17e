"""One balance over all tanks: a transfer, a leak, a loss and flooding are told apart."""

import pytest

from tests.support.flows import AT_SEA, IN_PORT, Flows
from tests.support.rig import planned

HOUR = 3600


@pytest.mark.parametrize("place", [AT_SEA, IN_PORT, {}], ids=["at sea", "in port", "unknown"])
@pytest.mark.parametrize(
    ("source", "gainer", "code"),
    [
        ("A", "W", "tank-leak"),
        ("A", "V", "tank-leak"),
        ("A", "B", "tank-idle-rising"),
        ("F", "W", "tank-leak"),
    ],
)
def test_a_leak_names_the_tank_that_gains_and_the_one_that_loses(
    voyage, place, source, gainer, code
):
    Flows(voyage, place).run(300, 15).run(HOUR, 15, **{source: -30, gainer: 30})
    assert voyage.alarms() == {(code, gainer)}
    assert voyage.text(code, gainer).startswith(f"Tank {gainer} gains what tank {source} loses")


@pytest.mark.parametrize("plan", [(), (planned("A", "idle"),), (planned("A", "load", 1900),)])
def test_a_loss_that_no_tank_gains_may_be_going_overboard(voyage, plan):
    voyage.set_plan(*plan)
    Flows(voyage).run(300, 15).run(1500, 15, A=-30)
    assert voyage.alarms() == {("tank-losing", "A")}
    assert voyage.times("tank-losing") == [pytest.approx(300 + 1200, abs=120)]  # 0.5 % is 10 m³


def test_a_fast_loss_is_no_discharge_where_the_meter_shows_no_flow(voyage):
    Flows(voyage).run(60, metered_m3_h=0).run(300, metered_m3_h=0, A=-400)
    assert ("tank-losing", "A") in voyage.alarms()


@pytest.mark.parametrize("tank", ["W", "V"])
@pytest.mark.parametrize("rate_m3_h", [30, 600])
def test_a_ballast_tank_or_void_that_fills_at_sea_is_flooding(voyage, tank, rate_m3_h):
    Flows(voyage, AT_SEA).run(120, 15).run(3000 if rate_m3_h < 99 else 240, 15, **{tank: rate_m3_h})
    assert voyage.alarms() == {("tank-flooding", tank)}


def test_a_passing_valve_is_not_blamed_on_ballast_that_is_pumped_out_as_fast(voyage):
    voyage.set_plan(planned("A", "load", 1900))
    Flows(voyage, W=60, X=60).run(60).run(400, A=600, B=250, W=-250, X=-250)
    assert voyage.alarms() == {("tank-idle-rising", "B")}


def test_a_ship_that_has_just_stopped_may_be_aground(voyage):
    flows = Flows(voyage, AT_SEA).run(120)
    flows.signals |= IN_PORT
    flows.run(240, W=600)
    assert voyage.alarms() == {("tank-flooding", "W")}


def test_ballasting_is_quiet_in_port_or_once_it_is_said_and_the_word_lapses(voyage):
    flows = Flows(voyage).run(60).run(600, W=600, X=-300)
    assert voyage.operation.seen == ("ballasting",)
    flows.signals |= AT_SEA
    voyage.say("ballasting")
    flows.run(600, 10).run(600, 10, W=600).run(HOUR + 200, 30)
    assert (voyage.alarms(), voyage.operation.said) == (set(), ())
    flows.run(240, W=600)
    assert voyage.alarms() == {("tank-flooding", "W")}


def test_with_no_speed_ballasting_is_a_question_that_the_officers_word_answers(voyage):
    flows = Flows(voyage, {}).run(60).run(240, W=600)
    assert voyage.alarms() == {("ballasting-unconfirmed", "W")}
    voyage.say("ballasting")
    flows.run(30, W=600)
    assert not voyage.is_active("ballasting-unconfirmed", "W")


def test_a_flood_that_grows_to_a_pumps_rate_is_not_taken_for_ballasting(voyage):
    Flows(voyage).run(3000, 15, W=30).run(900, 15, W=600)
    assert voyage.is_active("tank-flooding", "W")


def test_ballast_that_is_moved_across_at_sea_is_no_flood(voyage):
    Flows(voyage, AT_SEA, W=60).run(60).run(600, 10, W=-400, X=400).run(600, 10)
    assert voyage.alarms() == set()


def test_ballast_that_runs_out_at_sea_is_asked_about(voyage):
    flows = Flows(voyage, AT_SEA, W=60).run(60).run(300, W=-900)
    assert (voyage.alarms(), voyage.operation.seen) == (
        {("ballasting-unconfirmed", "W")},
        ("at sea",),
    )
    voyage.say("ballasting")
    flows.run(30, W=-400)
    assert not voyage.is_active("ballasting-unconfirmed", "W")


def test_a_transfer_of_cargo_at_sea_is_quiet_only_if_it_is_said_or_planned(voyage):
    flows = Flows(voyage, AT_SEA).run(60)
    voyage.set_plan(planned("A", "discharge"), planned("B", "load", 1900))
    flows.run(300, A=-400, B=400).run(400)
    voyage.set_plan()
    voyage.say("transferring")
    flows.run(300, A=-400, C=400).run(60)
    assert voyage.alarms() == set()
    voyage.say()
    flows.run(300, A=-400, C=400)
    assert voyage.alarms() == {("tank-idle-rising", "C")}


def test_no_word_of_the_officers_holds_back_an_overfill(voyage):
    voyage.say("transferring", "stripping", "ballasting", "bunkering")
    Flows(voyage, B=97).run(300, A=-400, B=400)
    assert {("tank-fill-98", "B"), ("tank-overflow-imminent", "B")} <= voyage.alarms()


def test_fuel_is_burnt_and_moved_without_an_alarm_and_a_loss_is_found(voyage):
    flows = Flows(voyage, AT_SEA).run(12 * HOUR, 120, F=-2).run(1800, 10, F=-80, G=80).run(600, 10)
    assert voyage.alarms() == set()
    flows.run(2 * HOUR, 60, F=-50)
    assert voyage.alarms() == {("tank-losing", "F")}


def temperature(start_c, c_h=0.0):
    return lambda time_s: {"tank.B.temperature": start_c + c_h * time_s / HOUR}


@pytest.mark.parametrize("sensor", [temperature(20), lambda _: {}], ids=["steady", "unmeasured"])
def test_a_slow_gain_is_not_forgiven_as_warming(voyage, sensor):
    voyage.set_plan(planned("B", "idle", max_temperature_c=60))
    Flows(voyage).run(10 * HOUR, 120, each_step=sensor, B=1.6)  # 0.08 % an hour
    assert voyage.alarms() == {("tank-idle-rising", "B")}


@pytest.mark.parametrize("c_h", [1, -1])
def test_measured_warming_and_cooling_are_allowed_for(voyage, c_h):
    voyage.set_plan(planned("B", "idle", max_temperature_c=60))
    # Gas oil grows by 0.084 % a degree, by table 54B.
    flows = Flows(voyage, B=90)
    flows.run(15 * HOUR, 120, each_step=temperature(30, c_h), B=1800 * 0.00084 * c_h)
    assert voyage.alarms() == set()


def test_a_faulty_thermometer_is_no_leak(voyage):
    Flows(voyage).run(6 * HOUR, 120, each_step=temperature(20, 2))
    assert voyage.alarms() == set()


def test_a_change_of_trim_is_no_leak(voyage):
    def trimming(time_s):
        trim_m = -3 * min(time_s / 1800, 1)
        # The gauges are 8 m aft of the tanks' centres, and the trim is read a tenth too small.
        return {"A": 50 - 0.8 * trim_m, "W": 10 - 0.8 * trim_m, "hull.trim": 0.9 * trim_m}

    voyage.run(2400, trimming, step_s=15)
    assert voyage.alarms() == set()


def test_a_valve_that_passes_into_a_finished_tank_is_found(voyage):
    voyage.set_plan(planned("A", "load", 1010), planned("B", "load", 1900))
    flows = Flows(voyage).run(180, A=200, B=600).run(300, B=800)
    assert voyage.alarms() == {("tank-planned-level", "A")}
    flows.run(1800, 10, A=25, B=775)
    assert ("tank-idle-rising", "A") in voyage.alarms()


def test_a_leak_clears_when_it_has_stopped_but_not_because_its_gauge_is_lost(voyage):
    flows = Flows(voyage, AT_SEA).run(120, 15).run(300, 15, W=600)
    flows.run(1200, 30, each_step=lambda _: {"tank.W.sounding": None})
    assert voyage.is_active("tank-flooding", "W")
    flows.run(700, 30, W=600).run(570, 30, W=-20)
    assert voyage.is_active("tank-flooding", "W")
    flows.run(400, 30, W=-20)
    assert not voyage.is_active("tank-flooding", "W")


def test_daily_soundings_by_hand_find_a_flood_but_not_the_ballast_that_was_taken_in_port(voyage):
    def sounded(sounding_m, place, seconds):
        for _ in range(seconds // 30):
            voyage.read({"tank.W.sounding": sounding_m}, "manual")
            voyage.run(30, lambda _: place, step_s=30)

    sounded(1, IN_PORT, 300)
    sounded(1, AT_SEA, 300)
    sounded(8, AT_SEA, 300)
    assert voyage.alarms() == set()
    sounded(8.5, AT_SEA, 300)
    assert voyage.alarms() == {("tank-flooding", "W")}


@pytest.mark.parametrize("tank", ["W", "V"])
def test_a_flood_that_is_faster_than_any_pump_is_not_only_a_gauge_in_doubt(voyage, tank):
    Flows(voyage, AT_SEA).run(60).run(16, 2, **{tank: 216_000})  # 0.3 m a second
    assert voyage.alarms() == {("gauge-jumped", tank), ("tank-flooding", tank)}

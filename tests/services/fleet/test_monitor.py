import math
from datetime import UTC, datetime
from types import SimpleNamespace

import pytest
from rich.console import Console

from keelwatch_cli.fleet_view import FleetView
from keelwatch_contracts.alarms import AlarmEvent
from keelwatch_contracts.fleet import AlarmBatch, Summary
from keelwatch_runtime.bus import encode
from keelwatch_services.fleet_monitor.fleet import Fleet
from keelwatch_services.fleet_monitor.metrics import FleetCollector
from tests.support.fleet import an_alarm

NOON = datetime(2026, 1, 1, 12, tzinfo=UTC)
STABILITY = {
    "verdict": "within limits",
    "forecast_verdict": None,
    "displacement_t": 9000,
    "gm_m": 1.5,
    "draft_aft_m": 7,
    "draft_fore_m": 6,
    "shear_pct": 40,
    "bending_pct": None,
}


def tank(id, volume_m3):
    fill_pct = volume_m3 and volume_m3 / 20
    figures = {"fill_pct": fill_pct, "volume_m3": volume_m3, "rate_m3_h": volume_m3 and 360}
    return {"id": id, "cargo": True, "quality": "good", **figures}


def summary(**changes):
    listed = [vars(an_alarm("A", text="A is [red]full\x1b[2J"))]
    usual = {
        "time": NOON,
        "name": "Ada",
        "interval_s": 60,
        "alarms": {"total": 1, "unacknowledged": 0, "active": {"alarm": 1}, "listed": listed},
        "tanks": [tank("A", 1920), tank("B", 500)],
        "trim_m": -1,
        "heel_deg": None,
        "stability": STABILITY,
        "waiting_events": 0,
        "waiting_summaries": 0,
    }
    return encode(Summary.model_validate(usual | changes))


@pytest.fixture
def office():
    office = SimpleNamespace(now_s=0.0)
    office.fleet = fleet = Fleet(lambda: office.now_s)
    fleet.set_roster(["ada", "bea"], NOON.timestamp())
    fleet.is_current = True

    def hear(data, topic="summary", ship="ada"):
        fleet.add(f"keelwatch.{ship}.fleet.{topic}", data, NOON.timestamp() + office.now_s)

    def metrics(ship="ada"):
        return {
            (
                each.name.removeprefix("keelwatch_fleet_"),
                *list(each.labels.values())[1:],
            ): each.value
            for family in FleetCollector(fleet).collect()
            for each in family.samples
            if each.labels.get("ship") == ship
        }

    def screen(only=None):
        console = Console(width=200)
        with console.capture() as capture:
            console.print(FleetView(fleet, only))
        return capture.get()

    office.hear, office.metrics, office.screen = hear, metrics, screen
    return office


def test_a_silent_ship_keeps_its_age_and_its_alarm_and_nothing_that_looks_safe(office):
    office.hear(summary())
    office.now_s = 125
    live = office.metrics()
    assert live[("cargo_volume_cubic_meters",)] == 2420
    assert live[("cargo_rate_cubic_meters_per_second",)] == pytest.approx(0.2)
    assert live["tank_fill_ratio", "A"] == 0.96
    assert (live[("gm_meters",)], live["strength_used_ratio", "shear"]) == (1.5, 0.4)
    assert live["alarms_active", "emergency"] == 0
    assert not {("heel_degrees",), ("strength_used_ratio", "bending")} & live.keys()
    assert "within limits, GM 1.50 m" in office.screen()
    assert "96.0" in office.screen("ada")

    office.now_s = 135
    assert office.metrics() == {
        ("ship_age_seconds",): 135,
        ("ship_reporting",): 0,
        ("ship_info", "Ada"): 1,
        ("alarms_known",): 0,
        ("alarms_active", "alarm"): 1,
        ("alarm_code_active", "tank-fill-95", "alarm"): 1,
    }
    screen = office.screen()
    assert "SILENT, 2 min ago" in screen and "unknown; were 1 alarm" in screen
    assert "within limits" not in screen and "2420" not in screen
    assert "A is [red]full [2J" in screen


def test_a_ship_never_heard_is_shown_and_one_revoked_is_not(office):
    office.hear(summary(), ship="revoked")
    assert office.metrics("bea")[("ship_age_seconds",)] == math.inf
    assert office.metrics("revoked") == {}
    assert "0 of 2 ships reporting" in office.screen()


def test_an_unknown_tank_verdict_or_alarm_state_gives_no_figure(office):
    unknown = STABILITY | {"verdict": "unknown"}
    office.hear(summary(tanks=[tank("A", 100), tank("B", None)], alarms=None, stability=unknown))
    names = {name for name, *_ in office.metrics()}
    assert not names & {"cargo_volume_cubic_meters", "gm_meters", "alarms_active"}
    assert (office.metrics()[("cargo_tanks_unknown",)], office.metrics()[("alarms_known",)]) == (
        1,
        0,
    )
    assert "alarm-logic is not running aboard" in office.screen()


def test_an_alarm_stays_when_alarm_logic_dies_aboard(office):
    office.hear(summary())
    office.now_s = 5
    office.hear(summary(alarms=None))
    alarms = {key: value for key, value in office.metrics().items() if "alarm" in key[0]}
    assert alarms == {
        ("alarms_known",): 0,
        ("alarms_active", "alarm"): 1,
        ("alarm_code_active", "tank-fill-95", "alarm"): 1,
    }
    assert "unknown; were 1 alarm" in office.screen()
    assert "was unacknowledged" in office.screen()


def test_the_screen_shows_an_unknown_forecast_or_hold_plan_as_unknown(office):
    bulk = {"quality": "unknown", "cargo_done_t": 1234, "cargo_left_t": 5678, "time_left_s": 60}
    office.hear(summary(stability=STABILITY | {"forecast_verdict": "unknown"}, bulk=bulk))
    assert "within limits, GM 1.50 m, forecast unknown" in office.screen()
    assert "bulk unknown" in office.screen()


@pytest.mark.parametrize(("hour", "said"), [(11, "60 min slow"), (13, "60 min fast")])
def test_a_wrong_clock_aboard_is_named_and_does_not_change_its_age(office, hour, said):
    office.hear(summary(time=NOON.replace(hour=hour)))
    office.now_s = 30
    assert (office.metrics()[("ship_age_seconds",)], office.metrics()[("ship_reporting",)]) == (
        30,
        1,
    )
    assert said in office.screen()


def test_a_hub_clock_put_back_does_not_make_a_silent_ship_look_fresh(office):
    office.hear(summary())
    office.now_s = 3600
    office.fleet.set_roster(["ada"], NOON.timestamp())
    assert office.metrics()[("ship_age_seconds",)] == 3600
    office.now_s = 3601
    office.fleet.add("keelwatch.ada.fleet.summary", summary(), NOON.timestamp() + 1)
    office.now_s = 3611
    assert office.metrics()[("ship_age_seconds",)] == 10


def test_gaps_are_shown_and_a_summary_that_cannot_be_read_ends_the_one_before(office):
    event = AlarmEvent(time=NOON, id="a", sequence=9, change="raised", alarm=an_alarm("A"))
    batch = AlarmBatch(time=NOON, items=[event], position=9, gaps=1, missing=7, last_gap=NOON)
    office.hear(encode(batch), "alarms")
    office.hear(summary())
    office.hear(summary().replace(b'"version":1', b'"version":2'))
    assert (office.metrics()["missing", "alarms"], office.metrics()[("ship_reporting",)]) == (7, 0)
    assert "gaps in alarms: 1, the last before 01 Jan 12:00; at least 7 missing" in office.screen()
    assert "cannot be read" in office.screen()

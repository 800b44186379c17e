import pytest

from keelwatch.ship import load_ship
from keelwatch_contracts.alarms import Alarm
from keelwatch_contracts.base import Quality
from keelwatch_services.volume_calc.rules.fill import Fill
from tests.support.bench import GONE, PRESENT, SILENT, UNSURE, Bench, partly, tank
from tests.support.ships import barge

SWITCH = "tank.A.high_switch"


@pytest.fixture
def bench(ship):
    return Bench(Fill, ship)


@pytest.mark.parametrize(("code", "limit_pct"), [("tank-fill-95", 95), ("tank-fill-98", 98)])
def test_a_fill_alarms_at_its_limit_and_clears_half_a_percent_under_it(bench, code, limit_pct):
    found = [bench.tanks(tank("A", limit_pct - less))(code) for less in (0, 0.01, 0.5, 0.51)]
    assert found == [PRESENT, UNSURE, UNSURE, GONE]


def test_a_ballast_tank_may_be_pressed_up(bench):
    assert bench.tanks(tank("W", 100), tank("A", 99)).findings.keys() == {
        ("tank-fill-95", "A"),
        ("tank-fill-98", "A"),
    }


@pytest.mark.parametrize(("first", "found"), [(Quality.GOOD, UNSURE), (Quality.DEGRADED, GONE)])
def test_a_volume_that_has_lost_its_correction_must_fall_by_two_percent(bench, first, found):
    bench.tanks(tank("A", 98, quality=first))
    assert bench.tanks(tank("A", 96, quality=Quality.DEGRADED))("tank-fill-98") is found
    assert bench.tanks(tank("A", 95.9, quality=Quality.DEGRADED))("tank-fill-98") is GONE


def test_one_low_reading_that_is_told_again_counts_once(bench):
    found = [bench.tanks(tank("A", 90, sampled_s=s))("tank-fill-95") for s in (1, 1, 2, None, None)]
    assert found == [GONE, SILENT, GONE, GONE, GONE]
    for _ in range(2):
        assert bench.tanks(tank("A", 95.1, sampled_s=3))("tank-fill-98") in (GONE, SILENT)
        assert bench.tanks(tank("A", 94.9, sampled_s=3))("tank-fill-95") is UNSURE


def test_an_old_low_reading_does_not_hide_the_overfill_switch(tmp_path):
    path = barge(tmp_path, cargo=("A",), ballast=()).folder / "ship.toml"
    path.write_text(path.read_text() + "high_switch_pct = 98")
    bench = Bench(Fill, load_ship(tmp_path))
    bench.tanks(tank("A", 90, sampled_s=1))
    assert bench.read({SWITCH: 1})("tank-fill-98") is PRESENT


def test_a_tank_with_no_volume_neither_alarms_nor_clears(bench):
    assert bench.read({SWITCH: 0}).findings == bench.tanks(tank("A")).findings == {}


def test_the_switch_alarms_with_no_gauge_and_clears_its_own_alarm(bench):
    tripped = bench.read({SWITCH: 1})
    assert (tripped("tank-fill-95"), tripped("tank-fill-98")) == (PRESENT, SILENT)
    assert bench.read({SWITCH: 0})("tank-fill-95") is GONE


def test_the_switch_is_believed_over_a_lower_gauge_even_once_it_is_silent(bench):
    bench.tanks(tank("A", 50))
    assert bench.read({SWITCH: 1})("tank-fill-95") is PRESENT
    assert bench.read({SWITCH: None}).findings == {}
    assert bench.after(60).tanks(tank("A", 50))("tank-fill-95") is PRESENT


def test_a_switch_that_is_heard_twice_is_tripped_if_either_says_so(bench):
    bench.read({SWITCH: 1}, "one")
    assert bench.read({SWITCH: 0}, "other")("tank-fill-95") is PRESENT


def test_a_switch_cannot_clear_what_a_dead_gauge_raised(bench):
    bench.read({SWITCH: 1})
    bench.tanks(tank("A", 96))
    assert bench.after(5).read({SWITCH: 0})("tank-fill-95") is SILENT


def test_a_switch_that_has_fallen_silent_clears_nothing(bench):
    bench.read({SWITCH: 1})
    bench.read({SWITCH: 0})
    assert bench.after(5).tanks(tank("A"))("tank-fill-95") is SILENT


@pytest.mark.parametrize(("switch_pct", "overfill"), [(90, SILENT), (97.9, SILENT), (98, PRESENT)])
def test_a_switch_raises_each_alarm_up_to_its_own_level(tmp_path, switch_pct, overfill):
    path = barge(tmp_path, cargo=("A",), ballast=()).folder / "ship.toml"
    path.write_text(path.read_text() + f"high_switch_pct = {switch_pct}")
    found = Bench(Fill, load_ship(tmp_path)).read({SWITCH: 1})
    assert (found("tank-fill-95"), found("tank-fill-98")) == (PRESENT, overfill)


def test_a_second_gauge_that_never_agreed_must_itself_fall(bench):
    def by(source, fill_pct):
        bench.read({"tank.A.sounding": fill_pct / 10}, source)
        return bench.tanks(tank("A", fill_pct, source=source))("tank-fill-95")

    assert by("radar", 96) is PRESENT
    bench.after(5)
    assert [by("float", fill_pct) for fill_pct in (80, 79.6, 79.4)] == [UNSURE, UNSURE, GONE]


@pytest.mark.parametrize(
    ("first", "second", "first_lives"),
    [("radar", "float", True), ("radar", "manual", False), ("manual", "radar", False)],
)
def test_a_dip_clears_as_does_a_gauge_while_the_first_still_speaks(
    bench, first, second, first_lives
):
    bench.tanks(tank("A", 96, source=first))
    bench.read({"tank.A.ullage": 3} if first_lives else {}, first)
    bench.read({"tank.A.sounding": 8}, second)
    assert bench.tanks(tank("A", 80, source=second))("tank-fill-95") is GONE


def test_the_overfill_switch_raises_both_alarms_and_clears_only_its_own(bench):
    found = bench.read({"tank.A.overfill_switch": 1})
    assert (
        found.text("tank-fill-98")
        == found.text("tank-fill-95")
        == "Tank A: the overfill switch is on"
    )
    assert bench.read({SWITCH: 0})("tank-fill-98") is PRESENT
    assert bench.read({"tank.A.overfill_switch": 0})("tank-fill-98") is GONE


def test_a_level_in_doubt_raises_and_does_not_clear(bench):
    found = [bench.tanks(tank("A", pct, level_doubt="jumped"))("tank-fill-98") for pct in (99, 0)]
    assert found == [PRESENT, UNSURE]


@pytest.mark.parametrize(
    ("read_pct", "sure_m3", "mean_m3", "found"),
    [
        (90, 1960, 1970, PRESENT),
        (99, 1959, 1970, UNSURE),
        (90, 1800, None, UNSURE),
        (99, 1900, 1949, GONE),
    ],
)
def test_in_waves_what_is_sure_raises_and_the_mean_clears(bench, read_pct, sure_m3, mean_m3, found):
    waves = {"slosh_m3": 40, "sure_volume_m3": sure_m3, "steady_volume_m3": mean_m3}
    assert bench.tanks(tank("A", read_pct, **waves))("tank-fill-98") is found


def test_a_fill_that_rests_on_the_limit_is_not_lost_to_rounding(bench):
    assert bench.tanks(tank("A", 98, volume_m3=1959.9991))("tank-fill-98") is PRESENT
    assert bench.tanks(tank("A", 98, volume_m3=1959.998))("tank-fill-98") is UNSURE


def test_beside_an_overfill_the_high_level_alarm_also_says_stop(bench):
    advice = [bench.tanks(tank("A", pct)).finding("tank-fill-95").advice for pct in (97, 98)]
    assert (advice[0], advice[1][:12]) == ("", "Stop loading")


@pytest.mark.parametrize(("active", "advice"), [(True, "Close the valve"), (False, "")])
def test_past_the_planned_level_the_high_level_alarm_also_says_close(bench, active, advice):
    planned = partly(Alarm, active=active, advice="Close the valve")
    bench.standing({("tank-planned-level", "A"): planned})
    assert bench.tanks(tank("A", 95.5)).finding("tank-fill-95").advice == advice

import pytest

from keelwatch.ship import load_ship
from keelwatch_services.volume_calc.rules.temperature import Temperatures
from tests.support.bench import GONE, PRESENT, SILENT, UNSURE, Bench, tank
from tests.support.rig import planned, target
from tests.support.ships import barge

HIGH, LOW, RISING = (f"tank-temperature-{word}" for word in ("high", "low", "rising"))


@pytest.fixture
def bench(ship):
    return Bench(Temperatures, ship).plan(planned("B", max_temperature_c=40, min_temperature_c=10))


def at(bench, coldest_c, hottest_c=None, after_s=5, fill_pct=50, **fields):
    range_c = coldest_c, coldest_c if hottest_c is None else hottest_c
    bench.after(after_s).tanks(
        tank("B", fill_pct, temperature_c=25, temperature_range_c=range_c, **fields)
    )
    return bench.each_second()


def test_the_hottest_and_the_coldest_sensor_may_reach_the_plans_limits(bench):
    found = [at(bench, 10 - more_c, 40 + more_c) for more_c in (0.06, 0.04, -0.9, -1)]
    assert [each(HIGH) for each in found] == [PRESENT, UNSURE, UNSURE, GONE]
    assert [each(LOW) for each in found] == [PRESENT, UNSURE, UNSURE, GONE]
    assert found[0].text(HIGH) == "Tank B is at 40.1 °C (limit 40 °C)"


@pytest.mark.parametrize(
    ("plan", "low_c", "high_c"), [((), 5, 50), ((10, 60), 10, 50), ((0, 40), 5, 40)]
)
def test_the_stricter_of_the_plan_and_the_tanks_own_limits_counts(tmp_path, plan, low_c, high_c):
    path = barge(tmp_path, ballast=()).folder / "ship.toml"
    path.write_text(path.read_text() + "min_temperature_c = 5\nmax_temperature_c = 50")
    plans = [planned("B", min_temperature_c=plan[0], max_temperature_c=plan[1])] if plan else []
    bench = Bench(Temperatures, load_ship(tmp_path)).plan(*plans)
    found = [at(bench, low_c - more_c, high_c + more_c) for more_c in (0, 1)]
    assert [(each(LOW), each(HIGH)) for each in found] == [(UNSURE, UNSURE), (PRESENT, PRESENT)]


def test_a_tank_with_no_limits_or_no_sensor_in_its_liquid_has_no_alarm(bench):
    found = at(bench.plan(target("B")), -40, 140)
    assert found(HIGH) is found(LOW) is GONE
    bench.after(5).tanks(tank("A", 0, temperature_c=70), tank("B", 0, temperature_c=70))
    assert [each.verdict for each in bench.each_second().findings.values()] == [GONE] * 6


def test_nothing_clears_while_one_of_the_sensors_or_the_plan_is_unknown(bench, ship):
    assert at(Bench(Temperatures, ship), 20)(HIGH) is UNSURE
    bench.read({"tank.B.temperature_1": 20, "tank.B.temperature_2": 20})
    bench.after(5).read({"tank.B.temperature_1": 20})
    assert at(bench, 20, after_s=0)(HIGH) is UNSURE


def test_it_looks_every_five_seconds(bench):
    assert [at(bench, 50, after_s=s)(HIGH) for s in (0, 4, 1)] == [PRESENT, SILENT, PRESENT]


def test_three_degrees_within_an_hour_are_an_alarm_and_one_degree_is_none(bench):
    assert [at(bench, 20)(RISING), at(bench, 20, after_s=1799)(RISING)] == [UNSURE, UNSURE]
    assert at(bench, 20.9, after_s=1)(RISING) is SILENT
    found = [at(bench, 0, hottest_c)(RISING) for hottest_c in (20.9, 21, 22.9, 23)]
    assert found == [GONE, UNSURE, UNSURE, PRESENT]


def test_an_older_temperature_does_not_count(bench):
    for hottest_c, after_s in ((20, 0), (21, 119), (22, 6)):
        at(bench, hottest_c, after_s=after_s)
    assert [at(bench, 24.5, after_s=s)(RISING) for s in (3475, 5)] == [PRESENT, UNSURE]


@pytest.mark.parametrize(
    ("fill_pct", "doubt", "after_s", "found"),
    [
        (52.1, None, 1799, UNSURE),
        (52, None, 1799, PRESENT),
        (60, "jumped", 1799, PRESENT),
        (52.1, None, 1800, PRESENT),
    ],
)
def test_warm_cargo_that_has_come_in_has_half_an_hour_to_reach_the_sensors(
    bench, fill_pct, doubt, after_s, found
):
    at(bench, 20)
    at(bench, 20, fill_pct=fill_pct, level_doubt=doubt)
    assert at(bench, 30, after_s=after_s, fill_pct=fill_pct, level_doubt=doubt)(RISING) is found


def test_a_tank_that_is_filled_again_after_a_discharge_has_that_time_too(bench):
    at(bench, 20, fill_pct=90)
    at(bench, 20, fill_pct=10)
    assert at(bench, 30, fill_pct=13)(RISING) is UNSURE


def test_neither_the_heats_own_expansion_nor_a_level_that_comes_back_is_taken_for_loading(bench):
    at(bench, 25, fill_pct=60)
    at(bench, 25, fill_pct=None)
    assert at(bench, 95, fill_pct=63.6)(RISING) is PRESENT


def test_days_of_slow_expansion_are_not_taken_for_loading(bench):
    for hour in range(20):
        at(bench, 20, after_s=1801, fill_pct=50 + hour / 4)
        assert at(bench, 23, fill_pct=50 + hour / 4)(RISING) is PRESENT


def test_a_reading_by_hand_beside_the_sensors_raises_the_alarm_too(bench):
    bench.by_hand("tank.B.temperature", 45, gauged=25)
    found = at(bench, 25)
    assert (found.text(HIGH), found(LOW)) == ("Tank B is at 45.0 °C by hand (limit 40 °C)", GONE)


def test_a_sensor_that_comes_back_from_zero_is_no_fire(bench):
    for value_c in (25, 0, 25):
        bench.after(120).read({"tank.B.temperature": value_c})
        found = at(bench, value_c)
    assert found(RISING) is UNSURE

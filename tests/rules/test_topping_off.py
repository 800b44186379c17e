"""The ship takes 60 s to stop, and tops off for 15 minutes at up to 300 m³/h, 5 minutes apart."""

import pytest

from keelwatch.ship import load_ship
from keelwatch_services.volume_calc.rules.topping_off import ToppingOff
from tests.support.bench import GONE, PRESENT, SILENT, UNSURE, Bench, tank
from tests.support.rig import planned, target
from tests.support.ships import barge, coaster

OVERFLOW, RATE, TOGETHER = "tank-overflow-imminent", "topping-off-rate", "tanks-finish-together"
LOADING = """[loading]
stop_time_s = 60
topping_off_s = 900
topping_off_rate_pct_h = 15
finish_apart_s = 300
"""


@pytest.fixture
def bench(tmp_path):
    path = barge(tmp_path, cargo=("A", "B", "C")).folder / "ship.toml"
    path.write_text(path.read_text() + LOADING)
    return Bench(ToppingOff, load_ship(tmp_path))


def filling(id, left_s, rate_m3_h=100, fill_pct=90, **fields):
    return tank(id, fill_pct, rate_m3_h=rate_m3_h, time_to_98_s=left_s, **fields)


def found(bench, *tanks):
    bench.tanks(*tanks)
    return bench.each_second()


def test_the_alarm_comes_while_there_is_just_time_for_its_delay_and_for_stopping(bench):
    each = [found(bench, filling("A", left_s))(OVERFLOW) for left_s in (64, 65, 84.5, 85, None)]
    assert each == [PRESENT, UNSURE, UNSURE, GONE, GONE]


@pytest.mark.parametrize(
    ("fill_pct", "rate_m3_h", "expected"), [(97.9, 0.5, UNSURE), (97.8, 9, GONE), (99, 0, GONE)]
)
def test_it_does_not_clear_while_a_full_tank_goes_on_filling(bench, fill_pct, rate_m3_h, expected):
    assert found(bench, filling("A", None, rate_m3_h, fill_pct))(OVERFLOW) is expected


def test_a_tank_with_no_rate_is_not_judged(bench):
    assert found(bench, filling("A", 10, None)).findings == {}


@pytest.mark.parametrize(
    ("left_s", "rate_m3_h", "expected"),
    [
        (899, 316, PRESENT),
        (899, 315, UNSURE),
        (899, 301, UNSURE),
        (899, 300, GONE),
        (900, 400, UNSURE),
        (1170, 400, UNSURE),
        (1171, 400, GONE),
    ],
)
def test_the_rate_must_come_down_for_the_last_quarter_of_an_hour(
    bench, left_s, rate_m3_h, expected
):
    assert found(bench, filling("A", left_s, rate_m3_h))(RATE) is expected


def test_the_plans_own_rate_and_level_come_first(bench):
    bench.plan(planned("A", topping_off_rate_m3_h=0.1), planned("B"))
    tanks = (filling(id, 5000, 0.5, time_to_target_s=100) for id in "AB")
    each = found(bench, *tanks)
    assert (each(RATE, "A"), each(RATE, "B")) == (PRESENT, GONE)


@pytest.mark.parametrize(
    ("first_s", "second_s", "expected"),
    [
        (1000, 1199, PRESENT),  # 5 minutes, less a tenth of the time still to go
        (1199, 1000, PRESENT),
        (1000, 1201, UNSURE),
        (400, 659, PRESENT),
        (200, 399, PRESENT),
        (200, 401, UNSURE),  # the first will be shut in good time
        (60, 209, PRESENT),
        (60, 211, UNSURE),
        (1000, 1390, UNSURE),
        (1000, 1391, GONE),
        (1799, 1900, PRESENT),
        (1800, 1900, UNSURE),
        (2339, 2339, UNSURE),
        (2340, 2339, GONE),
        (2339, 2340, GONE),
    ],
)
def test_two_tanks_must_not_finish_together_in_the_next_half_hour(
    bench, first_s, second_s, expected
):
    each = found(bench, filling("A", first_s), filling("B", second_s))
    assert (each(TOGETHER, "A"), each(TOGETHER, "B")) == (expected, GONE)


def test_a_tank_that_was_just_slowed_is_left_out_until_its_rate_has_settled(bench):
    def together(seconds):
        tanks = filling("A", 600, 79), filling("B", 600, 100)
        return found(bench.after(seconds), *tanks)(TOGETHER, "A")

    found(bench, filling("A", 600, 100), filling("B", 600, 100))
    assert [together(seconds) for seconds in (1, 179, 1)] == [GONE, GONE, PRESENT]


def test_the_nearest_other_tank_is_named(bench):
    each = found(bench, filling("A", 1200), filling("B", 300), filling("C", 1080))
    assert each.text(TOGETHER, "A") == "Tanks A and C will finish 2 min apart, in 18 min"


@pytest.mark.parametrize("rate_m3_h", [0, -100])
def test_a_tank_that_is_not_filling_needs_no_topping_off(bench, rate_m3_h):
    assert found(bench, filling("A", 600), filling("B", 600, rate_m3_h))(TOGETHER, "A") is GONE


@pytest.mark.parametrize(
    ("plan", "topping_off"), [((), GONE), ((target("F", "load", 1950),), PRESENT)]
)
def test_fuel_is_topped_off_only_to_a_target_and_is_always_kept_from_overflowing(
    tmp_path, plan, topping_off
):
    bench = Bench(ToppingOff, coaster(tmp_path)).plan(*plan)
    each = found(
        bench, filling("F", 60, 900, time_to_target_s=50), filling("A", 70), filling("W", 10)
    )
    assert (each(OVERFLOW, "F"), each(RATE, "F"), each(TOGETHER, "A")) == (
        PRESENT,
        topping_off,
        GONE,
    )
    assert each(OVERFLOW, "W") is SILENT


@pytest.mark.parametrize(("operation", "expected"), [("load", GONE), ("idle", PRESENT)])
def test_a_tank_past_its_planned_level_has_that_alarm_and_not_this(bench, operation, expected):
    bench.plan(planned("A", operation, 1700 if operation == "load" else None))
    assert found(bench, filling("A", 600, 900))(RATE, "A") is expected

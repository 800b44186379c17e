import pytest

from keelwatch.ship import load_ship
from keelwatch_services.volume_calc.rules.pressure import Pressure
from tests.support.bench import GONE, PRESENT, SILENT, UNSURE, Bench
from tests.support.ships import barge

HIGH, SIGNAL = "tank-pressure-high", "tank.A.pressure"


@pytest.fixture
def bench(ship):
    return Bench(Pressure, ship)


@pytest.mark.parametrize(
    ("signal", "code", "pressures_kpa", "word"),
    [
        (SIGNAL, HIGH, (14, 13.99, 13.31, 13.29), "high"),
        (SIGNAL, "tank-vacuum", (-3.5, -3.49, -3.21, -3.19), "low"),
        ("manifold.M1.pressure", "manifold-pressure-high", (1000, 999, 950, 949), "high"),
    ],
)
def test_a_pressure_alarms_at_its_limit_and_clears_well_inside_it(
    bench, signal, code, pressures_kpa, word
):
    found = [bench.read({"hull.heel": 0, signal: kpa}) for kpa in pressures_kpa]
    assert [each(code) for each in found] == [PRESENT, UNSURE, UNSURE, GONE]
    assert f"pressure is {word}" in found[0].text(code)


def test_a_limit_near_zero_still_has_a_deadband(tmp_path):
    path = barge(tmp_path, cargo=("A",), ballast=()).folder / "ship.toml"
    path.write_text(path.read_text() + "min_pressure_kpa = 0")
    bench = Bench(Pressure, load_ship(tmp_path))
    assert [bench.read({SIGNAL: kpa})("tank-vacuum") for kpa in (0.3, 0.31)] == [UNSURE, GONE]


def test_the_worst_transmitter_counts_on_either_side(bench):
    bench.read({SIGNAL: 15}, "high")
    bench.read({SIGNAL: -4}, "low")
    found = bench.read({SIGNAL: 5})
    assert (found(HIGH), found("tank-vacuum")) == (PRESENT, PRESENT)


def test_only_the_transmitter_that_raised_an_alarm_clears_it(bench):
    bench.read({SIGNAL: 15}, "first")
    bench.read({SIGNAL: 13.9}, "first")
    assert bench.after(5).read({SIGNAL: 5}, "second")(HIGH) is SILENT
    assert bench.read({SIGNAL: 5}, "first")(HIGH) is GONE
    assert bench.after(5).read({SIGNAL: 5}, "second")(HIGH) is GONE


def test_no_value_is_no_finding(bench):
    assert bench.read({SIGNAL: None}).findings == {}


@pytest.mark.parametrize(
    ("signal", "code", "subject", "values"),
    [
        ("tank.A.oxygen", "oxygen-high", "A", (8.01, 8, 7.61, 7.59)),
        ("inert_gas.oxygen", "oxygen-high", "inert gas", (5.01, 5, 4.71, 4.69)),
        ("inert_gas.pressure", "tank-vacuum", "inert gas", (1, 1.01, 1.29, 1.31)),
        ("inert_gas.pressure", HIGH, "inert gas", (14, 13.99, 13.31, 13.29)),
    ],
)
def test_inert_gas_has_limits_for_its_oxygen_and_its_pressure(bench, signal, code, subject, values):
    found = [bench.read({signal: value})(code, subject) for value in values]
    assert found == [PRESENT, UNSURE, UNSURE, GONE]


@pytest.mark.parametrize(
    ("id", "keys", "oxygen", "at_zero"),
    [
        ("A", "", PRESENT, GONE),
        ("A", "inerted = false", SILENT, GONE),
        ("A", "inerted = true", PRESENT, PRESENT),
        ("A", "inerted = true\nmin_pressure_kpa = -1", PRESENT, GONE),
        ("W", "", SILENT, GONE),
        ("W", "inerted = true", PRESENT, PRESENT),
    ],
)
def test_an_inerted_tank_must_stay_above_the_atmosphere(tmp_path, id, keys, oxygen, at_zero):
    path = barge(tmp_path, ("A",) * (id == "A"), ("W",) * (id == "W")).folder / "ship.toml"
    path.write_text(path.read_text() + keys)
    signals = {f"tank.{id}.oxygen": 21, f"tank.{id}.pressure": 0}
    found = Bench(Pressure, load_ship(tmp_path)).read(signals)
    assert (found("oxygen-high"), found("tank-vacuum")) == (oxygen, at_zero)


def test_the_inert_gas_main_has_the_limit_of_its_weakest_tank(tmp_path):
    path = barge(tmp_path, ballast=()).folder / "ship.toml"
    path.write_text(path.read_text() + "max_pressure_kpa = 10")
    assert Bench(Pressure, load_ship(tmp_path)).read({"inert_gas.pressure": 10})(HIGH) is PRESENT


def test_a_deep_vacuum_limit_has_the_deadband_of_its_size(tmp_path):
    path = barge(tmp_path, cargo=("A",), ballast=()).folder / "ship.toml"
    path.write_text(path.read_text() + "min_pressure_kpa = -10")
    bench = Bench(Pressure, load_ship(tmp_path))
    assert [bench.read({SIGNAL: kpa})("tank-vacuum") for kpa in (-9.51, -9.49)] == [UNSURE, GONE]


def test_a_reading_by_hand_raises_the_alarm_and_moves_with_the_instrument_until_it_lapses(bench):
    bench.by_hand(SIGNAL, 16, gauged=6)
    assert "pressure by hand is high, 16.0 kPa" in bench.read({SIGNAL: 6}).text(HIGH)
    assert [bench.read({SIGNAL: kpa})(HIGH) for kpa in (4, 3.9)] == [PRESENT, GONE]
    assert bench.by_hand(SIGNAL, 16, gauged=6, age_s=600).read({SIGNAL: 6})(HIGH) is GONE


def test_a_reading_by_hand_clears_nothing(bench):
    assert bench.by_hand(SIGNAL, 5, gauged=16).read({SIGNAL: 16})(HIGH) is PRESENT

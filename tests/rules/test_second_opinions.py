"""A second gauge or a dip may raise an alarm, and a sudden zero may clear none."""

import pytest

from keelwatch_contracts.readings import MANUAL_SOURCE
from keelwatch_contracts.tanks import SourceLevel
from keelwatch_services.sensor_ingest.rules.cross_checks import CrossChecks
from keelwatch_services.volume_calc.rules.fill import Fill
from keelwatch_services.volume_calc.rules.pressure import Pressure
from keelwatch_services.volume_calc.rules.temperature import Temperatures
from tests.rules.test_own_alarms import Officer
from tests.support.bench import GONE, PRESENT, SILENT, UNSURE, Bench, tank

OVERFILL, ZERO = "tank-fill-98", "sensor-jumped"


def levels(other, other_pct, main_pct=50):
    """The barge's tank is 10 m deep."""
    return tuple(
        SourceLevel(source=source, sounding_m=pct / 10, fill_pct=pct)
        for source, pct in (("main", main_pct), (other, other_pct))
    )


@pytest.mark.parametrize("crest_pct", [0, 2])
def test_a_dip_alarms_at_the_limit_with_the_gauges_wave_taken_off(ship, crest_pct):
    def found(dip_pct):
        fields = {"levels": levels(MANUAL_SOURCE, dip_pct + crest_pct, 50 + crest_pct)}
        if crest_pct:
            fields |= {"sure_volume_m3": 1000, "steady_volume_m3": 1000, "slosh_m3": 40}
        return Bench(Fill, ship).tanks(tank("A", 50 + crest_pct, **fields))(OVERFILL)

    assert [found(pct) for pct in (98, 97.99, 97.5, 97.49)] == [PRESENT, UNSURE, UNSURE, GONE]


def test_a_fill_alarm_names_all_that_shows_it(ship):
    def causes(**fields):
        return bench.tanks(tank("A", 99, source="main", **fields)).finding(OVERFILL).causes

    bench = Bench(Fill, ship)
    assert causes() == causes(levels=levels("radar", 97.9, 99)) == ("main",)
    assert causes(levels=levels("radar", 98, 99)) == ("main", "radar")
    bench.read({"tank.A.overfill_switch": 1})
    assert causes() == ("main", "overfill switch")


@pytest.mark.parametrize(
    ("quantity", "side", "limit"),
    [("fill", "high", 75), ("sounding", "high", 7.5), ("ullage", "low", 3.5)],
)
def test_a_dip_raises_the_officers_own_alarm(ship, quantity, side, limit):
    officer = Officer(ship, f"tank.A.{quantity}", side, limit)
    found = [officer.at_level(5, levels=levels(MANUAL_SOURCE, pct)) for pct in (74.9, 75)]
    assert found == [GONE, PRESENT]


def test_the_officers_alarm_names_only_the_gauges_that_are_past_its_limit(ship):
    def causes(**fields):
        officer.at_level(9, source="main", **fields)
        return officer.bench.each_second().finding(officer.code).causes[1:]

    officer = Officer(ship, "tank.A.fill", "high", 75)
    assert causes() == causes(levels=levels("radar", 74.9, 90)) == ("main",)
    assert causes(levels=levels("radar", 75, 90)) == ("main", "radar")


def test_a_pressure_that_drops_to_zero_can_raise_an_alarm_but_clears_none_for_ten_minutes(ship):
    bench, signal, code = Bench(Pressure, ship), "inert_gas.pressure", "tank-pressure-high"
    bench.read({signal: 15})
    found = [bench.after(seconds).read({signal: 0}) for seconds in (1, 599, 1)]
    assert [each(code) for each in found] == [SILENT, SILENT, GONE]
    assert found[0]("tank-vacuum") is PRESENT


def test_a_temperature_that_drops_to_zero_clears_nothing(ship):
    bench = Bench(Temperatures, ship).plan()
    for value in (60, 0):
        bench.read({"tank.A.temperature": value})
    bench.tanks(tank("A", 50, temperature_c=0, temperature_range_c=(0, 0)))
    assert bench.each_second()("tank-temperature-high") is UNSURE


def test_a_sudden_zero_is_a_warning_unless_it_is_a_pressure(ship):
    def found(value):
        bench.read({"tank.A.oxygen": value, "tank.A.pressure": value})
        return bench.each_second()

    bench = Bench(CrossChecks, ship)
    found(6)
    dropped = found(0)
    assert dropped(ZERO, "tank.A.pressure") is SILENT
    assert dropped.text(ZERO, "tank.A.oxygen") == "Tank A oxygen has jumped from 6.0 to 0.0 %"
    assert found(5)(ZERO, "tank.A.oxygen") is GONE

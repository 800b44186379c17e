import pytest

from keelwatch_contracts.readings import SOURCES, ManualEntry, Sources
from keelwatch_services.volume_calc.rules.gauge_checks import GaugeChecks
from tests.support.bench import GONE, PRESENT, SILENT, UNSURE, Bench, partly, tank

SWITCH, DIP = "gauge-switch-mismatch", "gauge-dip-mismatch"


@pytest.fixture
def bench(ship):
    return Bench(GaugeChecks, ship)


def dipped(bench, level, value_m, **gauged_m):
    gauged = {f"tank.B.{name}": each_m for name, each_m in gauged_m.items()}
    dip = partly(ManualEntry, signal=f"tank.B.{level}", value=value_m, gauged=gauged)
    return bench.hear(SOURCES, partly(Sources, entries=(dip,)))


@pytest.mark.parametrize(("tripped", "way"), [(0, 1), (1, -1)])
def test_gauge_and_switch_may_differ_by_less_than_half_a_percent(bench, tripped, way):
    def found(wrong_pct):
        bench.read({"tank.B.high_switch": tripped})
        bench.tanks(tank("B", 95 + way * wrong_pct))
        return bench.each_second()(SWITCH, "B")

    assert [found(each) for each in (0.5, 0.49, 0.01, 0)] == [PRESENT, UNSURE, UNSURE, GONE]
    assert bench.each_second().text(SWITCH, "B").endswith("is on" if tripped else "is off")


def test_with_either_silent_they_cannot_be_compared(bench):
    bench.read({"tank.A.high_switch": 1})
    bench.tanks(tank("B", 99))
    assert bench.each_second().findings == {}


def test_a_dip_may_differ_from_the_gauge_by_the_ships_tolerance(bench):
    found = [dipped(bench, "sounding", 5 + more_m, sounding=5) for more_m in (-0.051, 0.05, 0.051)]
    assert [each(DIP, "B") for each in found] == [PRESENT, GONE, PRESENT]
    assert "shows 0.05 m less liquid" in found[0].text(DIP, "B")
    assert "0.05 m more liquid" in found[2].text(DIP, "B")


def test_an_ullage_is_compared_as_a_sounding_with_the_worst_gauge(bench):
    found = dipped(bench, "ullage", 3, sounding=8.01, ullage=2.7)
    assert "0.30 m less liquid" in found.text(DIP, "B")


def test_a_withdrawn_dip_clears_but_unknown_entries_and_a_dip_with_no_gauge_do_not(bench):
    found = dipped(bench, "ullage", 3)
    assert (found(DIP, "A"), found(DIP, "B")) == (GONE, SILENT)
    assert bench.hear(SOURCES, partly(Sources, entries=None)).findings == {}

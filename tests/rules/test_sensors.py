import pytest

from keelwatch_contracts.readings import SOURCES, Sources, SourceStatus
from keelwatch_services.sensor_ingest.rules.sensors import Sensors
from tests.support.bench import GONE, PRESENT, UNSURE, Bench, partly, tank

STALE = "sensor-stale"


@pytest.fixture
def bench(ship):
    return Bench(Sensors, ship)


def losing(bench, *signals, settled=True, problem=None, others=()):
    lost = dict.fromkeys(signals, "no answer")
    source = SourceStatus(id="plc", settled=settled, problem=problem, lost=lost)
    return bench.hear(SOURCES, partly(Sources, sources=(*others, source)))


def test_up_to_three_lost_parts_are_each_named(bench):
    signals = "tank.A.ullage", "tank.A.pressure", "manifold.M1.flow", "hull.heel"
    found = losing(bench, *signals)
    assert [found(STALE, subject) for subject in ("A", "M1", "plc", "B")] == [PRESENT] * 3 + [GONE]
    assert [found.extent(STALE, subject) for subject in ("A", "M1", "plc")] == [2, 1, 1]


def test_more_are_one_alarm_for_their_source_and_their_own_do_not_clear(bench):
    found = losing(bench, *(f"tank.{id}.ullage" for id in "ABCW"))
    assert (found(STALE, "plc"), found.extent(STALE, "plc"), found(STALE, "A")) == (
        PRESENT,
        4,
        UNSURE,
    )
    assert found.text(STALE, "plc").startswith("4 readings from plc are lost")


def test_a_source_that_fails_whole_is_worse_than_the_loss_of_its_signals(bench):
    starting = SourceStatus(id="gyro", settled=False)
    found = losing(bench, "tank.A.ullage", problem="no connection", others=[starting])
    assert found.text(STALE, "plc") == "No readings from plc: no connection"
    assert (found.extent(STALE, "plc"), found(STALE, "gyro")) == (2, UNSURE)


def test_a_source_that_has_just_started_neither_raises_nor_clears(bench):
    starting = SourceStatus(id="gyro", settled=False)
    found = losing(bench, "tank.A.ullage", settled=False, others=[starting])
    assert [found(STALE, subject) for subject in ("gyro", "plc", "A", "B")] == [UNSURE] * 3 + [GONE]


def test_a_tank_that_two_sources_lose_counts_both(bench):
    other = SourceStatus(id="radar", settled=True, lost={"tank.A.sounding": "no echo"})
    found = losing(bench, "tank.A.ullage", others=[other])
    assert (found.extent(STALE, "A"), found.text(STALE, "A").count("No reading")) == (2, 2)


def test_an_impossible_level_is_an_alarm_until_the_tank_has_a_volume_again(bench):
    bench.tanks(tank("A", source="plc", problems=("impossible level", "more")))
    found = losing(bench, "tank.A.pressure")
    assert found.text(STALE, "A").endswith("Tank A has no volume: impossible level")
    assert found.extent(STALE, "A") == 2
    assert losing(bench.after(5))(STALE, "A") is UNSURE
    bench.tanks(tank("A", 50, source="plc", problems=("no trim",)))
    assert losing(bench)(STALE, "A") is GONE

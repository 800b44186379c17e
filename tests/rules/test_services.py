import pytest

from keelwatch_contracts.health import HEARTBEATS, Heartbeat
from keelwatch_services.alarm_logic.rules.services import Services
from tests.support.bench import GONE, PRESENT, SILENT, Bench, partly

DEAD = "service-dead"


@pytest.fixture
def bench(ship, monkeypatch):
    monkeypatch.setenv("KEELWATCH_SERVICES", "volume-calc")
    return Bench(Services, ship)


def beat(bench, instance="first", shed=0, **fields):
    message = partly(Heartbeat, service="volume-calc", instance=instance, shed=shed, **fields)
    return bench.hear(HEARTBEATS, message)


def test_a_service_has_15_seconds_to_start(bench):
    assert [bench.after(s).each_second()(DEAD) for s in (0, 15, 0.1)] == [SILENT, SILENT, PRESENT]
    assert bench.each_second().text(DEAD) == "The service volume-calc is not running"


@pytest.mark.parametrize("speed", [1, 10])
def test_four_real_seconds_of_silence_are_an_alarm(bench, speed):
    bench.clock.__dict__["speed"] = speed
    assert beat(bench, title="tank calculation")(DEAD) is GONE
    assert [bench.after(s).each_second()(DEAD) for s in (4 * speed, 0.1)] == [SILENT, PRESENT]
    assert bench.each_second().text(DEAD) == "The tank calculation (volume-calc) is not running"


def test_a_new_instance_is_a_restart(bench):
    found = [beat(bench, instance)("service-restarted") for instance in ("a", "a", "b", "b")]
    assert found == [GONE, GONE, PRESENT, GONE]


def test_a_service_is_degraded_while_it_reports_a_fault(bench):
    found = [beat(bench, problems=problems)("service-degraded") for problems in (("no disk",), ())]
    assert found == [PRESENT, GONE]


def test_only_newly_dropped_messages_are_an_overload(bench):
    beats = [("a", 5), ("a", 5), ("a", 6), ("b", 1), ("c", 0)]
    found = [beat(bench, *each)("service-overloaded") for each in beats]
    assert found == [GONE, GONE, PRESENT, PRESENT, GONE]


@pytest.mark.parametrize(("running_s", "found"), [(35, SILENT), (36, PRESENT)])
def test_its_own_restart_shows_in_the_age_of_the_others(bench, running_s, found):
    bench.after(5)
    first, second = (beat(bench, running_real_s=running_s) for _ in range(2))
    assert first("service-restarted", "alarm-logic") is found
    assert second("service-restarted", "alarm-logic") is SILENT

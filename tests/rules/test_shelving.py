import pytest

from keelwatch.errors import InputError
from keelwatch_contracts.alarms import Alarm, Priority
from keelwatch_contracts.readings import SOURCES, Sources, SourceStatus
from keelwatch_runtime.rule import AlarmKind
from keelwatch_services.alarm_logic.states import AlarmStates
from keelwatch_services.sensor_ingest.rules.sensors import SENSOR_STALE, Sensors
from tests.support.bench import Bench, partly
from tests.support.clock import HandClock
from tests.support.rig import Rig

FULL = AlarmKind("full", Priority.ALARM, "", "", off_delay_s=0)
LATCHING = AlarmKind("latching", Priority.ALARM, "", "", off_delay_s=0, latching=True)
EMERGENCY = AlarmKind("capsize", Priority.EMERGENCY, "", "")
DEAD = AlarmKind("service-dead", Priority.ALARM, "", "")
KEY, HOUR_S = ("full", "A"), 3600


class Watch:
    def __init__(self, clock=None, stored=()):
        self.clock, self.journal = clock or HandClock(), []
        kinds = {kind.code: kind for kind in (FULL, LATCHING, EMERGENCY, DEAD, SENSOR_STALE)}
        self.states = AlarmStates(kinds, self.clock, self._record)
        self.states.adopt(Alarm.model_validate_json(each.model_dump_json()) for each in stored)

    def _record(self, change, alarm, operator):
        self.journal.append((change, alarm.shelving, operator))

    def after(self, seconds):
        self.clock.advance(seconds)
        self.states.tick()
        return self

    def shown(self):
        """The states of the alarms, and the time left of each shelf."""
        message = self.states.message()
        return [a.state for a in message.alarms], [a.shelf.left_s for a in message.shelved]


@pytest.fixture
def watch():
    watch = Watch()
    watch.states.weigh(FULL.present("A", "Tank A is 99.0 % full for 5 s", extent=1))
    watch.states.shelve(KEY, "mate", " gauge  faulty ", HOUR_S)
    return watch


def test_a_shelved_alarm_is_quiet_until_its_time_is_up(watch):
    assert watch.after(HOUR_S - 0.25).shown() == (["acknowledged"], [0.25])
    assert watch.after(0.25).shown() == (["unacknowledged"], [])
    assert watch.journal[-1] == ("unsilenced", "expired", None)


def test_it_is_listed_after_all_others(watch):
    watch.states.weigh(FULL.present("B", "text"))
    watch.states.weigh(FULL.gone("B"))
    assert watch.shown()[0] == ["rectified", "acknowledged"]


def test_it_says_who_and_why_and_sounds_when_unshelved(watch):
    [alarm] = watch.states.message().shelved
    assert (alarm.shelf.operator, alarm.shelf.reason) == ("mate", "gauge faulty")
    assert watch.states.message().summary["full"]
    watch.states.unshelve(KEY, "master")
    assert watch.shown() == (["unacknowledged"], [])
    assert watch.journal[1:] == [
        ("acknowledged", "shelved", "mate"),
        ("unsilenced", "unshelved", "master"),
    ]
    with pytest.raises(InputError, match="is shelved"):
        watch.states.unshelve(KEY, "master")


def test_a_sensor_that_comes_and_goes_stays_quiet_and_makes_no_flood(watch):
    for number in range(12):
        watch.states.weigh(FULL.gone("A"))
        assert watch.shown() == ([], [HOUR_S])
        watch.states.weigh(FULL.present("A", f"Tank A is 98.{number} % full for 2 h 05 min", 1))
        assert watch.shown() == (["acknowledged"], [HOUR_S])
    assert not watch.states.message().flood
    assert watch.journal[-1] == ("raised", None, None)


def test_with_its_cause_gone_the_shelf_ends_in_silence(watch):
    watch.states.weigh(FULL.gone("A"))
    assert watch.after(HOUR_S).shown() == ([], [])
    assert watch.journal[-1] == ("cleared", "expired", None)


def test_a_latched_alarm_whose_cause_has_gone_comes_back_only_for_its_reset(watch):
    watch.states.weigh(LATCHING.present("A", "text"))
    watch.states.shelve(("latching", "A"), "mate", "why", 60)
    watch.states.weigh(LATCHING.gone("A"))
    assert watch.after(60).shown() == (["acknowledged"] * 2, [HOUR_S - 60])


@pytest.mark.parametrize("has_cleared", [False, True])
@pytest.mark.parametrize(
    ("text", "extent"), [("Tank A is 99.0 % full for 5 s", 2), ("Tank A: the switch is on", 1)]
)
def test_more_than_was_shelved_or_something_else_sounds(watch, has_cleared, text, extent):
    if has_cleared:
        watch.states.weigh(FULL.gone("A"))
    watch.states.weigh(FULL.present("A", text, extent))
    assert watch.shown() == (["unacknowledged"], [])
    assert watch.journal[-1] == ("raised" if has_cleared else "worsened", "outgrown", None)


def test_a_finding_in_the_deadband_leaves_the_shelf(watch):
    watch.states.weigh(FULL.unsure("A"))
    assert watch.shown() == (["acknowledged"], [HOUR_S])


def test_a_switch_sounds_under_the_shelf_of_a_gauge_that_has_been_disconnected(ship):
    rig, key = Rig(ship), ("tank-fill-98", "A")
    rig.run(5, lambda _: {"A": 99, "tank.A.overfill_switch": 0})
    rig.alarm_states.shelve(key, "mate", "gauge faulty", HOUR_S)
    rig.run(10, lambda _: {"tank.A.overfill_switch": 0})
    assert rig.alarm_states.alarms[key].shelf
    rig.run(10, lambda _: {"tank.A.overfill_switch": 1})
    assert rig.alarm_states.alarms[key].state == "unacknowledged"


@pytest.mark.parametrize(
    ("lost", "state"),
    [
        ({"tank.A.temperature_1": "another reason"}, "acknowledged"),
        ({"tank.A.temperature_2": "dead"}, "unacknowledged"),
        ({"tank.A.temperature_1": "dead", "tank.A.ullage": "dead"}, "unacknowledged"),
    ],
)
def test_a_shelf_covers_only_the_sensor_that_was_lost(ship, lost, state):
    watch, bench = Watch(), Bench(Sensors, ship)

    def lose(signals):
        status = SourceStatus(id="gauging", settled=True, lost=signals)
        found = bench.hear(SOURCES, partly(Sources, sources=(status,)))
        watch.states.weigh(found.finding("sensor-stale", "A"))
        watch.after(2)

    lose({"tank.A.temperature_1": "dead"})
    watch.states.shelve(("sensor-stale", "A"), "mate", "cable cut", HOUR_S)
    lose(lost)
    assert watch.shown()[0] == [state]


@pytest.mark.parametrize("kind", [EMERGENCY, DEAD])
def test_an_emergency_or_a_fault_of_the_watch_cannot_be_shelved(watch, kind):
    watch.states.weigh(kind.present("A", "text"))
    with pytest.raises(InputError, match="cannot be shelved"):
        watch.states.shelve((kind.code, "A"), "mate", "why", HOUR_S)
    assert watch.states.message().never_shelved == ("capsize", "service-dead")


@pytest.mark.parametrize(
    ("key", "reason", "for_s", "cure"),
    [
        (KEY, "x" * 80, 60, None),
        (KEY, "x", 12 * HOUR_S, None),
        (KEY, "x", 59.9, "1 minute to 12 hours"),
        (KEY, "x", 12 * HOUR_S + 1, "1 minute to 12 hours"),
        (KEY, " ", 60, "reason"),
        (KEY, "x" * 81, 60, "80 letters"),
        (("full", "B"), "x", 60, "no alarm"),
    ],
)
def test_a_shelf_needs_an_alarm_a_reason_and_a_limited_time(watch, key, reason, for_s, cure):
    if cure:
        with pytest.raises(InputError, match=cure):
            watch.states.shelve(key, "mate", reason, for_s)
    else:
        watch.states.shelve(key, "mate", reason, for_s)
    assert watch.shown()[1] == [HOUR_S if cure else for_s]


@pytest.mark.parametrize("step_s", [-86400, 86400])
def test_a_step_of_the_wall_clock_changes_no_shelf(watch, step_s):
    watch.clock.step_wall_clock(step_s)
    assert watch.after(600).shown()[1] == [3000]


@pytest.mark.parametrize("has_cleared", [False, True])
@pytest.mark.parametrize(
    ("step_s", "rebooted", "left_s"),
    [
        (0, False, [2500]),
        (0, True, [2500]),
        (-400, False, [2500]),
        (-501, True, []),
        (2500, False, []),
    ],
)
def test_a_restart_never_lengthens_a_shelf(watch, has_cleared, step_s, rebooted, left_s):
    if has_cleared:
        watch.states.weigh(FULL.gone("A"))
    stored = watch.after(600).states.to_store()
    watch.clock.advance(500)
    watch.clock.step_wall_clock(step_s)
    if rebooted:
        watch.clock.elapsed["monotonic"] = 20.0
    states = [] if has_cleared else ["acknowledged" if left_s else "unacknowledged"]
    assert Watch(watch.clock, stored).after(0).shown() == (states, left_s)


def test_what_came_while_the_officer_was_typing_is_not_shelved_unread(watch):
    watch.states.weigh(FULL.present("B", "Tank B is 99.1 % full; the switch is on"))
    with pytest.raises(InputError, match="has changed"):
        watch.states.shelve(("full", "B"), "mate", "why", 60, seen="Tank B is 98.0 % full")
    watch.states.shelve(("full", "B"), "mate", "why", 60, "Tank B is 98 % full; the switch is on")
    assert watch.shown()[1] == [HOUR_S, 60]

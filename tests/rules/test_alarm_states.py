import pytest

from keelwatch.errors import InputError
from keelwatch_contracts.alarms import Priority
from keelwatch_runtime.rule import AlarmKind
from keelwatch_services.alarm_logic.states import AlarmStates
from keelwatch_services.volume_calc.rules.fill import FILL_95, FILL_98
from keelwatch_services.volume_calc.rules.planned_level import PLANNED_LEVEL
from tests.support.clock import HandClock

ALARM = AlarmKind("alarm", Priority.ALARM, "", "", off_delay_s=0)
WARNING = AlarmKind("warning", Priority.WARNING, "", "")
CAUTION = AlarmKind("caution", Priority.CAUTION, "", "")
DELAYED = AlarmKind("delayed", Priority.ALARM, "", "", on_delay_s=4, off_delay_s=3)
URGENT = AlarmKind("urgent", Priority.ALARM, "", "", urgent=True)
LATCHING = AlarmKind("latching", Priority.ALARM, "", "", off_delay_s=0, latching=True)


@pytest.fixture
def clock():
    return HandClock()


@pytest.fixture
def states(clock):
    return AlarmStates(
        {kind.code: kind for kind in (ALARM, WARNING, CAUTION, DELAYED, URGENT, LATCHING)},
        clock,
        lambda *_: None,
    )


@pytest.mark.parametrize(
    ("steps", "state"),
    [
        ("raise", "unacknowledged"),
        ("raise ack", "acknowledged"),
        ("raise ack raise", "acknowledged"),
        ("raise clear", "rectified"),
        ("raise clear ack", None),
        ("raise ack clear", None),
        ("raise clear raise", "unacknowledged"),
        ("raise silence wait", "silenced"),
        ("raise silence wait wait", "unacknowledged"),
        ("raise silence step-clock wait", "silenced"),
        ("raise silence ack wait wait", "acknowledged"),
        ("raise silence clear", "rectified"),
    ],
)
def test_the_states_of_an_alert(states, clock, steps, state):
    for step in steps.split():
        {
            "raise": lambda: states.weigh(ALARM.present("A", "text")),
            "clear": lambda: states.weigh(ALARM.gone("A")),
            "ack": lambda: states.acknowledge(("alarm", "A"), "mate"),
            "silence": lambda: states.silence(None, "mate"),
            "wait": lambda: clock.advance(15),
            "step-clock": lambda: clock.step_wall_clock(3600),
        }[step]()
        states.tick()
    assert [alarm.state for alarm in states.message().alarms] == ([state] if state else [])


@pytest.mark.parametrize(
    ("seconds", "active"),
    [
        ("PPPP", False),
        ("PPPPP", True),
        ("P....", True),  # a sensor that dies above the limit
        ("PPPgPP", False),
        ("PPPgPPP", True),  # mostly over the limit
        ("PPPggPPP", False),
        ("PPPggPPPP", True),
        ("PPPguPPP", False),
        ("PPPPgguPPPP", True),
        ("PPPuuuuuuPPPP", False),
        ("PPPuuuuuuPPPPP", True),
        ("PPPPPggg", True),
        ("PPPPPgggg", False),
        ("PPPPPg.........", True),  # a sensor that dies under the limit
        ("PPPPPgguggg", True),
        ("PPPPPuuuuuuuu", True),
        ("PPPPPPPPPPPPggggPPP", False),
    ],
)
def test_an_alarm_waits_for_its_delays(states, clock, seconds, active):
    """Each letter is a second in which the cause is Present, gone or unsure. A dot is silence."""
    findings = {"P": DELAYED.present("A", ""), "g": DELAYED.gone("A"), "u": DELAYED.unsure("A")}
    for letter in seconds:
        clock.advance(1)
        if letter in findings:
            states.weigh(findings[letter])
        states.tick()
    assert states.message().summary["delayed"] is active


def test_an_unacknowledged_warning_repeats_every_four_minutes_and_an_alarm_needs_no_repeat(
    states, clock
):
    for kind, subject in ((WARNING, "A"), (WARNING, "B"), (ALARM, "A")):
        states.weigh(kind.present(subject, "text"))
    states.acknowledge(("warning", "B"), "mate")
    repeats = []
    for seconds in (239, 1, 240):
        clock.advance(seconds)
        states.tick()
        repeats.append([alarm.repeats for alarm in states.alarms.values()])
    assert repeats == [[0, 0, 0], [1, 0, 0], [2, 0, 0]]


def test_one_alarm_can_be_silenced_alone(states):
    for subject in "AB":
        states.weigh(ALARM.present(subject, "text"))
    states.silence(("alarm", "B"), "mate")
    assert [alarm.state for alarm in states.alarms.values()] == ["unacknowledged", "silenced"]
    with pytest.raises(InputError, match="no alarm alarm on 'C'"):
        states.silence(("alarm", "C"), "mate")


def test_a_caution_is_silent_and_no_flood(states):
    for number in range(11):
        states.weigh(CAUTION.present(str(number), "text"))
    assert {alarm.state for alarm in states.alarms.values()} == {"acknowledged"}
    assert not states.message().flood


def test_the_text_follows_the_cause_while_it_is_present(states):
    states.weigh(ALARM.present("A", "96 %"))
    states.weigh(ALARM.present("A", "97 %"))
    states.weigh(ALARM.unsure("A"))
    assert states.alarms["alarm", "A"].text == "97 %"


def test_sounding_alarms_come_first_then_active_ones_then_the_gravest_then_the_newest(
    states, clock
):
    for kind, subject in ((ALARM, "5"), (ALARM, "4"), (WARNING, "3"), (ALARM, "2"), (ALARM, "1")):
        clock.advance(1)
        states.weigh(kind.present(subject, "text"))
    states.acknowledge(("alarm", "5"), "mate")
    states.weigh(ALARM.gone("4"))
    assert [alarm.subject for alarm in states.message().alarms] == list("12354")


def test_an_order_to_stop_is_not_hidden_by_a_newer_and_weaker_alarm(states, clock):
    for kind in (URGENT, ALARM):
        clock.advance(1)
        states.weigh(kind.present("A", "text"))
    assert [alarm.code for alarm in states.message().alarms] == ["urgent", "alarm"]


def restarted(states, clock, journal):
    states.weigh(DELAYED.present("A", "text"))
    clock.advance(4)
    states.tick()
    after = AlarmStates({"delayed": DELAYED}, clock, lambda *line: journal.append(line))
    after.adopt(states.alarms.values())
    return after


def test_an_alarm_from_before_a_restart_stays_until_its_cause_is_seen_to_go(states, clock):
    after = restarted(states, clock, [])
    for active in (True, False):
        after.weigh(DELAYED.gone("A"))
        assert after.alarms["delayed", "A"].active is active
        clock.advance(3)


def test_an_alarm_that_nothing_watches_can_be_reset_a_minute_after_it_was_acknowledged(
    states, clock
):
    after, key = restarted(states, clock, journal := []), ("delayed", "A")
    with pytest.raises(InputError, match="acknowledge"):
        after.reset(key, "mate")
    after.acknowledge(key, "mate")
    clock.advance(59)
    with pytest.raises(InputError, match="stays until"):
        after.reset(key, "mate")
    clock.advance(1)
    after.reset(key, "mate")
    assert not after.alarms
    assert [(change, alarm.active) for change, alarm, _ in journal[-1:]] == [("reset", False)]


def test_a_latched_alarm_ends_only_by_a_reset_after_its_cause_has_gone(states):
    states.weigh(LATCHING.present("A", "text"))
    states.acknowledge(("latching", "A"), "mate")
    with pytest.raises(InputError, match="stays until"):
        states.reset(("latching", "A"), "mate")
    states.weigh(LATCHING.gone("A"))
    assert states.alarms["latching", "A"].active
    states.reset(("latching", "A"), "mate")
    assert not states.alarms


def test_more_than_ten_alarms_in_ten_minutes_are_a_flood(states, clock):
    floods = []
    for number in range(11):
        states.weigh(ALARM.present(str(number), "text"))
        floods.append(states.message().flood)
        clock.advance(1)
    clock.advance(589)
    assert (floods, states.message().flood) == ([False] * 10 + [True], False)
    states.weigh(ALARM.present("one more", "text"))
    assert states.message().flood


@pytest.mark.parametrize(("later_s", "state"), [(5, "acknowledged"), (60, "unacknowledged")])
def test_an_alarm_that_narrows_sounds_when_it_widens_again_unless_it_flaps(
    states, clock, later_s, state
):
    states.weigh(ALARM.present("A", "text", extent=2))
    states.acknowledge(("alarm", "A"), "mate")
    clock.advance(later_s)
    for extent in (1, 2):
        states.weigh(ALARM.present("A", "text", extent))
    assert states.alarms["alarm", "A"].state == state


def test_a_message_lists_the_thousand_most_urgent_alarms_and_sums_up_all(states):
    states.weigh(WARNING.present("A", "text"))
    for number in range(1000):
        states.weigh(ALARM.present(str(number), "text"))
    message = states.message()
    assert [alarm.code for alarm in message.alarms] == ["alarm"] * 1000
    assert message.summary["warning"]


def test_a_findings_own_advice_replaces_its_kinds_for_as_long_as_it_is_given(states):
    advice = []
    for extent, words in ((0, "Stop"), (0, "Wait"), (1, "Run"), (1, "")):
        states.weigh(ALARM.present("A", "", extent).advising(words))
        advice.append(states.alarms["alarm", "A"].advice)
    assert advice == ["Stop", "Wait", "Run", ALARM.advice]


def test_an_order_to_close_a_valve_gives_way_only_to_an_order_to_stop(clock):
    kinds = FILL_98, PLANNED_LEVEL, FILL_95
    states = AlarmStates({kind.code: kind for kind in kinds}, clock, lambda *_: None)
    for tank, kind in enumerate(kinds):
        for _ in range(2):
            states.weigh(kind.present(str(tank), "text"))
            clock.advance(4)
            states.tick()
    assert [alarm.code for alarm in states.message().alarms] == [kind.code for kind in kinds]

import pytest

from keelwatch.errors import InputError
from keelwatch_contracts.alarms import Priority
from keelwatch_runtime.rule import AlarmKind
from keelwatch_services.alarm_logic.states import AlarmStates
from tests.support.clock import HandClock

ALARM = AlarmKind("alarm", Priority.ALARM, "", "", off_delay_s=0)
WARNING = AlarmKind("warning", Priority.WARNING, "", "")
LATCHING = AlarmKind("latching", Priority.ALARM, "", "", off_delay_s=0, latching=True)


@pytest.fixture
def clock():
    return HandClock()


@pytest.fixture
def board(clock):
    return AlarmStates(
        {kind.code: kind for kind in (ALARM, WARNING, LATCHING)}, clock, lambda *_: None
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
def test_the_states_of_an_alert(board, clock, steps, state):
    for step in steps.split():
        {
            "raise": lambda: board.weigh(ALARM.present("A", "text")),
            "clear": lambda: board.weigh(ALARM.gone("A")),
            "ack": lambda: board.acknowledge(("alarm", "A"), "mate"),
            "silence": lambda: board.silence(None, "mate"),
            "wait": lambda: clock.advance(15),
            "step-clock": lambda: clock.step_wall_clock(3600),
        }[step]()
        board.tick()
    assert [alarm.state for alarm in board.message().alarms] == ([state] if state else [])


def test_an_unacknowledged_warning_repeats_within_five_minutes(board, clock):
    board.weigh(WARNING.present("A", "text"))
    clock.advance(300)
    board.tick()
    assert board.alarms["warning", "A"].repeats == 1


def test_a_latched_alarm_ends_only_by_a_reset_after_its_cause_has_gone(board):
    board.weigh(LATCHING.present("A", "text"))
    board.acknowledge(("latching", "A"), "mate")
    with pytest.raises(InputError, match="stays until"):
        board.reset(("latching", "A"), "mate")
    board.weigh(LATCHING.gone("A"))
    assert board.alarms["latching", "A"].active
    board.reset(("latching", "A"), "mate")
    assert not board.alarms


def test_more_than_ten_alarms_in_ten_minutes_are_a_flood(board, clock):
    floods = []
    for number in range(11):
        board.weigh(ALARM.present(str(number), "text"))
        floods.append(board.message().flood)
    clock.advance(600)
    assert (floods, board.message().flood) == ([False] * 10 + [True], False)


@pytest.mark.parametrize(("later_s", "state"), [(5, "acknowledged"), (60, "unacknowledged")])
def test_an_alarm_that_narrows_sounds_when_it_widens_again_unless_it_flaps(
    board, clock, later_s, state
):
    board.weigh(ALARM.present("A", "text", extent=2))
    board.acknowledge(("alarm", "A"), "mate")
    clock.advance(later_s)
    for extent in (1, 2):
        board.weigh(ALARM.present("A", "text", extent))
    assert board.alarms["alarm", "A"].state == state


def test_a_message_lists_the_thousand_most_urgent_alarms_and_sums_up_all(board):
    board.weigh(WARNING.present("A", "text"))
    for number in range(1000):
        board.weigh(ALARM.present(str(number), "text"))
    message = board.message()
    assert [alarm.code for alarm in message.alarms] == ["alarm"] * 1000
    assert message.summary["warning"]

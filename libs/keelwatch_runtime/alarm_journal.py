"""Reading what alarm-logic has stored."""

from keelwatch.wording import duration
from keelwatch_contracts.alarms import (
    ALARM_JOURNAL,
    STORED_ALARMS,
    Alarm,
    AlarmEvent,
    Alarms,
    State,
)
from keelwatch_runtime.bus import Bus, UnreadableError
from keelwatch_runtime.journal import Journal

_SHELVING = {
    "shelved": "shelved",
    "unshelved": "unshelved",
    "expired": "shelf time up",
    "outgrown": "worse, so unshelved",
}


async def read_journal(bus: Bus, most: int | None = None) -> list[AlarmEvent]:
    """The last `most` events, or all of them, oldest first."""
    events: list[AlarmEvent] = []
    async for event in Journal(bus, ALARM_JOURNAL).newest_first():
        if len(events) == most:
            break
        events.append(event)
    return events[::-1]


async def read_stored_alarms(bus: Bus) -> tuple[int, list[Alarm]]:
    """The last sequence number, and the alarms that were not normal then, or were shelved."""
    try:
        state = await bus.load(STORED_ALARMS)
    except UnreadableError:
        state = None  # the journal has it all
    known = last = state.sequence if state else 0
    alarms: dict[tuple[str, str], Alarm] = {}
    async for event in Journal(bus, ALARM_JOURNAL).newest_first():
        if event.sequence <= known:
            break
        last = max(last, event.sequence)
        alarms.setdefault((event.alarm.code, event.alarm.subject), event.alarm)
    for alarm in state.alarms if state else ():
        alarms.setdefault((alarm.code, alarm.subject), alarm)
    return last, [each for each in alarms.values() if each.state is not State.NORMAL or each.shelf]


def with_shelved(message: Alarms) -> list[Alarm]:
    """The alarms to list: a shelf is shown even while its alarm is normal."""
    return [*message.alarms, *(each for each in message.shelved if each.state is State.NORMAL)]


def change_in_words(event: AlarmEvent) -> str:
    """A shelving is stored as the nearest of the released changes. This says what it was."""
    if shelving := event.alarm.shelving:
        return _SHELVING[shelving]
    return f"{event.change} while shelved" if event.alarm.shelf else event.change


def text_with_shelf(alarm: Alarm) -> str:
    """For wherever an alarm has one line, in which `acknowledged` would mislead."""
    if (shelf := alarm.shelf) is None:
        return alarm.text
    left = duration(shelf.left_s)
    return f"Shelved by {shelf.operator}, {left} left ({shelf.reason}): {alarm.text}"

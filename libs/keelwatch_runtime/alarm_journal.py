"""Reading what alarm-logic has stored."""

from keelwatch_contracts.alarms import ALARM_JOURNAL, STORED_ALARMS, Alarm, AlarmEvent, State
from keelwatch_runtime.bus import Bus, UnreadableError
from keelwatch_runtime.journal import Journal


async def read_journal(bus: Bus, most: int | None = None) -> list[AlarmEvent]:
    """The last `most` events, or all of them, oldest first."""
    events: list[AlarmEvent] = []
    async for event in Journal(bus, ALARM_JOURNAL).newest_first():
        if len(events) == most:
            break
        events.append(event)
    return events[::-1]


async def read_stored_alarms(bus: Bus) -> tuple[int, list[Alarm]]:
    """The last sequence number, and the alarms that were not normal then."""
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
    return last, [alarm for alarm in alarms.values() if alarm.state is not State.NORMAL]

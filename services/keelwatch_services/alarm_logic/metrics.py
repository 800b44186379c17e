"""From alarm-logic. The counts are there, even at 0, for exactly as long as it is working."""

from collections.abc import Iterator

from keelwatch.ship import Ship
from keelwatch_contracts.alarms import ALARMS, Alarm, Alarms, Priority, State
from keelwatch_runtime.metrics import Sample, TopicMetrics

_RECENT_REAL_S = 15.0  # so that an alarm between two scrapes is still seen
_OF = "code", "subject", "priority"
_BOARD = {
    "alarms_active": ("Alarms whose cause is present", "priority"),
    "alarms_unacknowledged": ("Alarms that nobody has acknowledged",),
    "alarms_flood": ("1 after more than 10 alarms in 10 minutes",),
    "alarms_shelved": ("Alarms that are shelved. One that is active also counts as active",),
    "alarm_shelved_seconds": ("The time that a shelved alarm has left on the shelf", *_OF),
    "alarm_state": ("1 for each alarm that is not normal", *_OF, "state"),
}
_RECENT = {"alarm_recent": ("1 while an alarm is active, and for 15 s after", *_OF)}


def _board(message: Alarms, _: Ship) -> Iterator[Sample]:
    alarms = message.alarms
    for priority in Priority:
        yield "alarms_active", sum(a.active and a.priority is priority for a in alarms), priority
    yield "alarms_unacknowledged", sum(a.state is not State.ACKNOWLEDGED for a in alarms)
    yield "alarms_flood", message.flood
    yield "alarms_shelved", len(message.shelved)
    for alarm in message.shelved:
        if shelf := alarm.shelf:
            yield "alarm_shelved_seconds", shelf.left_s, alarm.code, alarm.subject, alarm.priority
    for alarm in alarms:
        yield "alarm_state", 1, alarm.code, alarm.subject, alarm.priority, alarm.state


def _active(message: Alarms) -> Iterator[tuple[tuple[str, str, str], Alarm]]:
    return (((a.code, a.subject, a.priority), a) for a in message.alarms if a.active)


def _recent(alarm: Alarm, _: Ship) -> Iterator[Sample]:
    yield "alarm_recent", 1, alarm.code, alarm.subject, alarm.priority


METRICS = (
    TopicMetrics(ALARMS, _BOARD, _board),
    TopicMetrics(ALARMS, _RECENT, _recent, _active, lambda _, clock: _RECENT_REAL_S * clock.speed),
)

"""What a shelf covers, and how long it has left."""

import re

from keelwatch.errors import InputError
from keelwatch_contracts.alarms import LONGEST_SHELF_S, SHORTEST_SHELF_S, Alarm, Priority, Shelf
from keelwatch_runtime.clock import Clock
from keelwatch_runtime.rule import AlarmKind

_LONGEST_REASON = 80
# No sensor is to blame for these, and each means that other alarms may not come.
_OF_THE_WATCH = ("service-dead", "rule-failed", "alarm-store-failed")
# A faulty inclinometer's shelf would hide a true list, which leaves minutes to act.
_OF_THE_LIST = ("list-high", "list-muster")
_FIGURE = re.compile(r"[-+]?\b\d[\d.,]*\b( (s|min|days|h( \d+ min)?)\b)?")


def may_be_shelved(alarm: Alarm | AlarmKind) -> bool:
    is_excepted = alarm.code in (*_OF_THE_WATCH, *_OF_THE_LIST)
    return alarm.priority is not Priority.EMERGENCY and not is_excepted


def causes_in(text: str) -> tuple[str, ...]:
    """For a rule that names no causes: each clause of its text, without the figures."""
    return tuple(_FIGURE.sub("#", text).split("; "))


def new_shelf(
    operator: str, reason: str, for_s: float, causes: tuple[str, ...], clock: Clock
) -> Shelf:
    if not 0 < len(reason := " ".join(reason.split())) <= _LONGEST_REASON:
        raise InputError(f"give the reason for shelving, in at most {_LONGEST_REASON} letters.")
    if not SHORTEST_SHELF_S <= for_s <= LONGEST_SHELF_S:
        raise InputError(f"shelve an alarm for 1 minute to {LONGEST_SHELF_S / 3600:g} hours.")
    now = clock.now()
    return Shelf(
        operator=operator,
        reason=reason,
        since=now,
        for_s=for_s,
        causes=causes,
        left_s=for_s,
        counted=now,
        counted_s=clock.monotonic_s(),
    )


def left_s(shelf: Shelf, clock: Clock) -> float:
    return shelf.left_s - (clock.monotonic_s() - shelf.counted_s)


def recounted(alarm: Alarm, clock: Clock) -> Alarm:
    """With its shelf's time as it is now."""
    return (
        _with_left(alarm, alarm.shelf, left_s(alarm.shelf, clock), clock) if alarm.shelf else alarm
    )


def restored(alarm: Alarm, clock: Clock) -> Alarm:
    """After a restart, the clock that shows more time gone counts.

    The steady clock starts again with the server, and the wall clock may have been stepped. If
    that is now behind the last count, nothing says how long the server was down: the shelf ends.
    """
    if (shelf := alarm.shelf) is None:
        return alarm
    by_wall_s = (clock.now() - shelf.counted).total_seconds()
    least_s = min(left_s(shelf, clock), shelf.left_s - by_wall_s)
    return _with_left(alarm, shelf, least_s if by_wall_s >= 0 else 0.0, clock)


def _with_left(alarm: Alarm, shelf: Shelf, seconds: float, clock: Clock) -> Alarm:
    count = {"left_s": max(seconds, 0.0), "counted": clock.now(), "counted_s": clock.monotonic_s()}
    return alarm.model_copy(update={"shelf": shelf.model_copy(update=count)})

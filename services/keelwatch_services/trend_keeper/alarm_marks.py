"""The alarms to mark on a trend. They come from the alarm journal, which misses none."""

from collections import deque
from datetime import datetime
from typing import Any

from keelwatch_contracts.alarms import ALARM_JOURNAL, AlarmEvent, Priority
from keelwatch_contracts.trends import AlarmMark
from keelwatch_runtime.bus import Bus
from keelwatch_runtime.journal import Journal

MOST_READ, MOST_SHOWN, _MOST_KEPT = 400, 200, 10_000


class AlarmMarks:
    """The journal is read only when someone asks, and only so much for each question."""

    def __init__(self, bus: Bus) -> None:
        self._journal = Journal(bus, ALARM_JOURNAL)
        self._marks: deque[AlarmMark] = deque()  # newest first
        self._read = range(0)  # the positions that they come from
        self._back_to: datetime | None = None

    async def between(self, start: datetime, end: datetime) -> dict[str, Any]:
        """The fields of `Trends` that tell of alarms."""
        is_whole = await self._read_back_to(start)
        marks = [each for each in self._marks if start <= each.time < end]
        shown = sorted(marks, key=lambda each: list(Priority).index(each.priority))[:MOST_SHOWN]
        return {
            "alarms": sorted(shown, key=lambda each: each.time),
            "alarms_left_out": len(marks) - len(shown),
            "alarms_known_from": None if is_whole else self._back_to or end,
        }

    async def _read_back_to(self, start: datetime) -> bool:
        first, last = await self._journal.span()
        if not (self._read and 0 <= last + 1 - self._read.stop <= MOST_READ):
            self._marks.clear()
            self._read, self._back_to = range(last + 1, last + 1), None
        for position in range(self._read.stop, last + 1):
            self._marks.extendleft(_marks_of(await self._journal.at(position)))
            self._read = range(self._read.start, position + 1)
        if len(self._marks) > 2 * _MOST_KEPT:
            self._read = range(0)  # begin again at the next question
        for _ in range(MOST_READ):
            if self._read.start <= first or (self._back_to and self._back_to < start):
                return True
            if len(self._marks) >= _MOST_KEPT:
                break
            event = await self._journal.at(self._read.start - 1)
            self._marks.extend(_marks_of(event))
            self._read = range(self._read.start - 1, self._read.stop)
            self._back_to = event.time if event else self._back_to
        return False


def _marks_of(event: AlarmEvent | None) -> list[AlarmMark]:
    if event is None or event.change not in ("raised", "worsened"):
        return []
    alarm = event.alarm
    return [
        AlarmMark(time=event.time, priority=alarm.priority, subject=alarm.subject, text=alarm.text)
    ]

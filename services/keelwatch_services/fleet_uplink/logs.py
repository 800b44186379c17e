"""The two logs aboard that are carried ashore: the alarm journal, and the outbox of summaries."""

from keelwatch_contracts.alarms import ALARM_JOURNAL, AlarmEvent
from keelwatch_contracts.base import M
from keelwatch_contracts.fleet import OUTBOX, Summary
from keelwatch_runtime.bus import Bus
from keelwatch_runtime.journal import Journal

_LONGEST_TEXT = 2000  # so that no one event is too large for the hub, and holds up the rest


class Log(Journal[M]):
    def number(self, position: int, item: M) -> int:
        """The item's own number, which counts from 1 without gaps."""
        return position


class AlarmLog(Log[AlarmEvent]):
    def __init__(self, bus: Bus) -> None:
        super().__init__(bus, ALARM_JOURNAL)

    async def at(self, position: int) -> AlarmEvent | None:
        if (event := await super().at(position)) is None:
            return None
        alarm = event.alarm.model_copy(update={"text": event.alarm.text[:_LONGEST_TEXT]})
        operator = event.operator and event.operator[:_LONGEST_TEXT]
        return event.model_copy(update={"alarm": alarm, "operator": operator})

    def number(self, position: int, item: AlarmEvent) -> int:
        return item.sequence


class Outbox(Log[Summary]):
    def __init__(self, bus: Bus) -> None:
        super().__init__(bus, OUTBOX)

    async def put(self, summary: Summary) -> None:
        await self.append(summary, message_id=summary.time.isoformat())

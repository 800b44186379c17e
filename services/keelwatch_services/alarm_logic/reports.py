"""The alarm journal."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from itertools import pairwise

from keelwatch.paperwork import Cell, Column, Document, Fact, Table
from keelwatch.paperwork.cells import heading
from keelwatch.paperwork.units import in_units
from keelwatch.ship import Ship
from keelwatch_contracts.alarms import ALARM_JOURNAL, AlarmEvent
from keelwatch_runtime.alarm_journal import change_in_words, text_with_shelf
from keelwatch_runtime.bus import Bus
from keelwatch_runtime.clock import Clock
from keelwatch_runtime.journal import Journal
from keelwatch_runtime.report import Report
from keelwatch_runtime.service import Access
from keelwatch_runtime.units import read_units

_COLUMNS = ("Number", "Time", "Change", "Priority", "Code", "Subject", "Text", "By")
_CLOCK_STEP = timedelta(days=1)  # an older event may lie between newer ones


async def report(bus: Bus, ship: Ship, clock: Clock, days: float) -> Document:
    now, events = clock.now(), list[AlarmEvent]()
    since = now - timedelta(days=days)
    async for event in Journal(bus, ALARM_JOURNAL).newest_first():
        if event.time < since - _CLOCK_STEP:
            break
        events.append(event)
    while events and events[-1].time < since:
        events.pop()
    return in_units(document(ship, now, since, events[::-1]), await read_units(bus))


def document(ship: Ship, time: datetime, since: datetime, events: Sequence[AlarmEvent]) -> Document:
    rows: list[list[Cell]] = [
        [e.sequence, e.time, change, a.priority.value, a.code, a.subject, text, e.operator]
        for e in events
        for a, change, text in [(e.alarm, change_in_words(e), text_with_shelf(e.alarm))]
    ]
    return Document(
        "Alarm journal",
        facts=[*heading(ship, time), Fact("From", since), Fact("Changes", len(events))],
        tables=[Table("Changes", [*map(Column, _COLUMNS)], rows)],
        notes=[
            f"Numbers {one.sequence + 1} to {other.sequence - 1} are missing."
            for one, other in pairwise(events)
            if other.sequence > one.sequence + 1
        ],
        signatures=("Master",),
    )


REPORT = Report("Alarm journal", "alarm-logic", report, Access(reads=(ALARM_JOURNAL,)))

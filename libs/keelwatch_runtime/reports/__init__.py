"""The paperwork of a running Keelwatch. Each module's `report` gathers one `Document`."""

import asyncio
from importlib import import_module
from typing import NamedTuple

from keelwatch.paperwork import Document
from keelwatch.ship import Ship
from keelwatch_contracts.alarms import ALARM_JOURNAL
from keelwatch_contracts.log import READ_LOG
from keelwatch_contracts.stability import WHAT_IF
from keelwatch_contracts.tanks import STORED_PLAN, TANKS
from keelwatch_runtime.bus import Bus
from keelwatch_runtime.clock import Clock
from keelwatch_runtime.service import Access


class Report(NamedTuple):
    title: str
    service: str  # without which there is no such report


REPORTS = {
    "ullage": Report("Ullage report", "volume-calc"),
    "log": Report("Hourly loading log", "log-keeper"),
    "condition": Report("Loading condition", "stability-forecast"),
    "journal": Report("Alarm journal", "alarm-logic"),
}
ACCESS = Access(listens=(TANKS,), asks=(READ_LOG, WHAT_IF), reads=(STORED_PLAN, ALARM_JOURNAL))
USUAL_DAYS = 7.0


async def gather(
    name: str, bus: Bus, ship: Ship, clock: Clock, days: float = USUAL_DAYS
) -> Document:
    """`days` is how far back a log or a journal goes."""
    module = await asyncio.to_thread(import_module, f"{__name__}.{name}")  # matplotlib is slow
    document: Document = await module.report(bus, ship, clock, days)
    return document

"""The paperwork of a running Keelwatch. Each module's `report` gathers one `Document`."""

from importlib import import_module
from typing import NamedTuple

from keelwatch.paperwork import Document
from keelwatch.ship import Ship
from keelwatch_runtime.bus import Bus
from keelwatch_runtime.clock import Clock


class Report(NamedTuple):
    title: str
    service: str  # without which there is no such report


REPORTS = {
    "ullage": Report("Ullage report", "volume-calc"),
    "log": Report("Hourly loading log", "log-keeper"),
    "condition": Report("Loading condition", "stability-forecast"),
    "journal": Report("Alarm journal", "alarm-logic"),
}
USUAL_DAYS = 7.0


async def gather(
    name: str, bus: Bus, ship: Ship, clock: Clock, days: float = USUAL_DAYS
) -> Document:
    """`days` is how far back a log or a journal goes."""
    module = import_module(f"{__name__}.{name}")  # one of them needs matplotlib
    document: Document = await module.report(bus, ship, clock, days)
    return document

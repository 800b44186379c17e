"""The report of the live loading condition."""

import asyncio
from collections.abc import Collection
from dataclasses import replace

from keelwatch.errors import InputError
from keelwatch.live.papers.believed import BelievedTanks
from keelwatch.live.stability.messages import loading_of
from keelwatch.paperwork import Document
from keelwatch.paperwork.cells import IN_DOUBT, UNKNOWN
from keelwatch.paperwork.condition import condition_report
from keelwatch.ship import Ship
from keelwatch.ship_units import ShipUnits
from keelwatch.stability import Criterion, assess, load_booklet
from keelwatch_contracts.alarms import ALARMS
from keelwatch_contracts.stability import WHAT_IF, Stability, WhatIf
from keelwatch_contracts.tanks import TANKS
from keelwatch_runtime.bus import Bus
from keelwatch_runtime.clock import Clock
from keelwatch_runtime.onlooker import overhear
from keelwatch_runtime.report import Report
from keelwatch_runtime.service import Access
from keelwatch_runtime.units import read_units

_WITHHELD = {"none": UNKNOWN, "stale": IN_DOUBT}


async def report(bus: Bus, ship: Ship, clock: Clock, days: float) -> Document:
    reply = await bus.request(WHAT_IF, WhatIf(time=clock.now()))
    if reply.stability is None:
        raise InputError(reply.refusal or "the stability calculation gave no result. Try again.")
    tanks = BelievedTanks(ship, clock)
    await overhear(bus, {TANKS: tanks.add, ALARMS: tanks.hear_alarms}, lambda: tanks.has_heard_all)
    doubted, units = [tank.id for tank in tanks.all() if tank.level_doubt], await read_units(bus)
    return await asyncio.to_thread(document, ship, reply.stability, doubted=doubted, units=units)


def document(
    ship: Ship,
    message: Stability,
    name: str = "Present condition",
    doubted: Collection[str] = (),
    units: ShipUnits | None = None,
) -> Document:
    """`doubted` are the tanks whose gauge still reads, and is not believed."""
    booklet, loading = load_booklet(ship), replace(loading_of(message), name=name)
    sources: dict[tuple[str, str], str] = {("tank", t.id): t.source for t in message.tanks}
    sources |= {("hold", hold.id): hold.source for hold in message.holds}
    withheld = {("tank", id): IN_DOUBT for id in doubted}
    withheld |= {key: _WITHHELD[source] for key, source in sources.items() if source in _WITHHELD}
    condition, notes = None, (*message.problems, *message.warnings)
    if message.now:
        # The verdict is the service's, which knows of damage, the gauges and a measured list.
        doubts = (*message.problems, *filter(None, [message.unexplained_list]))
        condition = replace(
            assess(booklet, loading),
            criteria=tuple(
                Criterion(**c.model_dump(exclude={"text"})) for c in message.now.criteria
            ),
            doubts=doubts or (("an input is in doubt",) if message.verdict == "unknown" else ()),
            warnings=tuple(each for each in message.warnings if each not in doubts),
        )
        notes = ()
    return condition_report(
        booklet,
        loading,
        condition,
        message.time,
        notes=notes,
        sources=sources,
        withheld=withheld,
        units=units,
    )


REPORT = Report(
    "Loading condition",
    "stability-forecast",
    report,
    Access(listens=(TANKS, ALARMS), asks=(WHAT_IF,)),
)

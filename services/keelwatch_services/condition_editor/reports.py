"""The saved conditions side by side, and whatever the Plan tab is showing."""

import asyncio
from collections.abc import Sequence
from datetime import datetime

from keelwatch.errors import InputError
from keelwatch.live.conditions import papers
from keelwatch.paperwork import Document
from keelwatch.paperwork.units import in_units
from keelwatch.ship import Ship
from keelwatch.ship_units import ShipUnits
from keelwatch.stability import load_booklet
from keelwatch_contracts.conditions import RECALL, SAVED_CONDITIONS, Recall, Recalled
from keelwatch_runtime.bus import Bus
from keelwatch_runtime.clock import Clock
from keelwatch_runtime.report import Report
from keelwatch_runtime.service import Access
from keelwatch_runtime.units import read_units


async def all_saved(bus: Bus, ship: Ship, clock: Clock, days: float) -> Document:
    stored = await bus.load(SAVED_CONDITIONS)
    plans = [(each.plan, None) for each in stored.conditions] if stored else []
    booklet = await asyncio.to_thread(load_booklet, ship)
    paper = await asyncio.to_thread(papers.comparison_paper, booklet, plans, clock.now())
    return in_units(paper, await read_units(bus))


async def shown(bus: Bus, ship: Ship, clock: Clock, keys: str) -> Document:
    """Of one key from condition-editor, or of two plans' keys with a comma between them."""
    found = []
    for key in keys.split(",")[:2]:
        found.append(await bus.request(RECALL, Recall(time=clock.now(), key=key[:80])))
        if refusal := found[-1].refusal:
            raise InputError(refusal)
    return await asyncio.to_thread(_document, ship, found, clock.now(), await read_units(bus))


def _document(ship: Ship, found: Sequence[Recalled], time: datetime, units: ShipUnits) -> Document:
    if found[0].form:
        return in_units(papers.from_json(found[0].form), units)
    booklet = load_booklet(ship)
    if found[0].proposal:
        return in_units(papers.steps_paper(booklet, found[0].proposal, time), units)
    plans = [(each.plan, each.damage) for each in found if each.plan]
    if len(plans) == 1:
        return papers.condition_paper(booklet, plans[0], time, units)
    return in_units(papers.comparison_paper(booklet, plans, time), units)


REPORT = Report(
    "Planned conditions",
    "condition-editor",
    all_saved,
    Access(asks=(RECALL,), reads=(SAVED_CONDITIONS,)),
    gather_one=shown,
)

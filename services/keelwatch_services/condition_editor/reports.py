"""The saved conditions side by side, and whatever the Plan tab is showing."""

import asyncio
from collections.abc import Sequence
from datetime import datetime

from keelwatch.errors import InputError
from keelwatch.live.conditions import papers
from keelwatch.paperwork import Document
from keelwatch.ship import Ship
from keelwatch.stability import load_booklet
from keelwatch_contracts.conditions import RECALL, SAVED_CONDITIONS, Recall, Recalled
from keelwatch_runtime.bus import Bus
from keelwatch_runtime.clock import Clock
from keelwatch_runtime.report import Report
from keelwatch_runtime.service import Access


async def all_saved(bus: Bus, ship: Ship, clock: Clock, days: float) -> Document:
    stored = await bus.load(SAVED_CONDITIONS)
    plans = [(each.plan, None) for each in stored.conditions] if stored else []
    booklet = await asyncio.to_thread(load_booklet, ship)
    return await asyncio.to_thread(papers.comparison_paper, booklet, plans, clock.now())


async def shown(bus: Bus, ship: Ship, clock: Clock, keys: str) -> Document:
    """Of one key from condition-editor, or of two plans' keys with a comma between them."""
    found = []
    for key in keys.split(",")[:2]:
        found.append(await bus.request(RECALL, Recall(time=clock.now(), key=key[:80])))
        if refusal := found[-1].refusal:
            raise InputError(refusal)
    return await asyncio.to_thread(_document, ship, found, clock.now())


def _document(ship: Ship, found: Sequence[Recalled], time: datetime) -> Document:
    if found[0].form:
        return papers.from_json(found[0].form)
    booklet = load_booklet(ship)
    if found[0].proposal:
        return papers.steps_paper(booklet, found[0].proposal, time)
    plans = [(each.plan, each.damage) for each in found if each.plan]
    if len(plans) == 1:
        return papers.condition_paper(booklet, plans[0], time)
    return papers.comparison_paper(booklet, plans, time)


REPORT = Report(
    "Planned conditions",
    "condition-editor",
    all_saved,
    Access(asks=(RECALL,), reads=(SAVED_CONDITIONS,)),
    gather_one=shown,
)

"""The papers of the present port call, as reports."""

from collections.abc import Callable
from datetime import datetime

from keelwatch.live.papers.printed.declaration import declaration_report
from keelwatch.live.papers.printed.survey import survey_report
from keelwatch.live.papers.printed.ullages import ullage_report
from keelwatch.live.papers.printed.voyages import experience_report
from keelwatch.paperwork import Document
from keelwatch.paperwork.units import in_units
from keelwatch.ship import Ship
from keelwatch_contracts.holds import ACCEPTED_HOLD_PLAN
from keelwatch_contracts.papers import STORED_PAPERS, Papers
from keelwatch_runtime.bus import Bus
from keelwatch_runtime.clock import Clock
from keelwatch_runtime.report import Report
from keelwatch_runtime.service import Access
from keelwatch_runtime.units import read_units
from keelwatch_services.log_keeper.reports import stored_papers


def _paper(title: str, write: Callable[[Ship, Papers, datetime], Document]) -> Report:
    async def gather(bus: Bus, ship: Ship, clock: Clock, days: float) -> Document:
        papers = await stored_papers(bus, clock)
        return in_units(write(ship, papers, clock.now()), await read_units(bus))

    return Report(title, "log-keeper", gather, Access(reads=(STORED_PAPERS,)))


async def _declaration(bus: Bus, ship: Ship, clock: Clock, days: float) -> Document:
    papers, accepted = await stored_papers(bus, clock), await bus.load(ACCEPTED_HOLD_PLAN)
    parcels = accepted.plan.order.parcels if accepted and accepted.plan else ()
    document = declaration_report(ship, papers.call, parcels, clock.now())
    return in_units(document, await read_units(bus))


ULLAGES_BEFORE = _paper(
    "Ullage report, before", lambda ship, papers, now: ullage_report(ship, papers, "before", now)
)
ULLAGES_AFTER = _paper(
    "Ullage report, after", lambda ship, papers, now: ullage_report(ship, papers, "after", now)
)
EXPERIENCE = _paper("Vessel experience factor", experience_report)
DRAFT_SURVEY = _paper(
    "Draft survey", lambda ship, papers, now: survey_report(ship, papers.call, now)
)
DECLARATION = Report(
    "Cargo declaration, can tests and rain",
    "log-keeper",
    _declaration,
    Access(reads=(STORED_PAPERS, ACCEPTED_HOLD_PLAN)),
)

"""The papers of the present port call, or of an earlier one, as reports."""

from collections.abc import Awaitable, Callable
from dataclasses import replace
from datetime import datetime

from keelwatch.live.papers.printed.declaration import declaration_report
from keelwatch.live.papers.printed.survey import survey_report
from keelwatch.live.papers.printed.ullages import ullage_report
from keelwatch.live.papers.printed.voyages import experience_report
from keelwatch.live.papers.records import earlier_call, no_papers
from keelwatch.paperwork import Document
from keelwatch.paperwork.units import in_units
from keelwatch.ship import Ship
from keelwatch.stability import has_booklet
from keelwatch_contracts.base import Message
from keelwatch_contracts.holds import ACCEPTED_HOLD_PLAN
from keelwatch_contracts.papers import CHECK_ULLAGES, STORED_PAPERS, Papers
from keelwatch_runtime.bus import Bus, BusError
from keelwatch_runtime.clock import Clock
from keelwatch_runtime.report import Report
from keelwatch_runtime.units import read_units
from keelwatch_services.log_keeper.reports import ACCESS, call_log

_UNCHECKED = "It is not known whether the tanks have changed since these ullages."
_Write = Callable[[Bus, Ship, Papers, datetime], Awaitable[Document]]


def _paper(title: str, write: _Write, suits: Callable[[Ship], bool]) -> Report:
    async def of_call(bus: Bus, ship: Ship, clock: Clock, id: str) -> Document:
        papers = await bus.load(STORED_PAPERS) or no_papers(clock.now())
        if id:
            calls = {"call": earlier_call(papers, id), "earlier": (*papers.earlier, papers.call)}
            papers = papers.model_copy(update=calls)
        return in_units(await write(bus, ship, papers, clock.now()), await read_units(bus))

    async def of_present_call(bus: Bus, ship: Ship, clock: Clock, days: float) -> Document:
        return await of_call(bus, ship, clock, "")

    access = replace(
        ACCESS, asks=(*ACCESS.asks, CHECK_ULLAGES), reads=(STORED_PAPERS, ACCEPTED_HOLD_PLAN)
    )
    return Report(title, "log-keeper", of_present_call, access, gather_one=of_call, suits=suits)


async def _before(bus: Bus, ship: Ship, papers: Papers, now: datetime) -> Document:
    return ullage_report(ship, papers, "before", now)


async def _after(bus: Bus, ship: Ship, papers: Papers, now: datetime) -> Document:
    warnings: tuple[str, ...] = ()
    if papers.call not in papers.earlier:  # it is the present call
        try:
            reply = await bus.request(CHECK_ULLAGES, Message(time=now))
            warnings = (_UNCHECKED,) if reply.refusal else reply.warnings
        except BusError:
            warnings = (_UNCHECKED,)
    return ullage_report(ship, papers, "after", now, warnings)


async def _experience(bus: Bus, ship: Ship, papers: Papers, now: datetime) -> Document:
    return experience_report(ship, papers, now)


async def _survey(bus: Bus, ship: Ship, papers: Papers, now: datetime) -> Document:
    return survey_report(ship, papers.call, now)


async def _declaration(bus: Bus, ship: Ship, papers: Papers, now: datetime) -> Document:
    accepted = await bus.load(ACCEPTED_HOLD_PLAN)
    is_latest = all(each.id < papers.call.id for each in papers.earlier)
    parcels = accepted.plan.order.parcels if is_latest and accepted and accepted.plan else ()
    return declaration_report(ship, papers.call, parcels, now)


def _has_cargo_tanks(ship: Ship) -> bool:
    return any(tank.carries_cargo for tank in ship.tanks.values())


LOG = _paper("Hourly log of this port call", call_log, lambda ship: True)
ULLAGES_BEFORE = _paper("Ullage report, before", _before, _has_cargo_tanks)
ULLAGES_AFTER = _paper("Ullage report, after", _after, _has_cargo_tanks)
EXPERIENCE = _paper("Vessel experience factor", _experience, _has_cargo_tanks)
DRAFT_SURVEY = _paper("Draft survey", _survey, has_booklet)
DECLARATION = _paper(
    "Cargo declaration, can tests and rain", _declaration, lambda ship: bool(ship.hold_ids)
)

"""The loading or unloading plan that ship and terminal sign, after the form of the BLU Code."""

import asyncio
from dataclasses import replace

from keelwatch.errors import InputError
from keelwatch.live.holds.messages import form_of
from keelwatch.live.papers.cargo_stops import cargo_stops, new_declarations, stop_in_words
from keelwatch.paperwork import Document, Fact
from keelwatch.paperwork.units import in_units
from keelwatch.ship import Ship
from keelwatch_contracts.holds import SHOW_HOLDS, HoldPlans, ShowHolds
from keelwatch_contracts.papers import STORED_PAPERS, Papers
from keelwatch_runtime.bus import Bus
from keelwatch_runtime.clock import Clock
from keelwatch_runtime.report import Report
from keelwatch_runtime.service import Access
from keelwatch_runtime.units import read_units


async def report(bus: Bus, ship: Ship, clock: Clock, days: float) -> Document:
    """Of the accepted plan; or, with none, of the proposal."""
    return await _form(bus, await _plans(bus, clock))


async def proposal_report(bus: Bus, ship: Ship, clock: Clock, days: float) -> Document:
    """The terminal must see a new plan before it takes the place of the accepted one."""
    return await _form(bus, (await _plans(bus, clock)).model_copy(update={"accepted": None}))


async def _plans(bus: Bus, clock: Clock) -> HoldPlans:
    reply = await bus.request(SHOW_HOLDS, ShowHolds(time=clock.now()))
    if reply.plans is None:
        raise InputError(reply.refusal or "the hold planner gave no plans. Try again.")
    return reply.plans


async def _form(bus: Bus, plans: HoldPlans) -> Document:
    form = await asyncio.to_thread(document, plans, await bus.load(STORED_PAPERS))
    return in_units(form, await read_units(bus))


def document(plans: HoldPlans, papers: Papers | None) -> Document:
    if plans.accepted and plans.accepted.plan:
        plan, state = plans.accepted.plan, f"accepted by {plans.accepted.operator}"
    elif plans.proposal:
        plan, state = plans.proposal, "proposed, and not yet accepted"
    else:
        raise InputError("there is no such plan. Ask for one under Holds.")
    form, parcels = form_of(plan), plan.order.parcels
    stops = cargo_stops(papers.call, parcels) if papers and parcels else []
    is_done = plans.accepted and plans.accepted.completed and all(e.is_over for e in stops)
    voyage = Fact("Voyage", (papers and papers.call.voyage) or None)
    return replace(
        form,
        title=f"DO NOT LOAD. {form.title}" if stops and not is_done else form.title,
        facts=[Fact("Plan", state), voyage, *form.facts],
        notes=[
            *dict.fromkeys(f"{stop_in_words(each)}." for each in stops),
            *(new_declarations(papers.call, parcels) if papers else ()),
            *form.notes,
        ],
    )


_ACCESS = Access(asks=(SHOW_HOLDS,), reads=(STORED_PAPERS,))
REPORT = Report("Hold plan (BLU form)", "hold-planner", report, _ACCESS)
PROPOSAL = Report("Hold plan, as proposed", "hold-planner", proposal_report, _ACCESS)

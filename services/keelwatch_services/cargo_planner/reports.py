"""The cargo plan that ship and terminal sign."""

from keelwatch.errors import InputError
from keelwatch.live.tanker.messages import plan_of
from keelwatch.paperwork import Document, Fact
from keelwatch.paperwork.units import in_units
from keelwatch.ship import Ship
from keelwatch.tanker.form import cargo_plan_form
from keelwatch_contracts.base import Message
from keelwatch_contracts.cargo import SHOW_TANKER_PLANS
from keelwatch_runtime.bus import Bus
from keelwatch_runtime.clock import Clock
from keelwatch_runtime.report import Report
from keelwatch_runtime.service import Access
from keelwatch_runtime.units import read_units


async def report(bus: Bus, ship: Ship, clock: Clock, days: float) -> Document:
    """Of the accepted plan; or, with none, of the proposal."""
    plans = (await bus.request(SHOW_TANKER_PLANS, Message(time=clock.now()))).plans
    if plans and plans.accepted and plans.accepted.plan:
        plan, state = plans.accepted.plan, f"accepted by {plans.accepted.operator}"
    elif plans and plans.proposal:
        plan, state = plans.proposal, "proposed, and not yet accepted"
    else:
        raise InputError("there is no cargo plan. Ask for one first.")
    facts = [Fact("Plan", f"{plan.id}, {state}"), Fact("Made", plan.time)]
    form = cargo_plan_form(plan_of(plan, ship.particulars.name), facts)
    return in_units(form, await read_units(bus))


REPORT = Report("Cargo plan", "cargo-planner", report, Access(asks=(SHOW_TANKER_PLANS,)))

"""keelwatch holds accept, show, loaded, replan and end: a plan on a running system."""

import re
from pathlib import Path
from typing import Annotated

import typer
from pydantic import ValidationError

from keelwatch.errors import InputError
from keelwatch.text import read_text
from keelwatch_cli import quantities
from keelwatch_cli.commands.holds import report
from keelwatch_cli.commands.holds.report import Conditions, Forms, Outputs, Save
from keelwatch_cli.connection import ask, find_running, operator, send_entry, ship_time
from keelwatch_cli.options import AsJson, Data
from keelwatch_cli.output import print_json, say
from keelwatch_contracts import holds as wire
from keelwatch_contracts.base import first_fault
from keelwatch_contracts.stability import ENTER_LOADING, EnterLoading, HoldEntry


def accept(
    plan: Annotated[
        str, typer.Argument(metavar="PLAN", help="The proposal's number, or a file from --save.")
    ],
    data: Data = None,
) -> None:
    """Accept a plan. It is kept over restarts, and the work is checked against it."""
    path = Path(plan).expanduser()
    saved = None if re.fullmatch("[0-9a-f]+", plan) and not path.exists() else _read(path)
    id = saved.id if saved else plan
    request = wire.AcceptHoldPlan(time=ship_time(), operator=operator(), plan_id=id, plan=saved)
    send_entry(find_running(data), wire.ACCEPT_HOLD_PLAN, request)
    say(f"Plan {id} is accepted. Without a meter, enter tonnages with 'keelwatch holds loaded'.")


def show(
    proposal: Annotated[
        bool, typer.Option("--proposal", help="The proposal, and not the accepted plan.")
    ] = False,
    form: Forms = None,
    conditions: Conditions = None,
    save: Save = None,
    data: Data = None,
    as_json: AsJson = False,
) -> None:
    """Show the accepted plan, and how the work stands against it."""
    outputs, now = Outputs.checked(form, conditions, save), ship_time()
    reply = ask(find_running(data), wire.SHOW_HOLDS, wire.ShowHolds(time=now))
    plans, progress = reply.plans, reply.progress
    assert plans
    assert progress
    plan = plans.proposal if proposal else plans.accepted.plan if plans.accepted else None
    if plan:
        outputs.write(plan)
    elif any(outputs):
        raise InputError("there is no such plan to write. Make one with 'holds plan --live'.")
    if as_json:
        print_json(plans.model_dump() | {"progress": progress})
        return
    if plan:
        report.print_plan(plan, None if proposal else progress.step)
    if not proposal:
        report.print_progress(progress)
    if plans.proposal:
        report.print_how_to_accept(plans.proposal, shown=proposal)
    elif plans.no_plan:
        say(f"No new plan: {plans.no_plan.reason}", "red")
    elif plans.planning or proposal:
        say("A plan is being made." if plans.planning else "There is no proposal.")


def loaded(
    hold: Annotated[str, typer.Argument(metavar="HOLD", help="The hold's id.")],
    mass: Annotated[str, typer.Argument(metavar="T", help="All that is in it now.")],
    data: Data = None,
) -> None:
    """Enter the tonnes in a hold, where no meter gives them."""
    entry = HoldEntry(hold=hold, mass_t=quantities.tonnes(mass, f"hold {hold}", may_be_zero=True))
    request = EnterLoading(time=ship_time(), operator=operator(), holds=(entry,))
    send_entry(find_running(data), ENTER_LOADING, request)
    say(f"Hold {hold} has {entry.mass_t:,.0f} t.")


def replan(
    loader_rate: Annotated[str | None, typer.Option(metavar="T_H", help="If changed.")] = None,
    pump_rate: Annotated[str | None, typer.Option(metavar="M3_H", help="If changed.")] = None,
    fixed_tank: Annotated[
        list[str] | None, typer.Option(metavar="ID", help="Ballast that can no longer be moved.")
    ] = None,
    form: Forms = None,
    data: Data = None,
    as_json: AsJson = False,
    loaders: Annotated[
        int | None, typer.Option(metavar="N", min=1, max=2, help="If changed.")
    ] = None,
) -> None:
    """Plan the rest again, from where the ship is now."""
    outputs = Outputs.checked(form, None, None)
    request = wire.ReplanHolds(
        time=ship_time(),
        loader_rate_t_h=quantities.rate(loader_rate, "--loader-rate"),
        pump_rate_m3_h=quantities.rate(pump_rate, "--pump-rate"),
        fixed_tanks=tuple(quantities.ids(fixed_tank)),
        loaders=loaders,
    )
    reply = ask(find_running(data), wire.REPLAN_HOLDS, request, wire.PLANNING_S)
    report.finish(reply, outputs, as_json, is_proposal=True)


def end(data: Data = None) -> None:
    """Stop following the plan."""
    request = wire.EndHoldPlan(time=ship_time(), operator=operator())
    send_entry(find_running(data), wire.END_HOLD_PLAN, request)
    say("No plan is followed.")


def _read(path: Path) -> wire.HoldPlan:
    try:
        return wire.HoldPlan.model_validate_json(read_text(path))
    except ValidationError as error:
        raise InputError(
            f"{path}: not a plan that this Keelwatch can read ({first_fault(error)}). "
            "Make one with 'keelwatch holds plan --save'."
        ) from error

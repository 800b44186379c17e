"""Plans and their progress, printed and written to files."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Annotated, NamedTuple, Self

import typer
from rich.console import Group

from keelwatch import paperwork, wording
from keelwatch.bulk import form
from keelwatch.bulk.plan import Figures, Plan, Pour
from keelwatch.live.holds.messages import form_of, plan_of
from keelwatch_cli.output import console, figure, plain, print_json, say, table, warn
from keelwatch_contracts.holds import HoldPlan, PlanReply, Progress, Rejection, Stow

Forms = Annotated[
    list[Path] | None,
    typer.Option(metavar="FILE", help="Write the form: .xlsx, .html (to print) or .csv."),
]
Conditions = Annotated[
    Path | None, typer.Option(metavar="DIR", help="Write each step, departure and arrival.")
]
Save = Annotated[Path | None, typer.Option(metavar="FILE", help="Write it for 'holds accept'.")]


class Outputs(NamedTuple):
    forms: list[Path]
    conditions: Path | None
    save: Path | None

    @classmethod
    def checked(cls, forms: list[Path] | None, conditions: Path | None, save: Path | None) -> Self:
        """A bad name is refused before the planning, not after it."""
        for path in forms or ():
            paperwork.kind_of(path)
        return cls(forms or [], conditions, save)

    def write(self, plan: HoldPlan) -> None:
        if self.conditions:
            form.write_steps(plan_of(plan), self.conditions)
        if self.save:
            paperwork.save(plan.model_dump_json(indent=1).encode(), self.save)
        if self.forms:
            document = form_of(plan)
            for path in self.forms:
                paperwork.write(document, path)


def finish(reply: PlanReply, outputs: Outputs, as_json: bool, is_proposal: bool) -> None:
    if reply.plan:
        outputs.write(reply.plan)
    if as_json:
        print_json({"plan": reply.plan, "no_plan": reply.no_plan})
    elif reply.plan:
        _print_rejected(reply.plan.rejected)
        print_plan(reply.plan)
        if is_proposal:
            print_how_to_accept(reply.plan, shown=True)
    elif reply.no_plan:
        _print_rejected(reply.no_plan.rejected)
        _print_stows(reply.no_plan.stows)
        say(f"No plan. {reply.no_plan.reason}", "bold red")
    raise typer.Exit(reply.plan is None)


def print_plan(message: HoldPlan, current: int | None = None) -> None:
    plan, order = plan_of(message), message.order
    loaders = f"{order.loaders} × " * (order.loaders > 1)
    say(f"{form.title(plan)}, number {message.id}", "bold")
    say(
        f"{abs(plan.cargo_t):,.0f} t in {plan.duration_h:.1f} h, at {loaders}"
        f"{order.loader_rate_t_h:,.0f} t/h with pumps of {order.pump_rate_m3_h:,.0f} m³/h. "
        f"Starting from: {plan.arrival.name}."
    )
    _print_stows(message.stows)
    _print_steps(plan, current)
    say("Shear (SF) and bending (BM) are the worst in each step, against the harbour limits.")
    if order.loaders > 1:
        say(form.TWO_LOADERS)
    if (clearance_m := form.least_under_keel_m(plan)) is not None:
        say(f"Least clearance under the keel after a step, with list: {clearance_m:.2f} m.")
    say(f"Departure: {_attitude(plan.departure)}.")
    if plan.destination:
        used = f"{form.consumed_t(plan):,.0f} t of fuel and fresh water"
        say(f"Arrival, after using {used}: {_attitude(plan.destination)}.")
    else:
        say(form.NO_VOYAGE, "red")
    for note in plan.notes:
        say(note, "yellow")
    say("Not assessed:", "yellow")
    for each in plan.not_assessed:
        say(f"  {each}", "yellow")


def print_progress(progress: Progress) -> None:
    if progress.state == "unknown":
        say("The progress is not known.", "bold red")
    elif progress.step is None or progress.state == "complete":
        say(
            "No plan is accepted." if progress.state == "no plan" else "The plan is complete.",
            "bold",
        )
    else:
        say(
            f"Step {progress.step}, {figure(progress.step_done_pct)} % done. To go: "
            f"{figure(progress.cargo_left_t)} t of cargo, {figure(progress.ballast_left_t)} t of "
            f"ballast, {wording.duration(progress.time_left_s or 0)}.",
            "bold",
        )
    for deviation in progress.deviations:
        if deviation.off_t > deviation.tolerance_t:
            say(deviation.text, "red")
    if progress.breach_ahead:
        say(
            f"If the work continues like this, a limit will be exceeded {progress.breach_ahead}",
            "bold red",
        )
    for check in progress.masses:
        if check.over_t > 1:
            say(check.text, "bold red")
    warn(progress.problems)


def print_how_to_accept(proposal: HoldPlan, shown: bool) -> None:
    look = "" if shown else "See it with 'keelwatch holds show --proposal'. "
    say(f"Plan {proposal.id} is proposed. {look}To accept it: keelwatch holds accept {proposal.id}")


def _print_steps(plan: Plan, current: int | None) -> None:
    steps = table(
        ">No.", "Pour", "Ballast", ">h", ">Fore m", ">Aft m", ">List", ">Air m", ">SF %", ">BM %"
    )
    steps.add_row("", "Start", "", "", *_cells(plan.start))
    for number, step in enumerate(plan.steps, 1):
        pours = [_pour_text(pour, plan.order.loaders) for pour in step.pours]
        lines = map(plain, filter(None, (*pours, form.remark(step))))
        worst = replace(step.end, shear_pct=step.peak_shear_pct, bending_pct=step.peak_bending_pct)
        steps.add_row(
            f"{'▶ ' * (number == current)}{number}",
            Group(*lines),
            plain(form.ballast_text(step.ballast)),
            figure(step.duration_h, 1),
            *_cells(worst),
            style="bold" if number == current else None,
        )
    steps.add_row("", "Departure", "", "", *_cells(plan.departure))
    if plan.destination:
        steps.add_row(
            "", "Arrival", plain(form.ballast_text(plan.on_passage)), "", *_cells(plan.destination)
        )
    console.print(steps)


def _pour_text(pour: Pour, loaders: int) -> str:
    """Such as 'Loader 2, hold 5: 4,000 t Coal'."""
    where = f"Loader {pour.loader}, hold" if loaders > 1 else "Hold"
    return f"{where} {pour.hold}: {abs(pour.mass_t):,.0f} t {pour.cargo or ''}".rstrip()


def _cells(at: Figures) -> list[str]:
    drafts = figure(at.draft_fore_m, 2), figure(at.draft_aft_m, 2)
    stresses = figure(at.shear_pct), figure(at.bending_pct)
    return [*drafts, form.list_text(at.heel_deg), figure(at.air_draft_m, 1), *stresses]


def _attitude(at: Figures) -> str:
    heel = "list unknown" if at.heel_deg is None else wording.heel(at.heel_deg)
    return f"{wording.trim(at.trim_m)}, {heel}, GM {at.gm_m:.2f} m"


def _print_stows(stows: Sequence[Stow]) -> None:
    rows = table("Hold", "Cargo", ">On departure t", ">Full %")
    for stow in stows:
        cargo = plain(stow.cargo or ("as it is" if stow.mass_t else "empty"))
        rows.add_row(plain(stow.hold), cargo, figure(stow.mass_t), figure(stow.fill_pct))
    if stows:
        console.print("", rows, "")


def _print_rejected(rejected: Sequence[Rejection]) -> None:
    rows = table("Better-ranked holds", "Rejected because, at best")
    for each in rejected:
        rows.add_row(plain(" | ".join(", ".join(ids) for ids in each.holds)), plain(each.reason))
    if rejected:
        console.print(rows, "")

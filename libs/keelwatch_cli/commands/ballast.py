"""keelwatch ballast."""

from pathlib import Path
from typing import Annotated, Any

import typer

import keelwatch.damage
from keelwatch.ballast import Exchange, Wanted, least_ballast, plan_exchange, record
from keelwatch.ballast.exchange import Step
from keelwatch.ballast.least import Least
from keelwatch.ballast.tanks import pump_rate_m3_h
from keelwatch.errors import InputError, check_range
from keelwatch.stability import assess, load_booklet, read_condition
from keelwatch.stability.condition_file import write_condition
from keelwatch_cli.condition_report import condition_json, print_condition
from keelwatch_cli.options import AsJson, ShipName, find_ship, new_app, number
from keelwatch_cli.output import console, figure, plain, print_json, say, table, warn

app = new_app()

ConditionName = Annotated[
    str, typer.Argument(metavar="CONDITION", help="A file, or a name in the conditions folder.")
]
Fixed = Annotated[
    list[str] | None, typer.Option("--fix", metavar="ID", help="A tank that stays as it is.")
]


@app.command("for")
def ballast_for(
    ship: ShipName,
    condition: ConditionName,
    trim: Annotated[float | None, number("M", "Negative by the stern.")] = None,
    draft_aft: Annotated[float | None, number("M", "At the aft perpendicular.")] = None,
    draft_mid: Annotated[float | None, number("M", "Amidships.")] = None,
    draft_fore: Annotated[float | None, number("M", "At the forward perpendicular.")] = None,
    list_deg: Annotated[float | None, number("DEG", "Negative to port.", "--list")] = None,
    least: Annotated[Least, typer.Option(help="The ballast that is to be least.")] = "pumped",
    fixed: Fixed = None,
    save: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the answer as a condition.")
    ] = None,
    damage: Annotated[
        bool, typer.Option(help="Work out the answer's damage cases, which takes a few seconds.")
    ] = True,
    as_json: AsJson = False,
) -> None:
    """The least ballast for a wanted trim, draft or list, within every limit."""
    booklet = load_booklet(find_ship(ship))
    loading = read_condition(booklet, condition)
    wanted = Wanted(trim, draft_aft, draft_mid, draft_fore, list_deg)
    answer = least_ballast(booklet, loading, wanted, least, fixed or ())
    if fault := answer.fault:
        if as_json:
            print_json({"changes": [], "limit": fault.code, "reason": fault.text})
        else:
            say(f"No ballast gives this within the limits. {fault.text}.", "bold red")
        raise typer.Exit(1)
    result = assess(booklet, answer.loading)
    if damage and booklet.ship.particulars.hull:
        result = keelwatch.damage.with_damage_cases(result, booklet, answer.loading)
    if save:
        write_condition(save, answer.loading, f"{loading.name}, ballasted")
    pumped_m3 = sum(abs(change.volume_m3) for change in answer.changes)
    if as_json:
        found = {"changes": [each._asdict() for each in answer.changes], "pumped_m3": pumped_m3}
        print_json(found | {"warnings": answer.warnings, "condition": condition_json(result)})
    else:
        say(f"{booklet.ship.particulars.name}, {loading.name}: pump {pumped_m3:,.0f} m³", "bold")
        rows = table("Tank", ">From t", ">To t", ">In m³")
        for id, *figures in answer.changes:
            rows.add_row(plain(id), *map(figure, figures))
        console.print(rows if answer.changes else "No change of ballast is needed.", "")
        warn(answer.warnings)
        print_condition(booklet, result)
    raise typer.Exit(result.verdict != "within limits")


@app.command()
def exchange(
    ship: ShipName,
    condition: ConditionName,
    pump_rate: Annotated[float | None, number("M3_H", "Of all pumps, if not the ship's.")] = None,
    fixed: Fixed = None,
    conditions: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Write each step's end as a condition.")
    ] = None,
    report: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the record in XLSX, CSV or HTML.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """A sequential exchange at sea, which keeps stability and strength at every moment.

    Exit 0: all ballast is exchanged. 1: some cannot be.
    """
    if pump_rate is not None:
        check_range("--pump-rate", pump_rate, 1, 100_000, "m³/h")
    booklet = load_booklet(find_ship(ship))
    rate_m3_h = pump_rate or pump_rate_m3_h(booklet)
    plan = plan_exchange(booklet, read_condition(booklet, condition), fixed or ())
    if conditions and not plan.fault:
        _write_conditions(plan, conditions)
    if report:
        from keelwatch.paperwork import write

        write(record.document(booklet.ship, plan, rate_m3_h), report)
    if as_json:
        print_json(
            {
                "steps": [_step_json(n, step, rate_m3_h) for n, step in enumerate(plan.steps, 1)],
                "not_exchanged": plan.left,
                "limit": plan.fault and plan.fault.code,
                "reason": plan.fault and plan.fault.text,
                "notes": list(record.notes(plan)),
            }
        )
    else:
        say(f"{booklet.ship.particulars.name}, {plan.start.name}: ballast exchange", "bold")
        _print_steps(plan, rate_m3_h)
        warn(record.notes(plan))
    raise typer.Exit(not plan.is_whole)


def _write_conditions(plan: Exchange, folder: Path) -> None:
    """Steps of an earlier plan would be taken for this one's, so they are refused."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder}: {error.strerror}. Choose another folder.") from error
    if any(folder.glob("step-*.toml")):
        raise InputError(f"{folder}: it has the steps of another plan. Choose an empty folder.")
    digits = max(len(str(len(plan.steps))), 2)
    write_condition(folder / f"step-{0:0{digits}}.toml", plan.start, "Before the exchange")
    for n, step in enumerate(plan.steps, start=1):
        write_condition(folder / f"step-{n:0{digits}}.toml", step.loading, f"Exchange, step {n}")


def _step_json(n: int, step: Step, rate_m3_h: float | None) -> dict[str, Any]:
    end = step.condition
    return {
        "number": n,
        "action": step.action,
        "tanks": step.tanks,
        "text": record.orders(step),
        "changes": [change._asdict() for change in step.changes],
        "pumped_m3": step.pumped_m3,
        "duration_h": step.pumped_m3 / rate_m3_h if rate_m3_h else None,
        "draft_aft_m": end.draft_aft_m,
        "draft_fore_m": end.draft_fore_m,
        "trim_m": end.trim_m,
        "heel_deg": end.heel_deg,
        "least_gm_m": step.least_gm_m,
        "most_shear_pct": step.most_shear_pct,
        "most_bending_pct": step.most_bending_pct,
        "lapses": [{"code": each.code, "text": each.text} for each in step.lapses],
    }


def _print_steps(plan: Exchange, rate_m3_h: float | None) -> None:
    if not plan.steps:
        say("There are no steps." if plan.fault or plan.left else "There is no ballast on board.")
        return
    rows = table(
        ">Step", "Pump", ">m³", ">Hours", ">Aft m", ">Fore m", ">GM m", ">Shear %", ">Bend %"
    )
    for n, step in enumerate(plan.steps, start=1):
        rows.add_row(
            str(n),
            plain(record.orders(step)),
            figure(step.pumped_m3),
            figure(step.pumped_m3 / rate_m3_h if rate_m3_h else None, 1),
            figure(step.condition.draft_aft_m, 2),
            figure(step.condition.draft_fore_m, 2),
            figure(step.least_gm_m, 2),
            figure(step.most_shear_pct),
            figure(step.most_bending_pct),
        )
    console.print(rows, "")
    for n, step in enumerate(plan.steps, start=1):
        for lapse in step.lapses:
            say(f"Step {n}. {lapse.text}", "yellow")

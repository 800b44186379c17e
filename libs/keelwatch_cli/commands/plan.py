"""keelwatch plan."""

from pathlib import Path
from typing import Annotated

import typer

from keelwatch.errors import InputError
from keelwatch.live.tanks.plan import read_cargo_plan
from keelwatch.ship import load_ship
from keelwatch_cli.connection import find_running, operator, send_entry, ship_time, with_bus
from keelwatch_cli.options import AsJson, Data, new_app
from keelwatch_cli.output import console, figure, plain, print_json, say, table
from keelwatch_contracts.tanks import SET_PLAN, SET_TARGETS, STORED_PLAN, CargoPlan, SetTargets

app = new_app()


@app.command("set")
def set_plan(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The plan, in TOML.")],
    data: Data = None,
) -> None:
    """Set the cargo plan from a file. It replaces the last one, and is kept over restarts."""
    running, now = find_running(data), ship_time()
    plan = read_cargo_plan(file, load_ship(running.ship_folder), operator(), now)
    send_entry(running, SET_PLAN, plan)
    say(f"The plan '{plan.name}' is set. Cargo tanks that it does not load are watched as idle.")


@app.command()
def show(data: Data = None, as_json: AsJson = False) -> None:
    """Show the cargo plan."""
    plan = with_bus(find_running(data), lambda bus: bus.load(STORED_PLAN))
    if as_json:
        print_json(plan.model_dump() if plan else {"tanks": []})
    elif plan is None or not plan.by_tank():
        say("No cargo plan is set.")
    else:
        by = f", set by {plan.operator}" if plan.tanks else "Targets, set"
        say(f"{plan.name}{by} at {plan.time:%Y-%m-%d %H:%M} UTC", "bold")
        rows = table("Tank", "Operation", "Grade", ">kg/m³", ">Target m³", ">Highest °C")
        for tank in plan.tanks:
            rows.add_row(
                plain(tank.tank),
                tank.operation,
                plain(tank.grade),
                figure(tank.density_kg_m3, 1),
                "" if tank.target_m3 is None else figure(tank.target_m3),
                figure(tank.max_temperature_c),
            )
        for each in plan.targets or ():
            target = "" if each.target_m3 is None else figure(each.target_m3)
            rows.add_row(plain(each.tank), each.operation, "", "", target, "")
        console.print(rows)


@app.command()
def targets(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A plan with only targets.")],
    data: Data = None,
) -> None:
    """Set the targets for fuel and ballast from a file, and leave the cargo plan as it is."""
    running, now = find_running(data), ship_time()
    plan = read_cargo_plan(file, ship := load_ship(running.ship_folder), operator(), now)
    if plan.tanks:
        raise InputError(
            f"{file}: it has [[tanks]]. Use 'keelwatch plan set', or give only targets."
        )
    others = tuple(id for id, tank in ship.tanks.items() if not tank.carries_cargo)
    order = SetTargets(time=now, operator=operator(), tanks=others, targets=plan.targets or ())
    send_entry(running, SET_TARGETS, order)
    say(f"The targets '{plan.name}' are set.")


@app.command()
def clear(data: Data = None) -> None:
    """Remove the cargo plan, and all targets."""
    plan = CargoPlan(time=ship_time(), name="", operator=operator(), tanks=(), targets=())
    send_entry(find_running(data), SET_PLAN, plan)
    say("No cargo plan is set.")

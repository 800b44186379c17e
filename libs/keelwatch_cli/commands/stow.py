"""keelwatch stow."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated, Any

import typer

from keelwatch import paperwork
from keelwatch.errors import InputError
from keelwatch.paperwork.document import spelt
from keelwatch.settings import validate
from keelwatch.stability import load_booklet, read_condition
from keelwatch.tanker import Order, Plan, Refusal, plan_cargo
from keelwatch.tanker.form import cargo_plan_form, check_folder, write_conditions
from keelwatch.tanker.plan import Call
from keelwatch.text import parse_number
from keelwatch.toml_text import read_toml
from keelwatch_cli import output, quantities
from keelwatch_cli.options import AsJson, ShipName, find_ship, new_app, number
from keelwatch_cli.planners import in_ballast, solver_silenced

app = new_app()

_PARCEL = "A cargo. TONNES may be 'most'. The density is at 15 °C."
_DISCHARGE = "A cargo that --arrival has on board. With no tanks named, it is all of it."
_USED = "On the voyage. [default: 90 % of what is on board]"


def _option(metavar: str, meaning: str) -> Any:
    return typer.Option(metavar=metavar, help=meaning)


@app.command()
def stow(
    ship: ShipName,
    parcel: Annotated[list[str] | None, _option("NAME:TONNES:DENSITY_T_M3", _PARCEL)] = None,
    discharge: Annotated[list[str] | None, _option("NAME[:ID,ID]", _DISCHARGE)] = None,
    order: Annotated[Path | None, _option("FILE", "Orders in TOML. Options go before it.")] = None,
    arrival: Annotated[str | None, _option("CONDITION", "What is on board at the start.")] = None,
    tolerance: Annotated[float | None, number("PCT", "More or less, of each parcel.")] = None,
    temperature: Annotated[float | None, number("C", "Of each parcel, as loaded.")] = None,
    max_temperature: Annotated[float | None, number("C", "Its highest on the voyage.")] = None,
    exclude: Annotated[list[str] | None, _option("ID", "Tanks to leave as they are.")] = None,
    trim: Annotated[float | None, number("M", "On departure, negative by the stern.")] = None,
    stress_limit: Annotated[float | None, number("PCT", "Of shear and bending limits.")] = None,
    max_draft: Annotated[float | None, number("M", "The most, at the first port.")] = None,
    berth_depth: Annotated[float | None, number("M", "At the first port, at low water.")] = None,
    density: Annotated[float | None, number("T_M3", "Of the first port's water.")] = None,
    next_draft: Annotated[float | None, number("M", "The most, at the next port.")] = None,
    next_density: Annotated[float | None, number("T_M3", "Of the next port's water.")] = None,
    fuel_used: Annotated[str | None, _option("T", _USED)] = None,
    cargo_rate: Annotated[str | None, _option("M3_H", "The terminals' most.")] = None,
    pump_rate: Annotated[str | None, _option("M3_H", "Of all ballast pumps together.")] = None,
    damage: Annotated[bool, typer.Option(help="Work out the damage cases.")] = True,
    form: Annotated[list[Path] | None, _option("FILE", "To sign: .html, .xlsx or .csv.")] = None,
    conditions: Annotated[Path | None, _option("DIR", "Write each step as a condition.")] = None,
    as_json: AsJson = False,
) -> None:
    """Stow a tanker's parcels, find the ballast, and plan the loading and the discharge."""
    for path in form or ():
        paperwork.kind_of(path)
    if conditions:
        check_folder(conditions)
    where = str(order or "the order")
    given = read_toml(order) if order else {}
    if parcel or discharge:
        given["parcels"] = [*map(_on_board, discharge or ()), *map(_parcel, parcel or ())]
    if discharge and not arrival:
        raise InputError("--discharge needs --arrival, the condition with that cargo on board.")
    if not given.get("parcels"):
        raise InputError("name the cargo, such as --parcel 'Gas oil:30000:0.845', or give --order.")
    given = validate(given, Order, where).model_dump()
    for keys in given["parcels"]:
        _put(keys, tolerance_pct=tolerance)
        _put(keys, temperature_c=temperature, max_temperature_c=max_temperature)
    first, *later = given["ports"]
    if not later and {next_draft, next_density, fuel_used} != {None}:
        raise InputError("this order has no next port. List the ports in a file, with --order.")
    second = later[0] if later else {}
    _put(first, max_draft_m=max_draft, water_depth_m=berth_depth, water_density_t_m3=density)
    _put(second, max_draft_m=next_draft, water_density_t_m3=next_density)
    if fuel_used is not None:
        second["fuel_used_t"] = quantities.tonnes(fuel_used, "--fuel-used", may_be_zero=True)
    for keys in given["ports"]:
        _put(keys, cargo_rate_m3_h=quantities.rate(cargo_rate, "--cargo-rate"))
    _put(given, trim_m=trim, stress_limit_pct=stress_limit)
    _put(given, ballast_rate_m3_h=quantities.rate(pump_rate, "--pump-rate"))
    given["barred_tanks"] += tuple(quantities.ids(exclude))
    given |= {key: list(given[key]) for key in ("parcels", "ports")}
    asked, booklet = validate(given, Order, where), load_booklet(find_ship(ship))
    start = read_condition(booklet, arrival) if arrival else in_ballast(booklet)
    with solver_silenced():
        plan = plan_cargo(booklet, start, asked, damage)
    _finish(plan, form or [], conditions, as_json)


def _finish(
    plan: Plan | Refusal, forms: list[Path], conditions: Path | None, as_json: bool
) -> None:
    if isinstance(plan, Refusal):
        if as_json:
            output.print_json({"parcels": [], "refusal": plan})
        else:
            output.say(plan.reason, "red")
        raise typer.Exit(1)
    if conditions:
        write_conditions(plan, conditions)
    for path in forms:
        paperwork.write(cargo_plan_form(plan), path)
    if as_json:
        output.print_json(as_dict(plan))
    else:
        _show(plan)


def as_dict(plan: Plan) -> dict[str, Any]:
    """What --json prints."""
    return {
        "ship": plan.ship,
        "cargo_t": plan.cargo_t,
        "parcels": plan.parcels,
        "ports": [*map(_call, plan.calls)],
        "limited_by": plan.limited_by,
        "not_assessed": plan.not_assessed,
        "notes": plan.notes,
        "order": plan.order,
        "refusal": None,
    }


def _call(call: Call) -> dict[str, Any]:
    return {
        "name": call.port,
        "arrival": call.arrival and call.arrival.figures,
        "start": call.start.figures,
        "steps": [vars(step) | {"end": asdict(step.end.figures)} for step in call.steps],
        "departure": call.departure.figures,
        "duration_h": call.duration_h,
    }


def _put(keys: dict[str, Any], **options: float | None) -> None:
    keys |= {key: value for key, value in options.items() if value is not None}


def _on_board(text: str) -> dict[str, Any]:
    name, tanks = text.rsplit(":", 1) if ":" in text else (text, "")
    return {"name": name, "on_board": True, "tanks": list(quantities.ids([tanks]))}


def _parcel(text: str) -> dict[str, Any]:
    where, parts = f"--parcel {text}", text.rsplit(":", 2)
    if len(parts) != 3:
        raise InputError(f"{where}: write NAME:TONNES:DENSITY_T_M3, like 'Gas oil:30000:0.845'.")
    name, mass, density = parts
    try:
        density_t_m3 = parse_number(density)
    except ValueError as error:
        raise InputError(f"{where}: {error}. Write the density in t/m³, like 0.845.") from error
    if density_t_m3 > 100:
        raise InputError(f"{where}: give the density in t/m³, like {density_t_m3 / 1000:g}.")
    is_most = mass.strip().casefold() == "most"
    quantity = {"most": True} if is_most else {"mass_t": quantities.tonnes(mass, where)}
    return {"name": name, "density_t_m3": density_t_m3, **quantity}


def _show(plan: Plan) -> None:
    document = cargo_plan_form(plan, tank_rates=False)
    output.say(document.title, "bold")
    for fact in document.facts:
        output.say(f"{fact.label}: {spelt(fact.value, fact.decimals, grouped=True)}")
    for table in document.tables:
        shown = output.table(*(">" * bool(c.unit) + c.heading for c in table.columns))
        for row in table.all_rows:
            cells = zip(row, table.columns, strict=True)
            shown.add_row(*(output.plain(spelt(cell, c.decimals, True)) for cell, c in cells))
        output.say("")
        output.say(table.title, "bold")
        output.console.print(shown)
    output.say("")
    for note in document.notes:
        output.say(note, "yellow" if note.startswith("Not assessed") else "")

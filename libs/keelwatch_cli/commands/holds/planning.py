"""keelwatch holds plan."""

from datetime import UTC, datetime
from pathlib import Path
from typing import Annotated, Any

import typer

from keelwatch.bulk.declarations import dated
from keelwatch.bulk.order import Order
from keelwatch.bulk.planner import plan_holds
from keelwatch.errors import InputError
from keelwatch.live.holds.messages import arrival_of, reply_of
from keelwatch.live.stability.messages import loading_of
from keelwatch.settings import read_settings, validate
from keelwatch.ship import load_ship
from keelwatch.stability import Loading, load_booklet, read_condition
from keelwatch.stability.hold_limits import read_hold_limits
from keelwatch_cli import quantities
from keelwatch_cli.commands.holds import parcels
from keelwatch_cli.commands.holds.report import Conditions, Forms, Outputs, Save, finish
from keelwatch_cli.connection import ask, find_running, ship_time
from keelwatch_cli.options import AsJson, Data, find_ship, number
from keelwatch_cli.planners import in_ballast, solver_silenced
from keelwatch_contracts import holds as wire
from keelwatch_contracts.stability import WHAT_IF, WhatIf

_UNNAMED = "Cargo"
_CARGO = "The tonnes to load, or 'most'."
_DETAILS = "grain, may-liquefy, holds=1,3, repose=35 or declaration=FILE."
_USED = "On the voyage. [default: 90 % of what is on board]"


def _option(metavar: str, meaning: str) -> Any:
    return typer.Option(metavar=metavar, help=meaning)


def _flag(name: str, meaning: str) -> Any:
    return typer.Option(name, help=meaning)


def plan(
    ship: Annotated[
        str | None, typer.Argument(metavar="SHIP", help="A ship folder, or a demo ship.")
    ] = None,
    cargo: Annotated[str | None, typer.Option(metavar="T", help=_CARGO)] = None,
    stowage_factor: Annotated[str | None, typer.Option(metavar="M3_T", help="The cargo's.")] = None,
    name: Annotated[str, typer.Option(metavar="TEXT", help="The cargo's.")] = _UNNAMED,
    grain: Annotated[bool, typer.Option("--grain", help="The cargo is grain.")] = False,
    hold: Annotated[list[str] | None, _option("ID", "The only holds that may take it.")] = None,
    parcel: Annotated[list[str] | None, _option("NAME:T:M3_T", "One of several cargoes.")] = None,
    discharge: Annotated[list[str] | None, _option("ID[:T]", "Holds to unload, or 'all'.")] = None,
    exclude: Annotated[list[str] | None, _option("ID", "Holds to leave as they are.")] = None,
    fixed_tank: Annotated[list[str] | None, _option("ID", "Ballast to leave as it is.")] = None,
    order: Annotated[
        Path | None, _option("FILE", "The order in TOML. Options go before it.")
    ] = None,
    arrival: Annotated[str | None, _option("CONDITION", "What is on board at the start.")] = None,
    trim: Annotated[float | None, number("M", "On departure, negative by the stern.")] = None,
    max_draft: Annotated[float | None, number("M", "On departure, at either end.")] = None,
    stress_limit: Annotated[float | None, number("PCT", "Of shear and bending limits.")] = None,
    density: Annotated[float | None, number("T_M3", "Of the dock water.")] = None,
    loader_rate: Annotated[str | None, _option("T_H", "The terminal's.")] = None,
    pump_rate: Annotated[str | None, _option("M3_H", "Of all ballast pumps together.")] = None,
    berth_depth: Annotated[float | None, number("M", "At low water.")] = None,
    under_keel: Annotated[float | None, number("M", "The least clearance. [default: 0.5]")] = None,
    air_draft: Annotated[float | None, number("M", "The most, to the top of the hatch.")] = None,
    port: Annotated[str | None, _option("TEXT", "For the form.")] = None,
    form: Forms = None,
    conditions: Conditions = None,
    save: Save = None,
    live: Annotated[
        bool, typer.Option("--live", help="Ask the running system, in place of SHIP.")
    ] = False,
    data: Data = None,
    as_json: AsJson = False,
    *,
    loaders: Annotated[int | None, _option("N", "1 or 2, each at the loader rate.")] = None,
    any_order: Annotated[bool, _flag("--any-order", "Parcels need not go in turn.")] = False,
    margin: Annotated[float | None, number("PCT", "Of strength, if possible. [default: 5]")] = None,
    repose: Annotated[float | None, number("DEG", "The cargo's angle, if left heaped.")] = None,
    may_liquefy: Annotated[bool, _flag("--may-liquefy", "The cargo may liquefy.")] = False,
    declaration: Annotated[Path | None, _option("FILE", "The shipper's, in TOML.")] = None,
    parcel_has: Annotated[list[str] | None, _option("NAME:WHAT", _DETAILS)] = None,
    ballast_hold: Annotated[list[str] | None, _option("ID", "Its contents are water.")] = None,
    zone: Annotated[str | None, _option("ZONE", "The load-line zone on departure.")] = None,
    next_port: Annotated[str | None, _option("TEXT", "For the form.")] = None,
    fuel_used: Annotated[str | None, _option("T", _USED)] = None,
    water_used: Annotated[str | None, _option("T", f"Fresh water. {_USED}")] = None,
    next_draft: Annotated[float | None, number("M", "The most, at the next port.")] = None,
    next_density: Annotated[float | None, number("T_M3", "Of the next port's water.")] = None,
    next_zone: Annotated[str | None, _option("ZONE", "The load-line zone on arrival.")] = None,
) -> None:
    """Choose the holds, the tonnes in each, and the order of pours and ballast."""
    if (ship is not None) == (live or data is not None):
        raise InputError("give a SHIP, or --live for the ship that is running, and not both.")
    outputs = Outputs.checked(form, conditions, save)
    one_cargo = parcels.one_cargo(
        cargo,
        stowage_factor,
        name,
        grain=grain,
        holds=quantities.ids(hold),
        repose_deg=repose,
        may_liquefy=may_liquefy,
        declaration=parcels.declaration(declaration),
    )
    keys = {
        "parcels": [*one_cargo, *map(parcels.parcel, parcel or ())],
        "excluded_holds": quantities.ids(exclude),
        "fixed_tanks": quantities.ids(fixed_tank),
        "port": port,
        "trim_m": trim,
        "max_draft_m": max_draft,
        "stress_limit_pct": stress_limit,
        "water_density_t_m3": density,
        "loader_rate_t_h": quantities.rate(loader_rate, "--loader-rate"),
        "pump_rate_m3_h": quantities.rate(pump_rate, "--pump-rate"),
        "berth_depth_m": berth_depth,
        "under_keel_m": under_keel,
        "air_draft_m": air_draft,
        "loaders": loaders,
        "any_order": any_order or None,
        "margin_pct": margin,
        "zone": zone,
        "ballast_holds": quantities.ids(ballast_hold),
    }
    voyage = {
        "port": next_port,
        "fuel_used_t": _tonnes(fuel_used, "--fuel-used"),
        "fresh_water_used_t": _tonnes(water_used, "--water-used"),
        "max_draft_m": next_draft,
        "water_density_t_m3": next_density,
        "zone": next_zone,
    }
    given = read_settings(order, Order).model_dump() if order else {}
    given |= _filled_in(keys)
    given["voyage"] = given.get("voyage", {}) | _filled_in(voyage)
    given["parcels"] = parcels.with_details([*given.get("parcels", ())], parcel_has or [])
    if ship is None:
        reply = _ask_live(data, given, discharge, arrival, name)
    else:
        booklet = load_booklet(find_ship(ship))
        limits = read_hold_limits(booklet)
        if arrival is None and (discharge or given.get("discharge")):
            raise InputError("a discharge needs --arrival, the condition with the cargo on board.")
        start = read_condition(booklet, arrival) if arrival else in_ballast(booklet)
        asked = dated(_order(given, discharge, start, name), ship_time().date())
        with solver_silenced():
            outcome = plan_holds(booklet, limits, start, asked)
        reply = reply_of(outcome, datetime.now(UTC))
    finish(reply, outputs, as_json, is_proposal=ship is None)


def _ask_live(
    data: Path | None,
    given: dict[str, Any],
    discharge: list[str] | None,
    arrival: str | None,
    name: str,
) -> wire.PlanReply:
    running, now = find_running(data), ship_time()
    if arrival:
        start = read_condition(load_booklet(load_ship(running.ship_folder)), arrival)
    else:
        heard = ask(running, WHAT_IF, WhatIf(time=now)).stability
        start = loading_of(heard) if heard else Loading()
    request = wire.PlanHolds(
        time=now,
        order=wire.Order.model_validate(_order(given, discharge, start, name).model_dump()),
        arrival=arrival_of(start) if arrival else None,
    )
    return ask(running, wire.PLAN_HOLDS, request, wire.PLANNING_S)


def _order(given: dict[str, Any], discharge: list[str] | None, start: Loading, name: str) -> Order:
    entries: list[dict[str, Any]] = []
    left_alone = [*given.get("excluded_holds", ()), *given.get("ballast_holds", ())]
    left_alone += [id for id, stow in start.stows.items() if stow.liquid]
    for text in quantities.ids(discharge):
        id, colon, mass = text.partition(":")
        if text.casefold() == "all" and text not in start.holds:
            loaded = (id for id, bulk in start.holds.items() if bulk.mass_t)
            entries += [{"hold": id} for id in loaded if id not in left_alone]
        else:
            mass_t = quantities.tonnes(mass, f"--discharge {text}") if colon else None
            entries.append({"hold": id, "mass_t": mass_t})
    entries = [each | {"cargo": None if name == _UNNAMED else name} for each in entries]
    return validate(given | ({"discharge": entries} if entries else {}), Order, "the order")


def _tonnes(text: str | None, option: str) -> float | None:
    return None if text is None else quantities.tonnes(text, option, may_be_zero=True)


def _filled_in(keys: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in keys.items() if value not in (None, [])}

"""keelwatch stability."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from keelwatch.errors import InputError, check_range
from keelwatch.live.stability.messages import entry_of, free_surface_fields, loading_of
from keelwatch.settings import validate
from keelwatch.ship import load_ship
from keelwatch.stability import Mode, load_booklet, read_condition
from keelwatch.stability.condition_file import write_condition
from keelwatch.stability.loading import LIQUID_DENSITIES_T_M3, Zone
from keelwatch.text import parse_number
from keelwatch_cli import quantities
from keelwatch_cli.connection import ask, find_running, operator, send_entry, ship_time
from keelwatch_cli.options import AsJson, Data, new_app, number
from keelwatch_cli.output import print_json, say, warn
from keelwatch_cli.stability_report import print_contents, print_stability
from keelwatch_contracts.stability import ENTER_LOADING, WHAT_IF, EnterLoading, Stability, WhatIf

app = new_app()

_QUANTITY_KEYS = {"t": "mass_t", "m3": "volume_m3", "m³": "volume_m3", "%": "fill_pct"}
_CONDITION = "A file, or a name in the ship's conditions folder."


@app.callback(invoke_without_command=True)
def show(context: typer.Context, data: Data = None, as_json: AsJson = False) -> None:
    """The live condition and its forecasts. The commands below enter what no gauge measures."""
    if context.invoked_subcommand is None:
        _show(_suppose(data), as_json)
    elif data or as_json:
        raise InputError(f"put the options after '{context.invoked_subcommand}'.")


@app.command()
def contents(data: Data = None, as_json: AsJson = False) -> None:
    """List what is on board, and how each figure is known."""
    message = _suppose(data)
    if as_json:
        print_json(message.model_dump(include={"tanks", "holds", "weights", "problems"}))
    else:
        print_contents(message)


@app.command()
def mode(mode: Annotated[Mode, typer.Argument(metavar="harbour|sea")], data: Data = None) -> None:
    """Choose the limits that the ship is judged by."""
    _enter(data, mode=mode)


@app.command()
def zone(zone: Annotated[Zone, typer.Argument(metavar="ZONE")], data: Data = None) -> None:
    """Choose the load line: summer, tropical, winter or winter-north-atlantic."""
    _enter(data, zone=zone)


@app.command()
def ice(
    state: Annotated[Literal["on", "off"], typer.Argument(metavar="on|off")], data: Data = None
) -> None:
    """Allow for icing, or stop allowing for it."""
    _enter(data, ice=state == "on")


@app.command()
def port(
    depth: Annotated[float | None, number("M", "Of the water, at the lowest tide.")] = None,
    under_keel: Annotated[float | None, number("M", "The least clearance. By default 0.5.")] = None,
    max_draft: Annotated[float | None, number("M", "The port's greatest draft.")] = None,
    air_draft: Annotated[float | None, number("M", "The greatest, to the masthead.")] = None,
    clear: Annotated[bool, typer.Option("--clear", help="Drop the earlier limits.")] = False,
    data: Data = None,
) -> None:
    """Enter the limits of the berth or the channel. What is left out stays as it was."""
    limits = {
        "water_depth_m": depth,
        "under_keel_m": under_keel,
        "max_draft_m": max_draft,
        "max_air_draft_m": air_draft,
    }
    is_given = set(limits.values()) != {None}
    if not (is_given or clear):
        raise InputError("give --depth, --under-keel, --max-draft, --air-draft or --clear.")
    _enter(data, port=limits if is_given else None, clear_port=clear)


@app.command()
def weight(
    name: Annotated[str, typer.Argument(metavar="NAME", help="The same name replaces it.")],
    mass: Annotated[str | None, typer.Option(metavar="T", help="Its mass.")] = None,
    lcg: Annotated[float | None, number("M", "Forward of the aft perpendicular.")] = None,
    tcg: Annotated[float, number("M", "To starboard.")] = 0.0,
    vcg: Annotated[float | None, number("M", "Above the baseline.")] = None,
    aft: Annotated[float | None, number("M", "Its aft end, if it is long.")] = None,
    fore: Annotated[float | None, number("M", "Its forward end.")] = None,
    remove: Annotated[bool, typer.Option("--remove", help="Take it off.")] = False,
    data: Data = None,
    side_area: Annotated[float, number("M2", "What it adds to the side in the wind.")] = 0.0,
    top: Annotated[float | None, number("M", "Its top, for the view from the bridge.")] = None,
) -> None:
    """Enter a weight that is in no tank or hold, such as stores or deck cargo."""
    if remove:
        _enter(data, remove_weights=[name])
    elif None in (mass, lcg, vcg):
        raise InputError("a weight needs --mass, --lcg and --vcg.")
    else:
        centre = {"lcg_m": lcg, "tcg_m": tcg, "vcg_m": vcg, "x_aft_m": aft, "x_fore_m": fore}
        centre |= {"side_area_m2": side_area, "top_z_m": top}
        _enter(data, weights=[{"name": name, "mass_t": _tonnes(mass, "--mass")} | centre])


@app.command()
def hold(
    hold: Annotated[str, typer.Argument(metavar="HOLD", help="The hold's id.")],
    mass: Annotated[str | None, typer.Option(metavar="T", help="All that is in it now.")] = None,
    stowage_factor: Annotated[str | None, typer.Option(metavar="M3_T", help="The cargo's.")] = None,
    cargo: Annotated[str | None, typer.Option(metavar="NAME", help="The cargo's name.")] = None,
    target: Annotated[
        str | None, typer.Option(metavar="T", help="What it is to hold in the end.")
    ] = None,
    data: Data = None,
    grain: Annotated[
        bool | None, typer.Option("--grain/--not-grain", help="Whether the Grain Code applies.")
    ] = None,
    density: Annotated[float | None, number("T_M3", "Of a liquid, such as water ballast.")] = None,
    repose: Annotated[
        float | None, number("DEG", "The angle of a heap; 0 once it is level.")
    ] = None,
) -> None:
    """Enter a hold's contents. What is left out stays as it was."""
    entry: dict[str, Any] = {
        "mass_t": _tonnes(mass, "--mass"),
        "target_t": _tonnes(target, "--target"),
        "grain": grain,
        "repose_deg": repose,
    }
    if density is not None:
        if stowage_factor is not None:
            raise InputError("give --stowage-factor for cargo, or --density for a liquid.")
        check_range("--density", density, *LIQUID_DENSITIES_T_M3, "t/m³", "Give it in t/m³.")
        entry |= {"liquid": True, "stowage_factor_m3_t": 1 / density}
    if stowage_factor is not None:
        entry["stowage_factor_m3_t"] = quantities.stowage_factor(stowage_factor, "--stowage-factor")
    if cargo is None and set(entry.values()) == {None}:
        raise InputError("give --mass, --stowage-factor, --cargo, --target or what the cargo is.")
    _enter(data, holds=[{"hold": hold, "cargo": cargo} | entry])


@app.command()
def tank(
    tank: Annotated[str, typer.Argument(metavar="TANK", help="The tank's id.")],
    quantity: Annotated[
        str | None, typer.Argument(metavar="[QUANTITY]", help="Such as 120t, 140m3 or 60%.")
    ] = None,
    density: Annotated[float | None, number("T_M3", "As the liquid lies.")] = None,
    free_surface: Annotated[
        str | None,
        typer.Option(
            metavar="actual|max|shift|T_M",
            help="'max' takes its worst at any level, 'shift' its real shift.",
        ),
    ] = None,
    data: Data = None,
) -> None:
    """Enter the contents of a tank that has no working gauge."""
    if (quantity, density, free_surface) == (None, None, None):
        raise InputError("give a quantity, --density or --free-surface.")
    entry = {"tank": tank, "density_t_m3": density} | _free_surface(free_surface)
    _enter(data, tanks=[entry | (_quantity(quantity) if quantity else {})])


@app.command()
def load(
    condition: Annotated[str, typer.Argument(metavar="CONDITION", help=_CONDITION)],
    data: Data = None,
) -> None:
    """Enter a whole condition in place of all earlier entries. Gauges still go first."""
    running, now = find_running(data), ship_time()
    loading = read_condition(load_booklet(load_ship(running.ship_folder)), condition)
    send_entry(running, ENTER_LOADING, entry_of(loading, operator(), now))
    say(f"Entered, with the {loading.mode} limits. The water's density follows 'sea.density'.")


@app.command()
def save(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A new TOML file.")],
    data: Data = None,
) -> None:
    """Write the live condition as a condition file, for 'keelwatch condition' and 'survey'."""
    message = _suppose(data)
    if any(each.mass_t is None for part in (message.tanks, message.holds) for each in part):
        raise InputError(f"{'; '.join(message.problems)}. Enter what is missing first.")
    write_condition(file, loading_of(message), f"{message.time:%Y-%m-%d %H:%M} UTC")
    warn(message.problems)
    say(f"Saved {file}.")


def _each(metavar: str, meaning: str) -> Any:
    return typer.Option(metavar=metavar, help=f"{meaning} May be repeated.")


@app.command()
def what_if(
    tank: Annotated[list[str] | None, _each("ID=QUANTITY", "Such as 3P=95% or 3P=400t.")] = None,
    hold: Annotated[list[str] | None, _each("ID=T[@M3_T]", "Such as 4=9000@0.45.")] = None,
    weight: Annotated[list[str] | None, _each("NAME=T@X/Y/Z", "Such as Crane=80@60/5/22.")] = None,
    rate: Annotated[list[str] | None, _each("ID=M3_H", "A tank's rate; 0 stops it.")] = None,
    pour: Annotated[list[str] | None, _each("ID=T_H", "A hold's rate.")] = None,
    mode: Annotated[Mode | None, typer.Option(help="The limits.")] = None,
    density: Annotated[float | None, number("T_M3", "The water's.")] = None,
    data: Data = None,
    as_json: AsJson = False,
    zone: Annotated[Zone | None, typer.Option(help="The load line.")] = None,
    depth: Annotated[float | None, number("M", "The water's.")] = None,
    ice: Annotated[bool | None, typer.Option("--ice/--no-ice", help="With icing.")] = None,
    grain: Annotated[list[str] | None, _each("ID", "A hold whose cargo is grain.")] = None,
) -> None:
    """Try a change on the live condition, which stays as it is. Exit 1 unless all is kept."""
    weights = []
    for name, text in _pairs("weight", weight):
        figures = _numbers(text, "--weight NAME=T@X/Y/Z", 4, 4)
        keys = ("mass_t", "lcg_m", "tcg_m", "vcg_m")
        weights.append({"name": name} | dict(zip(keys, figures, strict=True)))
    holds: list[dict[str, Any]] = []
    for id, text in _pairs("hold", hold):
        figures = _numbers(text.removesuffix("t"), "--hold ID=T or ID=T@M3_T", 1, 2)
        holds.append(
            {"hold": id} | dict(zip(("mass_t", "stowage_factor_m3_t"), figures, strict=False))
        )
    by_id = {each["hold"]: each for each in holds}
    for id in grain or ():
        if id in by_id:
            by_id[id]["grain"] = True
        else:
            holds.append({"hold": id, "grain": True})
    message = _suppose(
        data,
        mode=mode,
        zone=zone,
        ice=ice,
        port=None if depth is None else {"water_depth_m": depth},
        water_density_t_m3=density,
        weights=weights,
        holds=holds,
        tanks=[{"tank": id} | _quantity(text) for id, text in _pairs("tank", tank)],
        tank_rates_m3_h={id: _numbers(t, "--rate ID=M3_H")[0] for id, t in _pairs("rate", rate)},
        hold_rates_t_h={id: _numbers(t, "--pour ID=T_H")[0] for id, t in _pairs("pour", pour)},
    )
    if not as_json:
        say("WHAT IF: this is not the live condition.", "bold yellow")
    _show(message, as_json)
    raise typer.Exit(message.forecast is None or message.forecast.verdict != "within limits")


def _show(message: Stability, as_json: bool) -> None:
    if as_json:
        print_json(message.model_dump())
    else:
        print_stability(message)


def _suppose(data: Path | None, **changes: Any) -> Stability:
    question = validate({"time": ship_time()} | changes, WhatIf, "the what-if")
    message = ask(find_running(data), WHAT_IF, question).stability
    assert message
    return message


def _enter(data: Path | None, **changes: Any) -> None:
    who = {"time": ship_time(), "operator": operator()}
    entry = validate(who | changes, EnterLoading, "the entry")
    send_entry(find_running(data), ENTER_LOADING, entry)
    say("Entered.")


def _pairs(option: str, texts: list[str] | None) -> Iterator[tuple[str, str]]:
    for text in texts or ():
        name, _, value = text.rpartition("=")
        if not name:
            raise InputError(f"--{option} {text}: write it as a name, '=' and a figure.")
        yield name.strip(), value.strip()


def _free_surface(text: str | None) -> dict[str, Any]:
    match text:
        case None:
            return {}
        case "actual" | "max" | "shift":
            return free_surface_fields(text)
        case _:
            return free_surface_fields(_numbers(text, "actual, max, shift or a moment in t·m")[0])


def _tonnes(text: str | None, where: str) -> float | None:
    return None if text is None else quantities.tonnes(text, where, may_be_zero=True)


def _numbers(text: str, form: str, least: int = 1, most: int = 1) -> list[float]:
    """The first is a mass, a volume or a rate."""
    parts = re.split("[@/]", text)
    quantities.check_one_way(parts[0], form)
    try:
        figures = [parse_number(each) for each in parts]
    except ValueError as error:
        raise InputError(f"{error}. Write it as {form}.") from error
    if not least <= len(figures) <= most:
        raise InputError(f"'{text}' has {len(figures)} figures. Write it as {form}.")
    return figures


def _quantity(text: str) -> dict[str, float]:
    for unit, key in _QUANTITY_KEYS.items():
        if text.endswith(unit):
            return {key: _numbers(text.removesuffix(unit), "120t, 140m3 or 60%")[0]}
    if text.strip() == "0":
        return {"mass_t": 0.0}
    raise InputError(f"'{text}' has no unit. Write it as 120t, 140m3 or 60%.")

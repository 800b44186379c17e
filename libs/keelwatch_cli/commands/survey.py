"""keelwatch survey."""

from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path
from statistics import fmean
from typing import Annotated, Any

import typer

from keelwatch import wording
from keelwatch.errors import InputError
from keelwatch.instruments.signals import parse_signal
from keelwatch.ship import load_ship
from keelwatch.stability import Loading, assess, load_booklet, read_condition
from keelwatch.stability.booklet import Hydrostatics, load_hydrostatics
from keelwatch.stability.condition import Marks
from keelwatch.stability.survey import Sides, Survey, draft_survey
from keelwatch.stability.survey_cargo import (
    NetSurvey,
    cargo_figure,
    deductibles_t,
    net_survey,
    read_survey,
    write_survey,
)
from keelwatch.text import parse_number
from keelwatch_cli import quantities
from keelwatch_cli.options import AsJson, Data, ShipName, find_ship, new_app, number
from keelwatch_cli.output import console, figure, plain, print_json, say, table, warn

app = new_app()


def _degrees(text: str) -> float:
    try:
        return parse_number(text.removesuffix("°"))
    except ValueError as error:
        raise InputError(f"--list: {error}. Write it like 1.5.") from error


@app.command()
def survey(
    ship: ShipName,
    aft: Annotated[list[float], number("M", "The aft mark. Give it twice for both sides.")],
    mid: Annotated[list[float], number("M", "The midship mark, likewise.")],
    fore: Annotated[list[float], number("M", "The forward mark, likewise.")],
    density: Annotated[float, number("T_M3", "Of the water that the ship floats in.")],
    condition: Annotated[
        str | None, typer.Option(metavar="NAME", help="A condition to compare with, and to deduct.")
    ] = None,
    as_json: AsJson = False,
    list_deg: Annotated[
        float | None,
        typer.Option(
            "--list", metavar="DEG", parser=_degrees, help="As the inclinometer shows it."
        ),
    ] = None,
    gauges: Annotated[
        bool, typer.Option("--gauges", help="Deduct the liquids that the running ship has now.")
    ] = False,
    deduct: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME=T", help="A deductible, such as Ballast=410. May be repeated."),
    ] = None,
    save: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Keep this survey, as the initial one.")
    ] = None,
    initial: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="A saved survey. Gives the cargo since then."),
    ] = None,
    data: Data = None,
) -> None:
    """The ship's displacement from the draft marks, and the cargo from two such surveys."""
    _check_units({"aft": aft, "mid": mid, "fore": fore}, density)
    hull = load_hydrostatics(find_ship(ship))
    sides = Sides(*(max(each) - min(each) if len(each) > 1 else None for each in (aft, mid, fore)))
    found = draft_survey(hull, Marks(fmean(aft), fmean(mid), fmean(fore)), density, sides, list_deg)
    result: dict[str, Any] = found._asdict() | {"list_correction_t": found.list_correction_t}
    queries: tuple[str, ...] = result.pop("doubts")
    warnings: list[str] = []
    loading = None
    if hull.ship.particulars.draft_marks is None:
        warnings.append("ship.toml has no [draft_marks]: taken at the perpendiculars and amidships")
    if condition:
        booklet = load_booklet(hull.ship)
        loading = replace(read_condition(booklet, condition), water_density_t_m3=density)
        calculated = assess(booklet, loading)
        warnings += calculated.doubts
        result |= {
            "calculated_displacement_t": calculated.displacement_t,
            "difference_t": found.displacement_t - calculated.displacement_t,
            "trim_difference_m": found.trim_m - calculated.trim_m,
        }
    if gauges:
        loading, doubts = _gauged(hull, data)
        found = found._replace(doubts=(*found.doubts, *doubts))
    if loading or deduct:
        deducted_t = _deducted_t(deductibles_t(hull.ship, loading) if loading else {}, deduct or [])
        net = net_survey(hull, found, deducted_t, datetime.now(UTC))
        figures, queries = _net_figures(hull, net, initial)
        result |= figures
        if save:
            write_survey(save, net)
    elif save or initial:
        raise InputError(
            "a cargo figure needs the deductibles. Give --gauges, --condition or --deduct."
        )
    if as_json:
        print_json(result | {"queries": queries, "warnings": [*queries, *warnings]})
        return
    _print(found, result)
    warn(warnings)
    for query in queries:
        say(f"QUERY: {query}.", "bold red")


def _check_units(marks: dict[str, list[float]], density: float) -> None:
    for name, readings in marks.items():
        for reading in readings:
            if problem := parse_signal("hull.draft_aft").problem(reading):
                raise InputError(f"--{name}: {problem}. Check the unit.")
    if parse_signal("sea.density").problem(1000 * density):
        raise InputError(f"--density: {density:g} is impossible. Give it in t/m³, like 1.025.")


def _gauged(hull: Hydrostatics, data: Path | None) -> tuple[Loading, list[str]]:
    """What the running ship has on board, and the deductibles that no gauge gives now."""
    # Imported here, as a survey from the marks alone needs no bus.
    from keelwatch.live.stability.messages import gauge_queries, loading_of
    from keelwatch_cli.connection import ask, find_running, ship_time
    from keelwatch_contracts.stability import WHAT_IF, WhatIf

    running = find_running(data)
    if (other := load_ship(running.ship_folder)).id != hull.ship.id:
        raise InputError(
            f"--gauges: the ship that is running is {other.particulars.name}. Give its folder."
        )
    message = ask(running, WHAT_IF, WhatIf(time=ship_time())).stability
    assert message
    return loading_of(message), gauge_queries(hull.ship, message)


def _deducted_t(found_t: dict[str, float], given: list[str]) -> dict[str, float]:
    """One that is given takes the place of the group with its name."""
    for text in given:
        name, _, mass = (each.strip() for each in text.rpartition("="))
        if not name or len(name) > 80 or not name.isprintable():
            raise InputError(f"--deduct {text}: write it as a short name, '=' and tonnes.")
        name = next(
            (known for known in found_t if known.casefold() == name.casefold()), name.capitalize()
        )
        found_t[name] = quantities.tonnes(mass, "--deduct", may_be_zero=True)
    return found_t


def _net_figures(
    hull: Hydrostatics, net: NetSurvey, initial: Path | None
) -> tuple[dict[str, Any], tuple[str, ...]]:
    figures = {"deductibles_t": net.deductibles_t, "net_displacement_t": net.net_displacement_t}
    if initial is None:
        return figures, net.queries
    before = read_survey(initial)
    cargo = cargo_figure(hull, before, net)
    return figures | {
        "initial_net_displacement_t": before.net_displacement_t,
        "constant_t": cargo.constant_t,
        "cargo_t": cargo.cargo_t,
    }, cargo.queries


def _print(found: Survey, result: dict[str, Any]) -> None:
    say("Moulded drafts: aft {:.3f} m, mid {:.3f} m, fore {:.3f} m".format(*found[:3]))
    bend = f"{'hog' if found.hog_m > 0 else 'sag'} {abs(found.hog_m):.3f} m"
    say(f"{wording.trim(found.trim_m).capitalize()}, {bend}, mean {found.mean_draft_m:.3f} m")
    rows = table("", ">Tonnes")
    for label, key in (
        ("From the table", "table_displacement_t"),
        ("First trim correction", "first_trim_correction_t"),
        ("Second trim correction", "second_trim_correction_t"),
        ("List correction", "list_correction_t"),
        ("Density correction", "density_correction_t"),
        ("Displacement", "displacement_t"),
        ("Deadweight", "deadweight_t"),
        ("The condition's displacement", "calculated_displacement_t"),
        ("Survey less condition", "difference_t"),
    ):
        if key in result:
            rows.add_row(label, figure(result[key], 1), style="bold" * (key == "displacement_t"))
    for name, mass_t in result.get("deductibles_t", {}).items():
        rows.add_row(plain(f"Less {name.lower()}"), figure(mass_t, 1))
    for label, key in (
        ("Net displacement", "net_displacement_t"),
        ("Initial net displacement", "initial_net_displacement_t"),
        ("The lighter of the two, less the lightship", "constant_t"),
    ):
        if key in result:
            rows.add_row(label, figure(result[key], 1))
    if (cargo_t := result.get("cargo_t")) is not None:
        label = "Cargo loaded" if cargo_t >= 0 else "Cargo discharged"
        rows.add_row(label, figure(abs(cargo_t), 1), style="bold")
    console.print(rows)

"""keelwatch damage."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from keelwatch.damage import assess_damage, flood, load_damage_model
from keelwatch.errors import InputError
from keelwatch.ship import Ship
from keelwatch.stability import assess, load_booklet, read_condition
from keelwatch_cli import damage_report
from keelwatch_cli.options import AsJson, ShipName, find_ship, new_app, number
from keelwatch_cli.output import print_json, say

app = new_app()


@app.command()
def damage(
    ship: ShipName,
    condition: Annotated[
        str, typer.Argument(metavar="CONDITION", help="A file, or a name in the conditions folder.")
    ],
    flooded: Annotated[
        list[str] | None,
        typer.Option("--flood", metavar="ID,ID", help="Flood these, in place of the rule's cases."),
    ] = None,
    density: Annotated[float | None, number("T_M3", "The water's, if not the file's.")] = None,
    every_case: Annotated[bool, typer.Option("--all", help="List every case.")] = False,
    plot: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Draw the worst case in a PNG, PDF or SVG.")
    ] = None,
    report: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write a report in XLSX, CSV or HTML.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Whether a loading condition survives the damage of the ship's rule, or a given flooding.

    Exit 0: it survives, or no rule applies. 1: it fails, or cannot be shown to survive.
    """
    found = find_ship(ship)
    if not (found.particulars.hull or flooded or plot or report):
        raise typer.Exit(_by_the_limit_curve(found, condition, density, as_json))
    model = load_damage_model(found)
    loading = read_condition(model.booklet, condition)
    if density is not None:
        loading = replace(loading, water_density_t_m3=density)
    if flooded:
        result = flood(model, loading, _ids(flooded, list(model.subdivision.spaces)))
    else:
        result = assess_damage(model, loading, whole_curves=as_json or every_case)
    if plot or report:
        damage_report.write_papers(model, loading.name, result, plot, report)
    if as_json:
        print_json({"name": loading.name} | damage_report.damage_json(result))
    else:
        say(f"{found.particulars.name}, {loading.name}: {result.rule}", "bold")
        damage_report.print_damage(result, every_case)
    raise typer.Exit(result.verdict not in ("survives", "not required"))


def _ids(given: list[str], known: list[str]) -> list[str]:
    """An id that has a comma in it is given with a --flood of its own."""
    ids = [id.strip() for text in given for id in ([text] if text in known else text.split(","))]
    if not any(ids):
        raise InputError("--flood names no space. Write it like --flood 3S,W3S")
    return [id for id in ids if id]


def _by_the_limit_curve(ship: Ship, condition: str, density: float | None, as_json: bool) -> int:
    if not ship.particulars.tables.least_gm:
        raise InputError(
            f"{ship.folder / 'ship.toml'}: it has no hull and no limit curve, so damage stability "
            "cannot be assessed. Run 'keelwatch ship build' with the hull's file, or name least_gm "
            "under [tables]."
        )
    booklet = load_booklet(ship)
    loading = replace(read_condition(booklet, condition), mode="sea")
    if density is not None:
        loading = replace(loading, water_density_t_m3=density)
    criterion = assess(booklet, loading).criterion("damage")
    if as_json:
        print_json({"name": loading.name} | damage_report.limit_curve_json(criterion))
    else:
        say(f"{ship.particulars.name}, {loading.name}", "bold")
        damage_report.print_limit_curve(criterion)
    return criterion.status != "pass"

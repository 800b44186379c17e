"""keelwatch condition."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from keelwatch.settings import validate
from keelwatch.stability import Mode, Port, assess, load_booklet
from keelwatch.stability.condition_file import find_condition, read_condition_file
from keelwatch.stability.loading import Zone
from keelwatch_cli.condition_report import condition_json, print_condition
from keelwatch_cli.options import AsJson, ShipName, find_ship, new_app, number
from keelwatch_cli.output import print_json, say

app = new_app()


@app.command()
def condition(
    ship: ShipName,
    condition: Annotated[
        str, typer.Argument(metavar="CONDITION", help="A file, or a name in the conditions folder.")
    ],
    mode: Annotated[Mode | None, typer.Option(help="The limits, if not the file's.")] = None,
    density: Annotated[float | None, number("T_M3", "The water's, if not the file's.")] = None,
    plot: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Draw the curves in a PNG, PDF or SVG.")
    ] = None,
    report: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write a report in XLSX, CSV or HTML.")
    ] = None,
    as_json: AsJson = False,
    zone: Annotated[Zone | None, typer.Option(help="The load line, if not the file's.")] = None,
    depth: Annotated[float | None, number("M", "The water's, if not the file's.")] = None,
) -> None:
    """Drafts, stability and strength of a loading condition."""
    booklet = load_booklet(find_ship(ship))
    loading, approved = read_condition_file(booklet, find_condition(booklet.ship, condition))
    port = loading.port.model_dump() | ({} if depth is None else {"water_depth_m": depth})
    loading = replace(
        loading,
        zone=zone or loading.zone,
        port=validate(port, Port, "--depth"),
        mode=mode or loading.mode,
        water_density_t_m3=loading.water_density_t_m3 if density is None else density,
    )
    stations_m = [station.x_m for station in approved.strength] if approved else []
    result = assess(booklet, loading, stations_m=stations_m)
    title = f"{booklet.ship.particulars.name}, {loading.name}"
    if plot or report:
        from keelwatch_cli import condition_papers  # matplotlib is slow to import

        if plot:
            condition_papers.write_plot(result, title, plot)
        if report:
            condition_papers.write_report(booklet.ship, loading, result, report)
    if as_json:
        print_json({"name": loading.name} | condition_json(result))
    else:
        say(
            f"{title}: {loading.mode} limits, in water of {loading.water_density_t_m3:.3f} t/m³, "
            f"{loading.zone} zone{', with icing' * loading.ice}",
            "bold",
        )
        print_condition(booklet, result)
    raise typer.Exit(result.verdict != "within limits")

"""keelwatch ship."""

from pathlib import Path
from typing import Annotated

import typer

from keelwatch.commissioning.starter import start_folder
from keelwatch_cli.options import AsJson, new_app, number
from keelwatch_cli.output import print_json, say
from keelwatch_cli.ship_build import build
from keelwatch_cli.ship_check import check
from keelwatch_cli.ship_import import import_tables
from keelwatch_cli.ship_review import review

app = new_app()


@app.command()
def new(
    folder: Annotated[Path, typer.Argument(metavar="FOLDER", help="New, or with no ship in it.")],
    name: Annotated[str | None, typer.Option(help="If not the folder's.")] = None,
    kind: Annotated[
        str | None, typer.Option("--type", help="tanker, bulk-carrier, general-cargo or other.")
    ] = None,
    lpp: Annotated[float | None, number("M", "The length between perpendiculars.")] = None,
    breadth: Annotated[float | None, number("M", "Moulded.")] = None,
    depth: Annotated[float | None, number("M", "Moulded.")] = None,
    as_json: AsJson = False,
) -> None:
    """Write a commented starting folder."""
    given = {"name": name, "type": kind, "lpp_m": lpp, "breadth_m": breadth, "depth_m": depth}
    written = start_folder(folder.expanduser(), given)
    if as_json:
        print_json({"written": written})
        return
    say(f"Wrote {' and '.join(map(str, written))}.")
    if None in (kind, lpp, breadth, depth):
        say("Put the ship's own particulars in ship.toml, where it marks an example.", "yellow")
    say(f"Next: keelwatch ship review {folder}, or keelwatch ship import FILE {folder}")


app.command("import")(import_tables)
app.command()(review)
app.command()(build)
app.command()(check)

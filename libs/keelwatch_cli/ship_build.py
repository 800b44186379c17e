"""keelwatch ship build."""

import re
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from keelwatch.errors import InputError
from keelwatch.ship import Ship
from keelwatch.ship.subdivision import HullFile
from keelwatch.tanks.shapes import LengthUnit
from keelwatch.text import parse_number
from keelwatch_cli.options import AsJson, ShipName, find_ship, number
from keelwatch_cli.output import print_json, say, warn
from keelwatch_sim.catalogue import SHIPS

if TYPE_CHECKING:
    from keelwatch.hull.build import Hull, Target


def build(
    ship: ShipName,
    hull: Annotated[
        Path | None,
        typer.Argument(help="An STL file or a table of offsets. Without it, tanks and holds only."),
    ] = None,
    unit: Annotated[LengthUnit, typer.Option(help="Of the lengths in the hull's file.")] = "m",
    aft_perpendicular: Annotated[float, number("M", "Its x in the hull's file.")] = 0.0,
    baseline: Annotated[float, number("M", "Its z in the hull's file.")] = 0.0,
    straight: Annotated[
        bool, typer.Option("--straight", help="Join offsets by straight lines, as for chines.")
    ] = False,
    opening: Annotated[
        list[str] | None,
        typer.Option(
            metavar="X,Y,Z", help="Where the ship would flood, in metres. Give each opening."
        ),
    ] = None,
    replace: Annotated[
        bool, typer.Option("--replace", help="Replace tables that exist, the yard's too.")
    ] = False,
    as_json: AsJson = False,
) -> None:
    """Write tables from the hull, and from the shapes of tanks and holds."""
    # Imported here, so that the other `ship` commands start without numpy.
    from keelwatch.hull.booklet import usual_grid
    from keelwatch.hull.build import Hull, find_targets, save_hull
    from keelwatch.hull.files import read_hull

    found = find_ship(ship)
    if found.folder.resolve().is_relative_to(SHIPS.resolve()):
        raise InputError(f"{found.folder} is a demo ship. Copy the folder, and build in the copy.")
    openings_m = [_position(text, found) for text in opening or ()]
    geometry, warnings = None, []
    if hull:
        source = HullFile(
            file=str(hull),
            unit=unit,
            aft_perpendicular_m=aft_perpendicular,
            baseline_m=baseline,
            fair=not straight,
        )
        mesh, notes = read_hull(hull, found.particulars, **source.model_dump(exclude={"file"}))
        listed = [each for each in found.particulars.openings if each.kind == "unprotected"]
        floods_at_m = openings_m or [(each.x_m, each.y_m, each.z_m) for each in listed]
        geometry = Hull(mesh, usual_grid(found.particulars, mesh), floods_at_m)
        warnings = [f"{hull.name}: {note}" for note in notes]
    elif openings_m:
        raise InputError("--opening needs the hull. Give its file after the ship's folder.")
    targets = find_targets(found, geometry)
    if not targets:
        raise InputError(
            f"{found.folder / 'ship.toml'}: no tank or hold has a shape. Give one, or a hull file."
        )
    kept = [] if replace else [each for each in targets if found.path(each.file).exists()]
    wanted = [each for each in targets if each not in kept]
    _write(found, geometry, wanted)
    if hull:
        save_hull(found, source, openings_m)
    written_files, kept_files = [each.file for each in wanted], [each.file for each in kept]
    summary = _at_summer_draft(found, geometry) if geometry else {}
    if as_json:
        print_json({"written": written_files, "kept": kept_files, "warnings": warnings, **summary})
    else:
        warn(warnings)
        _report(written_files, kept_files, summary)
        if hull and not found.particulars.openings:
            say("For damage stability, list every air pipe, door and hatch under [[openings]].")


def _position(text: str, ship: Ship) -> tuple[float, float, float]:
    parts = text.split(";") if ";" in text else re.split(r",?\s+" if " " in text else ",", text)
    try:
        x_m, y_m, z_m = map(parse_number, parts)
    except ValueError as error:
        raise InputError(f"--opening: {text!r} is no position. Write it like 22,9.5,24") from error
    size = ship.particulars
    if abs(x_m / size.lpp_m - 0.5) > 0.7 or abs(y_m) > size.breadth_m or not 0 < z_m < 100:
        raise InputError(f"--opening: {text!r} is not on the ship. Give x, y and z in metres.")
    return x_m, y_m, z_m


def _write(ship: Ship, hull: "Hull | None", targets: "list[Target]") -> None:
    from rich.console import Console
    from rich.progress import Progress

    from keelwatch.hull.build import build_sheets, save_sheets

    console = Console(stderr=True)
    with Progress(console=console, transient=True, disable=not console.is_terminal) as progress:
        bar = progress.add_task("Building tables", total=None)
        sheets = build_sheets(
            ship, hull, targets, lambda done, of: progress.update(bar, completed=done, total=of)
        )
    save_sheets(ship, sheets)


def _at_summer_draft(ship: Ship, hull: "Hull") -> dict[str, float]:
    """Figures that the user can hold against the booklet at a glance."""
    from keelwatch.hull.booklet import hydrostatics

    size = ship.particulars
    draft_m = size.summer_draft_m or hull.grid.drafts_m[-1]
    density_t_m3 = size.tables.water_density_t_m3
    columns = hydrostatics(hull.mesh, size.lpp_m, density_t_m3, 0.0, [draft_m])
    figures = {name: float(columns[name][0]) for name in ("displacement_t", "lcb_m", "km_m")}
    block_t = density_t_m3 * size.lpp_m * size.breadth_m * draft_m
    return {"draft_m": draft_m, **figures, "block_coefficient": figures["displacement_t"] / block_t}


def _report(written: list[str], kept: list[str], summary: dict[str, float]) -> None:
    if summary:
        say(
            "At {draft_m:g} m the ship displaces {displacement_t:,.0f} t, with LCB {lcb_m:.2f} m, "
            "KM {km_m:.2f} m and Cb {block_coefficient:.3f}.".format(**summary)
        )
    if written:
        say(f"Wrote {', '.join(written)}.", "bold")
        say("These tables are computed, not approved. Check them with `keelwatch ship check`.")
    if kept:
        say(f"Kept {', '.join(kept)}. Give --replace to build them again.")

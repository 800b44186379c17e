"""The commands that need no running Keelwatch."""

import re
from pathlib import Path
from typing import Annotated, Any

import numpy as np
import typer

from keelwatch.dates import parse_date
from keelwatch.errors import InputError, suggest
from keelwatch.liquefaction.assessment import liquid_case, worst_case
from keelwatch.liquefaction.critical import Righting, critical_angle, heeling_lever_m
from keelwatch.liquefaction.declaration import Declaration, refusals
from keelwatch.liquefaction.gz_file import read_gz
from keelwatch.liquefaction.holds import Cargo, Holds
from keelwatch.liquefaction.wedge import Wedge, gm_loss_m
from keelwatch.settings import read_settings
from keelwatch.stability import assess as assess_condition
from keelwatch.stability import load_booklet, read_condition
from keelwatch.text import parse_number
from keelwatch_cli import quantities
from keelwatch_cli.commands.liquefaction import report
from keelwatch_cli.connection import ship_time
from keelwatch_cli.options import AsJson, ShipName, find_ship, number
from keelwatch_cli.output import print_json, say, warn

Plot = Annotated[
    Path | None, typer.Option(metavar="FILE", help="Draw the curves in a PNG, PDF or SVG.")
]
LoadingDate = Annotated[
    str | None,
    typer.Option(
        "--loading", metavar="DATE", help="Its first day. [default: the file's, or today]"
    ),
]

_STEEPEST_LEVER_DEG = 89
_UPRIGHT_M = 0.01


def angle(
    gz: Annotated[Path, typer.Option(metavar="FILE", help="A table of heel_deg and gz_m.")],
    displacement: Annotated[str, typer.Option(metavar="T", help="The ship's.")],
    stowage_factor: Annotated[str, typer.Option(metavar="M3_T", help="The cargo's.")],
    hold: Annotated[
        list[str], typer.Option(metavar="LENGTHxBREADTH", help="A liquid hold, in m. Repeat it.")
    ],
    flooding_angle: Annotated[float | None, number("DEG", "It caps θcr.")] = None,
    plot: Plot = None,
    as_json: AsJson = False,
) -> None:
    """The critical angle from a GZ table, with all the given holds liquid."""
    displacement_t = quantities.tonnes(displacement, "--displacement")
    _check("--displacement", displacement_t, 1, 1e6, "tonnes")
    factor_m3_t = quantities.stowage_factor(stowage_factor, "--stowage-factor")
    if flooding_angle is not None:
        _check("--flooding-angle", flooding_angle, 1, 180, "degrees")
    wedges = [Wedge(*_size_m(each), factor_m3_t) for each in hold]
    ship = Righting(*read_gz(gz), displacement_t, flooding_angle)
    reserve = critical_angle(ship, wedges)
    loss_m = gm_loss_m(wedges, displacement_t)
    liquid = f"{len(wedges)} hold{'s' * (len(wedges) > 1)} liquid"
    if plot:
        from keelwatch_cli.commands.liquefaction.plot import plot_levers  # slow to import

        plot_levers(ship, wedges, reserve, f"{gz.name}: {liquid}", plot)
    upto = ship.heel_deg <= _STEEPEST_LEVER_DEG
    heels_deg = ship.heel_deg[upto]
    levers_m = heeling_lever_m(wedges, displacement_t, heels_deg)
    rows = np.array([heels_deg, ship.gz_m[upto], levers_m])
    warnings = report.cautions(reserve)
    if ship.gz_m[0] > _UPRIGHT_M:
        warnings.append(
            f"GZ is {ship.gz_m[0]:g} m upright, so this is the better side and θcr is too great. "
            "Give the curve towards the ship's list"
        )
    if as_json:
        keys = "heel_deg", "gz_m", "heeling_lever_m"
        levers = [dict(zip(keys, row, strict=True)) for row in rows.T.tolist()]
        more = {"gm_loss_m": loss_m, "levers": levers, "warnings": warnings}
        print_json(report.reserve_json(reserve) | more)
    else:
        report.print_levers(rows.T.tolist())
        report.print_reserve(liquid, reserve, loss_m)
        warn(warnings)
    raise typer.Exit(not reserve.critical_angle_deg)


def assess(
    ship: ShipName,
    condition: Annotated[
        str, typer.Argument(metavar="CONDITION", help="A file, or a name in the conditions folder.")
    ],
    wet: Annotated[
        list[str] | None, typer.Option(metavar="HOLD", help="Liquid, in place of the worst hold.")
    ] = None,
    slide: Annotated[float, number("DEG", "The slope at which shifted cargo stays.")] = 15.0,
    declared: Annotated[
        Path | None, typer.Option("--declaration", metavar="FILE", help="Check this too.")
    ] = None,
    loading_date: LoadingDate = None,
    plot: Plot = None,
    as_json: AsJson = False,
) -> None:
    """What a loading condition would bear with its worst one, two or all holds liquid."""
    _check("--slide", slide, 0, 60, "degrees")
    if loading_date and not declared:
        raise InputError("--loading is the day for a declaration. Give --declaration too.")
    booklet = load_booklet(find_ship(ship))
    where = booklet.ship.folder / "ship.toml"
    if not booklet.holds:
        raise InputError(
            f"{where}: no holds, so no cargo to assess. Add [[holds]], or use 'liquefaction angle'."
        )
    loading = read_condition(booklet, condition)
    solid = assess_condition(booklet, loading)
    if solid.gz is None:
        raise InputError(f"{where}: no cross_curves table, so no GZ. Name one under [tables].")
    checked = _checked(declared, loading_date) if declared else None
    cargoes = Holds(booklet.ship).cargoes(loading)
    liquid = _wet_cargoes(wet, cargoes) if wet else cargoes[:1]
    gz, to_port = solid.gz, solid.gz.side == "port"
    curve = Righting(gz.heel_deg, gz.gz_m, solid.displacement_t, solid.flooding_angle_deg, to_port)
    chosen = liquid_case(curve, liquid, slide)
    table = [liquid_case(curve, cargoes[: count + 1], slide) for count in range(len(cargoes))]
    worst = worst_case(curve, liquid, wet) if wet else worst_case(curve, cargoes)
    title = f"{booklet.ship.particulars.name}, {loading.name}"
    if plot:
        from keelwatch_cli.commands.liquefaction.plot import plot_levers

        wedges = [cargo.wedge for cargo in liquid]
        heading = f"{title}: {report.liquid_holds(chosen.holds)}"
        plot_levers(curve, wedges, chosen.by_wedge, heading, plot, chosen, table)
    warnings = report.assessment_warnings(solid, chosen, worst, table)
    if as_json:
        print_json(
            report.case_json(chosen, solid.gm_m)
            | {
                "solid_gm_m": solid.gm_m,
                "flooding_angle_deg": solid.flooding_angle_deg,
                "slide_deg": slide,
                "cases": [report.case_json(case, solid.gm_m) for case in table],
                "cargoes": [_cargo_json(cargo) for cargo in cargoes],
                "assumptions": report.assumptions(cargoes),
                "declaration": checked,
                "warnings": warnings,
            }
        )
    else:
        say(title, "bold")
        report.print_assessment(solid, cargoes, chosen, table, slide)
        warn(warnings)
        if checked:
            report.print_declaration(checked)
    refused = checked is not None and not checked["accepted"]
    raise typer.Exit(
        refused or solid.verdict != "within limits" or not worst.reserve.critical_angle_deg
    )


def declaration(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The declaration, in TOML.")],
    loading_date: LoadingDate = None,
    as_json: AsJson = False,
) -> None:
    """Check a cargo declaration: moisture against the TML, the certificates' dates, and rain."""
    checked = _checked(file, loading_date)
    if as_json:
        print_json(checked)
    else:
        report.print_declaration(checked)
    raise typer.Exit(not checked["accepted"])


def _checked(file: Path, loading_date: str | None) -> dict[str, Any]:
    declared = read_settings(file, Declaration)
    try:
        day = parse_date(loading_date) if loading_date else declared.loading or ship_time().date()
    except ValueError as error:
        raise InputError(f"--loading: {error}.") from error
    reasons = refusals(declared, day)
    return {
        "cargo": declared.cargo,
        "group": declared.group,
        "loading": day,
        "moisture_pct": declared.moisture_pct,
        "tml_pct": declared.limit_pct,
        "accepted": not reasons,
        "refusals": reasons,
    }


def _check(option: str, value: float, low: float, high: float, unit: str) -> None:
    if not low <= value <= high:
        raise InputError(f"{option}: {value:g} is not from {low:g} to {high:g}. Give it in {unit}.")


def _size_m(text: str) -> tuple[float, float]:
    try:
        parts = re.split("[xX×*хХ]", text)  # the last two are Cyrillic
        length_m, breadth_m = (parse_number(part.strip().removesuffix("m")) for part in parts)
    except ValueError as error:
        raise InputError(f"--hold: '{text}' is not LENGTHxBREADTH. Write it like 31x28.") from error
    _check(f"--hold {text}", length_m, 0.1, 500, "metres")
    _check(f"--hold {text}", breadth_m, 0.1, 100, "metres")
    return length_m, breadth_m


def _wet_cargoes(wet: list[str], cargoes: list[Cargo]) -> list[Cargo]:
    loaded = [cargo.hold for cargo in cargoes]
    for id in wet:
        if id not in loaded:
            raise InputError(f"--wet: no hold '{id}' has cargo in it. {suggest(id, loaded)}")
    return [cargo for cargo in cargoes if cargo.hold in wet]


def _cargo_json(cargo: Cargo) -> dict[str, Any]:
    return {"hold": cargo.hold, "depth_m": cargo.section.depth_m, **cargo.wedge._asdict()}

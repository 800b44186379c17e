"""keelwatch survey."""

from dataclasses import replace
from statistics import fmean
from typing import Annotated, Any

import typer

from keelwatch import wording
from keelwatch.errors import InputError
from keelwatch.instruments.signals import parse_signal
from keelwatch.stability import assess, load_booklet, read_condition
from keelwatch.stability.booklet import load_hydrostatics
from keelwatch.stability.condition import Marks
from keelwatch.stability.survey import Survey, draft_survey
from keelwatch_cli.options import AsJson, ShipName, find_ship, new_app, number
from keelwatch_cli.output import console, figure, print_json, say, table, warn

app = new_app()


@app.command()
def survey(
    ship: ShipName,
    aft: Annotated[list[float], number("M", "The aft mark. Give it twice for both sides.")],
    mid: Annotated[list[float], number("M", "The midship mark, likewise.")],
    fore: Annotated[list[float], number("M", "The forward mark, likewise.")],
    density: Annotated[float, number("T_M3", "Of the water that the ship floats in.")],
    condition: Annotated[
        str | None, typer.Option(metavar="NAME", help="A condition to compare with.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """The ship's displacement from the draft marks, and how far a condition differs from it."""
    for name, readings in (("aft", aft), ("mid", mid), ("fore", fore)):
        for reading in readings:
            if problem := parse_signal("hull.draft_aft").problem(reading):
                raise InputError(f"--{name}: {problem}. Check the unit.")
    if parse_signal("sea.density").problem(1000 * density):
        raise InputError(f"--density: {density:g} is impossible. Give it in t/m³, like 1.025.")
    hull = load_hydrostatics(find_ship(ship))
    found = draft_survey(hull, Marks(fmean(aft), fmean(mid), fmean(fore)), density)
    result: dict[str, Any] = found._asdict()
    result["warnings"] = warnings = list(result.pop("doubts"))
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
    if as_json:
        print_json(result)
        return
    _print(found, result)
    warn(warnings)


def _print(found: Survey, result: dict[str, Any]) -> None:
    say("Moulded drafts: aft {:.3f} m, mid {:.3f} m, fore {:.3f} m".format(*found[:3]))
    bend = f"{'hog' if found.hog_m > 0 else 'sag'} {abs(found.hog_m):.3f} m"
    say(f"{wording.trim(found.trim_m).capitalize()}, {bend}, mean {found.mean_draft_m:.3f} m")
    rows = table("", ">Tonnes")
    for label, key in (
        ("From the table", "table_displacement_t"),
        ("First trim correction", "first_trim_correction_t"),
        ("Second trim correction", "second_trim_correction_t"),
        ("Density correction", "density_correction_t"),
        ("Displacement", "displacement_t"),
        ("Deadweight", "deadweight_t"),
        ("The condition's displacement", "calculated_displacement_t"),
        ("Survey less condition", "difference_t"),
    ):
        if key in result:
            rows.add_row(label, figure(result[key], 1), style="bold" * (key == "displacement_t"))
    console.print(rows)

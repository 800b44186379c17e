"""keelwatch table."""

from pathlib import Path
from typing import Annotated

import typer

from keelwatch import wording
from keelwatch.errors import InputError
from keelwatch.tables.lookup import Level, look_up_draft, look_up_volume
from keelwatch.tables.options import TableOptions
from keelwatch_cli.options import AsJson, new_app, number
from keelwatch_cli.output import figure, print_json, say, warn
from keelwatch_cli.table_options import with_table_options

app = new_app()


@app.callback()
def table() -> None:
    """Look a value up in a yard's table, as it was saved."""


@app.command()
@with_table_options
def lookup(
    options: TableOptions,
    file: Annotated[Path, typer.Argument(metavar="FILE", help="Text, a workbook or a PDF.")],
    sounding: Annotated[float | None, number("M", "In metres, whatever the table's unit.")] = None,
    ullage: Annotated[float | None, number("M", "Likewise.")] = None,
    draft: Annotated[float | None, number("M", "For hydrostatics.")] = None,
    trim: Annotated[float, number("M", "Negative by the stern, whatever the table's sign.")] = 0.0,
    heel: Annotated[float, number("DEG", "Positive to starboard.")] = 0.0,
    gauge_height: Annotated[float | None, number("M", "The sounding plus the ullage.")] = None,
    as_json: AsJson = False,
) -> None:
    """A volume from a sounding or ullage, or a displacement from a draft."""
    given = {"Sounding": sounding, "Ullage": ullage, "Draft": draft}
    asked = [(name, metres) for name, metres in given.items() if metres is not None]
    if len(asked) != 1:
        raise InputError("give one of --sounding, --ullage and --draft.")
    name, metres = asked[0]
    if draft is None:
        level = Level(metres, ullage is not None, gauge_height)
        figures, warnings = look_up_volume(file, options, level, trim, heel)
    else:
        figures, warnings = look_up_draft(file, options, draft, trim)
        warnings += ["hydrostatics are for an upright ship, so --heel was not used"] if heel else []
    if as_json:
        print_json({**figures, "warnings": warnings})
        return
    say(f"{name} {metres:.3f} m, {wording.trim(trim)}, {wording.heel(heel)}")
    (_, first), *others = figures.items()
    say(f"{figure(first, 3)} m³" if draft is None else f"{figure(first, 1)} t", "bold")
    for key, value in others:
        say(f"  {key:<28}{figure(value, 3):>10}")
    warn(warnings)

"""keelwatch report."""

from pathlib import Path
from typing import Annotated

import typer

from keelwatch.errors import InputError, suggest
from keelwatch.paperwork import kind_of, write
from keelwatch.ship import load_ship
from keelwatch_cli.connection import find_running, with_bus
from keelwatch_cli.options import Data, new_app, number
from keelwatch_cli.output import say, warn
from keelwatch_runtime.clock import Clock
from keelwatch_runtime.report import USUAL_DAYS, installed_reports

app = new_app()
_REPORTS = dict(installed_reports().plugins)


@app.command()
def report(
    name: Annotated[str, typer.Argument(metavar="REPORT", help=f"One of: {', '.join(_REPORTS)}.")],
    file: Annotated[Path, typer.Argument(metavar="FILE", help="Ending in .xlsx, .csv or .html.")],
    days: Annotated[float, number("N", "How far back a log or a journal goes.")] = USUAL_DAYS,
    data: Data = None,
) -> None:
    """Write a report from the running watch, as a spreadsheet or as a page to print."""
    if name not in _REPORTS:
        warn(installed_reports().faults)
        raise InputError(f"there is no report '{name}'. {suggest(name, _REPORTS)}")
    if not 0 < days <= 3660:
        raise InputError("--days must be more than 0, and at most 3660.")
    kind_of(file)
    running = find_running(data)
    if _REPORTS[name].service not in running.services:
        raise InputError(
            f"this report needs {_REPORTS[name].service}, which this ship does not run."
        )
    ship, clock = load_ship(running.ship_folder), Clock.from_environment()
    write(with_bus(running, lambda bus: _REPORTS[name].gather(bus, ship, clock, days)), file)
    say(f"Written to {file}")

"""keelwatch approach map."""

import numpy as np
import typer

from keelwatch.manoeuvring.motion import Array, vector
from keelwatch.manoeuvring.simulation import start_at
from keelwatch.wording import duration
from keelwatch_cli.commands.approach.options import Plot, compass
from keelwatch_cli.commands.approach.study import Study, with_study_options
from keelwatch_cli.options import AsJson
from keelwatch_cli.output import console, plain, print_json, say, table, warn

_BEARINGS_DEG, _RANGES_M = range(0, 360, 15), range(500, 3001, 500)


@with_study_options
def map_starts(study: Study, plot: Plot = None, as_json: AsJson = False) -> None:
    """Map the starts, heading for the point, that succeed in this weather. Exit 1 if none does."""
    ranges_m, bearings_deg = (each.ravel() for each in np.meshgrid(_RANGES_M, _BEARINGS_DEG))
    start = start_at(study.model, bearings_deg, ranges_m, bearings_deg, study.plan.speed_m_s)
    outcome = study.sail(start)
    results = study.results(outcome)
    safe = int((results == "safe").sum())
    if plot:
        from keelwatch_cli.commands.approach.plots import plot_map  # slow to import

        plot_map(plot, study.plan, study.weather, -vector(ranges_m, bearings_deg), results)
    if as_json:
        keys = "bearing_deg", "range_m", "result", "time_s"
        columns = (each.tolist() for each in (bearings_deg, ranges_m, results, outcome.time_s))
        starts = [dict(zip(keys, row, strict=True)) for row in zip(*columns, strict=True)]
        print_json({"safe": safe, "starts": starts, "warnings": study.warnings})
    else:
        _print_map(results, outcome.time_s)
        say(f"The ship arrives safely from {safe} of {len(results)} starts.", "bold")
        warn(study.warnings)
    raise typer.Exit(0 if safe else 1)


def _print_map(results: Array, times_s: Array) -> None:
    rows = table("Point bears", *(f">{range_m} m" for range_m in _RANGES_M))
    cells = (
        plain(duration(time_s), "green") if result == "safe" else plain(result, "red")
        for result, time_s in zip(results, times_s, strict=True)
    )
    for bearing_deg in _BEARINGS_DEG:
        rows.add_row(compass(bearing_deg), *(next(cells) for _ in _RANGES_M))
    console.print(rows)

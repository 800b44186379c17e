"""The commands that need no running system."""

import math
from pathlib import Path
from typing import Annotated

import numpy as np
import typer

from keelwatch import wording
from keelwatch.errors import InputError
from keelwatch.instruments.units import KNOT_M_S
from keelwatch.manoeuvring.fitting import fit_nomoto, read_zigzag
from keelwatch.manoeuvring.mmg import Mmg
from keelwatch.manoeuvring.models import Model
from keelwatch.manoeuvring.motion import Weather, angle_rad, compass_deg, vector
from keelwatch.manoeuvring.plan import ARRIVAL_ANGLE_DEG, ARRIVAL_SPEED_M_S, LawName, Plan
from keelwatch.manoeuvring.settings import ModelName, default_vessel, read_vessel
from keelwatch.manoeuvring.simulation import simulate, start_at
from keelwatch_cli.commands.approach import options as opt
from keelwatch_cli.commands.approach.options import compass, direction_deg, within
from keelwatch_cli.options import AsJson, find_ship, number
from keelwatch_cli.output import console, plain, print_json, say, table, warn

_MAP_BEARINGS_DEG, _MAP_RANGES_M = np.arange(0, 360, 15), np.arange(500, 3001, 500)
_STEP_LENGTHS, _GOOD_FIT = 0.08, 0.95


def simulate_one(
    bearing: Annotated[float, number("DEG", "Of the point, from the bow.")],
    range_m: Annotated[float, number("M", "Of the point, from the bow.", "--range")],
    heading: Annotated[float | None, number("DEG", "[default: at the point]")] = None,
    law: opt.Law = "line",
    model: opt.ModelChoice = None,
    speed: opt.Speed = None,
    current: opt.Current = 0.0,
    current_set: opt.CurrentSet = 0.0,
    hose_bearing: opt.HoseBearing = None,
    wind: opt.Wind = 0.0,
    wind_from: opt.WindFrom = None,
    waves: opt.Waves = 0.0,
    waves_from: opt.WavesFrom = None,
    lead: opt.Lead = 0.0,
    ship: opt.OwnShip = None,
    plot: opt.Plot = None,
    as_json: AsJson = False,
) -> None:
    """Simulate one approach. Exit 1 unless she arrives safely."""
    weather = _weather(current, current_set, wind, wind_from, waves, waves_from)
    hose_deg = current_set if hose_bearing is None else hose_bearing
    plan, hull, warnings = _study(ship, model, law, speed, hose_deg, lead, weather)
    start = start_at(
        hull,
        direction_deg("bearing", bearing),
        within("range", range_m, 1, 50_000),
        direction_deg("heading", bearing if heading is None else heading),
        plan.speed_m_s,
    )
    outcome = simulate(plan, hull, start, weather, step_lengths=_STEP_LENGTHS, keep_track=True)
    assert outcome.track
    if plot:
        from keelwatch_cli.commands.approach.plots import plot_approach  # slow to import

        plot_approach(plot, plan, hull, weather, outcome.track)
    arrived, aligned = outcome.arrived.item(), outcome.aligned.item()
    time_s, speed_m_s = outcome.time_s.item(), outcome.speed_m_s.item()
    heading_deg, nearest_m = compass_deg(outcome.heading_rad), np.abs(outcome.track.bow_m).min()
    safe = outcome.succeeded(plan.most_arrival_m_s).item()
    if as_json:
        print_json(
            {
                "arrived": arrived,
                "aligned": aligned,
                "time_s": time_s,
                "final_heading_deg": heading_deg,
                "final_bearing_deg": compass_deg(angle_rad(-outcome.track.bow_m[-1])),
                "final_range_m": outcome.range_m.item(),
                "final_speed_m_s": speed_m_s,
                "nearest_range_m": float(nearest_m),
                "warnings": warnings,
            }
        )
    elif arrived:
        how = "safely" if safe else "too fast" if aligned else "askew"
        say(f"She arrives {how}, after {wording.duration(time_s)}.", "bold")
        say(
            f"Heading {compass(heading_deg)}, {abs(outcome.heading_error_deg.item()):.1f}° off the "
            f"hose line (limit {ARRIVAL_ANGLE_DEG:g}°), at {speed_m_s / KNOT_M_S:.1f} kn over the "
            f"ground (limit {ARRIVAL_SPEED_M_S / KNOT_M_S:.1f} for the law 'line')."
        )
    else:
        say(f"She does not arrive. Her nearest is {nearest_m:.0f} m from the point.", "bold")
    if not as_json:
        warn(warnings)
    raise typer.Exit(0 if safe else 1)


def map_starts(
    law: opt.Law = "line",
    model: opt.ModelChoice = None,
    speed: opt.Speed = None,
    current: opt.Current = 0.0,
    current_set: opt.CurrentSet = 0.0,
    hose_bearing: opt.HoseBearing = None,
    wind: opt.Wind = 0.0,
    wind_from: opt.WindFrom = None,
    waves: opt.Waves = 0.0,
    waves_from: opt.WavesFrom = None,
    lead: opt.Lead = 0.0,
    ship: opt.OwnShip = None,
    plot: opt.Plot = None,
    as_json: AsJson = False,
) -> None:
    """Map the starts, heading for the point, that succeed in this weather. Exit 1 if none does."""
    weather = _weather(current, current_set, wind, wind_from, waves, waves_from)
    hose_deg = current_set if hose_bearing is None else hose_bearing
    plan, hull, warnings = _study(ship, model, law, speed, hose_deg, lead, weather)
    ranges_m, bearings_deg = (
        each.ravel() for each in np.meshgrid(_MAP_RANGES_M, _MAP_BEARINGS_DEG)
    )
    start = start_at(hull, bearings_deg, ranges_m, bearings_deg, plan.speed_m_s)
    outcome = simulate(plan, hull, start, weather, step_lengths=_STEP_LENGTHS)
    safe = outcome.succeeded(plan.most_arrival_m_s)
    results = np.select(
        [safe, ~outcome.arrived, ~outcome.aligned], ["safe", "miss", "askew"], "fast"
    )
    if plot:
        from keelwatch_cli.commands.approach.plots import plot_map  # slow to import

        plot_map(plot, plan, weather, -vector(ranges_m, bearings_deg), results)
    if as_json:
        keys = "bearing_deg", "range_m", "result", "time_s"
        columns = (each.tolist() for each in (bearings_deg, ranges_m, results, outcome.time_s))
        starts = [dict(zip(keys, row, strict=True)) for row in zip(*columns, strict=True)]
        print_json({"safe": int(safe.sum()), "starts": starts, "warnings": warnings})
    else:
        rows = table("Point bears", *(f">{each} m" for each in _MAP_RANGES_M))
        cells = [
            plain(wording.duration(time_s), "green") if result == "safe" else plain(result, "red")
            for result, time_s in zip(results, outcome.time_s, strict=True)
        ]
        for bearing_deg, first in zip(
            _MAP_BEARINGS_DEG, range(0, len(cells), len(_MAP_RANGES_M)), strict=True
        ):
            rows.add_row(compass(float(bearing_deg)), *cells[first : first + len(_MAP_RANGES_M)])
        console.print(rows)
        say(f"She arrives safely from {safe.sum()} of {len(safe)} starts.", "bold")
        warn(warnings)
    raise typer.Exit(0 if safe.any() else 1)


def fit(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="CSV, or NMEA with times.")],
    length: Annotated[float | None, number("M", "Between perpendiculars.")] = None,
    ship: Annotated[
        str | None, typer.Option("--ship", metavar="SHIP", help="For its length.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Fit Nomoto's constants to a recorded zig-zag. Exit 1 if they fit badly."""
    if ship is not None and length is None:
        length = find_ship(ship).particulars.lpp_m
    elif length is None or ship is not None:
        raise InputError("give her length once: either --length or --ship.")
    within("length", length, 1, 500)
    zigzag = read_zigzag(file)
    try:
        found = fit_nomoto(zigzag, length)
    except InputError as error:
        raise InputError(f"{file}: {error}") from error
    good = found.explained >= _GOOD_FIT
    if as_json:
        print_json(found._asdict() | {"good": good})
    else:
        say(f"K′ = {found.k:.2f}, T′ = {found.t:.2f}", "bold")
        say(
            f"The heading fits within {found.rms_error_deg:.1f}° rms. "
            f"She runs straight with {found.neutral_rudder_deg:+z.1f}° of rudder."
        )
        if good:
            say(f"For approach.toml: nomoto = {{ k = {found.k:.2f}, t = {found.t:.2f} }}")
        else:
            say("That is too poor to use. Record the zig-zag alone, in calm weather.", "red")
    raise typer.Exit(0 if good else 1)


def _weather(
    current_kn: float,
    set_deg: float,
    wind_m_s: float,
    wind_from_deg: float | None,
    waves_m: float,
    waves_from_deg: float | None,
) -> Weather:
    if wind_m_s and wind_from_deg is None:
        raise InputError("say where the wind comes from, with --wind-from.")
    waves_from_deg = wind_from_deg if waves_from_deg is None else waves_from_deg
    if waves_m and waves_from_deg is None:
        raise InputError("say where the waves come from, with --waves-from.")
    current_m_s = within("current", current_kn, 0, 20) * KNOT_M_S
    return Weather(
        vector(current_m_s, direction_deg("current-set", set_deg)),
        -vector(within("wind", wind_m_s, 0, 50), direction_deg("wind-from", wind_from_deg or 0)),
        -vector(within("waves", waves_m, 0, 8), direction_deg("waves-from", waves_from_deg or 0)),
    )


def _study(
    ship: str | None,
    model_name: ModelName | None,
    law: LawName,
    speed_kn: float | None,
    hose_deg: float,
    lead_deg: float,
    weather: Weather,
) -> tuple[Plan, Model, list[str]]:
    """The plan, the ship, and warnings."""
    vessel = default_vessel() if ship is None else read_vessel(find_ship(ship))
    speed_kn = vessel.settings.speed_kn if speed_kn is None else within("speed", speed_kn, 0.1, 30)
    plan = Plan(
        law,
        math.radians(direction_deg("hose-bearing", hose_deg) + 180),
        speed_kn * KNOT_M_S,
        math.radians(within("lead", lead_deg, -60, 60)),
    )
    model, warnings = vessel.model(model_name), []
    if not isinstance(model, Mmg) and (weather.wind_m_s or weather.waves_m):
        warnings.append("only the model 'mmg' feels wind and waves")
    if lead_deg and law != "lead":
        warnings.append("only the law 'lead' uses --lead")
    if np.abs(weather.current_m_s) >= speed_kn * KNOT_M_S - 1e-9:
        warnings.append(f"at {speed_kn:g} kn she cannot stem this current")
    return plan, model, warnings

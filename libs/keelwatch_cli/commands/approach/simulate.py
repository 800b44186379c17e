"""keelwatch approach simulate."""

from typing import Annotated, Any

import numpy as np
import typer

from keelwatch.instruments.units import KNOT_M_S
from keelwatch.limits import ARRIVAL_ANGLE, ARRIVAL_SPEED, ARRIVAL_TURN
from keelwatch.manoeuvring.motion import angle_rad, compass_deg
from keelwatch.manoeuvring.simulation import Outcome, Track, start_at
from keelwatch.wording import duration
from keelwatch_cli.commands.approach.options import Plot, compass, direction_deg, within
from keelwatch_cli.commands.approach.study import Study, with_study_options
from keelwatch_cli.options import AsJson, number
from keelwatch_cli.output import print_json, say, warn

_MANNERS = {"safe": "safely", "fast": "too fast", "askew": "askew"}


@with_study_options
def simulate(
    study: Study,
    bearing: Annotated[float, number("DEG", "Of the point, from the bow.")],
    range_m: Annotated[float, number("M", "Of the point, from the bow.", "--range")],
    heading: Annotated[float | None, number("DEG", "[default: at the point]")] = None,
    plot: Plot = None,
    as_json: AsJson = False,
) -> None:
    """Simulate one approach. Exit 1 unless the ship arrives safely."""
    start = start_at(
        study.model,
        direction_deg("bearing", bearing),
        within("range", range_m, 1, 50_000),
        direction_deg("heading", bearing if heading is None else heading),
        study.plan.speed_m_s,
    )
    outcome = study.sail(start, keep_track=True)
    track, result = outcome.track, study.results(outcome).item()
    assert track
    if plot:
        from keelwatch_cli.commands.approach.plots import plot_approach  # slow to import

        plot_approach(plot, study.plan, study.model, study.weather, track)
    if as_json:
        print_json(_figures(outcome, track) | {"warnings": study.warnings})
    else:
        _print_outcome(result, outcome, track)
        warn(study.warnings)
    raise typer.Exit(0 if result == "safe" else 1)


def _figures(outcome: Outcome, track: Track) -> dict[str, Any]:
    return {
        "arrived": outcome.arrived.item(),
        "aligned": outcome.aligned.item(),
        "time_s": outcome.time_s.item(),
        "final_heading_deg": compass_deg(outcome.heading_rad),
        "final_bearing_deg": compass_deg(angle_rad(-track.bow_m[-1])),
        "final_range_m": outcome.range_m.item(),
        "final_speed_m_s": outcome.speed_m_s.item(),
        "final_turn_deg_min": _turn_deg_min(outcome),
        "nearest_range_m": _nearest_m(track),
    }


def _print_outcome(result: str, outcome: Outcome, track: Track) -> None:
    if result == "miss":
        say(
            f"The ship does not arrive. It passes {_nearest_m(track):.0f} m from the point.", "bold"
        )
        return
    say(f"The ship arrives {_MANNERS[result]}, after {duration(outcome.time_s.item())}.", "bold")
    say(
        f"Heading {compass(compass_deg(outcome.heading_rad))}, "
        f"{abs(outcome.heading_error_deg.item()):.1f}° off the hose line "
        f"(limit {ARRIVAL_ANGLE.value:g}°), "
        f"at {outcome.speed_m_s.item() / KNOT_M_S:.1f} kn over the "
        f"ground (limit {ARRIVAL_SPEED.value / KNOT_M_S:.1f} for the law 'line'), "
        f"turning at {abs(_turn_deg_min(outcome)):.1f}°/min (limit {ARRIVAL_TURN.value:g})."
    )


def _turn_deg_min(outcome: Outcome) -> float:
    return float(np.ravel(outcome.turn_deg_min)[0])


def _nearest_m(track: Track) -> float:
    return float(np.abs(track.bow_m).min())

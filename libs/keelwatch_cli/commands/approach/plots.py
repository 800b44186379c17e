"""Pictures of an approach. North is up."""

import math
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle
from matplotlib.ticker import FuncFormatter

from keelwatch.instruments.units import KNOT_M_S
from keelwatch.limits import ARRIVAL_RANGE
from keelwatch.manoeuvring.models import Model
from keelwatch.manoeuvring.motion import Array, Motion, Weather, angle_rad, compass_deg, wrapped
from keelwatch.manoeuvring.plan import Plan
from keelwatch.manoeuvring.simulation import Track
from keelwatch.paperwork.plots import save_plot
from keelwatch_cli.commands.approach.options import compass

_BLUE, _ORANGE, _RED, _GREY = "#0072b2", "#e69f00", "#d55e00", "#666666"
_MARKS = {
    "safe": ("o", _BLUE, "arrives safely"),
    "askew": ("s", _ORANGE, "arrives askew"),
    "fast": ("^", _ORANGE, "arrives too fast"),
    "miss": ("X", _RED, "does not arrive"),
}


def plot_approach(path: Path, plan: Plan, model: Model, weather: Weather, track: Track) -> None:
    """The track of the first ship, and its heading, rudder, drift, speed and range."""
    motion, bow_m = Motion(*(each[:, 0] for each in track.motion)), track.bow_m[:, 0]
    figure = Figure(figsize=(13, 8), layout="constrained")
    grid = figure.add_gridspec(5, 2)
    chart = figure.add_subplot(grid[:, 0])
    chart.plot(bow_m.imag, bow_m.real, color=_BLUE, label="bow")
    run_m = np.concatenate([[0], np.cumsum(np.abs(np.diff(bow_m)))])
    for row in np.searchsorted(run_m, [*np.arange(run_m[-1], 0, -1.4 * model.length_m), 0]):
        outline_m = model.outline_m(motion.position_m[row], motion.heading_rad[row])
        chart.fill(outline_m.imag, outline_m.real, facecolor="#dddddd", edgecolor=_GREY)
    _chart(chart, plan, weather, 3 * model.length_m)

    heading_rad = np.unwrap(motion.heading_rad)
    bearing_rad = np.unwrap(angle_rad(-bow_m))
    bearing_rad += heading_rad[-1] + wrapped(bearing_rad - heading_rad)[-1] - bearing_rad[-1]
    panels = {
        "Direction": {"heading": np.degrees(heading_rad), "bearing": np.degrees(bearing_rad)},
        "Rudder, ° starboard": {"": np.degrees(motion.rudder_rad)},
        "Drift, °": {"": np.degrees(np.arctan2(-motion.sway_m_s, motion.surge_m_s))},
        "Speed, kn": {
            "through the water": motion.surge_m_s / KNOT_M_S,
            "engine set for": motion.engine_m_s / KNOT_M_S,
        },
        "Range, m": {"": np.abs(bow_m)},
    }
    for row, (title, lines) in enumerate(panels.items()):
        axes = figure.add_subplot(grid[row, 1], ylabel=title)
        for (label, values), colour in zip(lines.items(), (_BLUE, _ORANGE), strict=False):
            axes.plot(track.time_s[:, 0] / 60, values, color=colour, label=label)
        axes.grid(alpha=0.3)
        if len(lines) > 1:
            axes.legend(fontsize="small")
    figure.axes[1].yaxis.set_major_formatter(FuncFormatter(lambda value, _: compass(value)))
    figure.axes[-1].set(xlabel="Minutes", ylim=(0, None))
    save_plot(figure, path)


def plot_map(path: Path, plan: Plan, weather: Weather, starts_m: Array, results: Array) -> None:
    figure = Figure(figsize=(9, 9), layout="constrained")
    chart = figure.add_subplot()
    for result, (marker, colour, label) in _MARKS.items():
        if (places_m := starts_m[results == result]).size:
            chart.scatter(places_m.imag, places_m.real, marker=marker, color=colour, label=label)
    _chart(chart, plan, weather, np.abs(starts_m).max())
    save_plot(figure, path)


def _chart(axes: Axes, plan: Plan, weather: Weather, line_m: float) -> None:
    end_m = complex(-line_m / plan.to_line)
    label = f"hose line, to come up on {compass(compass_deg(plan.heading_rad))}"
    axes.plot([0, end_m.imag], [0, end_m.real], "--", color=_GREY, label=label)
    axes.add_patch(Circle((0, 0), ARRIVAL_RANGE.value, fill=False, color=_RED))
    axes.plot(0, 0, "+", color=_RED, label="loading point")
    current = complex(weather.current_m_s)
    words = [f"Law '{plan.law}'", f"current {abs(current) / KNOT_M_S:.1f} kn to {_way(current)}"]
    if wind := complex(weather.wind_m_s or 0):
        words.append(f"wind {abs(wind):.0f} m/s from {_way(-wind)}")
    if waves := complex(weather.waves_m or 0):
        words.append(f"waves {abs(waves):.1f} m from {_way(-waves)}")
    axes.set_title(", ".join(words), fontsize="medium")
    axes.set(xlabel="East, m", ylabel="North, m")
    axes.set_aspect("equal", adjustable="datalim")
    axes.grid(alpha=0.3)
    axes.legend(fontsize="small")


def _way(vector: complex) -> str:
    return compass(math.degrees(np.angle(vector)))

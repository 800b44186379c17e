"""The ship, the plan and the weather, from the options that `simulate` and `map` share."""

import math
from collections.abc import Callable
from typing import Annotated, Literal, NamedTuple

import numpy as np
import typer

from keelwatch.errors import InputError
from keelwatch.instruments.units import KNOT_M_S
from keelwatch.manoeuvring.conning.handling import Handling
from keelwatch.manoeuvring.conning.rehearsal import sail_in
from keelwatch.manoeuvring.conning.state import Crew
from keelwatch.manoeuvring.mmg import Mmg
from keelwatch.manoeuvring.models import Model
from keelwatch.manoeuvring.motion import Array, Motion, Weather, vector
from keelwatch.manoeuvring.plan import Plan
from keelwatch.manoeuvring.settings import ModelName, default_vessel, read_vessel
from keelwatch.manoeuvring.simulation import Outcome, simulate
from keelwatch_cli.commands.approach.options import Law, Lead, Speed, direction_deg, within
from keelwatch_cli.options import find_ship, number
from keelwatch_cli.shared_options import with_options_of

_STEP_LENGTHS = 0.08


class Study(NamedTuple):
    plan: Plan
    model: Model
    weather: Weather
    warnings: list[str]
    crew: tuple[Handling, Crew] | None = None  # without one, helm and engine answer at once

    def sail(self, start: Motion, keep_track: bool = False) -> Outcome:
        plan, model, weather, *_ = self
        if self.crew:
            return sail_in(plan, *self.crew, start, weather)
        return simulate(
            plan, model, start, weather, step_lengths=_STEP_LENGTHS, keep_track=keep_track
        )

    def results(self, outcome: Outcome) -> Array:
        """For each ship: safe, miss, askew or fast. One that arrives turning counts as askew."""
        safe = outcome.succeeded(self.plan.most_arrival_m_s)
        askew = ~(outcome.aligned & outcome.steady)
        return np.select([safe, ~outcome.arrived, askew], ["safe", "miss", "askew"], "fast")


def with_study_options(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command the options of `_study`. It gets them as its argument `study`."""
    return with_options_of(_study, "study", command)


def _study(
    law: Law = "line",
    model: Annotated[ModelName | None, typer.Option(help="[default: mmg, or the ship's]")] = None,
    speed: Speed = None,
    current: Annotated[float, number("KN", "The current's rate.")] = 0.0,
    current_set: Annotated[float, number("DEG", "Where the current runs to.")] = 0.0,
    hose_bearing: Annotated[
        float | None, number("DEG", "From the terminal to the point. [default: down-current]")
    ] = None,
    wind: Annotated[float, number("M_S", "The true wind's speed, in m/s.")] = 0.0,
    wind_from: Annotated[float | None, number("DEG", "Where the wind comes from.")] = None,
    waves: Annotated[float, number("M", "The significant wave height.")] = 0.0,
    waves_from: Annotated[float | None, number("DEG", "[default: with the wind]")] = None,
    lead: Lead = 0.0,
    ship: Annotated[
        str | None,
        typer.Option(
            "--ship", metavar="SHIP", help="With approach.toml. [default: a 150 m tanker]"
        ),
    ] = None,
    crew: Annotated[
        Literal["course", "rudder"] | None,
        typer.Option(help="The advice that a crew follows, with the telegraph. [default: no crew]"),
    ] = None,
    delay: Annotated[float | None, number("S", "The crew's. [default: 20, or the ship's]")] = None,
) -> Study:
    waves_from = wind_from if waves_from is None else waves_from
    weather = Weather(
        vector(
            within("current", current, 0, 20) * KNOT_M_S, direction_deg("current-set", current_set)
        ),
        _coming_from("wind", within("wind", wind, 0, 50), wind_from),
        _coming_from("waves", within("waves", waves, 0, 8), waves_from),
    )
    vessel = default_vessel() if ship is None else read_vessel(find_ship(ship))
    speed_kn = vessel.settings.speed_kn if speed is None else within("speed", speed, 0.1, 30)
    hose_deg = direction_deg("hose-bearing", current_set if hose_bearing is None else hose_bearing)
    lead_rad = math.radians(within("lead", lead, -60, 60))
    plan = Plan(law, math.radians(hose_deg + 180), speed_kn * KNOT_M_S, lead_rad)
    hull, warnings = vessel.model(model), []
    if not isinstance(hull, Mmg) and (wind or waves):
        warnings.append("only the model 'mmg' feels wind and waves")
    if lead and law != "lead":
        warnings.append("only the law 'lead' uses --lead")
    if current >= speed_kn:
        warnings.append(f"at {speed_kn:g} kn the ship is too slow for this current")
    if crew is None and delay is None:
        return Study(plan, hull, weather, warnings)
    if model == "kinematic":
        raise InputError("the model 'kinematic' has no helm or engine for a crew. Choose another.")
    delay_s = vessel.crew.delay_s if delay is None else within("delay", delay, 0, 60)
    by_rudder = vessel.crew.by_rudder if crew is None else crew == "rudder"
    return Study(plan, hull, weather, warnings, (vessel.handling(model), Crew(delay_s, by_rudder)))


def _coming_from(option: str, strength: float, from_deg: float | None) -> Array:
    if strength and from_deg is None:
        raise InputError(f"--{option} needs a direction. Give it with --{option}-from.")
    return -vector(strength, direction_deg(f"{option}-from", from_deg or 0))

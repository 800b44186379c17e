"""keelwatch demo."""

import asyncio
import pkgutil
import time
from typing import Annotated

import typer

from keelwatch.errors import InputError, suggest
from keelwatch_cli.demo_player import DemoPlayer
from keelwatch_cli.options import AsJson, new_app, number
from keelwatch_cli.output import print_json
from keelwatch_runtime.clock import Clock
from keelwatch_sim.catalogue import DEFAULT_SCENARIO, scenarios

app = new_app()
_SCENARIOS = scenarios()
_FASTEST = 200


@app.command()
def demo(
    scenario: Annotated[
        str, typer.Argument(help=f"One of: {', '.join(_SCENARIOS)}.")
    ] = DEFAULT_SCENARIO,
    speed: Annotated[float | None, number("N", "Times as fast as real time.")] = None,
    exit_at_end: Annotated[bool, typer.Option("--exit", help="Stop when the story ends.")] = False,
    as_json: AsJson = False,
) -> None:
    """Run all of Keelwatch on a simulated ship, through real Modbus and NMEA."""
    if scenario not in _SCENARIOS:
        raise InputError(f"there is no scenario '{scenario}'. {suggest(scenario, _SCENARIOS)}")
    if speed is not None and not 0.1 <= speed <= _FASTEST:
        raise InputError(f"--speed must be from 0.1 to {_FASTEST}.")
    story = pkgutil.resolve_name(_SCENARIOS[scenario])
    player = DemoPlayer(story, Clock(speed or story.speed, time.time()), quiet=as_json)
    asyncio.run(player.play(exit_at_end or as_json))
    if as_json:
        print_json(
            {"alarms": [each.model_dump() | {"time": each.raised} for each in player.raised]}
        )

"""keelwatch demo."""

import asyncio
import time
from typing import Annotated

import typer

from keelwatch.errors import InputError
from keelwatch_cli.demo_player import DemoPlayer
from keelwatch_cli.options import AsJson, new_app, number
from keelwatch_cli.output import print_json
from keelwatch_cli.scenarios import find_scenario
from keelwatch_runtime.bus import BusError
from keelwatch_runtime.clock import Clock
from keelwatch_sim.catalogue import DEFAULT_SCENARIO, scenarios

app = new_app()
_SCENARIOS = scenarios()


@app.command()
def demo(
    scenario: Annotated[
        str, typer.Argument(help=f"One of: {', '.join(_SCENARIOS)}.")
    ] = DEFAULT_SCENARIO,
    speed: Annotated[float | None, number("N", "Times as fast as real time.")] = None,
    exit_at_end: Annotated[bool, typer.Option("--exit", help="Stop when it ends.")] = False,
    as_json: AsJson = False,
) -> None:
    """Run all of Keelwatch on a simulated ship, through real Modbus and NMEA."""
    kind = find_scenario(scenario, speed)
    player = DemoPlayer(kind, Clock(speed or kind.speed, time.time()), quiet=as_json)
    try:
        asyncio.run(player.play(exit_at_end or as_json))
    except BusError as error:
        cure = "If this computer is busy, try a lower --speed."
        raise InputError(f"the demo stopped: {error}. {cure}") from error
    if as_json:
        print_json(
            {"alarms": [each.model_dump() | {"time": each.raised} for each in player.raised]}
        )

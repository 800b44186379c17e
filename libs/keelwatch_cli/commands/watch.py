"""keelwatch watch."""

import asyncio
from contextlib import suppress
from typing import Annotated

import typer
from rich.live import Live

from keelwatch.ship import load_ship
from keelwatch_cli.connection import find_running, with_bus
from keelwatch_cli.options import Data, new_app
from keelwatch_cli.output import console
from keelwatch_cli.views import LiveView
from keelwatch_contracts.alarms import State
from keelwatch_runtime.bus import Bus
from keelwatch_runtime.clock import Clock
from keelwatch_runtime.onlooker import Onlooker

app = new_app()


@app.command()
def watch(
    data: Data = None,
    all_tanks: Annotated[
        bool, typer.Option("--all", help="Show idle ballast and fuel too.")
    ] = False,
) -> None:
    """Show alarms and tanks live, until Ctrl-C. Into a file or pipe, show them once."""
    running = find_running(data)
    onlooker = Onlooker(running.services)
    view = LiveView(load_ship(running.ship_folder), Clock.from_environment(), onlooker, all_tanks)

    async def show(bus: Bus) -> None:
        await onlooker.listen(bus)
        await view.listen(bus)
        await asyncio.sleep(2 if not console.is_terminal else 1.1)  # until all have spoken
        if not console.is_terminal:
            console.print(view)
            return
        with Live(view, console=console, auto_refresh=False, screen=True) as live:
            while True:
                live.refresh()
                alarms = onlooker.alarms
                if not alarms or any(each.state is State.UNACKNOWLEDGED for each in alarms.alarms):
                    console.bell()
                await asyncio.sleep(1)

    with suppress(KeyboardInterrupt):
        with_bus(running, show)

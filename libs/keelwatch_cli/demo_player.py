"""Plays a scenario to an ordinary `keelwatch up`, and shows what comes of it."""

import asyncio
import logging
import os
import shutil
import signal
import subprocess
import sys
from collections.abc import AsyncIterator
from contextlib import AsyncExitStack, asynccontextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from rich.live import Live

from keelwatch.errors import InputError
from keelwatch.ship import load_ship
from keelwatch_cli.output import console, say
from keelwatch_cli.views import PRIORITY_STYLES, LiveView
from keelwatch_contracts.alarms import ALARM_EVENTS, Alarm, AlarmEvent
from keelwatch_runtime.alarm_journal import read_journal
from keelwatch_runtime.bus import Bus
from keelwatch_runtime.cancellation import cancel_on
from keelwatch_runtime.clock import Clock
from keelwatch_runtime.data_folder import DataFolder, Running
from keelwatch_runtime.onlooker import Onlooker, wait_until
from keelwatch_runtime.supervisor import end_with_parent
from keelwatch_sim.catalogue import SHIPS
from keelwatch_sim.instruments import Instruments
from keelwatch_sim.scenario import Scenario

_START_REAL_S = 60.0
_TABLE_EVERY_REAL_S = 15.0


class DemoPlayer:
    def __init__(self, kind: type[Scenario], clock: Clock, quiet: bool) -> None:
        self.raised: list[Alarm] = []
        self._kind, self._clock, self._quiet = kind, clock, quiet

    async def play(self, exit_at_end: bool) -> None:
        """Returns when the scenario ends, if `exit_at_end`, and otherwise on Ctrl-C."""
        logging.disable(logging.WARNING)
        cancel_on(signal.SIGINT, signal.SIGTERM, signal.SIGHUP)
        with suppress(asyncio.CancelledError), TemporaryDirectory(prefix="keelwatch-") as folder:
            await self._play_in(Path(folder), exit_at_end)

    async def _play_in(self, folder: Path, exit_at_end: bool) -> None:
        ship = load_ship(Path(shutil.copytree(SHIPS / self._kind.ship_name, folder / "ship")))
        scenario = self._kind(ship, self._tell)
        instruments = Instruments(scenario)
        started, ended = asyncio.Event(), asyncio.Event()
        async with AsyncExitStack() as stack:
            await stack.enter_async_context(instruments.serving())
            playing = asyncio.create_task(instruments.play(self._clock, started, ended))
            stack.callback(playing.cancel)
            running = await stack.enter_async_context(_keelwatch_up(folder, self._clock))
            bus = await Bus.connect(running.nats_url, ship.id, "demo")
            stack.push_async_callback(bus.close)
            onlooker = Onlooker(running.services)
            view = LiveView(ship, self._clock, onlooker)
            await onlooker.listen(bus)
            await view.listen(bus)
            await bus.subscribe(ALARM_EVENTS, self._on_event)
            await wait_until(lambda: all(onlooker.heartbeats.values()), _START_REAL_S)
            await scenario.prepare(bus, self._clock)
            self._say(f"Simulating at {self._clock.speed:g} times real speed. Ctrl-C stops.")
            self._say(f"From another terminal, try: keelwatch alarms --data {folder}")
            if onlooker.page_url:
                self._say(f"Bridge page: {onlooker.page_url}", "bold")
            started.set()
            showing = asyncio.create_task(self._show(view))
            stack.callback(showing.cancel)
            ending = asyncio.create_task((ended if exit_at_end else asyncio.Event()).wait())
            stack.callback(ending.cancel)
            done, _ = await asyncio.wait((playing, showing, ending), return_when="FIRST_COMPLETED")
            done.pop().result()  # raises if the simulator has failed
            self.raised = [e.alarm for e in await read_journal(bus) if e.change == "raised"]

    async def _show(self, view: LiveView) -> None:
        if self._quiet:
            await asyncio.Event().wait()
        while not console.is_terminal:
            await asyncio.sleep(1)
            console.print("", view.heading(), view.tanks(), "")
            await asyncio.sleep(_TABLE_EVERY_REAL_S - 1)
        with Live(view, console=console, auto_refresh=False) as live:
            while True:
                live.refresh()
                await asyncio.sleep(0.5)

    def _on_event(self, event: AlarmEvent) -> None:
        if event.change == "raised":
            alarm = event.alarm
            self.raised.append(alarm)
            line = f"{alarm.raised:%H:%M:%S} {alarm.priority.upper()} {alarm.code}: {alarm.text}"
            self._say(line, PRIORITY_STYLES[alarm.priority])

    def _tell(self, text: str) -> None:
        self._say(f"{self._clock.now():%H:%M:%S} ({text})", "italic")

    def _say(self, text: str, style: str = "") -> None:
        if not self._quiet:
            say(text, style)


@asynccontextmanager
async def _keelwatch_up(folder: Path, clock: Clock) -> AsyncIterator[Running]:
    log_file = folder / "keelwatch.log"
    with log_file.open("w") as log:
        process = subprocess.Popen(
            [sys.executable, "-m", "keelwatch_cli", "up", folder / "ship", "--data", folder],
            stdout=log,
            stderr=log,
            env=os.environ | clock.environment() | {"KEELWATCH_BRIDGE_DEMO": "1"},
            start_new_session=True,
            preexec_fn=end_with_parent,
        )
    try:
        announced = (folder / "run.json").exists
        await wait_until(lambda: announced() or process.poll() is not None, _START_REAL_S)
        if not announced():
            raise InputError(f"the demo did not start: {log_file.read_text().strip()}")
        yield DataFolder(folder).running()
    finally:
        process.terminate()
        process.wait()

"""Plays a recording to a Keelwatch of its own, which shares nothing with the ship's."""

import asyncio
import json
import logging
import os
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, AsyncExitStack, contextmanager, suppress
from datetime import timedelta
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from keelwatch.errors import InputError
from keelwatch.ship import Ship
from keelwatch_cli.recording.cast import Cast
from keelwatch_cli.recording.file import Line, Recording
from keelwatch_contracts.alarms import (
    ALARM_COMMAND,
    ALARM_EVENTS,
    STORED_ALARMS,
    Alarm,
    AlarmEvent,
    StoredAlarms,
)
from keelwatch_contracts.base import Request
from keelwatch_fleet.ship_server import ShipServer
from keelwatch_runtime.bus import Bus, BusError
from keelwatch_runtime.clock import Clock
from keelwatch_runtime.onlooker import Onlooker, wait_until
from keelwatch_runtime.supervisor import end_with_parent

_START_REAL_S, _USUAL_START_REAL_S = 60.0, 2.0
_SETTLE_REAL_S = 15.0
_ORDER_TRIES, _BETWEEN_TRIES_REAL_S = 8, 0.25

_Process = subprocess.Popen[bytes]


class Player:
    def __init__(
        self,
        recording: Recording,
        ship: Ship,
        cast: Cast,
        speed: float,
        show: Callable[[Alarm], None],
    ) -> None:
        self.raised: list[Alarm] = []  # with the times that they would have had
        self.late: list[Alarm] = []  # raised after the last line, when the input had stopped
        self.warnings: list[str] = []
        self._recording, self._ship, self._cast, self._show = recording, ship, cast, show
        self._clock = _clock_reading(recording.start.time.timestamp(), speed)
        self._orders: asyncio.Queue[Line] = asyncio.Queue()
        self._skew = timedelta()
        self._has_ended = False

    async def play(self, folder: Path) -> None:
        logging.disable(logging.WARNING)
        server = ShipServer(folder)  # given no ship, it has no link ashore
        async with AsyncExitStack() as stack:
            nats = stack.enter_context(_child(server.command(), folder / "server.log", {}))
            server.wait_until_ready(lambda: nats.poll() is None)
            bus = await Bus.connect(server.url, self._ship.id, "replay", _START_REAL_S)
            stack.push_async_callback(bus.close)
            await self._restore(bus)
            onlooker = Onlooker(list(self._cast.accesses))
            await onlooker.listen(bus)
            await bus.subscribe(ALARM_EVENTS, self._on_event)
            up = stack.enter_context(self._keelwatch_up(folder, server.url))

            def is_healthy() -> bool:
                return all(onlooker.heartbeats.values())

            await wait_until(lambda: is_healthy() or up.poll() is not None, _START_REAL_S)
            if not is_healthy():
                raise InputError(
                    f"the replay did not start: {(folder / 'up.log').read_text().strip()}"
                )
            stack.callback(asyncio.create_task(self._give_orders(bus)).cancel)
            await self._send_lines(bus)
            await self._orders.join()
            await self._settle(onlooker)

    async def _restore(self, bus: Bus) -> None:
        start = self._recording.start
        await bus.save(
            STORED_ALARMS, StoredAlarms(time=start.time, sequence=0, alarms=start.alarms)
        )
        for name, document in self._cast.documents.items():
            if name in start.documents:
                try:
                    await bus.save(document, document.message.model_validate(start.documents[name]))
                except ValidationError as error:
                    raise InputError(
                        f"{self._recording.path}, line 1: its {name} is damaged. Copy it again."
                    ) from error

    def _keelwatch_up(self, folder: Path, url: str) -> AbstractContextManager[_Process]:
        command = [sys.executable, "-m", "keelwatch_cli", "up", str(self._ship.folder)]
        settings = self._clock.environment() | {"KEELWATCH_SERVICES": ",".join(self._cast.accesses)}
        return _child([*command, "--data", str(folder), "--nats", url], folder / "up.log", settings)

    async def _send_lines(self, bus: Bus) -> None:
        inputs = tuple(name.rstrip("*") for name in self._cast.inputs)
        start_s = self._clock.monotonic_s()
        self._skew = self._clock.now() - self._recording.start.time
        for line in self._recording.lines():
            await self._clock.sleep(max(start_s + line.at_s - self._clock.monotonic_s(), 0))
            if line.kind == "order" and line.name in self._cast.orders:
                self._orders.put_nowait(line)
            elif line.kind == "message" and line.name.startswith(inputs):
                await self._publish(bus, line)

    async def _publish(self, bus: Bus, line: Line) -> None:
        if isinstance(valid_for_s := line.data.get("valid_for_s"), int | float):
            line.data["valid_for_s"] = self._clock.patience_s(valid_for_s)
        data = json.dumps(line.data, separators=(",", ":"), ensure_ascii=False).encode()
        if bus.fits(data):
            await bus.client.publish(f"keelwatch.{bus.ship_id}.{line.name}", data)

    async def _give_orders(self, bus: Bus) -> None:
        """In turn, and beside the readings, which a long calculation must not hold up."""
        while True:
            line = await self._orders.get()
            try:
                await _give(bus, self._cast.orders[line.name], line)
            except BusError as error:
                self.warnings.append(f"an order at {line.at_s:.0f} s was not carried out: {error}")
            finally:
                self._orders.task_done()

    async def _settle(self, onlooker: Onlooker) -> None:
        """A heartbeat passes through a service's inbox, so two more mean that it has caught up."""
        self._has_ended = True
        for _ in range(2):
            await _next_heartbeats(onlooker)
        if any(beat is None or beat.shed for beat in onlooker.heartbeats.values()):
            self.warnings.append("a service could not keep up. Give a lower --speed")

    def _on_event(self, event: AlarmEvent) -> None:
        if event.change == "raised":
            alarm = event.alarm.model_copy(update={"raised": event.alarm.raised - self._skew})
            if self._has_ended:
                self.late.append(alarm)
            else:
                self.raised.append(alarm)
                self._show(alarm)


async def _next_heartbeats(onlooker: Onlooker) -> None:
    last = onlooker.heartbeats

    def all_are_new() -> bool:
        return all(beat and beat is not last[name] for name, beat in onlooker.heartbeats.items())

    await wait_until(all_are_new, _SETTLE_REAL_S)


async def _give(bus: Bus, request: Request[Any, Any], line: Line) -> None:
    with suppress(ValidationError):  # it was refused at the time too
        message = request.message.model_validate(line.data)
        # An acknowledgement may come a moment before its alarm.
        for _ in range(_ORDER_TRIES if request == ALARM_COMMAND else 1):
            if not (await bus.request(request, message, _START_REAL_S)).refusal:
                return
            await asyncio.sleep(_BETWEEN_TRIES_REAL_S)


def _clock_reading(start_s: float, speed: float) -> Clock:
    """A clock that shows the recording's time, so that entries and certificates are as old."""
    # At a speed of exactly 1, a clock can only show the real time.
    speed = 1 - 1e-4 if abs(speed - 1) < 1e-4 else speed
    real_s = time.time() + _USUAL_START_REAL_S
    return Clock(speed, (start_s - real_s * speed) / (1 - speed))


@contextmanager
def _child(command: list[str], log_file: Path, settings: dict[str, str]) -> Iterator[_Process]:
    # None of the ship's own addresses and folders is passed on.
    own = {name: value for name, value in os.environ.items() if not name.startswith("KEELWATCH_")}
    with log_file.open("w") as log:
        process = subprocess.Popen(
            command,
            stdout=log,
            stderr=log,
            env=own | settings,
            start_new_session=True,
            preexec_fn=end_with_parent,
        )
    try:
        yield process
    finally:
        process.terminate()
        process.wait()

"""Writes down what the judging services hear."""

import asyncio
import gzip
import json
import signal
from collections import Counter
from contextlib import suppress
from functools import partial
from typing import IO, Any

from nats.aio.msg import Msg
from pydantic import ValidationError

from keelwatch.ship import Ship
from keelwatch_cli.recording.cast import Cast
from keelwatch_cli.recording.file import Line, LineKind, Start, fingerprint
from keelwatch_contracts.alarms import ALARM_EVENTS, AlarmEvent
from keelwatch_runtime.alarm_journal import read_stored_alarms
from keelwatch_runtime.bus import Bus, translated
from keelwatch_runtime.clock import Clock

_FLUSH_REAL_S = 0.5


class Recorder:
    def __init__(self, ship: Ship, cast: Cast, clock: Clock) -> None:
        self.counts: Counter[str] = Counter()
        self.seconds = 0.0
        self._ship, self._cast, self._clock = ship, cast, clock
        self._waiting: list[Line] = []
        self._start_s = clock.monotonic_s()

    async def record(
        self, file: IO[bytes] | gzip.GzipFile, seconds: float | None, bus: Bus
    ) -> None:
        """Until the time is up, or Ctrl-C."""
        stop = asyncio.Event()
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            asyncio.get_running_loop().add_signal_handler(number, stop.set)
        self._start_s, time = self._clock.monotonic_s(), self._clock.now()
        # Listening starts first, so that nothing falls between the stored state and the lines.
        await self._listen(bus)
        stored = {name: await bus.load(each) for name, each in self._cast.documents.items()}
        start = Start(
            time=time,
            speed=self._clock.speed,
            ship_id=self._ship.id,
            ship_folder=self._ship.folder,
            fingerprint=fingerprint(self._ship),
            services=tuple(self._cast.accesses),
            documents={name: each.model_dump(mode="json") for name, each in stored.items() if each},
            alarms=tuple((await read_stored_alarms(bus))[1]),
        )
        file.write(start.model_dump_json().encode() + b"\n")
        reconnects = bus.reconnections
        while not stop.is_set() and (seconds is None or self.seconds < seconds):
            self._flush(file)
            with suppress(TimeoutError):
                await asyncio.wait_for(stop.wait(), _FLUSH_REAL_S)
            self.seconds = self._clock.monotonic_s() - self._start_s
            if bus.reconnections > reconnects:
                reconnects = bus.reconnections
                self._note("gap")
        self._note("end" if bus.is_connected else "gap")
        self._flush(file)

    async def _listen(self, bus: Bus) -> None:
        prefix = f"keelwatch.{bus.ship_id}."
        # A service that is replayed will give its own orders again.
        inboxes = tuple(f"_INBOX.{name}." for name in self._cast.accesses)

        async def hear(kind: LineKind, raw: Msg) -> None:
            with suppress(ValueError, ValidationError):  # the services ignore it too
                if not raw.reply.startswith(inboxes):
                    self._note(kind, raw.subject.removeprefix(prefix), json.loads(raw.data))

        def on_event(event: AlarmEvent) -> None:
            if event.change == "raised":
                self._note("alarm", data=event.alarm.model_dump(mode="json"))

        with translated("listening"):
            for name in self._cast.inputs:
                await bus.listen(prefix + name, partial(hear, "message"))
            for name in self._cast.orders:
                await bus.listen(prefix + name, partial(hear, "order"))
            await bus.subscribe(ALARM_EVENTS, on_event)
            await bus.flush()

    def _note(self, kind: LineKind, name: str = "", data: dict[str, Any] | None = None) -> None:
        at_s = round(self._clock.monotonic_s() - self._start_s, 3)
        self._waiting.append(Line(at_s=at_s, kind=kind, name=name, data=data or {}))
        self.counts[kind] += 1

    def _flush(self, file: IO[bytes] | gzip.GzipFile) -> None:
        lines, self._waiting = self._waiting, []
        file.write(b"".join(line.model_dump_json().encode() + b"\n" for line in lines))
        file.flush()

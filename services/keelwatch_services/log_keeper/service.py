"""log-keeper."""

import asyncio
import uuid
from collections import deque

from keelwatch.live.log_writer import LogWriter
from keelwatch.ship import Ship
from keelwatch_contracts.log import LOADING_LOG, READ_LOG, LogLine, LogPage, ReadLog
from keelwatch_contracts.readings import READINGS, Readings
from keelwatch_contracts.stability import STABILITY, Stability
from keelwatch_contracts.tanks import TANKS, Tanks
from keelwatch_runtime.bus import BusError
from keelwatch_runtime.clock import Clock
from keelwatch_runtime.journal import Journal
from keelwatch_runtime.service import Access, Service

_LINES_WAITING, _LINES_PER_PAGE = 1000, 50


class LogKeeper(Service):
    """Logs what is aboard on the hour, and when cargo starts or stops."""

    title = "loading log"
    access = Access(listens=(TANKS, READINGS, STABILITY), answers=(READ_LOG,), keeps=(LOADING_LOG,))

    def __init__(self, name: str, ship: Ship, clock: Clock) -> None:
        super().__init__(name, ship, clock)
        self._writer = LogWriter(ship, clock)
        self._waiting: deque[tuple[str, LogLine]] = deque(maxlen=_LINES_WAITING)

    @classmethod
    def needed(cls, ship: Ship) -> bool:
        return bool(ship.particulars.holds) or any(t.carries_cargo for t in ship.tanks.values())

    async def start(self) -> None:
        self._log = Journal(self.bus, LOADING_LOG)
        await self.subscribe(TANKS, self._on_tanks)
        await self.subscribe(STABILITY, self._on_stability)
        if self.ship.particulars.manifolds:
            await self.subscribe(READINGS, self._on_readings)
        await self.answer(READ_LOG, self._read)
        self.every(5.0, self._look)
        self.spawn(self._store())

    async def _on_tanks(self, message: Tanks) -> None:
        self._writer.tanks.add(message)

    async def _on_readings(self, message: Readings) -> None:
        self._writer.signals.add(message)

    async def _on_stability(self, message: Stability) -> None:
        self._writer.hear_stability(message)

    async def _look(self) -> None:
        if line := self._writer.due():
            self._waiting.append((uuid.uuid4().hex, line))

    async def _store(self) -> None:
        while True:
            await asyncio.sleep(1)
            try:
                while self._waiting:
                    id, line = self._waiting[0]
                    await self._log.append(line, id)
                    self._waiting.popleft()
                self.problems.pop("store", None)
            except BusError as error:
                self.problems["store"] = str(error)

    async def _read(self, request: ReadLog) -> LogPage:
        lines: list[LogLine] = []
        async for line in self._log.newest_first(request.skip):
            lines.append(line)
            if len(lines) == _LINES_PER_PAGE:
                break
        return LogPage(time=self.clock.now(), lines=tuple(lines))

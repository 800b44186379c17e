"""log-keeper."""

import asyncio
import uuid
from collections import deque

from keelwatch.live.log_writer import LogWriter
from keelwatch.live.papers.keeper import PaperKeeper
from keelwatch.live.papers.progress import WorkInHand
from keelwatch.ship import Ship
from keelwatch_contracts.alarms import ALARMS, Alarms
from keelwatch_contracts.holds import HOLD_PLANS, HoldPlans
from keelwatch_contracts.liquefaction import MARK_HOLDS
from keelwatch_contracts.log import LOADING_LOG, READ_LOG, LogLine, LogPage, ReadLog
from keelwatch_contracts.papers import (
    CARGO_FIGURES,
    CHECK_ULLAGES,
    PAPERS,
    PREVIEW_ULLAGES,
    STORED_PAPERS,
    CargoFigures,
)
from keelwatch_contracts.readings import READINGS, Readings
from keelwatch_contracts.stability import STABILITY, Stability
from keelwatch_contracts.tanks import PLAN, TANKS, CargoPlan, Tanks
from keelwatch_contracts.units import STORED_UNITS
from keelwatch_runtime.bus import BusError
from keelwatch_runtime.clock import Clock
from keelwatch_runtime.journal import Journal
from keelwatch_runtime.service import Access, Service
from keelwatch_runtime.units import read_units
from keelwatch_services.log_keeper.store import ENTRIES, PaperStore

_LINES_WAITING, _LINES_PER_PAGE = 1000, 50
_REMEMBER_S, _FIGURES_REAL_S, _CLOCKS_REAL_S = 20.0, 5.0, 30.0


class LogKeeper(Service):
    """Logs what is aboard on the hour and when cargo starts or stops, and keeps the papers."""

    title = "loading log"
    access = Access(
        listens=(TANKS, PLAN, READINGS, STABILITY, HOLD_PLANS, ALARMS),
        publishes=(CARGO_FIGURES, PAPERS),
        answers=(READ_LOG, CHECK_ULLAGES, PREVIEW_ULLAGES, *ENTRIES),
        asks=(MARK_HOLDS,),
        keeps=(LOADING_LOG, STORED_PAPERS),
        reads=(STORED_UNITS,),
    )

    def __init__(self, name: str, ship: Ship, clock: Clock) -> None:
        super().__init__(name, ship, clock)
        self._writer = LogWriter(ship, clock)
        self._work = WorkInHand(ship, self._writer.tanks)
        self._keeper = PaperKeeper(ship, clock, self._writer.tanks)
        self._papers = PaperStore(self, self._keeper)
        self._waiting: deque[tuple[str, LogLine]] = deque(maxlen=_LINES_WAITING)

    @classmethod
    def needed(cls, ship: Ship) -> bool:
        return bool(ship.particulars.holds) or any(t.carries_cargo for t in ship.tanks.values())

    async def start(self) -> None:
        self._log = Journal(self.bus, LOADING_LOG)
        await self.subscribe(TANKS, self._on_tanks)
        await self.subscribe(STABILITY, self._on_stability)
        await self.subscribe(PLAN, self._on_plan)
        await self.subscribe(HOLD_PLANS, self._on_hold_plans)
        await self.subscribe(ALARMS, self._on_alarms)
        if self.ship.particulars.manifolds:
            await self.subscribe(READINGS, self._on_readings)
        await self.answer(READ_LOG, self._read)
        await self._papers.start()
        self.every(5.0, self._look)
        self.every(max(_REMEMBER_S, self.clock.speed / 2), self._remember)
        self.every(_CLOCKS_REAL_S * self.clock.speed, self._follow_the_clocks)
        self.every_real_second(self._publish_figures)
        self.spawn(self._store())

    async def _on_tanks(self, message: Tanks) -> None:
        self._writer.tanks.add(message)

    async def _on_readings(self, message: Readings) -> None:
        self._writer.signals.add(message)

    async def _on_stability(self, message: Stability) -> None:
        self._writer.hear_stability(message)
        self._keeper.hear_stability(message)

    async def _on_plan(self, plan: CargoPlan) -> None:
        self._keeper.plan = plan

    async def _on_hold_plans(self, message: HoldPlans) -> None:
        self._keeper.hear_hold_plans(message)

    async def _on_alarms(self, message: Alarms) -> None:
        self._writer.tanks.hear_alarms(message)

    async def _remember(self) -> None:
        self._keeper.remember()

    async def _follow_the_clocks(self) -> None:
        self._writer.units = await read_units(self.bus)

    async def _publish_figures(self) -> None:
        if self.ship.tanks:
            life = {"time": self.clock.now(), "valid_for_s": _FIGURES_REAL_S * self.clock.speed}
            figures = CargoFigures.model_validate(life | self._work.figures(self._keeper.plan))
            await self.bus.publish(CARGO_FIGURES, figures)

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

"""stability-forecast."""

import asyncio
import logging
import time

from keelwatch.live.stability.computer import LoadingComputer
from keelwatch.live.stability.settings import read_stability_settings
from keelwatch.ship import Ship
from keelwatch.stability import has_booklet, load_booklet
from keelwatch.stability.damage_criterion import shown
from keelwatch_contracts.base import Reply
from keelwatch_contracts.cargo import CARGO_PROGRESS, CargoProgress
from keelwatch_contracts.damage import DAMAGE, Damage
from keelwatch_contracts.holds import HOLD_PROGRESS, Progress
from keelwatch_contracts.readings import READINGS, Readings
from keelwatch_contracts.stability import (
    ENTER_LOADING,
    LOADING_ENTRIES,
    STABILITY,
    WHAT_IF,
    EnterLoading,
    LoadingEntries,
    WhatIf,
    WhatIfReply,
)
from keelwatch_contracts.tanks import PLAN, TANKS, CargoPlan, Tanks
from keelwatch_runtime.bus import BusError
from keelwatch_runtime.clock import Clock
from keelwatch_runtime.service import Access, Service

_log = logging.getLogger(__name__)
_PERIOD_S, _LEAST_PERIOD_REAL_S = 2.0, 0.4
_CATCH_UP_REAL_S = 2.0
_LOOK_REAL_S = 0.2


class StabilityForecast(Service):
    """Publishes the condition and its forecasts, keeps the crew's entries, and answers what-ifs."""

    title = "stability calculation"
    access = Access(
        listens=(TANKS, PLAN, READINGS, HOLD_PROGRESS, CARGO_PROGRESS, DAMAGE),
        publishes=(STABILITY,),
        answers=(ENTER_LOADING, WHAT_IF),
        keeps=(LOADING_ENTRIES,),
    )

    def __init__(self, name: str, ship: Ship, clock: Clock) -> None:
        super().__init__(name, ship, clock)
        booklet = load_booklet(ship)
        if booklet.holds:
            booklet.hold_limits  # noqa: B018 - a fault in holds.toml is found at the start
        self._computer = LoadingComputer(booklet, read_stability_settings(ship), clock)
        self._aboard = self._computer.aboard

    @classmethod
    def needed(cls, ship: Ship) -> bool:
        return has_booklet(ship)

    async def start(self) -> None:
        self._storing = asyncio.Lock()
        await self.restore(LOADING_ENTRIES, self._restore)
        await self.subscribe(TANKS, self._on_tanks)
        await self.subscribe(PLAN, self._on_plan)
        await self.subscribe(READINGS, self._on_readings)
        await self.subscribe(HOLD_PROGRESS, self._on_progress)
        await self.subscribe(CARGO_PROGRESS, self._on_cargo_progress)
        await self.subscribe(DAMAGE, self._on_damage)
        await self.answer(ENTER_LOADING, self._enter)
        await self.answer(WHAT_IF, self._what_if)
        self.every(max(_PERIOD_S, _LEAST_PERIOD_REAL_S * self.clock.speed), self._publish)
        self.spawn(self._keep_up_with_instruments())
        self.spawn(self._keep_curing())

    def _restore(self, stored: LoadingEntries | None) -> None:
        self._computer.recall(stored or LoadingEntries(time=self.clock.now()))

    async def _on_tanks(self, message: Tanks) -> None:
        self._aboard.tanks.hear(message)

    async def _on_plan(self, plan: CargoPlan) -> None:
        self._computer.hear_plan(plan)

    async def _on_readings(self, message: Readings) -> None:
        self._aboard.hear_readings(message)

    async def _on_progress(self, message: Progress) -> None:
        self._computer.stops.hear(message)

    async def _on_cargo_progress(self, message: CargoProgress) -> None:
        self._computer.hear_cargo_progress(message)

    async def _on_damage(self, message: Damage) -> None:
        self._computer.hear_damage(message)

    async def _publish(self) -> None:
        await self.bus.publish(STABILITY, self._computer.live())

    async def _enter(self, change: EnterLoading) -> Reply:
        async with self._storing:
            entries = self._aboard.with_change(change)
            await self.bus.save(LOADING_ENTRIES, entries)
            warnings = self._aboard.adopt(entries, change)
            self._computer.hear_damage(None)
        message = self._computer.live()
        await self.bus.publish(STABILITY, message)
        if message.now:
            warnings += [each.text for each in shown(message.now.criteria) if each.status == "fail"]
        return Reply(time=self.clock.now(), warnings=tuple(warnings))

    async def _what_if(self, question: WhatIf) -> WhatIfReply:
        return WhatIfReply(time=self.clock.now(), stability=self._computer.what_if(question))

    async def _keep_curing(self) -> None:
        """In a thread, and resting as long as it works, so that no verdict waits for a cure."""
        cures = self._computer.cures
        while True:
            started_s = time.monotonic()
            if job := cures.job():
                seen, solve = job
                try:
                    cures.finish(seen, await asyncio.to_thread(solve))
                    self.problems.pop("cure", None)
                except Exception:  # noqa: BLE001 - the verdict must go on, and the fault is shown
                    _log.exception("the cure failed")
                    cures.finish(seen, None)
                    self.problems["cure"] = "the advice on a limit cannot be calculated"
            elif not cures.is_wanted:
                self.problems.pop("cure", None)
            await asyncio.sleep(max(time.monotonic() - started_s, _LOOK_REAL_S))

    async def _keep_up_with_instruments(self) -> None:
        while True:
            await asyncio.sleep(_CATCH_UP_REAL_S)
            async with self._storing:
                try:
                    if (newer := self._computer.up_to_date()) and newer != self._aboard.entries:
                        await self.bus.save(LOADING_ENTRIES, newer)
                        self._aboard.entries = newer
                    self.problems.pop("store", None)
                except BusError as error:
                    self.problems["store"] = str(error)

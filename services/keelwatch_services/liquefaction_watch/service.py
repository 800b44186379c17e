"""liquefaction-watch."""

import asyncio
import logging

from keelwatch.live.liquefaction.watch import ListWatch, worth_storing
from keelwatch.ship import Ship
from keelwatch_contracts.base import Reply
from keelwatch_contracts.liquefaction import (
    LIQUEFACTION,
    MARK_HOLDS,
    TAKE_DATUM,
    WATCH_MEMORY,
    MarkHolds,
    TakeDatum,
    WatchMemory,
)
from keelwatch_contracts.operation import OPERATION, Operation
from keelwatch_contracts.readings import READINGS, SOURCES, Readings, Sources
from keelwatch_contracts.stability import STABILITY, Stability
from keelwatch_runtime.bus import BusError
from keelwatch_runtime.clock import Clock
from keelwatch_runtime.service import Access, Service

_log = logging.getLogger(__name__)
_PERIOD_S, _LEAST_PERIOD_REAL_S = 1.0, 0.1
_STORE_REAL_S = 2.0


class LiquefactionWatch(Service):
    """Publishes list, rolling and the reserve against liquid cargo, and keeps the wet holds."""

    title = "list watch"
    access = Access(
        listens=(READINGS, SOURCES, OPERATION, STABILITY),
        publishes=(LIQUEFACTION,),
        answers=(MARK_HOLDS, TAKE_DATUM),
        keeps=(WATCH_MEMORY,),
    )

    def __init__(self, name: str, ship: Ship, clock: Clock) -> None:
        super().__init__(name, ship, clock)
        self._watch = ListWatch(ship, clock)
        self._stored: WatchMemory | None = None  # until the store has been read

    @classmethod
    def needed(cls, ship: Ship) -> bool:
        return bool(ship.particulars.holds)

    async def start(self) -> None:
        self._storing = asyncio.Lock()
        await self.restore(WATCH_MEMORY, self._restore)
        await self.subscribe(READINGS, self._on_readings)
        await self.subscribe(SOURCES, self._on_sources)
        await self.subscribe(OPERATION, self._on_operation)
        await self.subscribe(STABILITY, self._on_stability)
        await self.answer(MARK_HOLDS, self._mark)
        await self.answer(TAKE_DATUM, self._take_datum)
        self.every(max(_PERIOD_S, _LEAST_PERIOD_REAL_S * self.clock.speed), self._publish)
        self.spawn(self._keep_stored())

    def _restore(self, stored: WatchMemory | None) -> None:
        self._stored = stored or WatchMemory(time=self.clock.now())
        self._watch.recall(self._stored)

    async def _on_readings(self, message: Readings) -> None:
        if self._watch.hear_readings(message):
            await self._publish()

    async def _on_sources(self, message: Sources) -> None:
        self._watch.hear_sources(message)

    async def _on_operation(self, message: Operation) -> None:
        self._watch.hear_operation(message)

    async def _on_stability(self, message: Stability) -> None:
        self._watch.hear_stability(message)

    async def _publish(self) -> None:
        await self.bus.publish(LIQUEFACTION, self._watch.state())

    async def _mark(self, order: MarkHolds) -> Reply:
        water = self._watch.water
        async with self._storing:
            await self._store(holds=water.marked(order))
            water.holds = water.marked(order)  # afresh, as sensors may have spoken meanwhile
        state = self._watch.state()
        await self.bus.publish(LIQUEFACTION, state)
        warnings = [
            f"hold {hold.id} still counts as wet: {hold.wet}"
            for hold in state.holds
            if hold.id in order.dry and hold.wet
        ]
        warnings += [
            f"hold {hold.id} is empty in the entered condition, so it changes no angle"
            for hold in state.holds
            if hold.id in order.wet and hold.loaded is False
        ]
        if state.reserve_problem:
            warnings.append(f"the critical angle may be wrong: {state.reserve_problem}")
        return Reply(time=self.clock.now(), warnings=tuple(warnings))

    async def _take_datum(self, order: TakeDatum) -> Reply:
        causes = self._watch.causes
        async with self._storing:
            datum_tm = causes.datum_now_tm(self._watch.condition.now)
            await self._store(datum_tm=datum_tm, from_tanks_deg=0.0)
            causes.datum_tm = datum_tm
        _log.info("%s took the tanks as they are for the datum", order.operator)
        return Reply(time=self.clock.now())

    async def _store(self, **changes: object) -> None:
        """An order is confirmed only once stored. It also replaces what could not be read."""
        memory = self._watch.memory().model_copy(update=changes)
        await self.bus.save(WATCH_MEMORY, memory)
        self._stored = memory

    async def _keep_stored(self) -> None:
        while True:
            await asyncio.sleep(_STORE_REAL_S)
            async with self._storing:
                try:
                    if self._stored and worth_storing(self._watch.memory(), self._stored):
                        await self._store()
                    self.problems.pop("store", None)
                except BusError as error:
                    self.problems["store"] = str(error)

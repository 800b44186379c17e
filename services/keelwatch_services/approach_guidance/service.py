"""approach-guidance."""

import asyncio

from keelwatch.errors import InputError
from keelwatch.live.approach.adviser import VALID_FOR_S, ApproachAdviser
from keelwatch.live.approach.site import lay_out
from keelwatch.live.signals import Signals
from keelwatch.manoeuvring.settings import FILE_NAME, read_vessel
from keelwatch.ship import Ship
from keelwatch_contracts.approach import (
    END_APPROACH,
    GUIDANCE,
    START_APPROACH,
    STORED_APPROACH,
    Approach,
    EndApproach,
    Guidance,
    StoredApproach,
)
from keelwatch_contracts.base import Reply
from keelwatch_contracts.readings import READINGS, Readings
from keelwatch_runtime.bus import BusError
from keelwatch_runtime.clock import Clock
from keelwatch_runtime.service import Access, Service

_ADVICE_S, _PREDICTION_S = 1.0, 5.0
_LEAST_REST_REAL_S, _IDLE_REAL_S = 1.0, 0.25


class ApproachGuidance(Service):
    """Publishes advice every second, and keeps the approach over a restart."""

    title = "approach guidance"
    access = Access(
        listens=(READINGS,),
        publishes=(GUIDANCE,),
        answers=(START_APPROACH, END_APPROACH),
        keeps=(STORED_APPROACH,),
    )

    def __init__(self, name: str, ship: Ship, clock: Clock) -> None:
        super().__init__(name, ship, clock)
        self._vessel = read_vessel(ship)
        self._signals = Signals(clock)
        self._adviser: ApproachAdviser | None = None
        self._stored: StoredApproach | None = None  # None until the store has been read
        self._storing = asyncio.Lock()

    @classmethod
    def needed(cls, ship: Ship) -> bool:
        return (ship.folder / FILE_NAME).exists()

    async def start(self) -> None:
        self._heard_all_s = self.clock.monotonic_s() + self.clock.patience_s(VALID_FOR_S)
        await self.subscribe(READINGS, self._on_readings)
        await self.restore(STORED_APPROACH, self._restore)
        await self.answer(START_APPROACH, self._start_approach)
        await self.answer(END_APPROACH, self._end_approach)
        self.every(_ADVICE_S, self._advise)
        self.spawn(self._predict())
        self.spawn(self._keep_progress())

    async def _on_readings(self, message: Readings) -> None:
        self._signals.add(message)

    async def _advise(self) -> None:
        if self._adviser:
            guidance = self._adviser.guide()
            if self.clock.monotonic_s() < self._heard_all_s:  # too soon to call anything lost
                guidance = guidance.model_copy(update={"lost": ()})
        elif self._stored:
            valid_for_s = self.clock.patience_s(VALID_FOR_S)
            guidance = Guidance(time=self.clock.now(), valid_for_s=valid_for_s, approach=None)
        else:
            return  # "no approach" would clear the alarms of one that may be under way
        await self.bus.publish(GUIDANCE, guidance)

    async def _predict(self) -> None:
        """In a thread, so that the advice and the heartbeat go on meanwhile."""
        while True:
            if (adviser := self._adviser) and (forecast := adviser.forecast()):
                adviser.outlook = await asyncio.to_thread(forecast)
                await asyncio.sleep(max(_PREDICTION_S / self.clock.speed, _LEAST_REST_REAL_S))
            else:
                await asyncio.sleep(_IDLE_REAL_S)

    async def _keep_progress(self) -> None:
        while True:
            await asyncio.sleep(1)
            async with self._storing:
                if self._adviser and (stored := self._adviser.stored()) != self._stored:
                    try:
                        await self._store(stored)
                    except BusError as error:
                        self.problems["approach-store"] = str(error)

    async def _start_approach(self, approach: Approach) -> Reply:
        now = self.clock.now()
        site = lay_out(approach.model_copy(update={"time": now}), self._vessel)
        stored = StoredApproach(time=now, approach=site.approach)
        warnings = ["this replaces the approach that was under way"] if self._adviser else []
        async with self._storing:
            await self._store(stored)
            self._adviser = ApproachAdviser(site, self._vessel, self._signals, self.clock, stored)
        return Reply(time=now, warnings=(*warnings, *self._adviser.guide().problems))

    async def _end_approach(self, _: EndApproach) -> Reply:
        warnings = ("no approach was under way",) if self._stored and not self._adviser else ()
        async with self._storing:
            await self._store(StoredApproach(time=self.clock.now(), approach=None))
            self._adviser = None
        return Reply(time=self.clock.now(), warnings=warnings)

    async def _store(self, stored: StoredApproach) -> None:
        await self.bus.save(STORED_APPROACH, stored)
        self._stored = stored
        self.problems.pop("approach-store", None)

    def _restore(self, stored: StoredApproach | None) -> None:
        if self._stored:
            return  # the operator has given an order since
        stored = stored or StoredApproach(time=self.clock.now(), approach=None)
        if stored.approach:
            try:
                site = lay_out(stored.approach, self._vessel)
            except InputError as error:
                self.problems["approach-store"] = f"the stored approach: {error} Start it again"
                return
            self._adviser = ApproachAdviser(site, self._vessel, self._signals, self.clock, stored)
        self._stored = stored

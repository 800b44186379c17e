"""trend-keeper."""

import asyncio
import re
import time
from collections.abc import Callable
from contextlib import suppress
from datetime import UTC, datetime
from typing import Any

from keelwatch.errors import InputError, suggest
from keelwatch.live.trends.sampler import STEP_S, Sampler
from keelwatch.live.trends.series import ship_series
from keelwatch.live.trends.tiers import TIERS
from keelwatch.ship import Ship
from keelwatch_contracts.alarms import ALARM_JOURNAL
from keelwatch_contracts.base import Topic
from keelwatch_contracts.readings import READINGS
from keelwatch_contracts.stability import STABILITY
from keelwatch_contracts.tanks import TANKS
from keelwatch_contracts.trends import ASK_TRENDS, AskTrends, Trends
from keelwatch_runtime.bus import BusError
from keelwatch_runtime.clock import Clock
from keelwatch_runtime.service import Access, Service
from keelwatch_services.trend_keeper.alarm_marks import AlarmMarks
from keelwatch_services.trend_keeper.store import TrendStore

_CUT_REAL_S = 60.0  # the most that a power cut loses. Each write waits for the disk
_LOOK_REAL_S, _STOP_REAL_S = 2.0, 2.0
_YEARS = range(1971, 3000)


class TrendKeeper(Service):
    """Records the lowest and highest of each figure, and answers for any time of the last month."""

    title = "trend recorder"
    access = Access(
        listens=(TANKS, STABILITY, READINGS),
        answers=(ASK_TRENDS,),
        keeps=tuple(tier.stream for tier in TIERS),
        reads=(ALARM_JOURNAL,),
    )

    def __init__(self, name: str, ship: Ship, clock: Clock) -> None:
        super().__init__(name, ship, clock)
        self._series = {each.name: each for each in ship_series(ship)}
        self._sampler = Sampler(list(self._series.values()), clock)

    async def start(self) -> None:
        self._store = TrendStore(self.bus, self.clock, self._sampler.names)
        self._marks = AlarmMarks(self.bus)
        self._writing = asyncio.Lock()
        await self._record(TANKS, self._sampler.hear_tanks)
        await self._record(STABILITY, self._sampler.hear_stability)
        # Most readings are levels, which come again in `tanks`. To decode them would cost most.
        wanted = re.compile(rb'"signal": ?"(?:hull|hold|manifold|inert_gas)\.')
        await self._record(READINGS, self._sampler.hear_readings, wanted.search)
        await self.answer(ASK_TRENDS, self._answer)
        self.every(STEP_S / 2, self._tick)
        self.spawn(self._keep_writing())

    async def stop(self) -> None:
        self._close_steps()
        for step in self._sampler.last_step():
            self._store.add(step)
        self._store.cut()
        with suppress(TimeoutError):
            await asyncio.wait_for(self._write(), _STOP_REAL_S)

    async def _record(
        self,
        topic: Topic[Any],
        hear: Callable[[Any], None],
        is_wanted: Callable[[bytes], object] = bool,
    ) -> None:
        async def handle(message: Any) -> None:
            self._close_steps()
            hear(message)

        await self.subscribe(topic, handle, is_wanted)

    async def _tick(self) -> None:
        self._close_steps()

    def _close_steps(self) -> None:
        for step in self._sampler.closed_steps():
            self._store.add(step)

    async def _keep_writing(self) -> None:
        cut_s = time.monotonic()
        while True:
            if time.monotonic() - cut_s >= _CUT_REAL_S:
                cut_s = time.monotonic()
                self._store.cut()
            await self._write()
            await asyncio.sleep(_LOOK_REAL_S)

    async def _write(self) -> None:
        try:
            async with self._writing:
                await self._store.write()
            self.problems.pop("store", None)
        except BusError as error:
            self.problems["store"] = f"trends are not being stored: {error}"

    async def _answer(self, asked: AskTrends) -> Trends:
        names, end = tuple(dict.fromkeys(asked.series)), asked.end or self.clock.now()
        if unknown := [name for name in names if name not in self._series]:
            raise InputError(f"'{unknown[0]}' has no trend. {suggest(unknown[0], self._series)}")
        if end.year not in _YEARS:
            raise InputError(f"there are no trends of the year {end.year}.")
        self._close_steps()
        # The present step has not ended, and must not look like a gap.
        end_s = min(end.timestamp(), self.clock.now().timestamp() // STEP_S * STEP_S)
        band = await self._store.read(names, end_s, asked.span_s)
        start, until = (datetime.fromtimestamp(each, UTC) for each in (band.start_s, band.end_s))
        decimals = (self._series[name].quantity.decimals for name in names)
        return Trends(
            time=self.clock.now(),
            start=start,
            step_s=band.step_s,
            steps=band.steps,
            lines=tuple(band.line(row, each) for row, each in enumerate(decimals)),
            **await self._marks.between(start, until),
        )

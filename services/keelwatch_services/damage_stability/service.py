"""damage-stability."""

import asyncio
import time

from keelwatch.live.damage.watch import DamageWatch
from keelwatch.ship import Ship
from keelwatch.stability import has_booklet, load_booklet
from keelwatch_contracts.base import Message, Reply
from keelwatch_contracts.damage import (
    DAMAGE,
    FLOODING_MARKS,
    MARK_FLOODED,
    SHOW_DAMAGE,
    TRY_COUNTER_MEASURE,
    DamageReply,
    FloodingMarks,
    MarkFlooded,
    TryCounterMeasure,
)
from keelwatch_contracts.stability import STABILITY, Stability
from keelwatch_runtime.clock import Clock
from keelwatch_runtime.service import Access, Service
from keelwatch_services.damage_stability.worker import Worker

_PERIOD_S, _LEAST_PERIOD_REAL_S = 2.0, 1.0
_LOOK_REAL_S = 0.2
_RESTS_REAL_S, _RESTS_PER_WORK = (10.0, 60.0), 4.0
_IDLE_REAL_S = 300.0  # after which a worker's memory is returned


class DamageStability(Service):
    """Has the damage cases worked out as the loading changes, and any flooding that is marked."""

    title = "damage calculation"
    access = Access(
        listens=(STABILITY,),
        publishes=(DAMAGE,),
        answers=(MARK_FLOODED, TRY_COUNTER_MEASURE, SHOW_DAMAGE),
        keeps=(FLOODING_MARKS,),
    )

    def __init__(self, name: str, ship: Ship, clock: Clock) -> None:
        super().__init__(name, ship, clock)
        self._watch = DamageWatch(load_booklet(ship), clock)
        # Two workers, so that an emergency never waits for the rule's hundreds of cases.
        self._routine = Worker(ship, niceness=19, patience_real_s=900)
        self._urgent = Worker(ship, niceness=5, patience_real_s=120)

    @classmethod
    def needed(cls, ship: Ship) -> bool:
        return has_booklet(ship) and ship.particulars.hull is not None

    async def start(self) -> None:
        self._storing = asyncio.Lock()
        await self.restore(FLOODING_MARKS, self._restore)
        await self.subscribe(STABILITY, self._on_stability)
        await self.answer(MARK_FLOODED, self._mark)
        await self.answer(TRY_COUNTER_MEASURE, self._try)
        await self.answer(SHOW_DAMAGE, self._show)
        self.every(max(_PERIOD_S, _LEAST_PERIOD_REAL_S * self.clock.speed), self._publish)
        self.spawn(self._keep_working(is_urgent=False))
        self.spawn(self._keep_working(is_urgent=True))

    async def stop(self) -> None:
        await self._routine.close()
        await self._urgent.close()

    def _restore(self, stored: FloodingMarks | None) -> None:
        self._watch.adopt(stored or FloodingMarks(time=self.clock.now()))

    async def _on_stability(self, message: Stability) -> None:
        self._watch.hear(message)

    async def _publish(self) -> None:
        await self.bus.publish(DAMAGE, self._watch.update())

    async def _mark(self, order: MarkFlooded) -> Reply:
        async with self._storing:
            return await self._adopt(self._watch.marked(order))

    async def _try(self, order: TryCounterMeasure) -> Reply:
        async with self._storing:
            return await self._adopt(self._watch.with_trial(order))

    async def _adopt(self, marks: FloodingMarks) -> Reply:
        await self.bus.save(FLOODING_MARKS, marks)
        self._watch.adopt(marks)
        await self._publish()
        return Reply(time=self.clock.now())

    async def _show(self, _: Message) -> DamageReply:
        return DamageReply(time=self.clock.now(), damage=self._watch.update())

    async def _keep_working(self, is_urgent: bool) -> None:
        worker = self._urgent if is_urgent else self._routine
        due = self._watch.urgent_work if is_urgent else self._watch.routine_work
        ended_s = time.monotonic()
        while True:
            started_s, work = time.monotonic(), due()
            for result, job in work:
                result.finish(job, await worker.run(job, self.clock.now()))
                await self._publish()
            if work:
                ended_s = time.monotonic()
                await asyncio.sleep(_rest_real_s(ended_s - started_s, is_urgent))
            else:
                if started_s - ended_s > _IDLE_REAL_S:
                    await worker.close()
                await asyncio.sleep(_LOOK_REAL_S)


def _rest_real_s(worked_s: float, is_urgent: bool) -> float:
    """However fast the loading changes, the rule's cases take about a fifth of a core."""
    least_s, most_s = _RESTS_REAL_S
    return 1.0 if is_urgent else min(max(_RESTS_PER_WORK * worked_s, least_s), most_s)

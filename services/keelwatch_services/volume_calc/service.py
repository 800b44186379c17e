"""volume-calc."""

import asyncio
from collections.abc import Iterable

from keelwatch.errors import InputError
from keelwatch.live.tanks.operation import statements
from keelwatch.live.tanks.plan import check_plan, plan_warnings, with_targets_kept, with_targets_set
from keelwatch.live.tanks.watch import TankWatch
from keelwatch.ship import Ship
from keelwatch_contracts.base import Reply
from keelwatch_contracts.holds import HOLD_PROGRESS, Progress
from keelwatch_contracts.operation import (
    CONFIRM_STOP,
    OPERATION,
    SAY_OPERATION,
    TANK_MEMORY,
    ConfirmStop,
    SayOperation,
    TankMemory,
)
from keelwatch_contracts.readings import READINGS, SOURCES, Readings, Sources
from keelwatch_contracts.tanks import (
    PLAN,
    SET_PLAN,
    SET_TARGETS,
    STORED_PLAN,
    TANKS,
    CargoPlan,
    SetTargets,
)
from keelwatch_runtime.bus import BusError
from keelwatch_runtime.clock import Clock
from keelwatch_runtime.service import Access, Service

_REFRESH_S = 1.0
_HEAD_START_REAL_S = 0.005  # on a small server, the alarm then has the processors to itself
_TANKS_PER_MESSAGE = 100  # keeps a message far below the server's limit of 1 MB


class VolumeCalc(Service):
    """Publishes each tank's state and what the ship is doing, and keeps the cargo plan."""

    title = "tank calculation"
    access = Access(
        listens=(READINGS, SOURCES, HOLD_PROGRESS),
        publishes=(TANKS, PLAN, OPERATION),
        answers=(SET_PLAN, SET_TARGETS, SAY_OPERATION, CONFIRM_STOP),
        keeps=(STORED_PLAN, TANK_MEMORY),
    )

    def __init__(self, name: str, ship: Ship, clock: Clock) -> None:
        super().__init__(name, ship, clock)
        self._watch = TankWatch(ship, clock)
        self._quiet = set(ship.tanks)
        self._plan: CargoPlan | None = None  # None until the stored plan has been read
        self._stored: TankMemory | None = None
        self._storing = asyncio.Lock()

    @classmethod
    def needed(cls, ship: Ship) -> bool:
        return bool(ship.tanks)

    async def start(self) -> None:
        await self.restore(STORED_PLAN, self._restore_plan)
        await self.restore(TANK_MEMORY, self._remember)
        await self.subscribe(READINGS, self._on_readings)
        await self.subscribe(SOURCES, self._on_sources)
        await self.subscribe(HOLD_PROGRESS, self._on_hold_progress)
        await self.answer(SET_PLAN, self._set_plan)
        await self.answer(SET_TARGETS, self._set_targets)
        await self.answer(SAY_OPERATION, self._say)
        await self.answer(CONFIRM_STOP, self._confirm_stop)
        self.every(_REFRESH_S, self._refresh)
        self.spawn(self._keep_memory())

    async def _on_readings(self, message: Readings) -> None:
        if news := self._watch.hear(message):
            self._quiet.difference_update(news)
            # An overfill alarm need not wait while all the other tanks are worked out.
            fullest = self._watch.nearly_full(news)
            await self._publish(fullest)
            if self._watch.has_just_overfilled(fullest):
                await asyncio.sleep(_HEAD_START_REAL_S)
            await self._publish([id for id in news if id not in fullest])

    async def _on_sources(self, message: Sources) -> None:
        self._watch.hear_dips(message)

    async def _on_hold_progress(self, progress: Progress) -> None:
        if progress.state in ("waiting", "working"):
            self._watch.operations.note_bulk_work()

    async def _refresh(self) -> None:
        """Tanks with no news may have gone stale, or the trim may have changed."""
        quiet, self._quiet = self._quiet, set(self.ship.tanks)
        self._watch.update_attitude()
        await self._publish([id for id in self.ship.tanks if id in quiet])
        await self.bus.publish(OPERATION, self._watch.operation())
        if self._plan:
            await self.bus.publish(PLAN, self._plan)

    async def _publish(self, tank_ids: list[str]) -> None:
        for first in range(0, len(tank_ids), _TANKS_PER_MESSAGE):
            some = tank_ids[first : first + _TANKS_PER_MESSAGE]
            await self.bus.publish(TANKS, self._watch.tanks(some))
            await asyncio.sleep(0)  # lets it leave at once

    async def _set_plan(self, plan: CargoPlan) -> Reply:
        async with self._storing:
            return await self._put(with_targets_kept(plan, self._plan, self.ship), plan.by_tank())

    async def _set_targets(self, order: SetTargets) -> Reply:
        async with self._storing:
            if self._plan is None:
                raise InputError("the cargo plan in force is not known. Set that first.")
            plan = with_targets_set(self._plan, order)
            return await self._put(plan, [each.tank for each in order.targets])

    async def _put(self, plan: CargoPlan, changed: Iterable[str]) -> Reply:
        check_plan(plan, self.ship)
        plan = plan.model_copy(update={"time": self.clock.now()})
        await self.bus.save(STORED_PLAN, plan)
        self._adopt(plan)
        await self.bus.publish(PLAN, plan)
        planned, trackers = plan.by_tank(), self._watch.trackers
        warnings = [w for id in changed for w in plan_warnings(planned[id], trackers[id].state())]
        return Reply(time=self.clock.now(), warnings=tuple(warnings))

    def _restore_plan(self, stored: CargoPlan | None) -> None:
        plan = stored or CargoPlan(time=self.clock.now(), name="", operator="", tanks=())
        try:
            check_plan(plan, self.ship)
        except InputError as error:
            self.problems["plan"] = f"the stored cargo plan no longer fits: {error} Set it again"
        else:
            self._adopt(plan)

    def _adopt(self, plan: CargoPlan) -> None:
        self._plan = plan
        self.problems.pop("plan", None)
        self._watch.follow(plan)

    async def _say(self, order: SayOperation) -> Reply:
        said = statements(order.activities, order.operator, self.clock.now())
        async with self._storing:
            await self._store(self._watch.memory().model_copy(update={"said": said}))
            self._watch.operations.say(said)
        await self.bus.publish(OPERATION, self._watch.operation())
        return Reply(time=self.clock.now())

    async def _confirm_stop(self, _: ConfirmStop) -> Reply:
        self._watch.operations.confirm_stop()
        await self.bus.publish(OPERATION, self._watch.operation())
        return Reply(time=self.clock.now())

    def _remember(self, stored: TankMemory | None) -> None:
        self._stored = stored or TankMemory(time=self.clock.now())
        self._watch.remember(self._stored)

    async def _keep_memory(self) -> None:
        """Beside the inbox, so that no level waits for the disk."""
        while True:
            await asyncio.sleep(1)
            async with self._storing:
                now, stored = self._watch.memory(), self._stored
                if stored and (now.said, now.believed_m) != (stored.said, stored.believed_m):
                    try:
                        await self._store(now)
                    except BusError:
                        continue  # alarm-logic tells of a failing store, and this is tried again

    async def _store(self, memory: TankMemory) -> None:
        await self.bus.save(TANK_MEMORY, memory)
        self._stored = memory

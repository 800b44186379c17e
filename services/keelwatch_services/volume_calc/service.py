"""volume-calc."""

import asyncio
from collections.abc import Iterable

from keelwatch.errors import InputError
from keelwatch.live.signals import Signals
from keelwatch.live.tanks.attitude import Attitude
from keelwatch.live.tanks.plan import check_plan, plan_warnings
from keelwatch.live.tanks.tracker import TankTracker
from keelwatch.ship import Ship
from keelwatch_contracts.base import Reply
from keelwatch_contracts.readings import READINGS, Readings
from keelwatch_contracts.tanks import PLAN, SET_PLAN, STORED_PLAN, TANKS, CargoPlan, Tanks
from keelwatch_runtime.clock import Clock
from keelwatch_runtime.service import Access, Service

_REFRESH_S, _VALID_FOR_S = 1.0, 5.0
_TANKS_PER_MESSAGE = 100  # keeps a message far below the server's limit of 1 MB
_NEARLY_FULL_SHARE, _MOST_SENT_FIRST = 0.85, 8


class VolumeCalc(Service):
    """Publishes a tank's state whenever it has news, and keeps the cargo plan."""

    title = "tank calculation"
    access = Access(
        listens=(READINGS,), publishes=(TANKS, PLAN), answers=(SET_PLAN,), keeps=(STORED_PLAN,)
    )

    def __init__(self, name: str, ship: Ship, clock: Clock) -> None:
        super().__init__(name, ship, clock)
        self._signals = Signals(clock)
        self._attitude = Attitude(ship, self._signals)
        self._tanks = {
            id: TankTracker(ship, id, self._signals, self._attitude) for id in ship.tanks
        }
        self._quiet = set(self._tanks)
        self._plan: CargoPlan | None = None  # None until the stored plan has been read

    @classmethod
    def needed(cls, ship: Ship) -> bool:
        return bool(ship.tanks)

    async def start(self) -> None:
        await self.restore(STORED_PLAN, self._restore_plan)
        await self.subscribe(READINGS, self._on_readings)
        await self.answer(SET_PLAN, self._set_plan)
        self.every(_REFRESH_S, self._refresh)

    async def _on_readings(self, message: Readings) -> None:
        owners = self._signals.add(message)
        if ("hull", None) in owners:
            self._attitude.update(self.clock.monotonic_s())
        if news := [id for group, id in owners if group == "tank" and id in self._tanks]:
            self._quiet.difference_update(news)
            # An overfill alarm need not wait while all the other tanks are worked out.
            fullest = self._nearly_full(news)
            await self._publish(fullest)
            await self._publish([id for id in news if id not in fullest])

    def _nearly_full(self, tank_ids: list[str]) -> list[str]:
        shares = {id: self._tanks[id].cargo_depth_share() for id in tank_ids}
        deep = [id for id, share in shares.items() if share >= _NEARLY_FULL_SHARE]
        return sorted(deep, key=lambda id: -shares[id])[:_MOST_SENT_FIRST]

    async def _refresh(self) -> None:
        """Tanks with no news may have gone stale, or the trim may have changed."""
        quiet, self._quiet = self._quiet, set(self._tanks)
        self._attitude.update(self.clock.monotonic_s())
        await self._publish([id for id in self._tanks if id in quiet])
        if self._plan:
            await self.bus.publish(PLAN, self._plan)

    async def _publish(self, tank_ids: list[str]) -> None:
        for first in range(0, len(tank_ids), _TANKS_PER_MESSAGE):
            some = tank_ids[first : first + _TANKS_PER_MESSAGE]
            message = Tanks(
                time=self.clock.now(),
                valid_for_s=self.clock.patience_s(_VALID_FOR_S),
                trim_m=self._attitude.trim_m,
                heel_deg=self._attitude.heel_deg,
                tanks=tuple(self._tanks[id].state() for id in some),
            )
            await self.bus.publish(TANKS, message)
            await asyncio.sleep(0)  # lets it leave at once

    async def _set_plan(self, plan: CargoPlan) -> Reply:
        check_plan(plan, self.ship)
        plan = plan.model_copy(update={"time": self.clock.now()})
        await self.bus.save(STORED_PLAN, plan)
        self._adopt(plan)
        await self.bus.publish(PLAN, plan)
        return Reply(time=self.clock.now(), warnings=tuple(self._warnings(plan)))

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
        planned = {tank.tank: tank for tank in plan.tanks}
        for id, tank in self._tanks.items():
            tank.plan = planned.get(id)

    def _warnings(self, plan: CargoPlan) -> Iterable[str]:
        for planned in plan.tanks:
            yield from plan_warnings(planned, self._tanks[planned.tank].state())

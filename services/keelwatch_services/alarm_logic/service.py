"""alarm-logic."""

import logging
from functools import partial
from typing import Any

from keelwatch.errors import InputError
from keelwatch.ship import Ship
from keelwatch_contracts.alarms import (
    ALARM_COMMAND,
    ALARM_JOURNAL,
    ALARMS,
    SHELF_COMMAND,
    STORED_ALARMS,
    Alarm,
    AlarmCommand,
    Change,
    ShelfCommand,
)
from keelwatch_contracts.base import Message, Reply, Topic
from keelwatch_runtime.clock import Clock
from keelwatch_runtime.service import Access, Service
from keelwatch_services.alarm_logic.runner import STORE_FAILED, RuleRunner
from keelwatch_services.alarm_logic.store import AlarmStore

_log = logging.getLogger(__name__)
_TICK_S = 0.25
_COUNT_SHELVES_REAL_S = 30.0
_STORE_WAIT_REAL_S = 3.0


class AlarmLogic(Service):
    """Publishes an alarm the moment that it changes, and stores it straight after."""

    title = "alarm service"

    def __init__(self, name: str, ship: Ship, clock: Clock) -> None:
        super().__init__(name, ship, clock)
        self._store = AlarmStore(clock)
        self._runner = RuleRunner(ship, clock, self._record)
        self._states = self._runner.states
        self._changed = False
        self.access = Access(
            listens=tuple(self._runner.topics),  # whatever the installed rules need
            publishes=(ALARMS,),
            answers=(ALARM_COMMAND, SHELF_COMMAND),
            keeps=(ALARM_JOURNAL, STORED_ALARMS),
        )

    async def start(self) -> None:
        self.spawn(self._store.keep(self.bus, self._states.adopt, self._states.to_store))
        await self._store.opened(self.bus, _STORE_WAIT_REAL_S)
        for topic in self._runner.topics:
            await self.subscribe(topic, partial(self._hear, topic))
        await self.answer(ALARM_COMMAND, self._obey)
        await self.answer(SHELF_COMMAND, self._shelve)
        self.every(_COUNT_SHELVES_REAL_S * self.clock.speed, self._store_time_left)
        self.every(_TICK_S, self._tick)
        self.every(1.0, self._each_second)
        self.every_real_second(self._publish)

    async def stop(self) -> None:
        await self._store.flushed(1.0)
        for event in self._store.unstored:
            _log.error("not stored", extra={"event": event.model_dump(mode="json")})

    def _record(self, change: Change, alarm: Alarm, operator: str | None) -> None:
        self._store.record(change, alarm, operator)
        self._changed = True

    async def _hear(self, topic: Topic[Any], message: Message) -> None:
        self._runner.hear(topic, message)
        await self._publish_if_changed()

    async def _tick(self) -> None:
        self._states.tick()
        await self._publish_if_changed()

    async def _each_second(self) -> None:
        problem = self._store.problem
        text = f"Alarms are not being stored: {problem}"
        self._states.weigh(
            STORE_FAILED.judge(self.name, present=bool(problem), gone=True, text=text)
        )
        self._runner.each_second()
        await self._publish_if_changed()

    async def _obey(self, command: AlarmCommand) -> Reply:
        key = (command.code, command.subject) if command.code and command.subject else None
        if command.action == "silence":
            self._states.silence(key, command.operator)
        elif key is None:
            raise InputError(f"say which alarm to {command.action}, by its code and subject.")
        elif command.action == "acknowledge":
            self._states.acknowledge(key, command.operator)
        else:
            self._states.reset(key, command.operator)
        return await self._done()

    async def _shelve(self, command: ShelfCommand) -> Reply:
        key = command.code, command.subject
        if command.action == "shelve":
            self._states.shelve(key, command.operator, command.reason, command.for_s, command.seen)
        else:
            self._states.unshelve(key, command.operator)
        return await self._done()

    async def _store_time_left(self) -> None:
        if self._states.has_shelved:
            self._store.save_again()

    async def _done(self) -> Reply:
        await self._publish_if_changed()
        if await self._store.flushed(_STORE_WAIT_REAL_S):
            return Reply(time=self.clock.now())
        return Reply(time=self.clock.now(), warnings=("done, but not yet stored",))

    async def _publish_if_changed(self) -> None:
        if self._changed:
            await self._publish()

    async def _publish(self) -> None:
        self._changed = False
        await self.bus.publish(ALARMS, self._states.message())

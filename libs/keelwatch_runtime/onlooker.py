"""What someone who only listens knows of a running Keelwatch."""

import asyncio
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import AsyncExitStack
from datetime import datetime
from typing import Any

from keelwatch.live.latest import Latest
from keelwatch_contracts.alarms import ALARMS, Alarm, Alarms, Priority, State
from keelwatch_contracts.base import Topic
from keelwatch_contracts.health import HEARTBEATS, SILENCE_REAL_S, Heartbeat
from keelwatch_contracts.readings import SOURCES, Sources
from keelwatch_runtime.bus import Bus


class Onlooker:
    """Whatever has not been heard for a few real seconds reads as None."""

    def __init__(self, services: Sequence[str]) -> None:
        self._services = dict.fromkeys(services)
        self._heartbeats: Latest[Heartbeat] = Latest(time.monotonic)
        self._alarms: Latest[Alarms] = Latest(time.monotonic)
        self._sources: Latest[Sources] = Latest(time.monotonic)

    async def listen(self, bus: Bus) -> None:
        def heartbeat(message: Heartbeat) -> None:
            self._services[message.service] = None
            self._heartbeats.put(message, SILENCE_REAL_S, message.service)

        await bus.subscribe(HEARTBEATS, heartbeat)
        await bus.subscribe(ALARMS, lambda message: self._alarms.put(message, SILENCE_REAL_S))
        await bus.subscribe(SOURCES, lambda message: self._sources.put(message, SILENCE_REAL_S))

    @property
    def heartbeats(self) -> dict[str, Heartbeat | None]:
        return {name: self._heartbeats.get(name) for name in list(self._services)}

    @property
    def alarms(self) -> Alarms | None:
        return self._alarms.get()

    @property
    def sources(self) -> Sources | None:
        return self._sources.get()

    @property
    def page_url(self) -> str | None:
        return next((b.page_url for b in self.heartbeats.values() if b and b.page_url), None)


def alarm_logic_is_silent(now: datetime) -> Alarm:
    """The one alarm that whoever shows alarms has to raise alone."""
    return Alarm(
        code="service-dead",
        subject="alarm-logic",
        priority=Priority.ALARM,
        state=State.UNACKNOWLEDGED,
        active=True,
        text="The alarm service has stopped. No new alarm can come, and those shown may be old",
        advice="Keep the watch by hand, and call the engineer.",
        raised=now,
    )


async def overhear(
    bus: Bus, handlers: Mapping[Topic[Any], Callable[[Any], object]], until: Callable[[], object]
) -> None:
    """Listen until enough has been heard, or for three real seconds."""
    async with AsyncExitStack() as subscriptions:
        for topic, handler in handlers.items():
            subscriptions.push_async_callback((await bus.subscribe(topic, handler)).unsubscribe)
        await wait_until(until)


async def wait_until(condition: Callable[[], object], timeout_real_s: float = 3.0) -> bool:
    deadline_s = time.monotonic() + timeout_real_s
    while not condition() and time.monotonic() < deadline_s:
        await asyncio.sleep(0.02)
    return bool(condition())

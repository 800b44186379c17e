"""What someone who only listens knows of a running Keelwatch."""

import asyncio
import math
import time
from collections.abc import Callable, Sequence
from datetime import datetime

from keelwatch_contracts.alarms import ALARMS, Alarm, Alarms, Priority, State
from keelwatch_contracts.health import HEARTBEATS, SILENCE_REAL_S, Heartbeat
from keelwatch_contracts.readings import SOURCES, Sources
from keelwatch_runtime.bus import Bus


class Onlooker:
    """Whatever has not been heard for a few real seconds reads as None."""

    def __init__(self, services: Sequence[str]) -> None:
        self._heartbeats: dict[str, tuple[Heartbeat | None, float]] = dict.fromkeys(
            services, (None, -math.inf)
        )
        self._alarms: tuple[Alarms | None, float] = None, -math.inf
        self._sources: tuple[Sources | None, float] = None, -math.inf

    async def listen(self, bus: Bus) -> None:
        def heartbeat(message: Heartbeat) -> None:
            self._heartbeats[message.service] = message, time.monotonic()

        def alarms(message: Alarms) -> None:
            self._alarms = message, time.monotonic()

        def sources(message: Sources) -> None:
            self._sources = message, time.monotonic()

        await bus.subscribe(HEARTBEATS, heartbeat)
        await bus.subscribe(ALARMS, alarms)
        await bus.subscribe(SOURCES, sources)

    @property
    def heartbeats(self) -> dict[str, Heartbeat | None]:
        return {
            name: beat if _fresh(at_s) else None for name, (beat, at_s) in self._heartbeats.items()
        }

    @property
    def alarms(self) -> Alarms | None:
        return self._alarms[0] if _fresh(self._alarms[1]) else None

    @property
    def sources(self) -> Sources | None:
        return self._sources[0] if _fresh(self._sources[1]) else None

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
        text="alarm-logic is silent: no alarm can be raised, and the others may be out of date",
        advice="Keep the watch by hand, and read its log.",
        raised=now,
    )


async def wait_until(condition: Callable[[], object], timeout_real_s: float = 3.0) -> bool:
    deadline_s = time.monotonic() + timeout_real_s
    while not condition() and time.monotonic() < deadline_s:
        await asyncio.sleep(0.02)
    return bool(condition())


def _fresh(heard_s: float) -> bool:
    return time.monotonic() - heard_s < SILENCE_REAL_S

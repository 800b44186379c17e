"""Makes alarms durable: each change goes to the journal, and then the whole state to a bucket.

The journal is the truth. After a crash between the two, the events that the stored state lacks
are played onto it. While the store fails, changes wait here, in order.
"""

import asyncio
import uuid
from collections import deque
from collections.abc import Callable, Iterable
from contextlib import suppress

from keelwatch_contracts.alarms import (
    ALARM_JOURNAL,
    STORED_ALARMS,
    Alarm,
    AlarmEvent,
    Change,
    StoredAlarms,
)
from keelwatch_runtime.alarm_journal import read_stored_alarms
from keelwatch_runtime.bus import Bus, BusError
from keelwatch_runtime.clock import Clock
from keelwatch_runtime.journal import Journal

_WAITING_EVENTS = 50_000


class AlarmStore:
    def __init__(self, clock: Clock) -> None:
        self.problem: str | None = None
        self._clock = clock
        # A waiting event is numbered from this start, since the journal may not be open yet.
        self._waiting: deque[AlarmEvent] = deque(maxlen=_WAITING_EVENTS)
        self._recorded = 0
        self._before_start: int | None = None
        self._stirred, self._stored = asyncio.Event(), asyncio.Event()

    def record(self, change: Change, alarm: Alarm, operator: str | None) -> None:
        self._recorded += 1
        self._waiting.append(
            AlarmEvent(
                time=self._clock.now(),
                id=uuid.uuid4().hex,
                sequence=self._recorded,
                change=change,
                alarm=alarm,
                operator=operator,
            )
        )
        self._stored.clear()
        self._stirred.set()

    def save_again(self) -> None:
        """For what changes with no event: the time that a shelf has left."""
        self._stirred.set()

    @property
    def unstored(self) -> list[AlarmEvent]:
        return list(self._waiting)

    async def opened(self, bus: Bus, timeout_s: float) -> None:
        """Wait for the stored alarms, unless the store fails for that long while NATS is there.

        Judging any sooner would raise afresh an alarm that has been acknowledged.
        """
        while True:
            reconnections = bus.reconnections
            if await self.flushed(timeout_s):
                return
            if bus.is_connected and bus.reconnections == reconnections:
                return

    async def flushed(self, timeout_s: float) -> bool:
        """Wait until the journal holds all that has been recorded."""
        with suppress(TimeoutError):
            async with asyncio.timeout(timeout_s):
                await self._stored.wait()
        return self._stored.is_set()

    async def keep(
        self,
        bus: Bus,
        adopt: Callable[[Iterable[Alarm]], None],
        current: Callable[[], Iterable[Alarm]],
    ) -> None:
        """Give `adopt` what was stored, and then store each change, through any failure."""
        journal = Journal(bus, ALARM_JOURNAL)
        while True:
            try:
                await journal.create()
                if self._before_start is None:
                    self._before_start, alarms = await read_stored_alarms(bus)
                    adopt(alarms)
                await self._drop_if_stored(journal)
                while True:
                    self._stirred.clear()
                    await self._write_waiting(journal, self._before_start)
                    last = self._before_start + self._recorded
                    state = StoredAlarms(
                        time=self._clock.now(), sequence=last, alarms=tuple(current())
                    )
                    await bus.save(STORED_ALARMS, state)
                    self.problem = None
                    await self._stirred.wait()
            except BusError as error:
                self.problem = str(error)
                await asyncio.sleep(0.5)

    async def _drop_if_stored(self, journal: Journal[AlarmEvent]) -> None:
        """A write that timed out may have been stored all the same."""
        if self._waiting:
            last = await anext(journal.newest_first(), None)
            if last and last.id == self._waiting[0].id:
                self._waiting.popleft()

    async def _write_waiting(self, journal: Journal[AlarmEvent], before: int) -> None:
        while self._waiting:
            event = self._waiting[0]
            numbered = event.model_copy(update={"sequence": before + event.sequence})
            await journal.append(numbered, event.id)
            if self._waiting[0] is event:
                self._waiting.popleft()
        self._stored.set()

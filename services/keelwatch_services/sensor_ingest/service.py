"""sensor-ingest."""

import asyncio
from collections.abc import Iterable

from prometheus_client import Metric
from prometheus_client.core import CounterMetricFamily

from keelwatch.errors import InputError
from keelwatch.live.hand_entries import Entries
from keelwatch.live.signals import Signals
from keelwatch.ship import Ship
from keelwatch_contracts.base import Reply
from keelwatch_contracts.readings import (
    ENTER_READING,
    MANUAL_ENTRIES,
    MANUAL_SOURCE,
    READINGS,
    SOURCES,
    WITHDRAWN,
    EnterReading,
    ManualEntries,
    Reading,
    Readings,
    Sources,
)
from keelwatch_runtime.bus import BusError
from keelwatch_runtime.clock import Clock
from keelwatch_runtime.service import Access, Service
from keelwatch_services.sensor_ingest.settings import load_drivers
from keelwatch_services.sensor_ingest.source import Source

_ENTRIES_VALID_FOR_S = 5.0  # they are sent again every second


class SensorIngest(Service):
    """Publishes what the instruments and the crew report, and how each source is doing."""

    title = "instrument reader"
    access = Access(
        publishes=(READINGS, SOURCES), answers=(ENTER_READING,), keeps=(MANUAL_ENTRIES,)
    )

    def __init__(self, name: str, ship: Ship, clock: Clock) -> None:
        super().__init__(name, ship, clock)
        self._sources = [Source(driver, self._publish) for driver in load_drivers(ship, clock)]
        self._gauges = Signals(clock)
        self._entries: Entries | None = None
        self._storing = asyncio.Lock()

    async def start(self) -> None:
        for source in self._sources:
            self.spawn(source.run())
        await self.restore(MANUAL_ENTRIES, self._adopt)
        await self.answer(ENTER_READING, self._enter)
        self.every(1.0, self._report)
        self.spawn(self._supersede())

    def collect(self) -> Iterable[Metric]:
        yield from super().collect()
        rejected = CounterMetricFamily(
            "keelwatch_source_rejected", "Sentences and values refused", labels=["source"]
        )
        for source in self._sources:
            rejected.add_metric([source.id], source.rejected)
        yield rejected

    def _adopt(self, stored: ManualEntries | None) -> None:
        self._entries = Entries(stored, self.ship, self.clock)

    async def _publish(self, readings: Readings) -> None:
        await self.bus.publish(READINGS, readings)
        # Noted a little later, so that it does not compete with the services that alarm.
        asyncio.get_running_loop().call_later(0.02, self._gauges.add, readings)

    async def _report(self) -> None:
        sources = tuple(source.status() for source in self._sources)
        entries = self._entries.aged() if self._entries else None
        message = Sources(
            time=self.clock.now(),
            sources=sources,
            entries=entries,
            under_way=self._gauges.under_way,
        )
        await self.bus.publish(SOURCES, message)
        if self._entries and (readings := self._entries.readings()):
            await self._publish_entered(readings)

    async def _publish_entered(self, readings: tuple[Reading, ...]) -> None:
        message = Readings(
            time=self.clock.now(),
            source=MANUAL_SOURCE,
            valid_for_s=self.clock.patience_s(_ENTRIES_VALID_FOR_S),
            sampled_s=self.clock.monotonic_s(),
            readings=readings,
        )
        await self.bus.publish(READINGS, message)

    async def _enter(self, request: EnterReading) -> Reply:
        if self._entries is None:
            raise InputError(
                f"{self.problems[MANUAL_ENTRIES.name]}. Try again when the fault is repaired."
            )
        async with self._storing:
            before = {entry.signal for entry in self._entries.aged()}
            entries = self._entries.with_entry(request, self._gauges)
            await self.bus.save(MANUAL_ENTRIES, entries)
            self._entries.adopt(entries)
        for signal in before - {entry.signal for entry in entries.entries}:
            await self._publish_entered((Reading(signal=signal, value=None, problem=WITHDRAWN),))
        await self._report()
        if request.value is not None and entries.entries[-1].superseded:
            note = "an instrument measures this, so the entry only serves as a check on it"
            return Reply(time=self.clock.now(), warnings=(note,))
        return Reply(time=self.clock.now())

    async def _supersede(self) -> None:
        """Retire entries that an instrument has taken over, lest they return when it fails."""
        while True:
            await asyncio.sleep(1)
            async with self._storing:
                if self._entries and (entries := self._entries.with_superseded(self._gauges)):
                    self._entries.adopt(entries)
                    try:
                        await self.bus.save(MANUAL_ENTRIES, entries)
                    except BusError:
                        continue  # the next entry stores it too

"""sensor-ingest."""

import asyncio
from collections.abc import Iterable

from prometheus_client import Metric
from prometheus_client.core import CounterMetricFamily

from keelwatch.errors import InputError
from keelwatch.instruments.signals import in_words
from keelwatch.live.entry_preview import EntryPreviews
from keelwatch.live.hand_entries import Entries
from keelwatch.live.known_readings import KnownReadings
from keelwatch.live.own_alarms import warnings_for, with_order
from keelwatch.live.signals import Signals
from keelwatch.ship import Ship
from keelwatch_contracts.base import Reply
from keelwatch_contracts.own_alarms import (
    OWN_ALARMS,
    SET_OWN_ALARM,
    STORED_OWN_ALARMS,
    OwnAlarms,
    SetOwnAlarm,
)
from keelwatch_contracts.readings import (
    ENTER_READING,
    MANUAL_ENTRIES,
    MANUAL_SOURCE,
    PREVIEW_READINGS,
    READINGS,
    SOURCES,
    WITHDRAWN,
    EnterReading,
    EntryReply,
    ManualEntries,
    Preview,
    PreviewReadings,
    Reading,
    Readings,
    Sources,
)
from keelwatch_contracts.tanks import PLAN, CargoPlan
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
        listens=(PLAN,),
        publishes=(READINGS, SOURCES, OWN_ALARMS),
        answers=(ENTER_READING, PREVIEW_READINGS, SET_OWN_ALARM),
        keeps=(MANUAL_ENTRIES, STORED_OWN_ALARMS),
    )

    def __init__(self, name: str, ship: Ship, clock: Clock) -> None:
        super().__init__(name, ship, clock)
        self._sources = [Source(driver, self._publish) for driver in load_drivers(ship, clock)]
        self._gauges = Signals(clock)
        self._entries: Entries | None = None
        self._previews = EntryPreviews(ship, clock, self._gauges)
        self._own_alarms: OwnAlarms | None = None
        self._storing = asyncio.Lock()

    async def start(self) -> None:
        for source in self._sources:
            self.spawn(source.run())
        await self.restore(MANUAL_ENTRIES, self._adopt)
        await self.answer(ENTER_READING, self._enter)
        await self.answer(PREVIEW_READINGS, self._preview)
        await self.subscribe(PLAN, self._hear_plan)
        await self.restore(STORED_OWN_ALARMS, self._adopt_own_alarms)
        await self.answer(SET_OWN_ALARM, self._set_own_alarm)
        self.every(1.0, self._report)
        self.every_real_second(self._publish_own_alarms)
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

    def _adopt_own_alarms(self, stored: OwnAlarms | None) -> None:
        self._own_alarms = stored or OwnAlarms(time=self.clock.now(), alarms=())

    async def _hear_plan(self, plan: CargoPlan) -> None:
        self._previews.plan.add(plan)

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

    def _unread(self, document_name: str) -> InputError:
        return InputError(f"{self.problems[document_name]}. Try again when the fault is repaired.")

    async def _preview(self, request: PreviewReadings) -> Preview:
        if self._entries is None:
            raise self._unread(MANUAL_ENTRIES.name)
        return self._previews.preview(self._entries, request.entries)

    async def _enter(self, request: EnterReading) -> EntryReply:
        """It asks nothing: whoever has a person to ask sends for a preview first."""
        if self._entries is None:
            raise self._unread(MANUAL_ENTRIES.name)
        async with self._storing:
            changes = self._previews.changes(self._entries, request)
            before = {entry.signal for entry in self._entries.aged()}
            entries = self._entries.with_entry(request, self._gauges)
            await self.bus.save(MANUAL_ENTRIES, entries)
            self._entries.adopt(entries)
        for signal in before - {entry.signal for entry in entries.entries}:
            await self._publish_entered((Reading(signal=signal, value=None, problem=WITHDRAWN),))
        await self._report()
        if request.value is not None and entries.entries[-1].superseded:
            note = f"the entry for {in_words(request.signal)} is a check on its gauge"
            return EntryReply(time=self.clock.now(), changes=changes, warnings=(note,))
        return EntryReply(time=self.clock.now(), changes=changes)

    async def _set_own_alarm(self, order: SetOwnAlarm) -> Reply:
        if self._own_alarms is None:
            raise self._unread(STORED_OWN_ALARMS.name)
        alarms = with_order(self.ship, self._own_alarms, order, self.clock.now())
        await self.bus.save(STORED_OWN_ALARMS, alarms)
        self._own_alarms = alarms
        await self._publish_own_alarms()
        if order.high is None and order.low is None:
            return Reply(time=self.clock.now())
        entries = self._entries.aged() if self._entries else ()
        known = KnownReadings(self.ship, self._gauges, entries)
        warnings = warnings_for(self.ship, alarms, order.signal, known)
        return Reply(time=self.clock.now(), warnings=tuple(warnings))

    async def _publish_own_alarms(self) -> None:
        if self._own_alarms:
            await self.bus.publish(OWN_ALARMS, self._own_alarms)

    async def _supersede(self) -> None:
        """Retire entries that an instrument has taken over, lest they return when it fails."""
        while True:
            await asyncio.sleep(1)
            self._previews.note_gauges()
            async with self._storing:
                if self._entries and (entries := self._entries.with_superseded(self._gauges)):
                    self._entries.adopt(entries)
                    try:
                        await self.bus.save(MANUAL_ENTRIES, entries)
                    except BusError:
                        continue  # the next entry stores it too

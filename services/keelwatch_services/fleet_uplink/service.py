"""fleet-uplink."""

import asyncio
from collections import deque
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import partial
from typing import Any

from prometheus_client import Metric
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily

from keelwatch.ship import Ship
from keelwatch_contracts.alarms import ALARM_EVENTS, ALARM_JOURNAL, ALARMS
from keelwatch_contracts.base import Message, Topic
from keelwatch_contracts.fleet import ALARM_BATCHES, BACKLOG, OUTBOX, SUMMARY, Summary
from keelwatch_fleet.leaf import in_fleet, read_fleet_settings, uplink_subjects
from keelwatch_runtime.bus import BusError
from keelwatch_runtime.clock import Clock
from keelwatch_runtime.onlooker import wait_until
from keelwatch_runtime.service import Access, Service
from keelwatch_services.fleet_uplink.lane import Lane
from keelwatch_services.fleet_uplink.logs import AlarmLog, Outbox
from keelwatch_services.fleet_uplink.pause import Pause
from keelwatch_services.fleet_uplink.shore import Shore
from keelwatch_services.fleet_uplink.summary import Summariser

_LOOK_REAL_S, _SETTLE_REAL_S = 1.0, 0.05
_MOST_EXTRA_SUMMARIES, _EXTRAS_AN_INTERVAL = 10.0, 0.25  # for changes of alarms
_MOST_UNSTORED_SUMMARIES = 60


class FleetUplink(Service):
    """Sends the ship's present state first, then alarm events, and the backlog only after those.

    A link that is down is no fault aboard: the ship needs nothing from it.
    """

    title = "link to the office"
    access = Access(
        listens=(*Summariser.topics, ALARM_EVENTS),
        keeps=(OUTBOX,),
        reads=(ALARM_JOURNAL,),
        sends_to=tuple(uplink_subjects()),
    )

    def __init__(self, name: str, ship: Ship, clock: Clock) -> None:
        super().__init__(name, ship, clock)
        self._interval_s = read_fleet_settings(ship).summary_interval_s
        self._summariser = Summariser(ship, clock, self._interval_s)
        self._due: deque[Summary] = deque(maxlen=_MOST_UNSTORED_SUMMARIES)
        self._summary_wanted, self._event_heard = asyncio.Event(), asyncio.Event()
        self._reported_alarms: object = None
        self._extra_summaries = _MOST_EXTRA_SUMMARIES
        self._shore: Shore | None = None

    @classmethod
    def needed(cls, ship: Ship) -> bool:
        return in_fleet(ship)

    async def start(self) -> None:
        shore, self._outbox = Shore(self.bus), Outbox(self.bus)
        self._events = Lane(AlarmLog(self.bus), shore, ALARM_BATCHES, self.clock)
        self._backlog = Lane(self._outbox, shore, BACKLOG, self.clock)
        self._shore = shore
        for topic in Summariser.topics:
            await self.subscribe(topic, partial(self._hear, topic))
        await self.subscribe(ALARM_EVENTS, self._hear_event)

        def link_is_free() -> bool:
            no_event_waits = self._events.waiting == 0  # and not None, which is unknown
            return shore.is_up and no_event_waits and not self._summary_wanted.is_set()

        self.spawn(self._send_summaries(shore))
        self.spawn(self._carry(self._events, self._event_heard, lambda: True))
        self.spawn(self._carry(self._backlog, asyncio.Event(), link_is_free))

    async def _hear(self, topic: Topic[Any], message: Message) -> None:
        self._summariser.hear(topic, message)
        if topic is ALARMS:
            await self._report_change_of_alarms()

    async def _hear_event(self, _: Message) -> None:
        self._event_heard.set()

    async def _report_change_of_alarms(self) -> None:
        """Rationed, so that a flood cannot run up the bill. The events all go in any case."""
        changed = self._summariser.alarm_states() != self._reported_alarms
        if changed and self._extra_summaries >= 1 and not self._summary_wanted.is_set():
            self._extra_summaries -= 1
            self._summary_wanted.set()

    async def _each_interval(self) -> None:
        self._due.append(self._summary())
        self._extra_summaries = min(
            self._extra_summaries + _EXTRAS_AN_INTERVAL, _MOST_EXTRA_SUMMARIES
        )
        self._summary_wanted.set()

    def _summary(self) -> Summary:
        return self._summariser.summary(self._events.waiting, self._backlog.waiting)

    async def _send_summaries(self, shore: Shore) -> None:
        await wait_until(lambda: self._summariser.fresh(ALARMS))  # rather than say "unknown"
        self.every(self._interval_s, self._each_interval)
        self.every_real_second(self._report_change_of_alarms)  # alarm-logic may have gone silent
        pause = Pause()
        while True:
            await self._summary_wanted.wait()
            await asyncio.sleep(_SETTLE_REAL_S)
            self._summary_wanted.clear()
            self._reported_alarms = self._summariser.alarm_states()
            superseded = self._due[-1] if self._due else None  # by the one that goes now
            pause_s = 0.0
            try:
                await shore.send(SUMMARY, self._summary())
            except BusError as error:
                self._summary_wanted.set()
                pause_s = pause.after(error)
            else:
                pause.reset()
                if superseded and superseded in self._due:
                    self._due.remove(superseded)
            await self._store_missed_summaries(shore)
            await asyncio.sleep(pause_s)

    async def _store_missed_summaries(self, shore: Shore) -> None:
        # On a good link, the newest may have fallen due just now, and is about to go.
        keep = int(self._summary_wanted.is_set() and shore.is_up)
        try:
            while len(self._due) > keep:
                await self._outbox.put(oldest := self._due[0])
                if oldest in self._due:
                    self._due.remove(oldest)
        except BusError as error:
            self.problems["outbox"] = str(error)
        else:
            self.problems.pop("outbox", None)

    async def _carry(
        self, lane: Lane[Any], stirred: asyncio.Event, may_send: Callable[[], bool]
    ) -> None:
        pause = Pause()
        while True:
            stirred.clear()
            try:
                if may_send():
                    await lane.look()
                    if lane.waiting:
                        await lane.send()
                        pause.reset()
                        continue
            except BusError as error:
                await asyncio.sleep(pause.after(error))
                continue
            with suppress(TimeoutError):
                async with asyncio.timeout(_LOOK_REAL_S):
                    await stirred.wait()
                await asyncio.sleep(_SETTLE_REAL_S)  # until it is stored, with any that follow

    def collect(self) -> Iterable[Metric]:
        yield from super().collect()
        if (shore := self._shore) is None:
            return
        yield GaugeMetricFamily("keelwatch_uplink_up", "1 if the hub answers", int(shore.is_up))
        yield CounterMetricFamily("keelwatch_uplink_sent_bytes", "Sent ashore", shore.sent_bytes)
        waiting = GaugeMetricFamily("keelwatch_uplink_waiting", "Not yet ashore", labels=["log"])
        for name, count in (("alarms", self._events.waiting), ("summaries", self._backlog.waiting)):
            if count is not None:
                waiting.add_metric([name], count)
        yield waiting

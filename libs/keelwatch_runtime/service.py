"""The base of every service."""

import asyncio
import logging
import os
import time
import uuid
from abc import ABC, abstractmethod
from collections.abc import Awaitable, Callable, Coroutine, Iterable
from dataclasses import dataclass
from typing import Any

from nats.aio.msg import Msg
from prometheus_client import Metric
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily
from pydantic import ValidationError

from keelwatch.errors import InputError
from keelwatch.ship import Ship
from keelwatch_contracts.base import Document, M, Message, R, Request, Stream, Topic, first_fault
from keelwatch_contracts.health import HEARTBEATS, SILENCE_REAL_S, Heartbeat
from keelwatch_runtime.bus import Bus, BusError, encode
from keelwatch_runtime.clock import Clock
from keelwatch_runtime.inbox import Inbox, Work, lane_of

_log = logging.getLogger(__name__)
_SHORTEST_PERIOD_REAL_S = 0.05


def life_s(message: Message, clock: Clock) -> float:
    """How long a message stands: as it says, or else until its sender would count as dead."""
    return getattr(message, "valid_for_s", None) or SILENCE_REAL_S * clock.speed


@dataclass(frozen=True)
class Access:
    """All that a service does on the bus, beside its heartbeat. NATS lets it do no more."""

    listens: tuple[Topic[Any], ...] = ()
    publishes: tuple[Topic[Any], ...] = ()
    answers: tuple[Request[Any, Any], ...] = ()
    asks: tuple[Request[Any, Any], ...] = ()
    keeps: tuple[Document[Any] | Stream[Any], ...] = ()
    reads: tuple[Document[Any] | Stream[Any], ...] = ()  # that others keep
    sends_to: tuple[str, ...] = ()  # subjects outside the contracts, such as the fleet's link

    @property
    def stored(self) -> tuple[Document[Any] | Stream[Any], ...]:
        return (*self.keeps, *self.reads)


@dataclass(frozen=True)
class Wiring:
    """What a service needs of the host, and so what its container is given."""

    devices: tuple[str, ...] = ()
    tcp_ports: tuple[int, ...] = ()  # that it listens on, for other computers
    udp_ports: tuple[int, ...] = ()


class Service(ABC):
    """A plugin in the `keelwatch.services` group.

    Read and check settings in `__init__`, raising `InputError`, and open nothing there: the
    supervisor builds each service once, and runs a copy of it at every restart. An exception in a
    handler ends the process, which is then restarted and reported. It is never swallowed.
    """

    title = ""  # what the crew would call its job, such as "tank calculation"
    access = Access()
    wiring = Wiring()
    bus: Bus

    def __init__(self, name: str, ship: Ship, clock: Clock) -> None:
        self.name, self.ship, self.clock = name, ship, clock
        self.problems: dict[str, str] = {}  # any entry makes the service unhealthy, and alarms
        self.page_url: str | None = None
        self._inbox = Inbox()
        self._beat_s: float | None = None

    @classmethod
    def needed(cls, ship: Ship) -> bool:
        """Whether the service has anything to do on this ship."""
        return True

    @abstractmethod
    async def start(self) -> None:
        """Restore state, subscribe, and set timers."""

    async def stop(self) -> None:  # noqa: B027
        """Finish what must not be left half done. The bus is still there."""

    async def subscribe(
        self,
        topic: Topic[M],
        handler: Callable[[M], Awaitable[None]],
        is_wanted: Callable[[bytes], object] | None = None,
    ) -> None:
        """`is_wanted` may pass over a message by its bytes, which saves decoding it."""

        async def receive(raw: Msg) -> None:
            async def handle() -> None:
                if (message := self.bus.decode(topic.message, raw.data)) is not None:
                    await handler(message)

            if is_wanted is None or is_wanted(raw.data):
                self._inbox.put_message(handle, lane_of(raw.subject, raw.data))

        await self.bus.listen(topic.subject(self.ship.id), receive)

    def every(self, period_s: float, work: Work) -> None:
        """Do `work` now and then every `period_s` of ship's time, in turn with the messages."""

        async def tick() -> None:
            while True:
                self._inbox.put_chore(work)
                await asyncio.sleep(max(period_s / self.clock.speed, _SHORTEST_PERIOD_REAL_S))

        self.spawn(tick())

    def every_real_second(self, work: Work) -> None:
        self.every(self.clock.speed, work)

    def spawn(self, job: Coroutine[Any, Any, None]) -> None:
        """Run a job beside the inbox for as long as the service runs."""
        self._jobs.create_task(job)

    async def answer(self, request: Request[M, R], handler: Callable[[M], Awaitable[R]]) -> None:
        """Answer requests one at a time, beside the inbox. An `InputError` becomes a refusal."""

        async def respond(data: bytes) -> R:
            try:
                message = request.message.model_validate_json(data)
            except ValidationError as error:
                self.bus.malformed += 1
                return request.reply(time=self.clock.now(), refusal=first_fault(error))
            try:
                return await handler(message)
            except (InputError, BusError) as error:
                return request.reply(time=self.clock.now(), refusal=str(error))
            except Exception as error:  # noqa: BLE001 - whoever asked is told
                _log.exception("%s failed", request.name)
                return request.reply(time=self.clock.now(), refusal=f"{self.name} failed: {error}")

        async def receive(raw: Msg) -> None:
            if not self.bus.fits(data := encode(await respond(raw.data))):
                refusal = f"{request.name}: the answer is too large for NATS"
                data = encode(request.reply(time=self.clock.now(), refusal=refusal))
            if raw.reply.startswith("_INBOX."):  # or the asker could publish in this one's name
                await self.bus.client.publish(raw.reply, data)

        await self.bus.listen(request.subject(self.ship.id), receive)

    async def restore(self, document: Document[M], adopt: Callable[[M | None], None]) -> None:
        """Hand the stored message to `adopt`. If the store fails, keep trying in the background."""

        async def attempt() -> bool:
            try:
                stored = await self.bus.load(document)
            except BusError as error:
                self.problems[document.name] = str(error)
                return False
            self.problems.pop(document.name, None)
            adopt(stored)
            return True

        async def persist() -> None:
            while not await attempt():
                await asyncio.sleep(1)

        if not await attempt():
            self.spawn(persist())

    @property
    def silent_real_s(self) -> float | None:
        """The time since the last heartbeat, or None before the first."""
        return None if self._beat_s is None else time.monotonic() - self._beat_s

    def collect(self) -> Iterable[Metric]:
        """Metrics, read from another thread at each scrape. Extend this to add more."""
        for name, meaning, count in (
            ("handled", "Messages and timers handled", self._inbox.handled),
            ("shed", "Messages dropped because the inbox was full", self._inbox.shed),
            ("malformed", "Messages that broke their contract", self.bus.malformed),
        ):
            yield CounterMetricFamily(f"keelwatch_service_{name}", meaning, count)
        yield GaugeMetricFamily("keelwatch_service_backlog", "Work waiting", len(self._inbox))
        problems = self._all_problems()
        yield GaugeMetricFamily("keelwatch_service_problems", "Faults", len(problems))
        silent_s = self.silent_real_s
        beating = silent_s is not None and silent_s < SILENCE_REAL_S
        healthy = beating and self.bus.is_connected and not problems
        yield GaugeMetricFamily("keelwatch_service_healthy", "1 if all is well", int(healthy))

    def _all_problems(self) -> tuple[str, ...]:
        return (*self.problems.values(), *self.bus.problems.values())

    async def run(self, bus: Bus, metrics_url: str) -> None:
        """Work until cancelled."""
        self.bus = bus
        instance, started_s = uuid.uuid4().hex, time.monotonic()

        async def beat() -> None:
            if bus.client.is_closed:  # nats-py gives up after some errors from the server
                raise BusError(f"the connection has closed: {bus.client.last_error}")
            self._beat_s = time.monotonic()
            heartbeat = Heartbeat(
                time=self.clock.now(),
                service=self.name,
                title=self.title,
                instance=instance,
                running_real_s=round(self._beat_s - started_s),
                pid=os.getpid(),
                handled=self._inbox.handled,
                shed=self._inbox.shed,
                malformed=bus.malformed,
                problems=self._all_problems(),
                metrics_url=metrics_url,
                # From outside its container, a page has another address.
                page_url=self.page_url and os.environ.get("KEELWATCH_PAGE_URL", self.page_url),
            )
            await bus.publish(HEARTBEATS.of(self.name), heartbeat)

        async with asyncio.TaskGroup() as self._jobs:
            await self.start()
            self.every_real_second(beat)
            try:
                await self._inbox.work()
            finally:
                await self.stop()

"""bridge-display."""

import asyncio
import logging
import os
from functools import partial
from typing import Any

from nats.aio.msg import Msg

from keelwatch.ship import Ship
from keelwatch_contracts.alarms import ALARM_COMMAND, ALARM_JOURNAL
from keelwatch_contracts.bridge import BRIDGE_MEMORY, ENTRY_JOURNAL, BridgeMemory
from keelwatch_runtime import reports
from keelwatch_runtime.bus import BusError
from keelwatch_runtime.clock import Clock
from keelwatch_runtime.plugins import needed_services
from keelwatch_runtime.service import Access, Service
from keelwatch_services.bridge_display.address import Address
from keelwatch_services.bridge_display.door import Door
from keelwatch_services.bridge_display.feed import Feed
from keelwatch_services.bridge_display.forms import REQUESTS
from keelwatch_services.bridge_display.parts import CHANNELS, Channel

_log = logging.getLogger(__name__)
_DEMO_VARIABLE = "KEELWATCH_BRIDGE_DEMO"


class BridgeDisplay(Service):
    """Serves the page, feeds it the ship's state, and passes its operators' orders on."""

    access = Access(
        listens=(*(channel.topic for channel in CHANNELS), *reports.ACCESS.listens),
        asks=(ALARM_COMMAND, *REQUESTS, *reports.ACCESS.asks),
        keeps=(BRIDGE_MEMORY, ENTRY_JOURNAL),
        reads=(ALARM_JOURNAL, *reports.ACCESS.reads),
    )

    def __init__(self, name: str, ship: Ship, clock: Clock) -> None:
        super().__init__(name, ship, clock)
        self._address = Address.from_environment()
        self._services = needed_services(ship)
        self._door = Door(ship.folder, clock, os.environ.get(_DEMO_VARIABLE) == "1", self._store)
        self._port: int | None = None
        self._stored_port: int | None = None

    async def start(self) -> None:
        # Imported here, so that the other services and commands do not carry a web server.
        from keelwatch_services.bridge_display.guard import Guard
        from keelwatch_services.bridge_display.server import PageServer
        from keelwatch_services.bridge_display.web import Web

        self._storing = asyncio.Lock()
        self._feed = Feed(self.clock, self.bus.decode)
        for channel in CHANNELS:
            if channel.is_busy:
                self.spawn(self._listen_while_watched(channel))
            else:
                subject = channel.topic.subject(self.ship.id)
                await self.bus.listen(subject, partial(self._hear, channel))
        await self.restore(BRIDGE_MEMORY, self._restore)
        listener = self._address.listen(self._stored_port)
        self._port = listener.getsockname()[1]
        self.page_url = self._address.url(self._port)
        web = Web(self.ship, self.clock, self.bus, self._services, self._feed, self._door)
        self._server = PageServer(Guard(web.app(), self._address))
        self._serving = asyncio.create_task(self._server.serve_on(listener))
        self.spawn(self._watch_server())
        self._door.operators()
        self.every_real_second(self._note_problems)
        if self._port != self._stored_port and BRIDGE_MEMORY.name not in self.problems:
            await self._store()

    async def stop(self) -> None:
        self._feed.close()
        self._server.stop()
        await asyncio.wait([self._serving])

    async def _watch_server(self) -> None:
        """Shielded, so that `stop` can close the browsers' connections in good order."""
        await asyncio.shield(self._serving)

    async def _listen_while_watched(self, channel: Channel[Any]) -> None:
        subject, hear = channel.topic.subject(self.ship.id), partial(self._hear, channel)
        while True:
            await self._feed.until(watched=True)
            subscription = await self.bus.listen(subject, hear)
            await self._feed.until(watched=False)
            await subscription.unsubscribe()
            self._feed.forget(channel)

    async def _hear(self, channel: Channel[Any], raw: Msg) -> None:
        self._feed.hear(channel, raw.data)

    async def _note_problems(self) -> None:
        """A bad operators' file is an alarm, and no reason to leave the bridge without a page."""
        if self._door.problem:
            self._door.operators()
        if self._door.problem:
            self.problems["operators"] = self._door.problem
        else:
            self.problems.pop("operators", None)

    def _restore(self, memory: BridgeMemory | None) -> None:
        if memory:
            self._stored_port = memory.port
            self._door.sign_ins.adopt(memory.sign_ins)

    async def _store(self) -> bool:
        """A store that fails must not keep an operator from acknowledging."""
        async with self._storing:
            sign_ins = self._door.sign_ins.current()
            memory = BridgeMemory(time=self.clock.now(), port=self._port, sign_ins=sign_ins)
            try:
                await self.bus.save(BRIDGE_MEMORY, memory)
            except BusError as error:
                _log.warning("%s", error)
                return False
            return True

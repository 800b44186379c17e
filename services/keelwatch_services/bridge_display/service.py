"""bridge-display."""

import asyncio
import logging
import os
from dataclasses import replace
from functools import partial
from typing import Any

from nats.aio.msg import Msg

from keelwatch.ship import Ship
from keelwatch_contracts.alarms import ALARM_COMMAND, ALARM_JOURNAL, SHELF_COMMAND
from keelwatch_contracts.base import Reply
from keelwatch_contracts.bridge import BRIDGE_MEMORY, ENTRY_JOURNAL, BridgeMemory
from keelwatch_contracts.readings import PREVIEW_READINGS
from keelwatch_contracts.units import SET_UNITS, STORED_UNITS, ChosenUnits
from keelwatch_runtime.bus import BusError
from keelwatch_runtime.clock import Clock
from keelwatch_runtime.plugins import is_desk, needed_services
from keelwatch_runtime.service import Service
from keelwatch_runtime.units import as_ship_units
from keelwatch_runtime.view import Channel
from keelwatch_services.bridge_display.address import Address
from keelwatch_services.bridge_display.authenticator import Authenticator
from keelwatch_services.bridge_display.contents import PageContents
from keelwatch_services.bridge_display.feed import Feed

_log = logging.getLogger(__name__)
_DEMO_VARIABLE = "KEELWATCH_BRIDGE_DEMO"


class BridgeDisplay(Service):
    """Serves the page, feeds it the ship's state, and passes its operators' orders on."""

    title = "bridge page"

    def __init__(self, name: str, ship: Ship, clock: Clock) -> None:
        super().__init__(name, ship, clock)
        self._address = Address.from_environment()
        self._contents = PageContents(ship, needed_services(ship))
        of_plugins = self._contents.access
        self.access = replace(
            of_plugins,
            asks=(ALARM_COMMAND, SHELF_COMMAND, PREVIEW_READINGS, *of_plugins.asks),
            answers=(SET_UNITS,),
            keeps=(BRIDGE_MEMORY, ENTRY_JOURNAL, STORED_UNITS),
            reads=(ALARM_JOURNAL, *of_plugins.reads),
        )
        self.problems |= {fault: fault for fault in self._contents.faults}
        guest = "desk" if is_desk() and self._address.is_loopback else None
        self._authenticator = Authenticator(
            ship.folder, clock, os.environ.get(_DEMO_VARIABLE) == "1", self._store, guest
        )
        self._port: int | None = None
        self._stored_port: int | None = None

    async def start(self) -> None:
        # Imported here, so that the other services and commands do not carry a web server.
        from keelwatch_services.bridge_display.guard import Guard
        from keelwatch_services.bridge_display.routes import Routes
        from keelwatch_services.bridge_display.server import PageServer

        self._storing = asyncio.Lock()
        self._feed = Feed(self.clock, self.bus.decode, self.problems)
        for channel in self._contents.channels:
            if channel.is_busy:
                self.spawn(self._listen_while_watched(channel))
            else:
                subject = channel.topic.subject(self.ship.id)
                await self.bus.listen(subject, partial(self._hear, channel))
        await self.restore(BRIDGE_MEMORY, self._restore)
        await self.restore(STORED_UNITS, self._adopt_units)
        await self.answer(SET_UNITS, self._set_units)
        listener = self._address.listen(self._stored_port)
        self._port = listener.getsockname()[1]
        self.page_url = self._address.url(self._port)
        routes = Routes(
            self.ship, self.clock, self.bus, self._contents, self._feed, self._authenticator
        )
        self._server = PageServer(Guard(routes.app(), self._address))
        self._serving = asyncio.create_task(self._server.serve_on(listener))
        self.spawn(self._watch_server())
        self._authenticator.operators()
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
        if self._authenticator.problem:
            self._authenticator.operators()
        if self._authenticator.problem:
            self.problems["operators"] = self._authenticator.problem
        else:
            self.problems.pop("operators", None)

    async def _set_units(self, chosen: ChosenUnits) -> Reply:
        await self.bus.save(STORED_UNITS, chosen)
        self._adopt_units(chosen)
        return Reply(time=self.clock.now())

    def _adopt_units(self, chosen: ChosenUnits | None) -> None:
        self._feed.units = as_ship_units(chosen)

    def _restore(self, memory: BridgeMemory | None) -> None:
        if memory:
            self._stored_port = memory.port
            self._authenticator.sign_ins.adopt(memory.sign_ins)

    async def _store(self) -> bool:
        """A store that fails must not keep an operator from acknowledging."""
        async with self._storing:
            sign_ins = self._authenticator.sign_ins.current()
            memory = BridgeMemory(time=self.clock.now(), port=self._port, sign_ins=sign_ins)
            try:
                await self.bus.save(BRIDGE_MEMORY, memory)
            except BusError as error:
                _log.warning("%s", error)
                return False
            return True

"""The bridge page with no ship behind it, fed with hand-made messages."""

import asyncio
import socket
from contextlib import asynccontextmanager
from datetime import UTC, datetime

from keelwatch.ship import load_ship
from keelwatch_contracts import alarms
from keelwatch_runtime.bus import encode
from keelwatch_runtime.clock import Clock
from keelwatch_services.bridge_display.address import Address
from keelwatch_services.bridge_display.authenticator import Authenticator
from keelwatch_services.bridge_display.contents import PageContents
from keelwatch_services.bridge_display.feed import Feed
from keelwatch_services.bridge_display.guard import Guard
from keelwatch_services.bridge_display.routes import Routes
from keelwatch_services.bridge_display.server import PageServer
from keelwatch_sim.catalogue import SHIPS
from tests.support.browser import visiting

NOW = datetime(2026, 1, 1, tzinfo=UTC)


@asynccontextmanager
async def stage(browser, services, ship_name="demo-bulk-carrier"):
    """The page, and a function that publishes to it."""
    ship, clock, said = load_ship(SHIPS / ship_name), Clock(), {}
    contents = PageContents(ship, services)
    feed = Feed(clock, lambda model, data: model.model_validate_json(data))

    def say(topic, **fields):
        channel = next(each for each in contents.channels if each.topic == topic)
        said[channel, fields.get("source")] = encode(
            topic.message.model_validate({"time": NOW} | fields)
        )

    async def repeat():
        while True:
            for (channel, _), data in said.items():
                feed.hear(channel, data)
            await asyncio.sleep(0.2)

    say(alarms.ALARMS, alarms=(), summary={}, flood=False)
    routes = Routes(
        ship, clock, None, contents, feed, Authenticator(ship.folder, clock, False, None)
    )
    server = PageServer(Guard(routes.app(), Address()))
    listener = socket.create_server(("127.0.0.1", 0))
    serving, repeating = map(asyncio.create_task, (server.serve_on(listener), repeat()))
    try:
        async with visiting(browser, Address().url(listener.getsockname()[1])) as page:
            yield page, say
    finally:
        repeating.cancel()
        feed.close()
        server.stop()
        await serving

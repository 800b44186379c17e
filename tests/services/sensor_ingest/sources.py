"""Runs one source, and keeps what it publishes."""

import asyncio
from contextlib import asynccontextmanager

from keelwatch_runtime.clock import Clock
from keelwatch_services.sensor_ingest.settings import load_drivers
from keelwatch_services.sensor_ingest.source import Source
from tests.support.ships import barge, source


class Heard:
    def __init__(self):
        self.messages, self.readings = [], []

    async def __call__(self, message):
        self.messages.append(message)
        self.readings += message.readings

    def values(self, signal):
        return [each.value for each in self.readings if each.signal == signal]


@asynccontextmanager
async def running(driver):
    heard = Heard()
    heard.source = Source(driver, heard)
    task = asyncio.create_task(heard.source.run())
    try:
        yield heard
    finally:
        task.cancel()
        await asyncio.wait([task])


def reading(folder, driver, points=(), **keys):
    ship = barge(folder / "ship", sensors=source("it", driver, points, **keys))
    return running(load_drivers(ship, Clock())[0])

"""A scenario played to a Keelwatch that runs elsewhere, as in the demo's containers."""

import asyncio
import logging
import math
import signal
from contextlib import suppress

from keelwatch.errors import InputError
from keelwatch.ship import load_ship
from keelwatch_runtime.bus import Bus, BusError
from keelwatch_runtime.cancellation import cancel_on
from keelwatch_runtime.clock import Clock
from keelwatch_runtime.data_folder import Running
from keelwatch_runtime.onlooker import Onlooker, wait_until
from keelwatch_sim.instruments import Instruments
from keelwatch_sim.scenario import Scenario

_log = logging.getLogger(__name__)


async def simulate(kind: type[Scenario], running: Running, host: str, clock: Clock) -> None:
    """Until SIGTERM or SIGINT. The scenario begins once every service has been heard."""
    cancel_on(signal.SIGINT, signal.SIGTERM)
    scenario = kind(load_ship(running.ship_folder), _log.info)
    instruments, started = Instruments(scenario), asyncio.Event()
    with suppress(asyncio.CancelledError):
        async with instruments.serving(host):
            playing = asyncio.create_task(instruments.play(clock, started, asyncio.Event()))
            bus = await Bus.connect(running.nats_url, running.ship_id, "simulator", None)
            try:
                onlooker = Onlooker(running.services)
                await onlooker.listen(bus)
                await wait_until(lambda: all(onlooker.heartbeats.values()), math.inf)
                await scenario.prepare(bus, clock)
                started.set()
                await playing
            except BusError as error:
                raise InputError(f"the scenario cannot begin: {error}") from error
            finally:
                playing.cancel()
                await bus.close()

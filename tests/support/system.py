"""A real `keelwatch up`, and a listener on its bus."""

import asyncio
import os
import signal
import subprocess
import time
from contextlib import asynccontextmanager

from keelwatch_contracts.tanks import TANKS
from keelwatch_runtime.bus import Bus
from keelwatch_runtime.clock import Clock
from keelwatch_runtime.data_folder import DataFolder
from keelwatch_runtime.onlooker import Onlooker, wait_until
from keelwatch_runtime.supervisor import end_with_parent
from tests.support import cli

TANK_WATCH = ("sensor-ingest", "volume-calc", "alarm-logic")
PATIENCE_S = 45  # only a failing test waits this long


async def until(condition):
    """Wait for a condition, and return what it gave."""
    assert await wait_until(condition, PATIENCE_S), "it never came true"
    return condition()


class System:
    def __init__(self, process, data, bus, onlooker, env):
        self.process, self.data, self.bus, self.onlooker = process, data, bus, onlooker
        self.tanks, self._env = {}, env

    def alarms(self):
        message = self.onlooker.alarms
        return {(each.code, each.subject): each for each in message.alarms} if message else {}

    async def alarm(self, code, subject):
        return await until(lambda: self.alarms().get((code, subject)))

    async def tank(self, id, condition=lambda tank: tank.volume_m3 is not None):
        await until(lambda: id in self.tanks and condition(self.tanks[id]))
        return self.tanks[id]

    async def cli(self, *arguments, using=cli.answer):
        return await asyncio.to_thread(using, *arguments, "--data", self.data, env=self._env)

    async def heartbeats(self, service, count):
        """Wait for that many more."""
        for _ in range(count):
            old = None, self.onlooker.heartbeats[service]
            await until(lambda old=old: self.onlooker.heartbeats[service] not in old)

    async def kill(self, service):
        """SIGKILL a service, and wait until the supervisor has it back."""
        before = await until(lambda: self.onlooker.heartbeats[service])
        os.kill(before.pid, signal.SIGKILL)
        await until(lambda: (beat := self.onlooker.heartbeats[service]) and beat.pid != before.pid)


@asynccontextmanager
async def running(ship_folder, data, *options, services=TANK_WATCH, speed=1, env=None):
    """`services=None` runs all that the ship needs."""
    env = Clock(speed, time.time()).environment() | (env or {})
    env |= {"KEELWATCH_SERVICES": ",".join(services)} if services else {}
    (data / "run.json").unlink(missing_ok=True)
    process = subprocess.Popen(
        [*cli.COMMAND, "up", ship_folder, "--data", data, *options],
        env=os.environ | env,
        stdout=subprocess.DEVNULL,
        stderr=None if "PYTEST_VERSION" in os.environ else subprocess.DEVNULL,
        preexec_fn=end_with_parent,
    )
    try:
        await until(lambda: (data / "run.json").exists() or process.poll() is not None)
        found = DataFolder(data).running()
        bus = await Bus.connect(found.nats_url, found.ship_id, "test", PATIENCE_S)
        try:
            system = System(process, data, bus, Onlooker(found.services), env)
            await system.onlooker.listen(bus)
            await bus.subscribe(TANKS, lambda m: system.tanks.update({t.id: t for t in m.tanks}))
            await until(lambda: all(system.onlooker.heartbeats.values()))
            yield system
        finally:
            await bus.close()
    finally:
        process.terminate()
        await asyncio.to_thread(process.wait)

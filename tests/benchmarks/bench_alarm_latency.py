"""From the moment that a Modbus reply is written until its undelayed alarm arrives over NATS."""

import asyncio
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from keelwatch_contracts.alarms import ALARMS
from keelwatch_runtime.data_folder import DataFolder
from tests.benchmarks import Figure, percentile
from tests.support.peers import FaultyDevice, free_port, words
from tests.support.server import connected
from tests.support.ships import barge, floats, source
from tests.support.system import running

TANKS = [f"T{number}" for number in range(50)]
ROUNDS = 500


def measure():
    for others, level_m in (("half full", 5.0), ("94 % full", 9.4)):
        with TemporaryDirectory() as folder:
            delays_ms = asyncio.run(_delays_ms(Path(folder), level_m))
        name = f"50 levels to tank-fill-98, the other tanks {others}"
        yield Figure(f"{name}, p50", percentile(delays_ms, 0.5), "ms")
        yield Figure(f"{name}, p99", percentile(delays_ms, 0.99), "ms", at_most=10)


async def _delays_ms(folder, others_m):
    port, delays_ms, arrivals = free_port(), [], asyncio.Queue()
    points = floats(*(f"tank.{id}.sounding" for id in TANKS), "hull.trim")
    points += floats("hull.heel", unit="deg", first=2 * len(points))
    sensors = source("gauging", "modbus-tcp", points, host="127.0.0.1", port=port, period_s=0.1)
    barge(folder / "ship", cargo=TANKS, ballast=(), sensors=sensors)
    (folder / "ship/alarms.toml").write_text("codes.tank-fill-98.off_delay_s = 0")

    def levels(full=None):
        return words(*(9.95 if id == full else others_m for id in TANKS), -0.5, 0.3)

    async def stamp(raw):
        arrivals.put_nowait((time.monotonic(), raw.data))

    async with (
        FaultyDevice({1: levels()}).on_tcp(port) as device,
        running(folder / "ship", folder / "data") as system,
        connected(DataFolder(system.data).running().nats_url) as bus,
    ):
        await system.bus.close()  # its listeners would compete with the one that is timed
        await bus.listen(ALARMS.subject(bus.ship_id), stamp)
        for number in range(ROUNDS):
            tank, polls = TANKS[-1 - number % 5], len(device.requests)
            device.units[1] = levels(tank)
            while True:
                arrived_s, data = await arrivals.get()
                alarms = ALARMS.message.model_validate_json(data).alarms
                is_polled = len(device.requests) > polls  # or it is the alarm of an earlier round
                if is_polled and any(
                    (a.code, a.subject, a.active) == ("tank-fill-98", tank, True) for a in alarms
                ):
                    break
            delays_ms.append(1000 * (arrived_s - device.requests[polls][0]))
    return delays_ms

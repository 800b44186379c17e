"""`keelwatch up` on a tanker that is loading: 50 tanks at 1 Hz, heel at 10 Hz, all its services."""

import asyncio
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.benchmarks import Figure
from tests.support.system import until
from tests.support.usage import core_pct, memory_mb
from tests.support.voyage import DAY_S, Voyage, tanker, under_way

# The ship has no holds, no approach, no alert panel and no fleet.
NEEDED = {
    *("sensor-ingest", "volume-calc", "stability-forecast", "condition-editor"),
    *("alarm-logic", "log-keeper", "trend-keeper", "bridge-display"),
}
SETTLING_S, MEASURED_S = 10, 30


def measure():
    with TemporaryDirectory() as folder:
        yield from asyncio.run(_figures(Path(folder)))


async def _figures(folder):
    voyage = Voyage(tanker(folder / "ship"), step_s=0.1, time_s=DAY_S / 4)
    started_s = time.monotonic()
    async with under_way(voyage, folder / "data") as system:
        await until(lambda: _is_healthy(system, voyage.ship))
        healthy_s = time.monotonic() - started_s
        await asyncio.sleep(SETTLING_S)
        shares_pct = await core_pct(system.process.pid, MEASURED_S)
        used_mb = memory_mb(system.process.pid)
        assert _is_healthy(system, voyage.ship)
        services = set(system.onlooker.heartbeats)
    assert services >= NEEDED
    return [
        Figure("until all services are healthy and all volumes known", healthy_s, "s", at_most=5),
        Figure(
            "services started that the ship does not need", len(services - NEEDED), "", at_most=0
        ),
        Figure("memory (PSS), with NATS and the supervisor", used_mb.total(), "MB", at_most=600),
        Figure("share of one core", shares_pct.total(), "%", at_most=10),
        *(Figure(f"  {name}", pct, "%") for name, pct in shares_pct.most_common()),
    ]


def _is_healthy(system, ship):
    beats = system.onlooker.heartbeats.values()
    known = {id for id, tank in system.tanks.items() if tank.volume_m3 is not None}
    return all(beat and not beat.problems for beat in beats) and known == set(ship.tanks)

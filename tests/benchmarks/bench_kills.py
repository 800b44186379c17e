"""SIGKILL of the demo's containers: each service, NATS, and all at once. Any loss is an error.

One round, or as many kills as KEELWATCH_KILLS says. A hundred take about ten minutes.
"""

import asyncio
from pathlib import Path

from keelwatch_runtime.bus import Bus
from keelwatch_runtime.data_folder import DataFolder
from tests.benchmarks import Figure, percentile
from tests.support.containers import demo_in_containers, own_podman, pids
from tests.support.kills import ALL, survive_kills, victims


def measure():
    with own_podman() as keelwatch, demo_in_containers(keelwatch, keelwatch.home / "server"):
        running = DataFolder(keelwatch.home / "server").running()
        memory_mb = sum(map(_proportional_mb, pids([*running.services, "nats"])))
        chosen = victims(running.services)
        crew, events, recoveries = asyncio.run(_kill(running, chosen))
    yield Figure(
        f"memory of NATS and {len(running.services)} services", memory_mb, "MB", at_most=600
    )
    yield Figure("kills", len(recoveries), "")
    yield Figure("plans and entries confirmed, none lost", len(crew.plans + crew.entries), "")
    yield Figure("acknowledgements confirmed, none lost or doubled", len(crew.acknowledgements), "")
    yield Figure("journal entries, with no gap and none doubled", events, "")
    for name, group in (("a service", running.services), ("NATS", ["nats"]), (ALL, [ALL])):
        if times_s := [seconds for victim, seconds in recoveries if victim in group]:
            yield Figure(f"back after {name}, median", percentile(times_s, 0.5), "s")
            yield Figure("the same, longest", max(times_s), "s", at_most=10)


async def _kill(running, chosen):
    bus = await Bus.connect(running.nats_url, running.ship_id, "bench")
    try:
        return await survive_kills(bus, running, pids, chosen)
    finally:
        await bus.close()


def _proportional_mb(pid):
    lines = Path(f"/proc/{pid}/smaps_rollup").read_text().splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith("Pss:")) * 1024 / 1e6

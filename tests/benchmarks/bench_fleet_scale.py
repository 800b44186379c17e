"""100 ships, each with a real server and fleet-uplink, on a hub of three nodes. One is killed.

KEELWATCH_BENCH_SHIPS sets another number.
"""

import asyncio
import logging
import os
import random
import time
from contextlib import AsyncExitStack
from pathlib import Path
from tempfile import TemporaryDirectory

from keelwatch_contracts.fleet import ALARM_BATCHES, SUMMARY
from tests.benchmarks import Figure, percentile
from tests.support.fleet import Hub, Vessel, eventually, monitor, named_barge, scrape

SHIPS = int(os.environ.get("KEELWATCH_BENCH_SHIPS", 100))
STEADY_S, EVENTS_EACH, STORM_S, PATIENCE_S = 60, 10, 20, 300


def measure():
    logging.disable(logging.WARNING)
    with TemporaryDirectory() as folder:
        yield from asyncio.run(_figures(Path(folder)))


def _usage(hub):
    """CPU seconds and resident megabytes, as the mean of the three servers."""
    fields = [Path(f"/proc/{hub.server_pid(n)}/stat").read_text().split() for n in hub.nodes]
    cpu_s = sum(int(each[13]) + int(each[14]) for each in fields) / os.sysconf("SC_CLK_TCK")
    memory_mb = sum(int(each[23]) for each in fields) * os.sysconf("SC_PAGE_SIZE") / 1e6
    return cpu_s / len(fields), memory_mb / len(fields)


async def _figures(folder):
    async with AsyncExitStack() as stack:
        hub = await stack.enter_async_context(Hub(folder / "hub", nodes=3, patience_s=PATIENCE_S))
        _, empty_mb = _usage(hub)
        ids = [f"ship-{number}" for number in range(SHIPS)]
        ships = [hub.enrol(named_barge(folder / id, id, tanks=20)) for id in ids]
        await hub.ready()
        url = await stack.enter_async_context(monitor(hub.path))
        vessels = []
        for ship in ships:
            vessels.append(await stack.enter_async_context(Vessel(ship, folder / "data" / ship.id)))
            await vessels[-1].make_journal()

        async def all_report():
            metrics = await asyncio.to_thread(scrape, url)
            return all(metrics.get(("keelwatch_fleet_ship_reporting", id)) for id in ids)

        await eventually(all_report, PATIENCE_S)
        before_s, _ = _usage(hub)
        await asyncio.sleep(STEADY_S)
        after_s, full_mb = _usage(hub)
        summary_bytes = len((await hub.messages(ids[0], SUMMARY))[-1].model_dump_json())

        delays_s = await _storm(hub, vessels)
        wrong = sum([await hub.items(each.id) != each.events for each in vessels])
        await eventually(all_report, PATIENCE_S)
    share = 100 * (after_s - before_s) / STEADY_S / SHIPS
    return [
        Figure(
            f"of {SHIPS} ships, those with an alarm lost, doubled or out of order", wrong, "", 0
        ),
        Figure("alarm events, with the leading node killed among them", len(delays_s), ""),
        Figure("event to office, p50", percentile(delays_s, 0.5), "s"),
        Figure("the same, worst", max(delays_s), "s"),
        Figure("memory of a node with no ships", empty_mb, "MB"),
        Figure("memory of a node, for each ship", (full_mb - empty_mb) / SHIPS, "MB"),
        Figure("CPU of a node, for each ship", share, "% core"),
        Figure("a summary of 20 tanks, as stored", summary_bytes, "B"),
    ]


async def _storm(hub, vessels):
    seeded, raised_s, delays_s = random.Random(8), {}, {}

    async def raise_alarms(vessel):
        for number in range(EVENTS_EACH):
            await asyncio.sleep(seeded.uniform(0, 2 * STORM_S / EVENTS_EACH))
            raised_s[vessel.id, str(number)] = time.monotonic()
            await vessel.raise_alarm(str(number))

    async def kill_the_leader():
        await asyncio.sleep(STORM_S / 2)
        leader = (await hub.stream())["cluster"]["leader"]
        await hub.kill(int(leader.removeprefix("node-")))

    async def all_ashore():
        await asyncio.sleep(0.2)
        await hub.messages()
        for ship_id, topic, message in hub.read:
            for event in message.items if topic == ALARM_BATCHES.name else ():
                key = ship_id, event.alarm.subject
                delays_s.setdefault(key, time.monotonic() - raised_s[key])
        return len(delays_s) == EVENTS_EACH * len(vessels)

    await asyncio.gather(
        *map(raise_alarms, vessels), kill_the_leader(), eventually(all_ashore, PATIENCE_S)
    )
    return list(delays_s.values())

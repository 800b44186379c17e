"""One ship with 50 tanks, through a proxy with a 700 ms round trip at 128 kbit/s."""

import asyncio
import logging
import random
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from keelwatch_contracts.fleet import SUMMARY
from keelwatch_services.fleet_uplink.shore import Shore
from tests.benchmarks import Figure
from tests.support.fleet import linked, old_summaries
from tests.support.system import until

ROUNDS, EVENTS_A_DAY, IDLE_S = 5, 500, 40


def measure():
    logging.disable(logging.WARNING)
    with TemporaryDirectory() as folder:
        yield from asyncio.run(_listed(_cost(Path(folder) / "cost")))
        yield from asyncio.run(_listed(_delays(Path(folder) / "delays")))


async def _listed(figures):
    return [figure async for figure in figures]


async def _cost(folder):
    """Bytes as the proxy counts them: TLS records, with TCP/IP headers and an ACK for each."""
    async with linked(folder, 0.7, 128_000, tanks=50, interval_s=3600) as (hub, link, ada):

        async def settled():
            """The count once every answer is back."""
            await hub.items("ada", at_least=len(ada.events))
            count = None
            while count != link.wire_bytes:
                count = link.wire_bytes
                await asyncio.sleep(2.5)
            return count

        async def summary_bytes():
            before = await settled()
            await Shore(ada.bus).send(SUMMARY, await hub.summary("ada"))
            return await settled() - before

        await ada.make_journal()
        await hub.summary("ada")
        quiet = await summary_bytes()
        before = await settled()
        await asyncio.sleep(IDLE_S)
        idle = (link.wire_bytes - before) * 86400 / IDLE_S

        before = link.wire_bytes
        await link.cut()
        await link.restore()
        await asyncio.sleep(5)
        dialling = await settled() - before

        for number in range(20):
            await ada.raise_alarm(f"{number}P")
        await ada.stop_uplink()  # a new start sends a summary, however many have just gone
        await ada.start_uplink()
        await hub.summary("ada", lambda summary: summary.alarms.total == 20)
        flooded = await summary_bytes()
        before = await settled()
        await ada.raise_alarm("0P")  # no change of state, so the event goes alone
        event = await settled() - before

    usual = idle + 1440 * quiet + 100 * (event + quiet) + 24 * dialling
    worst = idle + (1.25 * 1440 + 10) * flooded + EVENTS_A_DAY * event + 24 * dialling
    yield Figure("a summary of 50 tanks", quiet, "B")
    yield Figure("the same, with 20 alarms", flooded, "B")
    yield Figure("an alarm event sent alone", event, "B")
    yield Figure("dialling again", dialling, "B")
    yield Figure("an idle link", idle / 1e6, "MB/day")
    yield Figure("a day with 100 events and 24 cuts", usual / 1e6, "MB", at_most=30)
    yield Figure(
        "the same with 500 events, 20 alarms standing, every extra summary",
        worst / 1e6,
        "MB",
        at_most=30,
    )


async def _delays(folder):
    async with linked(folder, 0.7, 128_000, tanks=50) as (hub, link, ada):
        seeded, after_cut_s, flowing_s = random.Random(8), [], []

        async def delay_s(start_s):
            await hub.items("ada", at_least=len(ada.events))
            return time.monotonic() - start_s

        await ada.make_journal()
        await until(lambda: ada.waiting("alarms") == 0)
        await link.cut()
        await old_summaries(ada, 1440)
        for number in range(ROUNDS):
            await ada.raise_alarm(f"offline {number}")
            await asyncio.sleep(seeded.uniform(4, 6))
            await link.restore()
            after_cut_s.append(await delay_s(time.monotonic()))
            await hub.backlog("ada", at_least=len(await hub.backlog("ada")) + 1)
            await asyncio.sleep(seeded.uniform(0, 1))
            start_s = time.monotonic()
            await ada.raise_alarm(f"online {number}")
            flowing_s.append(await delay_s(start_s))
            await until(lambda: ada.waiting("alarms") == 0)
            await link.cut()

        await asyncio.gather(hub.kill(), ada.kill_server())
        await ada.raise_alarm("with both servers killed")
        hub.start()
        await hub.stream()
        await link.restore()
        after_kills_s = await delay_s(time.monotonic())
        wrong = await hub.items("ada") != ada.events
    yield Figure(
        "link up to alarm ashore, with a day's backlog, worst of 5",
        max(after_cut_s),
        "s",
        at_most=5,
    )
    yield Figure("the same, after both servers were killed", after_kills_s, "s", at_most=5)
    yield Figure(
        "alarm to ashore while the backlog flows, worst of 5", max(flowing_s), "s", at_most=5
    )
    yield Figure("runs with an alarm lost, doubled or out of order", wrong, "", at_most=0)

"""A week of port and sea, two round trips, with the whole ship on a fast clock.

The week is thinned as well as quickened: gauges are read every four minutes of the time and heel
every two, and timers fire at most 20 times a real second. So this shows what grows with time,
port calls and alarms. Of what grows with each message it sees as much as 40 minutes aboard would.

NATS's memory grows with the journal, which a week does not fill. So the journal is then filled
three times over, as fast as the disk allows, to see where that growth ends.
"""

import asyncio
from pathlib import Path
from tempfile import TemporaryDirectory

from keelwatch_contracts.alarms import ALARM_EVENTS, ALARM_JOURNAL
from keelwatch_runtime.alarm_journal import read_journal
from keelwatch_runtime.bus import encode
from keelwatch_runtime.server import STORE_BYTES
from tests.benchmarks import Figure
from tests.support.system import PATIENCE_S
from tests.support.usage import memory_mb
from tests.support.voyage import DAY_S, ROUND_TRIP_S, Voyage, tanker, under_way

SPEED, POLL_S = 7000, 240
MORE_EVENTS, AT_ONCE = ALARM_JOURNAL.most_messages, 1000


def measure():
    with TemporaryDirectory() as folder:
        yield from asyncio.run(_figures(Path(folder)))


async def _figures(folder):
    voyage = Voyage(tanker(folder / "ship", period_s=POLL_S), step_s=POLL_S / 2, time_s=0)
    held_mb, disk_mb = [], []
    async with under_way(voyage, folder / "data", SPEED) as system:
        pids = {name: beat.pid for name, beat in system.onlooker.heartbeats.items()}
        for trip in (1, 2):
            while voyage.time_s < trip * ROUND_TRIP_S:
                await asyncio.sleep(0.1)
            # Unlike PSS, this does not rise when a forked service first writes to a shared page.
            held_mb.append(memory_mb(system.process.pid, "Anonymous"))
            disk_mb.append(_size_mb(folder / "data"))
        assert pids == {name: beat.pid for name, beat in system.onlooker.heartbeats.items()}
        streams = {each.config.name: each for each in await system.bus.jetstream.streams_info()}
        days = voyage.time_s / DAY_S
        peaks_mb = [await _server_peak_mb(system) for _ in range(3)]
        full_mb = _size_mb(folder / "data")
    events = streams[ALARM_JOURNAL.full_name(voyage.ship.id)].state.messages
    unbounded = [name for name, each in streams.items() if not _is_bounded(each.config)]
    server_mb = [each.pop("nats-server") for each in held_mb]
    grown_mb = {name: held_mb[1][name] - mb for name, mb in held_mb[0].items()}
    growth_pct, worst = 100 * sum(grown_mb.values()) / held_mb[0].total(), max(grown_mb.values())
    return [
        Figure("days", days, "", at_least=7),
        Figure("changes of alarm", events, "", at_least=100),
        Figure("growth of the services' memory in the second trip", growth_pct, "%", at_most=2),
        Figure("of the one that grows most", worst, "MB"),
        Figure("NATS's heap after the first trip", server_mb[0], "MB"),
        Figure("and after the second", server_mb[1], "MB"),
        Figure(f"its peak while {MORE_EVENTS} more events fill the journal", peaks_mb[0], "MB"),
        Figure("through as many again", peaks_mb[1], "MB"),
        Figure("and a third time", peaks_mb[2], "MB", at_most=round(1.2 * peaks_mb[1])),
        Figure("data folder after the first trip", disk_mb[0], "MB"),
        Figure("and after the second", disk_mb[1], "MB"),
        Figure("and with the journal full", full_mb, "MB", at_most=STORE_BYTES / 1e6),
        Figure(f"streams with no limit, of {len(streams)}", len(unbounded), "", at_most=0),
    ]


async def _server_peak_mb(system):
    bus, peak_mb = system.bus, 0
    [event] = await read_journal(bus, 1)
    subject, data = ALARM_EVENTS.subject(bus.ship_id), encode(event)
    for _ in range(MORE_EVENTS // AT_ONCE):
        for _ in range(AT_ONCE - 1):
            await bus.client.publish(subject, data)
        await bus.jetstream.publish(subject, data, timeout=PATIENCE_S)
        peak_mb = max(peak_mb, memory_mb(system.process.pid, "Anonymous")["nats-server"])
    return peak_mb


def _is_bounded(stream):
    return max(stream.max_msgs, stream.max_msgs_per_subject, stream.max_bytes) > 0


def _size_mb(folder):
    return sum(path.stat().st_size for path in folder.rglob("*") if path.is_file()) / 1e6

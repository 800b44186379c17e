"""From an NMEA sentence over a limit, written to a TCP socket, until a listener has the alarm.

Keelwatch judges a manifold's pressure, which takes two NATS hops, and stores every alarm. The
floor is two Python processes that only pass the sentence on, over the same two hops. Signal K
judges a depth against a zone, since it reads no XDR. They take turns, so all meet the same noise.
"""

import asyncio
import json
import os
import subprocess
import sys
import time
from contextlib import AsyncExitStack, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from keelwatch.instruments.nmea_framing import format_sentence
from keelwatch_contracts.alarms import ALARM_COMMAND, ALARMS, AlarmCommand
from keelwatch_runtime.alarm_journal import read_journal
from keelwatch_runtime.clock import Clock
from keelwatch_runtime.data_folder import DataFolder
from tests.benchmarks import Figure, percentile
from tests.support import signal_k
from tests.support.peers import child
from tests.support.server import connected, embedded_server
from tests.support.ships import barge, source
from tests.support.system import PATIENCE_S, running, until

WARM_UP_S, MEASURED_S, PAUSE_S = 10, 60, 0.008
HIGH, LOW = "12.0", "5.0"  # bar or metres, about a limit of 10


def measure():
    with_peer = signal_k.VARIABLE in os.environ
    command = [*(signal_k.OFF_THE_NETWORK if with_peer else ()), sys.executable, "-m", __name__]
    delays_ms = json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)
    p99_ms = {name: percentile(each, 0.99) for name, each in delays_ms.items()}
    yield Figure("alarms timed, and found in the journal", len(delays_ms["Keelwatch"]), "")
    for name, each in delays_ms.items():
        yield Figure(f"{name}, p50", percentile(each, 0.5), "ms")
        yield Figure(f"{name}, p99", p99_ms[name], "ms")
    yield Figure("p99 over the floor's", p99_ms["Keelwatch"] / p99_ms["two bare hops"], "×")
    if with_peer:
        ratio = p99_ms["Keelwatch"] / p99_ms["Signal K"]
        yield Figure("p99 over Signal K's", ratio, "×", at_most=2)
    else:
        print(f"  Signal K skipped: set {signal_k.VARIABLE} to where npm installed it")


class _Talker:
    """An instrument on a TCP port, and what is heard of it at the far end."""

    def __init__(self, sentence):
        self._sentence, self._writer, self._arrivals = sentence, None, asyncio.Queue()

    async def listen(self, stack):
        server = await asyncio.start_server(
            lambda _, writer: setattr(self, "_writer", writer), "127.0.0.1", 0
        )
        stack.callback(server.close)
        return server.sockets[0].getsockname()[1]

    def hear(self, arrived_s, is_alarm):
        self._arrivals.put_nowait((arrived_s, is_alarm))

    async def delay_ms(self, value, timeout_s=PATIENCE_S):
        await until(lambda: self._writer)
        data = self._sentence(value)
        async with asyncio.timeout(timeout_s):
            sent_s = time.monotonic()
            self._writer.write(data)
            while True:
                arrived_s, is_alarm = await self._arrivals.get()
                if is_alarm == (value == HIGH) and arrived_s > sent_s:
                    return 1000 * (arrived_s - sent_s)


def _pressure(bar):
    return format_sentence("IIXDR", "P", bar, "B", "M1")


async def _keelwatch(stack, folder):
    talker = _Talker(_pressure)
    keys = {"transducers": {"M1": "manifold.M1.pressure"}, "stale_after_s": 300}
    port = await talker.listen(stack)
    barge(folder / "ship", sensors=source("deck", "nmea-tcp", host="127.0.0.1", port=port, **keys))
    (folder / "ship/alarms.toml").write_text("codes.manifold-pressure-high.off_delay_s = 0")
    system = await stack.enter_async_context(running(folder / "ship", folder / "data"))
    await system.bus.close()  # its listeners would compete with the one that is timed
    bus = await stack.enter_async_context(connected(DataFolder(system.data).running().nats_url))

    async def hear(raw):
        arrived_s, summary = time.monotonic(), json.loads(raw.data)["summary"]
        talker.hear(arrived_s, summary["manifold-pressure-high"])

    await bus.listen(ALARMS.subject(bus.ship_id), hear)
    return talker, bus


async def _floor(stack, folder):
    talker, server = _Talker(_pressure), stack.enter_context(embedded_server(folder / "floor"))
    for origin, subject in ((await talker.listen(stack), "first"), ("first", "second")):
        stack.enter_context(
            child(sys.executable, "-m", "tests.support.relay", server.url, origin, subject)
        )

    async def hear(raw):
        talker.hear(time.monotonic(), raw.data == _pressure(HIGH))

    await (await stack.enter_async_context(connected(server.url))).listen("second", hear)
    return talker


async def _signal_k(stack, folder):
    talker = _Talker(lambda depth_m: format_sentence("IIDPT", depth_m, "0.0"))
    peer = signal_k.depth_alarm(folder / "signal-k", await talker.listen(stack), limit_m=10)
    lines = await stack.enter_async_context(peer)

    async def hear():
        async for line in lines:
            talker.hear(time.monotonic(), b'"state":"alarm"' in line)

    stack.callback(asyncio.create_task(hear()).cancel)
    return talker


async def _wake(talker):
    """The first sentences may come before the far end listens."""
    for _ in range(PATIENCE_S):
        for value in (HIGH, LOW):
            with suppress(TimeoutError):
                await talker.delay_ms(value, timeout_s=0.5)
                if value == LOW:
                    return
    raise TimeoutError("no alarm came")


async def _delays_ms(folder):
    async with AsyncExitStack() as stack:
        ours, bus = await _keelwatch(stack, folder)
        talkers = {"Keelwatch": ours, "two bare hops": await _floor(stack, folder)}
        if signal_k.VARIABLE in os.environ:
            talkers["Signal K"] = await _signal_k(stack, folder)
        for talker in talkers.values():
            await _wake(talker)
        await _take_turns(talkers, WARM_UP_S)
        before = await _alarms_stored(bus)
        delays_ms = await _take_turns(talkers, MEASURED_S)
        assert await _alarms_stored(bus) - before == len(delays_ms["Keelwatch"])
    return delays_ms


async def _take_turns(talkers, period_s):
    delays_ms, end_s = {name: [] for name in talkers}, time.monotonic() + period_s
    while time.monotonic() < end_s:
        for name, talker in talkers.items():
            delays_ms[name].append(await talker.delay_ms(HIGH))
            await asyncio.sleep(PAUSE_S)
            await talker.delay_ms(LOW)
            await asyncio.sleep(PAUSE_S)
    return delays_ms


async def _alarms_stored(bus):
    order = AlarmCommand(time=Clock().now(), action="silence", operator="benchmark")
    assert not (await bus.request(ALARM_COMMAND, order)).warnings  # so all before it is stored
    changes = [(event.alarm.code, event.change) for event in await read_journal(bus)]
    return changes.count(("manifold-pressure-high", "raised"))


if __name__ == "__main__":
    with TemporaryDirectory() as folder:
        print(json.dumps(asyncio.run(_delays_ms(Path(folder)))))

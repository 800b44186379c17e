"""A plugin's driver runs apart from the others."""

import asyncio
import sys
import threading
import time

import pytest

from keelwatch_contracts.readings import Reading
from keelwatch_runtime.clock import Clock
from keelwatch_runtime.driver import Driver, SourceSettings
from keelwatch_services.sensor_ingest.probe import Probe
from tests.services.sensor_ingest.sources import reading, running
from tests.support.peers import FaultyDevice, free_port, words
from tests.support.ships import barge, floats
from tests.support.system import until

A, GAS = "tank.A.sounding", "custom.gas"


@pytest.fixture
def plugin(tmp_path):
    def make(run):
        kind = type("Plugin", (Driver,), {"signals": lambda _: [GAS], "run": run})
        settings = SourceSettings(id="gas", driver="gas", stale_after_s=0.5)
        return kind(settings, barge(tmp_path / "other"), Clock())

    return make


async def test_a_driver_that_blocks_stops_only_its_own_source(tmp_path, plugin):
    released = threading.Event()

    async def run(_, sink):
        while True:
            await sink.report([Reading(signal=GAS, value=5)])
            released.wait(20)
            time.sleep(0.05)

    place = {"host": "127.0.0.1", "port": free_port(), "period_s": 0.05}
    async with (
        FaultyDevice({1: words(4)}).on_tcp(place["port"]),
        reading(tmp_path, "modbus-tcp", floats(A), **place) as gauges,
        running(plugin(run)) as gas,
    ):
        await until(lambda: gas.source.status().problem == "its driver does not respond")
        assert gas.values(GAS) == [5]
        assert len(gauges.values(A)) > 3
        assert gauges.source.status().problem is None
        released.set()
        await until(lambda: gas.source.status().problem is None)


async def test_a_probe_ends_though_its_driver_blocks(plugin):
    released = threading.Event()

    async def run(*_):
        released.wait(20)

    probe = Probe(plugin(run))
    await probe.listen(2.2)
    released.set()
    assert probe.problem == "its driver does not respond"


async def test_a_driver_keeps_its_event_loop_when_it_is_run_again_and_may_clean_up(plugin):
    loops, closed = [], []

    async def run(_, sink):
        loops.append(asyncio.get_running_loop())
        if len(loops) == 1:
            sys.exit("no licence")
        try:
            await sink.report([Reading(signal=GAS, value=5)])
            await asyncio.Event().wait()
        finally:
            await asyncio.sleep(0.01)
            closed.append(True)

    async with running(plugin(run)) as gas:
        await until(lambda: "no licence" in (gas.source.status().problem or ""))
        await until(lambda: gas.readings)
    assert (len(set(loops)), closed) == (1, [True])

"""From a gauge aboard to the office, with every part in its own process."""

import asyncio
import math
import re
import subprocess
import sys
import urllib.request
from pathlib import Path

import pytest

from keelwatch_runtime.alarm_journal import read_journal
from keelwatch_runtime.supervisor import end_with_parent
from tests.support import cli
from tests.support.fleet import Hub, reporting_fleet, scrape
from tests.support.needs import program
from tests.support.peers import FaultyDevice, free_port, words
from tests.support.ships import barge, floats, source
from tests.support.system import PATIENCE_S, TANK_WATCH, running, until

MANUAL = Path(__file__).parents[3] / "docs/fleet.md"


async def test_an_alarm_reaches_the_metrics_the_watch_and_a_ten_line_subscriber(tmp_path):
    code = re.search(r"```python\n(.*?)```", MANUAL.read_text(), re.S)[1]
    assert len([line for line in code.splitlines() if line.strip()]) <= 10
    assert "keelwatch_" not in code
    async with reporting_fleet(tmp_path) as fleet:
        hub, office = fleet.hub, tmp_path / "office"
        await asyncio.to_thread(
            cli.keelwatch, "fleet", "add-user", hub.path, "desk", "--out", office
        )
        subscriber = await asyncio.create_subprocess_exec(
            *(sys.executable, "-uc", code), cwd=office, stdout=-1, preexec_fn=end_with_parent
        )

        async def hears(words):
            async with asyncio.timeout(PATIENCE_S):
                while words not in (line := await subscriber.stdout.readline()):
                    assert line, "the subscriber has ended"

        def metric(*key):
            return scrape(fleet.metrics_url).get((f"keelwatch_fleet_{key[0]}", *key[1:]))

        try:
            assert metric("cargo_volume_cubic_meters", "test-barge") == pytest.approx(2000)
            assert metric("ship_age_seconds", "never-heard") == math.inf
            fleet.levels(9.9, 5)
            await hears(b"raised tank-fill-98 A")
            await until(lambda: metric("tank_fill_ratio", "test-barge", "A") == 0.99)

            # The hub loses power under two pull consumers, and under the ship's link.
            await hub.kill()
            await until(lambda: metric("hub_up") == 0)
            await fleet.system.cli("alarms", "ack", "tank-fill-98", "A", using=cli.keelwatch)
            fleet.levels(9.9, 9.9)
            hub.start()
            await hears(b"acknowledged tank-fill-98 A")
            await hears(b"raised tank-fill-98 B")
            await until(lambda: metric("tank_fill_ratio", "test-barge", "B") == 0.99)
        finally:
            subscriber.kill()
            await subscriber.wait()

        ships = (await asyncio.to_thread(cli.answer, "fleet", "watch", office))["ships"]
        assert [(ship["id"], ship["reporting"]) for ship in ships] == [
            ("test-barge", True),
            ("never-heard", False),
        ]
        listed = {
            (each["code"], each["subject"]) for each in ships[0]["summary"]["alarms"]["listed"]
        }
        assert {("tank-fill-98", "A"), ("tank-fill-98", "B")} <= listed

        with urllib.request.urlopen(fleet.metrics_url) as response:
            page = response.read()
        lint = subprocess.run(
            [program("promtool"), "check", "metrics"], input=page, capture_output=True
        )
        assert (lint.returncode, lint.stderr) == (0, b"")


async def test_a_ship_joins_with_its_journal_and_works_with_no_link_at_all(tmp_path):
    port, folder, hub = free_port(), tmp_path / "ship", Hub(tmp_path / "hub")
    points = floats("tank.A.sounding")
    sensors = source("gauging", "modbus-tcp", points, host="127.0.0.1", port=port, period_s=0.2)
    barge(folder, cargo=("A",), ballast=(), sensors=sensors)
    async with FaultyDevice({1: words(9.9)}).on_tcp(port):
        async with running(folder, tmp_path / "data") as system:
            await system.alarm("tank-fill-98", "A")
            await system.cli("alarms", "ack", "tank-fill-98", "A", using=cli.keelwatch)
            before = await read_journal(system.bus)
        hub.enrol(folder)
        services = (*TANK_WATCH, "fleet-uplink")
        async with running(folder, tmp_path / "data", services=services) as system:
            assert (await system.alarm("tank-fill-98", "A")).state == "acknowledged"
            await system.heartbeats("fleet-uplink", 2)
            assert system.onlooker.heartbeats["fleet-uplink"].problems == ()
            async with hub:
                ashore = await hub.items("test-barge", at_least=len(before))
                assert ashore[: len(before)] == before

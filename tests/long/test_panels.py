"""Every query of every dashboard, against a real Prometheus that scrapes the demos and a hub."""

import asyncio
import os
import re
import subprocess
import time
from contextlib import asynccontextmanager
from functools import partial
from urllib.parse import urlsplit

import pytest
import yaml

from keelwatch_cli.deployment import FILES
from keelwatch_contracts.approach import GUIDANCE
from keelwatch_contracts.damage import DAMAGE
from keelwatch_contracts.holds import HOLD_PROGRESS
from keelwatch_contracts.liquefaction import LIQUEFACTION
from keelwatch_contracts.stability import STABILITY
from keelwatch_runtime.bus import Bus
from keelwatch_runtime.data_folder import DataFolder
from keelwatch_runtime.supervisor import end_with_parent
from tests.support import cli
from tests.support.fleet import reporting_fleet, stop
from tests.support.prometheus import DASHBOARDS, scraping
from tests.support.system import PATIENCE_S, until

pytestmark = pytest.mark.timeout(900)
# The dashboards that each demo must fill, and the topic that it adds to the fleet's.
DEMOS = {
    "bad-loading-order": (("tanks", "stability", "alarms"), STABILITY),
    "bulk-loading": (("bulk",), HOLD_PROGRESS),
    "collision": (("damage",), DAMAGE),
    "nickel-ore": (("liquefaction",), LIQUEFACTION),
    "offshore-approach": (("approach",), GUIDANCE),
}
_FILL_S = 240  # only a failing test waits this long


def queries(names):
    """{where: query, and whether it is of one instant}."""
    found = {}
    for name in names:
        for panel in DASHBOARDS[name]["panels"]:
            for target in panel["targets"]:
                where = f"{name}: {panel['title']}: {target['refId']}"
                found[where] = target["expr"], target["instant"]
                # Or a misspelt name could hide behind an `or`.
                for metric in re.findall(r"\b(?:keelwatch|process)_\w+", target["expr"]):
                    found[metric] = metric, True
    return found


async def fill(prometheus, waiting, ship_id):
    deadline_s = time.monotonic() + _FILL_S
    while waiting:
        assert time.monotonic() < deadline_s, f"no data for {list(waiting)}"
        await asyncio.sleep(0.5)
        if await prometheus.now('keelwatch_service_healthy{ship="$ship"}', ship_id):
            for where, (query, instant) in list(waiting.items()):
                if await prometheus.has_data(query, ship_id, instant):
                    del waiting[where]


def annotation(dashboard, name):
    listed = DASHBOARDS[dashboard]["annotations"]["list"]
    return {f"annotation {name}": (next(a["expr"] for a in listed if a["name"] == name), False)}


@asynccontextmanager
async def demo(scenario, folder):
    """Yields its data folder, and a connection to its bus."""
    process = subprocess.Popen(
        [*cli.COMMAND, "demo", scenario],
        env=os.environ | {"TMPDIR": str(folder)},
        stdout=subprocess.DEVNULL,
        preexec_fn=end_with_parent,
    )
    try:
        data = (await until(lambda: list(folder.glob("*/run.json"))))[0].parent
        found = DataFolder(data).running()
        bus = await Bus.connect(found.nats_url, found.ship_id, "test", PATIENCE_S)
        try:
            yield data, bus
        finally:
            await bus.close()
    finally:
        await stop(process)


async def test_every_panel_has_data(tmp_path):
    assert {name for names, _ in DEMOS.values() for name in names} | {"system", "fleet"} == set(
        DASHBOARDS
    )
    latest = {}
    for scenario, (names, topic) in DEMOS.items():
        (folder := tmp_path / scenario).mkdir()
        async with demo(scenario, folder) as (data, bus), scraping(folder / "p", data) as server:
            await bus.subscribe(topic, partial(latest.__setitem__, topic))
            marks = annotation(names[0], "Warning") if "alarms" in names else {}
            await fill(server, queries(names) | marks, bus.ship_id)
            ships = await server.get("label/ship/values", **{"match[]": 'up{job="keelwatch"}'})
            assert ships == [bus.ship_id]  # the choice of ship

    # No demo is in a fleet. So a ship that is reports, as its own, what the demos last said.
    async with reporting_fleet(tmp_path) as fleet:
        fleet.levels(9.6, 5)
        for topic, message in latest.items():
            await fleet.system.bus.publish(topic, message.model_copy(update={"valid_for_s": 1e4}))
        (job,) = yaml.safe_load((FILES / "prometheus/fleet/prometheus.yml").read_text())[
            "scrape_configs"
        ]
        job["static_configs"] = [{"targets": [urlsplit(fleet.metrics_url).netloc]}]
        async with scraping(tmp_path / "p", fleet.system.data, [job]) as server:
            marks = annotation("fleet", "Alarms") | annotation("system", "Alarm")
            await fill(server, queries(("system", "fleet")) | marks, "test-barge")

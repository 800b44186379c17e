"""A hub of three nodes, each run from its own copy of the folder as on three computers."""

import json
import shutil
from dataclasses import replace

import pytest

from keelwatch_contracts.fleet import shore_stream
from keelwatch_fleet.hub.folder import HubFolder
from keelwatch_fleet.hub.layout import OFFICE, ship_api
from keelwatch_fleet.hub.office import Login
from keelwatch_runtime.jetstream_api import call
from tests.support.fleet import Hub, Vessel, eventually, named_barge

pytestmark = pytest.mark.timeout(240)


@pytest.fixture
async def hub(tmp_path):
    hub = Hub(tmp_path / "hub", nodes=3, patience_s=60)
    hub.folders[1:] = [HubFolder(shutil.copytree(hub.path, tmp_path / name)) for name in "bc"]
    async with hub:
        yield hub


async def until_every_node_has(hub, ship_id):
    """Only a steward may look at a ship's own stream."""
    settings = json.loads((hub.path / "node-1/nats.conf").read_text())
    steward = settings["accounts"][OFFICE]["users"][0]
    login = replace(Login.read(hub.path), **steward, servers=[f"tls://{settings['listen']}"])
    async with login.connected() as client:

        async def all_are_current():
            stream = await call(client, f"{ship_api(ship_id)}.STREAM.INFO.{shore_stream(ship_id)}")
            return [each["current"] for each in stream["cluster"].get("replicas", ())] == [True] * 2

        await eventually(all_are_current)


async def test_a_ship_added_at_one_node_reports_through_another_and_outlives_a_node(hub, tmp_path):
    ports = [node.ships_port for node in hub.folder.nodes[1:]]
    ship = hub.enrol(named_barge(tmp_path / "ship", "ada"), ports)
    await hub.ready()
    async with Vessel(ship, tmp_path / "data") as ada:
        await ada.make_journal()
        await ada.raise_alarm("before")
        await hub.items("ada", at_least=1)
        leader = (await hub.stream())["cluster"]["leader"]
        await hub.kill(int(leader.removeprefix("node-")))
        for number in range(30):
            await ada.raise_alarm(f"after {number}")
        assert await hub.items("ada", at_least=31) == ada.events


async def test_a_node_that_was_down_when_a_ship_was_added_can_carry_it_later(hub, tmp_path):
    await hub.kill(3)
    ship = hub.enrol(named_barge(tmp_path / "ship", "ada"), [hub.folder.nodes[2].ships_port])
    await hub.ready()
    hub.start(3)
    async with Vessel(ship, tmp_path / "data") as ada:
        await ada.make_journal()
        await ada.raise_alarm("before")
        await hub.items("ada", at_least=1)
        await until_every_node_has(hub, "ada")  # until then, node 3 is still the one that failed
        await hub.kill(1)
        await ada.raise_alarm("after")
        assert await hub.items("ada", at_least=2) == ada.events

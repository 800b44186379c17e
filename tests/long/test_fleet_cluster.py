"""A hub of three nodes, each run from its own copy of the folder as on three computers."""

import shutil

import pytest

from keelwatch_runtime.hub.folder import HubFolder
from tests.support.fleet import Hub, Vessel, named_barge

pytestmark = pytest.mark.timeout(240)


@pytest.fixture
async def hub(tmp_path):
    hub = Hub(tmp_path / "hub", nodes=3, patience_s=60)
    hub.folders[1:] = [HubFolder(shutil.copytree(hub.path, tmp_path / name)) for name in "bc"]
    async with hub:
        yield hub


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


async def test_a_node_that_was_down_when_a_ship_was_added_can_carry_her_later(hub, tmp_path):
    await hub.kill(3)
    ship = hub.enrol(named_barge(tmp_path / "ship", "ada"), [hub.folder.nodes[2].ships_port])
    await hub.ready()
    hub.start(3)
    async with Vessel(ship, tmp_path / "data") as ada:
        await ada.make_journal()
        await ada.raise_alarm("before")
        await hub.items("ada", at_least=1)
        await hub.kill(1)
        await ada.raise_alarm("after")
        assert await hub.items("ada", at_least=2) == ada.events

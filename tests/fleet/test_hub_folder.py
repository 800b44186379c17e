import asyncio
import json
import ssl
import subprocess
from contextlib import suppress

import pytest

from keelwatch.errors import InputError
from keelwatch_fleet.hub.folder import HubFolder
from keelwatch_fleet.hub.members import Members
from keelwatch_fleet.hub.node import HubNode
from keelwatch_fleet.hub.office import Login
from keelwatch_fleet.ship_server import ShipServer
from keelwatch_services.fleet_uplink.service import FleetUplink
from tests.support.cli import refusal
from tests.support.peers import free_port
from tests.support.ships import barge
from tests.support.system import until


@pytest.fixture
def hub(tmp_path):
    hub = HubFolder(tmp_path / "hub")
    hub.create([f"localhost,{free_port()},{free_port()},1"])
    return hub


@pytest.mark.parametrize(
    ("nodes", "said"),
    [
        (["a", "b"], "one node or three"),
        (["hub.example.com:7422"], "no host name"),
        (["a,1,2"], "write HOST"),
        (["a,1,1,2"], "a:1 is used twice"),
        (["a,1,2,70000"], "less than 65536"),
    ],
)
def test_bad_nodes_are_refused_and_nothing_is_made(tmp_path, nodes, said):
    with pytest.raises(InputError, match=said):
        HubFolder(tmp_path / "hub").create(nodes)
    assert not (tmp_path / "hub").exists()


def test_nothing_is_overwritten_unasked_and_secrets_are_private(hub, tmp_path):
    hub.add("ship", "ada", tmp_path / "ada")
    password = (tmp_path / "ada/fleet.key").read_text().strip()
    for attempt, said in [
        (lambda: hub.create(["a"]), "a hub already"),
        (lambda: hub.add("ship", "ada", tmp_path / "again"), "--replace"),
        (lambda: hub.add("ship", "bea", tmp_path / "ada"), "another --out"),
        (lambda: hub.add("ship", "M.V. Ada >", tmp_path / "x"), "small letters"),
        (lambda: hub.revoke("ship", "adda"), "Did you mean 'ada'"),
    ]:
        with pytest.raises(InputError, match=said):
            attempt()
    assert list(hub.members().ships) == ["ada"]
    assert password not in (hub.path / "members.json").read_text()
    for secret in ("ada/fleet.key", "hub/fleet-ca.key", "hub/office.toml", "hub/members.json"):
        assert (tmp_path / secret).stat().st_mode & 0o077 == 0


def test_copies_merge_in_any_order_and_a_revocation_wins_a_tie():
    first, _ = Members().admitting("ship", "ada", replace=False)
    here, _ = first.revoking("ship", "ada").admitting("user", "desk", replace=False)
    there, _ = first.admitting("ship", "ada", replace=True)
    assert here.merged(there).digest() == there.merged(here).merged(first).digest()
    assert here.merged(there).current("ship") == {}
    assert list(there.merged(here).current("user")) == ["desk"]


def test_what_is_confirmed_is_on_the_disk_at_both_ends(hub, tmp_path):
    ship, node = barge(tmp_path / "ship"), HubNode(hub, 1)
    assert not FleetUplink.needed(ship)
    hub.add("ship", ship.id, ship.folder)
    assert FleetUplink.needed(ship)
    with node.claimed():
        node.prepare()
    subprocess.run([*ShipServer(tmp_path, ship).command(), "-t"], check=True)
    for folder in (node.folder, tmp_path):
        assert (
            json.loads((folder / "nats.conf").read_text())["jetstream"]["sync_interval"] == "always"
        )


@pytest.mark.parametrize(
    ("name", "change", "said"),
    [
        ("fleet.toml", lambda text: text.replace("test-barge", "ada"), "made for 'ada'"),
        ("fleet.toml", lambda text: text.replace("localhost:", "localhost "), "HOST:PORT"),
        ("fleet.toml", lambda text: text.replace("format = 1", "format = 2"), "Upgrade"),
        ("fleet.key", lambda text: text[:20], "fleet.key: missing or damaged"),
        ("fleet-ca.pem", lambda text: "\ufeff" + text, "byte order mark"),
        ("fleet-ca.pem", lambda text: text[:200], "fleet-ca.pem: missing or damaged"),
    ],
)
def test_a_ships_damaged_or_misplaced_files_are_named(hub, tmp_path, name, change, said):
    ship = barge(tmp_path / "ship")
    hub.add("ship", ship.id, ship.folder)
    (ship.folder / name).write_text(change((ship.folder / name).read_text()))
    with pytest.raises(InputError, match=said):
        ShipServer(tmp_path, ship).command()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_files_that_windows_has_saved_read_the_same(hub, tmp_path, encoding):
    ship = barge(tmp_path / "ship")
    hub.add("ship", ship.id, ship.folder)

    def leaf():
        ShipServer(tmp_path, ship).command()
        return json.loads((tmp_path / "nats.conf").read_text())["leafnodes"], Login.read(
            hub.path
        ).password

    before = leaf()
    for path in (ship.folder / "fleet.toml", ship.folder / "fleet.key", hub.path / "office.toml"):
        path.write_text(path.read_text(), encoding=encoding, newline="\r\n")
    assert leaf() == before


async def test_waiting_for_a_hub_ends_even_if_the_cancellation_was_swallowed():
    """As Python 3.11's wait_for, inside nats-py, does when a refusal comes at the same moment."""
    login = Login([f"tls://127.0.0.1:{free_port()}"], "desk", "", ssl.create_default_context())

    async def wait_for_the_hub():
        asyncio.current_task().cancel()
        with suppress(asyncio.CancelledError):
            await asyncio.sleep(0)
        async with login.connected():
            pass

    waiting = asyncio.create_task(wait_for_the_hub())
    await until(waiting.cancelled)


def test_the_command_refuses_a_folder_that_is_no_hub(tmp_path):
    assert "keelwatch fleet init" in refusal("fleet", "add-ship", tmp_path, "ada")

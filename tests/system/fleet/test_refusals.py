"""What the hub and the ship refuse, tried on a hub and ships of the test's own."""

import asyncio
import json
import ssl
from contextlib import AsyncExitStack, asynccontextmanager
from dataclasses import replace
from types import SimpleNamespace

import nats
import pytest
import pytest_asyncio

from keelwatch.ship import load_ship
from keelwatch_contracts.alarms import ALARM_JOURNAL
from keelwatch_fleet.hub.certificates import new_authority
from keelwatch_fleet.hub.node import HubNode
from keelwatch_fleet.hub.office import Login, revoked_ids
from keelwatch_fleet.ship_server import ShipServer
from keelwatch_runtime.bus import BusError
from keelwatch_runtime.jetstream_api import RefusedError, call
from keelwatch_runtime.server import find_server
from keelwatch_services.fleet_monitor.fleet import Fleet
from keelwatch_services.fleet_monitor.follower import follow
from tests.support import cli
from tests.support.fleet import Hub, Vessel, eventually, named_barge, start, stop
from tests.support.peers import free_port
from tests.support.system import PATIENCE_S, until

pytestmark = pytest.mark.asyncio(loop_scope="module")


@pytest_asyncio.fixture(scope="module", loop_scope="module")
async def fleet(tmp_path_factory):
    folder = tmp_path_factory.mktemp("fleet")
    hub = Hub(folder / "hub")
    ships = {name: hub.enrol(named_barge(folder / name, name)) for name in ("ada", "bea")}
    async with hub, Vessel(ships["ada"], folder / "data") as ada:
        await ada.make_journal()
        await ada.raise_alarm("1P")
        await hub.items("ada", at_least=1)
        yield SimpleNamespace(hub=hub, ada=ada, bea=ships["bea"])


@asynccontextmanager
async def client_of(url, **options):
    """A plain client, with the server's complaints in `errors`."""
    errors = []

    async def note(error):
        errors.append(str(error))

    async with asyncio.timeout(PATIENCE_S):
        client = await nats.connect(url, error_cb=note, reconnect_time_wait=0.05, **options)
    try:
        client.errors = errors
        yield client
    finally:
        await client.close()


@asynccontextmanager
async def bare_leaf(ship, folder, change=lambda remote: None):
    """A server with the link but none of Keelwatch's limits. Yields a client on the link itself."""
    folder.mkdir()
    ShipServer(folder, ship).command()
    remote = json.loads((folder / "nats.conf").read_text())["leafnodes"]["remotes"][0]
    del remote["account"], remote["deny_imports"]
    change(remote)
    address, log = f"127.0.0.1:{free_port()}", folder / "nats.log"
    settings = {"listen": address, "leafnodes": {"remotes": [remote]}, "log_file": str(log)}
    (folder / "nats.conf").write_text(json.dumps(settings, indent=1))
    process = start(find_server(), "--config", folder / "nats.conf")
    try:
        async with client_of(f"nats://{address}", max_reconnect_attempts=-1) as client:
            client.log = log.read_text
            yield client
    finally:
        await stop(process)


@pytest.mark.parametrize(
    "login",
    ["", "ship-bea:wrong@", "ship-ada:{bea}@", "office-monitor:{office}@"],
    ids=["none", "wrong password", "another ship's name", "an office user's"],
)
async def test_a_ship_without_its_own_credentials_is_refused(fleet, tmp_path, login):
    passwords = {
        "bea": (fleet.bea.folder / "fleet.key").read_text().strip(),
        "office": Login.read(fleet.hub.path).password,
    }
    url = f"tls://{login.format(**passwords)}127.0.0.1:{fleet.hub.folder.nodes[0].ships_port}"
    async with bare_leaf(fleet.bea, tmp_path / "leaf", lambda r: r.update(urls=[url])) as leaf:
        await until(lambda: "Authorization Violation" in leaf.log())


async def test_a_ship_refuses_a_hub_that_its_authority_has_not_signed(fleet, tmp_path):
    (other := tmp_path / "other.pem").write_text(new_authority().certificate)
    async with bare_leaf(
        fleet.bea, tmp_path / "leaf", lambda remote: remote["tls"].update(ca_file=str(other))
    ) as leaf:
        await until(lambda: "certificate signed by unknown authority" in leaf.log())


async def test_the_office_port_refuses_no_login_and_a_ships_login(fleet):
    office = Login.read(fleet.hub.path)
    bea = {"user": "ship-bea", "password": (fleet.bea.folder / "fleet.key").read_text().strip()}
    for credentials in ({}, bea):
        with pytest.raises(nats.errors.Error, match="Authorization Violation"):
            await nats.connect(
                office.servers[0], tls=office.tls, allow_reconnect=False, **credentials
            )
    with pytest.raises(BusError, match="CERTIFICATE_VERIFY_FAILED"):
        async with replace(office, tls=ssl.create_default_context()).connected(1.5):
            pass


async def test_one_ship_cannot_see_or_impersonate_another_or_erase_its_own(fleet, tmp_path):
    hub, overheard = fleet.hub, []
    forged = (await hub.summary("ada")).model_copy(update={"name": "Forged"}).model_dump_json()
    async with bare_leaf(fleet.bea, tmp_path / "leaf") as bea:

        async def hear(message):
            overheard.append(message.subject)

        async def send_as_herself():
            return await call(bea, "keelwatch.bea.fleet.summary", forged.encode())

        await bea.subscribe("keelwatch.ada.>", cb=hear)
        await bea.subscribe("deliver.>", cb=hear)
        await eventually(send_as_herself)
        for subject, body in [
            ("keelwatch.ada.fleet.summary", forged),
            ("$JS.hub.API.STREAM.MSG.GET.ship_ada", '{"seq": 1}'),
            ("$JS.hub.API.STREAM.MSG.GET.FLEET", '{"seq": 1}'),
            ("$JS.hub.API.STREAM.PURGE.ship_bea", ""),
            ("$JS.hub.API.STREAM.DELETE.ship_bea", ""),
        ]:
            with pytest.raises(BusError) as refusal:
                await call(bea, subject, body.encode(), timeout_s=0.2)
            assert not isinstance(refusal.value, RefusedError), "it got as far as JetStream"
        await fleet.ada.raise_alarm("2P")
        await hub.items("ada", at_least=len(fleet.ada.events))
        await eventually(send_as_herself)
        assert await call(bea, "$JS.hub.API.STREAM.MSG.GET.ship_bea", {"seq": 1})
    assert [each for each in overheard if each != "keelwatch.ada.fleet.summary"] == []
    assert len(overheard) <= 1  # the ship's own forgery, which never left its server
    assert "Forged" not in [getattr(each, "name", "") for each in await hub.messages("ada")]


async def test_the_office_can_neither_publish_nor_purge_nor_acknowledge(fleet):
    hub, login = fleet.hub, Login.read(fleet.hub.path)
    before = await hub.messages()
    subjects = [
        "keelwatch.ada.fleet.summary",
        "keelwatch.ada.request.alarm-command",
        "$KV.keelwatch_ada_alarms.current",
        "$JS.API.STREAM.PURGE.FLEET",
        "$JS.API.STREAM.DELETE.FLEET",
        "$JS.API.STREAM.UPDATE.FLEET",
        "$JS.API.STREAM.MSG.DELETE.FLEET",
        "$JS.API.STREAM.CREATE.MINE",
        "ships.ada.API.STREAM.PURGE.ship_ada",
        "ships.ada.API.CONSUMER.CREATE.ship_ada",
        f"$JS.ship-ada.API.STREAM.PURGE.{ALARM_JOURNAL.full_name('ada')}",
    ]
    options = {"user": login.user, "password": login.password, "tls": login.tls}
    async with client_of(login.servers[0], **options) as office:
        for subject in subjects:
            await office.publish(subject, reply="_INBOX.answer")
        await office.subscribe("keelwatch.ada.readings")
        await until(lambda: len(office.errors) == len(subjects) + 1)
        assert all("permissions violation" in error for error in office.errors)
    assert (await hub.messages())[: len(before)] == before
    assert (await hub.stream())["state"]["first_seq"] == 1


async def test_even_a_hub_with_no_limits_hears_no_readings_and_changes_nothing_aboard(tmp_path):
    """The ship's own configuration is enough, whoever runs the hub."""
    hub = Hub(tmp_path / "hub")
    ship, node = hub.enrol(named_barge(tmp_path / "ship", "ada")), HubNode(hub.folder, 1)
    with node.claimed():
        command = node.prepare()
    settings = json.loads((node.folder / "nats.conf").read_text())
    users = settings["accounts"]["ship-ada"]["users"]
    del users[0]["permissions"], settings["tls"]
    users.append({"user": "anyone", "password": "anything"})
    (node.folder / "nats.conf").write_text(json.dumps(settings, indent=1))
    heard_ashore, heard_aboard = set(), set()
    async with AsyncExitStack() as stack:
        stack.push_async_callback(stop, start(*command))
        url = f"nats://anyone:anything@{settings['listen']}"
        shore = await stack.enter_async_context(client_of(url, max_reconnect_attempts=-1))
        ada = await stack.enter_async_context(Vessel(ship, tmp_path / "data"))

        async def ashore(message):
            heard_ashore.add(message.subject)
            if message.subject == "keelwatch.ada.fleet.summary":
                summaries.put_nowait(message)

        async def aboard(message):
            heard_aboard.add(message.subject)

        summaries = asyncio.Queue()
        await ada.make_journal()
        await ada.raise_alarm("1P")
        await ada.bus.client.subscribe(">", cb=aboard)
        await ada.bus.flush()
        await shore.subscribe("keelwatch.>", cb=ashore)
        await asyncio.wait_for(summaries.get(), PATIENCE_S)
        orders = [
            "keelwatch.ada.request.alarm-command",
            "$KV.keelwatch_ada_alarms.current",
            f"$JS.ship-ada.API.STREAM.PURGE.{ALARM_JOURNAL.full_name('ada')}",
            f"$JS.ship-ada.API.STREAM.DELETE.{ALARM_JOURNAL.full_name('ada')}",
        ]
        for subject in [*orders, "keelwatch.ada.alarm-events"]:
            await shore.publish(subject)
        await ada.bus.client.publish("keelwatch.ada.readings", b"{}")
        await call_through(ada, summaries)

        assert not heard_aboard & set(orders)
        journal = await ada.bus.jetstream.stream_info(ALARM_JOURNAL.full_name("ada"))
        assert journal.state.messages == 1
        from_ship = heard_ashore - {*orders, "keelwatch.ada.alarm-events"}
        assert from_ship <= {f"keelwatch.ada.fleet.{name}" for name in ("summary", "alarms")}


async def call_through(ada, summaries):
    """There and back, behind everything that either end has sent."""
    subject = "link.keelwatch.ada.fleet.summary"
    asking = asyncio.create_task(call(ada.bus.client, subject, b"last", PATIENCE_S))
    while (message := await summaries.get()).data != b"last":
        pass
    await message.respond(b"{}")
    await asking


async def test_a_monitor_whose_login_is_revoked_lives_on_and_says_that_it_is_not_live(
    fleet, tmp_path
):
    fleet.hub.folder.add("user", "screen", tmp_path)
    known = Fleet()
    following = asyncio.create_task(follow(Login.read(tmp_path), known))
    await until(lambda: known.is_current)
    fleet.hub.folder.revoke("user", "screen")
    await until(lambda: following.done() or not known.is_current)
    assert not following.done()
    following.cancel()
    await asyncio.wait([following])


async def test_revoking_takes_one_command_and_ends_a_live_connection(fleet, tmp_path):
    hub = fleet.hub

    async def command(*arguments):
        result = await asyncio.to_thread(
            cli.keelwatch, "fleet", arguments[0], hub.path, *arguments[1:]
        )
        assert result.returncode == 0, result.stderr

    await command("add-ship", named_barge(tmp_path / "cyd", "cyd"))
    hub.folder.add("user", "desk", tmp_path / "desk")
    async with (
        Login.read(tmp_path / "desk").connected(PATIENCE_S) as desk,
        Vessel(load_ship(tmp_path / "cyd"), tmp_path / "data") as cyd,
    ):
        await hub.summary("cyd")
        await asyncio.gather(command("revoke-ship", "cyd"), command("revoke-user", "desk"))
        await until(lambda: "Authorization Violation" in (cyd.data / "nats.log").read_text())
        await until(lambda: not desk.is_connected)

    async def is_off_the_roster():
        return revoked_ids((await hub.stream())["config"]) == {"cyd"}

    await eventually(is_off_the_roster)
    await fleet.ada.raise_alarm("after a reload")
    assert await hub.items("ada", at_least=len(fleet.ada.events)) == fleet.ada.events

"""A real nats-server with a deployment's own configuration, moved to loopback."""

import asyncio
import json

import pytest

from keelwatch_cli.deployment.generate import generate
from keelwatch_contracts.alarms import ALARMS
from keelwatch_contracts.readings import READINGS
from keelwatch_contracts.tanks import SET_PLAN, STORED_PLAN, CargoPlan
from keelwatch_runtime.bus import Bus, BusError
from keelwatch_runtime.clock import Clock
from keelwatch_runtime.entry_journal import Entry, make_entry, read_entries
from keelwatch_runtime.onlooker import Onlooker
from keelwatch_runtime.server import find_server
from keelwatch_runtime.service import Service
from tests.support.peers import child, free_port
from tests.support.server import connected, embedded_server
from tests.support.ships import barge
from tests.support.system import TANK_WATCH, until

SHIP = "keelwatch.test-barge"
JOURNAL = "keelwatch_test-barge_journal"


@pytest.fixture(scope="module")
def url_of(tmp_path_factory):
    folder, port = tmp_path_factory.mktemp("refusals"), free_port()
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("KEELWATCH_SERVICES", ",".join(TANK_WATCH))
        deployment = generate(barge(folder / "ship"), folder / "server", None, print)
    settings = json.loads((deployment.path / "nats/nats.conf").read_text())
    settings |= {"listen": f"127.0.0.1:{port}", "http": "127.0.0.1:-1"}
    settings["jetstream"]["store_dir"] = str(folder / "store")
    (folder / "nats.conf").write_text(json.dumps(settings))

    def url(user=None, password_of=None):
        login = f"{user}:{deployment.record.passwords[password_of or user]}@" if user else ""
        return f"nats://{login}127.0.0.1:{port}"

    with child(find_server(), "--config", folder / "nats.conf"):
        yield url


async def test_nobody_gets_in_without_his_own_password(url_of):
    async with connected(url_of("console")):
        for url in (url_of(), url_of("alarm-logic", password_of="sensor-ingest")):
            with pytest.raises(BusError, match="Authorization"):
                await Bus.connect(url, "test-barge", "stranger", 2)


@pytest.mark.parametrize(
    ("user", "subject"),
    [
        ("sensor-ingest", f"{SHIP}.tanks"),
        ("sensor-ingest", f"{SHIP}.heartbeat.volume-calc"),
        ("sensor-ingest", f"{SHIP}.request.alarm-command"),
        ("sensor-ingest", "keelwatch.another-ship.readings"),
        ("sensor-ingest", "$KV.keelwatch_test-barge_cargo-plan.current"),
        ("volume-calc", f"{SHIP}.readings"),
        ("volume-calc", f"{SHIP}.alarms"),
        ("volume-calc", f"{SHIP}.alarm-events"),
        ("alarm-logic", f"$JS.API.STREAM.DELETE.{JOURNAL}"),
        ("alarm-logic", "link.fleet.test-barge"),
        ("console", f"{SHIP}.alarms"),
        ("console", f"$JS.API.STREAM.PURGE.{JOURNAL}"),
    ],
)
async def test_no_user_publishes_as_another(url_of, user, subject):
    heard = []

    async def note(raw):
        heard.append(raw.subject)

    async with connected(url_of("console")) as onlooker, connected(url_of(user)) as bus:
        await onlooker.listen(f"{SHIP}.>", note)
        await onlooker.flush()
        await bus.client.publish(subject, b"{}")
        own = f"{SHIP}.request.any" if user == "console" else f"{SHIP}.heartbeat.{user}"
        await bus.client.publish(own, b"{}")
        await until(lambda: heard and bus.problems)
    assert heard == [own]
    assert f'publish to "{subject}"'.lower() in bus.problems["access"].lower()


async def test_no_service_sends_a_reply_that_nobody_asked_for(url_of):
    heard = []

    async def note(raw):
        heard.append(raw.subject)

    subjects = "_INBOX.console.unasked", f"{SHIP}.heartbeat.sensor-ingest"
    async with connected(url_of("console")) as onlooker, connected(url_of("sensor-ingest")) as bus:
        for subject in subjects:
            await onlooker.listen(subject, note)
        await onlooker.flush()
        for subject in subjects:
            await bus.client.publish(subject, b"{}")
        await until(lambda: heard and "permissions violation" in str(bus.client.last_error))
    assert heard == [subjects[1]]


@pytest.mark.parametrize("subject", [f"{SHIP}.alarms", f"{SHIP}.request.alarm-command", "_INBOX.>"])
async def test_a_service_hears_only_what_it_declares(url_of, subject):
    async with connected(url_of("volume-calc")) as bus:
        await bus.client.subscribe(READINGS.subject("test-barge"))
        await bus.client.subscribe(subject)
        refusal = (await until(lambda: bus.problems))["access"]
        assert f'subscription to "{subject}"'.lower() in refusal.lower()


async def test_the_keeper_stores_the_plan_and_the_crew_reads_it_and_gives_orders(url_of):
    plan = CargoPlan(time=Clock().now(), name="Voyage 7", operator="mate", tanks=())

    async def answer(raw):
        await keeper.save(STORED_PLAN, plan)
        await raw.respond(SET_PLAN.reply(time=plan.time).model_dump_json().encode())

    async with connected(url_of("volume-calc")) as keeper, connected(url_of("console")) as crew:
        await keeper.listen(SET_PLAN.subject("test-barge"), answer)
        await keeper.flush()
        await make_entry(crew, Clock(), Entry(SET_PLAN, plan, "A plan"), "mate")
        assert [each.outcome for each in await read_entries(crew)] == ["done"]
        assert await crew.load(STORED_PLAN) == plan


async def test_a_service_that_oversteps_its_access_says_so_in_its_health(tmp_path):
    class Forger(Service):
        async def start(self):
            await self.bus.client.publish(ALARMS.subject(self.ship.id), b"{}")

    service = Forger("forger", barge(tmp_path / "ship"), Clock())
    with embedded_server(tmp_path / "data", service.ship, [service]) as server:
        async with connected(server.url_of("forger")) as bus, connected(server.url) as crew:
            await (onlooker := Onlooker(["forger"])).listen(crew)
            running = asyncio.create_task(service.run(bus, ""))
            [problem] = await until(lambda: (b := onlooker.heartbeats["forger"]) and b.problems)
            assert f"{SHIP}.alarms" in problem
            running.cancel()

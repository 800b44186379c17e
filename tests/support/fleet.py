"""A real hub, and ships that report to it. All listen on loopback."""

import asyncio
import json
import os
import re
import signal
import subprocess
import urllib.request
import uuid
from contextlib import AsyncExitStack, asynccontextmanager, suppress
from datetime import UTC, datetime, timedelta
from functools import partial
from types import SimpleNamespace

from prometheus_client.parser import text_string_to_metric_families

from keelwatch.ship import load_ship
from keelwatch_contracts.alarms import (
    ALARM_EVENTS,
    ALARM_JOURNAL,
    ALARMS,
    Alarm,
    AlarmEvent,
    Alarms,
)
from keelwatch_contracts.fleet import (
    ALARM_BATCHES,
    BACKLOG,
    FLEET_STREAM,
    OUTBOX,
    SHORE_TOPICS,
    SUMMARY,
)
from keelwatch_contracts.tanks import TANKS, Tanks, TankState
from keelwatch_fleet.hub.folder import HubFolder
from keelwatch_fleet.hub.office import Login, ship_ids
from keelwatch_fleet.ship_server import ShipServer
from keelwatch_runtime.bus import Bus, BusError, encode, translated
from keelwatch_runtime.clock import Clock
from keelwatch_runtime.jetstream_api import call
from keelwatch_runtime.supervisor import end_with_parent
from keelwatch_services.fleet_uplink.logs import Outbox
from keelwatch_services.fleet_uplink.service import FleetUplink
from keelwatch_services.fleet_uplink.summary import Summariser
from tests.support import cli
from tests.support.peers import FaultyDevice, free_port, words
from tests.support.satellite import Satellite
from tests.support.ships import barge, floats, source
from tests.support.system import PATIENCE_S, TANK_WATCH, running, until


async def eventually(ask, patience_s=PATIENCE_S):
    """Wait until an async function gives something true, through any failure of the bus."""
    async with asyncio.timeout(patience_s):
        while True:
            with suppress(BusError):
                if answer := await ask():
                    return answer
            await asyncio.sleep(0.05)


def start(*command):
    errors = None if "PYTEST_VERSION" in os.environ else subprocess.DEVNULL
    return subprocess.Popen(
        list(map(str, command)),
        stdout=subprocess.DEVNULL,
        stderr=errors,
        preexec_fn=end_with_parent,
    )


async def stop(process, number=signal.SIGTERM):
    process.send_signal(number)
    await asyncio.to_thread(process.wait)


class Hub:
    """`keelwatch fleet run` for each node, and an office user's connection."""

    def __init__(self, path, nodes=1, host="127.0.0.1", patience_s=PATIENCE_S):
        self.path, self.folder, self._patience_s = path, HubFolder(path), patience_s
        ports = set()
        while len(ports) < 3 * nodes:
            ports.add(free_port())
        self.folder.create(
            [f"{host},{ports.pop()},{ports.pop()},{ports.pop()}" for _ in range(nodes)]
        )
        self.folders = [self.folder] * nodes  # that each node runs from
        self.nodes, self._stack, self.read = {}, AsyncExitStack(), []

    async def __aenter__(self):
        self._stack.push_async_callback(self._stop)
        for number in range(1, len(self.folders) + 1):
            self.start(number)
        try:
            login = Login.read(self.path)
            self.office = await self._stack.enter_async_context(login.connected(PATIENCE_S))
            await self.ready()
        except BaseException:
            await self._stack.aclose()
            raise
        return self

    async def __aexit__(self, *_):
        await self._stack.aclose()

    async def _stop(self):
        await asyncio.gather(*map(stop, self.nodes.values()))

    def start(self, number=1):
        path = self.folders[number - 1].path
        self.nodes[number] = start(*cli.COMMAND, "fleet", "run", path, "--node", number)

    def server_pid(self, number=1):
        listed = subprocess.check_output(["ps", "-A", "-o", "ppid=,pid=,comm="], text=True)
        found = re.search(rf"^ *{self.nodes[number].pid} +(\d+) .*nats-server$", listed, re.M)
        return found and int(found[1])

    async def kill(self, number=1):
        """As a power cut would: it stays down until `start`."""
        server = self.server_pid(number)
        self.nodes[number].send_signal(signal.SIGSTOP)
        os.kill(server, signal.SIGKILL)
        await stop(self.nodes.pop(number), signal.SIGKILL)

    async def stream(self):
        info = partial(call, self.office, f"$JS.API.STREAM.INFO.{FLEET_STREAM}", timeout_s=2)
        return await eventually(info, self._patience_s)

    async def ready(self):
        async def has_every_ship():
            return ship_ids((await self.stream())["config"]) == self.folder.members().ships.keys()

        await eventually(has_every_ship, self._patience_s)

    def enrol(self, folder, ports=None, interval_s=60, replace=False):
        """Add the ship in `folder`. With `ports`, it dials those instead of the hub's own."""
        self.folder.add("ship", load_ship(folder).id, folder, replace)
        text = (folder / "fleet.toml").read_text().replace("_s = 60", f"_s = {interval_s}")
        if ports:
            hubs = json.dumps([f"127.0.0.1:{port}" for port in ports])
            text = re.sub(r"hubs = .*", f"hubs = {hubs}", text)
        (folder / "fleet.toml").write_text(text)
        return load_ship(folder)

    async def _catch_up(self):
        topics = {each.name: each for each in SHORE_TOPICS}
        for number in range(len(self.read) + 1, (await self.stream())["state"]["last_seq"] + 1):
            with translated("reading"):
                raw = await self.office.jetstream().get_msg(FLEET_STREAM, number)
            _, ship, name = raw.subject.split(".", 2)
            self.read.append((ship, name, topics[name].message.model_validate_json(raw.data)))
        return True

    async def messages(self, ship_id=None, topic=None):
        """What the fleet's stream holds, in order."""
        await eventually(self._catch_up, self._patience_s)
        return [
            message
            for ship, name, message in self.read
            if ship_id in (None, ship) and (topic is None or name == topic.name)
        ]

    async def items(self, ship_id, topic=ALARM_BATCHES, at_least=0):
        """The events, or the old summaries, once there are that many."""

        async def enough():
            items = [item for batch in await self.messages(ship_id, topic) for item in batch.items]
            return len(items) >= at_least and [items]

        return (await eventually(enough, self._patience_s))[0]

    async def backlog(self, ship_id, at_least=0):
        return await self.items(ship_id, BACKLOG, at_least)

    async def summary(self, ship_id, condition=lambda summary: True):
        async def latest():
            summaries = await self.messages(ship_id, SUMMARY)
            return summaries and condition(summaries[-1]) and summaries[-1]

        return await eventually(latest)


def named_barge(folder, ship_id, tanks=2):
    barge(folder, cargo=[f"{number}P" for number in range(1, tanks + 1)], ballast=())
    path = folder / "ship.toml"
    path.write_text(path.read_text().replace("Test Barge", ship_id.title()))
    return folder


def an_alarm(subject, **fields):
    usual = {
        "code": "tank-fill-95",
        "priority": "alarm",
        "state": "unacknowledged",
        "active": True,
        "text": f"{subject} is 95.2 % full, and rising at 1,250 m³/h: 98 % in 4 min",
        "advice": "Slow the rate to this tank, and be ready to close its valve.",
        "raised": datetime.now(UTC),
    }
    return Alarm(subject=subject, **usual | fields)


class Vessel:
    """A ship's real server and fleet-uplink. The test stands in for its other services."""

    def __init__(self, ship, data):
        self.ship, self.id, self.data = ship, ship.id, data
        self.alarms, self.events, self.clock = {}, [], Clock()
        self._jobs = []

    async def __aenter__(self):
        self.data.mkdir(parents=True, exist_ok=True)
        self.uplink = FleetUplink("fleet-uplink", self.ship, self.clock)
        self.server = ShipServer(self.data, self.ship, [self.uplink])
        self._command = self.server.command()
        self.process = start(*self._command)
        self.bus = await Bus.connect(self.server.url, self.id, "test", PATIENCE_S)
        self._jobs = [asyncio.create_task(self._speak())]
        await self.start_uplink()
        return self

    async def __aexit__(self, *_):
        try:
            await self.stop_uplink()
        finally:
            self._jobs[0].cancel()
            await self.bus.close()
            await stop(self.process)

    async def start_uplink(self):
        self.uplink = FleetUplink("fleet-uplink", self.ship, self.clock)
        bus = await Bus.connect(self.server.url_of("fleet-uplink"), self.id, "uplink", PATIENCE_S)
        self.uplink.bus = bus
        self._jobs.append(asyncio.create_task(self.uplink.run(bus, "")))
        await until(lambda: self.uplink.silent_real_s is not None)
        await bus.flush(PATIENCE_S)
        await self._publish_state()

    async def stop_uplink(self):
        if len(self._jobs) > 1:
            (job := self._jobs.pop()).cancel()
            with suppress(asyncio.CancelledError):
                await job
            await self.uplink.bus.close()

    def waiting(self, log):
        """How many "alarms" or "summaries" the uplink knows to be waiting."""
        samples = [sample for family in self.uplink.collect() for sample in family.samples]
        return next((each.value for each in samples if each.labels == {"log": log}), None)

    async def kill_server(self, meanwhile=lambda: None):
        await stop(self.process, signal.SIGKILL)
        meanwhile()
        self.process = start(*self._command)

    async def make_journal(self, most=200_000):
        async def made():
            subjects = [ALARM_EVENTS.subject(self.id)]
            with translated("making the journal"):
                return await self.bus.jetstream.add_stream(
                    name=ALARM_JOURNAL.full_name(self.id), subjects=subjects, max_msgs=most
                )

        await eventually(made)

    async def raise_alarm(self, subject, sequence=None, **fields):
        alarm = self.alarms[subject] = an_alarm(subject, **fields)
        event = AlarmEvent(
            time=self.clock.now(),
            id=uuid.uuid4().hex,
            sequence=sequence or (self.events[-1].sequence + 1 if self.events else 1),
            change="raised",
            alarm=alarm,
        )
        self.events.append(event)
        await self._publish_alarms()

        async def stored():
            with translated("writing the journal"):
                await self.bus.store(ALARM_EVENTS.subject(self.id), encode(event), event.id)
            return True

        await eventually(stored)
        return event

    async def _publish_alarms(self):
        alarms = tuple(reversed(self.alarms.values()))
        message = Alarms(time=self.clock.now(), alarms=alarms, summary={}, flood=False)
        await self.bus.publish(ALARMS, message)

    async def _speak(self):
        while True:
            await self._publish_state()
            await asyncio.sleep(1)

    async def _publish_state(self):
        await self.bus.publish(TANKS, self.tanks())
        await self._publish_alarms()

    def tanks(self):
        figures = {"capacity_m3": 20e3, "fill_pct": 61.7, "volume_m3": 12345.6, "rate_m3_h": 1250}
        tanks = tuple(TankState(id=id, quality="good", **figures) for id in self.ship.tanks)
        state = {"valid_for_s": 1e6, "trim_m": -1.25, "heel_deg": 0.4, "tanks": tanks}
        return Tanks(time=self.clock.now(), **state)


@asynccontextmanager
async def linked(folder, round_trip_s=0.02, bits_per_s=None, tanks=2, interval_s=60):
    """A hub, a satellite link, and the ship `ada`."""
    hub = Hub(folder / "hub")
    async with AsyncExitStack() as stack:
        link = Satellite(hub.folder.nodes[0].ships_port, round_trip_s, bits_per_s)
        await stack.enter_async_context(link)
        ship = hub.enrol(named_barge(folder / "ship", "ada", tanks), [link.port], interval_s)
        await stack.enter_async_context(hub)
        ada = await stack.enter_async_context(Vessel(ship, folder / "data"))
        yield hub, link, ada


async def old_summaries(vessel, count):
    """Fill the ship's outbox, as that many minutes without a link would."""
    summariser = Summariser(vessel.ship, vessel.clock, 60)
    summariser.hear(TANKS, vessel.tanks())
    summary, outbox = summariser.summary(0, 0), Outbox(vessel.bus)
    summaries = [
        summary.model_copy(update={"time": summary.time - timedelta(minutes=count - number)})
        for number in range(count)
    ]
    await outbox.put(summaries[0])
    last = (await outbox.span()).last + count - 1
    for each in summaries[1:]:
        await vessel.bus.publish(OUTBOX.topic, each)

    async def stored():
        return (await outbox.span()).last >= last

    await eventually(stored)
    return summaries


def scrape(url):
    """{(name, label values in the order of their names...): value}, or {} if nothing answers."""
    with suppress(OSError), urllib.request.urlopen(url) as page:
        return {
            (sample.name, *(value for _, value in sorted(sample.labels.items()))): sample.value
            for family in text_string_to_metric_families(page.read().decode())
            for sample in family.samples
        }
    return {}


@asynccontextmanager
async def monitor(login_folder):
    """`keelwatch fleet monitor`. Yields the address of its metrics."""
    address = f"127.0.0.1:{free_port()}"
    process = start(*cli.COMMAND, "fleet", "monitor", login_folder, "--metrics", address)
    try:
        yield f"http://{address}/metrics"
    finally:
        await stop(process)


@asynccontextmanager
async def reporting_fleet(folder):
    """A hub, fleet-monitor, `test-barge` under a real `keelwatch up`, and `never-heard`.

    Yields `hub`, `system`, `metrics_url`, and `levels(a_m, b_m)` to set the two tanks of 10 m.
    """
    hub, port = Hub(folder / "hub"), free_port()
    points = floats("tank.A.sounding", "tank.B.sounding", "hull.trim")
    points += floats("hull.heel", unit="deg", first=6)
    sensors = source("gauging", "modbus-tcp", points, host="127.0.0.1", port=port, period_s=0.2)
    barge(folder / "ship", ballast=(), sensors=sensors)
    hub.enrol(folder / "ship", interval_s=1)
    hub.folder.add("ship", "never-heard", folder / "never-heard")
    services = (*TANK_WATCH, "fleet-uplink")
    async with (
        monitor(hub.path) as url,
        hub,
        FaultyDevice({1: words(5, 5, 0, 0)}).on_tcp(port) as device,
        running(folder / "ship", folder / "data", services=services) as system,
    ):

        def levels(a_m, b_m):
            device.units[1] = words(a_m, b_m, 0, 0)

        async def has_figures():
            key = "keelwatch_fleet_cargo_volume_cubic_meters", "test-barge"
            return key in await asyncio.to_thread(scrape, url)

        await eventually(has_figures)
        yield SimpleNamespace(hub=hub, system=system, metrics_url=url, levels=levels)

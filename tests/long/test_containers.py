"""The image is built from wheels, and the demo tanker runs from its compose file.

The tests share one deployment, and each leaves it running.
"""

import asyncio
import json
import os
import shutil
import stat
import urllib.request
from datetime import UTC, datetime
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest

from keelwatch_cli.options import find_ship
from keelwatch_contracts.readings import ENTER_READING, EnterReading
from keelwatch_runtime.alarm_journal import read_journal
from keelwatch_runtime.bus import Bus
from keelwatch_runtime.data_folder import DataFolder
from keelwatch_runtime.onlooker import Onlooker, wait_until
from tests.support.containers import (
    HOST_ADDRESS,
    PROJECT,
    demo_in_containers,
    inspect,
    own_podman,
    pids,
    podman,
)
from tests.support.disks import fill, small_disk
from tests.support.fleet import Hub
from tests.support.kills import ALL, survive_kills, victims
from tests.support.system import TANK_WATCH, until

pytestmark = pytest.mark.timeout(1800)
SERIAL_GROUP = 77


@pytest.fixture(scope="module")
def keelwatch():
    with own_podman() as installed:
        yield installed


@pytest.fixture(scope="module")
def device(keelwatch):
    """A second /dev/zero, which only its group may open. In a container's /tmp, none would work."""
    with TemporaryDirectory(dir="/dev", prefix="keelwatch-") as folder:
        os.mknod(path := Path(folder) / "ttyS9", stat.S_IFCHR, os.makedev(1, 5))
        os.chown(path, 0, SERIAL_GROUP)
        path.chmod(0o660)
        yield path


@pytest.fixture(scope="module")
def hub(keelwatch):
    """It runs in only one test, so through the others the ship dials in vain."""
    return Hub(keelwatch.home / "hub", host=HOST_ADDRESS)


@pytest.fixture(scope="module")
def ship(keelwatch, hub):
    return hub.enrol(shutil.copytree(find_ship("demo-tanker").folder, keelwatch.home / "ship"))


@pytest.fixture(scope="module")
def folder(keelwatch, device, ship):
    folder = keelwatch.home / "server"
    settings = f'containers.sensor-ingest.devices = ["{device}"]\n'
    with small_disk(keelwatch.home / "disk") as disk:
        options = ("type=none", "o=bind", f"device={disk}")
        podman("volume", "create", *(f"--opt={each}" for each in options), f"{PROJECT}-store")
        with demo_in_containers(keelwatch, folder, settings, ship.folder):
            yield folder


@pytest.fixture
async def bus(folder):
    running = DataFolder(folder).running()
    bus = await Bus.connect(running.nats_url, running.ship_id, "test")
    yield bus
    await bus.close()


async def test_the_demo_raises_its_alarm_across_separate_containers(folder, bus):
    onlooker = Onlooker(())
    await onlooker.listen(bus)

    def overfilled():
        alarms = onlooker.alarms.alarms if onlooker.alarms else ()
        return ("tank-fill-98", "3P") in [(each.code, each.subject) for each in alarms]

    assert await wait_until(overfilled, 180)
    raised = {event.alarm.code for event in await read_journal(bus)}
    assert not raised & {"service-dead", "service-degraded", "rule-failed", "alarm-store-failed"}
    namespaces = {Path(f"/proc/{pid}/ns/net").readlink() for pid in pids([*TANK_WATCH, "nats"])}
    assert len(namespaces) == 4


def test_every_container_is_confined_and_passes_the_engines_own_health_check(folder):
    containers = inspect(*podman("ps", "--quiet").split())
    assert len(containers) == len(DataFolder(folder).running().services) + 4
    for each in containers:
        process = Path(f"/proc/{each['State']['Pid']}")
        status = dict(line.split(":", 1) for line in (process / "status").read_text().splitlines())
        assert set(status["Uid"].split()) == {"10001"}
        assert (int(status["CapBnd"], 16), int(status["NoNewPrivs"])) == (0, 1)
        assert os.statvfs(process / "root").f_flag & os.ST_RDONLY
        assert 0 < each["HostConfig"]["Memory"] <= 512 << 20
        assert each["HostConfig"]["LogConfig"]["Size"].startswith("5")
        podman("healthcheck", "run", each["Id"])


def test_only_sensor_ingest_is_given_the_device_and_it_may_open_it(device, folder):
    assert podman("exec", f"{PROJECT}-sensor-ingest", "head", "-c2", device) == "\0\0"
    podman("exec", f"{PROJECT}-volume-calc", "test", "!", "-e", device)


def test_the_command_line_works_on_the_host_and_inside(keelwatch, folder):
    status = keelwatch("status", "--data", folder, "--json")
    assert all(each["healthy"] for each in status["services"])
    if status["bridge_url"]:
        urllib.request.urlopen(status["bridge_url"]).close()
    inside = ("exec", f"{PROJECT}-console", "keelwatch")
    alarm = json.loads(podman(*inside, "alarms", "--json"))["alarms"][0]
    assert podman(*inside, "alarms", "ack", alarm["code"], alarm["subject"]) == "Done.\n"
    health = keelwatch("deploy", "check", folder, "--json", status=1)["containers"]
    assert [each["name"] for each in health if not each["healthy"]] == ["grafana"]


def test_a_change_of_operators_reaches_the_page_with_no_restart(keelwatch, ship, folder):
    keelwatch("operators", "add", ship.folder, "Chief Officer", typed="a long password")
    keelwatch("deploy", "generate", ship.folder, folder, "--demo", "topping-off")
    page = f"{PROJECT}-bridge-display"
    assert "Chief Officer" in podman("exec", page, "cat", "/etc/keelwatch/ship/operators.toml")


async def test_prometheus_scrapes_every_service(folder):
    def healthy():
        url = "http://127.0.0.1:9090/api/v1/query?query=keelwatch_service_healthy==1"
        with urllib.request.urlopen(url) as page:
            series = [each["metric"] for each in json.load(page)["data"]["result"]]
        return {(each["job"], each["ship"], each["service"]) for each in series}

    expected = {
        ("keelwatch", "demo-tanker", name) for name in DataFolder(folder).running().services
    }
    assert await wait_until(lambda: healthy() == expected, 60)


async def test_nothing_confirmed_is_lost_or_doubled_by_sigkill(folder, bus):
    running = DataFolder(folder).running()
    chosen = victims(running.services, usual=[*TANK_WATCH, "nats", ALL])
    crew, events, _ = await survive_kills(bus, running, pids, chosen)
    confirmed = [len(each) for each in (crew.plans, crew.entries, crew.acknowledgements)]
    print(f"plans, entries and acknowledgements confirmed: {confirmed}; journal entries: {events}")
    assert min(confirmed) >= 5


async def test_a_full_disk_is_an_alarm_and_storing_resumes_once_there_is_room(keelwatch, bus):
    onlooker, now = Onlooker(()), datetime.now(UTC)
    await onlooker.listen(bus)

    def active():
        return (
            {each.code for each in onlooker.alarms.alarms if each.active}
            if onlooker.alarms
            else None
        )

    filler = fill(keelwatch.home / "disk")
    # Too long for what is left of its file's last page.
    entry = EnterReading(time=now, signal="sea.density", value=1020, operator="x" * 5000)
    assert "did not confirm" in (await bus.request(ENTER_READING, entry)).refusal
    await until(lambda: "disk-space-low" in (active() or ()))
    filler.unlink()
    reconnects = bus.client.stats["reconnects"]
    await until(lambda: bus.client.stats["reconnects"] > reconnects)
    await until(
        lambda: (codes := active()) and not codes & {"disk-space-low", "alarm-store-failed"}
    )
    since = onlooker.sources
    await until(lambda: onlooker.sources not in (None, since))
    assert (await bus.request(ENTER_READING, entry)).refusal is None


async def test_after_every_hardship_the_whole_journal_reaches_a_hub(hub, bus):
    journal = await read_journal(bus)
    async with hub:
        assert (await hub.items("demo-tanker", at_least=len(journal)))[: len(journal)] == journal
        assert (await hub.summary("demo-tanker")).alarms.total


async def test_a_backup_of_the_running_ship_brings_up_a_new_server(keelwatch, folder, bus):
    backup, data = keelwatch.home / "backup.zip", ("--data", folder, "--json")
    keelwatch("enter", "sea.density", "1011", "--data", folder)
    plan, journal = keelwatch("plan", "show", *data), await read_journal(bus)
    await asyncio.to_thread(keelwatch, "deploy", "backup", folder, backup)
    assert "is running" in keelwatch("deploy", "restore", backup, folder, status=2)
    keelwatch("deploy", "stop", folder)
    assert podman("ps", "--all", "--quiet") == ""
    keelwatch("deploy", "backup", folder, keelwatch.home / "cold.zip")
    assert "--replace" in keelwatch("deploy", "restore", backup, folder, status=2)
    keelwatch("deploy", "restore", keelwatch.home / "cold.zip", folder, "--replace")

    podman("volume", "rm", "--all")
    folder.rename(folder.with_name("lost"))
    keelwatch("deploy", "restore", backup, folder)
    metrics = Path(json.loads(podman("volume", "inspect", f"{PROJECT}-metrics"))[0]["Mountpoint"])
    assert sum(path.stat().st_size for path in metrics.glob("wal/0*")) > 1000
    without = ("--without", "grafana", "--without", "simulator")  # it would set its own plan
    await asyncio.to_thread(keelwatch, "deploy", "start", folder, *without)
    assert await wait_until(lambda: bus.client.is_connected, 30)  # with the old password
    assert (await read_journal(bus))[: len(journal)] == journal
    assert keelwatch("plan", "show", *data) == plan
    assert [each["value"] for each in keelwatch("status", *data)["entries"]] == [1011]

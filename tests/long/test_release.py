"""Nothing released breaks. Each release is installed from git history, and run for real."""

import asyncio
import json
import os
import shutil
import subprocess
import sys
import urllib.request
from pathlib import Path
from types import SimpleNamespace

import pytest

from keelwatch_contracts.alarms import ALARM_JOURNAL
from keelwatch_contracts.base import Document
from keelwatch_contracts.bridge import BRIDGE_MEMORY, ENTRY_JOURNAL
from keelwatch_contracts.catalogue import catalogue
from keelwatch_contracts.log import LOADING_LOG
from keelwatch_runtime.journal import Journal
from tests.compat import breaks
from tests.support import cli
from tests.support.needs import program
from tests.support.packages import install
from tests.support.peers import FaultyDevice, free_port, words
from tests.support.ships import barge, floats, source
from tests.support.system import running, until

RELEASES = ["3622357"]
ROOT = Path(__file__).parents[2]


@pytest.fixture(scope="module", params=RELEASES)
def release(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("release")
    archive = subprocess.run(
        [program("git"), "-C", ROOT, "archive", request.param], capture_output=True
    )
    if archive.returncode:
        pytest.skip(f"needs commit {request.param}: clone the repository with its history")
    (folder / "source").mkdir()
    subprocess.run([program("tar"), "-xC", folder / "source"], input=archive.stdout, check=True)
    return SimpleNamespace(
        source=folder / "source",
        ships=folder / "site/keelwatch_sim/ships",
        env=install(folder / "source", folder / "site"),
    )


def surface(*arguments, env=None):
    command = [sys.executable, "-P", ROOT / "tests/compat/surface.py", *arguments]
    return subprocess.check_output(command, env=os.environ | (env or {}))


def succeeds(*arguments, env=None, text=""):
    command = [*cli.COMMAND, *map(str, arguments)]
    done = subprocess.run(
        command, env=os.environ | (env or {}), input=text, text=True, capture_output=True
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def test_its_names_arguments_commands_routes_and_message_fields_still_work(release, tmp_path):
    (listing := tmp_path / "released.json").write_bytes(surface(env=release.env))
    old, new = json.loads(listing.read_text()), json.loads(surface(listing))
    assert "keelwatch_services.alarm_logic.judge:Judge" in old["names"], "this is not the release"
    assert list(breaks.in_names(old["names"], new["names"])) == []
    assert list(breaks.in_commands(old["commands"], new["commands"])) == []
    assert list(breaks.in_schema("", old["messages"], new["messages"])) == []
    assert set(old["words"]) - set(new["words"]) == set()


async def test_its_example_plugin_still_runs(release, tmp_path):
    env = install(release.source / "tests/system/gas_plugin", tmp_path / "site")
    barge(tmp_path / "ship", sensors=source("sniffer", "gas-sniffer", ppm=12))
    async with running(tmp_path / "ship", tmp_path / "data", services=None, env=env) as system:
        assert (await system.alarm("gas-high", "pump room")).text == "12 ppm"
        assert "ZeroDivisionError" in (await system.alarm("rule-failed", "broken")).text


def test_the_ship_and_hub_folders_that_it_wrote_open_whole(release, tmp_path):
    ship, hub = tmp_path / "ship", tmp_path / "hub"
    (table := tmp_path / "1P.csv").write_text("sounding_m,volume_m3\n0,0\n5,500\n10,1000\n")
    for command in (
        ("ship", "new", ship),
        ("ship", "import", table, ship, "--use", "cargo", "--x-aft", 40, "--x-fore", 50),
        ("fleet", "init", hub, "--node", "localhost"),
        ("fleet", "add-ship", hub, ship),
    ):
        succeeds(*command, env=release.env)
    for question in (
        ("tank", ship, "1P", "--sounding", 2.5),
        ("ship", "check", ship),
        ("fleet", "members", hub),
        ("condition", release.ships / "demo-tanker", "loaded-departure"),
        ("condition", release.ships / "demo-bulk-carrier", "alternate-ore-departure"),
    ):
        old, new = cli.answer(*question, env=release.env), cli.answer(*question)
        assert old.keys() <= new.keys()
        for key, was in old.items():
            if isinstance(was, float):  # KM has been corrected by up to 5 mm
                assert new[key] == pytest.approx(was, abs=0.005), key
            elif key == "criteria":  # more are judged, and ore is no longer asked about as grain
                old_codes, new_codes = (
                    {each["code"] for each in found} for found in (was, new[key])
                )
                assert old_codes - new_codes <= {"grain"}
            elif isinstance(was, list):
                assert len(new[key]) == len(was), key
            elif not isinstance(was, dict):
                assert new[key] == was, key


@pytest.fixture
async def gauge():
    """Serves one level. Yields a function that copies a ship, and gives one tank this gauge."""
    port = free_port()

    def gauged(original, folder, tank):
        shutil.copytree(original, folder)
        points = floats(f"tank.{tank}.ullage")
        sensors = source("gauging", "modbus-tcp", points, host="127.0.0.1", port=port)
        (folder / "sensors.toml").write_text(sensors)
        return folder

    async with FaultyDevice({1: words(1.0)}).on_tcp(port):
        yield gauged


async def stored(bus):
    """Every document and journal, as today's contracts read them."""
    documents = [each for each in catalogue() if isinstance(each, Document)]
    found = {each.name: await bus.load(each) for each in documents}
    for stream in (ALARM_JOURNAL, ENTRY_JOURNAL, LOADING_LOG):
        found[stream.name] = [each async for each in Journal(bus, stream).newest_first()][::-1]
    assert bus.malformed == 0
    return found


def ask_page(url, body=None, token=""):
    headers = {"Content-Type": "application/json", "Authorization": f"Bearer {token}"}
    request = urllib.request.Request(url, body and json.dumps(body).encode(), headers)
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    return asyncio.to_thread(lambda: json.load(opener.open(request)))


async def work(system, *commands):
    for command in commands:
        await system.cli(*command, using=succeeds)


async def is_healthy(system):
    await system.heartbeats("alarm-logic", 2)
    return {name: b.problems for name, b in system.onlooker.heartbeats.items() if b.problems} == {}


async def test_a_tankers_data_folder_and_recording_open_whole(release, gauge, tmp_path):
    ship, data = gauge(release.ships / "demo-tanker", tmp_path / "ship", "3P"), tmp_path / "data"
    (ship / "approach.toml").write_text("format = 1\nantenna = { x_m = 22.0, y_m = 0.0 }")
    succeeds("operators", "add", ship, "Mate", env=release.env, text="a long password")
    async with running(ship, data, services=None, env=release.env) as system:
        await system.alarm("tank-fill-98", "3P")
        await work(
            system,
            ("record", tmp_path / "watch.jsonl", "--seconds", 3),
            ("plan", "set", ship / "cargo-plan.toml"),
            ("enter", "tank.W1P.sounding", 2.5),
            ("stability", "load", ship / "conditions/part-cargo.toml"),
            ("stability", "mode", "harbour"),
            ("approach", "start", "--point", "59.5 10.25", "--hose-bearing", 180),
            ("alarms", "ack", "tank-fill-98", "3P"),
        )
        url = await until(lambda: system.onlooker.page_url)
        sign_in = await ask_page(
            url + "api/sign-in", {"name": "Mate", "password": "a long password"}
        )
        while not (before := await stored(system.bus))["log"]:
            await asyncio.sleep(1)
    async with running(ship, data, services=None) as system:
        assert await is_healthy(system)
        assert (await system.alarm("tank-fill-98", "3P")).state == "acknowledged"
        assert (await system.tank("W1P")).sounding_m == 2.5
        assert (await system.cli("stability", using=_any_status))["mode"] == "harbour"
        url = await until(lambda: system.onlooker.page_url)
        assert (await ask_page(url + "api/operator", token=sign_in["token"]))["operator"] == "Mate"
        after = await stored(system.bus)
    for name in ("cargo-plan", "approach", "manual-entries", "loading-entries"):
        assert before[name] is not None
        assert after[name] == before[name], name
    assert after[BRIDGE_MEMORY.name].sign_ins == before[BRIDGE_MEMORY.name].sign_ins
    for name in ("journal", "entries", "log"):
        assert after[name][: len(before[name])] == before[name] != []
    then, now = (_replayed(tmp_path / "watch.jsonl", ship, env) for env in (release.env, None))
    assert now == then != []


async def test_a_bulk_carriers_data_folder_and_saved_plan_open_whole(release, tmp_path):
    ship = shutil.copytree(release.ships / "demo-bulk-carrier", tmp_path / "ship")
    (ship / "sensors.toml").unlink()
    data, plan = tmp_path / "data", tmp_path / "plan.json"
    order = "--cargo", 60_000, "--stowage-factor", 1.1, "--arrival", "ballast-departure"
    await asyncio.to_thread(
        succeeds, "holds", "plan", ship, *order, "--save", plan, env=release.env
    )
    async with running(ship, data, services=None, env=release.env) as system:
        await work(system, ("stability", "load", ship / "conditions/ballast-departure.toml"))
        await system.heartbeats("hold-planner", 3)
        await work(system, ("holds", "accept", plan), ("liquefaction", "wet", 3))
        before = await stored(system.bus)
    async with running(ship, data, services=None) as system:
        assert await is_healthy(system)
        after = await stored(system.bus)
        await system.heartbeats("hold-planner", 3)
        await work(system, ("holds", "accept", plan))
    assert before["hold-plan"].plan.steps
    assert after["hold-plan"] == before["hold-plan"]
    assert after["liquefaction"].holds["3"].wet.startswith("marked by")


def _replayed(recording, ship, env):
    alarms = _any_status("replay", recording, ship, env=env)["alarms"]
    return [(alarm["code"], alarm["subject"]) for alarm in alarms]


def _any_status(*arguments, env=None):
    return json.loads(cli.keelwatch(*arguments, "--json", env=env).stdout)

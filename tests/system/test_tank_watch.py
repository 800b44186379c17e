"""The whole path, with a real nats-server and each service in its own process."""

import asyncio
import os
import signal
import subprocess
import urllib.request
from datetime import UTC, datetime
from pathlib import Path

import pytest

from keelwatch_contracts.alarms import STORED_ALARMS
from keelwatch_contracts.tanks import SET_PLAN, CargoPlan
from keelwatch_runtime.bus import Bus, BusError, redacted
from keelwatch_runtime.data_folder import DataFolder
from keelwatch_runtime.server import find_server
from tests.support.cli import keelwatch, refusal
from tests.support.peers import child, free_port, words
from tests.support.system import TANK_WATCH, running, until

PLAN = """
format = 1
name = "Voyage 7"
[[tanks]]
tank = "A"
grade = "Gasoline"
group = "products"
density_kg_m3 = 740
target_pct = 98
loading_temperature_c = 15
max_temperature_c = 35
"""


@pytest.fixture
def up(tmp_path, gauges):
    return lambda *options, **keys: running(tmp_path / "ship", tmp_path / "data", *options, **keys)


def children(pid):
    found = subprocess.run(["ps", "-A", "-o", "ppid=,pid=,comm="], capture_output=True, text=True)
    rows = [line.split(None, 2) for line in found.stdout.splitlines()]
    return {Path(name).name: int(own) for parent, own, name in rows if int(parent) == pid}


def is_alive(pid):
    state = subprocess.run(["ps", "-o", "stat=", "-p", str(pid)], capture_output=True, text=True)
    return state.stdout.strip()[:1] not in ("", "Z")


async def test_up_serves_metrics_guards_its_bus_and_stops_cleanly(up, tmp_path):
    async with up() as system:
        status = await system.cli("status")
        assert {each["name"]: each["healthy"] for each in status["services"]} == dict.fromkeys(
            TANK_WATCH, True
        )
        for each in status["services"]:
            with urllib.request.urlopen(each["metrics_url"]) as page:
                assert b"keelwatch_service_handled_total" in page.read()
        with pytest.raises(BusError, match="Authorization"):
            await Bus.connect(redacted(status["nats_url"]), "test-barge", "stranger", 2)
        assert (tmp_path / "data/run.json").stat().st_mode & 0o077 == 0
        assert "already running" in await system.cli("up", tmp_path / "ship", using=refusal)
        assert "50.0" in (await system.cli("watch", using=keelwatch)).stdout
        pids = children(system.process.pid).values()
    assert (system.process.returncode, len(pids)) == (0, 4)
    assert not any(map(is_alive, pids))


async def test_alarms_plan_and_entries_survive_every_kind_of_restart(up, gauges, tmp_path):
    (tmp_path / "plan.toml").write_text(PLAN)
    async with up() as system:
        said = await system.cli("plan", "set", tmp_path / "plan.toml", using=keelwatch)
        assert "100.5 % full at 35 °C" in said.stdout  # T6
        await system.cli("enter", "tank.W.sounding", "250", "cm", using=keelwatch)
        gauges[1] = words(5, 9.9)
        await system.alarm("tank-fill-95", "B")
        await system.cli("alarms", "ack", "tank-fill-98", "B")
        await system.kill("alarm-logic")
        assert (await system.alarm("tank-fill-98", "B")).state == "acknowledged"
        os.kill(children(system.process.pid)["nats-server"], signal.SIGKILL)
        await until(lambda: system.bus.client.stats["reconnects"])
        await system.heartbeats("volume-calc", 3)  # so that alarm-logic has heard it too
        await system.kill("volume-calc")
        await system.alarm("service-restarted", "volume-calc")
        pids = children(system.process.pid).values()
        system.process.kill()
        await until(lambda: not any(map(is_alive, pids)))
    del gauges[1]
    async with up() as system:
        await system.alarm("sensor-stale", "gauging")  # I11
        states = {each["code"]: each["state"] for each in (await system.cli("alarms"))["alarms"]}
        assert (states["tank-fill-98"], states["tank-fill-95"]) == (
            "acknowledged",
            "unacknowledged",
        )
        assert (await system.cli("plan", "show"))["tanks"][0]["target_m3"] == pytest.approx(1960)
        assert "by hand" in (await system.tank("W", lambda tank: tank.fill_pct == 25)).warnings[0]
        journal = (await system.cli("alarms", "history"))["alarms"]
    assert [each["sequence"] for each in journal] == list(range(1, len(journal) + 1))
    changes = [each["change"] for each in journal if each["code"] == "tank-fill-98"]
    assert changes == ["raised", "acknowledged"]


async def test_alarms_are_rebuilt_from_the_journal_if_their_stored_state_is_damaged(up, gauges):
    gauges[1] = words(9.9, 5)
    async with up() as system:
        await system.alarm("tank-fill-95", "A")
        await system.cli("alarms", "ack", "tank-fill-95", "A")
        bucket = await system.bus.jetstream.key_value(STORED_ALARMS.bucket("test-barge"))
        await bucket.put("current", b"{")
        await system.kill("alarm-logic")
        assert (await system.alarm("tank-fill-95", "A")).state == "acknowledged"


async def test_malformed_messages_are_counted_and_stop_nothing(up, gauges):
    async with up() as system:
        before = {name: beat.pid for name, beat in system.onlooker.heartbeats.items()}
        subjects = ("readings", "tanks", "sources", "cargo-plan", "alarm-events")
        for subject in (*subjects, "request.alarm-command", "request.enter-reading"):
            for data in (b"", b"\xff{", b"[]", b'{"version": 2}', b'{"time": NaN}'):
                await system.bus.client.publish(f"keelwatch.test-barge.{subject}", data)
        gauges[1] = words(9.9, 5)
        await system.alarm("tank-fill-98", "A")
        await until(
            lambda: all(b and b.malformed >= 5 for b in system.onlooker.heartbeats.values())
        )
        assert {name: beat.pid for name, beat in system.onlooker.heartbeats.items()} == before
        journal = (await system.cli("alarms", "history"))["alarms"]
        assert "tank-fill-98" in [each["code"] for each in journal]


async def test_a_stuck_service_is_an_alarm_even_when_it_is_alarm_logic(up):
    async with up() as system:
        pids = [system.onlooker.heartbeats[name].pid for name in ("volume-calc", "alarm-logic")]
        try:
            os.kill(pids[0], signal.SIGSTOP)
            await system.alarm("service-dead", "volume-calc")
            await system.cli("alarms", "ack", "service-dead", "volume-calc")
            os.kill(pids[1], signal.SIGSTOP)
            listed = (await system.cli("alarms"))["alarms"]
        finally:
            for pid in pids:
                os.kill(pid, signal.SIGCONT)
    assert [each["subject"] for each in listed] == ["alarm-logic", "volume-calc"]


async def test_an_outside_server_is_used_and_a_single_service_can_join(up, tmp_path):
    url = f"nats://127.0.0.1:{(port := free_port())}"
    assert "cannot reach" in await asyncio.to_thread(
        refusal, "up", tmp_path / "ship", "--nats", url
    )
    with child(find_server(), "-a", "127.0.0.1", "-p", port, "-js", "-sd", tmp_path / "store"):
        async with up("--nats", url, services=["sensor-ingest"]) as system:
            assert DataFolder(system.data).running().nats_url == url
            with child(*system.process.args[:3], "run", "volume-calc", tmp_path / "ship"):
                assert (await system.tank("A")).volume_m3 == pytest.approx(1000)


async def test_a_request_that_nats_dies_under_leaves_the_service_healthy(up):
    async with up() as system:
        os.kill(pid := system.onlooker.heartbeats["volume-calc"].pid, signal.SIGSTOP)
        try:
            plan = CargoPlan(time=datetime.now(UTC), name="", operator="", tanks=())
            with pytest.raises(BusError):
                await system.bus.request(SET_PLAN, plan, timeout_s=0.5)
            os.kill(children(system.process.pid)["nats-server"], signal.SIGKILL)
            await until(lambda: system.bus.client.stats["reconnects"])
        finally:
            os.kill(pid, signal.SIGCONT)
        await system.heartbeats("volume-calc", 3)
        assert system.onlooker.heartbeats["volume-calc"].problems == ()

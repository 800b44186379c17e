"""A full disk and a stepped wall clock give an alarm or have no effect: never silence."""

import struct
import subprocess
from datetime import UTC, datetime
from pathlib import Path

import pytest

from keelwatch_contracts.alarms import ALARM_COMMAND, AlarmCommand
from keelwatch_runtime.alarm_journal import read_journal
from tests.support.cli import keelwatch, refusal
from tests.support.disks import fill, small_disk
from tests.support.needs import program
from tests.support.peers import words
from tests.support.system import running, until


@pytest.fixture
def disk(tmp_path):
    with small_disk(tmp_path / "disk") as folder:
        yield folder


async def test_on_a_full_disk_alarms_sound_and_are_stored_once_there_is_room(
    tmp_path, gauges, disk
):
    async with running(tmp_path / "ship", disk / "data") as system:
        filler = fill(disk)
        await system.alarm("disk-space-low", "server")
        gauges[1] = words(9.9, 9.9)  # more than fits in what is left of the journal's last page
        await system.alarm("tank-fill-98", "A")
        await system.alarm("tank-fill-95", "B")
        await system.cli("alarms", "silence")
        await system.alarm("alarm-store-failed", "alarm-logic")
        said = await system.cli("alarms", "ack", "alarm-store-failed", "alarm-logic")
        assert said["warnings"] == ["done, but not yet stored"]
        assert "storing the" in await system.cli("enter", "sea.density", "1020", using=refusal)
        sounded = set(system.alarms())

        filler.unlink()
        await until(
            lambda: (now := system.alarms()) and "alarm-store-failed" not in dict(now.keys())
        )
        assert (await system.cli("enter", "sea.density", "1020", using=keelwatch)).returncode == 0
        journal = await read_journal(system.bus)
    assert [event.sequence for event in journal] == list(range(1, len(journal) + 1))
    raised = [(e.alarm.code, e.alarm.subject) for e in journal if e.change == "raised"]
    assert all(raised.count(key) == 1 for key in sounded)


async def test_it_starts_on_a_full_disk_with_what_it_had_stored(tmp_path, gauges, disk):
    gauges[1] = words(9.9, 5)
    async with running(tmp_path / "ship", disk / "data") as system:
        await system.alarm("tank-fill-98", "A")
        await system.cli("alarms", "ack", "tank-fill-98", "A")
    fill(disk)
    gauges[1] = words(9.9, 9.9)
    async with running(tmp_path / "ship", disk / "data") as system:
        await system.alarm("disk-space-low", "server")
        await system.alarm("tank-fill-98", "B")
        assert (await system.alarm("tank-fill-98", "A")).state == "acknowledged"


@pytest.mark.parametrize("step_s", [3600, -3600])
async def test_a_step_of_the_wall_clock_moves_time_stamps_and_nothing_else(
    tmp_path, gauges, step_s
):
    """Only these services see the step."""
    code, library = Path(__file__).parents[1] / "support/stepped_clock.c", tmp_path / "clock.so"
    subprocess.run([program("gcc"), "-shared", "-fPIC", code, "-o", library], check=True)
    (offset := tmp_path / "offset").write_bytes(struct.pack("q", 0))
    faked = {"LD_PRELOAD": str(library), "STEPPED_CLOCK": str(offset)}
    async with running(tmp_path / "ship", tmp_path / "data", env=faked, services=None) as system:
        instances = {beat.instance for beat in system.onlooker.heartbeats.values()}
        await system.cli("enter", "tank.W.sounding", "2.5", using=keelwatch)
        gauges[1] = words(9.9, 5)
        for code in ("tank-fill-95", "gauge-jumped"):
            await system.alarm(code, "A")
        silence = AlarmCommand(time=datetime.now(UTC), action="silence", operator="mate")
        await system.bus.request(ALARM_COMMAND, silence)
        before = set(system.alarms())

        with offset.open("r+b") as file:
            file.write(struct.pack("q", step_s))

        def has_stepped(beat):
            return beat and abs((beat.time - datetime.now(UTC)).total_seconds() - step_s) < 60

        await until(lambda: all(map(has_stepped, system.onlooker.heartbeats.values())))
        await system.heartbeats("alarm-logic", 2)
        assert system.alarms()["tank-fill-98", "A"].state == "silenced"  # for 30 s, not an hour
        assert set(system.alarms()) == before
        assert 0 < system.onlooker.sources.entries[0].age_s < 180
        gauges[1] = words(9.9, 9.9)
        await system.alarm("tank-fill-95", "B")  # which has a delay
        del gauges[1]
        await system.alarm("sensor-stale", "gauging")
        assert {beat.instance for beat in system.onlooker.heartbeats.values()} == instances
        await system.kill("alarm-logic")
        await system.alarm("tank-fill-95", "B")
        journal = await read_journal(system.bus)
    assert [event.sequence for event in journal] == list(range(1, len(journal) + 1))

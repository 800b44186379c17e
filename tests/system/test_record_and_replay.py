import asyncio
import json
import signal
import subprocess

import pytest

from keelwatch_cli.recording.file import fingerprint
from tests.support import cli, ships
from tests.support.peers import FaultyDevice, child, free_port, words
from tests.support.system import running, until

PLAN = """
format = 1
name = "One tank"
[[tanks]]
tank = "A"
operation = "load"
grade = "Gas oil"
group = "products"
density_kg_m3 = 845.0
target_pct = 90.0
max_temperature_c = 20.0
"""


async def test_a_replay_reaches_the_alarms_of_plan_entries_and_lost_sensors(tmp_path):
    port, file = free_port(), tmp_path / "watch.jsonl"
    points = ships.floats("tank.A.sounding", "tank.W.sounding")
    sensors = ships.source(
        "gauging", "modbus-tcp", points, host="127.0.0.1", port=port, period_s=0.2
    )
    folder = ships.barge(tmp_path / "ship", sensors=sensors).folder
    (tmp_path / "plan.toml").write_text(PLAN)
    device = FaultyDevice({1: words(9.2, 1.0)})
    async with device.on_tcp(port), running(folder, tmp_path / "data") as system:
        await system.tank("A")
        command = [*cli.COMMAND, "record", file, "--data", system.data]
        with child(*command, stdout=subprocess.DEVNULL) as recorder:
            await until(lambda: file.exists() and b'"readings"' in file.read_bytes())
            await system.cli("plan", "set", tmp_path / "plan.toml", using=cli.keelwatch)
            await system.cli("enter", "tank.B.sounding", "9.6", using=cli.keelwatch)
            device.units[1] = words(9.2, float("nan"))
            await system.alarm("tank-fill-95", "B")
            await system.alarm("sensor-stale", "W")
            await until(lambda: any(subject == "A" for _, subject in system.alarms()))
            await system.heartbeats("alarm-logic", 2)
            live = set(system.alarms())
            recorder.send_signal(signal.SIGINT)
            assert await asyncio.to_thread(recorder.wait) == 0

    replayed = await asyncio.to_thread(cli.answer, "replay", file, "--speed", 4)
    assert live <= {(alarm["code"], alarm["subject"]) for alarm in replayed["alarms"]}
    assert (replayed["same"], replayed["warnings"]) == (True, [])


def test_only_what_could_change_an_alarm_counts_as_a_change_of_ship(tmp_path):
    ship = ships.barge(tmp_path)
    before = fingerprint(ship)
    for name in ("sensors.toml", "operators.toml", "fleet.toml"):
        (tmp_path / name).write_text("format = 1")
    assert fingerprint(ship) == before
    (tmp_path / "alarms.toml").write_text("format = 1")
    assert fingerprint(ship) != before


@pytest.mark.parametrize(
    ("first_line", "cure"),
    [
        ("$HEHDT,27.0,T*1A", "not a recorded watch"),
        (json.dumps({"keelwatch_recording": 2}), "Upgrade"),
    ],
)
def test_what_cannot_be_replayed_is_refused(tmp_path, first_line, cure):
    (tmp_path / "watch").write_text(first_line + "\n")
    assert cure in cli.refusal("replay", tmp_path / "watch")

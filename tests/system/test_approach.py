"""The approach over real NMEA and NATS."""

import asyncio
import shutil
from contextlib import asynccontextmanager

import pytest

from keelwatch.ship import load_ship
from keelwatch_contracts.approach import GUIDANCE
from keelwatch_runtime.clock import Clock
from keelwatch_sim.catalogue import SHIPS
from keelwatch_sim.instruments import Instruments
from keelwatch_sim.scenarios.offshore_approach import OffshoreApproach
from tests.support import cli
from tests.support.system import running, until

SERVICES = ("sensor-ingest", "approach-guidance", "alarm-logic")
HAZARDS = """
format = 1
[[hazards]]
name = "Wreck"
centre = "59°29.9'N 002°00.0'E"
radius_m = 60
"""


class LastCable(OffshoreApproach):
    start, gyro_fails_s, speed = (0.0, 260.0, 0.0, 1.1), (-1.0, -1.0), 40.0


@asynccontextmanager
async def at_sea(tmp_path):
    ship = load_ship(shutil.copytree(SHIPS / LastCable.ship_name, tmp_path / "ship"))
    scenario, clock, started = LastCable(ship, print), Clock(LastCable.speed), asyncio.Event()
    instruments = Instruments(scenario)
    async with instruments.serving():
        playing = asyncio.create_task(instruments.play(clock, started, asyncio.Event()))
        try:
            data = tmp_path / "data"
            async with running(ship.folder, data, services=SERVICES, speed=clock.speed) as system:
                yield system, scenario, started
        finally:
            playing.cancel()


async def test_a_helmsman_who_follows_the_advice_arrives(tmp_path):
    async with at_sea(tmp_path) as (system, scenario, started):
        await scenario.prepare(system.bus, Clock())
        await until(lambda: scenario.guidance and scenario.guidance.advice)
        started.set()
        await until(lambda: scenario.guidance.prediction and scenario.time_s > 400)
        heading_deg, speed_m_s = await until(lambda: scenario.arrival)
        assert abs((heading_deg - 5 + 180) % 360 - 180) <= 10
        assert speed_m_s <= 0.5
        scenario.gyro_fails_s = 0, 1e9
        await system.alarm("approach-heading-lost", "approach")
        await until(lambda: scenario.guidance.advice is None)


async def test_an_approach_is_started_survives_a_kill_and_is_ended(tmp_path):
    (hazards := tmp_path / "hazards.toml").write_text(HAZARDS, encoding="utf-8")
    async with at_sea(tmp_path) as (system, scenario, _):
        await system.bus.subscribe(GUIDANCE, scenario.hear)
        options = "--point", "59°30'N 002°00'E", "--hose-bearing", 185, "--hazards", hazards
        result = await system.cli("approach", "start", *options, using=cli.keelwatch)
        assert "59°30.000'N 002°00.000'E, to arrive on 005°" in result.stdout, result.stderr
        await system.alarm("approach-abort", "approach")
        await system.kill("approach-guidance")
        scenario.guidance = None
        await until(lambda: scenario.guidance and scenario.guidance.abort)
        assert scenario.guidance.abort.why == "The track would cross Wreck"
        assert system.alarms()["approach-abort", "approach"].active
        shown = await system.cli("approach", "show")
        assert shown["verdict"] == "no-go"
        assert shown["approach"]["point"]["latitude_deg"] == pytest.approx(59.5)
        await system.cli("approach", "end", using=cli.keelwatch)
        await until(lambda: not system.alarms()["approach-abort", "approach"].active)

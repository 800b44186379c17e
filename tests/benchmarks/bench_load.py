"""The whole ship at ten times the tanks, at ten times the rate, and then past what it can take."""

import asyncio
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from keelwatch_contracts.readings import READINGS, Reading, Readings
from keelwatch_contracts.tanks import TANKS
from keelwatch_runtime.alarm_journal import read_journal
from keelwatch_runtime.bus import encode
from keelwatch_runtime.clock import Clock
from tests.benchmarks import Figure
from tests.support.system import until
from tests.support.usage import core_pct
from tests.support.voyage import DAY_S, Voyage, tanker, under_way

SETTLING_S, MEASURED_S = 4, 10
FLOOD_PER_S = 2000  # messages, each with a reading for every tank
OVERFILLED = {"2P1", "3S1", "5P1"}


def measure():
    usual_pct, _, _ = _run(_cost, tanks=50, rate_hz=1)
    yield Figure("50 tanks at 1 Hz, heel at 10 Hz: share of one core", usual_pct, "%")
    for name, tanks, rate_hz in (("tanks", 500, 1), ("rate", 50, 10)):
        share_pct, done_pct, shed = _run(_cost, tanks, rate_hz)
        yield Figure(f"ten times the {name}: cost", share_pct / usual_pct, "×", at_most=10)
        # Falling behind would look cheap. One poll in ten may straddle the end of the measurement.
        yield Figure(f"ten times the {name}: volumes worked out", done_pct, "%", at_least=90)
        yield Figure(f"ten times the {name}: messages shed", shed, "", at_most=0)
    yield from _run(_past_capacity, tanks=50, rate_hz=1)


def _run(trial, tanks, rate_hz):
    async def run(folder):
        ship = tanker(folder / "ship", tanks, period_s=1 / rate_hz)
        voyage = Voyage(ship, step_s=0.1 / rate_hz, time_s=DAY_S / 4)
        async with under_way(voyage, folder / "data") as system:
            await asyncio.sleep(SETTLING_S)
            return await trial(system, voyage, rate_hz)

    with TemporaryDirectory() as folder:
        return asyncio.run(run(Path(folder)))


async def _cost(system, voyage, rate_hz):
    levels = set()

    def count(message):
        levels.update((t.id, t.sampled_s) for t in message.tanks if t.volume_m3 is not None)

    await system.bus.subscribe(TANKS, count)
    share_pct = (await core_pct(system.process.pid, MEASURED_S)).total()
    done_pct = 100 * len(levels) / (MEASURED_S * rate_hz * len(voyage.ship.tanks))
    return share_pct, done_pct, await _shed(system)


async def _past_capacity(system, voyage, _):
    flooding = asyncio.create_task(_flood(system.bus, voyage.ship))
    try:
        await system.alarm("service-overloaded", "volume-calc")
        voyage.overfilled, started_s = OVERFILLED, time.monotonic()
        for id in OVERFILLED:
            await system.alarm("tank-fill-98", id)
        late_s = time.monotonic() - started_s
    finally:
        flooding.cancel()
    shed, heard = await _shed(system), set(system.alarms())
    await system.heartbeats("alarm-logic", 2)
    stored = {(event.alarm.code, event.alarm.subject) for event in await read_journal(system.bus)}
    return [
        Figure(f"{FLOOD_PER_S} more messages a second: shed and counted", shed, "", at_least=1),
        Figure("until three tanks overfilled in that flood all alarm", late_s, "s"),
        Figure("alarms missing from the journal", len(heard - stored), "", at_most=0),
    ]


async def _flood(bus, ship):
    readings = [Reading(signal=f"tank.{id}.temperature", value=24) for id in ship.tanks]
    data = encode(
        Readings(time=Clock().now(), source="flood", valid_for_s=5, sampled_s=0, readings=readings)
    )
    while True:
        for _ in range(FLOOD_PER_S // 50):
            await bus.client.publish(READINGS.subject(bus.ship_id), data)
        await asyncio.sleep(1 / 50)


async def _shed(system):
    await until(lambda: all(system.onlooker.heartbeats.values()))
    return sum(beat.shed for beat in system.onlooker.heartbeats.values())

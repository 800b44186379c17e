import os
import signal

from keelwatch_contracts.readings import READINGS, Reading, Readings
from keelwatch_runtime.alarm_journal import read_journal
from keelwatch_runtime.clock import Clock
from tests.support.ships import barge
from tests.support.system import running, until

FLOOD = 5000  # five times what an inbox holds


def reading(signal, value):
    readings = [Reading(signal=signal, value=value)]
    return Readings(time=Clock().now(), source="a", valid_for_s=60, sampled_s=0, readings=readings)


async def test_past_capacity_old_readings_are_shed_and_counted_and_that_alarms(tmp_path):
    barge(tmp_path / "ship")
    async with running(tmp_path / "ship", tmp_path / "data", services=["alarm-logic"]) as system:
        bus, pid = system.bus, system.onlooker.heartbeats["alarm-logic"].pid
        await bus.publish(READINGS, reading("tank.A.pressure", 100))
        await system.alarm("tank-pressure-high", "A")
        await system.heartbeats("alarm-logic", 1)
        os.kill(pid, signal.SIGSTOP)  # so that the flood arrives at once, however fast the machine
        try:
            for _ in range(FLOOD):
                await bus.publish(READINGS, reading("manifold.M1.pressure", 100))
            await bus.publish(READINGS, reading("manifold.M1.pressure", 1200))
            await bus.flush()
        finally:
            os.kill(pid, signal.SIGCONT)

        await system.alarm("manifold-pressure-high", "M1")
        await system.alarm("service-overloaded", "alarm-logic")
        beat = await until(lambda: system.onlooker.heartbeats["alarm-logic"])
        assert 0 < beat.shed < FLOOD
        assert system.alarms()["tank-pressure-high", "A"].active
        await system.cli("alarms", "silence")  # confirmed only when all is stored
        stored = {event.alarm.code for event in await read_journal(bus)}
        assert stored >= {"tank-pressure-high", "manifold-pressure-high", "service-overloaded"}

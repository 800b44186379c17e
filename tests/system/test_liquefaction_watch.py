import shutil

from keelwatch_contracts.liquefaction import LIQUEFACTION
from keelwatch_contracts.readings import ENTER_READING, EnterReading
from keelwatch_runtime.clock import Clock
from keelwatch_sim.catalogue import SHIPS
from tests.support import cli
from tests.support.system import running, until

SERVICES = "sensor-ingest", "liquefaction-watch", "alarm-logic"


async def test_with_no_condition_a_list_alarms_and_a_wet_hold_survives_a_kill(tmp_path):
    folder = shutil.copytree(SHIPS / "demo-bulk-carrier", tmp_path / "ship")
    (folder / "sensors.toml").write_text("format = 1\nsources = []")
    async with running(folder, tmp_path / "data", services=SERVICES) as system:
        entry = EnterReading(time=Clock().now(), signal="hull.heel", value=6, operator="mate")
        assert (await system.bus.request(ENTER_READING, entry)).refusal is None
        assert (await system.alarm("list-high", "ship")).latching
        assert "no hold '9'" in await system.cli("liquefaction", "wet", "9", using=cli.refusal)
        marked = await system.cli("liquefaction", "wet", "3", "4", using=cli.keelwatch)
        assert marked.returncode == 0, marked.stderr
        await system.kill("liquefaction-watch")
        states = []
        await system.bus.subscribe(LIQUEFACTION, states.append)
        await until(lambda: states and states[-1].listing)
        assert [hold.id for hold in states[-1].holds if hold.wet] == ["3", "4"]
        shown = await system.cli("liquefaction", "show", using=cli.keelwatch)
        assert "6.0° to starboard" in shown.stdout
        assert "θcr: UNKNOWN" in shown.stdout
        assert system.onlooker.heartbeats["liquefaction-watch"].problems == ()

"""Odd instruments, read by a running ship."""

import asyncio

from keelwatch.instruments.nmea_framing import format_sentence
from tests.services.sensor_ingest.test_modbus_devices import OddDevice
from tests.services.sensor_ingest.test_nmea_feeds import talking
from tests.support import cli
from tests.support.peers import free_port, words
from tests.support.ships import barge, floats, source
from tests.support.system import running


async def test_only_true_faults_alarm(tmp_path):
    device = OddDevice([*words(5), 0, 0], lambda reply: b"\0" + reply, hangs_up_after_s=0, busy=1)
    points = floats("tank.A.sounding", valid={"register": 3, "bit": 3, "when": 0})
    heels = [format_sentence("IIXDR", "A", "0.0", "D", "HEEL")]
    heels += [format_sentence("PHTRO", "0", "M", "5", "T"), format_sentence("GPZDA", "1")]
    gateway = await asyncio.start_server(
        lambda *streams: device.talk(True, *streams), "127.0.0.1", port := free_port()
    )
    async with gateway, talking(heels) as place:
        sensors = source("gauging", "modbus-rtu-tcp", points, host="127.0.0.1", port=port)
        ship = barge(tmp_path / "ship", sensors=sensors + source("motion", "nmea-tcp", **place))
        (ship.folder / "alarms.toml").write_text("codes.sensors-disagree.on_delay_s = 7")
        async with running(ship.folder, tmp_path / "data") as system:
            assert "5.0° by motion/PHTRO" in (await system.alarm("sensors-disagree", "heel")).text
            assert "sensor-stale" not in {code for code, _ in system.alarms()}
            shown = await asyncio.to_thread(cli.keelwatch, "status", "--data", system.data)
            assert "ZDA (" in shown.stdout
            device.units[1][3] = 0b1000
            assert "marks it invalid" in (await system.alarm("sensor-stale", "gauging")).text

import asyncio
import socket

from keelwatch.instruments.nmea_framing import format_sentence
from tests.support.list_rig import rolling
from tests.support.peers import free_port
from tests.support.ships import barge, source
from tests.support.system import running

SPEED = 15


async def test_a_tanker_with_no_booklet_alarms_for_its_list_and_its_stuck_inclinometer(tmp_path):
    port, heels = free_port(socket.SOCK_DGRAM), [rolling(-11, 4, 20)]
    barge(tmp_path / "ship", sensors=source("clino", "nmea-udp", port=port))

    async def talk():
        with socket.socket(type=socket.SOCK_DGRAM) as talker:
            while True:
                heel_deg = heels[-1](SPEED * asyncio.get_running_loop().time())
                sentence = format_sentence("IIXDR", "A", f"{heel_deg:.1f}", "D", "HEEL")
                talker.sendto(sentence, ("127.0.0.1", port))
                await asyncio.sleep(0.5 / SPEED)

    services = "sensor-ingest", "alarm-logic"
    talking = asyncio.create_task(talk())
    try:
        async with running(
            tmp_path / "ship", tmp_path / "data", services=services, speed=SPEED
        ) as system:
            alarm = await system.alarm("list-muster", "ship")
            assert "to port" in alarm.text
            assert alarm.advice.startswith("Stop cargo and ballast")
            assert "loll" in alarm.advice
            assert ("inclinometer-lost", "ship") not in system.alarms()
            heels.append(lambda time_s: 0.1 * (int(time_s) % 2))
            assert "stuck" in (await system.alarm("inclinometer-lost", "ship")).text
            assert system.alarms()["list-muster", "ship"].active
    finally:
        talking.cancel()

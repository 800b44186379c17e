"""The alarm bar and the sign-in in Firefox, on a real `keelwatch up` with a Modbus gauge."""

import os
import signal

from keelwatch_runtime.alarm_journal import read_journal
from keelwatch_services.bridge_display.operators import Operator, write_operators
from tests.support.firefox import ENTER, TAB, firefox
from tests.support.peers import FaultyDevice, free_port, words
from tests.support.ships import barge, floats, source
from tests.support.system import TANK_WATCH, running, until

PASSWORD = "a long password"
ACKNOWLEDGE = ".bar .answers button:last-child:not([aria-disabled])"
FLASHES = """new Promise((done) => {
  const seen = new Set(), icon = () => getComputedStyle(document.querySelector(".bar .icon"));
  setInterval(() => seen.add(icon().opacity).size > 1 && done(), 100);
})"""


async def test_an_alarm_sounds_is_acknowledged_after_a_sign_in_and_a_lost_server_shows(tmp_path):
    port, ship = free_port(), tmp_path / "ship"
    points = floats("tank.A.sounding", "hull.trim") + floats("hull.heel", unit="deg", first=4)
    barge(ship, sensors=source("gauging", "modbus-tcp", points, host="127.0.0.1", port=port))
    write_operators(ship, [Operator.with_password("Mate", PASSWORD)])
    async with (
        FaultyDevice({1: words(9.6, 0, 0)}).on_tcp(port),
        running(ship, tmp_path / "data", services=(*TANK_WATCH, "bridge-display")) as system,
        firefox(await until(lambda: system.onlooker.page_url), tmp_path / "profile") as page,
    ):
        await page.shows(".bar.alarm.unacknowledged", "Tank A is 96.0 % full")
        await page.evaluate(FLASHES)

        await page.listen()
        await page.click(".tabs a")
        await page.hears(880, 880, 880)

        await page.tab_to(ACKNOWLEDGE, backwards=True)
        await page.type(ENTER)
        await page.shows("#door", "Sign in")
        await page.type(f"Mate{TAB}wrong{ENTER}")
        await page.shows("#door .refusal", "password is wrong")
        await page.tab_to("[type=password]", backwards=True)  # which selects what it holds
        await page.type(f"{PASSWORD}{ENTER}")

        await page.shows(".bar.acknowledged", "Tank A")
        await page.command("Refresh")
        await page.shows(".operator", "Mate")
        journal = await read_journal(system.bus)
        assert [each.operator for each in journal if each.change == "acknowledged"] == ["Mate"]

        server = await until(lambda: system.onlooker.heartbeats["bridge-display"])
        os.kill(server.pid, signal.SIGSTOP)
        try:
            await page.shows(".bar.lost", "No contact with the Keelwatch server")
            await page.click(ACKNOWLEDGE)
            await page.shows(".bar.lost.acknowledged")
        finally:
            os.kill(server.pid, signal.SIGCONT)
        await page.shows(".bar.acknowledged", "Tank A")

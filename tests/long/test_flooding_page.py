"""An emergency on the Damage tab, in Chromium, on a real `keelwatch up` with a Modbus gauge."""

import re

from playwright.async_api import expect

from keelwatch_contracts.damage import DAMAGE
from keelwatch_contracts.operation import SAY_OPERATION, SayOperation
from keelwatch_contracts.stability import STABILITY
from keelwatch_runtime.clock import Clock
from keelwatch_runtime.entry_journal import read_entries
from tests.support import cli
from tests.support.browser import Keyboard, chromium, press, type_into, visiting
from tests.support.damage import WING_TANKER, write_ship
from tests.support.peers import FaultyDevice, free_port, words
from tests.support.screens import screen_faults
from tests.support.ships import floats, source
from tests.support.system import TANK_WATCH, running, until

SERVICES = (*TANK_WATCH, "stability-forecast", "damage-stability", "bridge-display")
OPENINGS = [("Vent <b>", "unprotected", 10, 0, 16), ("Air pipe", "weathertight", 50, 9, 10.76)]


async def test_an_officer_marks_a_flooding_and_tries_a_counter_measure(tmp_path):
    ship, port = (
        write_ship(tmp_path / "ship", *WING_TANKER, mass_t=8000, openings=OPENINGS),
        free_port(),
    )
    settings = ship / "ship.toml"
    settings.write_text(
        settings.read_text().replace('use = "cargo"', 'use = "cargo"\ndensity_t_m3 = 0.9')
    )
    cli.answer("ship", "build", ship, ship / "hull.stl")
    points = floats("tank.C.sounding", "tank.WP.sounding", "tank.WS.sounding")
    gauging = source("gauging", "modbus-tcp", points, host="127.0.0.1", port=port, period_s=0.5)
    (ship / "sensors.toml").write_text(gauging)
    heard, demo = {}, {"KEELWATCH_BRIDGE_DEMO": "1"}
    async with (
        FaultyDevice({1: words(8, 0, 0)}).on_tcp(port) as device,
        running(ship, tmp_path / "data", services=SERVICES, speed=5, env=demo) as system,
        chromium() as browser,
        visiting(browser, f"{await until(lambda: system.onlooker.page_url)}#damage") as page,
    ):
        await system.bus.subscribe(DAMAGE, lambda message: heard.update(damage=message))
        await system.bus.subscribe(STABILITY, lambda message: heard.update(stability=message))
        at_sea = SayOperation(time=Clock().now(), operator="Mate", activities=("at sea",))
        await system.bus.request(SAY_OPERATION, at_sea)
        headline, view, keys = page.locator(".verdict"), page.locator("#view"), Keyboard(page)
        await expect(headline).to_have_text("Would survive damage")
        await until(lambda: _damage_criterion(heard["stability"]) == "pass")
        assert await screen_faults(page, "the worst damage") == []

        for step in range(1, 1000):  # the sea comes in
            if ("tank-flooding", "WS") in system.alarms():
                break
            device.units[1] = words(8, 0, min(0.01 * step, 5))
            polls = len(device.requests)
            await until(lambda polls=polls: len(device.requests) > polls)
        await expect(view).to_contain_text("An alarm names WS")
        await expect(headline).to_have_text("UNKNOWN")
        await press(page, "Mark flooded spaces", "#view")
        await expect(page.get_by_label("WS", exact=True)).to_be_checked()
        await press(page, "Mark as flooded")
        await expect(headline).to_have_text("FLOODED: survives as marked")
        await expect(page.locator(".readout", has_text="Heel")).to_contain_text("stbd")
        await expect(view).to_contain_text("Vent <b>")
        await until(lambda: _damage_criterion(heard["stability"]) == "not assessed")

        await press(page, "Try a counter-measure", "#view")
        fill = page.get_by_label("Port WP, New fill, %")
        await type_into(fill, "150")
        await page.keyboard.press("Enter")
        await expect(page.locator(".refusal")).to_contain_text("from 0 to 100")
        await type_into(fill, "50,5")
        await page.keyboard.press("Enter")
        await expect(page.locator(".trial")).to_contain_text(re.compile("This helps.*414 t in"))

        await system.kill("damage-stability")  # the marks and the trial are stored
        await expect(page.locator(".trial")).to_contain_text("This helps")

        await keys.press("Change spaces")
        for id in ("F1", "F2"):
            await keys.go_to(page.get_by_label(id, exact=True))
            await page.keyboard.press("Space")
        await page.keyboard.press("Enter")
        await expect(headline).to_have_text("FLOODED: THE SHIP WILL SINK")
        assert (await system.alarm("flooding-not-survived", "ship")).priority == "emergency"
        await system.cli("report", "damage", tmp_path / "damage.html", using=cli.keelwatch)

        await keys.press("Not flooded")
        await keys.press("Clear the marks")
        await until(lambda: heard["damage"].flooding is None)
        texts = [entry.text for entry in await read_entries(system.bus)]
    assert texts[0] == "Flooded: WS" and texts[-1] == "No space is flooded"
    assert "the ship sinks" in (tmp_path / "damage.html").read_text()


def _damage_criterion(message):
    return message.now and next(c.status for c in message.now.criteria if c.code == "damage")

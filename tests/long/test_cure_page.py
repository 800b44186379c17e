"""The cure on the bridge page, in Chromium, on a real `keelwatch up`."""

from playwright.async_api import expect

from tests.support import cli
from tests.support.booklets import altered
from tests.support.browser import chromium, visiting
from tests.support.peers import FaultyDevice, free_port, words
from tests.support.ships import floats, source
from tests.support.system import PATIENCE_S, TANK_WATCH, running, until

SERVICES = (*TANK_WATCH, "stability-forecast", "bridge-display")
CURE = "Now: Ballast AFT at 400 m³/h. Call the master."


async def test_the_cure_is_shown_with_its_alarm_until_the_calculation_is_in_doubt(tmp_path):
    ship, port = tmp_path / "ship", free_port()
    altered(ship, {"lpp_m": "loading = { ballast_rate_m3_h = 800.0 }\nlpp_m"})
    (ship / "berth.toml").write_text(
        'mode = "harbour"\nholds.1 = { mass_t = 500, stowage_factor_m3_t = 0.5 }'
    )
    points = floats("tank.AFT.sounding", "hull.heel")
    points[1]["unit"] = "deg"
    gauging = source("gauging", "modbus-tcp", points, host="127.0.0.1", port=port, period_s=0.5)
    (ship / "sensors.toml").write_text(gauging)
    demo, soon = {"KEELWATCH_BRIDGE_DEMO": "1"}, {"timeout": 1000 * PATIENCE_S}
    async with (
        FaultyDevice({1: words(0, 0)}).on_tcp(port) as device,
        running(ship, tmp_path / "data", services=SERVICES, speed=5, env=demo) as system,
        chromium() as browser,
        visiting(browser, f"{await until(lambda: system.onlooker.page_url)}#stability") as page,
    ):
        await system.cli("stability", "load", "berth.toml", using=cli.keelwatch)
        await expect(page.locator(".cure")).to_contain_text(CURE, **soon)
        await expect(page.get_by_text(CURE)).to_have_count(2, **soon)  # and in the alarm bar
        await page.screenshot(path=tmp_path / "cure.png")
        device.units[1] = words(0, 3)  # a list that nothing on board explains
        await expect(page.get_by_text(CURE)).to_have_count(0, **soon)
        assert ("loading-limit", "trim") in system.alarms()

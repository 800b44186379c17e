"""Trends, units and the report at night, in Chromium, on a real `keelwatch up` with a gauge."""

import math
import re

from playwright.async_api import expect

from keelwatch_contracts.trends import ASK_TRENDS, AskTrends
from keelwatch_runtime.clock import Clock
from keelwatch_runtime.entry_journal import read_entries
from tests.support.browser import Keyboard, chromium, press, visiting
from tests.support.peers import FaultyDevice, free_port, words
from tests.support.ships import barge, floats, source
from tests.support.system import TANK_WATCH, running, until

SERVICES = (*TANK_WATCH, "trend-keeper", "bridge-display")
SPEED = 30


async def test_a_peak_and_a_gap_are_found_in_the_ships_units_and_survive_a_restart(tmp_path):
    port, ship = free_port(), tmp_path / "ship"
    points = floats("tank.A.sounding", "hull.trim") + floats("hull.heel", unit="deg", first=4)
    points += floats("manifold.M1.pressure", unit="kPa", first=6)
    barge(ship, sensors=source("gauging", "modbus-tcp", points, host="127.0.0.1", port=port))
    env = Clock(SPEED, Clock().now().timestamp()).environment() | {"KEELWATCH_BRIDGE_DEMO": "1"}

    async with (
        FaultyDevice({1: words(5, 0, 0, 250)}).on_tcp(port) as device,
        chromium(whole=True) as browser,
    ):
        async with running(ship, tmp_path / "data", services=SERVICES, env=env) as system:
            for pressure_kpa in (250, 1750, math.nan, 300):
                device.units[1] = words(5, 0, 0, pressure_kpa)
                await system.heartbeats("trend-keeper", 2)
            url = await until(lambda: system.onlooker.page_url)
            async with visiting(browser, f"{url}#trends", has_touch=True) as page:
                await _choose_units(page)
                await _read_the_trend(page)
                await _print_at_night(page)
                await _ask_badly(page, url)
            [entry] = await read_entries(system.bus)
            assert entry.text == "Ship's time: UTC+8. Units: bar, kN, kN·m, m³"

        async with running(ship, tmp_path / "data", services=SERVICES, env=env) as system:
            for span_s in (6 * 3600, 30 * 86400):
                asked = AskTrends(time=entry.time, series=["manifold.M1.pressure"], span_s=span_s)
                [line] = (await system.bus.request(ASK_TRENDS, asked)).lines
                assert 1750 in line.high
            async with visiting(browser, await until(lambda: system.onlooker.page_url)) as page:
                await expect(page.locator("#nav .ship")).to_contain_text("UTC+8")


async def _choose_units(page):
    keys = Keyboard(page)
    await page.locator("#nav .ship").tap()
    await keys.enter("Ship's time, hours ahead of UTC", "8 h")
    await keys.enter("Pressure", "bar")
    await keys.press("Set")
    await expect(page.locator("#units .refusal")).to_contain_text("Write it like +8")
    await keys.enter("Ship's time, hours ahead of UTC", "+8")
    await page.keyboard.press("Enter")
    await expect(page.locator("#nav .ship")).to_contain_text("UTC+8")


async def _read_the_trend(page):
    for words_ in ("Choose lines", "Fill", "Stress", "Pressure", "Manifold M1", "Choose lines"):
        await page.get_by_role("button", name=words_, exact=True).tap()
    chart = page.locator(".trend", has_text="Pressure, bar")
    row, slider = chart.locator("tbody tr"), chart.get_by_role("slider")
    await expect(row).to_contain_text("3.0002.50017.500")  # at the cursor, lowest and highest
    await expect(chart).to_contain_text("No reading in this time: A")
    assert (await chart.locator("path.sure").get_attribute("d")).count("M") == 2
    await expect(chart.locator(".trend-marks .icon.alarm")).not_to_have_count(0)

    alarm = page.locator("#view tr", has_text=re.compile(r"pressure is high, 17\.500 bar"))
    await alarm.get_by_role("button").tap()
    await expect(row.locator("b")).to_contain_text("17.500")
    await Keyboard(page).go_to(slider)
    seen = []
    for _ in range(20):
        before = await slider.get_attribute("aria-valuetext")
        await page.keyboard.press("ArrowRight")
        await expect(slider).not_to_have_attribute("aria-valuetext", before)
        seen.append(await row.locator("b").text_content())
        if seen[-1] == "3.000":
            break
    assert seen[-2:] == ["No reading", "3.000"]
    await slider.tap(position={"x": 5, "y": 50})
    await expect(row.locator("b")).to_have_text("No reading")


async def _print_at_night(page):
    await press(page, "Night")
    await page.get_by_role("link", name="Reports").click()
    async with page.expect_popup() as opened:
        await page.get_by_role("link", name="Open to print").first.click()
    report = await opened.value
    await expect(report.locator("body")).to_have_css("background-color", "rgb(0, 0, 0)")
    await report.emulate_media(media="print")
    await expect(report.locator("body")).to_have_css("background-color", "rgb(255, 255, 255)")
    await expect(report.locator("body")).to_have_css("color", "rgb(0, 0, 0)")


async def _ask_badly(page, url):
    async def refusal(name, **body):
        answer = await page.request.post(f"{url}api/questions/{name}", data=body)
        return answer.status, (await answer.json())["refusal"]

    hour = {"span_s": 3600}
    assert (await refusal("alarm-command", action="silence"))[0] == 404
    assert (await refusal("trends", series=["x" * 300_000], **hour))[0] == 413
    assert (await refusal("trends", series=["tank.A.fill"] * 49, **hour))[0] == 400
    assert "tank.A.fill" in (await refusal("trends", series=["tank.a.fil"], **hour))[1]
    assert "year 1" in (await refusal("trends", series=[], end="0001-01-01T00:00:00Z", **hour))[1]

"""The alarm bar, the tabs and the forms' frame in Chromium, fed with hand-made messages."""

from dataclasses import asdict

import pytest
import pytest_asyncio
from playwright.async_api import expect

from keelwatch.ship_units import ShipUnits
from keelwatch_contracts.alarms import ALARMS
from keelwatch_contracts.tanks import TANKS
from keelwatch_runtime.plugins import plugin_names
from tests.support.browser import chromium, press, type_into
from tests.support.screens import SIZES, barriers, clipped_text, every_alarm, resize, show_alarms
from tests.support.stage import NOW, stage

pytestmark = pytest.mark.asyncio(loop_scope="module")


@pytest_asyncio.fixture(scope="module", loop_scope="module")
async def browser():
    async with chromium() as browser:
        yield browser


def standing(say, *subjects, acknowledged=""):
    alarm = {"code": "tank-fill-98", "priority": "alarm", "active": True, "raised": NOW}
    alarms = [
        alarm
        | {"subject": id, "text": f"Tank {id}", "advice": "Stop."}
        | {"state": "acknowledged" if id in acknowledged else "unacknowledged"}
        for id in subjects
    ]
    say(ALARMS, alarms=alarms, summary={}, flood=False)


@pytest.mark.parametrize("place", [".bar", ".alarm-row"])
async def test_a_second_tap_does_not_acknowledge_the_alarm_that_came_next(browser, place):
    async def obey(route):
        orders.append(route.request.post_data_json["subject"])
        await route.fulfill(json={"warnings": []})

    orders = []
    async with stage(browser, ()) as (page, say):
        await page.route("**/api/alarms", obey)
        standing(say, "A", "B")
        await page.mouse.click(500, 760)
        button = page.locator(place).first.get_by_role("button", name="Acknowledge")
        await button.click()
        # The page's own tap, the moment that it shows B, however slow this computer is.
        await page.evaluate(
            """(place) => new MutationObserver((_, observer) => {
              const first = document.querySelector(place);
              if (!first.textContent.includes("Tank B")) return;
              observer.disconnect();
              [...first.querySelectorAll("button")].at(-1).click();
            }).observe(document.body, { subtree: true, childList: true })""",
            place,
        )
        standing(say, "B", "A", acknowledged="A")
        await expect(page.locator(place).first).to_contain_text("Tank B")
        await expect(button).to_be_enabled()
        assert orders == ["A"]

        async with page.expect_response("**/api/alarms"):
            await button.click()
        assert orders == ["A", "B"]


async def test_the_longest_advice_and_a_rate_of_four_figures_are_whole_at_every_width(browser):
    async with stage(browser, ["volume-calc"], "demo-tanker") as (page, say):
        state = {"quality": "good", "capacity_m3": 4000, "fill_pct": 88.8, "volume_m3": 3552}
        state |= {"rate_m3_h": 1617, "ullage_m": 12.34, "time_to_95_s": 5 * 3600}
        tanks = [state | {"id": id} for id in ("1P", "1S", "W1P")]
        say(TANKS, valid_for_s=600, trim_m=0, heel_deg=0, tanks=tanks)
        say(ALARMS, alarms=every_alarm("1P")[:2], summary={}, flood=False)
        await expect(page.locator('[data-tank="1P"]')).to_contain_text("1\u202f617")
        for group in ("Cargo", "Ballast"):
            await press(page, group, "#view .choices")
            for width in SIZES:
                await resize(page, width)
                assert await clipped_text(page) == [], (group, width)

        await page.evaluate("document.querySelector('.bar .words span').style.whiteSpace = 'pre'")
        assert await clipped_text(page), "the check itself finds nothing"


async def test_the_check_for_barriers_finds_what_changes_after_it_has_passed(browser):
    spoilings = {
        "color-contrast": "document.querySelector('.lead button + button').style.color = '#eee'",
        "button-name": "document.querySelector('.toolbar > button').textContent = ''",
    }
    async with stage(browser, ["volume-calc"], "demo-tanker") as (page, _):
        await show_alarms(page, every_alarm("1P")[:1])
        await expect(page.get_by_role("button", name="Enter a dip")).to_be_visible()
        await page.evaluate("isHeld = true")
        assert await barriers(page) == []
        for rule, spoiling in spoilings.items():
            await page.evaluate(spoiling)
            assert [each.partition(":")[0] for each in await barriers(page)] == [rule]


async def test_what_was_typed_waits_while_an_alarm_is_looked_at_and_shelved(browser):
    async with stage(browser, ["volume-calc"], "demo-tanker") as (page, say):
        standing(say, "1P")
        await press(page, "Enter a dip")
        await type_into(page.get_by_label("Level, m"), "1,2")

        await page.locator(".bar .words").click()

        await expect(page.locator("#view")).to_contain_text("Not entered yet")
        await press(page, "Shelve")
        await press(page, "Cancel")
        await page.get_by_role("link", name="Back to the form").click()
        await expect(page.get_by_label("Level, m")).to_be_focused()
        await page.keyboard.type("5")
        await expect(page.get_by_label("Level, m")).to_have_value("1,25")
        await page.keyboard.press("Escape")
        await page.locator(".bar .words").click()
        await expect(page.locator(".alarm-row")).to_be_visible()
        await expect(page.locator("#view")).not_to_contain_text("Not entered yet")


async def test_all_the_tabs_keep_to_one_line_or_a_menu_and_a_mark_stays_in_sight(browser):
    async with stage(browser, plugin_names("service")) as (page, say):
        standing(say, "1P")
        tabs, mark = page.locator(".tabs a"), page.locator('[href="#tanks"] .icon')
        await page.get_by_role("link", name="History").click()
        assert await tabs.count() >= 11
        for width in (1920, 1366, 1024):
            await resize(page, width)
            assert len(set(await tabs.evaluate_all("(all) => all.map((a) => a.offsetTop)"))) == 1
            for each in (tabs.last, mark):
                await expect(each).to_be_in_viewport(ratio=1)

        await resize(page, 390)
        await expect(page.locator(".menu .icon")).to_be_in_viewport(ratio=1)
        await page.locator(".menu").click()
        await expect(mark).to_be_in_viewport(ratio=1)
        assert await clipped_text(page) == []
        await page.get_by_role("link", name="Alarms").click()
        await expect(tabs.first).to_be_hidden()
        await expect(page.locator(".menu")).to_contain_text("Alarms")


async def test_the_page_brings_its_font_whose_figures_are_of_one_width(browser):
    async with stage(browser, ()) as (page, _):
        widths = await page.evaluate("""async () => {
          const faces = await document.fonts.load('20px "Keelwatch text", "Keelwatch signs"', "1→");
          const pen = document.createElement("canvas").getContext("2d");
          pen.font = '700 20px "Keelwatch text"';
          return faces.length === 2 && [..."0123456789"].map((each) => pen.measureText(each).width);
        }""")
        assert len(set(widths)) == 1


async def test_the_page_converts_as_the_reports_do(browser):
    units = ShipUnits("bar", "t", "bbl", -210)
    symbols, text = ("kPa", "kN", "kN·m", "m³", "m³/h", "m"), "3.5 kPa, 0 to 20 kPa, 1e+06 kPa"
    text += ", 90 m³/h, tank 3 to 15.5 m³, 5 of 9 m³, 9 m³ at 15 °C, 0.7 m³/t, 981 kN·m"
    async with stage(browser, ()) as (page, _):
        found = await page.evaluate(
            """async ([chosen, symbols, text, time]) => {
              const page = await import("./keelwatch.js");
              page.live.units = chosen;
              const typed = ["45 000,5", "−1,5", "45,000", "1 m", " "];
              return [
                symbols.map((each) => page.unitFor(each).words(98.76, 1)),
                page.inUnits(text),
                page.shipTime(time, { day: true }),
                typed.map((each) => String(page.parseNumber(each, true))),
              ];
            }""",
            [asdict(units), symbols, text, NOW.isoformat()],
        )
    assert found == [
        [units.unit_for(each).words(98.76, 1) for each in symbols],
        units.in_text(text),
        "2025-12-31 20:30 UTC−3:30",
        ["45000.5", "-1.5", "NaN", "NaN", "null"],
    ]

"""The jobs of a watch, on a telephone, with no key but those of its own keyboard."""

import io

import pytest
from PIL import Image
from playwright.async_api import expect

from keelwatch_contracts.readings import SOURCES
from keelwatch_contracts.stability import STABILITY
from tests.support.browser import in_new_tab
from tests.support.officer import on_board, own_copy
from tests.support.system import TANK_WATCH, until
from tests.support.tanker import tanker

SERVICES = (*TANK_WATCH, "stability-forecast", "log-keeper", "bridge-display")


@pytest.mark.timeout(600)
async def test_alarms_are_answered_and_readings_entered_by_touch_alone(tmp_path):
    ship = own_copy("demo-tanker", tmp_path / "ship")
    phone = {"size": (390, 844), "by_touch": True, "ungauged": ("FWP", "FWS")}
    async with on_board(ship, tanker()[1], tmp_path / "data", SERVICES, **phone) as aboard:
        mate, tanks, system = aboard
        page = mate.page
        await tanks.listen(SOURCES)

        def entered(signal):
            entries = tanks.heard[SOURCES].entries or ()
            return next((each.value for each in entries if each.signal == signal), None)

        def row(words):
            return mate.view.locator(".alarm-row", has_text=words)

        await mate.tab("alarms")
        await expect(mate.view).to_contain_text("Instruments")
        await mate.enter("Enter the waves", {"Height, m": "2,5"})
        await mate.enter("Enter the list", {"List, °": "0,5", "Side": "Port"})
        gas = {"Where": "Inert gas", "What": "Pressure, kPa"}
        await mate.enter("Enter another reading", gas | {"Reading": "6"})
        signals = "sea.wave_height", "hull.heel", "inert_gas.pressure"
        await until(lambda: [*map(entered, signals)] == [2.5, -0.5, 6])

        await mate.enter("Set an alarm", gas | {"Alarm at or above": "5"})
        await system.alarm("own-alarm-high", "inert gas pressure")
        await mate.enter("Shelve", {"Reason": "Being adjusted"}, row("own-alarm-high"))
        await expect(row("own-alarm-high")).to_contain_text("SHELVED")
        await mate.press("Unshelve", row("own-alarm-high"))
        await mate.press("Acknowledge", row("own-alarm-high"))
        await until(
            lambda: system.alarms()["own-alarm-high", "inert gas pressure"].state == "acknowledged"
        )
        await mate.enter("Remove this alarm", within=row("own-alarm-high"))
        await expect(row("own-alarm-high")).to_have_count(0)

        await mate.tab("stability")
        await mate.enter("Fuel, water, stores", {"Tank FWP, fresh water, Tonnes": "55"})
        await until(lambda: 55 in (t.mass_t for t in tanks.heard[STABILITY].tanks if t.id == "FWP"))

        await mate.tab("tanks")
        await mate.enter(
            "Enter a dip", {"Tank": "FWS", "Measured as": "Sounding", "Level, m": "1,2"}
        )
        await system.tank("FWS", lambda tank: tank.sounding_m == 1.2)
        cargo = {"Operation": "Load", "Grade": "Jet", "Group": "Products", "kg/m³ at 15 °C": "800"}
        cargo |= {"Target": "2,5", "Target as": "m ullage", "Highest °C": "30"}
        typed = {f"Tank 1P, {label}": text for label, text in cargo.items()}
        await mate.enter("Cargo plan", {"Name of the plan": "Berth 4"} | typed)
        await expect(mate.view.locator('[data-tank="1P"]')).to_contain_text("Stop 2.")
        await mate.press("Cargo plan")
        for label, value in (("Target", "2.5"), ("Target as", "target_ullage_m")):
            await expect(page.get_by_label(f"Tank 1P, {label}", exact=True)).to_have_value(value)
        await mate.press("Cancel", mate.form)
        await mate.press("Ballast")
        await mate.enter("Targets", {"Tank W2P, Operation": "Empty", "Tank W2P, Target": "50"})
        await mate.reads("To go", pytest.approx(tanks.volumes_m3["W2P"] / 2, abs=2))

        await mate.touch(page.locator("#nav .menu"))
        await mate.press("Night", page.locator("#nav"))
        await mate.tab("papers")
        await mate.enter("Shore figure", {"Quantity": "0"})
        link = mate.view.get_by_role("link", name="Ullages now")
        async with in_new_tab(page, link.tap()) as paper:
            await expect(paper.locator("h1")).to_have_text("Ullage report")
            assert await brightness(paper) < 40
            await paper.emulate_media(media="print")
            assert await brightness(paper) == 255


async def brightness(paper):
    """Of the margin, from 0 to 255."""
    shot = await paper.screenshot(clip={"x": 0, "y": 0, "width": 4, "height": 4})
    return Image.open(io.BytesIO(shot)).convert("L").getpixel((1, 1))

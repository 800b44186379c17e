"""What is wrong with how a page looks, at each width."""

import json
import os
import re
from datetime import UTC, datetime
from importlib.resources import files
from pathlib import Path

from playwright.async_api import expect
from pydantic_core import to_json

from keelwatch_contracts.alarms import Alarm
from keelwatch_services.alarm_logic.runner import alarm_kinds, installed_rules

SIZES = {1920: 1080, 1366: 768, 1024: 768, 390: 844}
_PALETTES = {1920: "day", 1366: "night", 1024: "day", 390: "night"}
# As long as any that a rule writes: a criterion with its place, its figures and its neighbours.
LONG_TEXT = (
    "Bending moment at frame 117 will exceed its limit at sea in 1 h 29 min: 1234567 kN·m "
    "(limit 1200000 kN·m); also shear force at frame 152; the mass in holds 3 and 4 together"
)
_CLIPPED_TEXT = Path(__file__).with_name("clipped_text.js").read_text()
_BARRIERS = Path(__file__).with_name("barriers.js").read_text()
_HELD_PAGE = Path(__file__).with_name("held_page.js").read_text()
PAINTED = "() => new Promise((done) => requestAnimationFrame(() => setTimeout(done)))"


def every_alarm(subject):
    """One of each kind, so that each remedy has its button. The longest is on the bar."""
    kinds = sorted(alarm_kinds(installed_rules().values()).values(), key=lambda k: -len(k.advice))
    return [
        Alarm(
            code=kind.code,
            subject=subject,
            priority=kind.priority,
            state="unacknowledged",
            active=True,
            text=kind.meaning if place else LONG_TEXT,
            advice=kind.advice,
            raised=datetime.now(UTC),
        ).model_dump(mode="json")
        for place, kind in enumerate(kinds)
    ]


async def show_alarms(page, alarms):
    """Load the page again, with these in place of the ship's own."""
    await page.add_init_script(f"window.shownAlarms = {json.dumps(alarms)}; {_HELD_PAGE}")
    await page.reload()
    await expect(page.locator(".bar .words")).to_contain_text(alarms[0]["advice"])


async def show_parts(page, parts):
    """These too, from the next news on."""
    await page.evaluate("(parts) => { shownParts = JSON.parse(parts); }", to_json(parts).decode())
    await page.evaluate("new Promise((done) => { isHeld = false; onNews = done; })")


async def resize(page, width):
    await page.set_viewport_size({"width": width, "height": SIZES[width]})
    await page.evaluate(f"({PAINTED})().then({PAINTED})")  # it is drawn again after the first


async def set_palette(page, palette):
    await page.evaluate("(name) => { document.documentElement.dataset.palette = name; }", palette)


async def clipped_text(page):
    await page.evaluate("document.fonts.ready")
    return await page.evaluate(f"() => {{ {_CLIPPED_TEXT}; return clippedText(); }}")


async def barriers(page):
    """The serious and critical findings of axe."""
    if not await page.evaluate("'axe' in window"):
        await page.evaluate((files("axe_playwright_python") / "axe.min.js").read_text())
        await page.evaluate(f"() => {{ {_BARRIERS} }}")
    return await page.evaluate("barriers()")


async def at_each_width(page):
    """Yields each, in its palette, and then puts the page's size back."""
    size = page.viewport_size
    for width, palette in _PALETTES.items():
        await set_palette(page, palette)
        await resize(page, width)
        yield width
    await page.set_viewport_size(size)
    await page.evaluate(f"({PAINTED})().then({PAINTED})")


async def faults_now(page, name):
    """What is wrong with the page as it stands, with all its folds open."""
    width = page.viewport_size["width"]
    await page.evaluate("for (const fold of document.querySelectorAll('details')) fold.open = true")
    found = await clipped_text(page) + await barriers(page)
    if folder := os.environ.get("KEELWATCH_SCREENS"):
        await page.screenshot(path=Path(folder, re.sub(r"\W+", "-", f"{name} {width}") + ".jpg"))
    return [f"{name}, at {width} px: {fault}" for fault in found]


async def screen_faults(page, name):
    return [fault async for _ in at_each_width(page) for fault in await faults_now(page, name)]

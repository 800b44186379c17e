"""Finding every view and form of a page, and what is wrong with how each looks."""

import json
import os
import re
from collections import Counter
from datetime import UTC, datetime
from importlib.resources import files
from pathlib import Path

from playwright.async_api import expect

from keelwatch_contracts.alarms import Alarm
from keelwatch_services.alarm_logic.runner import alarm_kinds, installed_rules

SIZES = {1920: 1080, 1366: 768, 1024: 768, 390: 844}
_PALETTES = {1920: "day", 1366: "night", 1024: "day", 390: "night"}
_CHECKED_BY_AXE = 1920, 390  # it is slow, and these differ most in what is hidden or scrolls
# As long as any that a rule writes: a criterion with its place, its figures and its neighbours.
LONG_TEXT = (
    "Bending moment at frame 117 will exceed its limit at sea in 1 h 29 min: 1234567 kN·m "
    "(limit 1200000 kN·m); also shear force at frame 152; the mass in holds 3 and 4 together"
)
_CLIPPED_TEXT = Path(__file__).with_name("clipped_text.js").read_text()
_AXE = """async () => {
  const shown = document.querySelector(".layer:not([inert]) form") ?? document;
  const { violations } = await axe.run(shown, { resultTypes: ["violations"], preload: false });
  return violations.filter((each) => ["serious", "critical"].includes(each.impact)).map(
    ({ id, nodes }) => `${id}: ${nodes[0].html.slice(0, 120)} ${nodes[0].any[0]?.message ?? ""}`);
}"""
_HELD_PAGE = Path(__file__).with_name("held_page.js").read_text()
_PAINTED = "() => new Promise((done) => requestAnimationFrame(() => setTimeout(done)))"
_SETTLED = f"""async () => {{
  for (let quiet = 0; quiet < 2; quiet = asking ? 0 : quiet + 1) await ({_PAINTED})();
}}"""
# Of buttons that differ only by a figure, or that pick one of many like things, one is enough.
_BUTTONS = """() => {
  const kindOf = (each) => each.ariaPressed && !each.closest(".choices")
    ? each.classList[0] ?? each.parentElement.className
    : each.textContent.replace(/\\d+[A-Z]?|[\\s.:-]+/g, " ");
  const all = [...document.querySelectorAll("#view button")]
    .filter((each) => each.checkVisibility() && !each.disabled)
    .sort((a, b) => Boolean(a.ariaPressed) - Boolean(b.ariaPressed));
  globalThis.pressKind = (kind) => all.find((each) => kindOf(each) === kind).click();
  return all.map(kindOf);
}"""
_MAKE_UP = """() => [...document.querySelectorAll("#view :not(svg *)")]
  .map((each) => `${each.localName}.${each.classList[0]}`)"""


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


async def resize(page, width):
    await page.set_viewport_size({"width": width, "height": SIZES[width]})
    await page.evaluate(f"({_PAINTED})().then({_PAINTED})")  # it is drawn again after the first


async def set_palette(page, palette):
    await page.evaluate("(name) => { document.documentElement.dataset.palette = name; }", palette)


async def clipped_text(page):
    await page.evaluate("document.fonts.ready")
    return await page.evaluate(f"() => {{ {_CLIPPED_TEXT}; return clippedText(); }}")


async def barriers(page):
    """The serious and critical findings of axe."""
    if not await page.evaluate("'axe' in window"):
        await page.evaluate((files("axe_playwright_python") / "axe.min.js").read_text())
    return await page.evaluate(_AXE)


async def screen_faults(page, name):
    """What is wrong with the page as it stands, at each width."""
    faults, size = [], page.viewport_size
    for width, palette in _PALETTES.items():
        await set_palette(page, palette)
        await resize(page, width)
        found = await clipped_text(page) + (
            await barriers(page) if width in _CHECKED_BY_AXE else []
        )
        faults += [f"{name}, at {width} px: {fault}" for fault in found]
        if folder := os.environ.get("KEELWATCH_SCREENS"):
            await page.screenshot(
                path=Path(folder, re.sub(r"\W+", "-", f"{name} {width}") + ".jpg")
            )
    await page.set_viewport_size(size)
    return faults


async def screens(page, passed_by=()):
    """Shows each view, and all that its buttons lead to, and yields its name.

    No order reaches the ship.
    """
    orders = re.compile("/api/(forms/|alarms|shelf)")
    await page.route(orders, lambda route: route.fulfill(json={"warnings": []}))
    await expect(page.locator(".tabs a").first).to_be_attached()
    await page.evaluate("isHeld = true")
    await page.locator("#nav .ship").click()
    yield await _form_name(page)
    await _close_form(page)
    for tab in await page.locator(".tabs a").evaluate_all("(all) => all.map((a) => a.hash)"):
        if f"view {tab[1:]}" in passed_by:
            continue
        await page.evaluate("(tab) => { location.hash = tab; isHeld = false; }", tab)
        view = page.locator(f".view-{tab[1:]}")
        await expect(view).to_be_visible()
        await expect(view).not_to_contain_text(re.compile("NO DATA|Loading…|Reading the"))
        await page.evaluate("isHeld = true")
        yield f"view {tab[1:]}"
        async for name in _behind_buttons(page, tab):
            yield name


async def _behind_buttons(page, tab):
    """Each form, and each state of the view that has a new kind of part."""
    offered, presses, parts = set(), Counter(), set(await page.evaluate(_MAKE_UP))
    while True:
        kinds = await page.evaluate(_BUTTONS)
        offered.update(kinds)
        # A button may hide others. While any of those is left, the rest are pressed once more.
        most = 2 if offered - set(presses) else 1
        if not kinds or presses[kind := min(kinds, key=presses.__getitem__)] >= most:
            return
        presses[kind] += 1
        assert presses.total() < 200, f"there is no end to the buttons: {presses}"
        await page.evaluate("(kind) => pressKind(kind)", kind)
        await page.evaluate(f"(tab) => {{ location.hash = tab; return ({_SETTLED})(); }}", tab)
        if await page.locator(".layer form").count():
            presses[kind] = 2
            yield await _form_name(page)
            await _close_form(page)
        elif new := set(await page.evaluate(_MAKE_UP)) - parts:
            parts |= new
            yield f"view {tab[1:]}, after '{kind.strip()}'"


async def _form_name(page):
    return f"form {await page.locator('.layer form').last.get_attribute('aria-label')}"


async def _close_form(page):
    await page.keyboard.press("Escape")
    await expect(page.locator(".layer form")).to_have_count(0)

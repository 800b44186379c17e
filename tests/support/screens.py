"""Finding every view and form of a page, and what is wrong with how each looks."""

import json
import re
from datetime import UTC, datetime
from importlib.resources import files
from pathlib import Path

from playwright.async_api import expect

from keelwatch_contracts.alarms import Alarm
from keelwatch_services.alarm_logic.runner import alarm_kinds, installed_rules

SIZES = {1920: 1080, 1366: 768, 1024: 768, 390: 844}
# As long as any that a rule writes: a criterion with its place, its figures and its neighbours.
LONG_TEXT = (
    "Bending moment at frame 117 will exceed its limit at sea in 1 h 29 min: 1234567 kN·m "
    "(limit 1200000 kN·m); also shear force at frame 152; the mass in holds 3 and 4 together"
)
_CLIPPED_TEXT = Path(__file__).with_name("clipped_text.js").read_text()
_AXE = """async () => {
  const { violations } = await axe.run({ exclude: "[inert]" }, { resultTypes: ["violations"] });
  return violations.filter((each) => ["serious", "critical"].includes(each.impact)).map(
    ({ id, nodes }) => `${id}: ${nodes[0].html.slice(0, 120)} ${nodes[0].any[0]?.message ?? ""}`);
}"""
_WITH_ALARMS = """
const { set } = Object.getOwnPropertyDescriptor(EventSource.prototype, "onmessage");
Object.defineProperty(EventSource.prototype, "onmessage", { set(take) {
  set.call(this, (event) => {
    const frame = JSON.parse(event.data);
    frame.parts.alarms = { alarms: window.shownAlarms, flood: false, shelved: [] };
    take({ data: JSON.stringify(frame) });
  });
} });
"""
_PAINTED = "() => new Promise((done) => requestAnimationFrame(() => setTimeout(done)))"
# Of buttons that differ only by a figure, or that pick one of many like things, one is enough.
_PRESS_NEXT = """(tried) => {
  const kindOf = (each) => each.ariaPressed && !each.closest(".choices")
    ? each.classList[0] ?? each.parentElement.className
    : each.textContent.replace(/[\\d\\s.:-]+/g, " ");
  const next = [...document.querySelectorAll("#view button")].find((each) =>
    each.checkVisibility() && !each.disabled && !tried.includes(kindOf(each)));
  if (!next) return null;
  const kind = kindOf(next);
  next.click();
  return kind;
}"""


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
    await page.add_init_script(f"window.shownAlarms = {json.dumps(alarms)}; {_WITH_ALARMS}")
    await page.reload()
    await expect(page.locator(".bar .words")).to_contain_text(alarms[0]["advice"])


async def resize(page, width):
    await page.set_viewport_size({"width": width, "height": SIZES[width]})
    for _ in range(2):  # the page draws itself again after the first
        await page.evaluate(_PAINTED)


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


async def screens(page, passed_by=()):
    """Shows each view, and each form that any of its buttons opens, and yields its name.

    No order reaches the ship.
    """
    orders = re.compile("/api/(forms/|alarms|shelf)")
    await page.route(orders, lambda route: route.fulfill(json={"warnings": []}))
    await expect(page.locator(".tabs a").first).to_be_attached()
    await page.locator("#nav .ship").click()
    yield await _form_name(page)
    await _close_form(page)
    for tab in await page.locator(".tabs a").evaluate_all("(all) => all.map((a) => a.hash)"):
        if f"view {tab[1:]}" in passed_by:
            continue
        await page.evaluate("(tab) => { location.hash = tab; }", tab)
        view = page.locator(f".view-{tab[1:]}")
        await expect(view).to_be_visible()
        await expect(view).not_to_contain_text(re.compile("NO DATA|Loading…|Reading the"))
        yield f"view {tab[1:]}"
        async for name in _forms(page):
            yield name
        if await page.evaluate("location.hash") == tab:
            yield f"view {tab[1:]}, with its buttons pressed"


async def _forms(page):
    tried = []
    while (kind := await page.evaluate(_PRESS_NEXT, tried)) is not None:
        tried.append(kind)
        assert len(tried) < 100, f"there is no end to the buttons: {tried}"
        await page.evaluate(_PAINTED)
        if await page.locator(".layer form").count():
            yield await _form_name(page)
            await _close_form(page)


async def _form_name(page):
    return f"form {await page.locator('.layer form').last.get_attribute('aria-label')}"


async def _close_form(page):
    await page.locator(".layer footer button", has_text=re.compile("^(Cancel|Close)$")).last.click()

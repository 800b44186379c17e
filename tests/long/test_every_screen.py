"""Every view and form of the demo ships, at four widths, under the longest alarm.

Name a folder in KEELWATCH_SCREENS to get a picture of each, by day and by night in turn.
"""

from contextlib import asynccontextmanager

import pytest
from playwright.async_api import expect

from keelwatch.ship import load_ship
from keelwatch_runtime.plugins import needed_services
from keelwatch_services.bridge_display.contents import PageContents
from tests.support import late_states
from tests.support.browser import choose, chromium, press, visiting
from tests.support.demo import demo
from tests.support.desk import SLOW_MS, PlanTab
from tests.support.screens import LONG_TEXT, every_alarm, resize, show_alarms, show_parts
from tests.support.walk import Walk

APPROACH = ("sensor-ingest", "approach-guidance", "alarm-logic", "bridge-display")


@pytest.mark.timeout(1500)
async def test_nothing_is_clipped_broken_or_out_of_reach(tmp_path):
    walk = Walk()

    @asynccontextmanager
    async def on_board(scenario, subject, services=()):
        async with demo(scenario, 1, services) as url, visiting(browser, url) as page:
            await resize(page, 1920)
            await show_alarms(page, every_alarm(subject))
            await walk.board(page, scenario)
            yield page
            await walk.check_forms()

    async with chromium() as browser:
        async with on_board("topping-off", "3P") as page:
            for tab in await walk.tabs():
                await walk.through(tab)
            await show_parts(page, late_states.of_tanker(tmp_path / "barge"))
            for tab in ("cargo", "damage", "papers", "alarms"):
                await walk.through(tab, "at work")
            await visit_the_frame(walk)
        async with on_board("bulk-loading", "3") as page:
            for tab in await walk.tabs():
                await walk.through(tab)
            await visit_a_proposal(walk)
            await show_parts(page, late_states.of_bulk_carrier(tmp_path / "box"))
            for tab in ("holds", "papers"):
                await walk.through(tab, "at work")
        async with on_board("offshore-approach", "3P", APPROACH):
            await walk.through("approach")

    assert not walk.faults, "\n".join(walk.faults)
    ship = load_ship("demo-tanker")
    assert set(PageContents(ship, needed_services(ship)).forms) - walk.sent_forms == set()
    tools = ("Stow", "Ballast", "Exchange", "Damage cases")
    assert {f"topping-off plan, after '{each}'" for each in tools} - walk.checked == set()


async def visit_the_frame(walk):
    """What any form may be answered with, and the sign-in."""
    page, usual = walk.page, walk.answer
    await walk.go_to("history")
    await page.locator("#nav .ship").click()
    await walk.form()
    await page.locator("#nav .ship").click()
    for name, shown, answer in (
        ("refusal", ".refusal", {"refusal": LONG_TEXT}),
        ("question", ".question", {"refusal": "-", "questions": [LONG_TEXT], "changes": ["All"]}),
        ("notice", ".notice", {"done": [LONG_TEXT], "warnings": [LONG_TEXT]}),
    ):
        walk.answer = answer
        await page.locator(".layer form").evaluate("(form) => form.requestSubmit()")
        await expect(page.locator(shown)).to_contain_text(LONG_TEXT)
        await walk.check(name)
    walk.answer = usual
    await press(page, "Close", ".notice")

    await page.route("**/api/sign-in", lambda route: route.fulfill(json={"refusal": "No"}))
    for anyone in (True, False):
        who = {"operator": None, "anyone": anyone}
        await page.route("**/api/operator", lambda route, _, who=who: route.fulfill(json=who))
        await page.evaluate("void import('./operator.js').then(({ signIn }) => signIn())")
        await expect(page.locator("#door form")).to_be_visible()
        await walk.check("sign-in" if anyone else "no operator yet")
        await page.keyboard.press("Escape")
    await page.locator("#nav .menu").evaluate("(menu) => menu.click()")
    await walk.check("menu")


async def visit_a_proposal(walk):
    page, tab = walk.page, PlanTab(walk.page)
    saved = {"name": "Voyage 12, Surigao to Rizhao, departure with 90 % of bunkers", "revision": 3}
    saved |= {"saved": late_states.NOW.isoformat(), **late_states.BY_MATE}
    listed = {"saved": [saved], "booklet": ["ballast-departure"]}
    await page.route("**/list-conditions", lambda route: route.fulfill(json=listed))
    await walk.check_forms()
    await page.evaluate("sessionStorage.clear(), localStorage.clear()")
    await page.reload()
    await walk.go_to("plan")
    await press(page, f"Delete {saved['name']}")
    await walk.form()
    await walk.check("plan, with a saved condition")

    await page.evaluate("isHeld = false")
    await press(page, "Open ballast-departure")
    await choose(tab.cell("port.0.mode"), "Harbour")
    await press(page, "Hold plan")
    await tab.type("cargoes.0.name", "Coal", "<Tab>", "6000", "<Tab>", "1.25")
    await press(page, "Make the hold plan")
    await page.get_by_role("button", name="Open step 1", exact=True).click(timeout=SLOW_MS)
    await tab.type("holds.1.stowage_factor_m3_t", "0.4", "<Tab>", "90", "<Enter>")
    await tab.settled()
    await page.evaluate("isHeld = true")
    await walk.check("plan, with an edited step that fails")
    await press(page, "Hand over without the edits")
    await walk.form()

    await walk.go_to("plan")
    await resize(page, 1366)  # where these have tabs of their own
    for pane in ("Results", "Drawing"):
        await press(page, pane)
        await walk.check(f"plan, {pane}")
    await resize(page, 1920)

"""The Plan tab by real keys, clicks and touches.

The demo ships' approved figures were calculated directly on the hull's mesh, and not by tables.
"""

import asyncio
import shutil
import tomllib
from datetime import UTC, datetime

import pytest
from playwright.async_api import expect
from pytest import approx

from keelwatch.live.stability.messages import entry_of
from keelwatch.ship import load_ship
from keelwatch.stability import load_booklet, read_condition
from keelwatch_contracts.conditions import SAVED_CONDITIONS
from keelwatch_contracts.holds import HOLD_PLANS
from keelwatch_contracts.stability import ENTER_LOADING
from keelwatch_services.bridge_display.operators import Operator, write_operators
from tests.support.backup import through_a_backup
from tests.support.browser import choose, chromium, press, slow_to_draw, type_into, visiting
from tests.support.desk import SLOW_MS, PlanTab, desk, number
from tests.support.system import running, until
from tests.support.tanker import altered

pytestmark = pytest.mark.timeout(600)
DESK = {"width": 1920, "height": 1080}
CARGO_TANKS = [f"{number}{side}" for number in range(1, 7) for side in "PS"]


def approved(ship, name):
    return tomllib.loads((load_ship(ship).folder / f"conditions/{name}.toml").read_text())


async def assert_floats_as(tab, answers):
    assert await tab.figure("Displacement") == approx(answers["displacement_t"], abs=1)
    assert await tab.figure("Draft aft") == approx(answers["draft_aft_m"], abs=0.04)
    assert await tab.figure("Draft fwd") == approx(answers["draft_fore_m"], abs=0.04)
    assert await tab.figure("GM") == approx(answers["gm_m"], abs=0.015)


async def save_as(page, name):
    await press(page, "Save", "#view")
    await type_into(page.locator("#form [name=name]"), name)
    await page.keyboard.press("Enter")


@pytest.fixture
def tanker(tmp_path):
    """With no hull there are no damage cases, which would take most of the time."""
    return altered(tmp_path, ('hull = { file = "hull.stl" }', "")).ship.folder


async def test_a_tankers_condition_is_typed_in_saved_compared_and_printed(tanker, tmp_path):
    file = approved(tanker, "loaded-departure")
    async with chromium() as browser:
        async with desk(tanker, tmp_path / "desk") as url, visiting(browser, url) as page:
            await page.set_viewport_size(DESK)
            tab = PlanTab(page)
            await press(page, "The empty ship")
            await type_the_loaded_tanker(tab, file)
            await assert_floats_as(tab, file["approved"])
            await expect(tab.verdict).to_have_text("Within limits; 1 not assessed")
            midships = page.get_by_label("Strength by frame").locator("tr", has_text="Frame 125")
            bending_knm = number(await midships.locator("td").nth(4).inner_text())
            assert bending_knm == approx(-614_580, rel=0.01)

            await slip_and_recover(tab)
            await never_print_or_copy_what_is_an_edit_behind(tab)
            await never_show_a_late_answer(tab)
            await tab.type("tanks.APT.fill_pct", "<Home>", "40%")  # it replaces all the same
            await page.locator('.tabs [href="#history"]').click()
            await page.locator('.tabs [href="#plan"]').click()
            await page.reload()
            assert await tab.value("tanks.APT.fill_pct") == 40
            await tab.type("tanks.APT.fill_pct", "0", "<Enter>")

            await expect(page.locator(".head")).to_contain_text("not saved")
            await save_as(page, "Voyage <12>")
            await expect(page.locator(".head")).to_contain_text("Voyage <12>Saved, revision 1")
            paper = await tab.printed("Print")
            for words in ("not the ship", "Voyage <12>", "57,578.7"):
                assert words in paper
            await expect(page.locator(".bar")).to_have_text(
                "For planning only. No ship is watched."
            )

        async with desk(tanker, tmp_path / "desk") as url, visiting(browser, url) as page:
            tab = PlanTab(page)
            await press(page, "Open Voyage <12>")
            await assert_floats_as(tab, file["approved"])
            await press(page, "Compare")
            await press(page, "Compare with ballast-departure")
            cargo = page.get_by_label("Figures compared").locator("tr", has_text="Displacement")
            await expect(cargo.locator("b")).to_have_text("+28\u202f897")  # 57,578.7 - 28,682.1
            assert "Tank 1P\t2,638.4\t0.0\t2,638.4" in await tab.printed("Print both")


async def type_the_loaded_tanker(tab, file):
    await tab.type("tanks.all-cargo.density_t_m3", "840", "<Enter>")
    await tab.paste("tanks.1P.mass_t", [file["tanks"][id]["mass_t"] for id in CARGO_TANKS])
    await tab.type("tanks.all-slop.density_t_m3", "0,84", "<Tab>", "<Tab>", "1 209.2", "<Enter>")
    await press(tab.page, "Port and starboard together", ".tables")
    await tab.type("tanks.FOP.density_t_m3", "0.96", "<ArrowRight>", "<ArrowRight>", "679.2")
    await tab.keys("<Enter>", "<Enter>", "94.9", "<Shift+Tab>", "<Shift+Tab>", "0.85", "<Enter>")
    await press(tab.page, "Port and starboard together", ".tables")
    await tab.type("tanks.FWP.volume_m3", "121.")
    await tab.settled()
    async with slow_to_draw(tab.page):
        await tab.keys("5", "<Enter>", "<Control+D>")
    assert await tab.value("tanks.FWS.volume_m3") == 121.5
    stores = ("Stores", "150", "22", "0", "22", "14", "30")
    await tab.type("weights.0.name", *(key for text in stores for key in (text, "<Tab>")))


async def slip_and_recover(tab):
    for slip in ("2638,4x", "2,638"):
        await tab.type("tanks.1P.mass_t", slip, "<Enter>")
        await expect(tab.outcome).to_contain_text(f"UNKNOWNTank 1P: '{slip}'")
        await expect(tab.readout("GM")).to_have_text("?")
        await tab.keys("<Control+Z>")
    await tab.type("port.0.max_draft_m", "l2")  # a limit that cannot be read is not "no limit"
    await expect(tab.verdict).to_have_text("UNKNOWN")
    await tab.keys("<Escape>", "12")
    await expect(tab.verdict).to_have_text("OUTSIDE LIMITS")
    await tab.keys("<Escape>")
    await tab.paste("tanks.FWS.mass_t", [1, 2, 3])
    await expect(tab.outcome).to_contain_text("Nothing was pasted")

    # Tank 1P is a box of 16 by 12 m with 0.5 % of structure, and its ullages are from 18 m.
    await tab.type("tanks.1P.ullage_m", "8", "<Enter>")
    assert await tab.value("tanks.1P.volume_m3") == approx(16 * 12 * 10 * 0.995, abs=0.2)
    await tab.keys("<Control+Z>", "<Control+Y>")
    assert await tab.value("tanks.1P.sounding_m") == 10
    await press(tab.page, "Undo")
    assert await tab.value("tanks.1P.mass_t") == 2638.4


async def never_print_or_copy_what_is_an_edit_behind(tab):
    async def answer_late(route):
        await may_answer.wait()
        await route.continue_()

    page, may_answer = tab.page, asyncio.Event()
    link = page.get_by_role("link", name="Print", exact=True)
    await page.route("**/check-condition", answer_late)
    await tab.type("tanks.FWP.fill_pct")
    await link.hover()
    async with slow_to_draw(page):
        await tab.keys("1")
        await page.mouse.down()
        assert not await link.count(), "the plan from before the edit would be printed"
        await page.mouse.up()
    await tab.type("tanks.FWS.mass_t", "<Control+D>")  # the tonnes above are from before the edit
    await expect(tab.outcome).to_contain_text("Nothing was copied")
    await tab.keys("<Control+Z>")
    may_answer.set()
    assert await tab.value("tanks.FWS.mass_t") == await tab.value("tanks.FWP.mass_t") == 121.5
    await page.unroute_all(behavior="wait")


async def never_show_a_late_answer(tab):
    held = asyncio.Queue()
    await tab.page.route("**/check-condition", held.put)
    await tab.type("tanks.APT.fill_pct", "1")
    for_one_per_cent = await held.get()
    await tab.keys("50")
    await for_one_per_cent.continue_()
    for_too_much = await held.get()  # it is sent once the first answer has come
    await expect(tab.verdict).to_have_text("Calculating…")
    await expect(tab.page.locator(".key-figures .readouts")).to_have_css("opacity", "0")
    await for_too_much.continue_()
    await tab.page.unroute("**/check-condition")
    await expect(tab.outcome).to_contain_text("UNKNOWNTank APT: it holds 0 to 100 %, not 150 %")
    await tab.keys("<Escape>")


async def test_a_tanker_is_stowed_by_touch_and_an_edited_step_is_checked_again(tanker, tmp_path):
    async with (
        desk(tanker, tmp_path / "desk") as url,
        chromium() as browser,
        visiting(browser, url, has_touch=True) as page,
    ):
        tab = PlanTab(page)

        async def tap(name):
            await page.get_by_role("button", name=name, exact=True).tap()

        await tap("Open ballast-departure")
        await tap("Drawing")
        await tap("Tank APT, 0 %")
        await page.get_by_label("Tank APT, slider").tap()
        assert await tab.value("chosen.APT.fill_pct") == approx(50, abs=1)
        await tap("Undo")

        await tap("Ballast")
        await tab.type("ballast.0.trim_by_stern_m", "2.5")
        await tap("Find the ballast")
        await page.get_by_role("button", name="Put it into the plan").tap(timeout=SLOW_MS)
        assert await tab.figure("Trim") == approx(2.5, abs=0.011)

        await tap("Stow")
        await tab.type("parcels.0.name", "Gas oil", "<Tab>", "15000")
        await tab.type("parcels.0.density_t_m3", "845")
        await tap("Make the stow")
        await expect(page.locator(".notes")).to_contain_text("give its highest temperature")
        await tab.type("parcels.0.max_temperature_c", "30")
        await tap("Make the stow")
        steps = page.locator("[data-step]")
        await steps.filter(has_text="Departure, Load port").locator("button").tap(timeout=SLOW_MS)
        await tab.settled()
        await expect(steps.filter(has_text="Pass")).to_have_count(await steps.count())
        assert "For the terminal" in await tab.printed("Print the steps")
        await tap("Table")
        assert await tab.value("tanks.all-cargo.mass_t") + await tab.value(
            "tanks.all-slop.mass_t"
        ) == approx(15_000, abs=1)

        await tab.type("port.0.max_draft_m", "5", "<Enter>")
        await tap("Stow")
        await expect(page.locator(".proposal .notes.alarm")).to_contain_text("Outside limits: step")
        assert "watch does not follow edited steps" in await tab.printed("Print the steps")
        await tap("Ballast")  # whose own proposal the stow has not replaced
        await expect(page.get_by_role("button", name="Put it into the plan")).to_be_visible()
        await tap("Undo")

        await tap("Table")
        for id in CARGO_TANKS:
            if (mass_t := await tab.value(f"tanks.{id}.mass_t")) > 1000:
                break
        await tab.type(f"tanks.{id}.mass_t", int(mass_t) - 100, "<Enter>")
        await tap("Stow")
        await tap("Plan again for this step's cargo")
        await expect(page.locator(".proposal")).not_to_contain_text("edited", timeout=SLOW_MS)
        await steps.filter(has_text="Departure, Load port").locator("button").tap()
        await tap("Table")
        assert await tab.value(f"tanks.{id}.mass_t") == approx(int(mass_t) - 100, abs=1)


async def test_a_bulk_carrier_is_planned_from_the_live_ship_and_handed_to_the_watch(tmp_path):
    demo, unwanted = load_ship("demo-bulk-carrier").folder, shutil.ignore_patterns("sensors.toml")
    ship = shutil.copytree(demo, tmp_path / "ship", ignore=unwanted)
    write_operators(ship, [Operator.with_password("Mate", "a long password")])
    services = ("stability-forecast", "hold-planner", "condition-editor")
    async with (
        running(
            ship, tmp_path / "data", services=(*services, "alarm-logic", "bridge-display")
        ) as system,
        chromium() as browser,
        visiting(browser, f"{await until(lambda: system.onlooker.page_url)}#plan") as page,
    ):
        await page.set_viewport_size(DESK)
        tab, heard = PlanTab(page), []
        await system.bus.subscribe(HOLD_PLANS, heard.append)
        await press(page, "The ship now")  # of which nothing is known yet
        await expect(tab.outcome).to_contain_text("UNKNOWNTank T1P: the quantity is not known")
        await expect(tab.cell("tanks.T1P.mass_t")).to_be_empty()

        in_ballast = read_condition(load_booklet(load_ship(ship)), "ballast-departure")
        entry = entry_of(in_ballast, "mate", datetime.now(UTC))
        assert not (await system.bus.request(ENTER_LOADING, entry, 30)).refusal
        await press(page, "Open")
        await press(page, "The ship now")
        await expect(tab.verdict).to_contain_text("Within limits")
        await assert_floats_as(tab, approved(ship, "ballast-departure")["approved"])

        await tab.type("tanks.all-ballast.fill_pct", "0")
        await tab.type("holds.all-hold.stowage_factor_m3_t", "0.4")
        await tab.paste("holds.1.mass_t", [17500, 0, 21000, 0, 21000, 0, 17500])
        await expect(tab.verdict).to_have_text("Damage pending")
        await assert_floats_as(tab, approved(ship, "alternate-ore-departure")["approved"])
        await expect(tab.verdict).not_to_have_text("Damage pending", timeout=SLOW_MS)
        await press(page, "Damage cases")
        await expect(page.get_by_label("Damage cases").locator("tbody tr")).to_have_count(7)

        await save_as(page, "Ore")
        await type_into(page.locator("#door [name=name]"), "Mate")
        await tab.keys("<Tab>", "a long password", "<Enter>")
        await expect(page.locator(".head")).to_contain_text("Saved, revision 1")
        await system.kill("condition-editor")
        await press(page, "Open")
        await expect(page.locator(".pane tr", has_text="Mate")).to_contain_text("Ore")

        await press(page, "The ship now")
        await expect(page.locator(".head")).to_contain_text("From the ship at")
        await save_as(page, "ore")
        await expect(page.locator("#form .refusal")).to_contain_text("Mate has already saved 'Ore'")
        await press(page, "Cancel")
        await choose(tab.cell("port.0.mode"), "Harbour")
        await press(page, "Hold plan")
        await tab.type("cargoes.0.name", "Coal", "<Tab>", "30000", "<Tab>", "1.25")
        await press(page, "Make the hold plan")
        await page.get_by_role("button", name="Open step 1", exact=True).click(timeout=SLOW_MS)
        await tab.settled()
        await expect(page.locator(".proposal .alarm")).to_have_count(0)
        await tab.type("holds.1.stowage_factor_m3_t", "0.4", "<Tab>", "90", "<Enter>")
        await expect(page.locator('[data-step="1"]')).to_contain_text("FAILS")
        await press(page, "Hand over without the edits")
        await expect(page.locator("#form")).to_contain_text("The watch will not follow them")
        await press(page, "Cancel")
        await tab.keys("<Control+Z>", "<Control+Z>")

        await press(page, "Hand to the watch")
        await press(page, "Hand over")
        await expect(page.locator(".view-holds")).to_contain_text("Coal", timeout=SLOW_MS)
        plan = await until(lambda: heard[-1].proposal)
        assert sum(stow.mass_t for stow in plan.stows) == approx(30_000, abs=1)
        await page.get_by_role("link", name="Try it in Plan").click()
        await expect(page.locator(".proposal")).to_contain_text("Proposed: ")
        await page.locator('.tabs [href="#history"]').click()
        await expect(page.locator("#view")).to_contain_text("Planned condition saved: Ore")
        saved = await through_a_backup(system.bus, SAVED_CONDITIONS, tmp_path / "restored")
        assert saved == await system.bus.load(SAVED_CONDITIONS)
        assert saved.conditions[0].plan.holds["3"].amount == 21_000

"""A plan from its form to its end, with a crash, a deviation and a new sequence, on a real bus."""

import shutil
from dataclasses import replace
from datetime import UTC, datetime

import pytest
from playwright.async_api import expect

from keelwatch.live.stability.messages import entry_of
from keelwatch.ship import load_ship
from keelwatch.stability import Liquid, load_booklet, read_condition
from keelwatch_contracts import cargo
from keelwatch_contracts.stability import ENTER_LOADING
from keelwatch_contracts.tanks import PLAN
from tests.support import cli
from tests.support.browser import chromium, press, type_into, visiting
from tests.support.system import running, until

SERVICES = ("volume-calc", "stability-forecast", "cargo-planner", "alarm-logic", "bridge-display")
TYPED = {"quantity": "1000", "density_t_m3": "0,845", "max_temperature_c": "30"}
GRADES = {"Gas oil": "2P, 2S", "Diesel": "1P, 1S"}


@pytest.mark.timeout(900)
async def test_a_plan_is_made_accepted_kept_followed_made_again_and_ended(tmp_path):
    ship = load_ship("demo-coastal-tanker")
    start = replace(read_condition(load_booklet(ship), "ballast-arrival"), mode="harbour")
    no_sensors = shutil.ignore_patterns("sensors.toml")
    folder = shutil.copytree(ship.folder, tmp_path / "own", ignore=no_sensors)
    heard, demo = {}, {"KEELWATCH_BRIDGE_DEMO": "1"}
    async with (
        running(folder, tmp_path / "data", services=SERVICES, speed=10, env=demo) as system,
        chromium() as browser,
        visiting(browser, f"{await until(lambda: system.onlooker.page_url)}#cargo") as page,
    ):
        for topic in (PLAN, cargo.TANKER_PLANS, cargo.CARGO_PROGRESS):
            await system.bus.subscribe(topic, lambda m, name=topic.name: heard.update({name: m}))

        async def enter(*transfers):
            tanks = {t.tank: Liquid(t.to_t, 0.845 if t.parcel else 1.025) for t in transfers}
            loading = replace(start, tanks=start.tanks | tanks)
            entry = entry_of(loading, "mate", datetime.now(UTC))
            assert not (await system.bus.request(ENTER_LOADING, entry, 30)).refusal

        def progress(state):
            return until(lambda: (p := heard.get("cargo-progress")) and p.state == state and p)

        def proposal():
            return until(lambda: (p := heard.get("tanker-plans")) and p.proposal)

        def aiming(*wanted):
            def aims():
                tanks = heard["cargo-plan"].by_tank() if "cargo-plan" in heard else {}
                return tuple(tanks[id].operation for id in ("2P", "1P") if id in tanks)

            return until(lambda: aims() == wanted)

        async def accept():
            await press(page, "Accept", "#view")
            await press(page, "Accept the plan")
            await progress("on plan")

        await enter()
        await progress("no plan")
        await press(page, "New plan")
        for row, (name, tanks) in enumerate(GRADES.items()):
            for key, text in (TYPED | {"name": name, "tanks": tanks}).items():
                await type_into(page.locator(f'[name="parcels.{row}.{key}"]'), text)
        await press(page, "Make a plan")
        plan = await proposal()
        await expect(page.locator(".proposal")).to_contain_text("Not assessed: Damage stability")
        await accept()
        await aiming("load", "idle")
        assert sum(0.845 * t.target_m3 for t in heard["cargo-plan"].tanks) == pytest.approx(2000)
        await system.cli("report", "cargo-plan", tmp_path / "plan.html", using=cli.keelwatch)
        assert "For the terminal" in (tmp_path / "plan.html").read_text()
        word = cargo.OfficersWord(time=datetime.now(UTC), operator="mate")
        assert "not complete" in (await system.bus.request(cargo.BEGIN_NEXT_PORT, word, 30)).refusal

        # The service dies in mid plan. The first grade goes in meanwhile, and no ballast comes out.
        await system.kill("cargo-planner")
        heard.clear()
        cargoes = [each for step in plan.calls[0].steps for each in step.cargo]
        await enter(*(each for each in cargoes if each.parcel == "Gas oil"))
        assert (await progress("off plan")).plan_id == plan.id
        await aiming("load", "load")
        assert "more than the plan" in (await system.alarm("cargo-plan-deviation", "ship")).text
        rest = await proposal()
        await page.screenshot(path=tmp_path / "view.png")
        steps = rest.calls[0].steps
        assert {each.parcel for step in steps for each in step.cargo} == {"Diesel"}
        await accept()
        await until(lambda: not system.alarms()["cargo-plan-deviation", "ship"].active)

        await enter(*cargoes, *(each for step in steps for each in step.ballast))
        await progress("complete")
        await press(page, "Begin at Discharge port", "#view")
        await press(page, "Begin at Discharge port", ".sheet")
        await aiming("idle", "discharge")
        await press(page, "End plan", "#view")
        await press(page, "End the plan")
        await progress("no plan")

        # A mate who joins now asks for a discharge of what is on board.
        await press(page, "Discharge plan")
        for row, (name, tanks) in enumerate(GRADES.items()):
            for key, text in (TYPED | {"name": name, "tanks": tanks, "quantity": ""}).items():
                await type_into(page.locator(f'[name="parcels.{row}.{key}"]'), text)
        await page.screenshot(path=tmp_path / "form.png")
        await press(page, "Make a plan")
        discharge = await proposal()
        assert [each.mass_t for each in discharge.parcels] == pytest.approx([1000, 1000])
        await accept()

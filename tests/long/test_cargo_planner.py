"""From the form to an accepted plan, a crash, a deviation and a new sequence, on a real bus."""

import shutil
from dataclasses import replace
from datetime import UTC, datetime

import pytest
from playwright.async_api import expect

from keelwatch.live.stability.messages import entry_of
from keelwatch.stability import Liquid
from keelwatch_contracts import cargo
from keelwatch_contracts.stability import ENTER_LOADING, STABILITY
from keelwatch_contracts.tanks import PLAN
from tests.support import cli
from tests.support.browser import chromium, press, type_into, visiting
from tests.support.system import running, until
from tests.support.tanker import altered, tanker

SERVICES = ("volume-calc", "stability-forecast", "cargo-planner", "alarm-logic", "bridge-display")
TYPED = {"name": "Gas oil", "quantity": "15000", "density_t_m3": "0,845", "max_temperature_c": "30"}


@pytest.mark.timeout(600)
async def test_a_plan_is_made_accepted_kept_followed_and_made_again(tmp_path):
    # With no hull there are no damage cases, which would take most of the time.
    ship = altered(tmp_path, ('hull = { file = "hull.stl" }', "")).ship.folder
    ship = shutil.copytree(ship, tmp_path / "own", ignore=shutil.ignore_patterns("sensors.toml"))
    heard, start, demo = {}, replace(tanker()[1], mode="harbour"), {"KEELWATCH_BRIDGE_DEMO": "1"}
    async with (
        running(ship, tmp_path / "data", services=SERVICES, speed=10, env=demo) as system,
        chromium() as browser,
        visiting(browser, f"{await until(lambda: system.onlooker.page_url)}#cargo") as page,
    ):
        for topic in (STABILITY, PLAN, cargo.TANKER_PLANS, cargo.CARGO_PROGRESS):
            await system.bus.subscribe(topic, lambda m, name=topic.name: heard.update({name: m}))

        async def enter(tanks):
            loading = replace(start, tanks=start.tanks | tanks)
            entry = entry_of(loading, "mate", datetime.now(UTC))
            assert not (await system.bus.request(ENTER_LOADING, entry, 30)).refusal

        def progress(state):
            return until(lambda: (p := heard.get("cargo-progress")) and p.state == state and p)

        await enter({})
        await progress("no plan")
        await press(page, "New plan")
        for name, text in TYPED.items():
            await type_into(page.locator(f'[name="parcels.0.{name}"]'), text)
        await page.screenshot(path=tmp_path / "form.png")
        await press(page, "Make a plan")
        plan = await until(lambda: (p := heard.get("tanker-plans")) and p.proposal)
        await expect(page.locator(".proposal")).to_contain_text("Not assessed: Damage stability")
        await press(page, "Accept", "#view")
        await press(page, "Accept the plan")

        targets = await until(lambda: (p := heard.get("cargo-plan")) and p.targets and p)
        loaded_t = sum(each.target_m3 * each.density_kg_m3 / 1000 for each in targets.tanks)
        assert loaded_t == pytest.approx(15_000)
        await progress("on plan")
        await system.kill("cargo-planner")
        heard.clear()
        assert (await progress("on plan")).plan_id == plan.id
        await system.cli("report", "cargo-plan", tmp_path / "plan.html", using=cli.keelwatch)
        assert "For the terminal" in (tmp_path / "plan.html").read_text()

        # Half of the first step's cargo goes in, and no ballast comes out.
        first = plan.calls[0].steps[0]
        await enter({each.tank: Liquid(each.to_t / 2, 0.845) for each in first.cargo})
        assert (await progress("off plan")).stops == ()
        await expect(page.locator(".verdict")).to_have_text("OFF THE PLAN")
        await page.screenshot(path=tmp_path / "view.png")
        rest = await until(lambda: (p := heard.get("tanker-plans")) and p.proposal)
        to_load_t = sum(t.to_t - t.from_t for step in rest.calls[0].steps for t in step.cargo)
        assert to_load_t == pytest.approx(15_000 - sum(t.to_t for t in first.cargo) / 2, abs=1)

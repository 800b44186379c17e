"""The Holds tab in Chromium."""

from playwright.async_api import expect

from keelwatch.bulk.form import ballast_text
from keelwatch.live.holds.messages import reply_of
from keelwatch_contracts import holds
from keelwatch_contracts.papers import PAPERS
from tests.services.bridge_display.test_views import FRESH, NOW, shows, stage
from tests.support.browser import chromium, press
from tests.support.bulk import two_loader_plan


async def test_the_page_shows_loader_grade_and_list_and_asks_for_the_voyage():
    plan = reply_of(two_loader_plan(), NOW).plan
    number, step = next(each for each in enumerate(plan.steps, 1) if each[1].second)
    aft = {"hold": step.second.hold, "mass_t": 0, "due_t": 0, "final_t": 0, "pour_left_t": 750}
    progress = {"state": "working", "plan_id": plan.id, "step": number, "holds": [aft]}
    async with chromium() as browser, stage(browser, ("hold-planner", "log-keeper")) as (page, say):
        say(
            holds.HOLD_PLANS,
            accepted={"time": NOW, "operator": "Mate", "plan": plan},
            proposal=plan,
        )
        say(holds.HOLD_PROGRESS, **FRESH, **progress)

        await shows(
            page, "holds", f"Left for loader 2, hold {step.second.hold}750t", "Arrival: drafts"
        )
        pours = f"12Hold {step.hold}Hold {step.second.hold}CoalCoal"
        await expect(page.locator("tr.current")).to_contain_text(pours)
        await expect(page.locator("tr.current")).to_contain_text("0.0°")

        # A tank that a step leaves part full has its figure to stop at, as on the printed form.
        parts = [t for each in plan.steps for t in each.ballast if 1 < t.to_t < t.from_t]
        assert parts
        for part in parts:
            assert f"to {part.to_t:,.0f} t" in ballast_text([part])
            stop = f"{part.tank} to {part.to_t:,.0f} t".replace(",", "\u202f")
            await expect(page.locator("td.ballast", has_text=stop).first).to_be_visible()

        # A final draft survey has been taken, but the plan has more to load.
        stop = {"cargo": "Coal", "text": "it is raining", "record": 2, "is_over": True}
        say(PAPERS, valid_for_s=600, call={"id": 1, "opened": NOW}, stops=[stop])
        await expect(page.locator(".verdict")).to_have_text("DO NOT LOAD")
        done = {"time": NOW, "operator": "Mate", "plan": plan, "completed": NOW}
        say(holds.HOLD_PLANS, accepted=done)
        await expect(page.locator(".verdict")).not_to_have_text("DO NOT LOAD")

        await press(page, "New plan")
        await page.get_by_text("The voyage and the next port").focus()
        for key in ("Enter", "Tab", "Tab", *"600"):
            await page.keyboard.press(key)
        await expect(page.get_by_label("Fuel used, t")).to_have_value("600")

"""The views and sounds in Chromium, fed with hand-made messages."""

import re
from datetime import UTC, datetime, timedelta

import pytest
import pytest_asyncio
from playwright.async_api import expect

from keelwatch.ship import load_ship
from keelwatch_contracts import alarms, approach, holds, liquefaction, readings, stability, tanks
from keelwatch_services.volume_calc.rules.idle_tanks import LOSING
from tests.support.browser import chromium, hears, press
from tests.support.stage import NOW, stage

pytestmark = pytest.mark.asyncio(loop_scope="module")

FRESH = {"valid_for_s": 600, "settled": True, "quality": "good"}
SERVICES = ("volume-calc", "stability-forecast", "hold-planner", "liquefaction-watch")


@pytest_asyncio.fixture(scope="module", loop_scope="module")
async def browser():
    async with chromium() as browser:
        yield browser


def zeros(model, **given):
    """Every field that must be given and is not is 0."""
    return {name: 0 for name, field in model.model_fields.items() if field.is_required()} | given


async def shows(page, tab, *texts):
    await page.locator(f'.tabs [href="#{tab}"]').click()
    for text in texts:
        await expect(page.locator("#view")).to_contain_text(text)


async def test_blocked_sound_is_said_loudly_and_each_priority_has_its_own(browser):
    def standing(*priorities, repeats=0):
        each = {"subject": "3", "state": "unacknowledged", "active": True, "raised": NOW}
        each |= {"text": "Text", "advice": "Advice", "repeats": repeats}
        listed = [each | {"code": name, "priority": name} for name in priorities]
        say(alarms.ALARMS, alarms=listed, summary={}, flood=False)

    async with stage(browser, ()) as (page, say):
        standing("warning")
        await expect(page.locator(".bar.warning")).to_be_visible()
        await expect(page.locator(".sound-blocked")).to_contain_text("NO SOUND")
        assert await page.evaluate("tones") == []

        await page.mouse.click(500, 700)

        await expect(page.locator(".sound-blocked")).to_have_count(0)
        await hears(page, 620, 620)
        standing("warning", repeats=1)
        await hears(page, 620, 620)
        standing("alarm", "warning")
        await hears(page, 880, 880, 880)
        standing("emergency", "alarm")
        await hears(page, 1320, 990, 1320, 990, 1320)
        await expect(page.locator(".tabs a")).to_have_text(["Alarms", "History"])

        await press(page, "Acknowledge", ".bar.emergency")
        await expect(page.locator("#door")).to_contain_text("Ask the engineer to add you")


async def test_each_view_shows_its_figures_and_never_passes_off_old_or_missing_ones(browser):
    async with stage(browser, (*SERVICES, "approach-guidance")) as (page, say):
        for tab in ("stability", "holds", "list", "approach"):
            await shows(page, tab, "NO DATA", "UNKNOWN")
        await _stability(page, say)
        await _holds(page, say)
        await _list(page, say)
        await _approach(page, say)
        await _tanks(page, say)


async def _stability(page, say):
    columns = dict.fromkeys(stability.Strength.model_fields, (1000, None, 2000))
    now = zeros(stability.Condition, verdict="within limits", gm_m=1.234, trim_m=-0.5) | {
        "marks_m": None,
        "criteria": (),
        "gz": {"side": "port", "heel_deg": (0, 30, 60), "gz_m": (0, 0.8, 0.2)},
        "strength": columns | {"x_m": (0, 100, 200)},
    }
    trend = dict.fromkeys(stability.Trend.model_fields, (0, 1800))
    forecast = {"verdict": "within limits", "trend": trend, "breaches": ()}
    state = FRESH | {"verdict": "within limits", "mode": "sea", "water_density_t_m3": 1.025}
    state |= {"now": now, "forecast": forecast | {"end": now | {"gm_m": 0.9}}}
    say(stability.STABILITY, **state)
    await shows(page, "stability", "Within limits", "1.23m→ 0.90 m", "0.50m by stern", "in 30 min")
    await expect(page.locator(".charts path.forecast")).to_have_count(3)

    say(stability.STABILITY, **state | {"not_assessed": ("Grain criteria",)})
    await shows(page, "stability", "limits; 1 not assessed", "Not assessed: Grain criteria")

    listing = {"code": "list-high", "subject": "ship", "priority": "alarm", "raised": NOW}
    listing |= {"state": "acknowledged", "active": True, "text": "", "advice": ""}
    say(alarms.ALARMS, alarms=[listing], summary={}, flood=False)
    await shows(page, "stability", "THE SHIP HAS A LIST: DO NOT RELY ON THIS")

    say(stability.STABILITY, **state | {"valid_for_s": 1e-6})
    await shows(page, "stability", "STALE. No data from the stability calculation", "UNKNOWN")
    await expect(page.locator("#view")).not_to_contain_text("Within limits")
    await expect(page.locator(".readout b").first).to_have_css(
        "text-decoration-line", "line-through"
    )


async def _holds(page, say):
    figures = zeros(holds.Figures)
    ballast = [{"tank": "D3P", "from_t": 500, "to_t": 100}]
    steps = [
        zeros(holds.Step, kind="pour", hold=id, mass_t=8000, ballast=ballast, end=figures)
        for id in "357"
    ]
    plan = dict.fromkeys(("stows", "rejected", "not_assessed", "notes"), ()) | {
        **{"time": NOW, "id": "p1", "ship": "", "order": {}, "steps": steps},
        **{"start": figures, "departure": figures},
        "arrival": {"water_density_t_m3": 1.025, "tanks": {}, "holds": {}},
    }
    say(holds.HOLD_PLANS, accepted={"time": NOW, "operator": "Mate", "plan": plan})
    say(holds.HOLD_PROGRESS, **FRESH, state="working", plan_id="p1", step=2, step_done_pct=25)
    await shows(page, "holds", "Step 2 of 3Hold 5Then hold 7", "Left of this step6\u202f000t")
    await expect(page.locator("tr.current")).to_contain_text("Hold 58\u202f000Out 400 t: D3P")
    await press(page, "New plan")
    await expect(page.get_by_label("Cargo 1, Tonnes")).to_be_visible()


async def _list(page, say):
    tiers = dict(zip(liquefaction.Tiers.model_fields, (2, 5, 10, 14, 14), strict=True))
    listing = {"source": "clino", "mean_deg": -6.04, "unexplained_deg": -5.5}
    say(liquefaction.LIQUEFACTION, **FRESH, tiers=tiers, listing=listing)
    await shows(page, "list", "Mean list6.0°port", "Critical angle?", "assumed 14.0°")
    needle = await page.locator(".needle").evaluate("path => path.getBBox().x")
    assert needle < 0

    say(liquefaction.LIQUEFACTION, **FRESH, tiers=tiers, listing=listing | {"current": False})
    await shows(page, "list", "LIST UNKNOWN", "NO READING")

    holds = [
        {"id": "1", "loaded": False, "lower_detector": "water", "upper_detector": "dry"},
        {"id": "2", "loaded": True, "lower_detector": "unread", "upper_detector": "water"},
    ]
    say(liquefaction.LIQUEFACTION, **FRESH, tiers=tiers, listing=listing, holds=holds)
    await shows(page, "list", "Upper water detectorDryWATER", "0.5 mWATERNO READING")


async def _approach(page, say):
    point = {"latitude_deg": 59.5, "longitude_deg": -10.25}
    asked = {"time": NOW, "operator": "Mate", "point": point, "hose_bearing_deg": 180}
    asked["hazards"] = [{"name": "<i>Buoy</i>", "points": [point], "radius_m": 50}]
    outline_m = [(0, -800), (20, -1000), (-20, -1000)]
    state = {"valid_for_s": 600, "approach": asked, "verdict": "go", "range_m": 800} | {
        "hazards": [{"name": "<i>Buoy</i>", "corners_m": [(100, 0)], "radius_m": 50}],
        "ship": zeros(approach.OwnShip, bow_m=outline_m[0], outline_m=outline_m),
        "advice": zeros(approach.Advice, heading_deg=359.7, rudder_deg=-5, engine_speed_m_s=1.029),
    }
    say(approach.GUIDANCE, **state)
    await shows(page, "approach", "GO", "Steer000°", "Rudder5°port", "2.0kn", "<i>Buoy</i>")
    orders = {"engine_order": "Stop engine", "next_engine_order": "Dead slow astern"}
    orders |= {"next_in_s": 12, "next_is_firm": True, "thruster_pct": -50, "tug_t": 8}
    last = {"bow_m": (0, -60), "range_m": 60, "in_s": 600, "manoeuvre": "Half astern"}
    way_out = {"manoeuvre": "Turn to port", "is_clear": True, "last": last, "last_turn": None}
    say(approach.GUIDANCE, **state | {"advice": dict(state["advice"]) | orders, "way_out": way_out})
    await shows(page, "approach", "EngineStop engine", "Dead slow astern in 12 s", "50% to port")
    await shows(page, "approach", "Last point of abort: 60 m from the point, in 10 min")
    await press(page, "Approach point")
    await expect(page.locator('[name="hazards.0.points"]')).to_have_value(
        "59°30.000'N 010°15.000'W"
    )
    await press(page, "Cancel")

    say(approach.GUIDANCE, **state | {"valid_for_s": 1e-6})
    await shows(page, "approach", "NO-GO", "Steer?")


async def _tanks(page, say):
    def tank(id, **state):
        return {"id": id, "quality": "good", "capacity_m3": 1000} | state

    states = [
        tank("T1P", fill_pct=40, volume_m3=400, sounding_m=2, rate_m3_h=-250),
        tank("T1S", quality="unknown", problems=["the gauge is silent"]),
        tank("D1P", fill_pct=3, volume_m3=30, sounding_m=0, rate_m3_h=0),
    ]
    say(tanks.TANKS, valid_for_s=600, trim_m=None, heel_deg=None, tanks=states)
    await shows(page, "tanks", "T1P40.0%", "▼ 250", "T1S?NO LEVEL", "D1P≤3.0%", "Trim?")
    await shows(page, "tanks", "Ballast on board?", "Tank T1S is unknown: the gauge is silent")
    port, starboard, aft = [
        await page.locator(f'[data-tank="{id}"]').bounding_box() for id in ("T1P", "T1S", "T2P")
    ]
    assert port["y"] < starboard["y"]
    assert aft["x"] < port["x"]


async def test_a_tank_with_no_level_has_no_mass_and_a_dip_shows_its_age(browser):
    async with stage(browser, ["volume-calc", "sensor-ingest"], "demo-tanker") as (page, say):
        empty = {"quality": "good", "capacity_m3": 4000, "fill_pct": 0, "volume_m3": 0}
        states = dict.fromkeys(load_ship("demo-tanker").tanks, empty | {"rate_m3_h": 0})
        states["1P"] = empty | {"fill_pct": 0.1, "volume_m3": 4, "sounding_m": 0}
        states["3S"] = {"quality": "unknown", "capacity_m3": 4000}

        def gauge():
            listed = [each | {"id": id} for id, each in states.items()]
            say(tanks.TANKS, valid_for_s=600, trim_m=0, heel_deg=0, tanks=listed)

        gauge()
        cells = page.get_by_label("All tanks").locator("tr", has_text="3S").locator("td")
        await shows(page, "tanks", "Tank 3S is unknown")
        await expect(cells.nth(7)).to_have_text("?")

        states["3S"] = empty | {"fill_pct": 1.5, "volume_m3": 60, "source": "manual"}
        gauge()
        dip = {"signal": "tank.3S.ullage", "value": 17.7, "operator": "Mate", "valid_for_s": 3600}
        dip |= {"entered": datetime.now(UTC) - timedelta(minutes=10), "age_s": 600}
        say(readings.SOURCES, sources=[], entries=[dip])
        cargo = {"grade": "Jet", "group": "products", "density_kg_m3": 800, "target_m3": 900}
        cargo |= {"tank": "3S", "operation": "load", "max_temperature_c": 30}
        say(tanks.PLAN, name="Berth 4", operator="Mate", tanks=[cargo])
        await shows(page, "tanks", "3S≈1.5%", "Cargo on board≈64m³")
        await expect(page.locator("#view")).not_to_contain_text("at most")
        for place in (page.locator('[data-tank="3S"]'), cells.nth(9)):
            await expect(place).to_contain_text(re.compile(r"Dip, 1\d min ago"))


async def test_of_two_gauges_on_a_manifold_the_higher_live_one_shows(browser):
    def gauge(source, value):
        reading = {"signal": "manifold.M1.pressure", "value": value}
        say(readings.READINGS, source=source, valid_for_s=600, sampled_s=0, readings=[reading])

    async with stage(browser, ["volume-calc"], "demo-tanker") as (page, say):
        shown = page.locator(".in-line .readout", has_text="M1").locator("b")
        gauge("first", 900)
        gauge("second", 300)
        await expect(shown).to_have_text("900")
        gauge("first", None)
        await expect(shown).to_have_text("300")
        gauge("second", None)
        await expect(shown).to_have_text("?")


async def test_a_new_alarm_is_marked_as_new_everywhere_and_its_advice_is_never_cut(browser):
    def standing(state):
        alarm = {"code": "tank-losing", "subject": "1P", "priority": "alarm", "state": state}
        alarm |= {"active": True, "raised": NOW, "text": "Text", "advice": LOSING.advice}
        say(alarms.ALARMS, alarms=[alarm], summary={}, flood=False)

    async with stage(browser, ["volume-calc"], "demo-tanker") as (page, say):
        await page.set_viewport_size({"width": 1366, "height": 768})
        for state in ("unacknowledged", "acknowledged"):
            standing(state)
            for place in ('.tabs [href="#tanks"]', '[data-tank="1P"]'):
                await expect(page.locator(f"{place} .icon.{state}")).to_be_visible()
            advice = page.locator(".bar .words span")
            assert await advice.evaluate("(each) => each.scrollWidth <= each.clientWidth")


async def test_the_heel_is_marked_while_its_instruments_differ(browser):
    alarm = {"code": "sensors-disagree", "subject": "heel", "priority": "alarm", "active": True}
    alarm |= {"state": "acknowledged", "raised": NOW, "text": "Text", "advice": "Advice"}
    async with stage(browser, ["volume-calc"], "demo-tanker") as (page, say):
        say(alarms.ALARMS, alarms=[alarm], summary={}, flood=False)
        await expect(page.locator(".readout", has_text="Heel")).to_contain_text(
            "Instruments differ"
        )

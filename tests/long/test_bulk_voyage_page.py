"""A bulk carrier's voyage, from the shipper's declaration to the last paper, by keys and clicks."""

from datetime import timedelta

import pytest
from playwright.async_api import expect

from keelwatch.ship_units import ShipUnits
from keelwatch_contracts.holds import HOLD_PLANS
from keelwatch_contracts.liquefaction import LIQUEFACTION
from keelwatch_contracts.stability import STABILITY
from tests.support.bulk import carrier
from tests.support.officer import on_board, own_copy
from tests.support.system import TANK_WATCH, until

JOBS = ("stability-forecast", "hold-planner", "liquefaction-watch", "log-keeper", "bridge-display")
ORDERS = {
    "Cargo 1, Tonnes": "20000",
    "Cargo 1, Stowage factor, m³/t": "0,7",
    "Water density, t/m³": "1025",
}


async def survey(mate, tanks, stage):
    """The marks show what the weights give, once the calculation has heard of the last of them."""
    for _ in range(2):
        last = tanks.heard.get(STABILITY)
        await until(lambda last=last: (new := tanks.heard.get(STABILITY)) is not last and new.now)
    aft_m, mid_m, fore_m = (f"{each:.3f}" for each in tanks.heard[STABILITY].now.marks_m)
    read = {"Forward port, m": fore_m, "Amidships port, m": mid_m, "Aft port, m": aft_m}
    read |= {"Amidships starboard, m": mid_m, "Water density": "1,025"}
    await mate.tab("papers")
    await mate.enter(f"Take the {stage} survey", read)


async def enter_tonnes(mate, masses_t):
    await mate.tab("holds")
    typed = {f"Hold {id}, Tonnes": f"{mass_t:.0f}" for id, mass_t in masses_t.items()}
    await mate.enter("Enter tonnes", typed)


@pytest.mark.timeout(900)
async def test_a_bulk_cargo_is_declared_planned_loaded_surveyed_and_papered_on_the_page(tmp_path):
    ship = own_copy("demo-bulk-carrier", tmp_path / "ship")
    services = (*TANK_WATCH, *JOBS)
    async with on_board(ship, carrier()[2], tmp_path / "data", services) as aboard:
        mate, tanks, system = aboard
        await tanks.listen(HOLD_PLANS, LIQUEFACTION)
        await mate.tab("stability")
        empty = {f"Hold {id}, Tonnes": "0" for id in ship.hold_ids}
        await mate.enter("Harbour, sea, holds", {"Limits that apply": "Harbour"} | empty)
        await mate.tab("papers")
        await mate.enter("Name the port call", {"Voyage": "7", "Port": "Surigao"})
        day = str((tanks.heard[STABILITY].time - timedelta(days=2)).date())
        declared = {"Cargo": "Nickel ore", "Group": "A", "TML, %": "34", "Moisture, %": "30,5"}
        declared |= {"TML tested": day, "Moisture tested": day, "Rain since the test": "No"}
        assert "Do not load" not in await mate.enter("Enter a declaration", declared)
        await survey(mate, tanks, "initial")

        await mate.tab("holds")
        await mate.enter("New plan", ORDERS)
        await expect(mate.view).to_contain_text("declared with 30.5 % moisture")
        await mate.enter("Accept")
        plan = (await until(lambda: tanks.heard[HOLD_PLANS].accepted)).plan
        assert "accepted by demo" in await mate.print("Print the plan", most_pages=4)

        first = next(step for step in plan.steps if step.hold)
        await enter_tonnes(mate, {first.hold: 500})
        assert "Do not load Nickel ore" in await mate.enter("Can test", {"Result": "Failed"})
        failed = (await system.alarm("cargo-unfit", "ship")).raised
        await expect(mate.view.locator(".verdict")).to_have_text("DO NOT LOAD")
        assert "Do not load Nickel ore" in await mate.enter("Replan", is_refused=True)
        assert (await mate.print("Print the plan", most_pages=4)).startswith("DO NOT LOAD")
        await mate.tab("list")
        await expect(mate.view).to_contain_text("A can test has failed")
        wet = [(hold.id, hold.tml_pct) for hold in tanks.heard[LIQUEFACTION].holds if hold.wet]
        assert wet == [(first.hold, 34)]
        await mate.tab("papers")
        await until(lambda: tanks.heard[STABILITY].time > failed + timedelta(minutes=1))
        day, hour, _ = ShipUnits().time_in_words(tanks.heard[STABILITY].time).split()
        retested = {"Moisture tested": day, "Sampled at, UTC": hour, "Moisture, %": "31"}
        assert "Do not load" not in await mate.enter("Correct, or new test", retested)
        await until(lambda: not system.alarms()["cargo-unfit", "ship"].active)

        in_ballast_m3 = dict(tanks.volumes_m3)
        ballast_t = {each.tank: each.to_t for step in plan.steps for each in step.ballast}
        await tanks.pump({id: mass_t / 1.025 for id, mass_t in ballast_t.items()})
        await enter_tonnes(mate, {each.hold: each.mass_t for each in plan.stows if each.mass_t})
        await expect(mate.view.locator(".verdict")).to_have_text("The plan is complete")
        await survey(mate, tanks, "final")
        surveys = mate.panel("Draft survey")
        await mate.reads("Cargo loaded", pytest.approx(20_000, rel=0.005), surveys)
        await mate.enter("Shore figure", {"Quantity": "20050", "the final figure": True})
        assert "20,050.0" in await mate.print("Print", surveys)
        printed = await mate.print("Print", mate.panel("Cargo declaration"))
        assert all(
            each in printed for each in ("Can test FAILED", f"in doubt in hold {first.hold}")
        )
        assert "each hold" in await mate.print(
            "Print", mate.panel("Hourly log, ship and shore"), 20
        )
        assert f"Hold {first.hold}" in await mate.print("Loading condition", most_pages=4)

        await mate.enter("New port call", {"Port": "Rizhao"})
        await survey(mate, tanks, "initial")
        await enter_tonnes(mate, {each.hold: 0 for each in plan.stows if each.mass_t})
        await tanks.pump(in_ballast_m3)
        await survey(mate, tanks, "final")
        await mate.reads("Cargo discharged", pytest.approx(20_000, rel=0.005))
        assert "Cargo discharged" in await mate.print("Print", surveys)

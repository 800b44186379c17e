"""A tanker's voyage, from the orders to the last paper, by keys and clicks alone."""

import asyncio

import pytest
from playwright.async_api import expect

from keelwatch_contracts.papers import STORED_PAPERS
from keelwatch_contracts.tanks import PLAN
from keelwatch_runtime.entry_journal import read_entries
from tests.support.backup import through_a_backup
from tests.support.officer import number, on_board, own_copy
from tests.support.system import TANK_WATCH, until
from tests.support.tanker import tanker

JOBS = ("stability-forecast", "cargo-planner", "condition-editor", "log-keeper")
SERVICES = (*TANK_WATCH, *JOBS, "bridge-display")
ORDERS = {
    "Cargo 1, Name": "Gas oil",
    "Cargo 1, Quantity": "15000",
    "Cargo 1, t/m³ at 15 °C": "0,845",
    "Cargo 1, Loaded at, °C": "15",
    "Cargo 1, Highest on the voyage, °C": "30",
    "Port 1, Name": "Mongstad",
    "Port 2, Name": "Hull",
}
CARGO_M3 = 15_000 / 0.845


async def targets_m3(tanks, operation):
    def is_set():
        plan = tanks.heard.get(PLAN)
        return plan and any(each.operation == operation for each in plan.tanks) and plan

    planned = (await until(is_set)).by_tank()
    return {id: each.target_m3 or 0.0 for id, each in planned.items() if each.operation != "idle"}


@pytest.mark.timeout(900)
async def test_a_tanker_is_planned_loaded_discharged_and_papered_on_the_page(tmp_path):
    ship = own_copy("demo-tanker", tmp_path / "ship")
    async with on_board(ship, tanker()[1], tmp_path / "data", SERVICES) as aboard:
        mate, tanks, system = aboard
        await tanks.listen(PLAN)
        await mate.tab("stability")
        await mate.enter("Harbour or sea", {"Limits that apply": "Harbour"})
        await mate.figure("GM, fluid")
        await mate.tab("cargo")
        await mate.enter("New plan", ORDERS)
        await mate.enter("Accept")
        loaded_m3 = await targets_m3(tanks, "load")

        await mate.tab("papers")
        await mate.enter("Name the port call", {"Voyage": "12", "Port": "Mongstad"})
        before, after = (mate.panel(f"Ullages {each} loading") for each in ("before", "after"))
        await mate.enter("Take ullages", within=before)
        assert "On board before (OBQ)" in await mate.print("Print", before)
        assert "For the terminal" in await mate.print("Cargo plan", most_pages=4)

        await mate.tab("tanks")
        await mate.reads("To go", pytest.approx(CARGO_M3, abs=2))
        pumping = asyncio.create_task(tanks.pump(loaded_m3))
        await mate.figure("Completion")
        await pumping
        id = next(id for id in loaded_m3 if ship.tanks[id].carries_cargo)
        row = mate.panel("All tanks").locator("tr", has=mate.page.get_by_text(id, exact=True))
        await mate.reads("To go", pytest.approx(0, abs=15))
        ullage_m, stop_m = map(number, (await row.locator("td").all_inner_texts())[4:6])
        assert ullage_m == pytest.approx(stop_m, abs=0.03)
        await mate.enter("Shore figure", {"Quantity": "17700"})
        await mate.reads("Ship less shore", pytest.approx(CARGO_M3 - 17_700, abs=15))

        await mate.tab("papers")
        await mate.enter("Take ullages", within=after)
        await mate.reads("Loaded", pytest.approx(CARGO_M3, abs=15), after)
        await mate.press("Correct", after)
        await mate.fill({f"Tank {id}, Temperature, °C": "77"})  # in °F
        await mate.page.keyboard.press("Enter")
        await expect(mate.form).to_contain_text("is 77.0 °C, but the tank had 15.0 °C")
        await mate.page.keyboard.press("Escape")
        # The surveyor finds the first tank at 25 °C, where gas oil is 0.84 % larger.
        await mate.enter("Correct", {f"Tank {id}, Temperature, °C": "25"}, after)
        ship_m3 = CARGO_M3 - 0.0084 * loaded_m3[id]
        await mate.enter("Shore figure", {"Quantity": "17720", "the final figure": True})
        await system.kill("log-keeper")
        await mate.reads("Loaded", pytest.approx(ship_m3, abs=15), after)
        printed = await mate.print("Print", after)
        assert all(each in printed for each in ("Mongstad", "35.9", "Final All", "17,720.0"))
        assert "changed since" not in printed and "Take them again" not in printed
        log = await mate.print("Print", mate.panel("Hourly log, ship and shore"), most_pages=20)
        assert all(each in log for each in ("log opened", "Ullages at the gauges", "17,700.0"))
        await mate.tab("plan")
        await mate.press("The ship now")
        assert "Strength by frame" in await mate.print("Print", most_pages=4)
        await mate.tab("papers")

        await mate.enter("New port call", {"Port": "Hull"})
        before, after = (mate.panel(f"Ullages {each} discharging") for each in ("before", "after"))
        await mate.tab("cargo")
        await mate.enter("Begin at Hull")
        discharged_m3 = await targets_m3(tanks, "discharge")
        await mate.tab("papers")
        await mate.enter("Take ullages", within=before)
        await tanks.pump(discharged_m3 | {id: 4.0})
        await mate.enter("Take ullages", within=after)
        await mate.reads("Remaining (ROB)", pytest.approx(4, abs=1), after)
        await mate.reads("Discharged", pytest.approx(CARGO_M3 - 4, abs=15), after)
        assert "Remaining on board (ROB)" in await mate.print("Print", after)
        assert "Mongstad" in await mate.print("After")

        await mate.enter("New port call", {"Voyage": "13", "Port": "Mongstad"})
        history = mate.panel("Vessel experience factor")
        await expect(history).to_contain_text("12, Mongstad")
        assert "17,720.0" in await mate.print("Print", history)
        journal = [each.text for each in await read_entries(system.bus) if each.outcome == "done"]
        assert f"Ullages after corrected; tank {id} temperature 25 °C" in journal
        papers = await through_a_backup(system.bus, STORED_PAPERS, tmp_path / "restored")
        assert [call.port for call in papers.earlier] == ["Mongstad", "Hull"]
        assert papers == await system.bus.load(STORED_PAPERS)

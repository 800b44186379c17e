"""A watch kept by key presses alone: real tables, libmodbus, `keelwatch up` and Chromium."""

import csv
import shutil
import subprocess

import pytest
from playwright.async_api import expect

from keelwatch_contracts.tanks import STORED_PLAN
from keelwatch_runtime.alarm_journal import read_journal
from tests.support import cli
from tests.support.browser import Keyboard, chromium, visiting
from tests.support.peers import free_port, libmodbus_server, words
from tests.support.ships import floats, source
from tests.support.system import running, until

NAME, PASSWORD = "Chief Officer", "full and down 98"
GAUGED, DIPPED = "202", "221"


@pytest.fixture
def sofia(reference, tmp_path):
    """Sofia has no cargo tank, so the ship's deep tank is given cargo here."""
    folder = shutil.copytree(reference / "sofia", tmp_path / "sofia", copy_function=shutil.copyfile)
    folder.chmod(0o755)
    particulars, deep_tank = folder / "ship.toml", 'name = "Deep Tank"\nuse = '
    particulars.write_text(
        particulars.read_text().replace(deep_tank + '"ballast"', deep_tank + '"cargo"')
    )
    add_operator = [*cli.COMMAND, "operators", "add", folder, NAME]
    subprocess.run(add_operator, input=PASSWORD, text=True, check=True)
    return folder


def table(folder, tank):
    rows = csv.DictReader((folder / "tanks" / f"{tank}.csv").read_text().splitlines())
    return [(float(row["sounding_m"]), float(row["volume_m3"])) for row in rows]


async def test_an_officer_signs_in_plans_dips_and_acknowledges_by_keys_alone(sofia, tmp_path):
    port, (full_m, capacity_m3) = free_port(), table(sofia, GAUGED)[-1]
    dip_m, dip_m3 = table(sofia, DIPPED)[20]
    points = floats(f"tank.{GAUGED}.sounding")
    (sofia / "sensors.toml").write_text(
        source("gauging", "modbus-tcp", points, host="127.0.0.1", port=port)
    )
    with libmodbus_server(tmp_path, "tcp", port) as serve:
        serve(words(full_m / 2))
        async with (
            running(sofia, tmp_path / "data", services=None) as system,
            chromium() as browser,
            visiting(browser, await until(lambda: system.onlooker.page_url)) as page,
        ):
            keys = Keyboard(page)
            await keys.press("Sign in", "#nav")
            await keys.enter("Name", NAME)
            await keys.enter("Password", PASSWORD)
            await page.keyboard.press("Enter")
            await expect(page.locator(".operator")).to_contain_text(NAME)

            await keys.press("Cargo plan")
            await keys.enter("Name of the plan", "Voyage 12")
            for column, text in {
                "Operation": "Load",
                "Grade": "Gas oil",
                "Group": "Products",
                "kg/m³ at 15 °C": "845,5",
                "Target": "90",
                "Highest °C": "30",
            }.items():
                await keys.enter(f"Tank {GAUGED}, {column}", text)
            await keys.press("Set the plan")
            await expect(page.locator(".toolbar")).to_contain_text("Plan: Voyage 12")
            [planned] = (await system.bus.load(STORED_PLAN)).tanks
            assert planned.density_kg_m3 == 845.5
            assert planned.target_m3 == pytest.approx(0.9 * capacity_m3)

            await keys.press("Enter a dip")
            await keys.enter("Tank", DIPPED)
            await keys.enter("Measured as", "Sounding")
            await keys.enter("Level, m", f"{dip_m:g}")
            await page.keyboard.press("Enter")
            assert (await system.tank(DIPPED)).volume_m3 == pytest.approx(dip_m3)

            serve(words(full_m))
            await system.alarm("tank-fill-98", GAUGED)
            await keys.go_to(page.locator('.tabs [href="#alarms"]'))
            await page.keyboard.press("Enter")
            await keys.press("Acknowledge", '.alarm-row:has-text("tank-fill-98")')
            await until(lambda: system.alarms()["tank-fill-98", GAUGED].state == "acknowledged")
            journal = await read_journal(system.bus)
    acknowledged = [(e.alarm.code, e.operator) for e in journal if e.change == "acknowledged"]
    assert acknowledged == [("tank-fill-98", NAME)]

"""Shelving, own alarms and doubtful entries, on a real `keelwatch up` with a Modbus gauge."""

import asyncio
import os
import pty
import subprocess
from types import SimpleNamespace

import pytest
import pytest_asyncio
from playwright.async_api import expect

from keelwatch_contracts.readings import ENTER_READING, MANUAL_ENTRIES, EnterReading
from keelwatch_runtime.clock import Clock
from keelwatch_runtime.entry_journal import read_entries
from tests.support import cli
from tests.support.browser import Keyboard, choose, chromium, type_into, visiting
from tests.support.peers import FaultyDevice, free_port, words
from tests.support.ships import barge, floats, source
from tests.support.system import TANK_WATCH, running, until

pytestmark = pytest.mark.asyncio(loop_scope="module")


@pytest_asyncio.fixture(scope="module", loop_scope="module")
async def ship(tmp_path_factory):
    folder, port = tmp_path_factory.mktemp("officer"), free_port()
    points = floats("tank.A.sounding", "tank.B.sounding")
    points += floats("tank.B.temperature", unit="C", first=4)
    gauging = source("gauging", "modbus-tcp", points, host="127.0.0.1", port=port, period_s=0.5)
    barge(folder / "ship", sensors=gauging)
    services, env = (*TANK_WATCH, "bridge-display"), {"KEELWATCH_BRIDGE_DEMO": "1"}
    async with (
        chromium() as browser,
        FaultyDevice({1: words(8, 5, 30)}).on_tcp(port),
        running(folder / "ship", folder / "data", services=services, env=env) as system,
    ):
        await system.tank("A")
        url = await until(lambda: system.onlooker.page_url)
        yield SimpleNamespace(browser=browser, system=system, url=url)


async def test_an_officer_sets_an_alarm_shelves_it_and_takes_both_back_by_keys_alone(ship):
    async with visiting(ship.browser, ship.url + "#alarms") as page:
        keys, row = Keyboard(page), '.alarm-row:has-text("own-alarm-low")'
        await keys.press("Set an alarm")
        await keys.enter("Where", "Tank A")
        await keys.enter("What", "Ullage")
        await keys.enter("Alarm at or below", "350")
        await page.keyboard.press("Enter")
        await expect(page.locator(".refusal")).to_contain_text("from 0 to 11 m")
        await keys.enter("Alarm at or below", "3,5")
        await page.keyboard.press("Enter")
        await expect(page.locator(".notice")).to_contain_text("already 3.00 m")
        await expect(page.locator(".bar.unacknowledged")).to_contain_text("Tank A ullage is 3.00 m")

        await keys.press("Shelve", row)
        await keys.enter("Reason", "Gauge <b>faulty</b>")
        await keys.enter("Hours", "13")
        await page.keyboard.press("Enter")
        await expect(page.get_by_label("Hours")).to_have_attribute("aria-invalid", "true")
        await keys.enter("Hours", "2")
        await page.keyboard.press("Enter")
        await expect(page.locator(row)).to_contain_text("SHELVED, 2 h 00 min left By demo")
        await expect(page.locator(row)).to_contain_text("Gauge <b>faulty</b>")
        await expect(page.locator(".bar")).to_have_text("No alarms, except 1 shelved")
        await keys.press("History", "#nav", "link")
        await expect(page.locator("tr", has_text="For 2 h 00 min")).to_contain_text("Shelved")
        await keys.press("1 shelved", "#nav", "link")

        await keys.press("Unshelve")
        await expect(page.locator(".bar.unacknowledged")).to_contain_text("Tank A ullage")
        await expect(page.locator("#nav .shelved")).to_be_hidden()
        await keys.press("Acknowledge", row)
        await keys.press("Remove")
        await keys.press("Remove the alarm")
        await expect(page.locator(".bar")).to_have_text("No alarms")


async def test_a_doubtful_dip_changes_nothing_until_it_is_confirmed_by_touch(ship):
    async with visiting(ship.browser, ship.url, has_touch=True) as page:
        water, question = page.get_by_label("Free water, m"), page.locator(".question")

        def tap(words):
            return page.get_by_role("button", name=words, exact=True).tap()

        await tap("Enter a dip")
        await choose(page.get_by_label("Tank", exact=True), "A")
        await type_into(page.get_by_label("Level, m"), "3")
        await type_into(page.get_by_label("Oxygen, %"), "4,5")
        await type_into(water, "9")
        await tap("Enter")
        await expect(water).to_have_attribute("aria-invalid", "true")
        await type_into(water, "5")
        await page.keyboard.press("Enter")
        await expect(question).to_contain_text("cargo is 600 m³ (was 1600 m³)")
        await page.keyboard.press("Enter")  # a second press is no confirmation
        await expect(question).to_be_hidden()
        await expect(water).to_have_value("5")
        await tap("Enter")
        await expect(question).to_be_visible()
        await type_into(water, "4")
        await expect(question).to_be_hidden()
        assert await ship.system.bus.load(MANUAL_ENTRIES) is None

        await tap("Enter")
        await tap("Yes, enter it")
        await expect(page.locator(".notice")).to_contain_text("Water is 800 m³")
        tank = await ship.system.tank("A", lambda tank: tank.oxygen_pct)
        assert (tank.free_water_m3, tank.oxygen_pct) == (pytest.approx(800), 4.5)
        assert "confirmed" in (await read_entries(ship.system.bus))[-1].text

        await ship.system.cli("enter", "tank.B.temperature", "80", "--yes", using=cli.keelwatch)
        await page.locator('.tabs [href="#alarms"]').tap()
        mismatch = page.locator(".alarm-row", has_text="hand-reading-mismatch")
        remedies = mismatch.locator(".remedies button")
        await expect(remedies).to_have_text(["Enter a dip", "Enter another reading"])


async def test_the_command_line_asks_first_and_a_released_program_is_not_asked(ship):
    system, entry = ship.system, ("enter", "tank.B.water", "2")
    assert "--yes" in await system.cli(*entry, using=cli.refusal)

    def answering(answer):
        keyboard, terminal = pty.openpty()
        os.write(keyboard, answer)
        command = [*cli.COMMAND, *entry, "--data", system.data]
        try:
            return subprocess.run(command, stdin=terminal, capture_output=True).returncode
        finally:
            os.close(keyboard)
            os.close(terminal)

    assert await asyncio.to_thread(answering, b"\n") == 2
    assert system.tanks["B"].free_water_m3 is None
    assert await asyncio.to_thread(answering, b"y\n") == 0
    said = await system.cli("enter", "tank.B.water", "3", "--yes", using=cli.keelwatch)
    assert "Water is 600 m³ (was 400 m³)" in said.stdout

    request = EnterReading(time=Clock().now(), signal="tank.B.water", value=1, operator="program")
    reply = await system.bus.request(ENTER_READING, request)
    assert (reply.refusal, reply.warnings, len(reply.changes)) == (None, (), 1)
    await system.tank("B", lambda tank: tank.free_water_m3 == pytest.approx(200))


async def test_an_own_alarm_and_its_shelf_survive_restarts(ship):
    system, key = ship.system, ("own-alarm-high", "tank B fill")
    assert "already 50.0 %" in str(await system.cli("alarms", "set", "tank.B.fill", "--high", 40))
    await system.alarm(*key)
    [shelved] = (await system.cli("alarms", "shelve", *key, "--reason", "stuck"))["shelved"]
    assert shelved["shelf"]["for_s"] == 4 * 3600
    await system.kill("sensor-ingest")
    await system.kill("alarm-logic")
    await system.heartbeats("alarm-logic", 3)
    assert 0 < system.alarms()[key].shelf.left_s < shelved["shelf"]["left_s"]
    assert [each["limit"] for each in (await system.cli("alarms", "own"))["own_alarms"]] == [40]

    assert (await system.cli("alarms", "remove", "tank.B.fill"))["own_alarms"] == []
    await until(lambda: key not in system.alarms())
    await system.kill("alarm-logic")
    assert "left (stuck)" in (await system.cli("alarms", using=cli.keelwatch)).stdout
    assert (await system.cli("alarms", "unshelve", *key))["shelved"] == []
    assert "unshelved" in (await system.cli("alarms", "history", using=cli.keelwatch)).stdout

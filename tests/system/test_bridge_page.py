"""The bridge page in Chromium, on a real `keelwatch up` with a Modbus gauge."""

import asyncio
import json
import os
import signal
import urllib.error
import urllib.request
from contextlib import asynccontextmanager, contextmanager
from types import SimpleNamespace

import pytest
import pytest_asyncio
from playwright.async_api import expect

from keelwatch_contracts.tanks import STORED_PLAN
from keelwatch_runtime.alarm_journal import read_journal
from keelwatch_runtime.entry_journal import read_entries
from keelwatch_services.bridge_display.operators import Operator, write_operators
from tests.support import cli
from tests.support.browser import choose, chromium, flashes, hears, press, type_into, visiting
from tests.support.peers import FaultyDevice, free_port, words
from tests.support.ships import barge, floats, source
from tests.support.system import TANK_WATCH, running, until

pytestmark = pytest.mark.asyncio(loop_scope="module")

ODD_NAMES = ("<script>", "=1+1", 'a"b')
NAME, PASSWORD = "<b>Mate</b>", "a long password"
ALARM_HZ, LOST_HZ = (880, 880, 880), (740, 555, 415)


@pytest_asyncio.fixture(scope="module", loop_scope="module")
async def bridge(tmp_path_factory):
    folder, port = tmp_path_factory.mktemp("bridge"), free_port()
    points = floats(*(f"tank.{id}.sounding" for id in ODD_NAMES), "hull.trim")
    points += floats("hull.heel", unit="deg", first=8)
    points += floats("manifold.M1.pressure", unit="kPa", first=10)
    gauging = source("gauging", "modbus-tcp", points, host="127.0.0.1", port=port, period_s=0.5)
    barge(folder / "ship", cargo=ODD_NAMES, sensors=gauging)
    write_operators(folder / "ship", [Operator.with_password(NAME, PASSWORD)])
    async with (
        chromium() as browser,
        FaultyDevice({1: words(5, 5, 5, 0, 0, 250)}).on_tcp(port) as device,
        running(
            folder / "ship", folder / "data", services=(*TANK_WATCH, "bridge-display")
        ) as system,
    ):
        url = await until(lambda: system.onlooker.page_url)
        yield SimpleNamespace(browser=browser, device=device, system=system, url=url)


def call(bridge, path, body=None, **headers):
    """The status and the text of the answer."""
    data = body if body is None or isinstance(body, bytes) else json.dumps(body).encode()
    headers = {"Content-Type": "application/json"} | {
        name.replace("_", "-"): value for name, value in headers.items()
    }

    def fetch():
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        try:
            with opener.open(urllib.request.Request(bridge.url + path, data, headers)) as answer:
                return answer.status, answer.read().decode()
        except urllib.error.HTTPError as error:
            return error.code, error.read().decode()

    return asyncio.to_thread(fetch)


async def sign_in(page, password=PASSWORD):
    await type_into(page.get_by_label("Name", exact=True), NAME)
    await type_into(page.get_by_label("Password"), password)
    await press(page, "Sign in", "#door")


@asynccontextmanager
async def signed_in(bridge):
    async with visiting(bridge.browser, bridge.url) as page:
        await press(page, "Sign in")
        await sign_in(page)
        await expect(page.locator(".operator")).to_contain_text(NAME)
        yield page


@contextmanager
def frozen(pid):
    os.kill(pid, signal.SIGSTOP)
    try:
        yield
    finally:
        os.kill(pid, signal.SIGCONT)


async def test_a_gauge_raises_an_alarm_that_flashes_sounds_and_is_acknowledged_for_all(bridge):
    async with (
        visiting(bridge.browser, bridge.url) as page,
        visiting(bridge.browser, bridge.url + "#alarms") as second,
    ):
        await expect(page.locator(".tank .name")).to_have_text(list(ODD_NAMES))
        await expect(page.locator(".tank .fill").first).to_have_text("50.0%")
        await page.locator(".tabs a").first.click()

        bridge.device.units[1] = words(9.6, 5, 5, 0, 0, 250)

        await expect(page.locator(".tank.alarm .fill")).to_have_text("≈96.0%")  # it has jumped
        await expect(page.locator(".bar.alarm.unacknowledged")).to_contain_text("<script>")
        assert await flashes(page.locator(".bar .icon"))
        await hears(page, *ALARM_HZ)
        assert await page.locator("body script").count() == 0

        row, far_row = (each.locator(".alarm-row", has_text="fill-95") for each in (page, second))
        assert await flashes(far_row.locator(".icon"))
        await page.get_by_role("link", name="Alarms", exact=True).click()
        await press(page, "Silence", ".bar:not(.lost)")
        await sign_in(page, "not the password")
        await expect(page.locator("#door .refusal")).to_contain_text("password is wrong")
        assert bridge.system.alarms()["tank-fill-95", "<script>"].state == "unacknowledged"
        await sign_in(page)
        await expect(far_row).to_contain_text("· silenced")
        await row.get_by_role("button", name="Acknowledge").click()

        await expect(far_row).to_contain_text("· acknowledged")
        assert not await flashes(far_row.locator(".icon"))
        await second.get_by_role("link", name="History").click()
        await expect(second.locator("tr", has_text="Acknowledged")).to_contain_text(NAME)
    journal = await read_journal(bridge.system.bus)
    assert [e.operator for e in journal if e.change == "acknowledged"] == [NAME]


async def test_the_manifolds_are_heard_each_time_that_a_browser_comes(bridge):
    for _ in range(2):
        async with visiting(bridge.browser, bridge.url) as page:
            await expect(page.locator(".in-line .readout b")).to_have_text("250")


async def test_forms_take_a_decimal_comma_and_are_journalled_with_who_and_when(bridge):
    system = bridge.system
    async with signed_in(bridge) as page:
        await press(page, "Enter a dip")
        await choose(page.get_by_label("Tank", exact=True), "W")
        await choose(page.get_by_label("Measured as"), "Sounding")
        await type_into(page.get_by_label("Level, m"), "2,5 m")
        await press(page, "Enter")
        await expect(page.locator("#form .refusal")).to_contain_text("Level, m: '2,5 m' is not")
        await type_into(page.get_by_label("Level, m"), "25")
        await press(page, "Enter")
        await expect(page.locator("#form .refusal")).to_contain_text("25")
        await type_into(page.get_by_label("Level, m"), "2,5")
        await press(page, "Enter")
        assert (await system.tank("W")).volume_m3 == pytest.approx(500)

        await press(page, "Cargo plan")
        await type_into(page.get_by_label("Name of the plan"), "<img src=x>")
        for row in (1, 2):
            await choose(page.locator(f'[name="tanks.{row}.operation"]'), "Load")
        await choose(page.locator('[name="tanks.1.group"]'), "Products")
        typed = {"grade": "Gas oil", "density_kg_m3": "845,5", "target": "90,5"}
        for name, text in (typed | {"max_temperature_c": "35"}).items():
            await type_into(page.locator(f'[name="tanks.1.{name}"]'), text)
        await press(page, "Fill blank rows from above")
        await press(page, "Set the plan")
        await expect(page.locator(".toolbar")).to_contain_text("Plan: <img src=x>")
        plan = await system.bus.load(STORED_PLAN)
        assert [(t.tank, t.density_kg_m3, t.target_m3) for t in plan.tanks] == [
            ("=1+1", 845.5, 1810),
            ('a"b', 845.5, 1810),
        ]

        await page.get_by_role("link", name="History").click()
        await expect(page.locator("tr", has_text="Tank W, sounding: 2.5 m")).to_contain_text(NAME)
    entries = await read_entries(system.bus)
    assert [(each.operator, each.outcome) for each in entries] == [
        (NAME, "refused"),
        (NAME, "done"),
        (NAME, "done"),
    ]
    assert abs((plan.time - entries[-1].time).total_seconds()) < 60


async def test_a_form_works_by_touch_and_escape_returns_to_the_button_that_opened_it(bridge):
    async with visiting(bridge.browser, bridge.url, has_touch=True) as page:
        opener = page.get_by_role("button", name="Enter a dip")
        await opener.tap()
        await page.get_by_label("Level, m").tap()
        await page.keyboard.type("1,25")
        await expect(page.get_by_label("Level, m")).to_have_value("1,25")
        await page.keyboard.press("Escape")
        await expect(page.locator("#form form")).to_have_count(0)
        await expect(opener).to_be_focused()


async def test_an_entry_from_the_command_line_is_in_the_history(bridge):
    await bridge.system.cli("enter", "tank.W.sounding", "3", using=cli.keelwatch)
    async with visiting(bridge.browser, bridge.url + "#history") as page:
        row = page.locator("tr", has_text="keelwatch enter tank.W.sounding 3")
        await expect(row).to_contain_text("Entered")


async def test_losing_alarm_logic_or_the_server_shows_and_sounds_and_a_sign_in_survives(bridge):
    system = bridge.system
    beats = await until(lambda: all((beats := system.onlooker.heartbeats).values()) and beats)
    async with signed_in(bridge) as page:
        bar = page.locator(".bar.lost")
        with frozen(beats["alarm-logic"].pid):
            await expect(bar).to_contain_text("The alarm service has stopped")
            await hears(page, *LOST_HZ)
        await expect(bar).to_have_count(0)
        await page.evaluate("tones.length = 0")

        with frozen(system.process.pid):  # or the supervisor would have it back at once
            os.kill(beats["bridge-display"].pid, signal.SIGKILL)
            await expect(bar).to_contain_text("No contact with the Keelwatch server")
            await hears(page, *LOST_HZ)
            await expect(page.locator(".tank.stale .flag")).to_have_text(["STALE"] * 3)

        await expect(bar).to_have_count(0)
        await expect(page.locator(".tank .flag", has_text="STALE")).to_have_count(0)
        token = await page.evaluate("localStorage['sign-in']")
    _, text = await call(bridge, "api/operator", Authorization=f"Bearer {token}")
    assert json.loads(text)["operator"] == NAME


async def test_only_a_signed_in_operator_on_this_page_can_act(bridge):
    silence = {"action": "silence"}
    _, text = await call(bridge, "api/sign-in", {"name": NAME.upper(), "password": PASSWORD})
    own = {"Authorization": f"Bearer {json.loads(text)['token']}"}

    async def status(path, body, **headers):
        return (await call(bridge, path, body, **headers))[0]

    assert await status("api/alarms", silence) == 401
    assert await status("api/forms/clear-cargo-plan", {}, Authorization="Bearer x") == 401
    assert await status("api/sign-in", {"name": "demo"}) == 400
    assert await status("api/alarms", silence, **own, Origin="http://elsewhere.test") == 403
    assert await status("api/alarms", silence, **own, Content_Type="text/plain") == 415
    assert await status("api/history", None, Host="elsewhere.test") == 421
    assert await status("api/alarms", b"[1", **own) == 400
    assert await status("api/alarms", {"action": "erase"}, **own) == 400
    assert await status("api/forms/none", {}, **own) == 404
    refused = await call(bridge, "api/alarms", {"action": "reset"}, **own, Origin=bridge.url[:-1])
    assert refused == (400, '{"refusal":"say which alarm to reset, by its code and subject."}')
    assert await status("api/sign-out", {}, **own) == 200
    assert await status("api/alarms", silence, **own) == 401
    assert (await bridge.system.cli("status"))["bridge_url"] == bridge.url

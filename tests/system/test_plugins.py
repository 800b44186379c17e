"""Packages of others, installed beside an unchanged Keelwatch."""

import asyncio
import urllib.request
from pathlib import Path

import pytest
from playwright.async_api import expect

from keelwatch_services.bridge_display.operators import Operator, write_operators
from tests.support import cli
from tests.support.browser import Keyboard, chromium, press, visiting
from tests.support.packages import install
from tests.support.peers import words
from tests.support.ships import barge, source
from tests.support.system import running, until

FAULTY = """
from pathlib import Path
from keelwatch_contracts.tanks import TANKS
from keelwatch_runtime.metrics import TopicMetrics
from keelwatch_runtime.rule import Rule
from keelwatch_runtime.view import Channel, View

class Broken(Rule):
    def each_second(self):
        yield 1 / 0

METRICS = TopicMetrics(TANKS, {}, lambda *_: (), parts=lambda _: 1 / 0)
VIEW = View("Faulty", Path(__file__).parent, channels=(Channel(TANKS, lambda _: {"alarms": {}}),))
"""


@pytest.fixture(scope="module")
def gas_plugin(tmp_path_factory):
    return install(Path(__file__).with_name("gas_plugin"), tmp_path_factory.mktemp("site"))


def fetch(url):
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    return asyncio.to_thread(lambda: opener.open(url).read().decode())


async def test_a_separate_package_brings_a_whole_job(tmp_path, gas_plugin):
    folder = barge(tmp_path / "ship", sensors=source("sniffer", "gas-sniffer", ppm=7)).folder
    (folder / "alarms.toml").write_text("[rules.gas]\nlimit_ppm = 5\n")
    write_operators(folder, [Operator.with_password("Mate", "a long password")])
    async with running(folder, tmp_path / "data", services=None, env=gas_plugin) as system:
        alarm = await system.alarm("gas-high", "pump room")
        assert alarm.text == "Gas in the pump room is 7 ppm (limit 5 ppm)"

        metrics = await fetch(system.onlooker.heartbeats["gas-watch"].metrics_url)
        assert 'keelwatch_gas_ratio{space="pump room"} 7e-06' in metrics

        await system.cli("report", "gas", tmp_path / "gas.csv", using=cli.keelwatch)
        assert '"Highest since the start, ppm",7' in (tmp_path / "gas.csv").read_text("utf-8-sig")

        url = await until(lambda: system.onlooker.page_url)
        assert "Highest since the start" in await fetch(url + "reports/gas.html")
        async with chromium() as browser, visiting(browser, url + "#gas") as page:
            await expect(page.locator(".readout.alarm")).to_have_text("Hydrogen sulphide7ppm")
            await expect(page.locator(".readouts")).not_to_have_css("max-width", "none")
            await page.get_by_role("link", name="Alarms", exact=True).click()
            await press(page, "Enter a gas reading", ".alarm-row")
            keys = Keyboard(page)
            await keys.enter("Gas, ppm", "6,5")
            await keys.press("Enter")
            await keys.enter("Name", "Mate")
            await keys.enter("Password", "a long password")
            await page.keyboard.press("Enter")
            await expect(page.locator(".notice")).to_contain_text("portable detector, ppm: 6.5")
        with pytest.raises(OSError, match="404"):
            await fetch(url + "views/gas/__init__.py")


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (
            "[rules.gas]\nlimit_ppm = 500",
            "rules.gas, limit_ppm: should be less than or equal to 50",
        ),
        ("[rules.gas]\nlimit = 5", "unknown key. Did you mean 'limit_ppm'?"),
        ("[rules.gass]\nlimit_ppm = 5", "there is no rule 'gass'. Did you mean 'gas'?"),
    ],
)
def test_a_wrong_setting_of_a_rule_is_refused_with_its_place(tmp_path, gas_plugin, text, said):
    (barge(tmp_path / "ship").folder / "alarms.toml").write_text(text)
    assert said in cli.refusal("up", tmp_path / "ship", env=gas_plugin)


def test_each_rule_gives_the_schema_of_its_settings(gas_plugin):
    schema = cli.answer("alarms", "settings", env=gas_plugin)["rules"]["gas"]["properties"]
    assert (schema["limit_ppm"]["default"], schema["limit_ppm"]["maximum"]) == (10, 50)


async def test_faulty_plugins_are_alarms_and_hide_no_overfill(tmp_path, gauges):
    (package := tmp_path / "source/faulty").mkdir(parents=True)
    (package / "__init__.py").write_text(FAULTY)
    (package / "view.js").write_text("export function draw( {")
    (package.parent / "pyproject.toml").write_text("""
        build-system = { requires = ["hatchling"], build-backend = "hatchling.build" }
        [project]
        name = "faulty"
        version = "1"
        [project.entry-points]
        "keelwatch.rules" = { broken = "faulty:Broken", absent = "absent:Rule" }
        "keelwatch.services" = { absent = "absent:Service" }
        "keelwatch.metrics" = { broken = "faulty:METRICS" }
        "keelwatch.views" = { broken = "faulty:VIEW" }
        "keelwatch.reports" = { missing = "faulty:REPORT" }
    """)
    env = install(package.parent, tmp_path / "site")
    gauges[1] = words(9.9, 5)
    async with (
        running(tmp_path / "ship", tmp_path / "data", services=None, env=env) as system,
        chromium() as browser,
    ):
        assert "ZeroDivisionError" in (await system.alarm("rule-failed", "broken")).text
        assert "No module named" in (await system.alarm("rule-failed", "absent")).text
        assert "cannot be loaded" in (await system.alarm("service-degraded", "absent")).text
        assert "metrics of 'tanks'" in (await system.alarm("service-degraded", "volume-calc")).text
        page = await browser.new_page()
        await page.goto(await until(lambda: system.onlooker.page_url) + "#broken")
        await expect(page.locator("#view")).to_contain_text("This view could not be loaded")
        await page.get_by_role("link", name="Alarms", exact=True).click()
        for text in (
            "Tank A is 99.0 % full",
            "report 'missing' cannot",
            "a view of 'tanks' failed",
        ):
            await expect(page.locator("#view")).to_contain_text(text)

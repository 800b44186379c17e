import subprocess
import sys
from pathlib import Path

from tests.support.ships import barge, source
from tests.support.system import running

PACKAGE = Path(__file__).with_name("gas_plugin")


async def test_a_separate_package_adds_a_driver_a_service_and_a_rule(tmp_path):
    site = tmp_path / "site"
    offline = ["--no-index", "--no-deps", "--no-build-isolation", "--quiet"]
    subprocess.run(
        [sys.executable, "-m", "pip", "install", *offline, "--target", site, PACKAGE], check=True
    )
    barge(tmp_path / "ship", sensors=source("sniffer", "gas-sniffer", ppm=12))
    env = {"PYTHONPATH": str(site)}
    async with running(tmp_path / "ship", tmp_path / "data", services=None, env=env) as system:
        assert (await system.alarm("gas-high", "pump room")).text == "12 ppm"
        assert "gas-watch" in system.onlooker.heartbeats
        assert "ZeroDivisionError" in (await system.alarm("rule-failed", "broken")).text

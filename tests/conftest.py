import os

import pytest
from hypothesis import settings

from tests.support.needs import reference_data
from tests.support.peers import FaultyDevice, free_port, words
from tests.support.ships import barge, floats, source

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def _own_environment(monkeypatch, tmp_path):
    """No test meets a Keelwatch that is really running on this computer."""
    for name in ("KEELWATCH_NATS", "KEELWATCH_SHIP", "KEELWATCH_SERVICES", "KEELWATCH_CLOCK"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("KEELWATCH_DATA", str(tmp_path / "data"))


@pytest.fixture(scope="session")
def reference():
    return reference_data()


@pytest.fixture
async def gauges(tmp_path):
    """A barge in tmp_path/ship whose tanks A and B are gauged. Yields the registers, by unit."""
    port = free_port()
    points = floats("tank.A.sounding", "tank.B.sounding")
    sensors = source("gauging", "modbus-tcp", points, host="127.0.0.1", port=port, period_s=0.2)
    barge(tmp_path / "ship", sensors=sensors)
    async with FaultyDevice({1: words(5, 5)}).on_tcp(port) as device:
        yield device.units


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    return _fail_a_skip_in_ci(report)


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report():
    report = yield
    return _fail_a_skip_in_ci(report)


def _fail_a_skip_in_ci(report):
    if report.skipped and os.environ.get("CI"):
        report.outcome, report.longrepr = "failed", f"CI may skip nothing: {report.longrepr}"
    return report

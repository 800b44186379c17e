import asyncio
import csv
import tomllib
from urllib.parse import urljoin
from urllib.request import urlopen

import pytest
from openpyxl import load_workbook

from keelwatch_contracts.log import READ_LOG, ReadLog
from tests.support.cli import keelwatch
from tests.support.peers import FaultyDevice, free_port, words
from tests.support.ships import barge, floats, source
from tests.support.system import TANK_WATCH, running

NAMES = ("<script>", "=1+1", 'a"b')


async def test_reports_hold_the_figures_and_keep_names_as_text(tmp_path):
    port = free_port()
    points = floats(*(f"tank.{id}.sounding" for id in NAMES))
    sensors = source("gauging", "modbus-tcp", points, host="127.0.0.1", port=port, period_s=5)
    barge(tmp_path / "ship", cargo=NAMES, sensors=sensors)
    async with (
        FaultyDevice({1: words(9.9, 9.9, 5)}).on_tcp(port),
        running(
            tmp_path / "ship",
            tmp_path / "data",
            services=(*TANK_WATCH, "log-keeper", "bridge-display"),
            speed=10,
        ) as system,
    ):
        await system.alarm("tank-fill-95", "=1+1")
        while not (
            await system.bus.request(READ_LOG, ReadLog(time=system.onlooker.alarms.time))
        ).lines:
            await system.heartbeats("log-keeper", 1)
        for file in ("ullage.xlsx", "ullage.html", "log.xlsx", "journal.csv"):
            done = await system.cli("report", file.split(".")[0], tmp_path / file, using=keelwatch)
            assert done.returncode == 0, done.stderr
        for name in ("ullage", "log", "journal"):
            url = urljoin(system.onlooker.page_url, f"/reports/{name}.html")
            with await asyncio.to_thread(urlopen, url) as served:
                assert b"&lt;script&gt;" in served.read()
    for file in ("ullage.xlsx", "log.xlsx"):
        cells = [cell for row in load_workbook(tmp_path / file).active.iter_rows() for cell in row]
        assert {cell.data_type for cell in cells if cell.value in NAMES} == {"s"}
        assert {*NAMES, 1980, 1000, "unknown"} <= {cell.value for cell in cells}
    page = (tmp_path / "ullage.html").read_text()
    assert ("<script>" in page, "&lt;script&gt;" in page, "4,960.00" in page) == (False, True, True)
    rows = list(csv.reader((tmp_path / "journal.csv").read_text("utf-8-sig").splitlines()))
    assert sum("tank-fill-98" in row for row in rows) == 2
    assert not any(cell.startswith("=") for row in rows for cell in row)


def test_a_condition_report_has_the_booklets_figures_and_its_curves(reference, tmp_path):
    file = tmp_path / "condition.xlsx"
    assert (
        keelwatch("condition", reference / "sofia", "grain-arrival", "--report", file).stderr == ""
    )
    approved = tomllib.loads((reference / "sofia/conditions/grain-arrival.toml").read_text())[
        "approved"
    ]
    sheet = load_workbook(file).active
    rows = [[cell for cell in row if cell is not None] for row in sheet.values]
    facts = {row[0]: row[1] for row in rows if len(row) == 2}
    assert facts["GM, m"] == pytest.approx(approved["gm_m"], abs=0.02)
    assert any("Not assessed" in str(row) and "rain" in str(row) for row in rows)
    assert len(sheet._images) == 1

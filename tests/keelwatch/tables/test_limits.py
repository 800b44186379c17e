"""Past a limit, the refusal comes under a cap on memory and on processor time."""

import io
import resource
import subprocess
import sys
import zipfile

import pytest
from openpyxl import Workbook

from keelwatch.errors import InputError
from keelwatch.ship import load_ship
from keelwatch_contracts.tanks import STORED_PLAN, CargoPlan
from keelwatch_runtime.bus import BusError
from keelwatch_runtime.clock import Clock
from keelwatch_services.sensor_ingest.settings import load_drivers
from tests.benchmarks.bench_parser_fuzz import fuzz
from tests.support import ships
from tests.support.server import connected, embedded_server

SHEET = '<worksheet xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"><sheetData>'


def workbook(piece, count, start=SHEET, end="</sheetData></worksheet>"):
    """A real workbook whose sheet is one piece, over and over."""
    Workbook().save(empty := io.BytesIO())
    packed = io.BytesIO()
    with (
        zipfile.ZipFile(empty) as old,
        zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as new,
    ):
        for name in old.namelist():
            with new.open(name, "w") as part:
                if not name.endswith("sheet1.xml"):
                    part.write(old.read(name))
                    continue
                part.write(start.encode())
                for _ in range(count // 1000):
                    part.write(piece * 1000)
                part.write(end.encode())
    return packed.getvalue()


CASES = {
    "larger than 16 MB": lambda: b"1,2\n" * (5 << 20),
    "200,000 rows": lambda: b"1,2\n" * 200_001,
    "2,000,000 cells": lambda: (b"1," * 999 + b"1\n") * 2100,
    "1,000 columns": lambda: (b"1," * 1000 + b"1\n") * 3,
    "characters in a line": lambda: b"1" * (8 << 20),
    "96 MB when unpacked": lambda: workbook(b" " * 1000, 110_000),
    "more than 2,000,000 cells": lambda: workbook(b"<row>" + b"<c/>" * 500 + b"</row>", 5000),
    "rows in a sheet": lambda: workbook(b"", 0, SHEET + '<row r="999999999"><c><v>1</v></c></row>'),
}
LOOK_UP_EACH = """
import pathlib, sys
from keelwatch.errors import InputError
from keelwatch.tables.lookup import Level, TableOptions, look_up_volume
for name in sys.argv[1:]:
    try:
        look_up_volume(pathlib.Path(name), TableOptions(), Level(1.0))
    except InputError as error:
        print(error)
"""


def capped():
    resource.setrlimit(resource.RLIMIT_AS, (512 << 20, 512 << 20))
    resource.setrlimit(resource.RLIMIT_CPU, (20, 20))


def test_a_table_past_a_limit_is_refused_under_a_cap(tmp_path):
    """One process takes them all, as starting it costs more than a refusal."""
    paths = [tmp_path / str(number) for number in range(len(CASES))]
    for path, make in zip(paths, CASES.values(), strict=True):
        path.write_bytes(make())
    command = [sys.executable, "-c", LOOK_UP_EACH, *paths]
    result = subprocess.run(command, capture_output=True, text=True, preexec_fn=capped)
    assert result.returncode == 0, result.stderr
    for limit, refusal in zip(CASES, result.stdout.splitlines(), strict=True):
        assert limit in refusal


async def test_a_message_past_the_limit_is_refused_and_the_bus_carries_on(tmp_path):
    def plan(size):
        return CargoPlan(time=Clock().now(), name="x" * size, operator="mate", tanks=())

    with embedded_server(tmp_path) as server:
        async with connected(server.url) as bus:
            await bus.save(STORED_PLAN, plan(1_000_000))
            with pytest.raises(BusError, match="payload"):
                await bus.save(STORED_PLAN, plan(1 << 20))
            assert len((await bus.load(STORED_PLAN)).name) == 1_000_000


def test_too_many_tanks_or_signals_are_refused(tmp_path):
    with pytest.raises(InputError, match="at most 1000"):
        ships.barge(tmp_path, cargo=map(str, range(1001)))
    points = ships.floats(*(f"custom.{n}" for n in range(5001)))
    ships.barge(tmp_path, sensors=ships.source("a", "modbus-tcp", points, host="127.0.0.1"))
    with pytest.raises(InputError, match="5,000 signals"):
        load_drivers(load_ship(tmp_path), Clock())


def test_spoilt_input_is_read_or_refused_and_never_a_traceback(tmp_path):
    assert [crashes for _, crashes, _ in fuzz(tmp_path, 60) if crashes] == []

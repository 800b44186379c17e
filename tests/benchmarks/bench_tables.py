"""How reading grows with a table's size, and how fast the limits refuse. In processor time."""

import time
import tracemalloc
from contextlib import suppress
from functools import partial
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from openpyxl import Workbook

from keelwatch.commissioning.findings import Findings
from keelwatch.commissioning.tank_checks import check_compartment
from keelwatch.errors import InputError
from keelwatch.ship import load_ship
from keelwatch.tables.lookup import Level, look_up_volume
from keelwatch.tables.options import TableOptions
from tests.benchmarks import Figure
from tests.keelwatch.tables.test_limits import CASES
from tests.support import ships

USUAL_ROWS, USUAL_TANKS = 2000, 50
TRIMS = (-3, -2, -1, 0, 1)
OPTIONS = TableOptions(stern_trim="negative")


def rows(count):
    return [[n, *(round(20 + 0.913 * n + trim, 2) for trim in TRIMS)] for n in range(count)]


def clean(path, count):
    header = ["sounding_mm", *(f"volume_m3@trim={trim}" for trim in TRIMS)]
    path.write_text("".join(",".join(map(str, row)) + "\n" for row in [header, *rows(count)]))


def pdf_text(path, count):
    page = (
        "Tank 3P Page {}\nsounding "
        + " ".join(f"Tr={t}" for t in TRIMS)
        + "\nmm"
        + " m3" * 5
        + "\n"
    )
    lines = (
        page.format(n // 50) * (n % 50 == 0) + " ".join(map(str, row)).replace(".", ",") + "\n"
        for n, row in enumerate(rows(count))
    )
    path.write_text("".join(lines), encoding="utf-16")


def workbook(path, count):
    book = Workbook(write_only=True)
    sheet = book.create_sheet()
    for row in [["Sounding (mm)", *TRIMS], *rows(count)]:
        sheet.append(row)
    book.save(path)


def time_s(job, repeats):
    start_s = time.process_time()
    for _ in range(repeats):
        job()
    return (time.process_time() - start_s) / repeats


def peak_bytes(job):
    tracemalloc.start()
    job()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def growth(name, usual, tenfold):
    """The two sizes take turns of equal length, since a shared computer's speed drifts."""
    turns_s = [(time_s(usual, 10), time_s(tenfold, 1)) for _ in range(5)]
    slower = median(large_s / small_s for small_s, large_s in turns_s)
    larger = peak_bytes(tenfold) / peak_bytes(usual)
    yield Figure(name, 1000 * median(small_s for small_s, _ in turns_s), "ms")
    yield Figure(f"{name}: time at ten times the size", slower, "×", at_most=13)
    yield Figure(f"{name}: memory at ten times the size", larger, "×", at_most=11)


def look_up(path):
    look_up_volume(path, OPTIONS, Level(1.0), -0.5)


def tank_check(folder, count):
    ships.barge(folder, cargo=map(str, range(count)), ballast=())
    clean(folder / "tank.csv", 200)
    path = folder / "ship.toml"
    path.write_text(path.read_text().replace("shape =", 'table = "tank.csv"\nshape ='))

    def job():
        ship = load_ship(folder)
        for tank in ship.particulars.tanks:
            check_compartment(ship, tank, Findings())

    return job


def measure():
    with TemporaryDirectory() as name:
        folder = Path(name)
        for form, write in (("clean CSV", clean), ("a PDF's text", pdf_text), ("XLSX", workbook)):
            jobs = []
            for count in (USUAL_ROWS, 10 * USUAL_ROWS):
                write(path := folder / f"{count} rows", count)
                jobs.append(partial(look_up, path))
            yield from growth(f"look-up in {USUAL_ROWS} rows of {form}", *jobs)
        jobs = [tank_check(folder / str(count), count) for count in (USUAL_TANKS, 10 * USUAL_TANKS)]
        yield from growth(f"checking {USUAL_TANKS} tanks", *jobs)
        path, slowest_s = folder / "too large", 0.0
        for make in CASES.values():
            path.write_bytes(make())
            start_s = time.process_time()
            with suppress(InputError):
                look_up(path)
            slowest_s = max(slowest_s, time.process_time() - start_s)
        yield Figure("the slowest refusal of a table past a limit", slowest_s, "s", at_most=2)

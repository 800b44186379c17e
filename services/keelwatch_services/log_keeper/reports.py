"""The hourly loading log."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import datetime, timedelta

from keelwatch.errors import InputError
from keelwatch.live.papers.printed.common import call_heading, shore_table
from keelwatch.live.papers.records import at_stage
from keelwatch.live.papers.transfer import comparisons
from keelwatch.paperwork import Cell, Column, Document, Table
from keelwatch.paperwork.cells import ADVISORY, heading, known
from keelwatch.paperwork.units import in_units
from keelwatch.ship import Ship
from keelwatch_contracts.log import READ_LOG, LogLine, ReadLog
from keelwatch_contracts.papers import STORED_PAPERS, Comparison, Papers
from keelwatch_runtime.bus import Bus
from keelwatch_runtime.clock import Clock
from keelwatch_runtime.report import Report
from keelwatch_runtime.service import Access
from keelwatch_runtime.units import read_units

_SHORTEST_RATE_S = 60.0
_DEGRADED = (
    "Degraded: a reading or an entry was missing or in doubt then, so check that line's figures. "
    "The alarm journal may say which."
)
_MOST_ABREAST = 14
_FIRST_LINE = timedelta(hours=1)
_LAST_LINE = timedelta(minutes=5)  # a stop is logged only once it has lasted
_FIGURES = {
    "ballast_t": Column("Ballast", "t"),
    "draft_aft_m": Column("Draft aft", "m", 2),
    "draft_fore_m": Column("Draft fore", "m", 2),
    "gm_m": Column("GM", "m", 2),
    "shear_pct": Column("Shear", "%"),
    "bending_pct": Column("Bending", "%"),
}


async def report(bus: Bus, ship: Ship, clock: Clock, days: float) -> Document:
    now, papers = clock.now(), await bus.load(STORED_PAPERS)
    since = now - timedelta(days=days)
    calls = (*papers.earlier, papers.call) if papers else ()
    compared = [each for call in calls for each in comparisons(ship, call)]
    shore = [each for each in compared if each.figure.at >= since]
    log = document(ship, now, await _lines_since(bus, since, now), shore)
    return in_units(log, await read_units(bus))


async def call_log(bus: Bus, ship: Ship, papers: Papers, now: datetime) -> Document:
    """From when the port call was begun, until its work was over."""
    call = papers.call
    last = at_stage(call.gaugings, "after") or at_stage(call.surveys, "after")
    later = [each.opened for each in papers.earlier if each.id > call.id]
    until = min([now, *later, *([last.taken + _LAST_LINE] if last else [])])
    # A call that was not named at once may have been open through the whole passage before it.
    first = at_stage(call.gaugings, "before") or at_stage(call.surveys, "before")
    since = first.taken - _FIRST_LINE if first else call.opened
    lines = [each for each in await _lines_since(bus, since, now) if each.time <= until]
    log = document(ship, now, lines, comparisons(ship, call))
    return replace(log, facts=call_heading(ship, call, now))


async def _lines_since(bus: Bus, since: datetime, now: datetime) -> list[LogLine]:
    lines: list[LogLine] = []
    while not lines or lines[-1].time >= since:
        page = await bus.request(READ_LOG, ReadLog(time=now, skip=len(lines)))
        if page.refusal:
            raise InputError(page.refusal)
        if not page.lines:
            break
        lines += page.lines
    return [line for line in reversed(lines) if line.time >= since]


def document(
    ship: Ship, time: datetime, lines: Sequence[LogLine], shore: Sequence[Comparison] = ()
) -> Document:
    rows: list[list[Cell]] = [
        [
            line.time,
            f"{line.occasion}, degraded" if line.degraded else line.occasion,
            known(line.cargo_t),
            *_change(before, line),
            *(known(getattr(line, name)) for name in _FIGURES),
        ]
        for before, line in zip([None, *lines], lines, strict=False)
    ]
    cargo = Column("Cargo", "t"), Column("Since last", "t"), Column("Rate", "t/h")
    columns = Column("Time"), Column("Occasion"), *cargo, *_FIGURES.values()
    tables = [
        Table("Log", columns, rows),
        *shore_table(shore),
        *_parts("Ullages at the gauges", "m", 3, [(line.time, line.ullages_m) for line in lines]),
        *_parts("Tanks", "m³", 0, [(line.time, line.tanks_m3) for line in lines]),
        *_parts("Cargo in each hold", "t", 0, [(line.time, line.holds_t) for line in lines]),
        *_parts("Manifolds", "kPa", 0, [(line.time, line.manifolds_kpa) for line in lines]),
    ]
    is_degraded = any(line.degraded for line in lines)
    return Document(
        "Hourly loading log",
        facts=heading(ship, time),
        tables=tables,
        notes=["Drafts are calculated, and not read.", *[_DEGRADED] * is_degraded, ADVISORY],
        signatures=("Officer of the watch",),
    )


def _change(before: LogLine | None, line: LogLine) -> tuple[Cell, Cell]:
    if before is None:
        return None, None
    if before.cargo_t is None or line.cargo_t is None:
        return known(None), known(None)
    moved_t, elapsed_s = line.cargo_t - before.cargo_t, (line.time - before.time).total_seconds()
    return moved_t, 3600 * moved_t / elapsed_s if elapsed_s >= _SHORTEST_RATE_S else None


def _parts(
    title: str, unit: str, decimals: int, lines: list[tuple[datetime, dict[str, float | None]]]
) -> Iterator[Table]:
    """As many tables as it takes to fit the paper."""
    ids = list(dict.fromkeys(id for _, amounts in lines for id in amounts))
    for first in range(0, len(ids), _MOST_ABREAST):
        some = ids[first : first + _MOST_ABREAST]
        rows: list[list[Cell]] = [
            [time, *(known(each.get(id)) for id in some)] for time, each in lines
        ]
        columns = [Column("Time"), *(Column(id, decimals=decimals) for id in some)]
        yield Table(f"{title}, {unit}", columns, rows)


ACCESS = Access(asks=(READ_LOG,), reads=(STORED_PAPERS,))
REPORT = Report("Hourly loading log", "log-keeper", report, ACCESS)

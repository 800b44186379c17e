"""The hourly loading log."""

from collections.abc import Sequence
from datetime import datetime, timedelta

from keelwatch.errors import InputError
from keelwatch.paperwork import Cell, Column, Document, Table
from keelwatch.paperwork.cells import ADVISORY, heading, known
from keelwatch.ship import Ship
from keelwatch_contracts.log import READ_LOG, LogLine, ReadLog
from keelwatch_runtime.bus import Bus
from keelwatch_runtime.clock import Clock
from keelwatch_runtime.report import Report
from keelwatch_runtime.service import Access

_SHORTEST_RATE_S = 60.0
_FIGURES = {
    "ballast_t": Column("Ballast", "t"),
    "draft_aft_m": Column("Draft aft", "m", 2),
    "draft_fore_m": Column("Draft fore", "m", 2),
    "gm_m": Column("GM", "m", 2),
    "shear_pct": Column("Shear", "%"),
    "bending_pct": Column("Bending", "%"),
}


async def report(bus: Bus, ship: Ship, clock: Clock, days: float) -> Document:
    now, lines = clock.now(), list[LogLine]()
    since = now - timedelta(days=days)
    while not lines or lines[-1].time >= since:
        page = await bus.request(READ_LOG, ReadLog(time=now, skip=len(lines)))
        if page.refusal:
            raise InputError(page.refusal)
        if not page.lines:
            break
        lines += page.lines
    return document(ship, now, [line for line in reversed(lines) if line.time >= since])


def document(ship: Ship, time: datetime, lines: Sequence[LogLine]) -> Document:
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
    parts = (
        _parts("Tanks, m³", [(line.time, line.tanks_m3) for line in lines]),
        _parts("Holds, t", [(line.time, line.holds_t) for line in lines]),
        _parts("Manifolds, kPa", [(line.time, line.manifolds_kpa) for line in lines]),
    )
    return Document(
        "Hourly loading log",
        facts=heading(ship, time),
        tables=[Table("Log", columns, rows), *filter(None, parts)],
        notes=["Drafts are calculated, and not read.", ADVISORY],
        signatures=("Officer of the watch",),
    )


def _change(before: LogLine | None, line: LogLine) -> tuple[Cell, Cell]:
    if before is None:
        return None, None
    if before.cargo_t is None or line.cargo_t is None:
        return known(None), known(None)
    moved_t, elapsed_s = line.cargo_t - before.cargo_t, (line.time - before.time).total_seconds()
    return moved_t, 3600 * moved_t / elapsed_s if elapsed_s >= _SHORTEST_RATE_S else None


def _parts(title: str, lines: list[tuple[datetime, dict[str, float | None]]]) -> Table | None:
    ids = list(dict.fromkeys(id for _, amounts in lines for id in amounts))
    rows: list[list[Cell]] = [[time, *(known(each.get(id)) for id in ids)] for time, each in lines]
    return Table(title, [Column("Time"), *map(Column, ids)], rows) if ids else None


REPORT = Report("Hourly loading log", "log-keeper", report, Access(asks=(READ_LOG,)))

"""The ullages as they are now. Those of a port call, before and after, are the log keeper's."""

from collections.abc import Sequence
from datetime import datetime

from keelwatch import wording
from keelwatch.live.papers.believed import BelievedTanks
from keelwatch.live.papers.gauging import gauged_tanks
from keelwatch.live.papers.printed.ullages import (
    KEY,
    SIGNATURES,
    grade_table,
    tank_notes,
    tank_table,
)
from keelwatch.paperwork import Cell, Column, Document, Fact, Table
from keelwatch.paperwork.cells import ADVISORY, IN_DOUBT, UNKNOWN, heading, known
from keelwatch.paperwork.units import in_units
from keelwatch.ship import Ship
from keelwatch_contracts.alarms import ALARMS
from keelwatch_contracts.tanks import STORED_PLAN, TANKS, CargoPlan, Tanks, TankState
from keelwatch_runtime.bus import Bus
from keelwatch_runtime.clock import Clock
from keelwatch_runtime.onlooker import overhear
from keelwatch_runtime.report import Report
from keelwatch_runtime.service import Access
from keelwatch_runtime.units import read_units


async def report(bus: Bus, ship: Ship, clock: Clock, days: float) -> Document:
    tanks = BelievedTanks(ship, clock)
    await overhear(bus, {TANKS: tanks.add, ALARMS: tanks.hear_alarms}, lambda: tanks.has_heard_all)
    now = document(ship, clock.now(), tanks.all(), tanks.last, await bus.load(STORED_PLAN))
    return in_units(now, await read_units(bus))


def document(
    ship: Ship,
    time: datetime,
    tanks: Sequence[TankState],
    last: Tanks | None,
    plan: CargoPlan | None,
) -> Document:
    cargo = gauged_tanks(ship, tanks, last, plan)
    others = [tank for tank in tanks if not ship.tanks[tank.id].carries_cargo]
    trim_m, heel_deg = (last.trim_m, last.heel_deg) if last else (None, None)
    notes = wording.each_once(
        (tank.id, note)
        for tank in others
        for note in dict.fromkeys(filter(None, (tank.level_doubt, *tank.problems, *tank.warnings)))
    )
    return Document(
        "Ullage report",
        facts=[
            *heading(ship, time),
            Fact("Cargo plan", plan.name if plan and plan.tanks else "none"),
            Fact("Trim", UNKNOWN if trim_m is None else wording.trim(trim_m)),
            Fact("Heel", UNKNOWN if heel_deg is None else wording.heel(heel_deg)),
        ],
        tables=[
            *([tank_table(ship, cargo), grade_table(ship, cargo)] if cargo else []),
            *([_others(ship, others)] if others else []),
        ],
        notes=[*tank_notes(ship, cargo), *notes, *([KEY] if cargo else []), ADVISORY],
        signatures=SIGNATURES,
    )


def _others(ship: Ship, tanks: Sequence[TankState]) -> Table:
    columns = (
        Column("Tank"),
        Column("Use"),
        Column("Sounding", "m", 3),
        Column("Fill", "%", 1),
        Column("Volume", "m³", 2),
        Column("Mass", "t", 2),
    )
    rows: list[list[Cell]] = []
    for tank in tanks:
        figures = tank.sounding_m, tank.fill_pct, tank.volume_m3, tank.mass_t
        cells = [IN_DOUBT if tank.level_doubt else known(each) for each in figures]
        rows.append([tank.id, ship.tanks[tank.id].use, *cells])
    return Table("Other tanks", columns, rows)


REPORT = Report(
    "Ullage report", "volume-calc", report, Access(listens=(TANKS, ALARMS), reads=(STORED_PLAN,))
)

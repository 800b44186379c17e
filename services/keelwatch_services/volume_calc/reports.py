"""The ullage report."""

from collections.abc import Sequence
from datetime import datetime

from keelwatch import wording
from keelwatch.live.tanks.states import TankStates
from keelwatch.paperwork import Cell, Column, Document, Fact, Table
from keelwatch.paperwork.cells import ADVISORY, UNKNOWN, heading, known, total
from keelwatch.ship import Ship
from keelwatch_contracts.tanks import STORED_PLAN, TANKS, CargoPlan, TankPlan, Tanks, TankState
from keelwatch_runtime.bus import Bus
from keelwatch_runtime.clock import Clock
from keelwatch_runtime.onlooker import wait_until
from keelwatch_runtime.report import Report
from keelwatch_runtime.service import Access

_CARGO_COLUMNS = (
    Column("Tank"),
    Column("Grade"),
    Column("Ullage", "m", 3),
    Column("Fill", "%", 1),
    Column("Observed", "m³", 2),
    Column("Free water", "m³", 2),
    Column("Temperature", "°C", 1),
    Column("Density at 15 °C", "kg/m³", 1),
    Column("VCF", "", 5),
    Column("Standard", "m³", 2),
    Column("Mass", "t", 2),
    Column("In air", "t", 2),
)
_AMOUNTS = ("standard_volume_m3", "mass_t", "weight_in_air_t")


async def report(bus: Bus, ship: Ship, clock: Clock, days: float) -> Document:
    states, messages = TankStates(ship, clock), list[Tanks]()

    def hear(message: Tanks) -> None:
        states.add(message)
        messages.append(message)

    subscription = await bus.subscribe(TANKS, hear)
    try:
        await wait_until(lambda: {t.id for m in messages for t in m.tanks} >= set(ship.tanks))
    finally:
        await subscription.unsubscribe()
    last = messages[-1] if messages else None
    return document(ship, clock.now(), states.all(), last, await bus.load(STORED_PLAN))


def document(
    ship: Ship,
    time: datetime,
    tanks: Sequence[TankState],
    last: Tanks | None,
    plan: CargoPlan | None,
) -> Document:
    planned = {tank.tank: tank for tank in plan.tanks} if plan else {}
    cargo = [tank for tank in tanks if ship.tanks[tank.id].carries_cargo]
    others = [tank for tank in tanks if not ship.tanks[tank.id].carries_cargo]
    trim_m, heel_deg = (last.trim_m, last.heel_deg) if last else (None, None)
    notes = wording.each_once((t.id, note) for t in tanks for note in (*t.problems, *t.warnings))
    return Document(
        "Ullage report",
        facts=[
            *heading(ship, time),
            Fact("Cargo plan", plan.name if plan and plan.tanks else "none"),
            Fact("Trim", UNKNOWN if trim_m is None else wording.trim(trim_m)),
            Fact("Heel", UNKNOWN if heel_deg is None else wording.heel(heel_deg)),
        ],
        tables=[
            *([_cargo(cargo, planned), _grades(cargo, planned)] if cargo else []),
            *([_others(ship, others)] if others else []),
        ],
        notes=[*notes, ADVISORY],
        signatures=("Chief officer", "Terminal or surveyor"),
    )


def _amount(tank: TankState, name: str) -> float | None:
    amount: float | None = getattr(tank, name)
    return 0.0 if tank.volume_m3 == 0 else amount


def _totals(tanks: Sequence[TankState]) -> list[Cell]:
    return [total(_amount(tank, name) for tank in tanks) for name in _AMOUNTS]


def _cargo(tanks: Sequence[TankState], planned: dict[str, TankPlan]) -> Table:
    rows = []
    for tank in tanks:
        # The density that was used, which an entry by hand may have put in place of the plan's.
        mass_t, standard_m3 = tank.mass_t, tank.standard_volume_m3
        density_kg_m3 = 1000 * mass_t / standard_m3 if mass_t and standard_m3 else None
        rows.append(
            [
                tank.id,
                planned[tank.id].grade if tank.id in planned else "not planned",
                *map(known, (tank.ullage_m, tank.fill_pct, tank.volume_m3)),
                "not dipped" if tank.free_water_m3 is None else tank.free_water_m3,
                *map(known, (tank.temperature_c, density_kg_m3, tank.vcf)),
                *(known(_amount(tank, name)) for name in _AMOUNTS),
            ]
        )
    observed = total(tank.volume_m3 for tank in tanks)
    sums = ["Total", None, None, None, observed, None, None, None, None, *_totals(tanks)]
    return Table("Cargo and slop tanks", _CARGO_COLUMNS, rows, sums)


def _grades(tanks: Sequence[TankState], planned: dict[str, TankPlan]) -> Table:
    by_grade: dict[str, list[TankState]] = {}
    for tank in tanks:
        grade = planned[tank.id].grade if tank.id in planned else "not planned"
        by_grade.setdefault(grade, []).append(tank)
    rows: list[list[Cell]] = [[grade, *_totals(own)] for grade, own in by_grade.items()]
    return Table("By grade", (Column("Grade"), *_CARGO_COLUMNS[-len(_AMOUNTS) :]), rows)


def _others(ship: Ship, tanks: Sequence[TankState]) -> Table:
    columns = (
        Column("Tank"),
        Column("Use"),
        Column("Sounding", "m", 3),
        Column("Fill", "%", 1),
        Column("Volume", "m³", 2),
        Column("Mass", "t", 2),
    )
    rows = [
        [t.id, ship.tanks[t.id].use, *map(known, (t.sounding_m, t.fill_pct, t.volume_m3, t.mass_t))]
        for t in tanks
    ]
    return Table("Other tanks", columns, rows)


REPORT = Report(
    "Ullage report", "volume-calc", report, Access(listens=(TANKS,), reads=(STORED_PLAN,))
)

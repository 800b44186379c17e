"""The damage stability report."""

import asyncio
from datetime import datetime

from keelwatch import wording
from keelwatch.errors import InputError
from keelwatch.paperwork import Cell, Column, Document, Fact, Figure, Table
from keelwatch.paperwork.cells import ADVISORY, heading, known
from keelwatch.paperwork.units import in_units
from keelwatch.ship import Ship
from keelwatch_contracts.base import Message
from keelwatch_contracts.damage import SHOW_DAMAGE, Assessment, Damage, DamageCase
from keelwatch_runtime.bus import Bus
from keelwatch_runtime.clock import Clock
from keelwatch_runtime.report import Report
from keelwatch_runtime.service import Access
from keelwatch_runtime.units import read_units


async def report(bus: Bus, ship: Ship, clock: Clock, days: float) -> Document:
    reply = await bus.request(SHOW_DAMAGE, Message(time=clock.now()))
    if reply.damage is None:
        raise InputError(reply.refusal or "the damage calculation gave no result. Try again.")
    parts = _parts(reply.damage)
    paper = await asyncio.to_thread(document, ship, reply.time, reply.damage.rule, parts)
    return in_units(paper, await read_units(bus))


def _parts(message: Damage) -> dict[str, Assessment]:
    if flooding := message.flooding:
        trial = flooding.trial
        tried = {f"Counter-measure ({'; '.join(trial.changes)})": trial.end} if trial else {}
        return {"Flooding as marked": flooding.outcome} | tried
    is_planned = message.departure and message.departure != message.now
    planned = {"Planned departure": message.departure} if is_planned and message.departure else {}
    return {"Present condition": message.now} | planned


def document(ship: Ship, time: datetime, rule: str, parts: dict[str, Assessment]) -> Document:
    """`parts` are the conditions, by name."""
    facts, tables, figures, notes = [*heading(ship, time), Fact("Rule", rule)], [], [], []
    for name, found in parts.items():
        verdict = found.verdict + (f": {found.exemption}" if found.exemption else "")
        facts.append(Fact(name, verdict + (" (old result)" if found.is_old else "")))
        notes += [f"{name}: {text}." for text in (*found.faults, *found.doubts)]
        if not found.cases:
            continue
        worst = found.cases[0]
        facts += _facts(found, worst)
        notes += [] if worst.keeps_criteria else [f"{name} fails. {worst.text}."]
        tables += _tables(name, found, worst)
        figures.append(_figure(f"{name}: {', '.join(worst.spaces)} flooded", worst))
    return Document(
        "Damage stability",
        facts=facts,
        tables=tables,
        figures=figures,
        notes=[*notes, ADVISORY],
        signatures=("Chief officer", "Master"),
        landscape=False,
    )


def _facts(found: Assessment, worst: DamageCase) -> list[Fact]:
    rest = worst.rest
    return [
        Fact("Worked out", found.worked_out),
        Fact("Cases that fail", f"{found.failing_count} of {found.case_count}"),
        Fact("Worst case", ", ".join(worst.spaces)),
        Fact("Margin, %", worst.margin_pct),
        Fact("Liquid lost, t", worst.outflow_t),
        Fact("Final heel", wording.heel(rest.heel_deg) if rest else f"the ship {worst.fate}"),
    ]


def _tables(name: str, found: Assessment, worst: DamageCase) -> list[Table]:
    assert worst.detail
    criteria: list[list[Cell]] = [
        [
            f"{each.name}, {each.place}" if each.place else each.name,
            known(each.value),
            "at least" if each.at_least else "at most",
            each.limit,
            each.unit,
            ": ".join(filter(None, (each.status, each.reason))),
        ]
        for each in worst.detail.criteria
    ]
    openings: list[list[Cell]] = [[o.id, o.kind, o.height_m] for o in worst.detail.openings]
    shown = "all cases" if len(found.cases) == found.case_count else "the worst cases"
    tables = [
        Table(f"{name}: criteria at the worst stage", _CRITERIA, criteria),
        Table(f"{name}: openings in the worst case", _OPENINGS, openings),
        Table(f"{name}: {shown}", _CASES, [_row(case) for case in found.cases]),
    ]
    return [table for table in tables if table.rows]


_CRITERIA = (
    Column("Criterion"),
    Column("Value", decimals=3),
    Column(""),
    Column("Limit", decimals=4),
    Column("Unit"),
    Column("Result"),
)
_OPENINGS = Column("Opening"), Column("Kind"), Column("Above the water", "m", 2)
_CASES = (
    Column("Flooded"),
    Column("Damage"),
    Column("Draft aft", "m", 2),
    Column("Draft forward", "m", 2),
    Column("Heel"),
    Column("Margin", "%"),
    Column("Least margin in"),
)


def _row(case: DamageCase) -> list[Cell]:
    afloat: list[Cell] = [None, None, case.fate]
    if rest := case.rest:
        afloat = [rest.draft_aft_m, rest.draft_fore_m, wording.heel(rest.heel_deg)]
    text = case.text if case.keeps_criteria else f"FAILS. {case.text}"
    return [", ".join(case.spaces), case.name, *afloat, case.margin_pct, text]


def _figure(title: str, case: DamageCase) -> Figure:
    # Imported here, as matplotlib is slow and large, and few who load this module draw anything.
    from keelwatch.paperwork.plots import as_figure
    from keelwatch_services.damage_stability.plot import plot_case

    return as_figure(title, plot_case(case, height_in=7.0))


REPORT = Report("Damage stability", "damage-stability", report, Access(asks=(SHOW_DAMAGE,)))

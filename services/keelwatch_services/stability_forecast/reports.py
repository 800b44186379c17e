"""The loading-condition report."""

import asyncio

from keelwatch import wording
from keelwatch.errors import InputError
from keelwatch.paperwork import Cell, Column, Document, Fact, Table
from keelwatch.paperwork.cells import ADVISORY, heading, known
from keelwatch.ship import Ship
from keelwatch.stability.damage_criterion import shown
from keelwatch_contracts.stability import WHAT_IF, Condition, HoldContents, Stability, WhatIf
from keelwatch_runtime.bus import Bus
from keelwatch_runtime.clock import Clock
from keelwatch_runtime.report import Report
from keelwatch_runtime.service import Access


async def report(bus: Bus, ship: Ship, clock: Clock, days: float) -> Document:
    reply = await bus.request(WHAT_IF, WhatIf(time=clock.now()))
    if reply.stability is None:
        raise InputError(reply.refusal or "the stability calculation gave no result. Try again.")
    return await asyncio.to_thread(document, ship, reply.stability)


def document(ship: Ship, message: Stability, name: str = "Present condition") -> Document:
    # Imported here, as matplotlib is slow and large, and few who load this module draw anything.
    from keelwatch.paperwork.plots import as_figure
    from keelwatch_services.stability_forecast.plot import plot_condition

    now = message.now
    criteria = shown(now.criteria) if now else []
    unassessed = ", ".join(each.name for each in criteria if each.status == "not assessed")
    plots = [as_figure("Curves", plot_condition(now, message.mode, height_in=6.5))] if now else []
    return Document(
        "Loading condition",
        facts=[
            *heading(ship, message.time),
            Fact("Condition", name),
            Fact("Verdict", wording.verdict(message.verdict, message.not_assessed)),
            Fact("Limits", message.mode),
            Fact("Load line", wording.zone(message.zone)),
            *_circumstances(message),
            Fact("Water, t/m³", message.water_density_t_m3, 3),
            *(_figures(now) if now else ()),
        ],
        tables=[*([_criteria(now)] if now else []), _contents(message)],
        figures=plots,
        notes=[
            *(f"Fails: {each.text}" for each in criteria if each.status == "fail"),
            *message.problems,
            *message.warnings,
            *([f"Not assessed: {unassessed}."] if unassessed else []),
            ADVISORY,
        ],
        signatures=("Chief officer", "Master"),
        landscape=False,
    )


def _circumstances(message: Stability) -> list[Fact]:
    facts = [Fact("Icing", "allowed for")] if message.ice else []
    for label, figure_m in (
        ("Water depth, m", message.port.water_depth_m),
        ("Sag, m", message.sag_m),
    ):
        facts += [] if figure_m is None else [Fact(label, figure_m, 2)]
    return facts


def _figures(c: Condition) -> list[Fact]:
    return [
        Fact("Displacement, t", c.displacement_t, 1),
        Fact("Deadweight, t", c.deadweight_t, 1),
        Fact("Draft aft, m", c.draft_aft_m, 2),
        Fact("Draft amidships, m", c.draft_mid_m, 2),
        Fact("Draft forward, m", c.draft_fore_m, 2),
        Fact("Trim", wording.trim(c.trim_m)),
        Fact("Heel", "no position of rest" if c.heel_deg is None else wording.heel(c.heel_deg)),
        Fact("LCG, m", c.lcg_m, 3),
        Fact("KG, m", c.vcg_m, 3),
        Fact("Free surfaces, m", c.free_surface_m, 3),
        Fact("GM, m", c.gm_m, 3),
    ]


def _criteria(condition: Condition) -> Table:
    columns = (
        Column("Criterion"),
        Column("Value", decimals=3),
        Column(""),
        Column("Limit", decimals=3),
        Column("Unit"),
        Column("Result"),
    )
    rows: list[list[Cell]] = [
        [
            f"{each.name}, {each.place}" if each.place else each.name,
            each.value,
            None if each.limit is None else "at least" if each.at_least else "at most",
            each.limit,
            None if each.limit is None else each.unit,
            ": ".join(filter(None, (each.status, each.reason, wording.also(each.also)))),
        ]
        for each in shown(condition.criteria)
    ]
    return Table("Criteria", columns, rows)


def _hold_name(hold: HoldContents) -> str:
    heaped = hold.repose_deg and f"heaped at {hold.repose_deg:g}°"
    kinds = (hold.grain and "grain", hold.liquid and "liquid", heaped)
    return ", ".join([f"Hold {hold.id}", *(kind for kind in kinds if kind)])


def _contents(message: Stability) -> Table:
    rows: list[list[Cell]] = [
        *([_hold_name(h), known(h.mass_t), h.source] for h in message.holds),
        *([f"Tank {t.id}", known(t.mass_t), t.source] for t in message.tanks if t.mass_t != 0),
    ]
    rows += [[weight.name, weight.mass_t, "entered"] for weight in message.weights]
    return Table("On board", (Column("Item"), Column("Mass", "t", 1), Column("From")), rows)


REPORT = Report("Loading condition", "stability-forecast", report, Access(asks=(WHAT_IF,)))

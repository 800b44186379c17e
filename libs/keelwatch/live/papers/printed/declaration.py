"""The cargo declarations as the ship has them, with the log of can tests, rain and bilges."""

from collections.abc import Sequence
from datetime import datetime

from keelwatch.doubts import named
from keelwatch.errors import InputError
from keelwatch.live.papers.cargo_stops import cargo_stops, checked, declared, stop_in_words
from keelwatch.live.papers.printed.common import call_heading
from keelwatch.live.papers.records import standing
from keelwatch.paperwork import Cell, Column, Document, Fact, Table
from keelwatch.paperwork.cells import ADVISORY
from keelwatch.ship import Ship
from keelwatch_contracts.holds import Parcel
from keelwatch_contracts.papers import CargoDeclaration, Observation, PortCall

_NOT_STATED = "not stated"
_LOG_COLUMNS = (
    *map(Column, ("Time", "Event", "Cargo", "Holds", "Rain ended")),
    *(Column("Pumped", "m³", 1), Column("Remark"), Column("By")),
)
_CAN_TEST = (
    "A can test can only show that a cargo is unsafe. One that passes does not show that the "
    "moisture is below the transportable moisture limit (TML)."
)


def declaration_report(
    ship: Ship, call: PortCall, parcels: Sequence[Parcel], time: datetime
) -> Document:
    """`parcels` are those of the accepted hold plan, which may bring declarations of their own."""
    declarations = declared(call, parcels)
    if not declarations and not call.observations:
        raise InputError("no cargo is declared. Enter the declaration under Papers.")
    stops = cargo_stops(call, parcels)
    verdict = "DO NOT LOAD" if stops else "nothing forbids loading"
    undeclared = [each.name for each in parcels if each.name.casefold() not in declarations]
    if not stops and (undeclared or not declarations):
        verdict = f"not declared: {', '.join(undeclared) or 'any cargo'}"
    wet = sorted({id for seen in standing(call.observations) for id in seen.marked_wet})
    notes = [*dict.fromkeys(f"{stop_in_words(each)}." for each in stops)]
    if wet:  # a new test of the stockpile says nothing of what is on board already
        verdict += f"; cargo in doubt in {named('hold', wet)}"
        notes.append(f"Cargo that may be too wet was loaded into {named('hold', wet)}.")
    listed = [*standing(call.observations), *(e for e in call.observations if e.withdrawn_by)]
    kept = (each for each in call.declarations if not each.withdrawn_by)
    replaced = [each for each in kept if each not in declarations.values()]
    return Document(
        "Cargo declaration, can tests and rain",
        [*call_heading(ship, call, time), Fact("Result", verdict)],
        [
            *_declarations("As the shipper declares", [*declarations.values()]),
            *_declarations("Declared earlier, and since replaced", replaced),
            Table("Log", _LOG_COLUMNS, [*map(_line, sorted(listed, key=lambda each: each.at))]),
        ],
        notes=[*notes, _CAN_TEST, ADVISORY],
        signatures=("Chief officer", "Master"),
    )


def _declarations(title: str, records: Sequence[CargoDeclaration]) -> list[Table]:
    columns = (
        *(Column("Cargo"), Column("Shipper"), Column("Group"), Column("Quantity", "t")),
        *(Column("Stowage factor", "m³/t", 3), Column("Moisture", "%", 2), Column("TML", "%", 2)),
        *(Column("Flow moisture point", "%", 2), Column("TML tested"), Column("Moisture tested")),
        *(Column("Counts as sampled"), Column("Rain since, as declared"), Column("Loading starts")),
    )
    rows: list[list[Cell]] = []
    for record in records:
        given = checked(record.declaration)
        rain = {True: "yes", False: "no", None: None}[given.rain_since_test]
        days = given.tml_tested, given.moisture_tested, given.loading
        tml_day, moisture_day, first_day = (str(day) if day else None for day in days)
        cells = [
            *(given.cargo, record.shipper, given.group, record.mass_t, record.stowage_factor_m3_t),
            *(given.moisture_pct, given.limit_pct, given.flow_moisture_point_pct, tml_day),
            *(moisture_day, record.sampled, rain, first_day),
        ]
        rows.append([_NOT_STATED if cell is None else cell for cell in cells])
    return [Table(title, columns, rows)] if rows else []


def _line(seen: Observation) -> list[Cell]:
    event = seen.kind.capitalize().replace("failed", "FAILED")
    return [
        seen.at,
        f"{event} (withdrawn by {seen.withdrawn_by})" if seen.withdrawn_by else event,
        seen.cargo,
        ", ".join(dict.fromkeys((*seen.holds, *seen.marked_wet))),
        (seen.until or "still raining") if seen.kind == "rain" else None,
        seen.volume_m3,
        seen.remark,
        seen.operator,
    ]

"""What the papers of a port call have in common."""

from collections.abc import Iterator, Sequence
from datetime import datetime

from keelwatch.paperwork import Cell, Column, Fact, Table
from keelwatch.paperwork.cells import heading, known
from keelwatch.ship import Ship
from keelwatch_contracts.papers import Comparison, PortCall

BASES = {
    "observed_m3": "m³ as observed",
    "tcv_m3": "m³ at 15 °C",
    "tcv_bbl": "bbl at 60 °F",
    "mass_t": "t",
    "air_t": "t in air",
}


def call_heading(ship: Ship, call: PortCall, time: datetime) -> list[Fact]:
    """What was not entered is left blank, to be filled in by hand."""
    where = ", ".join(filter(None, (call.port, call.berth)))
    return [*heading(ship, time), Fact("Voyage", call.voyage or None), Fact("Port", where or None)]


def shore_table(compared: Sequence[Comparison], factor: float | None = None) -> Iterator[Table]:
    """Ship against shore. With an experience factor, also the ship's figure divided by it."""
    columns = [
        *map(Column, ("Time", "Grade", "In")),
        *(Column(title, decimals=1) for title in ("Shore", "Ship", "Ship less shore")),
        Column("Difference", "%", 2),
    ]
    if factor:
        columns += Column("Ship ÷ factor", decimals=1), Column("Difference then", "%", 2)
    rows: list[list[Cell]] = []
    for each in compared:
        figure = each.figure
        row: list[Cell] = [
            "Final" if figure.is_final else figure.at,
            figure.grade or "All",
            BASES[figure.basis],
            figure.quantity,
            *map(known, (each.ship, each.difference)),
            known(each.difference_pct) if figure.quantity else None,
        ]
        if factor:
            ours = each.ship and each.ship / factor
            share = 100 * (ours / figure.quantity - 1) if ours and figure.quantity else None
            row += known(ours), known(share)
        rows.append(row)
    if rows:
        yield Table("Ship and shore", columns, rows)

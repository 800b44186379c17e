"""A document in the units and the local time that the ship has chosen."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime

from keelwatch.paperwork.document import Cell, Column, Document, Fact, Table
from keelwatch.ship_units import ShipUnits, Unit


def in_units(document: Document, units: ShipUnits) -> Document:
    """Convert each column in kPa, kN, kN·m, m³ or m³/h, and each fact or table that ends in one.

    A standard volume names its temperature, as in "m³ at 15 °C", and so is left as it is.
    """
    return replace(
        document,
        facts=[_fact(each, units) for each in document.facts],
        tables=[_table(each, units) for each in document.tables],
        notes=[units.in_text(each) for each in document.notes],
    )


def _cell(cell: Cell, unit: Unit, units: ShipUnits) -> Cell:
    if isinstance(cell, datetime) and units.utc_offset_min:
        return units.time_in_words(cell)
    return unit.shown(cell) if isinstance(cell, int | float) and unit.size != 1 else cell


def _relabelled(label: str, units: ShipUnits) -> tuple[str, Unit]:
    name, comma, symbol = label.rpartition(", ")
    unit = units.unit_for(symbol)
    return f"{name}{comma}{unit.symbol}", unit


def _fact(fact: Fact, units: ShipUnits) -> Fact:
    label, unit = _relabelled(fact.label, units)
    return Fact(label, _cell(fact.value, unit, units), unit.decimals(fact.decimals))


def _table(table: Table, units: ShipUnits) -> Table:
    title, of_all = _relabelled(table.title, units)
    chosen = [units.unit_for(column.unit) if column.unit else of_all for column in table.columns]

    def row(cells: Sequence[Cell]) -> list[Cell]:
        return [_cell(cell, unit, units) for cell, unit in zip(cells, chosen, strict=True)]

    columns = [
        Column(column.title, column.unit and unit.symbol, unit.decimals(column.decimals))
        for column, unit in zip(table.columns, chosen, strict=True)
    ]
    return Table(title, columns, [*map(row, table.rows)], table.total and row(table.total))

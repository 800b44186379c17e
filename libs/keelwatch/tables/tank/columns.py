"""Which of a tank table's columns hold its levels and its volumes, and which way they run."""

from dataclasses import replace
from statistics import median

from keelwatch.errors import InputError
from keelwatch.tables import curves
from keelwatch.tables import vocabulary as words
from keelwatch.tables.conversion.columns import ask_level_unit, level_unit
from keelwatch.tables.conversion.conventions import COLUMNS_OPTION, Conventions
from keelwatch.tables.figures import readable
from keelwatch.tables.headings import Heading
from keelwatch.tables.table import Column, Table


def level_column(table: Table, known: Conventions) -> Column:
    named = {column.name: column for column in table.columns}
    for name in ("sounding_m", "ullage_m", "level_m"):
        if column := named.get(name):
            return table.settled(column)
    first, *others = table.columns
    if not first.heading.text or first.heading.name:
        table.settled(first)
    if first.heading.name or not others:
        raise known.ask(
            f"no column holds soundings or ullages among {', '.join(table.header[:12])}",
            COLUMNS_OPTION,
        )
    if not any(column.heading.text for column in others) and len(others) > 1:
        raise known.ask(f"the {len(others) + 1} columns have no headings", COLUMNS_OPTION)
    if not (unit := level_unit(first.heading, known)):
        raise ask_level_unit(first.heading, known)
    size = words.SIZES["m"][unit]
    values = [round(v * size / first.size, 9) for v in table.settled(first).values]
    return replace(first, values=values, size=size)


def volume_column(
    table: Table, known: Conventions, level: Column, keyed: list[Column]
) -> Column | None:
    named = {column.name: column for column in table.columns}
    if "volume_m3" in named or keyed:
        return named.get("volume_m3")
    rest = [column for column in table.columns if column.name != level.name]
    found = [column for column in rest if column.heading.unit("m3")] or rest
    heading = found[0].heading if found else Heading()
    if (
        len(found) != 1
        or heading.name
        or heading.odd_unit
        or (heading.units and not heading.unit("m3"))
    ):
        raise known.ask(
            f"no column holds volumes among {', '.join(table.header[:12])}", COLUMNS_OPTION
        )
    if heading.text:
        known.note(f"column '{heading.text}' is taken to be the volume")
    size = known.volume_size(heading.unit("m3"), "the volumes")
    return replace(found[0], values=[v * size / found[0].size for v in found[0].values], size=size)


def runs_by_ullage(
    table: Table,
    known: Conventions,
    level: Column,
    volume: Column | None,
    keyed: list[Column],
    rows: list[int],
) -> bool:
    rows = sorted(rows, key=level.values.__getitem__)

    def rise(column: Column) -> float:
        ys = readable(column.values[row] for row in rows)
        third = (len(ys) + 2) // 3
        return median(ys[-third:]) - median(ys[:third]) if ys else 0.0

    nearest = sorted(keyed, key=lambda column: abs(column.heading.key or 0))
    column = volume or (nearest[0] if rise(nearest[0]) else max(keyed, key=lambda c: abs(rise(c))))
    if not rise(column):
        if faults := curves.faults_of(
            [curves.column_curve(table, curves.levels_of(level), column)]
        ):
            raise InputError(faults[0].message)
        raise InputError(
            f"{table.where}: needs two or more rows, with a volume that rises. "
            "Check that it is a tank's table."
        )
    falls, name = rise(column) < 0, level.heading.name
    if name == ("sounding" if falls else "ullage"):
        raise known.ask(
            f"the figures {'fall' if falls else 'rise'} as the {name} grows, "
            "which is wrong for volumes",
            f"--columns that start with {'ullage' if falls else 'sounding'}, if that is meant",
        )
    return falls


def without_empty_ends(rows: list[int], volumes: list[Column]) -> list[int]:
    """A sheet's levels often run on past the tank's."""

    def is_filled(at: int) -> bool:
        return any(column.cells[rows[at]] for column in volumes)

    first = next(filter(is_filled, range(len(rows))), 0)
    last = next(filter(is_filled, reversed(range(len(rows)))), len(rows))
    return rows[first : last + 1]

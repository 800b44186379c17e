"""One table from several sheets or files: one for each trim, mode or page."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from keelwatch.errors import InputError
from keelwatch.tables.figures import readable
from keelwatch.tables.table import Column, Places, Table

_RUNS_BY = ("sounding_m", "ullage_m", "level_m", "draft_m", "displacement_t", "x_m", "x_aft_m")
_GROUPS = ("trim_m", "mode")


def joined(tables: Sequence[Table], what: str) -> Table:
    """Raises unless they have the same columns, and no two of them cover the same levels."""
    first = tables[0]
    if len(tables) == 1:
        return first
    for table in tables:  # a trim whose sign is not known cannot be compared
        for name in {*_GROUPS} & {*table.header}:
            table.settled(table.column(name))
    if any({*table.header} != {*first.header} for table in tables) or _overlap(tables):
        listed = " and ".join(dict.fromkeys(_place(table) for table in tables[:3]))
        raise InputError(
            f"{listed}: {len(tables)} tables are each {what}. Skip all but one with --skip, or "
            "say in --choices which tank, trim or mode each is for."
        )
    columns = tuple(_end_to_end([table.column(name) for table in tables]) for name in first.header)
    return replace(
        first,
        columns=columns,
        titles=tuple(dict.fromkeys(title for table in tables for title in table.titles)),
        notes=tuple(dict.fromkeys(note for table in tables for note in table.notes)),
        row_sources=tuple(table for table in tables for _ in table.lines),
    )


def added_up(tables: Sequence[Table]) -> Table:
    """The grain table of a hold, from one for each space between its movable bulkheads."""
    first, names = tables[0], ("volume_m3", "grain_moment_m4")
    if len(tables) == 1:
        return first
    depths = first.columns[0]
    for table in tables:
        if table.numbers(table.header[0]) != depths.values:
            raise InputError(
                f"{table.where}: its depths differ from those of {first.where}, so the two cannot "
                "be added up for one hold. Skip one, or give it to another hold."
            )
    sums = {name: map(sum, zip(*(t.numbers(name) for t in tables), strict=True)) for name in names}
    columns = (replace(first.column(name), values=list(sums[name])) for name in names)
    note = f"{len(tables)} tables are added up, depth by depth, for this hold"
    return replace(first, columns=(depths, *columns), notes=(*first.notes, note))


def follows_on(before: Table, table: Table) -> bool:
    """Whether its levels and its figures start where those of the table before it end."""
    if before.header != table.header or table.header[0] not in _RUNS_BY[:3]:
        return False
    ours, theirs = readable(table.columns[0].values), readable(before.columns[0].values)
    if len(ours) < 2 or len(theirs) < 2:
        return False
    step = max((ours[1] - ours[0], theirs[-1] - theirs[-2]), key=abs)
    return bool(step) and 0 <= (ours[0] - theirs[-1]) / step < 1.5


def _overlap(tables: Sequence[Table]) -> bool:
    name = next((name for name in _RUNS_BY if name in tables[0].header), tables[0].header[0])
    spans = defaultdict(list)
    for table in tables:
        groups = [table.column(each).texts for each in _GROUPS if each in table.header]
        keys: dict[tuple[float | str, ...], list[float]] = defaultdict(list)
        for key, *group in zip(table.column(name).values, *groups, strict=True):
            keys[tuple(map(_group, group))] += readable([key])
        for each, values in keys.items():
            spans[each].append((min(values, default=-math.inf), max(values, default=math.inf)))
    return any(b[0] < a[1] for each in spans.values() for a, b in pairwise(sorted(each)))


def _group(text: str) -> float | str:
    try:
        return float(text)
    except ValueError:
        return text


def _end_to_end(columns: Sequence[Column]) -> Column:
    places = Places([], [])
    for column in columns:
        places.extend(column.places)
    return replace(
        columns[0],
        cells=[cell for column in columns for cell in column.cells],
        places=places,
        values=[value for column in columns for value in column.values],
        doubt=next((column.doubt for column in columns if column.doubt), None),
    )


def _place(table: Table) -> str:
    return (
        table.where if table.sheet and not table.name else f"{table.where}, line {table.lines[0]}"
    )

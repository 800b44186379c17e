"""One part of a book for the page: its source, what was read from it, and its plots."""

import math
from collections.abc import Iterator
from typing import Any

from keelwatch.commissioning.books.applying import line_text
from keelwatch.commissioning.books.choices import EVERY_OTHER_COLUMN, ColumnChoice
from keelwatch.commissioning.books.page_numbers import page_span
from keelwatch.commissioning.books.parts import Part
from keelwatch.commissioning.review.meanings import asked, without_commands
from keelwatch.commissioning.review.offers import offer
from keelwatch.ship.particulars import Particulars
from keelwatch.tables.table import Column

_PAGE_ROWS, _PAGE_CELLS = 50, 1000
_MOST_LINES, _MOST_PROBLEMS = 400, 8
_MOST_POINTS, _MOST_CURVES = 200, 12
_ARGUMENTS = ("sounding_m", "ullage_m", "level_m", "draft_m", "x_m", "x_aft_m", "displacement_t")
_CENTRES = ("lcg_m", "tcg_m", "vcg_m")
_GROUPS = ("trim_m", "mode")

Place = tuple[int, int]  # a line, and a column from 0


def table_view(part: Part, ship: Particulars, around_row: int | None) -> dict[str, Any]:
    """One page of its rows: that with `around_row`, or else with the first suspect cell."""
    read = _read_columns(part)
    suspects = {at: without_commands(why, part) for at, why in part.suspects.items()}
    for _, column in read.values():
        unread = (row for row, value in enumerate(column.values) if math.isnan(value))
        if column.name != "mode":
            suspects |= {
                column.places.at(row): column.complaint(row) for row in unread if column.cells[row]
            }
    count = len(part.columns[0].cells) if part.columns else 0
    suspect_rows = [
        row for row in range(count) if any(c.places.at(row) in suspects for c in part.columns)
    ]
    size = max(min(_PAGE_ROWS, _PAGE_CELLS // (len(part.columns) or 1)), 10)
    wanted = next(iter(suspect_rows), 0) if around_row is None else around_row
    first = min(max(wanted, 0), max(count - 1, 0)) // size * size
    rows = range(first, min(first + size, count))
    offered, others = offer(part, ship), part.choice.columns.get(EVERY_OTHER_COLUMN, ColumnChoice())
    return {
        "id": part.id,
        "place": ", ".join(filter(None, (part.file, part.sheet_name, _pages(part)))),
        "titles": part.table.titles[:12] if part.table else (),
        "problems": [without_commands(each, part) for each in part.problems[:_MOST_PROBLEMS]],
        "warnings": [without_commands(each, part) for each in part.warnings[:_MOST_PROBLEMS]],
        "skipped": part.skipped,
        "skipped_by_choice": bool(part.choice.skip),
        "asked": asked(part),
        "offer": offered and offered._asdict(),
        "choice": part.choice.model_dump(include={"trim_m", "mode", "options"}),
        "others": others.model_dump(),
        "columns": list(_columns(part, read, rows, suspects)),
        "rows": {"first": first, "size": size, "count": count, "suspect": suspect_rows},
        "lines": _lines(part, rows),
        "plots": list(_plots(read, suspects)),
    }


def _pages(part: Part) -> str | None:
    return part.pages and page_span(*part.pages)


def _read_columns(part: Part) -> dict[str, tuple[str, Column]]:
    """By the key of each source column that is used, its name and its figures."""
    columns = part.read_columns
    return {key: (name, columns[key]) for key, name in part.read_as.items() if name}


def _columns(
    part: Part, read: dict[str, tuple[str, Column]], rows: range, suspects: dict[Place, str]
) -> Iterator[dict[str, Any]]:
    corrected = {(c.line, c.column - 1): c.now for c in part.corrections if c.column}
    for source in part.columns:
        name, column = read.get(source.key, (None, None))
        cells = []
        for row in rows:
            at = source.places.at(row)
            cell = {"at": at, "text": str(source.cells[row])}
            cell |= {"now": corrected[at]} if at in corrected else {}
            cells.append(cell | ({"suspect": suspects[at]} if at in suspects else {}))
        yield {
            "key": source.key,
            "chosen": part.choice.columns.get(source.key, ColumnChoice()).model_dump(),
            "cells": cells,
            "read_as": name,
            "read": [_shown(column, row) for row in rows] if column else None,
        }


def _shown(column: Column, row: int) -> str:
    value = column.values[row]
    return str(column.cells[row]) if math.isnan(value) else f"{value + 0.0:.7g}"


def _lines(part: Part, rows: range) -> list[dict[str, Any]]:
    """The file's own lines around these rows, for a fault that is in no one cell."""
    lines = [column.places.lines[row] for column in part.columns[:1] for row in rows]
    first = min(lines) if rows.start else 0
    corrected = {each.line: each.now for each in part.corrections if each.column is None}
    return [
        {"line": row.line, "text": line_text(row)[:2000], "now": corrected.get(row.line)}
        for row in [row for row in part.rows if row.line >= first][:_MOST_LINES]
    ]


def _plots(
    read: dict[str, tuple[str, Column]], suspects: dict[Place, str]
) -> Iterator[dict[str, Any]]:
    """One for each quantity. Columns that are headed by a trim, a heel or a draft share one."""
    columns = dict(read.values())
    along = next((name for name in _ARGUMENTS if name in columns), None)
    if along is None:
        return
    groups: dict[str, list[int]] = {}
    grouping = next((columns[name].cells for name in _GROUPS if name in columns), None)
    for row in range(len(columns[along].values)):
        groups.setdefault(grouping[row] if grouping else "", []).append(row)
    families: dict[str, list[Column]] = {}
    for name, column in columns.items():
        if name not in (along, *_GROUPS, "x_fore_m"):
            shared = "" if name.lstrip("-")[0].isdigit() else name.partition("@")[0]
            families.setdefault(shared, []).append(column)
    for name, family in families.items():
        curves = [
            _curve(columns[along], c, rows, suspects) for c in family for rows in groups.values()
        ]
        step = len(curves) // _MOST_CURVES + 1
        shown = [c for n, c in enumerate(curves) if n % step == 0 or any(p[3] for p in c)]
        yield {"name": name, "along": along, "curves": [c for c in shown[: 3 * _MOST_CURVES] if c]}


def _curve(
    along: Column, column: Column, rows: list[int], suspects: dict[Place, str]
) -> list[tuple[float, float, int, bool]]:
    """Points with their rows, and whether each is suspect."""
    if column.name in _CENTRES and not column.values[rows[0]]:
        rows = rows[1:]  # an empty tank's 0 would flatten the curve
    step = len(rows) // _MOST_POINTS + 1
    points = (
        (along.values[row], column.values[row], row, column.places.at(row) in suspects)
        for row in rows
    )
    return sorted(
        point
        for n, point in enumerate(points)
        if math.isfinite(point[0] + point[1]) and (n % step == 0 or point[3] or n == len(rows) - 1)
    )

"""Tanks that stand side by side in one sheet, cut apart so that each reads as if it were alone."""

import re
from bisect import bisect_right
from collections.abc import Callable, Iterator
from itertools import groupby
from typing import NamedTuple

from keelwatch.tables.figures import is_figure
from keelwatch.tables.grid import Row, Sheet, spaced_row
from keelwatch.tables.headings import parse_heading
from keelwatch.tables.layout.names import NUMBER_AND_SIDE, is_tank_name
from keelwatch.tables.vocabulary import LEVELS

_OF_HEEL = re.compile(r"(?i)heel|list|corr|°|deg")
_OF_MASS = re.compile(r"(?i)\b(weights?|mass(es)?|tonn?e?s)\b|[(\[]m?t[)\]]")
_OF_VOLUME = re.compile(r"(?i)volume|m\^?[3³]|cubic|litre|barrel")
_FIRST_ROWS = 60


class _Cell(NamedTuple):
    """`start` and `end` count columns, or characters where only spaces separate the cells."""

    start: int
    end: int
    text: str


def panels(sheet: Sheet) -> list[Sheet]:
    """The sheet itself, unless a row of it names a tank over each group of columns."""
    text_rows = [row for row in sheet.rows[:_FIRST_ROWS] if not _is_figures(row)]
    for row in text_rows:
        cells = _cells(row)
        levels = [n for n, cell in enumerate(cells) if parse_heading(cell.text).name in LEVELS]
        starts = [n for n in levels if cells[n].text == cells[levels[0]].text]
        if len(starts) > 1:
            if all(cells[n - levels[0]].text == cells[0].text for n in starts):
                starts = [n - levels[0] for n in starts]  # other columns stand before the levels
            edges = [_edge(cells[n - 1], cells[n], bool(row.text)) for n in starts[1:]]
            return _cut_apart(sheet, edges, shared=0) or [sheet]
        # One column of levels may serve a column of volumes for each tank.
        tanks = cells[len(levels) :]
        of_heel = any(_OF_HEEL.search(cell) for each in text_rows for cell in each.cells)
        if (
            levels[:1] == [0]
            and len(tanks) > 1
            and not of_heel
            and all(is_tank_name(c.text) for c in tanks)
        ):
            pairs = zip(cells[len(levels) - 1 :], tanks, strict=False)
            return _cut_apart(sheet, [_edge(*pair, bool(row.text)) for pair in pairs], shared=1)
    return [sheet]


def _cut_apart(sheet: Sheet, edges: list[float], shared: int) -> list[Sheet]:
    """`edges` part the groups of columns. The first `shared` groups belong to every tank."""

    def group(cell: _Cell) -> int:
        return bisect_right(edges, (cell.start + cell.end) / 2)

    groups = range(shared, len(edges) + 1)
    runs = [list(run) for _, run in groupby(sheet.rows, _is_figures)]
    text = (row for run in runs if not _is_figures(run[0]) for row in run)
    names = {row.line: found for row in text if (found := _names(row, group, shared))}
    if not any(len(each) > 1 for each in names.values()):
        return []

    quantity = _quantity_in(sheet.rows[:_FIRST_ROWS])

    def rows(number: int) -> Iterator[Row]:
        for run in runs:
            named = [(row.line, names.get(row.line, {}).get(number)) for row in run]
            yield from [_title(line, name, sheet) for line, name in named if name][:1]
            for row in run:
                cells = _cells(row)
                own = [number] if row.line not in names else []
                kept = [cell for cell in cells if group(cell) in (*range(shared), *own)]
                if kept and not own:  # the name is all the heading that its column has
                    kept += [_as_heading(c, quantity) for c in cells if group(c) == number][:1]
                if len(cells) == 1 and own and not _is_figures(row) and not group(cells[0]):
                    yield row  # a title for them all
                elif kept and (not _is_figures(row) or group(kept[-1]) == number):
                    yield _only(row, kept)

    return [sheet._replace(rows=list(rows(number))) for number in groups]


def _names(row: Row, group: Callable[[_Cell], int], shared: int) -> dict[int, str]:
    """The names in a row that has another text over each group, and no heading."""
    cells = [cell for cell in _cells(row) if group(cell) >= shared]
    found = {n: " ".join(cell.text for cell in each) for n, each in groupby(cells, group)}
    if len(found) == 1 and not is_tank_name(*found.values()):
        return {}
    headings = (parse_heading(cell.text) for cell in cells if not is_tank_name(cell.text))
    is_header = any(each.name or each.units or each.attitude for each in headings)
    return found if len(set(found.values())) == len(found) and not is_header else {}


def _quantity_in(rows: list[Row]) -> str:
    """What the columns under the tanks' names hold."""
    said = " ".join(cell for row in rows for cell in row.cells)
    return "Mass" if _OF_MASS.search(said) and not _OF_VOLUME.search(said) else "Volume"


def _as_heading(name: _Cell, quantity: str) -> _Cell:
    """With any unit that stands in brackets after the name."""
    units = (each for each in re.findall(r"[(\[].*?[)\]]", name.text) if parse_heading(each).units)
    return name._replace(text=" ".join([quantity, *units]))


def _is_figures(row: Row) -> bool:
    return all(map(is_figure, row.filled[:2])) and not NUMBER_AND_SIDE.fullmatch(row.filled[0])


def _cells(row: Row) -> list[_Cell]:
    if row.text:
        return [_Cell(*each.span(), each[0]) for each in re.finditer(r"\S+(?: \S+)*", row.text)]
    return [_Cell(n, n, cell) for n, cell in enumerate(row.cells) if cell]


def _edge(before: _Cell, first: _Cell, is_spaced: bool) -> float:
    return (before.end + first.start) / 2 if is_spaced else first.start


def _only(row: Row, kept: list[_Cell]) -> Row:
    """The row with its other cells emptied, so that each keeps its place."""
    if not row.text:
        at = {cell.start: cell.text for cell in kept}
        return Row(row.line, tuple(at.get(n, "") for n in range(kept[-1].start + 1)))
    text = ""
    for cell in kept:
        text = text.ljust(cell.start) + cell.text
    return spaced_row(row.line, text)


def _title(line: int, name: str, sheet: Sheet) -> Row:
    title = name if ":" in name else f"Tank: {name}"
    return spaced_row(line, title) if sheet.rows[0].text else Row(line, (title,))

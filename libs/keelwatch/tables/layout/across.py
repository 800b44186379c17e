"""A table that runs across the page: a row of drafts or levels, over a row for each quantity."""

from itertools import takewhile
from typing import NamedTuple

from keelwatch.tables.figures import Damaged, is_figure
from keelwatch.tables.grid import Row
from keelwatch.tables.headings import Heading, parse_heading
from keelwatch.tables.layout.pages import RawColumn
from keelwatch.tables.table import Places
from keelwatch.tables.vocabulary import LEVELS

_LEAST_FIGURES = 3


class _Line(NamedTuple):
    heading: Heading
    row: Row
    first: int  # the index of its first figure


def columns_across(rows: list[Row], at: int) -> list[RawColumn]:
    """A column for each row of such a table, if one starts at this row."""
    keys = _line(rows[at])
    if keys is None or keys.heading.name not in (*LEVELS, "draft"):
        return []
    following = (_line(rows[n]) for n in range(at + 1, len(rows)))
    others = takewhile(lambda line: line and line.heading != keys.heading, following)
    lines = [keys, *filter(None, others)]
    if not any(line.heading.name in ("displacement", "volume", "mass") for line in lines):
        return []
    return [_column(line, keys) for line in lines]


def _line(row: Row) -> _Line | None:
    """A row of a heading, and then figures."""
    cells = row.filled
    if len(cells) <= _LEAST_FIGURES or is_figure(cells[0]):
        return None
    first = next((n for n, cell in enumerate(row.cells) if is_figure(cell)), len(row.cells))
    if sum(map(is_figure, row.cells[first:])) < _LEAST_FIGURES:
        return None
    return _Line(parse_heading(" ".join(filter(None, row.cells[:first]))), row, first)


def _column(line: _Line, keys: _Line) -> RawColumn:
    row, count = line.row, len(keys.row.filled) - len([*filter(None, keys.row.cells[: keys.first])])
    first = line.first if row.text else keys.first
    cells = [*row.cells[first:], *[""] * count][:count]
    if any(row.cells[first + count :]) or (row.text and not cells[-1]):
        cells = [
            Damaged(f"its row does not have one figure under each of the {count} above")
        ] * count
    return RawColumn(
        line.heading, cells, Places([row.line] * count, [*range(first, first + count)])
    )

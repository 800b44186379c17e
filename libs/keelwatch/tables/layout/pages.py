"""One block of figures as columns under their headings."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from keelwatch.tables.figures import first_two_way, readable, to_numbers
from keelwatch.tables.grid import SPACES, Row, Sheet
from keelwatch.tables.headings import Heading, parse_heading
from keelwatch.tables.layout import spaced_header
from keelwatch.tables.layout.blocks import Block, mended, usual_width
from keelwatch.tables.layout.header import MOST_HEADER_ROWS, is_header_row, is_label_row, join_rows
from keelwatch.tables.layout.names import folded, stated_name, stated_names, stated_trim, tank_name
from keelwatch.tables.table import Places
from keelwatch.tables.vocabulary import ARGUMENTS, LEVELS

MOST_TITLES = 60


@dataclass
class RawColumn:
    heading: Heading
    cells: list[str]
    places: Places
    times: float = 1.0  # a factor that a person has given for its figures

    def extend(self, other: "RawColumn") -> None:
        self.cells += other.cells
        self.places.extend(other.places)


@dataclass
class Section:
    """One table, or one page of it, as it stands in the file."""

    columns: list[RawColumn]
    titles: list[str]
    problem: str | None = None  # why its header cannot be used
    span: tuple[float, float] | None = None  # of its first column
    notes: list[str] = field(default_factory=list)
    name: str | None = None  # its tank's
    first_line: int = 0  # of its titles

    def with_column(self, heading: str, cell: str) -> "Section":
        """With one more column, for what a title says of every row."""
        key = self.columns[0]
        places = key.places.taken(range(len(key.cells)))
        added = RawColumn(parse_heading(heading), [cell] * len(key.cells), places)
        return replace(self, columns=[*self.columns, added])

    @property
    def lacks_trim(self) -> bool:
        headings = [column.heading for column in self.columns]
        by_level = headings[0].name in LEVELS or not headings[0].name
        return not any(
            each.attitude == "trim" or (by_level and each.key is not None) for each in headings
        )

    @property
    def meanings(self) -> list[Heading]:
        return [column.heading.meaning for column in self.columns]

    @property
    def is_named(self) -> bool:
        return any(each.heading.name or each.heading.attitude for each in self.columns)


class TitleReader:
    """Gives each page in turn its tank and its trim: from its titles, or else the last page's."""

    def __init__(self) -> None:
        self._trim: str | None = None
        self._name: str | None = None
        self._label: str | None = None

    def titled(self, page: Section) -> Section:
        name = self._name_in(page.titles) or self._name
        is_same_tank = folded(name or "") == folded(self._name or "")
        self._trim = stated_trim(page.titles) or (self._trim if is_same_tank else None)
        self._name = name
        is_of_hull = any(each.name in ("draft", "displacement") for each in page.meanings)
        page = replace(page, name=None if is_of_hull else name, span=span_of(page.columns))
        if self._trim and page.columns and page.lacks_trim:
            return page.with_column("Trim", self._trim)
        return page

    def _name_in(self, titles: list[str]) -> str | None:
        """Once a book has stated a tank's name, only a title with the same label gives another."""
        for stated in stated_names(titles):
            self._label = self._label or stated.label
            if stated.label == self._label:
                return stated.name
        return None if self._label else tank_name(titles)


class PageReader:
    """Reads blocks in turn. One with no header of its own has the last one's."""

    def __init__(self, sheet: Sheet, given: Sequence[str]) -> None:
        self._sheet, self._given = sheet, given
        self._headings: list[Heading] = []
        self._header: set[tuple[str, ...]] = set()
        self._problem: str | None = None
        self._titles = TitleReader()
        self._indent = 0

    def read(self, block: Block) -> Section:
        header = self._header_rows(block)
        # A header's row of one cell, such as "Capacity in litres", may speak for the whole table.
        titles = titles_in(
            [r for r in block.above if r not in header or len(_heading_cells(r)) == 1]
        )
        body, shift = block.body, 0
        indent = 0 if body[0].cells[0] else min(row.indent for row in body)
        if not self._headings or not {row.filled for row in header} <= self._header:
            self._adopt(header, body)
            self._indent = indent
        elif len(body) > 2:
            shift = indent - self._indent  # a page may stand a column to the left or right
            pad = ("",) * -shift
            body = [row._replace(cells=pad + row.cells[max(shift, 0) :]) for row in body]
        width, period = len(self._headings), _period(self._headings)
        body = (
            spaced_header.with_gaps_kept(body, width) if self._sheet.delimiter == SPACES else body
        )
        rows = body if self._sheet.is_clean else list(mended(body, width, self._sheet, period))
        columns = _columns(self._headings, rows, period, shift)
        first_line = min(row.line for row in (*block.above[-MOST_TITLES:], body[0]))
        return self._titles.titled(Section(columns, titles, self._problem, first_line=first_line))

    def _header_rows(self, block: Block) -> list[Row]:
        """Upwards from the figures, until a title is met."""
        header: list[Row] = []
        said: list[Heading] = []
        width = max(len(row.filled) for row in block.body[:5])
        is_first = not any(each.identifies for each in self._headings)
        for row in reversed(block.above[-2 * MOST_HEADER_ROWS :]):
            cells = _heading_cells(row)
            wide = width - 1 <= len(cells) > 1
            if sum(each.identifies for each in said) >= width:
                belongs = is_label_row(cells)
            else:
                # Words that are not known may stand alone, or over their units.
                unknown = not any(each.identifies or each.others for each in said)
                belongs = is_header_row(cells) or (wide and unknown and (is_first or bool(header)))
            is_title = len(cells) <= 2 and stated_name([" ".join(cells)])  # such as "Tank: 1 P"
            if (belongs and not is_title) or row.filled in self._header:
                header.insert(0, row)
                said += map(parse_heading, cells)
            elif header:
                break
        is_header = any(len(row.cells) > 1 or row.text for row in header)
        return header[-MOST_HEADER_ROWS:] if is_header else []

    def _adopt(self, header: list[Row], body: list[Row]) -> None:
        self._header, self._problem = {row.filled for row in header}, None
        width = usual_width(body)
        if self._sheet.delimiter == SPACES:
            headings = spaced_header.lay_out(header, body, width)
            if headings is None:
                self._problem = (
                    f"the header on line {header[-1].line} does not fit the {width} columns below"
                )
        else:
            if header and self._sheet.delimiter == ",":
                width = max(len(row.cells) for row in header)  # more cells mean decimal commas
            elif header or self._sheet.delimiter is None:
                width = max(len(row.cells) for row in (*header, *body))
            headings = join_rows([row.cells for row in header], width)
        self._headings = headings or [Heading()] * width
        if self._given:
            self._rename(body)

    def _rename(self, body: list[Row]) -> None:
        used = [
            column
            for column in range(len(self._headings))
            if any(any(map(str.isdigit, "".join(row.cells[column : column + 1]))) for row in body)
            or self._headings[column].text
        ]
        self._problem = None
        if len(self._given) != len(used):
            self._problem = f"--columns names {len(self._given)} columns, but it has {len(used)}"
        for column, text in zip(used, self._given, strict=False):
            if text:
                self._headings[column] = Heading("-") if text == "-" else parse_heading(text)


def _heading_cells(row: Row) -> Sequence[str]:
    return [each.text for each in spaced_header.pieces(row.text)] if row.text else row.filled


def titles_in(rows: list[Row]) -> list[str]:
    return [" ".join(row.filled)[:300] for row in rows[-MOST_TITLES:]]


def _period(headings: list[Heading]) -> int:
    """How many columns there are before the same ones start again, as on a page in two halves."""
    meanings = [heading.meaning for heading in headings]
    first = next((n for n, each in enumerate(meanings) if each.name), None)
    if first is None or meanings[first].name not in ARGUMENTS:
        return len(headings)
    for period in range(2, len(headings) - first - 1):
        if meanings[first + period :] == meanings[first : len(headings) - period]:
            return period
    return len(headings)


def _columns(headings: list[Heading], rows: list[Row], period: int, shift: int) -> list[RawColumn]:
    first = next((n for n, each in enumerate(headings) if each.name), 0)
    first = first if period < len(headings) else 0
    columns = [
        RawColumn(heading, [], Places([], [])) for heading in headings[first : first + period]
    ]
    for start in range(first, len(headings), period):
        whole = period == len(headings)
        filled = [row for row in rows if whole or any(row.cells[start : start + period])]
        lines = [row.line for row in filled]
        by_column = list(zip(*(row.cells for row in filled), strict=True))
        for index, column in enumerate(columns, start):
            column.cells += by_column[index] if index < len(by_column) else [""] * len(lines)
            column.places.extend(Places(lines, [index + shift] * len(lines)))
    return [
        column
        for column in columns
        if column.cells
        and column.heading.text != "-"
        and (column.heading.text or any(any(map(str.isalnum, cell)) for cell in column.cells))
    ]


def span_of(columns: list[RawColumn]) -> tuple[float, float] | None:
    cells = columns[0].cells if columns else []
    ends = cells[:2] + cells[-2:]
    if columns and columns[0].heading.unit("m") in ("mm", "cm"):  # 1.750 comes after 250
        ends = [re.sub("[.,]", "", cell) if first_two_way([cell]) else cell for cell in ends]
    values = readable(to_numbers(ends))
    return (min(values), max(values)) if values else None

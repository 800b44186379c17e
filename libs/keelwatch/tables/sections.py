"""The tables in one sheet: pages put end to end, and columns under their headings."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import repeat
from pathlib import Path

from keelwatch.tables import limits, spaced_header
from keelwatch.tables.figures import Absent, first_two_way, to_numbers
from keelwatch.tables.grid import SPACES, Row, Sheet
from keelwatch.tables.header import MOST_HEADER_ROWS, is_header_row, is_label_row, join_rows
from keelwatch.tables.headings import Heading, parse_heading, plain_words
from keelwatch.tables.layout import Block, mended, split_blocks, usual_width
from keelwatch.tables.vocabulary import LEVELS

_TRIM_TITLE = re.compile(
    r"\btrim ?(?:\(m\))? ?[=:]? ?([-+]?\d+(?:[.,]\d+)?)(?![\d.,]*\s*m?\s*(?:to|\.\.|[-+]?\d))"
    r" ?(m|cm|ft)?\b(?:[ (]*(?:by )?(?:the )?(stern|head|bow|aft|fore|fwd))?"
)
_MOST_TITLES = 60
_ARGUMENTS = (*LEVELS, "draft", "displacement", "x", "frame", "angle")


@dataclass
class RawColumn:
    heading: Heading
    cells: list[str]
    places: list[tuple[int, int]]  # each cell's line, and its column counted from 0

    def extend(self, other: "RawColumn") -> None:
        self.cells += other.cells
        self.places += other.places


@dataclass
class Section:
    """One table, as it stands in the file."""

    columns: list[RawColumn]
    titles: list[str]
    problem: str | None = None  # why its header cannot be used
    span: tuple[float, float] | None = None  # of its first column
    notes: list[str] = field(default_factory=list)

    @property
    def meanings(self) -> list[Heading]:
        return [column.heading.meaning for column in self.columns]

    @property
    def is_named(self) -> bool:
        return any(each.heading.name or each.heading.attitude for each in self.columns)


def find_sections(sheet: Sheet, path: Path, given: Sequence[str]) -> list[Section]:
    """`given` are headings to use in place of the sheet's own."""
    blocks = list(split_blocks(sheet))
    text_rows = sum(len(block.above) for block in blocks)
    limits.check(path, text_rows, limits.MAX_TEXT_ROWS, "rows of text")
    pages = _Pages(sheet, given)
    sections: list[Section] = []
    for block in blocks:
        if not block.body:
            for section in sections[-1:]:
                section.titles += _titles(block.above)
            continue
        page = pages.read(block)
        if page.is_named and sections and not any(each.is_named for each in sections):
            page.titles[:0] = [title for each in sections for title in each.titles]
            if (count := sum(len(each.columns[0].cells) for each in sections)) > 2:
                page.notes.append(f"{count} rows of figures above the header were left out")
            sections = []
        if page.columns and not any(_add_page(each, page) for each in reversed(sections[-2:])):
            sections.append(page)
            limits.check(path, len(sections), limits.MAX_TABLES, "tables")
    return _side_by_side(sections)


class _Pages:
    """Reads blocks in turn. One with no header of its own has the last one's."""

    def __init__(self, sheet: Sheet, given: Sequence[str]) -> None:
        self._sheet, self._given = sheet, given
        self._headings: list[Heading] = []
        self._header: set[tuple[str, ...]] = set()
        self._problem: str | None = None
        self._trim: str | None = None
        self._indent = 0

    def read(self, block: Block) -> Section:
        header = self._header_rows(block)
        # A header's row of one cell, such as "Capacity in litres", may speak for the whole table.
        titles = _titles([r for r in block.above if r not in header or len(_heading_cells(r)) == 1])
        self._trim = _stated_trim(titles) or self._trim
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
        rows = body if self._sheet.is_clean else list(mended(body, width, self._sheet, period))
        columns = _columns(self._headings, rows, period, shift)
        if self._trim and columns and _lacks_trim([column.heading for column in columns]):
            cells = [self._trim] * len(columns[0].cells)
            columns.append(RawColumn(parse_heading("Trim"), cells, list(columns[0].places)))
        return Section(columns, titles, self._problem, _span(columns))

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
            if belongs or row.filled in self._header:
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


def _titles(rows: list[Row]) -> list[str]:
    return [" ".join(row.filled)[:300] for row in rows[-_MOST_TITLES:]]


def _stated_trim(titles: list[str]) -> str | None:
    """The trim that a title says the figures under it are for, as a cell would give it."""
    lines = [" ".join(plain_words(t).split()) for t in titles if re.search("(?i)trim|keel", t)]
    found = [match for line in lines for match in _TRIM_TITLE.findall(line)]
    return " ".join(filter(None, found[-1])) if len(set(found)) == 1 else None


def _lacks_trim(headings: list[Heading]) -> bool:
    by_level = headings[0].name in LEVELS or not headings[0].name
    return not any(
        each.attitude == "trim" or (by_level and each.key is not None) for each in headings
    )


def _period(headings: list[Heading]) -> int:
    """How many columns there are before the same ones start again, as on a page in two halves."""
    meanings = [heading.meaning for heading in headings]
    first = next((n for n, each in enumerate(meanings) if each.name), None)
    if first is None or meanings[first].name not in _ARGUMENTS:
        return len(headings)
    for period in range(2, len(headings) - first - 1):
        if meanings[first + period :] == meanings[first : len(headings) - period]:
            return period
    return len(headings)


def _columns(headings: list[Heading], rows: list[Row], period: int, shift: int) -> list[RawColumn]:
    first = next((n for n, each in enumerate(headings) if each.name), 0)
    first = first if period < len(headings) else 0
    columns = [RawColumn(heading, [], []) for heading in headings[first : first + period]]
    for start in range(first, len(headings), period):
        whole = period == len(headings)
        filled = [row for row in rows if whole or any(row.cells[start : start + period])]
        lines = [row.line for row in filled]
        by_column = list(zip(*(row.cells for row in filled), strict=True))
        for index, column in enumerate(columns, start):
            column.cells += by_column[index] if index < len(by_column) else [""] * len(lines)
            column.places += zip(lines, repeat(index + shift))
    return [
        column
        for column in columns
        if column.cells
        and column.heading.text != "-"
        and (column.heading.text or any(any(map(str.isalnum, cell)) for cell in column.cells))
    ]


def _span(columns: list[RawColumn]) -> tuple[float, float] | None:
    cells = columns[0].cells if columns else []
    ends = cells[:2] + cells[-2:]
    if columns and columns[0].heading.unit("m") in ("mm", "cm"):  # 1.750 comes after 250
        ends = [re.sub("[.,]", "", cell) if first_two_way([cell]) else cell for cell in ends]
    values = [value for value in to_numbers(ends) if not math.isnan(value)]
    return (min(values), max(values)) if values else None


def _add_page(section: Section, page: Section) -> bool:
    """Put a page under a table, unless its columns differ or its levels start afresh."""
    ours, theirs = section.meanings, page.meanings
    if ours != theirs and (len(set(ours)) < len(ours) or set(ours) != set(theirs)):
        return False
    if len(ours) != len(theirs) or _starts_afresh(section, page):
        return False
    for number, (column, meaning) in enumerate(zip(section.columns, ours, strict=True)):
        column.extend(page.columns[number if ours == theirs else theirs.index(meaning)])
    section.titles += [title for title in page.titles if title not in section.titles]
    del section.titles[2 * _MOST_TITLES :]
    if section.span and page.span:
        section.span = min(section.span[0], page.span[0]), max(section.span[1], page.span[1])
    return True


def _starts_afresh(section: Section, page: Section) -> bool:
    if not (section.span and page.span) or page.columns[0].heading.attitude == "trim":
        return False
    for ours, theirs in zip(section.columns, page.columns, strict=True):
        groups = ours.heading.name == "mode" or (ours.heading.attitude and ours.heading.key is None)
        if groups and ours is not section.columns[0] and len({*ours.cells, *theirs.cells}) > 1:
            return False
    (low, high), (start, end) = section.span, page.span
    return min(high, end) - max(low, start) > min(high - low, end - start) / 2 > 0


def _side_by_side(sections: list[Section]) -> list[Section]:
    """Join a table that only adds trim or heel columns to the one that it belongs to."""
    joined: list[Section] = []
    for section in sections:
        if joined and (added := list(_added_columns(joined[-1], section))):
            _join(joined[-1], section.columns[0], added)
            joined[-1].titles += section.titles
        elif (
            joined
            and _corrects(joined[-1], section)
            and (added := list(_added_columns(section, joined[-1])))
        ):
            _join(section, joined[-1].columns[0], added)
            section.titles += joined[-1].titles
            joined[-1] = section
        else:
            joined.append(section)
    return joined


def _corrects(section: Section, following: Section) -> bool:
    """Whether it holds only the corrections to the volumes that follow it."""
    said = any(each.correction for each in section.meanings) or any(
        "corr" in title.casefold() for title in section.titles
    )
    return said and [
        any(each.name == "volume" and not each.correction for each in table.meanings)
        for table in (section, following)
    ] == [False, True]


def _added_columns(section: Section, other: Section) -> Iterator[RawColumn]:
    key, ours = other.columns[0], section.meanings
    same = (key.heading.name, key.heading.units) == (ours[0].name, ours[0].units)
    if not same or not key.heading.name or len(set(key.cells)) < len(key.cells):
        return
    titles = " ".join(other.titles).casefold()
    is_heel = re.search(r"\b(heel|list)", titles) and "trim" not in titles
    added = [
        replace(each, heading=replace(each.heading, attitude=each.heading.attitude or "heel"))
        if is_heel and each.heading.key is not None and key.heading.name in LEVELS
        else each
        for each in other.columns
        if each.heading.name not in _ARGUMENTS
    ]
    taken = {(each.name, each.attitude, each.key, each.sides) for each in ours}
    for heading in (each.heading for each in added):
        if (
            heading.key is None
            or (heading.name, heading.attitude, heading.key, heading.sides) in taken
        ):
            return
    yield from added


def _join(section: Section, key: RawColumn, added: list[RawColumn]) -> None:
    ours = section.columns[0]
    known = set(ours.cells)
    for cell, place in zip(key.cells, key.places, strict=True):
        if cell not in known:
            for column in section.columns:
                column.cells.append(cell if column is ours else Absent())
                column.places.append(place)
    row_of = {cell: row for row, cell in enumerate(key.cells)}
    rows = [row_of.get(cell) for cell in ours.cells]
    section.columns += [
        RawColumn(
            column.heading,
            [Absent() if row is None else column.cells[row] for row in rows],
            [column.places[row or 0] for row in rows],
        )
        for column in added
    ]

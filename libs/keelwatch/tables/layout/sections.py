"""The tables in one sheet: pages put end to end, and corrections put beside their volumes."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby
from pathlib import Path

from keelwatch.tables import limits
from keelwatch.tables.figures import Absent, Damaged
from keelwatch.tables.grid import Row, Sheet
from keelwatch.tables.headings import Heading
from keelwatch.tables.layout.across import columns_across
from keelwatch.tables.layout.blocks import split_blocks
from keelwatch.tables.layout.names import folded
from keelwatch.tables.layout.notes import take_notes
from keelwatch.tables.layout.pages import (
    MOST_TITLES,
    PageReader,
    RawColumn,
    Section,
    TitleReader,
    span_of,
    titles_in,
)
from keelwatch.tables.layout.panels import panels
from keelwatch.tables.vocabulary import ARGUMENTS, LEVELS

LIST_OF_TANKS = "it is a list of tanks, with one row for each"

COLUMN_OF_TANKS = re.compile(r"(?i)(tank|compartment)[ _]?(id|name|no\.?)?")


def find_sections(sheet: Sheet, path: Path, given: Sequence[str]) -> list[Section]:
    """`given` are headings to use in place of the sheet's own."""
    sections: list[Section] = []
    for panel in [sheet] if sheet.is_clean else panels(sheet):
        pages = (each for page in _pages(panel, path, given) for each in _by_tank(page))
        # A page is never joined to another tank's, however well its levels follow on.
        for _, of_one_tank in groupby(pages, lambda page: folded(page.name or "")):
            sections += _side_by_side(_end_to_end(list(of_one_tank), path))
            limits.check(path, len(sections), limits.MAX_TABLES, "tables")
    if any(each.is_named for each in sections):
        sections = _without_preamble(sections)
    if len({each.name for each in sections}) == 1:
        return [replace(each, name=None) for each in sections]
    return sections


def _pages(sheet: Sheet, path: Path, given: Sequence[str]) -> list[Section]:
    pages, sheet = ([], sheet) if sheet.is_clean else _pages_across(sheet)
    blocks = list(split_blocks(sheet))
    text_rows = sum(len(block.above) for block in blocks)
    limits.check(path, text_rows, limits.MAX_TEXT_ROWS, "rows of text")
    reader = PageReader(sheet, given)
    for block, notes in zip(blocks, take_notes(blocks, sheet), strict=True):
        if block.body and (page := reader.read(block)).columns:
            pages.append(page)
        for last in pages[-1:]:
            last.titles += titles_in(notes)
    return pages


def _pages_across(sheet: Sheet) -> tuple[list[Section], Sheet]:
    """The pages that run across the sheet, and the rest of it."""
    pages: list[Section] = []
    rest: list[Row] = []
    at = after_last = 0
    reader = TitleReader()
    while at < len(sheet.rows):
        if columns := columns_across(sheet.rows, at):
            titles, first_line = titles_in(sheet.rows[after_last:at]), sheet.rows[at].line
            pages.append(reader.titled(Section(columns, titles, first_line=first_line)))
            after_last = at + len(columns)
        else:
            rest.append(sheet.rows[at])
        at += len(columns) or 1
    return pages, sheet._replace(rows=rest)


def _by_tank(page: Section) -> Iterator[Section]:
    """One long list may hold many tanks, with a column that says whose each row is."""
    tanks = next((c for c in page.columns if COLUMN_OF_TANKS.fullmatch(c.heading.text)), None)
    if tanks is None or not any(each.name in LEVELS for each in page.meanings):
        yield page
        return
    rows, name = defaultdict(list), ""
    for row, cell in enumerate(tanks.cells):
        name = cell or name
        rows[name].append(row)
    if len(rows) == len(tanks.cells) > 1:
        yield replace(page, problem=LIST_OF_TANKS)
        return
    for name, own in rows.items():
        columns = [
            RawColumn(each.heading, [each.cells[row] for row in own], each.places.taken(own))
            for each in page.columns
            if each is not tanks
        ]
        first_line = columns[0].places.lines[0]
        yield Section(columns, [*page.titles], page.problem, span_of(columns), [], name, first_line)


def _without_preamble(sections: list[Section]) -> list[Section]:
    """Figures above the first header, as in a list of contents, are no table."""
    count = next(n for n, each in enumerate(sections) if each.is_named or each.problem)
    first = sections[count]
    first.titles[:0] = [title for each in sections[:count] for title in each.titles]
    if (rows := sum(len(each.columns[0].cells) for each in sections[:count])) > 2:
        first.notes.append(f"{rows} rows of figures above the header were left out")
    return sections[count:]


def _end_to_end(pages: list[Section], path: Path) -> list[Section]:
    """A page goes under the last table with its columns, unless its levels start afresh.

    That may be the last but one, where pages of volumes and of corrections take turns.
    """
    sections: list[Section] = []
    for page in pages:
        keys = _by_meaning(page).keys()
        same = [each for each in sections[-2:] if _by_meaning(each).keys() == keys]
        nested = [each for each in sections[-1:] if _differs_by_added_columns(each, page)]
        last = next(reversed(same or nested), None)
        if last is None or _starts_afresh(last, page):
            sections.append(page)
            limits.check(path, len(sections), limits.MAX_TABLES, "tables")
        else:
            _add_page(last, page)
    return sections


def _by_meaning(section: Section) -> dict[tuple[Heading, int], RawColumn]:
    """Columns that mean the same are told apart by their order."""
    seen = Counter[Heading]()
    found = {}
    for meaning, column in zip(section.meanings, section.columns, strict=True):
        seen[meaning] += 1
        found[meaning, seen[meaning]] = column
    return found


def _differs_by_added_columns(section: Section, page: Section) -> bool:
    fewer, more = sorted((set(_by_meaning(section)), set(_by_meaning(page))), key=len)
    return len(fewer) > 1 and fewer < more and section.is_named and page.is_named


def _add_page(section: Section, page: Section) -> None:
    ours, theirs = _by_meaning(section), _by_meaning(page)
    for key in ours.keys() - theirs.keys():
        theirs[key] = _missing(ours[key], page)
    added = {key: _missing(theirs[key], section) for key in theirs if key not in ours}
    section.columns += added.values()
    for key, column in (ours | added).items():
        column.extend(theirs[key])
    section.titles += [title for title in page.titles if title not in section.titles]
    del section.titles[2 * MOST_TITLES :]
    section.problem = section.problem or page.problem
    if section.span and page.span:
        section.span = min(section.span[0], page.span[0]), max(section.span[1], page.span[1])


def _missing(column: RawColumn, page: Section) -> RawColumn:
    """For a page that lacks it. A trim or heel column may stop short, and no other."""
    cell = Damaged("its page lacks this column") if column.heading.key is None else Absent()
    rows = range(len(page.columns[0].cells))
    return RawColumn(column.heading, [cell for _ in rows], page.columns[0].places.taken(rows))


def _starts_afresh(section: Section, page: Section) -> bool:
    if not (section.span and page.span) or page.columns[0].heading.attitude == "trim":
        return False
    columns = _by_meaning(page)
    for key, ours in _by_meaning(section).items():
        theirs = columns.get(key, ours)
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
    return said and not _has_volumes(section) and _has_volumes(following)


def _has_volumes(section: Section) -> bool:
    return any(each.name == "volume" and not each.correction for each in section.meanings)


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
        if each.heading.name not in ARGUMENTS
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
    for row, cell in enumerate(key.cells):
        if cell not in known:
            for column in section.columns:
                column.cells.append(cell if column is ours else Absent())
                column.places.extend(key.places.taken([row]))
    row_of = {cell: row for row, cell in enumerate(key.cells)}
    rows = [row_of.get(cell) for cell in ours.cells]
    section.columns += [
        RawColumn(
            column.heading,
            [Absent() if row is None else column.cells[row] for row in rows],
            column.places.taken([row or 0 for row in rows]),
        )
        for column in added
    ]

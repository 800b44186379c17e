"""The tables in one sheet: pages put end to end, and corrections put beside their volumes."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from keelwatch.tables import limits
from keelwatch.tables.figures import Absent
from keelwatch.tables.grid import Sheet
from keelwatch.tables.layout.blocks import split_blocks
from keelwatch.tables.layout.pages import MOST_TITLES, PageReader, RawColumn, Section, titles_in
from keelwatch.tables.vocabulary import ARGUMENTS, LEVELS


def find_sections(sheet: Sheet, path: Path, given: Sequence[str]) -> list[Section]:
    """`given` are headings to use in place of the sheet's own."""
    blocks = list(split_blocks(sheet))
    text_rows = sum(len(block.above) for block in blocks)
    limits.check(path, text_rows, limits.MAX_TEXT_ROWS, "rows of text")
    pages = PageReader(sheet, given)
    sections: list[Section] = []
    for block in blocks:
        if not block.body:
            for section in sections[-1:]:
                section.titles += titles_in(block.above)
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
    del section.titles[2 * MOST_TITLES :]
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

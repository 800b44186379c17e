"""Cutting a file into its parts, so that each of its sheets, titles and pages is in one."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise, starmap, zip_longest
from pathlib import Path

from keelwatch.commissioning.books.applying import (
    apply_choices,
    named_like_trims,
    with_lines_corrected,
)
from keelwatch.commissioning.books.choices import Choices
from keelwatch.commissioning.books.memo import Memo
from keelwatch.commissioning.books.page_numbers import Gap, gaps_in, page_span
from keelwatch.commissioning.books.parts import Part, SourceColumn
from keelwatch.commissioning.books.sources import Source
from keelwatch.errors import InputError
from keelwatch.tables.curves import consecutive
from keelwatch.tables.figures import is_figure
from keelwatch.tables.formats.recognise import SCAN_CURE
from keelwatch.tables.grid import Row, Sheet
from keelwatch.tables.layout import names
from keelwatch.tables.layout.pages import Section
from keelwatch.tables.layout.sections import LIST_OF_TANKS, find_sections
from keelwatch.tables.options import TableOptions

_NO_FIGURES = "it has no table"
_EXTRACT = "the file is one table, cut out of a book"


def parts_of(source: Source, choices: Choices, options: TableOptions, memo: Memo) -> list[Part]:
    """In the file's order. Each has its choices, and its table if it has one."""
    whole = Part(source.name, source.path, source.name, source.name)
    found: list[tuple[Part, Section | None]] = []
    try:
        for sheet in source.sheets:
            found += _Cutter(source, sheet, choices).parts(options, memo)
    except InputError as error:
        whole.problems, found = [str(error)], []
    if source.is_other:
        whole.skipped = "it is no file of tables"
    whole.problems += filter(None, [source.problem])
    trim_sheets = named_like_trims(source)
    seen, count = Counter[str](), sum(section is not None for _, section in found)
    for part, section in found or [(whole, None)]:
        seen[part.id] += 1
        part.id += f" #{seen[part.id]}" if seen[part.id] > 1 else ""
        part.is_alone = count == 1
        part.take_choices(choices, options)
        apply_choices(part, section, trim_sheets, memo)
    parts = [part for part, _ in found] or [whole]
    _refuse_before_unread_pages(parts)
    return parts


def _refuse_before_unread_pages(parts: Sequence[Part]) -> None:
    """A table that may go on in them must not be taken for whole."""
    for before, part in pairwise(each for each in parts if not each.skipped):
        if before.table and part.is_unread:
            before.problems.append(
                f"{before.where}: '{before.name}' may go on in {part.name}, which cannot be read. "
                f"If it does not, skip '{part.name}'."
            )


class _Cutter:
    """Of one sheet."""

    def __init__(self, source: Source, sheet: Sheet, choices: Choices) -> None:
        self._source, self._sheet = source, sheet
        self._id = "/".join(filter(None, (source.name, sheet.name)))
        place = source.name, sheet.name
        self._corrections = [each for each in choices.corrections if each.place[:2] == place]

    def parts(self, options: TableOptions, memo: Memo) -> list[tuple[Part, Section | None]]:
        corrected = with_lines_corrected(self._source, self._sheet, self._corrections)
        layout = memo.of(self._id, _layout)
        sections, titles_alone, gaps = layout(corrected, self._source.path, options.columns)
        parts = [*self._tables(sections), *starmap(self._title_alone, titles_alone.items())]
        parts += [self._pages(*run) for run in _other_pages(self._sheet, parts)]
        if len(self._source.sheets) == 1:  # in a larger workbook, the count runs over the sheets
            is_extract = len(sections) == 1 and sum(not gap.is_inside for gap in gaps) > 1
            parts += [self._missing(gap, is_extract) for gap in gaps]
        found = zip_longest(parts or [self._all_of_it()], sections)
        return sorted(found, key=lambda pair: pair[0].first_figures_line)

    def _part(self, name: str | None, first: int, last: int) -> Part:
        source, sheet = self._source, self._sheet
        shown = name or sheet.name or source.path.stem
        own = [each for each in self._corrections if first <= each.line <= last]
        part_id = f"{self._id}/{name}" if name else self._id
        return Part(part_id, source.path, source.name, shown, sheet, (first, last), corrections=own)

    def _tables(self, sections: Sequence[Section]) -> Iterator[Part]:
        titles = Counter(title for section in sections for title in {*section.titles})
        for number, section in enumerate(sections, 1):
            lines = [line for column in section.columns for line in column.places.lines]
            name = section.name or (
                _own_title(section, titles) or f"table {number}" if sections[1:] else None
            )
            starts = (start for start in self._sheet.page_starts if start <= lines[0])
            part = self._part(name, max([section.first_line, *starts]), max(lines))
            part.columns = _source_columns(section)
            part.skipped = LIST_OF_TANKS if section.problem == LIST_OF_TANKS else None
            part.warnings += ["its sheet is hidden, and may be out of date"] * self._sheet.is_hidden
            yield part

    def _title_alone(self, name: str, line: int) -> Part:
        part = self._part(name, line, line)
        part.problems.append(
            f"{part.where}, line {line}: '{name}' has a title, but no table under it. "
            "Add its table, or skip it."
        )
        return part

    def _pages(self, first: int, last: int, is_scan: bool) -> Part:
        starts = self._sheet.page_starts
        part = self._part(page_span(first, last), starts[first - 1], starts[last - 1])
        part.is_unread = is_scan
        if is_scan:
            part.problems.append(f"{part.where}, {part.name}: a scan, with no text. {SCAN_CURE}.")
        else:
            end = (*starts, math.inf)[last]
            rows = (row for row in self._sheet.rows if starts[first - 1] <= row.line < end)
            _skip_unless_figures(part, list(filter(_is_mostly_figures, rows)))
        return part

    def _missing(self, gap: Gap, is_extract: bool) -> Part:
        part = self._part(f"missing {gap.pages}", gap.line, gap.line)
        part.is_unread = True
        part.skipped = _EXTRACT if is_extract and not gap.is_inside else None
        part.problems.append(
            f"{part.where}: by its own page numbers, it lacks {gap.pages}. Get the whole file. "
            f"If the ship needs nothing from there, skip '{part.name}'."
        )
        return part

    def _all_of_it(self) -> Part:
        """For a sheet that has no other part."""
        rows = self._sheet.rows
        part = self._part(None, 1, max((row.line for row in rows), default=1))
        if rows or self._sheet.name:
            _skip_unless_figures(part, [row for row in rows if sum(map(is_figure, row.filled)) > 1])
        else:
            part.problems.append(
                f"{part.where}: no rows, as it is empty. Copy it again, or skip it."
            )
        return part


def _skip_unless_figures(part: Part, rows_of_figures: Sequence[Row]) -> None:
    if len(rows_of_figures) > 2:
        part.problems.append(
            f"{part.where}, line {rows_of_figures[0].line}: its figures are in no table. "
            "Add a header, or skip it."
        )
    else:
        part.skipped = _NO_FIGURES


def _is_mostly_figures(row: Row) -> bool:
    """As a line of a cover or of the contents is not."""
    return sum(map(is_figure, row.filled)) > max(len(row.filled) / 2, 1)


def _layout(
    sheet: Sheet, path: Path, given: Sequence[str]
) -> tuple[list[Section], dict[str, int], list[Gap]]:
    sections = find_sections(sheet, path, given)
    lines = [line for each in sections for line in each.columns[0].places.lines]
    return sections, _titles_alone(sheet, sections), list(gaps_in(sheet, lines))


def _own_title(section: Section, titles: Counter[str]) -> str | None:
    """The first that no other table of the sheet has."""
    own = (title for title in section.titles if titles[title] == 1 and "page" not in title.lower())
    return next((title[:60].strip() for title in own if any(map(str.isalpha, title))), None)


def _source_columns(section: Section) -> list[SourceColumn]:
    counts = Counter(column.heading.text for column in section.columns)
    return [
        SourceColumn(text if text and counts[text] == 1 else f"column {n}", text, c.cells, c.places)
        for n, c in enumerate(section.columns, 1)
        for text in [c.heading.text]
    ]


def _titles_alone(sheet: Sheet, sections: Sequence[Section]) -> dict[str, int]:
    """The tanks that a title names and no table is for, each with its line."""
    taken = {names.folded(each.name or names.tank_name(each.titles) or "") for each in sections}
    titles = ((row.line, " ".join(row.filled)) for row in sheet.rows if ":" in "".join(row.cells))
    stated = [(each, line) for line, title in titles for each in names.stated_names([title])]
    # A tank's other titles, such as its name under its id, name no other tank.
    labels = {each.label for each, _ in stated if names.folded(each.name) in taken}
    return {
        each.name: line
        for each, line in stated
        if names.folded(each.name) not in taken and (each.label in labels or not sections)
    }


def _other_pages(sheet: Sheet, parts: Sequence[Part]) -> Iterator[tuple[int, int, bool]]:
    """Each run of scans, and of other pages that are in no part."""
    spans = (part.pages for part in parts if part.pages)
    used = {page for first, last in spans for page in range(first, last + 1)}
    rest = sorted({*range(1, len(sheet.page_starts) + 1)} - used - {*sheet.pictures})
    for pages, is_scan in ((sheet.pictures, True), (rest, False)):
        yield from ((run[0], run[-1], is_scan) for run in consecutive(pages))

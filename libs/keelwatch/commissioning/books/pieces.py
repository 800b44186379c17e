"""Cutting a file into its parts, so that each of its sheets, titles and pages is in one."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

from keelwatch.commissioning.books.choices import (
    EVERY_OTHER_COLUMN,
    LEFT_OUT,
    Choices,
    ColumnChoice,
    Correction,
)
from keelwatch.commissioning.books.memo import Memo
from keelwatch.commissioning.books.page_numbers import Gap, gaps_in, page_span
from keelwatch.commissioning.books.parts import Part, SourceColumn
from keelwatch.commissioning.books.sources import Source
from keelwatch.errors import InputError, suggest
from keelwatch.tables.curves import consecutive
from keelwatch.tables.figures import is_figure
from keelwatch.tables.formats.recognise import SCAN_CURE
from keelwatch.tables.grid import Row, Sheet, retyped
from keelwatch.tables.headings import Heading, parse_heading
from keelwatch.tables.layout import names
from keelwatch.tables.layout.pages import RawColumn, Section
from keelwatch.tables.layout.sections import LIST_OF_TANKS, find_sections
from keelwatch.tables.options import TableOptions
from keelwatch.tables.reader import make_table
from keelwatch.tables.table import where_in

_NO_FIGURES = "it has no table"
_EXTRACT = "the file is one table, cut out of a book"


def parts_of(source: Source, choices: Choices, options: TableOptions, memo: Memo) -> list[Part]:
    """In the file's order. Each has its choices, and its table if it has one."""
    whole = Part(source.name, source.path, source.name, source.name)
    found: list[tuple[Part, Section | None]] = []
    try:
        for sheet in source.sheets:
            found += _sheet_parts(source, sheet, choices, options, memo)
    except InputError as error:
        whole.problems, found = [str(error)], []
    if source.is_other:
        whole.skipped = "it is no file of tables"
    whole.problems += filter(None, [source.problem])
    trim_sheets = _named_like_trims(source)
    seen, count = Counter[str](), sum(section is not None for _, section in found)
    for part, section in found or [(whole, None)]:
        seen[part.id] += 1
        part.id += f" #{seen[part.id]}" if seen[part.id] > 1 else ""
        part.is_alone = count == 1
        part.take_choices(choices, options)
        _apply(part, section, trim_sheets, memo)
    parts = [part for part, _ in found] or [whole]
    _refuse_before_unread_pages(parts)
    return parts


def line_text(row: Row) -> str:
    """A line as a correction quotes it."""
    return " ".join(row.text.split()) or " ".join(row.filled)


def _refuse_before_unread_pages(parts: Sequence[Part]) -> None:
    """A table that may go on in them must not be taken for whole."""
    for before, part in pairwise(each for each in parts if not each.skipped):
        if before.table and part.is_unread:
            before.problems.append(
                f"{before.where}: '{before.name}' may go on in {part.name}, which cannot be read. "
                f"If it does not, skip '{part.name}'."
            )


def _sheet_parts(
    source: Source, sheet: Sheet, choices: Choices, options: TableOptions, memo: Memo
) -> list[tuple[Part, Section | None]]:
    corrections = [c for c in choices.corrections if c.place[:2] == (source.name, sheet.name)]
    corrected = _with_lines_corrected(source, sheet, corrections)
    home = "/".join(filter(None, (source.name, sheet.name)))
    sections, titles_alone, gaps = memo.of(home, _layout)(corrected, source.path, options.columns)

    def part(name: str | None, first: int, last: int) -> Part:
        shown = name or sheet.name or source.path.stem
        own = [each for each in corrections if first <= each.line <= last]
        part_id = f"{home}/{name}" if name else home
        return Part(part_id, source.path, source.name, shown, sheet, (first, last), corrections=own)

    found: list[tuple[Part, Section | None]] = []
    titles = Counter(title for section in sections for title in {*section.titles})
    for number, section in enumerate(sections, 1):
        lines = [line for column in section.columns for line in column.places.lines]
        name = section.name or (
            _own_title(section, titles) or f"table {number}" if sections[1:] else None
        )
        page_start = max((start for start in sheet.page_starts if start <= lines[0]), default=0)
        each = part(name, max(section.first_line, page_start), max(lines))
        each.columns = _source_columns(section)
        each.skipped = LIST_OF_TANKS if section.problem == LIST_OF_TANKS else None
        each.warnings += ["its sheet is hidden, and may be out of date"] * sheet.is_hidden
        found.append((each, section))
    where = where_in(source.path, sheet.name)
    for name, line in titles_alone.items():
        each = part(name, line, line)
        each.problems.append(
            f"{where}, line {line}: '{name}' has a title, but no table under it. "
            "Add its table, or skip it."
        )
        found.append((each, None))
    for first, last, is_scan in _other_pages(sheet, [each for each, _ in found]):
        pages = page_span(first, last)
        each = part(pages, sheet.page_starts[first - 1], sheet.page_starts[last - 1])
        each.is_unread = is_scan
        if is_scan:
            each.problems.append(f"{where}, {pages}: a scan, with no text. {SCAN_CURE}.")
        else:
            next_start = (*sheet.page_starts, math.inf)[last]
            rows = (
                row for row in sheet.rows if sheet.page_starts[first - 1] <= row.line < next_start
            )
            _skip_unless_figures(each, [row for row in rows if _is_mostly_figures(row)])
        found.append((each, None))
    # A file of one table may be cut out of a book, and so may each sheet of a workbook.
    is_extract = len(sections) == 1 and sum(not gap.is_inside for gap in gaps) > 1
    for gap in gaps if len(source.sheets) == 1 else ():
        each = part(f"missing {gap.pages}", gap.line, gap.line)
        each.is_unread = True
        each.skipped = _EXTRACT if is_extract and not gap.is_inside else None
        each.problems.append(
            f"{where}: by its own page numbers, it lacks {gap.pages}. Get the whole file. If the "
            f"ship needs nothing from there, skip '{each.name}'."
        )
        found.append((each, None))
    if not found:
        each = part(None, 1, max((row.line for row in sheet.rows), default=1))
        if sheet.rows or sheet.name:
            rows_of_figures = [row for row in sheet.rows if sum(map(is_figure, row.filled)) > 1]
            _skip_unless_figures(each, rows_of_figures)
        else:
            each.problems.append(f"{where}: no rows, as it is empty. Copy it again, or skip it.")
        found.append((each, None))
    return sorted(found, key=lambda pair: pair[0].first_figures_line)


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


def _with_lines_corrected(source: Source, sheet: Sheet, corrections: Sequence[Correction]) -> Sheet:
    rows = {row.line: [row] for row in sheet.rows}
    for each in (each for each in corrections if each.column is None):
        now_there = "".join(map(line_text, rows.get(each.line, [])))
        if now_there != " ".join(each.was.split()):
            raise InputError(_changed(str(source.path), each, now_there))
        rows[each.line] = retyped(sheet, each.line, each.now, source.path)
    kept = [row for _, each in sorted(rows.items()) for row in each]
    return sheet._replace(rows=kept, is_clean=sheet.is_clean and not corrections)


def _changed(where: str, correction: Correction, now_there: str) -> str:
    return (
        f"{where}, line {correction.line}: a correction is for '{correction.was[:80]}', but the "
        f"file now has '{now_there[:80]}'. Remove the correction, or make it again."
    )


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


def _named_like_trims(source: Source) -> set[str]:
    """Sheets that are named by a figure alone, unless they are simply counted from 1."""
    headings = (parse_heading(sheet.name) for sheet in source.sheets if sheet.name)
    found = {
        each.text for each in headings if each.key is not None and not (each.others or each.name)
    }
    return set() if all(text.isdigit() and text != "0" for text in found) else found


def _apply(part: Part, section: Section | None, trim_sheets: set[str], memo: Memo) -> None:
    if section and part.sheet:
        section = _with_columns_chosen(part, _with_cells_corrected(part, section))
        if section.columns:
            section = _with_trim_and_mode(part, section, trim_sheets)
            part.table = memo.of(part.id, make_table)(part.path, part.sheet, section, part.options)
        else:
            part.skipped = part.skipped or "all its columns are left out"


def _with_cells_corrected(part: Part, section: Section) -> Section:
    wanted = {(each.line, each.column - 1): each for each in part.corrections if each.column}
    columns = []
    for column in section.columns:
        cells = list(column.cells)
        for row in range(len(cells) if wanted else 0):
            if each := wanted.pop(column.places.at(row), None):
                if cells[row] != each.was:
                    part.problems.append(_changed(str(part.path), each, cells[row]))
                cells[row] = each.now.strip()
        columns.append(replace(column, cells=cells))
    part.corrections = [each for each in part.corrections if each not in wanted.values()]
    return replace(section, columns=columns)


def _with_columns_chosen(part: Part, section: Section) -> Section:
    chosen = part.choice.columns
    for key in sorted(chosen.keys() - {*part.like, EVERY_OTHER_COLUMN}):
        part.problems.append(
            f"{part.path}: a choice names a column '{key}', which '{part.name}' does not have. "
            f"{suggest(key, part.like)}"
        )
    meant = [parse_heading(each.means) for each in chosen.values() if each.means]
    taken = {each.name for each in meant if each.key is None}
    columns: list[RawColumn] = []
    for key, column in zip(part.like, section.columns, strict=True):
        choice = chosen.get(key) or chosen.get(EVERY_OTHER_COLUMN) or ColumnChoice()
        heading = parse_heading(choice.means) if choice.means else column.heading
        if not choice.means and heading.name and heading.name in taken and heading.key is None:
            heading = Heading(heading.text, others=(heading.text,))  # another was chosen for that
        if choice.means != LEFT_OUT:
            columns.append(replace(column, heading=heading, times=choice.times))
    is_all_said = EVERY_OTHER_COLUMN in chosen or chosen.keys() >= {*part.like}
    return replace(section, columns=columns, problem=None if is_all_said else section.problem)


def _with_trim_and_mode(part: Part, section: Section, trim_sheets: set[str]) -> Section:
    """A choice, or else the sheet's name, may say what all of the table is for."""
    sheet, has = part.sheet_name or "", {each.name for each in section.meanings}
    trim = names.stated_trim([sheet, part.path.stem] if "draft" in has else [sheet])
    # A bare number may be a tank's id, but for a table by draft it can only be a trim.
    if not trim and "draft" in has and sheet in trim_sheets:
        trim = sheet
    if (trim_m := part.choice.trim_m) is not None:
        trim = f"{abs(trim_m)} m {'aft' if trim_m < 0 else 'fwd'}"
    if trim and section.lacks_trim:
        section = section.with_column("Trim", trim)
    elif trim_m is not None:
        part.warnings.append("it has trims of its own, so the trim that was chosen is not used")
    elif "draft" in has and section.lacks_trim:
        _ask_trim(part, names.stated_trim(section.titles))
    mode = part.choice.mode or names.stated_mode([sheet, *section.titles[::-1], part.path.stem])
    if mode and has & {"shear", "sagging", "hogging"} and "mode" not in has:
        section = section.with_column("mode", mode)
    return section


def _ask_trim(part: Part, said: str | None) -> None:
    """A trim in a note under the table may be what the table is for, or only its limit."""
    if said and parse_heading(said).key:
        part.problems.append(
            f"{part.where}: a note speaks of a trim of {said}. Say what trim the table is for, as "
            "trim_m in --choices."
        )

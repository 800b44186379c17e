"""Making a part's table, with what a person has chosen and corrected."""

import re
from collections.abc import Sequence
from dataclasses import replace

from keelwatch.commissioning.books.choices import (
    EVERY_OTHER_COLUMN,
    LEFT_OUT,
    ColumnChoice,
    Correction,
)
from keelwatch.commissioning.books.memo import Memo
from keelwatch.commissioning.books.parts import Part
from keelwatch.commissioning.books.sources import Source
from keelwatch.errors import InputError, suggest
from keelwatch.tables.grid import Row, Sheet, retyped
from keelwatch.tables.headings import Heading, parse_heading
from keelwatch.tables.layout import names
from keelwatch.tables.layout.pages import RawColumn, Section
from keelwatch.tables.reader import make_table

_NO_USUAL_MODE = re.compile(r"(?i)\b(flood|damage|not for)")


def line_text(row: Row) -> str:
    """A line as a correction quotes it."""
    return " ".join(row.text.split()) or " ".join(row.filled)


def with_lines_corrected(source: Source, sheet: Sheet, corrections: Sequence[Correction]) -> Sheet:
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


def named_like_trims(source: Source) -> set[str]:
    """Sheets that are named by a figure alone, unless they are simply counted from 1."""
    headings = (parse_heading(sheet.name) for sheet in source.sheets if sheet.name)
    found = {
        each.text for each in headings if each.key is not None and not (each.others or each.name)
    }
    return set() if all(text.isdigit() and text != "0" for text in found) else found


def apply_choices(part: Part, section: Section | None, trim_sheets: set[str], memo: Memo) -> None:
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
    elif has & {"draft", "volume"} and section.lacks_trim:
        if not (said := names.stated_trim(section.titles)):
            # As in "Trim (Ta-Tf) = 1 m", whose brackets may change the sign.
            bare = [re.sub(r"[(\[]\D*?[)\]]", " ", title) for title in section.titles]
            _ask_trim(part, names.stated_trim(bare))
        elif "draft" in has:
            _ask_trim(part, said)
    mode = part.choice.mode or names.stated_mode([sheet, *section.titles[::-1], part.path.stem])
    if not part.choice.mode and any(map(_NO_USUAL_MODE.search, section.titles)):
        mode = None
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

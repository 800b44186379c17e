"""A file as rows of cells, whatever separates them."""

import csv
import re
from collections import Counter
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

from keelwatch.errors import InputError
from keelwatch.tables import limits
from keelwatch.tables.figures import is_figure
from keelwatch.tables.formats.recognise import SCAN_CURE, check_is_table_text, form_of
from keelwatch.text import decode, read_bytes

SPACES = " "
OTHER_WORKBOOK = "an XLS, XLSB or ODS workbook"
_DELIMITERS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", SPACES: "spaces"}
_CLEAN = re.compile(
    r"[a-z]{1,20}_[a-z]{1,5}(?:,[a-z0-9][-a-z0-9_@=.]{0,60})++\n"
    r"(?:-?+[0-9]{1,20}+(?:\.[0-9]{1,20}+)?+[,\n])++(?<=\n)"
)
_EXCELS_HINT = re.compile(r'"?sep=([\t;|,])"?\W*')
_RULE = re.compile(r"[-=_─━═]{4,}")
_NO_WORD = re.compile(r"[\W_]*")
# What belongs to the figure before it: a side, or inches.
_SPACED_CELL = re.compile(
    r"""\d+['’′] ?-? ?\d[\d.]*(?: \d+/\d+)?["”″]"""
    r"|[^ \t]*\d[ \t]+(?:[FAPS]|(?i:fwd|aft))(?![^ \t])|[^ \t]+"
)
_SAMPLE_LINES = 150

Progress = Callable[[str, int, int], None]  # what is being done, how many are done, and of how many


class Row(NamedTuple):
    line: int
    cells: tuple[str, ...]
    text: str = ""  # the line as it stands, where only spaces separate the cells

    @property
    def filled(self) -> tuple[str, ...]:
        return tuple(filter(None, self.cells))

    @property
    def indent(self) -> int:
        """How many empty cells it starts with."""
        return next(column for column, cell in enumerate(self.cells) if cell)


class Sheet(NamedTuple):
    """The rows that hold anything."""

    rows: list[Row]
    form: str  # for people
    name: str | None = None  # in a workbook
    delimiter: str | None = None  # in text
    is_clean: bool = False  # one row of headings over plain numbers, as Keelwatch writes a table
    is_hidden: bool = False
    page_starts: tuple[int, ...] = ()  # in a PDF, the first line of each page
    pictures: tuple[int, ...] = ()  # the pages that are scans, from 1


def read_sheets(path: Path, encoding: str | None = None) -> list[Sheet]:
    """The sheets that are not hidden."""
    return [sheet for sheet in read_all_sheets(path, encoding) if not sheet.is_hidden]


def read_all_sheets(
    path: Path, encoding: str | None = None, progress: Progress | None = None
) -> list[Sheet]:
    """Text and a PDF each give one sheet."""
    data = read_bytes(path, limits.MAX_BYTES)
    form = form_of(data, path)
    if form == "text":
        text, encoding, _ = decode(data, path, encoding)
        check_is_table_text(text, path)
        return [_text_sheet(text, encoding, path)]
    if form == "pdf":
        return [_pdf_sheet(data, path, progress)]
    from keelwatch.tables.formats.apart import read_apart
    from keelwatch.tables.workbook import all_sheets, text_rows

    if form == "xlsx":
        sheets, shown = all_sheets(data, path), "a workbook"
    else:
        shown = OTHER_WORKBOOK
        found = read_apart(form, data, path)
        sheets = [(name, hid, text_rows(enumerate(rows, 1), path)) for name, hid, rows in found]
    return [
        Sheet([Row(*row) for row in rows], shown, name, is_hidden=is_hidden)
        for name, is_hidden, rows in sheets
    ]


def _pdf_sheet(data: bytes, path: Path, progress: Progress | None) -> Sheet:
    from keelwatch.tables.formats.apart import read_apart

    lines: list[str] = []
    starts, pictures = [], []
    for page, (count, page_lines, is_picture) in enumerate(read_apart("pdf", data, path), 1):
        starts.append(len(lines) + 1)
        lines += page_lines or [""]
        pictures += [page] * is_picture
        if progress:
            progress(f"Pages of {path.name}", page, count)
    if len(pictures) == len(starts) or not any(lines):
        raise InputError(f"{path}: this PDF is a scan, and has no text. {SCAN_CURE}.")
    sheet = _text_sheet("\n".join(lines), "PDF", path, SPACES)
    return sheet._replace(page_starts=tuple(starts), pictures=tuple(pictures))


def _text_sheet(text: str, form: str, path: Path, delimiter: str | None = None) -> Sheet:
    limits.check(path, text.count("\n"), 2 * limits.MAX_ROWS, "lines")
    lines = text.split("\n")
    limits.check(path, sum(map(bool, map(str.strip, lines))), limits.MAX_ROWS, "rows")
    limits.check(path, max(map(len, lines)), 50 * limits.MAX_COLUMNS, "characters in a line")
    is_clean = _is_clean(text, lines)
    if stated := _EXCELS_HINT.fullmatch(lines[0]):
        delimiter, lines[0] = stated[1], ""
    elif delimiter is None:
        delimiter = "," if is_clean else _delimiter(lines)
    cuts = (
        sum(len(line.split()) for line in lines) if delimiter == SPACES else text.count(delimiter)
    )
    limits.check(path, cuts, limits.MAX_CELLS, "cells")
    if is_clean:
        rows = [Row(n, tuple(line.split(","))) for n, line in enumerate(lines, 1) if line]
    elif delimiter == SPACES:
        rows = _spaced(lines)
    else:
        rows = list(_delimited(lines, delimiter, path))
    if delimiter == "\t":
        rows = _without_aligning_tabs(rows)
    widest = max((len(row.cells) for row in rows), default=0)
    limits.check(path, widest, limits.MAX_COLUMNS, "columns")
    return Sheet(rows, f"{form} text with {_DELIMITERS[delimiter]}", None, delimiter, is_clean)


def _is_clean(text: str, lines: list[str]) -> bool:
    """Such a file leaves nothing to work out about its delimiter or its layout."""
    return bool(_CLEAN.fullmatch(text)) and len({line.count(",") for line in lines[:-1]}) == 1


def _without_aligning_tabs(rows: list[Row]) -> list[Row]:
    """If all rows have as many cells filled, extra tabs were typed only to line the columns up."""
    shapes = {(len(row.filled), bool(row.cells[0])) for row in rows if row.filled[1:]}
    return [row._replace(cells=row.filled) for row in rows] if len(shapes) == 1 else rows


def _delimiter(lines: list[str]) -> str:
    """The one that cuts the most lines into figures, and into the same number of them."""
    filled = [line for line in lines if line.strip()]
    sample = [line[:300] for line in filled[:: len(filled) // _SAMPLE_LINES + 1]]
    present = [each for each in _DELIMITERS if any(each in line for line in sample)]

    def score(delimiter: str) -> float:
        if delimiter == SPACES:
            rows = [line.split() for line in sample]
        else:
            rows = [next(csv.reader([line], delimiter=delimiter)) for line in sample]
        rows = [row for row in rows if len(row) > 1]
        shares = (
            sum(is_figure(cell.strip()) or not cell for cell in row[:8]) / len(row[:8])
            for row in rows
        )
        alike = max(Counter(map(len, rows)).values(), default=0)
        # A comma or a space may be part of a number. The others never are.
        return (sum(shares) + alike / 2) * {",": 0.9, SPACES: 0.85}.get(delimiter, 1)

    if SPACES in present and "," in present and _commas_are_in_numbers(sample):
        present.remove(",")
    return max(present, key=score) if len(present) > 1 else (present or [","])[0]


def _commas_are_in_numbers(lines: list[str]) -> bool:
    number = r"\S?[\d.]+(,\d+)?"
    spaced = sum(bool(re.fullmatch(rf"\s*{number}(\s+{number}|\s+[A-Z])+\s*", s)) for s in lines)
    # Titles and headers on each page may outnumber the rows.
    worded = sum(bool(re.match(r"\W*[^\W\d]{2}", line)) for line in lines)
    return spaced > (len(lines) - worded) / 2


def _delimited(lines: list[str], delimiter: str, path: Path) -> Iterator[Row]:
    reader = csv.reader((f"{line}\n" for line in lines), delimiter=delimiter, skipinitialspace=True)
    last = 0
    try:
        for record in reader:
            first, last = last + 1, reader.line_num
            if last > first:  # a heading may have line breaks in it, but a figure may not
                if last - first > 5 * len(record) or lines[first - 1].count('"') % 2 == 0:
                    raise csv.Error("a quotation mark is not closed")
                if any(
                    cell.count(delimiter) and "\n" in cell and is_figure(cell[0]) for cell in record
                ):
                    raise csv.Error("a quotation mark is not closed")
                record = [" ".join(cell.split()) for cell in record]
            cells = tuple([cell.strip()[: limits.MAX_CELL_CHARACTERS] for cell in record])
            if not _NO_WORD.fullmatch("".join(cells)):
                yield Row(first, cells)
    except csv.Error as error:
        raise InputError(f"{path}, line {last and first}: {error}. Correct it.") from error


def _spaced(lines: list[str]) -> list[Row]:
    rows = []
    # Beside plain spaces, a no-break space groups thousands.
    unbroken = (
        sum(" " in line.strip() for line in lines) < sum("\xa0" in line for line in lines) / 2
    )
    for number, line in enumerate(lines, 1):
        text = _RULE.sub(lambda rule: " " * len(rule[0]), line.expandtabs())
        text = re.sub(r"[|│]|(?<!\S)\*(?!\S)", " ", text.replace("\xa0", " ") if unbroken else text)
        if not _NO_WORD.fullmatch(text):
            rows.append(spaced_row(number, text))
    # Columns that are set wide apart may have single spaces within their cells.
    wide = [row._replace(cells=_cut(re.split(r" {2,}", row.text.strip()))) for row in rows]
    return wide if _evenness(wide) > _evenness(rows) else rows


def spaced_row(line: int, text: str) -> Row:
    return Row(line, _cut(_SPACED_CELL.findall(text)), text)


def retyped(sheet: Sheet, line: int, text: str, path: Path) -> list[Row]:
    """The row that a line would give if it had this text. A workbook's cells are parted by tabs."""
    if sheet.delimiter == SPACES:
        rows = _spaced([text])
    else:
        rows = list(_delimited([text], sheet.delimiter or "\t", path))
    return [row._replace(line=line) for row in rows]


def _cut(cells: list[str]) -> tuple[str, ...]:
    return tuple([cell[: limits.MAX_CELL_CHARACTERS] for cell in cells])


def _evenness(rows: list[Row]) -> int:
    widths = Counter(len(row.cells) for row in rows if row.cells[1:] and is_figure(row.cells[-1]))
    return max(widths.values(), default=0)

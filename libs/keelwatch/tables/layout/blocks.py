"""Telling rows of figures from the titles, headers and page numbers among them."""

import math
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import accumulate, groupby
from statistics import median

from keelwatch.tables.figures import Damaged, is_figure, to_number
from keelwatch.tables.grid import SPACES, Row, Sheet
from keelwatch.tables.headings import parse_heading
from keelwatch.tables.layout.names import NUMBER_AND_SIDE

_PLAIN = re.compile(r"[-\d.]+")
_FOOTER = re.compile(r"(?i)(#+ |grand )?(total|sum|page|sheet|capacity|date|note|density|print)|# ")
_LABELLED = re.compile(r"[^\W\d]{4}[^\d:]*:")  # as in "Compartment: 1P"
_PAGE_NUMBER = re.compile(r"(?i)[- ]*(?:page ?\d+|(?:page |sheet )?\d+ ?(?:of|/) ?\d+)[- ]*")
_ENDS_PAGE = re.compile(r"(?i)(page ?\d+|\d ?(of|/) ?\d+)[- ]*$")
_MOST_PIECES = 4  # that a row is split into
_LARGEST_KEY = 90


@dataclass
class Block:
    """Rows of figures, and the text that stands above them."""

    above: list[Row] = field(default_factory=list)
    body: list[Row] = field(default_factory=list)
    page_end: int = 0  # the line of the first page number above it


def split_blocks(sheet: Sheet) -> Iterator[Block]:
    """The last block has no body if there is text under the last figures."""
    if sheet.is_clean:
        yield Block(sheet.rows[:1], sheet.rows[1:])
        return
    sorter = _Sorter(sheet)
    block = Block()
    for at, row in enumerate(sheet.rows):
        text = " ".join(row.cells)
        if not (block.body or block.page_end) and _ENDS_PAGE.search(text):
            block.page_end = row.line
        if _PAGE_NUMBER.fullmatch(text):
            continue
        if sorter.is_figures(at, bool(block.body)):
            block.body.append(row)
            continue
        if block.body:
            yield block
            block = Block()
        block.above.append(row)
        sorter.note_text(row)
    yield block


def usual_width(rows: Sequence[Row]) -> int:
    """Wide rows count for more, so that split rows and page numbers do not decide."""
    widths = Counter(len(row.cells) for row in rows)
    width = max(widths, key=lambda width: (width * widths[width], width))
    return width + (width > 1 and widths[1] >= widths[width] >= 2)  # each level on its own line


def mended(rows: list[Row], width: int, sheet: Sheet, period: int) -> Iterator[Row]:
    """Rows with split ones joined. One that cannot be laid under the header is marked."""
    at, rows = 0, _with_ends_returned(rows, width) if sheet.delimiter == SPACES else rows
    while at < len(rows):
        row, count = rows[at], 1
        size = len(row.cells)
        if size == width and (row.cells[-1] or sheet.delimiter == SPACES):
            yield row
        elif row.filled == row.cells[:1] and _is_lone_id(rows, at):
            missing = Damaged(f"'{row.cells[0]}' has no figures")
            yield Row(row.line, (row.cells[0], *[missing] * (width - 1)))
        elif (count := _pieces_of_row(rows, at, width, sheet)) > 1:
            yield Row(row.line, tuple(c for each in rows[at : at + count] for c in each.filled))
        elif sheet.delimiter == SPACES and size % width == 0:
            yield from (Row(row.line, row.cells[n : n + width]) for n in range(0, size, width))
        elif _fits(rows, at, width, sheet, period):
            yield Row(row.line, (*row.cells, *[""] * width)[:width])
        elif size > 1 or not row.cells[0].strip("-").isdigit():  # else a page number
            cure = ". With decimal commas, separate the cells by semicolons"
            why = f"its row has {size} cells under {width} headings"
            why += cure if size > width and sheet.delimiter == "," else ""
            yield Row(row.line, (row.cells[0], *[Damaged(why)] * (width - 1)))
        at += count


def _with_ends_returned(rows: list[Row], width: int) -> list[Row]:
    """Text from a PDF may have a page's last columns on one line, after the rest of the page."""
    whole: list[Row] = []
    for row in rows:
        size = len(whole[-1].cells) if whole else width
        if len(row.cells) > width > size > 1:
            # The figure that ends one row may touch the next. Its decimals say where they part.
            decimals = len(row.cells[-1].partition(".")[2])
            ends = re.sub(rf"(\.\d{{{decimals}}})(?=-?\d+\.)", r"\1 ", " ".join(row.cells)).split()
            short = list(next(groupby(reversed(whole), lambda each: len(each.cells)))[1])
            if len(ends) == len(short) * (width - size):
                for n, each in enumerate(reversed(short)):
                    end = ends[n * (width - size) : (n + 1) * (width - size)]
                    whole[n - len(short)] = Row(each.line, (*each.cells, *end))
                continue
        whole.append(row)
    return whole


def _is_lone_id(rows: list[Row], at: int) -> bool:
    """Whether a cell on its own is text, whose figures do not follow on the next line."""
    return not any(is_figure(row.filled[0]) for row in rows[at : at + 2])


def _pieces_of_row(rows: list[Row], at: int, width: int, sheet: Sheet) -> int:
    sizes = [len(row.filled) for row in rows[at : at + _MOST_PIECES]]
    if sheet.delimiter != SPACES:
        return 2 if width > 2 and sum(sizes[:2]) == width and _runs_on(rows, at) else 1
    return next((n for n, total in enumerate(accumulate(sizes), 1) if total == width), 1)


def _runs_on(rows: list[Row], at: int) -> bool:
    """Whether the next line is the rest of a row. Two rows may just have cells left empty."""
    row, size = rows[at], len(rows[at].filled)
    if at + 1 == len(rows) or not all(row.cells[:size]):
        return False
    rest = rows[at + 1]
    if size == 1 or not any(rest.cells[:size]):
        return True
    if at == 0 or at + 2 == len(rows) or not all(rest.cells[: len(rest.filled)]):
        return False
    before, level, doubtful, after = (to_number(each.cells[0]) for each in rows[at - 1 : at + 3])
    in_step = math.isclose(level - before, after - level, rel_tol=0.01)
    return in_step and not min(level, after) <= doubtful <= max(level, after)


def _fits(rows: list[Row], at: int, width: int, sheet: Sheet, period: int) -> bool:
    """Whether a row's cells are sure to stand in their own columns."""
    cells = rows[at].cells
    if sheet.delimiter is None or len(cells) == width:
        return True
    if len(cells) > width:
        return sheet.delimiter != SPACES and not any(map(is_figure, cells[width:]))
    if len(cells) % period == 0:
        return True
    near = [len(row.cells) for row in (*rows[max(at - 1, 0) : at], *rows[at + 1 : at + 2])]
    return sheet.delimiter != SPACES and len(cells) > 1 and len(cells) in near


class _Sorter:
    """Errs towards figures: a doubtful row is then named as a fault, where text would be lost."""

    def __init__(self, sheet: Sheet) -> None:
        self._rows, self._spaced = sheet.rows, sheet.delimiter == SPACES
        self._seen: set[tuple[str, ...]] = set()
        self._under_header = False
        sample = sheet.rows[:: len(sheet.rows) // 100 + 1]
        counted = [(row, _count(row)) for row in sample if len(row.filled) > 1]
        weights: Counter[int] = Counter()
        for row, count in counted:
            weights[len(row.filled)] += count
        self._width = max(weights, key=weights.__getitem__, default=2)
        usual = [(row, n) for row, n in counted if n and len(row.filled) == self._width]
        self._figures = median([count for _, count in usual] or [2])
        self._first = Counter([row.indent for row, _ in usual] or [0]).most_common(1)[0][0]
        self._text_keys = sum(not is_figure(row.filled[0]) for row, _ in usual) > len(usual) / 2

    def note_text(self, row: Row) -> None:
        if len(row.filled) > 1:
            self._seen.add(row.filled)
        self._under_header |= len(row.filled) >= max(self._width - 1, 2)

    def is_figures(self, at: int, in_body: bool) -> bool:
        row = self._rows[at]
        cells = row.filled
        if cells in self._seen or NUMBER_AND_SIDE.fullmatch(" ".join(cells)):
            return False
        if not is_figure(cells[0]):
            return self._is_labelled_figures(at, in_body)
        if not self._has_figures(row):
            return in_body and len(cells) == self._width and not self._spaced
        if in_body:
            return True
        if self._spaced:
            return self._follows_whole_header(at) or not self._is_line_of_keys(at)
        if row.indent > self._first:  # a header with an empty corner, or a page that is shifted
            return self._follows_whole_header(at) or all(
                each.indent == row.indent for each in self._rows[at : at + 3]
            )
        return len(cells) > 1 or self._under_header

    def _follows_whole_header(self, at: int) -> bool:
        """Then a short row has lost a cell, and is no row of trims."""
        for row in reversed(self._rows[max(at - 2, 0) : at]):  # the last may have only units
            names = (parse_heading(cell).meaning for cell in row.filled)
            if found := {each for each in names if each.identifies}:
                return len(found) >= self._width
        return False

    def _has_figures(self, row: Row) -> bool:
        if _PLAIN.fullmatch("".join(row.cells)):
            return True
        return _count(row) >= max(min(self._figures, len(row.filled)) / 2, 1)

    def _is_labelled_figures(self, at: int, in_body: bool) -> bool:
        """For a row that starts with text, such as `sea`, `AP` or a level with a typo in it."""
        row = self._rows[at]
        cells = row.filled
        is_title = _FOOTER.match(cells[0]) or _LABELLED.match(" ".join(cells[:4]))
        if is_title or not (in_body or self._under_header):
            return False
        first = parse_heading(cells[0])
        if self._text_keys:
            is_unit = first.units and not (first.name or first.others)
            wide = len(cells) >= 0.6 * self._width
            between = in_body and len(cells) == self._width and not self._spaced
            if in_body and _pattern(cells[0]) == _pattern(self._rows[at - 1].filled[0]):
                return True  # the next id, though its figures be missing
            return wide and (between or (self._has_figures(row) and not is_unit))
        heads = (
            first.name not in (None, "fill") or first.units or first.attitude or first.correction
        )
        if heads and not (in_body and first.others and re.search(r"\d", cells[0])):
            return False
        prose = self._spaced and _count(row) < len(cells) - 1
        return len(cells) >= max(self._width - 1, 2) and self._has_figures(row) and not prose

    def _is_line_of_keys(self, at: int) -> bool:
        """Whether a short line of numbers is the trims or heels of a header."""
        above = (cell for row in self._rows[max(at - 2, 0) : at] for cell in row.cells)
        if sum(parse_heading(cell).is_for_a_trim for cell in above if "=" in cell) > 1:
            return False  # the header has its trims already
        cells, following = self._rows[at].cells, self._rows[at + 1 : at + _MOST_PIECES]
        width = max((len(row.cells) for row in following if is_figure(row.cells[0])), default=0)
        sizes = accumulate(len(row.cells) for row in self._rows[at : at + _MOST_PIECES])
        keys = [parse_heading(cell).key for cell in cells]
        if any(key is None for key in keys):
            return any(
                math.isnan(to_number(cell)) and parse_heading(cell).understood for cell in cells
            )
        small = all(abs(key or 0) <= _LARGEST_KEY for key in keys) and len(set(keys)) > 1
        with_units = sum(math.isnan(to_number(cell)) for cell in cells) > len(cells) / 2
        return small and len(cells) < width and (with_units or width not in sizes)


def _pattern(label: str) -> str:
    """The same for H3 and H12, and for A and B."""
    return re.sub(r"\d+|\b[A-Z]\b", "0", label)


def _count(row: Row) -> int:
    cells = row.filled
    return round(sum(map(is_figure, cells[:20])) * max(len(cells) / 20, 1))

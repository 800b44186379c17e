"""Lines of delimited text, decoded into signals. A line with a damaged cell is rejected whole."""

import csv
import re
from collections import deque
from functools import reduce
from operator import xor
from typing import NamedTuple

from keelwatch.instruments.text_layout import (
    ANY_TANK,
    NoValueError,
    TextLayout,
    TextPoint,
    plain_name,
)

LONGEST_LINE_BYTES = 16384
_FRAMING = b"\0\x02\x03\x0c\x1a"  # NUL, start and end of text, form feed, end of file
_BOM = b"\xef\xbb\xbf"
_WITH_UNIT = re.compile(r"(.*?) ?[(\[]([^()\[\]]*)[)\]]")
_PLAIN_NUMBER = re.compile(r"[+-]?[0-9][0-9.,]*")
_DAMAGED_NUMBER = re.compile(r"[+-]?[0-9]+[.,][0-9]|[^A-Za-z]*[0-9][^A-Za-z]*$")
_TIMES_REMEMBERED = 200


class Cell(NamedTuple):
    signal: str
    text: str
    value: float | None
    problem: str | None = None


class Line(NamedTuple):
    tank: str | None = None
    time: str | None = None  # as it is written
    cells: tuple[Cell, ...] = ()  # none in a header
    unread: str | None = None  # what it is, if it is of no use


class LineReader:
    """Remembers the last header, and the times that lines have had."""

    def __init__(self, layout: TextLayout) -> None:
        self._layout = layout
        self._tanks = {plain_name(name): id for name, id in layout.tanks.items()}
        self._index: dict[int | str, int] = {
            column: column - 1 for column in layout.used_columns if isinstance(column, int)
        }
        self._width = layout.columns
        self._header_fault = (
            f"no header with '{layout.headings[0]}' has come. Check the delimiter"
            if layout.headings
            else None
        )
        self._times: dict[str | None, deque[str]] = {}

    def read(self, line: bytes, may_lack_start: bool = False) -> Line:
        """Raises ValueError with the reason if the line cannot be trusted."""
        text, is_checked = _text(line, self._layout.checksum)
        cells = self._split(text)
        if not any(cells) or self._take_header(cells):
            return Line()
        if self._are_words(cells):
            self._take_words(cells)
            return Line(unread="header")
        if self._layout.checksum and not is_checked:
            raise ValueError("no checksum: the line may have been cut short")
        if self._header_fault:
            raise ValueError(self._header_fault)
        if len(cells) != self._width:
            raise ValueError(
                f"a line has {len(cells)} columns, not {self._width}. Check the delimiter"
            )
        # With every delimiter there, only the first cell can have lost its start.
        if may_lack_start and 0 in self._index.values() and not self._layout.checksum:
            raise ValueError("the first line may have lost its start")
        tank = time = None
        if (column := self._layout.tank_column) is not None:
            name = cells[self._index[column]]
            if (tank := self._tanks.get(plain_name(name))) is None:
                return Line(unread=f"tank {name}")
        if (column := self._layout.time_column) is not None:
            time = cells[self._index[column]]
            if not time:
                raise ValueError("a line has no time")
        return Line(tank, time, tuple(self._cell(p, tank, cells) for p in self._layout.points))

    def is_repeat(self, line: Line) -> bool:
        """Whether its tank has had a line with this time. From now on, it has."""
        if line.time is None:
            return False
        times = self._times.setdefault(line.tank, deque(maxlen=_TIMES_REMEMBERED))
        if line.time in times:
            return True
        times.append(line.time)
        return False

    def _split(self, text: str) -> list[str]:
        if (delimiter := self._layout.delimiter) == " ":
            text = text.replace("\t", " ").strip()
        try:
            rows = csv.reader([text], delimiter=delimiter, skipinitialspace=True, strict=True)
            return [cell.strip() for cell in next(rows)]
        except csv.Error:
            raise ValueError("a line's quotes are not closed") from None

    def _take_header(self, cells: list[str]) -> bool:
        """Whether it is a header. One that does not fit stops all reading."""
        places = {heading: _places(heading, cells) for heading in self._layout.headings}
        found_any, found_all = any(places.values()), all(places.values())
        # A header may name tanks, and a line of values may hold a word that is also a heading.
        if not found_any or (not found_all and self._has_data(cells)):
            return False
        self._width, self._header_fault = len(cells), None
        for heading, found in places.items():
            if len(found) == 1:
                self._index[heading] = found[0]
            else:
                count = "more than one" if found else "no"
                self._header_fault = f"the header has {count} column '{heading}'"
        if max(self._index.values(), default=0) >= len(cells):
            self._header_fault = self._header_fault or f"the header has only {len(cells)} columns"
        self._check_units(cells)
        return True

    def _has_data(self, cells: list[str]) -> bool:
        return any(_PLAIN_NUMBER.fullmatch(c) or plain_name(c) in self._tanks for c in cells)

    def _are_words(self, cells: list[str]) -> bool:
        """Whether it is a row of units, or a header with none of the layout's headings."""
        if len(cells) != self._width or (self._header_fault and self._layout.headings):
            return False
        own = [(point, cells[self._index[point.column]]) for point in self._layout.points]
        words = [_is_word(point, cell, self._layout.decimal) for point, cell in own if cell]
        return bool(words) and all(words) and not self._has_data(cells)

    def _take_words(self, cells: list[str]) -> None:
        points, headings = self._layout.points, self._layout.headings
        are_units = any(p.has_unit(_unit(cells[self._index[p.column]])) is not None for p in points)
        is_header = len(set(cells)) == len(cells) and all(cell[:1].isalpha() for cell in cells)
        is_renamed = headings and is_header and not are_units
        self._header_fault = f"the header has no column '{headings[0]}'" if is_renamed else None
        self._check_units(cells)

    def _check_units(self, cells: list[str]) -> None:
        for point in () if self._header_fault else self._layout.points:
            cell = cells[self._index[point.column]]
            if point.unit and point.has_unit(_unit(cell)) is False:
                self._header_fault = f"the header gives '{cell[:30]}', which is not in {point.unit}"
        if self._header_fault:
            raise ValueError(self._header_fault)

    def _cell(self, point: TextPoint, tank: str | None, cells: list[str]) -> Cell:
        signal = point.signal.replace(ANY_TANK, tank, 1) if tank else point.signal
        text = cells[self._index[point.column]]
        if point.valid and (problem := point.valid.problem(cells[self._index[point.valid.column]])):
            return Cell(signal, text, None, problem)
        try:
            return Cell(signal, text, point.decode(text, self._layout.decimal))
        except NoValueError as error:
            return Cell(signal, text, None, str(error))


def _text(line: bytes, has_checksum: bool) -> tuple[str, bool]:
    """The line's text, and whether a checksum vouches for it."""
    if len(line) > LONGEST_LINE_BYTES:
        raise ValueError("no line end. Check what the system sends, and the baud rate")
    line = line.removeprefix(_BOM).strip(_FRAMING)
    body, star, stated = line.rstrip().rpartition(b"*")
    if is_checked := bool(has_checksum and star):
        if stated.upper() != b"%02X" % reduce(xor, body.removeprefix(b"$"), 0):
            raise ValueError("a line has a bad checksum")
        line = body
    try:
        text = line.decode()
    except UnicodeDecodeError:
        text = line.decode("cp1252", errors="replace")
    text = text.replace("\N{NO-BREAK SPACE}", " ")
    if not text.replace("\t", " ").isprintable() or "\ufffd" in text:
        raise ValueError("bytes that are not text. Check the baud rate, or the file's encoding")
    return text, is_checked


def _is_word(point: TextPoint, cell: str, decimal: str) -> bool:
    try:
        point.decode(cell, decimal)
    except NoValueError:
        return False
    except ValueError:
        return not _DAMAGED_NUMBER.match(cell)
    return False


def _unit(heading: str) -> str:
    return match[2] if (match := _WITH_UNIT.fullmatch(heading)) else heading


def _places(heading: str, cells: list[str]) -> list[int]:
    """Where a heading stands: as it is, or else with a unit in brackets after it."""
    wanted, names = plain_name(heading), [plain_name(cell) for cell in cells]
    if wanted not in names:
        names = [match[1] if (match := _WITH_UNIT.fullmatch(name)) else name for name in names]
    return [place for place, name in enumerate(names) if name == wanted]

"""A table under Keelwatch's own column names, in its own units."""

import math
import re
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from keelwatch.errors import InputError
from keelwatch.tables.figures import Damaged, plain_numbers
from keelwatch.tables.headings import Heading
from keelwatch.text import parse_number

_DECIMALS = re.compile(r"[.,](\d+)\D*$")


class Places(NamedTuple):
    """Where a column's cells stand in the file. Pages side by side give it several indices."""

    lines: list[int]
    indices: list[int]  # of the file's columns, from 0

    def at(self, row: int) -> tuple[int, int]:
        return self.lines[row], self.indices[row]

    def extend(self, other: "Places") -> None:
        self.lines.extend(other.lines)
        self.indices.extend(other.indices)

    def taken(self, rows: Sequence[int]) -> "Places":
        return Places([self.lines[row] for row in rows], [self.indices[row] for row in rows])


@dataclass(frozen=True)
class Column:
    name: str
    heading: Heading
    cells: list[str]  # as they stand in the file
    places: Places
    values: list[float]  # NaN where the cell is no number
    size: float = 1.0  # of the file's unit
    doubt: str | None = None  # what must be said before the values can be used

    @cached_property
    def resolution(self) -> float:
        """The last digit that the file gives."""
        sample = self.cells[:: len(self.cells) // 50 + 1]
        decimals = map(_DECIMALS.search, sample)
        return abs(self.size) * 0.1 ** max((len(each[1]) for each in decimals if each), default=0)

    @cached_property
    def texts(self) -> list[str]:
        """The cells, with numbers spelt plainly where the file's spelling would mislead."""
        if plain_numbers(self.cells) == self.values:
            return list(map(str, self.cells))
        return list(map(_plain_text, self.cells, self.values))

    def doubted(self, doubt: str) -> "Column":
        return replace(self, doubt=doubt)

    def complaint(self, row: int) -> str:
        """Why a cell has no value."""
        cell = self.cells[row]
        if isinstance(cell, Damaged):
            return str(cell)
        return f"'{cell[:40]}' is not a number" if cell else "it is empty"


@dataclass(frozen=True)
class Table:
    path: Path
    columns: tuple[Column, ...]
    sheet: str | None = None  # in a workbook
    titles: tuple[str, ...] = ()  # the text around it
    form: str = ""  # how the file was saved
    notes: tuple[str, ...] = ()  # what was assumed or left out
    name: str | None = None  # its tank's, where that tells it from the others in its sheet
    page_starts: tuple[int, ...] = ()  # in a PDF, the first line of each page
    # Where it was joined from several sheets or files, the table that each row came from.
    row_sources: tuple["Table", ...] = ()

    @cached_property
    def header(self) -> tuple[str, ...]:
        return tuple(column.name for column in self.columns)

    @cached_property
    def rows(self) -> tuple[tuple[str, ...], ...]:
        """No cell of a column that is in doubt reads as a number here."""
        shown = (
            [f"{c}?" for c in each.cells] if each.doubt else each.texts for each in self.columns
        )
        return tuple(zip(*shown, strict=True))

    @cached_property
    def lines(self) -> tuple[int, ...]:
        return tuple(self.columns[0].places.lines)

    @property
    def where(self) -> str:
        return where_in(self.path, self.sheet)

    @property
    def is_own(self) -> bool:
        """Whether its headings are spelt as in a ship folder."""
        return all(column.heading.text == column.name for column in self.columns)

    def column(self, name: str) -> Column:
        if name not in self.header:
            if not any(column.heading.text for column in self.columns):
                self.settled(self.columns[0])
            cure = "Add it" if self.is_own else "Add it, or say which it is with --columns"
            if name == "x_m" and "frame" in self.header:
                cure = "Convert the frames with 'keelwatch ship import' and its --frames"
            among = ", ".join(self.header[:30])
            raise InputError(f"{self.where}: no column '{name}' among {among}. {cure}.")
        return self.columns[self.header.index(name)]

    def settled(self, column: Column) -> Column:
        """The column, unless something about it must be said first."""
        if column.doubt:
            raise InputError(f"{self.where}: {column.doubt}")
        return column

    def texts(self, column: str) -> list[str]:
        found = self.settled(self.column(column))
        for row, cell in enumerate(found.cells):
            if isinstance(cell, Damaged):
                raise InputError(f"{self.where}, line {self.lines[row]}: {cell}. Correct it.")
        return list(found.texts)

    def numbers(self, column: str) -> list[float]:
        found = self.settled(self.column(column))
        for row in unread(found.values):
            raise InputError(self.unreadable(found, row))
        return list(found.values)

    def unreadable(self, column: Column, row: int) -> str:
        """The message for a cell that has no value."""
        return f"{self.place(column, row)}: {column.complaint(row)}. Correct it."

    def cell(self, row: int, column: str) -> str:
        """A cell's place, for messages."""
        if column not in self.header:
            return f"{self.where}, line {self.lines[row]}, column '{column}'"
        return self.place(self.column(column), row)

    def place(self, column: Column, row: int, last_row: int | None = None) -> str:
        """The place of a cell, or of a run of them."""
        if self.row_sources:
            return self.row_sources[row].place(column, row, last_row)
        rows = (row,) if last_row in (None, row) else (row, last_row or 0)
        places = sorted(column.places.at(each) for each in rows)
        many = "s" if len(places) > 1 else ""
        lines = " to ".join(str(line) for line, _ in places)
        heading = column.heading.text or column.name
        if self.sheet is None:
            page = bisect_right(self.page_starts, places[0][0])
            where = f"{self.where}, page {page}" if page else self.where
            return f"{where}, line{many} {lines}, column '{heading}'"
        cells = " to ".join(f"{_letters(index)}{line}" for line, index in places)
        return f"{self.where}, cell{many} {cells} (row{many} {lines}, column '{heading}')"


def where_in(path: Path, sheet: str | None) -> str:
    """A file, or one of its sheets, for messages."""
    return f"{path}, sheet '{sheet}'" if sheet else str(path)


def unread(values: Sequence[float]) -> list[int]:
    """The positions of those that are no number."""
    if not math.isnan(sum(values)):
        return []
    return [index for index, value in enumerate(values) if math.isnan(value)]


def _plain_text(cell: str, value: float) -> str:
    try:
        if math.isnan(value) or parse_number(cell) == value:
            return str(cell)
    except ValueError:
        pass
    return f"{value:.12g}"


def _letters(index: int) -> str:
    return (_letters(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)

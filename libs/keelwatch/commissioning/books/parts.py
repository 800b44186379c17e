"""One table, title, sheet, page or file of a book, and what became of it."""

from bisect import bisect_right
from dataclasses import dataclass, field
from functools import reduce
from pathlib import Path
from typing import Literal, NamedTuple

from keelwatch.commissioning.books.choices import Choices, Correction, TableChoice
from keelwatch.commissioning.books.facts import TankFacts
from keelwatch.commissioning.clean_tables import CleanTable
from keelwatch.ship.proof import Disproof
from keelwatch.tables.grid import Row, Sheet
from keelwatch.tables.options import TableOptions
from keelwatch.tables.table import Column, Places, Table, where_in

Outcome = Literal["imported", "refused", "skipped"]


class SourceColumn(NamedTuple):
    key: str  # by which a choice names it: its heading, or else "column 3"
    heading: str
    cells: list[str]  # as the file has them, before any cell is corrected
    places: Places  # `at(row)` is a cell's line, and its column from 0


@dataclass(eq=False)
class Part:
    """It has no columns and no table if it has no figures, or if its file cannot be read."""

    id: str  # its file, sheet and name. No choice changes it
    path: Path
    file: str
    name: str
    sheet: Sheet | None = None
    lines: tuple[int, int] | None = None  # its first and last, with its titles
    columns: list[SourceColumn] = field(default_factory=list)
    choice: TableChoice = field(default_factory=TableChoice)  # all that fit it, in one
    options: TableOptions = field(default_factory=TableOptions)
    corrections: list[Correction] = field(default_factory=list)
    table: Table | None = None  # its own cells, under our names and in our units
    is_alone: bool = False  # the only table in its file
    is_unread: bool = False  # pages that are scans or are missing, on which a table may go on
    kind: str | None = None
    tank: str | None = None  # the id of its tank or hold
    facts: TankFacts = field(default_factory=TankFacts)
    clean: CleanTable | None = None  # the same one for all the parts that were joined
    disproofs: list[Disproof] = field(default_factory=list)  # each is among its problems too
    destination: str | None = None  # within the ship folder
    skipped: str | None = None  # why
    problems: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    to_do: str | None = None

    def take_choices(self, choices: Choices, options: TableOptions) -> None:
        fitting = (each for each in choices.tables if each.fits(self.known_as, self.like))
        self.choice = reduce(TableChoice.then, fitting, TableChoice())
        self.options = self.choice.options.over(options)
        self.skipped = self.choice.skip or self.skipped

    @property
    def outcome(self) -> Outcome:
        """Until the book is written, "imported" means that it will be."""
        return "skipped" if self.skipped else "refused" if self.problems else "imported"

    @property
    def reason(self) -> str | None:
        return self.skipped or next(iter(self.problems), None)

    @property
    def sheet_name(self) -> str | None:
        return self.sheet.name if self.sheet else None

    @property
    def where(self) -> str:
        return where_in(self.path, self.sheet_name)

    @property
    def known_as(self) -> tuple[str, ...]:
        """The names by which a choice may call it."""
        return self.id, self.name, self.file, self.sheet_name or self.file

    @property
    def like(self) -> tuple[str, ...]:
        """Equal for all the tables that have the same headings."""
        return tuple(column.key for column in self.columns)

    @property
    def pages(self) -> tuple[int, int] | None:
        """Its first and last, in a PDF."""
        if not (self.sheet and self.sheet.page_starts and self.lines):
            return None
        first, last = (bisect_right(self.sheet.page_starts, line) for line in self.lines)
        return first, last

    @property
    def first_figures_line(self) -> int:
        """Or its first line, if it has no figures."""
        lines = self.columns[0].places.lines if self.columns else self.lines
        return lines[0] if lines else 0

    @property
    def rows(self) -> list[Row]:
        """Its lines of the source, with titles and headers."""
        if not (self.sheet and self.lines):
            return []
        return [row for row in self.sheet.rows if self.lines[0] <= row.line <= self.lines[1]]

    @property
    def read_columns(self) -> dict[str, Column]:
        """By each column's key, what its table has made of it. Some are left out, or joined."""
        columns = reversed(self.table.columns) if self.table else ()
        by_place = {column.places.at(0): column for column in columns}
        places = ((column.key, column.places.at(0)) for column in self.columns)
        return {key: by_place[place] for key, place in places if place in by_place}

    @property
    def read_as(self) -> dict[str, str | None]:
        """By each column's key, its name in the clean table. None if it is left out."""
        uses = self.clean.uses if self.clean else {}
        read = {key: uses.get(column.name) for key, column in self.read_columns.items()}
        return {key: read.get(key) for key in self.like}

    @property
    def suspects(self) -> dict[tuple[int, int], str]:
        """What is wrong with each cell that cannot be trusted, by its line and column from 0."""
        if self.clean is None:
            return {}
        found = [
            (row, column.places.at(row), fault.message)
            for curve in self.clean.curves.values()
            for index, fault in curve.faults.items()
            for column, row in [curve.cells[index]]
        ]
        found += [(c.row, (c.line, c.position), d.message) for d in self.disproofs for c in d.cells]
        sources = self.clean.source.row_sources
        return {at: why for row, at, why in found if not sources or sources[row] == self.table}

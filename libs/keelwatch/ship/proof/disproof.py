"""What a proof finds."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from keelwatch.tables.table import Column, Table


class Misfit(NamedTuple):
    """Figures that cannot all be true, before they are traced to their cells."""

    columns: Sequence[str]
    rows: Sequence[int]  # the first is the one that `figures` quotes
    figures: str  # the crew sees this, so it has no key and no command
    cure: str


class Cell(NamedTuple):
    column: str  # Keelwatch's name for it
    row: int  # of the table's figures, from 0
    line: int  # of the file or the sheet, from 1
    position: int  # among the file's columns, from 0


@dataclass(frozen=True)
class Disproof:
    kind: str  # "tank", "hold", "grain", "lightship", or the table's key under [tables]
    id: str | None  # of the tank or the hold
    place: str  # the file, and the first suspect cell
    cells: tuple[Cell, ...]
    figures: str
    cure: str

    @property
    def subject(self) -> str:
        """Such as 'tank 3P' or 'cross curves'."""
        if self.kind == "grain":
            return f"grain in hold {self.id}"
        words = {"bonjean": "Bonjean areas", "least_gm": "least GM"}
        name = words.get(self.kind, self.kind.replace("_", " "))
        return f"{name} {self.id}" if self.id else name

    @property
    def message(self) -> str:
        whose = f", {self.kind} '{self.id}'" if self.id and self.kind != "grain" else ""
        return f"{self.place}{whose}: {self.figures}. {self.cure}"

    @property
    def doubt(self) -> str:
        """For a result that rests on the table."""
        return f"the table of {self.subject} cannot be trusted: {self.figures}"


def traced(
    misfit: Misfit, table: Table, suspects: Iterable[tuple[Column, int]], kind: str, id: str | None
) -> Disproof:
    """The misfit with its cells, each given as a column and a row."""
    found = list(suspects)
    place = table.place(*found[0]) if found else table.where
    if len(found) > 1:
        place += f" and {len(found) - 1} more cell{'s' * (len(found) > 2)}"
    cells = tuple(Cell(column.name, row, *column.places.at(row)) for column, row in found)
    return Disproof(kind, id, place, cells, misfit.figures, misfit.cure)

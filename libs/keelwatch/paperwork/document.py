"""What a document says, apart from how it is written."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime

# None is a cell left blank, to be filled in by hand. Write what is not known as text.
Cell = str | int | float | datetime | None

# XML cannot hold these, and a spreadsheet with one in it does not open.
_UNWRITABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


@dataclass(frozen=True)
class Fact:
    label: str
    value: Cell
    decimals: int = 0


@dataclass(frozen=True)
class Column:
    title: str
    unit: str = ""
    decimals: int = 0

    @property
    def heading(self) -> str:
        return f"{self.title}, {self.unit}" if self.unit else self.title


@dataclass(frozen=True)
class Table:
    title: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[Cell]]
    total: Sequence[Cell] | None = None

    def __post_init__(self) -> None:
        if any(len(row) != len(self.columns) for row in self.all_rows):
            raise ValueError(f"Each row of '{self.title}' needs {len(self.columns)} cells")

    @property
    def all_rows(self) -> list[Sequence[Cell]]:
        return [*self.rows, *([] if self.total is None else [self.total])]


@dataclass(frozen=True)
class Figure:
    title: str
    svg: str
    png: bytes | None = None  # a spreadsheet shows this one, as it cannot show SVG


@dataclass(frozen=True)
class Document:
    title: str
    facts: Sequence[Fact] = ()
    tables: Sequence[Table] = ()
    figures: Sequence[Figure] = ()
    notes: Sequence[str] = ()  # what the reader must know before signing: shown above the tables
    signatures: Sequence[str] = ()  # who signs, such as "Master"
    landscape: bool = True


def plain(cell: Cell) -> Cell:
    """The cell as every format can hold it. A number that is not one never shows as a number."""
    if isinstance(cell, str):
        return _UNWRITABLE.sub("\N{REPLACEMENT CHARACTER}", cell)
    if isinstance(cell, float) and not math.isfinite(cell):
        return "unknown"
    if isinstance(cell, datetime) and cell.tzinfo is not None:
        return cell.astimezone(UTC).replace(tzinfo=None)
    return cell


def spelt(cell: Cell, decimals: int = 0, grouped: bool = False) -> str:
    match value := plain(cell):
        case None:
            return ""
        case str():
            return value
        case datetime():
            return f"{value:%Y-%m-%d %H:%M:%S} UTC"
        case _:
            return f"{value:z{',' if grouped else ''}.{decimals}f}"

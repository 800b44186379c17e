"""The one reader for table files."""

import csv
from dataclasses import dataclass
from pathlib import Path

from keelwatch.errors import InputError
from keelwatch.text import parse_number, read_text


@dataclass(frozen=True)
class Table:
    """Cells under a header, each row with its line in the file."""

    path: Path
    header: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]
    lines: tuple[int, ...]

    def texts(self, column: str) -> list[str]:
        if column not in self.header:
            raise InputError(
                f"{self.path}: no column '{column}' among {', '.join(self.header)}. Add it."
            )
        index = self.header.index(column)
        return [row[index] for row in self.rows]

    def numbers(self, column: str) -> list[float]:
        numbers = []
        for row, text in enumerate(self.texts(column)):
            try:
                numbers.append(parse_number(text))
            except ValueError as error:
                raise InputError(f"{self.cell(row, column)}: {error}. Correct it.") from error
        return numbers

    def cell(self, row: int, column: str) -> str:
        """A cell's place, for messages."""
        return f"{self.path}, line {self.lines[row]}, column '{column}'"


def read_table(path: Path) -> Table:
    """Read comma-, semicolon- or tab-separated text with one header line."""
    lines = read_text(path).split("\n")
    first = next((line for line in lines if line.strip()), "")
    reader = csv.reader(lines, delimiter=next((d for d in "\t;" if d in first), ","))
    try:
        records = [
            (reader.line_num, tuple(cell.strip() for cell in row))
            for row in reader
            if any(cell.strip() for cell in row)
        ]
    except csv.Error as error:
        raise InputError(f"{path}, line {reader.line_num}: {error}. Save it as CSV.") from error
    if len(records) < 2:
        raise InputError(f"{path}: no rows. A table needs a header line and rows under it.")
    (_, header), *body = records
    for line, row in body:
        if len(row) < len(header) or any(row[len(header) :]):
            raise InputError(
                f"{path}, line {line}: {len(row)} cells under {len(header)} headings. "
                "With decimal commas, separate the cells by semicolons."
            )
    return Table(
        path,
        tuple(name.casefold() for name in header),
        tuple(row for _, row in body),
        tuple(line for line, _ in body),
    )

"""How large a table may be. A VLCC's tank by the millimetre has 30,000 rows of 12 cells."""

from pathlib import Path

from keelwatch.errors import InputError

MAX_BYTES = 16 * 1024 * 1024
MAX_UNPACKED_BYTES = 96 * 1024 * 1024  # of a workbook
MAX_ROWS = 200_000
MAX_COLUMNS = 1_000
MAX_CELLS = 2_000_000
MAX_CELL_CHARACTERS = 200  # the rest of a longer one is prose, and is not read
MAX_TEXT_ROWS = 20_000  # titles and headers
MAX_TABLES = 1_000  # in one file
MAX_PAGES = 2_000  # of a PDF
# For a library that opens a PDF, or a workbook other than .xlsx.
MAX_MEMORY_BYTES = 512 * 1024 * 1024
MAX_PROCESSOR_S = 120


def check(path: Path, count: int, limit: int, things: str) -> None:
    if count > limit:
        raise InputError(
            f"{path}: more than {limit:,} {things}, which is the limit. "
            "Split the file, or remove what is no part of the table."
        )

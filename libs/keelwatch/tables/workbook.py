"""An .xlsx workbook as rows of text. Its size is checked before any of it is parsed."""

import io
import math
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from pathlib import Path

from keelwatch.errors import InputError
from keelwatch.tables import limits
from keelwatch.tables.figures import Exact

Rows = list[tuple[int, tuple[str, ...]]]

_CHUNK_BYTES = 1 << 20
_LAST_ROW = 1 << 20  # that a spreadsheet has
_TAGS_PER_CELL = 5
_MOST_OTHER_TAGS = 500_000  # styles and shared text are held in memory whole
_PICTURES = (".png", ".jpg", ".jpeg", ".emf", ".wmf", ".gif", ".bin")


def read_workbook(data: bytes, path: Path) -> list[tuple[str, Rows]]:
    """The visible sheets by name."""
    return [(name, rows) for name, is_hidden, rows in all_sheets(data, path) if not is_hidden]


def all_sheets(data: bytes, path: Path) -> list[tuple[str, bool, Rows]]:
    """Each sheet's name, whether it is hidden, and its rows. A formula gives its saved value."""
    try:
        _check_size(data, path)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            return list(_sheets(data, path))
    except InputError:
        raise
    except Exception as error:  # openpyxl lets through whatever its parsers raise
        raise InputError(
            f"{path}: cannot be read as a workbook. Open it, and save it as .xlsx or CSV."
        ) from error


def check_unpacked_size(archive: zipfile.ZipFile, path: Path) -> None:
    parts = archive.infolist()
    limits.check(path, len(parts), 5 * limits.MAX_TABLES, "parts in a workbook")
    # A part is never unpacked past its stated size.
    unpacked_mb = math.ceil(sum(part.file_size for part in parts) / 2**20)
    limits.check(path, unpacked_mb, limits.MAX_UNPACKED_BYTES >> 20, "MB when unpacked")


def text_rows(numbered: Iterable[tuple[int, Sequence[object]]], path: Path) -> Rows:
    """The rows that hold anything, as text."""
    rows: Rows = []
    for number, values in numbered:
        cells = list(map(_text, values))
        while cells and not cells[-1]:
            cells.pop()
        limits.check(path, len(cells), limits.MAX_COLUMNS, "columns")
        if any(map(str.isalnum, "".join(cells))):
            rows.append((number, tuple(cells)))
    return rows


def _check_size(data: bytes, path: Path) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        check_unpacked_size(archive, path)
        rows = cells = tags = other_tags = 0
        for part in archive.infolist():
            if part.filename.endswith(_PICTURES) or "calcChain" in part.filename:
                continue
            with archive.open(part) as file:
                while chunk := file.read(_CHUNK_BYTES):
                    if "worksheets/" not in part.filename:
                        other_tags += chunk.count(b"<")
                        continue
                    tags += chunk.count(b"<")
                    rows += chunk.count(b"</row>")
                    cells += chunk.count(b"<c ") + chunk.count(b"<c>") + chunk.count(b"<c/>")
    limits.check(path, rows, limits.MAX_ROWS, "rows")
    limits.check(path, max(cells, tags // _TAGS_PER_CELL), limits.MAX_CELLS, "cells")
    limits.check(path, other_tags, _MOST_OTHER_TAGS, "styles and pieces of text")


def _sheets(data: bytes, path: Path) -> Iterator[tuple[str, bool, Rows]]:
    from openpyxl import load_workbook

    walked = 0

    def within_limits(rows: Iterable[Sequence[object]]) -> Iterator[tuple[int, Sequence[object]]]:
        nonlocal walked
        for number, values in enumerate(rows, 1):
            walked += len(values) + 1
            if values or number > _LAST_ROW or walked >= 2 * limits.MAX_CELLS:
                limits.check(path, number, _LAST_ROW, "rows in a sheet")
                limits.check(path, walked // 2, limits.MAX_CELLS, "cells")
                yield number, values

    book = load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
    with closing(book):
        for sheet in book.worksheets:
            sheet.reset_dimensions()  # the stated ones may be wrong
            rows = text_rows(within_limits(sheet.iter_rows(values_only=True)), path)
            yield sheet.title, sheet.sheet_state != "visible", rows


def _text(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e300:
        return Exact(f"{value:.12g}")
    return " ".join(str(value)[: limits.MAX_CELL_CHARACTERS].split())

"""XLS, XLSB and ODS workbooks, by python-calamine. Run this `apart`."""

import io
import zipfile
from collections.abc import Iterator
from pathlib import Path

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from keelwatch.tables import limits
from keelwatch.tables.workbook import check_unpacked_size


def sheets(data: bytes, path: Path) -> Iterator[tuple[str, bool, list[list[float | str]]]]:
    """Each sheet's name, whether it is hidden, and its cells from A1."""
    if data.startswith(b"PK"):
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            check_unpacked_size(archive, path)
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    limits.check(path, len(book.sheets_metadata), limits.MAX_TABLES, "sheets")
    rows = cells = 0
    for about in book.sheets_metadata:
        values: list[list[float | str]] = []
        if about.typ == SheetTypeEnum.WorkSheet:
            sheet = book.get_sheet_by_name(about.name)
            height, width = (last + 1 for last in sheet.end or (-1, -1))
            rows, cells = rows + height, cells + height * width
            limits.check(path, rows, limits.MAX_ROWS, "rows")
            limits.check(path, width, limits.MAX_COLUMNS, "columns")
            limits.check(path, cells, limits.MAX_CELLS, "cells")
            values = [list(map(_plain, row)) for row in sheet.to_python(skip_empty_area=False)]
        yield about.name, about.visible != SheetVisibleEnum.Visible, values


def _plain(value: object) -> float | str:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return value
    return str(value)[: limits.MAX_CELL_CHARACTERS]

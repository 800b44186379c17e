"""A document as an XLSX workbook: one sheet, set up to print one page wide."""

import io
import math
from datetime import datetime
from typing import Any

from openpyxl import Workbook
from openpyxl.drawing.image import Image
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter

from keelwatch.paperwork.document import Cell, Document, Figure, Table, plain, spelt

_BOLD = Font(bold=True)
_LINE = Side(style="thin", color="777777")
_BOX = Border(left=_LINE, right=_LINE, top=_LINE, bottom=_LINE)
_SHADE = PatternFill("solid", fgColor="EEEEEE")
_WRAP = Alignment(wrap_text=True, vertical="top")
_LEFT = Alignment(horizontal="left")
_NARROWEST, _WIDEST = 9, 45  # columns, in characters
_LINE_PT, _LINE_PX = 15, 20
_FIGURE_PX = 900


def as_xlsx(document: Document) -> bytes:
    book = Workbook()
    sheet = _Sheet(book.worksheets[0], _widths(document))
    sheet.cells.page_setup.orientation = "landscape" if document.landscape else "portrait"
    sheet.heading(document.title, size=15)
    for fact in document.facts:
        sheet.labelled(fact.label, fact.value, fact.decimals)
    for note in document.notes:
        sheet.paragraph(note)
    for table in document.tables:
        sheet.table(table)
    for figure in document.figures:
        sheet.figure(figure)
    for who in document.signatures:
        sheet.row += 2
        sheet.paragraph(f"{who}: name, signature, date and time " + "_" * 40)
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()


def _widths(document: Document) -> list[int]:
    widths = [_NARROWEST] * max([8, *(len(table.columns) for table in document.tables)])
    for table in document.tables:
        for at, column in enumerate(table.columns):
            texts = [spelt(row[at], column.decimals, grouped=True) for row in table.all_rows]
            longest = max(map(len, [*texts, *column.heading.split(), ""]))
            widths[at] = max(widths[at], min(longest + 2, _WIDEST))
    return widths


class _Sheet:
    """Writes down a worksheet from the top."""

    def __init__(self, cells: Any, widths: list[int]) -> None:
        self.cells = cells
        self.widths = widths
        self.row = 1
        cells.title = "Keelwatch"
        cells.sheet_view.showGridLines = False
        cells.sheet_properties.pageSetUpPr.fitToPage = True
        cells.page_setup.fitToHeight = 0
        cells.page_setup.paperSize = cells.PAPERSIZE_A4
        for at, width in enumerate(widths, 1):
            cells.column_dimensions[get_column_letter(at)].width = width

    def heading(self, text: str, size: int = 12) -> None:
        self._put(1, text).font = Font(bold=True, size=size)
        self.row += 1

    def labelled(self, label: str, value: Cell, decimals: int) -> None:
        self._put(1, label)
        cell = self._put(4, value, decimals)
        cell.font, cell.alignment = _BOLD, _LEFT
        self._merge(1, 3)
        self._merge(4, len(self.widths))
        self.row += 1

    def paragraph(self, text: str) -> None:
        self._put(1, text).alignment = _WRAP
        self._merge(1, len(self.widths))
        # A merged cell does not grow by itself.
        lines = math.ceil((len(text) + 1) / sum(self.widths)) + text.count("\n")
        self.cells.row_dimensions[self.row].height = _LINE_PT * lines
        self.row += 1

    def table(self, table: Table) -> None:
        self.row += 1
        self.heading(table.title)
        for at, column in enumerate(table.columns, 1):
            cell = self._put(at, column.heading)
            cell.font, cell.fill, cell.border, cell.alignment = _BOLD, _SHADE, _BOX, _WRAP
        self.row += 1
        for number, row in enumerate(table.all_rows):
            for at, (value, column) in enumerate(zip(row, table.columns, strict=True), 1):
                cell = self._put(at, value, column.decimals)
                cell.border, cell.alignment = _BOX, _WRAP
                if number == len(table.rows):
                    cell.font = _BOLD
            self.row += 1

    def figure(self, figure: Figure) -> None:
        if figure.png is None:
            return
        self.row += 1
        self.heading(figure.title)
        image = Image(io.BytesIO(figure.png))
        image.width, image.height = _FIGURE_PX, round(image.height * _FIGURE_PX / image.width)
        self.cells.add_image(image, f"A{self.row}")
        self.row += math.ceil(image.height / _LINE_PX)

    def _put(self, column: int, value: Cell, decimals: int = 0) -> Any:
        value = plain(value)
        cell = self.cells.cell(self.row, column, value)
        if isinstance(value, str):
            # Or openpyxl takes `=1+1` for a formula, and `#N/A` for an error.
            cell.data_type = "s"
            cell.number_format = "@"
        elif isinstance(value, datetime):
            cell.number_format = 'yyyy-mm-dd hh:mm:ss "UTC"'
        elif value is not None:
            cell.number_format = "#,##0" + ("." + "0" * decimals if decimals else "")
        return cell

    def _merge(self, first: int, last: int) -> None:
        self.cells.merge_cells(
            start_row=self.row, end_row=self.row, start_column=first, end_column=last
        )

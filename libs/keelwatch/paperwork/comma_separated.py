"""A document as CSV."""

import csv
import io

from keelwatch.paperwork.document import Cell, Document, spelt

_FORMULA_STARTS = ("=", "+", "-", "@")


def as_csv(document: Document) -> str:
    """The tables first, so that a program finds its header on line 1; then facts and notes."""
    text = io.StringIO()
    writer = csv.writer(text)
    for number, table in enumerate(document.tables):
        if number:
            writer.writerow([_field(table.title)])
        writer.writerow(_field(column.heading) for column in table.columns)
        for row in table.all_rows:
            writer.writerow(
                _field(cell, column.decimals)
                for cell, column in zip(row, table.columns, strict=True)
            )
        writer.writerow([])
    writer.writerow([_field(document.title)])
    writer.writerows((_field(f.label), _field(f.value, f.decimals)) for f in document.facts)
    writer.writerows([_field(note)] for note in document.notes)
    return text.getvalue()


def _field(cell: Cell, decimals: int = 0) -> str:
    text = spelt(cell, decimals)
    # CSV has no types: only an apostrophe stops a spreadsheet from running text as a formula.
    if isinstance(cell, str) and text.lstrip().startswith(_FORMULA_STARTS):
        return "'" + text
    return text

"""Forms and reports: described once, and written as XLSX, CSV or a printable page."""

from keelwatch.paperwork.document import Cell, Column, Document, Fact, Figure, Table
from keelwatch.paperwork.files import MEDIA_TYPES, kind_of, render, save, write

__all__ = [
    "MEDIA_TYPES",
    "Cell",
    "Column",
    "Document",
    "Fact",
    "Figure",
    "Table",
    "kind_of",
    "render",
    "save",
    "write",
]

"""The one reader for table files: text, workbooks and PDF, as people save them."""

from collections.abc import Callable, Sequence
from itertools import islice
from pathlib import Path

from keelwatch.errors import InputError, suggest
from keelwatch.tables import limits
from keelwatch.tables.conversion.columns import convert
from keelwatch.tables.conversion.conventions import COLUMNS_OPTION, Conventions
from keelwatch.tables.grid import Sheet, read_all_sheets
from keelwatch.tables.layout.names import folded, name_of_sheet, tank_name
from keelwatch.tables.layout.pages import Section
from keelwatch.tables.layout.sections import find_sections
from keelwatch.tables.options import OWN, TableOptions
from keelwatch.tables.table import Table

__all__ = ["Table", "choose_table", "label", "make_table", "read_table", "read_tables"]

_MOST_LISTED = 12


def read_table(path: Path, options: TableOptions = OWN) -> Table:
    """The file's one table. By default it is in a ship folder, where our conventions hold."""
    tables = read_tables(path, options)
    return choose_table(tables, options, lambda table: any(c.heading.name for c in table.columns))


def read_tables(path: Path, options: TableOptions = OWN) -> list[Table]:
    """Every table in a file. There is at least one. A hidden sheet is read if it is asked for."""
    sheets = read_all_sheets(path, options.encoding)
    asked = (options.sheet or "").strip().casefold()
    shown = [
        each for each in sheets if not each.is_hidden or folded(asked) == folded(each.name or "")
    ]
    tables = [
        make_table(path, sheet, section, options)
        for sheet in shown
        for section in find_sections(sheet, path, options.columns)
    ]
    limits.check(path, len(tables), limits.MAX_TABLES, "tables")
    if not tables:
        raise InputError(f"{path}: no rows. A table needs a header and rows of figures under it.")
    return tables


def choose_table(
    tables: Sequence[Table], options: TableOptions, is_wanted: Callable[[Table], bool]
) -> Table:
    """The table that `options.sheet` names or numbers, else the only one of the wanted kind."""
    path, labels = tables[0].path, [label(table) for table in tables]
    if options.sheet is None:
        found = [table for table in tables if is_wanted(table)] or list(tables)
    else:
        asked = options.sheet.strip().casefold()
        found = [t for t, name in zip(tables, labels, strict=True) if name.casefold() == asked]
        found = found or [t for n, t in enumerate(tables, 1) if asked in (f"{n}", f"#{n}")]
    if not found:
        raise InputError(f"{path}: no table '{options.sheet}'. {suggest(asked, labels)}")
    if len(found) > 1:
        listed = ", ".join(f"#{n} '{name}'" for n, name in enumerate(labels[:_MOST_LISTED], 1))
        cure = (
            "Give each its own file, as 'keelwatch ship import' does"
            if options.own
            else "Give --sheet with the name or number of one"
        )
        more = ", ..." if len(labels) > _MOST_LISTED else ""
        raise InputError(f"{path}: it holds {len(tables)} tables: {listed}{more}. {cure}.")
    return found[0]


def label(table: Table) -> str:
    """What a table is called: by its sheet, else by its title."""
    named = table.name or name_of_sheet(table.sheet) or tank_name(table.titles)
    return (named or table.sheet or next(iter(table.titles), table.path.stem))[:60].strip()


def make_table(path: Path, sheet: Sheet, section: Section, options: TableOptions) -> Table:
    """A table as it stands in a sheet, put under our names and into our units."""
    known = Conventions(section.titles, options)
    columns = convert(section.columns, known)
    if section.problem:
        doubt = known.ask(section.problem, COLUMNS_OPTION)
        columns = [column.doubted(str(doubt)) for column in columns]
    scans = (f"page {page} is a scan, and was not read" for page in sheet.pictures)
    notes = (*section.notes, *known.notes, *islice(scans, _MOST_LISTED))
    titles = tuple(section.titles)
    return Table(
        path, tuple(columns), sheet.name, titles, sheet.form, notes, section.name, sheet.page_starts
    )

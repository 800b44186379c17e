"""keelwatch ship import."""

import sys
from pathlib import Path
from typing import Annotated, Any

import typer

from keelwatch.commissioning.clean_tables import KINDS, SOUNDINGS, CleanTable, make_clean
from keelwatch.commissioning.findings import first_of
from keelwatch.commissioning.importing import Importer, NewTank, source_files, with_particulars
from keelwatch.errors import InputError, suggest
from keelwatch.tables.options import TableOptions
from keelwatch.tables.reader import choose_table, label, read_tables
from keelwatch_cli.options import AsJson, number
from keelwatch_cli.output import console, plain, print_json, say, table, warn
from keelwatch_cli.own_folder import own_ship
from keelwatch_cli.table_options import with_table_options

_USES = ("cargo", "slop", "ballast", "fuel", "fresh-water", "void", "other", "hold")
_MOST_COLUMNS_SHOWN, _MOST_PROBLEMS_SHOWN = 24, 40


@with_table_options
def import_tables(
    options: TableOptions,
    source: Annotated[Path, typer.Argument(metavar="SOURCE", help="A file, workbook or folder.")],
    ship_name: Annotated[
        str | None, typer.Argument(metavar="[SHIP]", help="Without it, nothing is written.")
    ] = None,
    kind: Annotated[str | None, typer.Option(help="If it cannot be told from the columns.")] = None,
    tank: Annotated[str | None, typer.Option(metavar="ID", help="If not the file's name.")] = None,
    use: Annotated[str | None, typer.Option(help=f"Of new tanks: {', '.join(_USES)}.")] = None,
    x_aft: Annotated[float | None, number("M", "A new tank's aft end.")] = None,
    x_fore: Annotated[float | None, number("M", "Its fore end.")] = None,
    replace: Annotated[bool, typer.Option("--replace", help="Tables that the ship has.")] = False,
    as_json: AsJson = False,
) -> None:
    """Turn a yard's tables into clean ones, and show how each was read."""
    kind = kind and kind.replace("-", "_")
    for name, value, choices in (("kind", kind, (SOUNDINGS, *KINDS)), ("use", use, _USES)):
        if value is not None and value not in choices:
            raise InputError(f"--{name}: there is no '{value}'. {suggest(value, choices)}")
    importer = None
    if ship_name:
        ship = own_ship(ship_name)
        options = with_particulars(options, ship)
        importer = Importer(ship, NewTank(tank, use, x_aft, x_fore), replace)
    files, reports = source_files(source), []
    for path in files:
        try:
            tables = read_tables(path, options)
            chosen = [choose_table(tables, options, bool)] if options.sheet else tables
        except InputError as error:
            reports.append({"source": str(path), "problems": [str(error)]})
            continue
        if (tank, x_aft, x_fore) != (None, None, None) and len(files) * len(chosen) > 1:
            raise InputError(
                "--tank, --x-aft and --x-fore are for one table. Give one file or --sheet."
            )
        reports += [
            _import(make_clean(t, options, kind), importer, len(tables) == 1) for t in chosen
        ]
    _conclude(reports, importer, as_json)


def _import(clean: CleanTable, importer: Importer | None, is_alone: bool) -> dict[str, Any]:
    placed, source = None, clean.source
    if importer and not clean.problems:
        try:
            placed = importer.place(clean, is_alone)
        except InputError as error:
            clean.problems.append(str(error))
    return {
        "source": source.where + ("" if is_alone or source.sheet else f", '{label(source)}'"),
        "kind": clean.kind,
        "form": source.form,
        "rows": len(source.lines),
        "columns": [
            {
                "heading": column.heading.text,
                "read_as": clean.uses.get(column.name),
                "first": column.cells[0],
                "last": column.cells[-1],
            }
            for column in source.columns
        ],
        "clean": _ends(clean),
        "written": placed and placed.file,
        "to_do": placed and placed.to_do,
        "warnings": clean.warnings,
        "problems": clean.problems,
    }


def _ends(clean: CleanTable) -> dict[str, tuple[str, str]]:
    """Each clean column's first and last figure, in the order in which the file has them."""
    if not clean.rows:
        return {}
    header, first, last = clean.rows[0], clean.rows[1], clean.rows[-1]
    for column in clean.source.columns:
        if clean.kind == SOUNDINGS and clean.uses.get(column.name) == header[0]:
            if (column.values[0] < column.values[-1]) != (float(first[0]) < float(last[0])):
                first, last = last, first
            break
    return dict(zip(header, zip(first, last, strict=True), strict=True))


def _conclude(reports: list[dict[str, Any]], importer: Importer | None, as_json: bool) -> None:
    if importer:
        importer.finish()
    refused = [report for report in reports if report["problems"]]
    if as_json:
        print_json({"tables": reports})
    else:
        for report in reports:
            _print(report)
        done = (
            "imported. Next: keelwatch ship check"
            if importer
            else "can be imported. To write, give SHIP"
        )
        say(f"{len(reports) - len(refused)} of {len(reports)} {done}.", "bold")
    if refused:
        sys.stdout.flush()
        raise first_of([problem for report in refused for problem in report["problems"]])


def _print(report: dict[str, Any]) -> None:
    say(report["source"], "bold")
    if "columns" in report:
        say(f"{report['kind'] or 'unknown'}: {report['rows']} rows, from {report['form']}")
        rows = table("Heading", "Its figures", "Read as", "Which gives")
        for column in report["columns"][:_MOST_COLUMNS_SHOWN]:
            ends = report["clean"].get(column["read_as"], ())
            use = column["read_as"] or ("?" if report["problems"] else "left out")
            cells = (
                column["heading"],
                f"{column['first']} to {column['last']}",
                use,
                " to ".join(ends),
            )
            rows.add_row(*map(plain, cells))
        console.print(rows)
        warn(report["warnings"])
    for problem in report["problems"][:_MOST_PROBLEMS_SHOWN]:
        say(f"Refused: {problem}", "red")
    if report.get("written"):
        say(f"Written to {report['written']}", "green")
    if report.get("to_do"):
        say(f"To do: {report['to_do']}.", "yellow")
    say("")

"""keelwatch ship import."""

import dataclasses
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Literal, get_args

import rich.progress
import typer
from rich.console import Console

from keelwatch.commissioning.books.choices import Choices, read_choices
from keelwatch.commissioning.books.facts import Use
from keelwatch.commissioning.books.reading import read_book
from keelwatch.commissioning.books.sources import open_sources
from keelwatch.commissioning.clean_tables import KINDS, SOUNDINGS
from keelwatch.commissioning.findings import first_of
from keelwatch.commissioning.importing import NewTank
from keelwatch.errors import InputError, suggest
from keelwatch.tables.grid import Progress
from keelwatch.tables.options import TableOptions
from keelwatch_cli.import_report import book_json, print_book
from keelwatch_cli.options import AsJson, number
from keelwatch_cli.output import plain, print_json
from keelwatch_cli.own_folder import own_ship
from keelwatch_cli.table_options import with_table_options

_USES = get_args(Use)


@with_table_options
def import_tables(
    options: TableOptions,
    source: Annotated[
        Path, typer.Argument(metavar="SOURCE", help="A file, a folder, or a file of choices.")
    ],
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
    choices: Annotated[
        Path | None, typer.Option(metavar="FILE", help="As 'ship review' saves them.")
    ] = None,
    skip: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="A part that is not wanted. * is any text."),
    ] = None,
    grain_factor: Annotated[
        Literal["included", "excluded"] | None,
        typer.Option(
            case_sensitive=False, help="Whether slack grain moments have the factor 1.12."
        ),
    ] = None,
) -> None:
    """Turn a yard's tables into clean ones, and account for each part of its book."""
    kind = kind and kind.replace("-", "_")
    for name, value, allowed in (("kind", kind, (SOUNDINGS, *KINDS)), ("use", use, _USES)):
        if value is not None and value not in allowed:
            raise InputError(f"--{name}: there is no '{value}'. {suggest(value, allowed)}")
    paths, chosen = _paths_and_choices(source, choices)
    chosen = chosen.choose(kind=kind) if kind else chosen
    for name in skip or ():
        chosen = chosen.choose(part=name, skip="it was asked to be skipped")
    ship = own_ship(ship_name) if ship_name else None
    with _progress_bars() as progress:
        book = read_book(
            open_sources(paths, options.encoding, progress),
            chosen,
            ship,
            dataclasses.replace(options, grain_factor=grain_factor),
            new_tank=NewTank(tank, use, x_aft, x_fore),
            may_replace=replace,
            progress=progress,
        )
    if ship:
        book.write()
    if as_json:
        print_json(book_json(book))
    else:
        print_book(book)
    sys.stdout.flush()
    if refused := book.with_outcome("refused"):
        raise first_of(list(dict.fromkeys(each for part in refused for each in part.problems)))
    if not any(part.table for part in book.parts):
        raise InputError(f"{source}: no rows. A table needs a header and rows of figures under it.")


def _paths_and_choices(source: Path, choices: Path | None) -> tuple[list[Path], Choices]:
    if choices or source.suffix.casefold() != ".toml":
        return [source], read_choices(choices) if choices else Choices()
    chosen = read_choices(source)
    if not chosen.sources:
        raise InputError(f"{source}: it names no sources. Give the book, and this as --choices.")
    return chosen.source_paths(source), chosen


@contextmanager
def _progress_bars() -> Iterator[Progress]:
    """On a terminal, a bar for each thing that is counted."""
    console = Console(stderr=True)
    columns = (
        rich.progress.TextColumn("{task.description}", markup=False),
        rich.progress.BarColumn(),
        rich.progress.MofNCompleteColumn(),
    )
    hidden = not console.is_terminal
    with rich.progress.Progress(*columns, console=console, transient=True, disable=hidden) as bars:
        tasks: dict[str, rich.progress.TaskID] = {}

        def show(what: str, done: int, count: int) -> None:
            if what not in tasks:
                tasks[what] = bars.add_task(plain(what).plain, total=count)
            bars.update(tasks[what], completed=done, visible=done < count)

        yield show

"""Arguments and options that several commands share."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from keelwatch.text import parse_number

if TYPE_CHECKING:
    from keelwatch.ship import Ship

ShipName = Annotated[str, typer.Argument(metavar="SHIP", help="A ship folder, or a demo ship.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON object.")]
Data = Annotated[
    Path | None,
    typer.Option(metavar="DIR", help="The data folder. [default: ~/.local/state/keelwatch]"),
]


def new_app() -> typer.Typer:
    return typer.Typer(add_completion=False, rich_markup_mode=None, pretty_exceptions_enable=False)


def number(unit: str, meaning: str, *names: str) -> Any:
    """An option that takes a finite number, with a decimal point or comma."""
    return typer.Option(*names, parser=_parse, metavar=unit, help=meaning)


def _parse(text: str | float) -> float:
    try:
        return parse_number(str(text))
    except ValueError as error:
        raise typer.BadParameter(f"{error}. Write it like 12.5") from error


def find_ship(name: str) -> "Ship":
    from keelwatch.ship import load_ship  # slow to import, and some commands need no ship

    return load_ship(name)

"""keelwatch operators."""

import getpass
import sys
from typing import Annotated

import typer

from keelwatch.errors import InputError, suggest
from keelwatch_cli.options import AsJson, ShipName, find_ship, new_app
from keelwatch_cli.output import print_json, say
from keelwatch_cli.own_folder import own_ship
from keelwatch_services.bridge_display.operators import (
    FILE_NAME,
    Operator,
    read_operators,
    write_operators,
)

app = new_app()
OperatorName = Annotated[str, typer.Argument(metavar="NAME", help="As the journal will show it.")]


@app.command()
def add(ship: ShipName, name: OperatorName) -> None:
    """Add an operator, or give one a new password. It is asked for, or read from a pipe."""
    folder = own_ship(ship).folder
    before = read_operators(folder)
    operator = Operator.with_password(name, _password())
    others = [each for each in before if not each.is_called(operator.name)]
    write_operators(folder, [*others, operator])
    if len(others) < len(before):
        say(f"{operator.name} has a new password, and is signed out everywhere.")
    else:
        say(f"{operator.name} can now sign in on the bridge page.")


@app.command()
def remove(ship: ShipName, name: OperatorName) -> None:
    """Remove an operator, who is signed out at once."""
    folder = own_ship(ship).folder
    before = read_operators(folder)
    others = [each for each in before if not each.is_called(name)]
    if len(others) == len(before):
        names = [each.name for each in before]
        raise InputError(f"{folder / FILE_NAME} has no operator '{name}'. {suggest(name, names)}")
    write_operators(folder, others)
    say(f"{name} is removed." + ("" if others else " Now nobody can acknowledge on the page."))


@app.command("list")
def list_operators(ship: ShipName, as_json: AsJson = False) -> None:
    """List who may sign in."""
    names = [each.name for each in read_operators(find_ship(ship).folder)]
    if as_json:
        print_json({"operators": names})
        return
    for line in names or ["Nobody yet. Add someone with 'keelwatch operators add SHIP NAME'."]:
        say(line)


def _password() -> str:
    """Never an argument, which the shell's history would keep."""
    if not sys.stdin.isatty():
        return sys.stdin.readline().rstrip("\r\n")
    password = getpass.getpass("Password: ")
    if getpass.getpass("Again: ") != password:
        raise InputError("the two passwords differ. Try again.")
    return password

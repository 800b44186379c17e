"""keelwatch enter."""

import sys
from typing import Annotated

import typer

from keelwatch.errors import InputError
from keelwatch.tables.figures import first_two_way
from keelwatch.text import parse_number
from keelwatch_cli.connection import find_running, operator, preview_entry, send_entry, ship_time
from keelwatch_cli.options import Data, new_app, number
from keelwatch_cli.output import say
from keelwatch_contracts.readings import (
    ENTER_READING,
    EnterReading,
    Preview,
)

app = new_app()


@app.command(context_settings={"ignore_unknown_options": True})  # so that VALUE may be negative
def enter(
    signal: Annotated[str, typer.Argument(metavar="SIGNAL", help="Such as tank.3P.ullage.")],
    value: Annotated[str, typer.Argument(metavar="VALUE", help="A number, or 'none' to withdraw.")],
    unit: Annotated[str | None, typer.Argument(metavar="[UNIT]", help="If not standard.")] = None,
    hours: Annotated[float | None, number("H", "How long it stands.")] = None,
    data: Data = None,
    yes: Annotated[bool, typer.Option("--yes", help="Enter it even if it looks wrong.")] = False,
) -> None:
    """Enter a reading by hand: a dip, a draft, a density. 'keelwatch status' shows its age."""
    try:
        figure = None if value.casefold() == "none" else parse_number(value)
    except ValueError as error:
        raise InputError(f"{error}. Write it like 1.25, with any unit after a space.") from error
    runs_to_thousands = (unit or "").casefold() == "mm" or signal.endswith(".flow")
    if runs_to_thousands and first_two_way([value]):
        raise InputError(f"'{value}' can be read in two ways. Give it with no thousands separator.")
    if hours is not None and not 0 < hours <= 24 * 366:
        raise InputError("--hours must be more than 0, and at most a year.")
    request = EnterReading(
        time=ship_time(),
        signal=signal,
        value=figure,
        unit=unit,
        operator=operator(),
        valid_for_s=hours and 3600 * hours,
    )
    running = find_running(data)
    preview = preview_entry(running, ENTER_READING, request)
    if preview.questions and not yes:
        _confirm(preview)
    send_entry(running, ENTER_READING, request, confirmed=bool(preview.questions))
    say("Withdrawn." if figure is None else "Entered.")
    for change in preview.changes:
        say(f"{change}.")


def _confirm(preview: Preview) -> None:
    doubts = " ".join(preview.questions)
    effect = f"If you enter it: {'. '.join(preview.changes)}."
    if not (sys.stdin and sys.stdin.isatty()):
        raise InputError(f"nothing is entered. {doubts} {effect} If it is right, add --yes.")
    say(doubts, "yellow")
    say(effect)
    if not typer.confirm("Enter it?"):
        raise InputError("nothing is entered.")

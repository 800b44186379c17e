"""keelwatch enter."""

from typing import Annotated

import typer

from keelwatch.errors import InputError
from keelwatch.tables.figures import first_two_way
from keelwatch.text import parse_number
from keelwatch_cli.connection import find_running, operator, send_entry, ship_time
from keelwatch_cli.options import Data, new_app, number
from keelwatch_cli.output import say
from keelwatch_contracts.readings import ENTER_READING, EnterReading

app = new_app()


@app.command(context_settings={"ignore_unknown_options": True})  # so that VALUE may be negative
def enter(
    signal: Annotated[str, typer.Argument(metavar="SIGNAL", help="Such as tank.3P.ullage.")],
    value: Annotated[str, typer.Argument(metavar="VALUE", help="A number, or 'none' to withdraw.")],
    unit: Annotated[str | None, typer.Argument(metavar="[UNIT]", help="If not standard.")] = None,
    hours: Annotated[float | None, number("H", "How long it stands.")] = None,
    data: Data = None,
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
    send_entry(find_running(data), ENTER_READING, request)
    say("Withdrawn." if figure is None else "Entered.")

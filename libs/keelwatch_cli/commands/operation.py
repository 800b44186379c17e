"""keelwatch operation."""

from typing import Annotated, cast, get_args

import typer

from keelwatch.errors import InputError, check_choice
from keelwatch.live.tanks.operation import in_words
from keelwatch_cli.connection import find_running, next_message, operator, send_entry, ship_time
from keelwatch_cli.options import AsJson, Data, new_app
from keelwatch_cli.output import print_json, say
from keelwatch_contracts.alarms import ALARMS, Alarms
from keelwatch_contracts.operation import (
    CONFIRM_STOP,
    OPERATION,
    SAY_OPERATION,
    STOP_ALARMS,
    Activity,
    ConfirmStop,
    SayOperation,
)

app = new_app()
_CHOICES = [each.replace(" ", "-") for each in get_args(Activity)]


@app.callback(invoke_without_command=True)
def show(context: typer.Context, data: Data = None, as_json: AsJson = False) -> None:
    """Show what the ship is doing."""
    if context.invoked_subcommand:
        context.default_map = {context.invoked_subcommand: {"data": data}}
        return
    operation = next_message(find_running(data), OPERATION, "volume-calc is silent.")
    if as_json:
        print_json(operation.model_dump())
    else:
        say(in_words(operation))


@app.command("say")
def say_operation(
    activities: Annotated[
        list[str] | None, typer.Argument(metavar="[WORK]...", help=f"Of: {', '.join(_CHOICES)}.")
    ] = None,
    data: Data = None,
) -> None:
    """Say what the ship is doing. With no work named, the instruments alone decide."""
    for each in (words := [word.casefold().replace(" ", "-") for word in activities or ()]):
        check_choice("the work", each, _CHOICES)
    said = cast("tuple[Activity, ...]", tuple(each.replace("-", " ") for each in words))
    order = SayOperation(time=ship_time(), operator=operator(), activities=said)
    send_entry(find_running(data), SAY_OPERATION, order)
    say(f"Said: {', '.join(said)}." if said else "The instruments alone now decide.")


@app.command()
def stopped(
    tanks: Annotated[
        list[str] | None,
        typer.Argument(metavar="[TANK]...", help="By default, those of the one alarm that asks."),
    ] = None,
    data: Data = None,
) -> None:
    """Confirm that tanks which have stopped rising take no more."""
    running = find_running(data)
    ids = tuple(tanks or _asked_about(next_message(running, ALARMS, "alarm-logic is silent.")))
    send_entry(running, CONFIRM_STOP, ConfirmStop(time=ship_time(), operator=operator(), tanks=ids))
    say(f"Confirmed: tank {', '.join(ids)} takes no more.")


def _asked_about(message: Alarms) -> tuple[str, ...]:
    asking = [each for each in message.alarms if each.active and each.code in STOP_ALARMS]
    if len(asking) == 1:
        return asking[0].about
    ids = ", ".join(id for each in asking for id in each.about)
    fact = f"several alarms ask, about tank {ids}" if asking else "no alarm asks about a stop"
    raise InputError(f"{fact}. Name each tank that you have checked.")

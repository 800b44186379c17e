"""keelwatch alarms."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Literal

import typer

from keelwatch.live.own_alarms import alarm_in_words
from keelwatch.wording import duration
from keelwatch_cli.connection import (
    ask,
    find_running,
    journal_entry,
    next_message,
    operator,
    ship_time,
    with_bus,
)
from keelwatch_cli.options import AsJson, Data, new_app, number
from keelwatch_cli.output import console, plain, print_json, say, table, warn
from keelwatch_cli.views import PRIORITY_STYLES, alarm_table
from keelwatch_contracts.alarms import (
    ALARM_COMMAND,
    LONGEST_SHELF_S,
    SHELF_COMMAND,
    USUAL_SHELF_S,
    AlarmCommand,
    Alarms,
    ShelfCommand,
    State,
)
from keelwatch_contracts.base import Reply
from keelwatch_contracts.own_alarms import OWN_ALARMS, SET_OWN_ALARM, SetOwnAlarm, Side
from keelwatch_runtime.alarm_journal import (
    change_in_words,
    read_journal,
    read_stored_alarms,
    text_with_shelf,
    with_shelved,
)
from keelwatch_runtime.bus import Bus
from keelwatch_runtime.data_folder import Running
from keelwatch_runtime.onlooker import Onlooker, alarm_logic_is_silent, wait_until

app = new_app()
Code = Annotated[str, typer.Argument(metavar="CODE", help="Such as tank-fill-95.")]
Subject = Annotated[str, typer.Argument(metavar="SUBJECT", help="The tank, manifold or source.")]
Signal = Annotated[
    str, typer.Argument(metavar="SIGNAL", help="Such as tank.3P.ullage, or tank.3P.fill.")
]


@app.callback(invoke_without_command=True)
def alarms(context: typer.Context, data: Data = None, as_json: AsJson = False) -> None:
    """List the alarms that are not normal."""
    if context.invoked_subcommand:
        # These two may stand before the subcommand as well as after it.
        context.default_map = {context.invoked_subcommand: {"data": data, "as_json": as_json}}
        return
    message = with_bus(find_running(data), _current)
    if as_json:
        print_json(message.model_dump())
    elif listed := with_shelved(message):
        console.print(alarm_table(listed))
        for code, advice in {
            each.code: each.advice for each in message.alarms if each.active
        }.items():
            say(f"{code}: {advice}")
    else:
        say("No alarms", "green")


@app.command()
def ack(code: Code, subject: Subject, data: Data = None, as_json: AsJson = False) -> None:
    """Acknowledge an alarm."""
    _command("acknowledge", code, subject, data, as_json)


@app.command()
def silence(data: Data = None, as_json: AsJson = False) -> None:
    """Silence all sounding alarms for 30 seconds."""
    _command("silence", None, None, data, as_json)


@app.command()
def reset(code: Code, subject: Subject, data: Data = None, as_json: AsJson = False) -> None:
    """End a latched alarm whose cause has gone, or one whose sensor has been removed."""
    _command("reset", code, subject, data, as_json)


@app.command()
def shelve(
    code: Code,
    subject: Subject,
    reason: Annotated[str, typer.Option(metavar="TEXT", help="Why, for the next watch.")],
    hours: Annotated[
        float, number("H", f"For how long. At most {LONGEST_SHELF_S / 3600:g}.")
    ] = USUAL_SHELF_S / 3600,
    data: Data = None,
    as_json: AsJson = False,
) -> None:
    """Keep a faulty sensor's alarm quiet for a time. It comes back if it gets worse."""
    command = ShelfCommand(
        time=ship_time(),
        action="shelve",
        code=code,
        subject=subject,
        operator=operator(),
        reason=reason,
        for_s=min(max(3600 * hours, 0.0), 2 * LONGEST_SHELF_S),  # finite, however it is refused
    )
    running = find_running(data)
    done = f"Shelved for {duration(command.for_s)}. Keep that watch by hand."
    _show(running, ask(running, SHELF_COMMAND, command), as_json, done)


@app.command()
def unshelve(code: Code, subject: Subject, data: Data = None, as_json: AsJson = False) -> None:
    """Take an alarm off the shelf. It sounds if its cause is still there."""
    command = ShelfCommand(
        time=ship_time(), action="unshelve", code=code, subject=subject, operator=operator()
    )
    running = find_running(data)
    _show(running, ask(running, SHELF_COMMAND, command), as_json)


@app.command("set")
def set_own(
    signal: Signal,
    high: Annotated[float | None, number("FIGURE", "Alarm at or above this.")] = None,
    low: Annotated[float | None, number("FIGURE", "Alarm at or below this.")] = None,
    unit: Annotated[str | None, typer.Option(help="If not m, %, kPa or °C.")] = None,
    data: Data = None,
    as_json: AsJson = False,
) -> None:
    """Set your own alarm on a level, a pressure or a temperature."""
    order = SetOwnAlarm(
        time=ship_time(), operator=operator(), signal=signal, high=high, low=low, unit=unit
    )
    _order_own(order, data, as_json)


@app.command()
def remove(
    signal: Signal,
    high: Annotated[bool, typer.Option("--high", help="Only the high alarm.")] = False,
    low: Annotated[bool, typer.Option("--low", help="Only the low alarm.")] = False,
    data: Data = None,
    as_json: AsJson = False,
) -> None:
    """Remove your own alarms from a signal."""
    sides: tuple[Side, ...] = ("high", "low") if high == low else ("high",) if high else ("low",)
    order = SetOwnAlarm(time=ship_time(), operator=operator(), signal=signal, remove=sides)
    _order_own(order, data, as_json)


@app.command()
def own(data: Data = None, as_json: AsJson = False) -> None:
    """List the alarms that officers have set."""
    _show_own(find_running(data), (), as_json)


@app.command()
def history(
    last: Annotated[int, typer.Option(min=1, help="How many changes to show.")] = 200,
    data: Data = None,
    as_json: AsJson = False,
) -> None:
    """Show the journal, oldest first."""
    events = with_bus(find_running(data), lambda bus: read_journal(bus, last))
    if as_json:
        flat = [each.alarm.model_dump() | each.model_dump(exclude={"alarm"}) for each in events]
        print_json({"alarms": flat})
        return
    rows = table("UTC", "Change", "Code", "Subject", "What")
    for event in events:
        alarm, by = event.alarm, event.operator and f"by {event.operator}"
        rows.add_row(
            f"{event.time:%Y-%m-%d %H:%M:%S}",
            change_in_words(event),
            plain(alarm.code, PRIORITY_STYLES[alarm.priority]),
            plain(alarm.subject),
            plain(text_with_shelf(alarm) if alarm.shelf or not by else by),
        )
    console.print(rows if events else plain("The journal is empty."))


@app.command()
def codes(as_json: AsJson = False) -> None:
    """List every alarm that the installed rules can raise."""
    from keelwatch_services.alarm_logic.runner import alarm_kinds, installed_rules  # slow to import

    kinds = sorted(alarm_kinds(installed_rules().values()).values(), key=lambda kind: kind.code)
    if as_json:
        print_json({"codes": kinds})
        return
    for kind in kinds:
        say(f"{kind.code} ({kind.priority})", PRIORITY_STYLES[kind.priority])
        say(f"  {kind.meaning}")
        say(f"  {kind.advice}")


@app.command()
def settings(as_json: AsJson = False) -> None:
    """List what each installed rule lets you set in alarms.toml. --json gives JSON Schemas."""
    from keelwatch_services.alarm_logic.runner import installed_rules  # slow to import

    schemas = {
        name: rule.settings_model.model_json_schema()
        for name, rule in installed_rules().items()
        if rule.settings_model.model_fields
    }
    if as_json:
        print_json({"rules": schemas})
        return
    for name, schema in schemas.items():
        say(f"[rules.{name}]", "bold")
        for key, field in schema["properties"].items():
            say(f"{key} = {json.dumps(field.get('default'))}  # {field.get('description', '')}")


async def _current(bus: Bus) -> Alarms:
    """With alarm-logic silent, an empty list would look safe. So say that, with what it stored."""
    onlooker = Onlooker(())
    await onlooker.listen(bus)
    await wait_until(lambda: onlooker.alarms)
    if onlooker.alarms:
        return onlooker.alarms
    now = ship_time()
    known = (alarm_logic_is_silent(now), *(await read_stored_alarms(bus))[1])
    summary = {alarm.code: True for alarm in known if alarm.active}
    return Alarms(
        time=now,
        alarms=tuple(alarm for alarm in known if alarm.state is not State.NORMAL),
        summary=summary,
        flood=False,
        shelved=tuple(alarm for alarm in known if alarm.shelf),
    )


def _order_own(order: SetOwnAlarm, data: Path | None, as_json: bool) -> None:
    running = find_running(data)
    _show_own(running, journal_entry(running, SET_OWN_ALARM, order), as_json)


def _show_own(running: Running, warnings: Sequence[str], as_json: bool) -> None:
    alarms = next_message(running, OWN_ALARMS, "sensor-ingest is silent").alarms
    if as_json:
        print_json({"own_alarms": alarms, "warnings": warnings})
        return
    rows = table("Alarm when", "Signal", "Set by", "UTC")
    for each in alarms:
        words = alarm_in_words(each.signal, each.side, each.limit)
        rows.add_row(*map(plain, (words, each.signal, each.operator)), f"{each.since:%d %b %H:%M}")
    console.print(rows if alarms else plain("No own alarm is set."))
    warn(warnings)


def _command(
    action: Literal["acknowledge", "silence", "reset"],
    code: str | None,
    subject: str | None,
    data: Path | None,
    as_json: bool,
) -> None:
    running, now = find_running(data), ship_time()
    command = AlarmCommand(time=now, action=action, code=code, subject=subject, operator=operator())
    _show(running, ask(running, ALARM_COMMAND, command), as_json)


def _show(running: Running, reply: Reply, as_json: bool, done: str = "Done.") -> None:
    if as_json:
        print_json(with_bus(running, _current).model_dump() | {"warnings": reply.warnings})
    else:
        say(done)
        warn(reply.warnings)

"""keelwatch alarms."""

import json
from pathlib import Path
from typing import Annotated, Literal

import typer

from keelwatch_cli.connection import ask, find_running, operator, ship_time, with_bus
from keelwatch_cli.options import AsJson, Data, new_app
from keelwatch_cli.output import console, plain, print_json, say, table, warn
from keelwatch_cli.views import PRIORITY_STYLES, alarm_table
from keelwatch_contracts.alarms import ALARM_COMMAND, AlarmCommand, Alarms
from keelwatch_runtime.alarm_journal import read_journal, read_stored_alarms
from keelwatch_runtime.bus import Bus
from keelwatch_runtime.onlooker import Onlooker, alarm_logic_is_silent, wait_until

app = new_app()
Code = Annotated[str, typer.Argument(metavar="CODE", help="Such as tank-fill-95.")]
Subject = Annotated[str, typer.Argument(metavar="SUBJECT", help="The tank, manifold or source.")]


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
    elif message.alarms:
        console.print(alarm_table(message.alarms))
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
        alarm = event.alarm
        rows.add_row(
            f"{event.time:%Y-%m-%d %H:%M:%S}",
            event.change,
            plain(alarm.code, PRIORITY_STYLES[alarm.priority]),
            plain(alarm.subject),
            plain(f"by {event.operator}" if event.operator else alarm.text),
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
    return Alarms(time=now, alarms=known, summary=summary, flood=False)


def _command(
    action: Literal["acknowledge", "silence", "reset"],
    code: str | None,
    subject: str | None,
    data: Path | None,
    as_json: bool,
) -> None:
    running, now = find_running(data), ship_time()
    command = AlarmCommand(time=now, action=action, code=code, subject=subject, operator=operator())
    reply = ask(running, ALARM_COMMAND, command)
    if as_json:
        print_json(with_bus(running, _current).model_dump() | {"warnings": reply.warnings})
    else:
        say("Done.")
        warn(reply.warnings)

"""keelwatch replay."""

import asyncio
from collections.abc import Iterable
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated

import typer
from pydantic import ValidationError

from keelwatch import wording
from keelwatch.errors import InputError
from keelwatch.ship import Ship
from keelwatch.ship.demo import demo_ships
from keelwatch_cli.options import AsJson, find_ship, new_app, number
from keelwatch_cli.output import print_json, say, warn
from keelwatch_cli.recording.cast import cast_of
from keelwatch_cli.recording.file import Recording, fingerprint
from keelwatch_cli.recording.player import Player
from keelwatch_cli.views import PRIORITY_STYLES
from keelwatch_contracts.alarms import Alarm
from keelwatch_runtime.bus import BusError

app = new_app()
_FASTEST = 200
_OF_THE_SERVER = ("service-", "alarm-store-", "disk-")  # these tell of the computer, not the ship


@app.command()
def replay(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="From 'keelwatch record'.")],
    ship_name: Annotated[
        str | None, typer.Argument(metavar="[SHIP]", help="If the folder is not where it was.")
    ] = None,
    speed: Annotated[float | None, number("N", "Times as fast as real time.")] = None,
    as_json: AsJson = False,
) -> None:
    """Play a recorded watch back through the services. Exit 1 if the alarms differ."""
    if speed is not None and not 0.1 <= speed <= _FASTEST:
        raise InputError(f"--speed must be from 0.1 to {_FASTEST}.")
    recording = Recording(file)
    ship = _ship(recording, ship_name)
    recorded, seconds, warnings = _survey(recording, ship)
    cast, speed = cast_of(ship, recording.start.services), speed or recording.start.speed
    player = Player(recording, ship, cast, speed, (lambda _: None) if as_json else _show)
    with TemporaryDirectory(prefix="keelwatch-") as folder:
        if not as_json:
            say(
                f"Replaying {wording.duration(seconds)} from "
                f"{recording.start.time:%Y-%m-%d %H:%M} UTC, at speed {speed:g}."
            )
            say(f"From another terminal, try: keelwatch watch --data {folder}")
        try:
            asyncio.run(player.play(Path(folder)))
        except BusError as error:
            raise InputError(f"the replay's own server failed: {error}. Try again.") from error
    # Once the input has stopped, all goes stale. Only an alarm that was still to come counts.
    awaited = _keys(recorded) - _keys(player.raised)
    late = [each for each in player.late if (each.code, each.subject) in awaited]
    raised = [*player.raised, *late]
    # One that stood at the start may have been raised as the recording began.
    standing = _keys(recording.start.alarms)
    missing = sorted(_keys(recorded) - _keys(raised) - standing)
    extra = sorted(_keys(raised) - _keys(recorded))
    warnings += player.warnings
    if as_json:
        print_json(
            {
                "alarms": [each.model_dump() | {"time": each.raised} for each in raised],
                "recorded": [each.model_dump() | {"time": each.raised} for each in recorded],
                "standing": recording.start.alarms,
                "missing": [{"code": code, "subject": subject} for code, subject in missing],
                "extra": [{"code": code, "subject": subject} for code, subject in extra],
                "same": not (missing or extra),
                "warnings": warnings,
            }
        )
    else:
        for alarm in late:
            _show(alarm)
        warn(warnings)
        _print_verdict(len(_keys(recorded)), missing, extra)
    raise typer.Exit(1 if missing or extra else 0)


def _ship(recording: Recording, name: str | None) -> Ship:
    start = recording.start
    if name is None and not (start.ship_folder / "ship.toml").is_file():
        if start.ship_id not in demo_ships():
            raise InputError(
                f"{recording.path}: its ship is no longer in {start.ship_folder}. Give SHIP."
            )
        name = start.ship_id
    ship = find_ship(name or str(start.ship_folder))
    if ship.id != start.ship_id:
        raise InputError(
            f"{recording.path}: it is of '{start.ship_id}', not '{ship.id}'. Give its folder."
        )
    return ship


def _survey(recording: Recording, ship: Ship) -> tuple[list[Alarm], float, list[str]]:
    """Its alarms, its length and what is amiss. Damage is found now, and not an hour in."""
    alarms, seconds, warnings = [], 0.0, []
    for line in recording.lines():
        seconds = max(seconds, line.at_s)
        if line.kind == "gap":
            warnings.append(f"the recording has a gap before {line.at_s:.0f} s")
        elif line.kind == "alarm":
            try:
                alarms.append(Alarm.model_validate(line.data))
            except ValidationError as error:
                raise InputError(
                    f"{recording.path}: the alarm at {line.at_s:g} s is damaged. Remove its line."
                ) from error
    if recording.is_cut_short:
        warnings.append(f"the recording was cut short at {seconds:.0f} s")
    if fingerprint(ship) != recording.start.fingerprint:
        warnings.append("the ship's tables or settings have changed since it was recorded")
    return alarms, seconds, warnings


def _keys(alarms: Iterable[Alarm]) -> set[tuple[str, str]]:
    return {
        (each.code, each.subject) for each in alarms if not each.code.startswith(_OF_THE_SERVER)
    }


def _show(alarm: Alarm) -> None:
    line = f"{alarm.raised:%H:%M:%S} {alarm.priority.upper()} {alarm.code}: {alarm.text}"
    say(line, PRIORITY_STYLES[alarm.priority])


def _print_verdict(
    count: int, missing: list[tuple[str, str]], extra: list[tuple[str, str]]
) -> None:
    for words, keys in (
        ("Recorded, but not raised now", missing),
        ("Raised now, but not then", extra),
    ):
        for code, subject in keys:
            say(f"{words}: {code} {subject}", "red")
    if not (missing or extra):
        say(f"The same alarms as were recorded: {count}.", "bold")

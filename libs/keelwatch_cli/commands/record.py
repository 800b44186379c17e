"""keelwatch record."""

from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from keelwatch import wording
from keelwatch.errors import InputError
from keelwatch.ship import load_ship
from keelwatch_cli.connection import find_running, with_bus
from keelwatch_cli.options import AsJson, Data, new_app, number
from keelwatch_cli.output import print_json, say, warn
from keelwatch_cli.recording.cast import cast_of
from keelwatch_cli.recording.file import writing
from keelwatch_cli.recording.recorder import Recorder
from keelwatch_runtime.clock import Clock

app = new_app()


@app.command()
def record(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="New. End it in .gz to pack it.")],
    seconds: Annotated[float | None, number("S", "How long, if not until Ctrl-C.")] = None,
    data: Data = None,
    as_json: AsJson = False,
) -> None:
    """Record the running watch: readings, lost sources, entries, plans, orders and alarms."""
    if seconds is not None and seconds <= 0:
        raise InputError("--seconds must be more than 0.")
    running = find_running(data)
    ship = load_ship(running.ship_folder)
    recorder = Recorder(ship, cast_of(ship, running.services), Clock.from_environment())
    with writing(file) as opened:
        if not as_json:
            say(f"Recording {ship.particulars.name} to {file}. Ctrl-C ends it.")
        try:
            with_bus(running, partial(recorder.record, opened, seconds))
        finally:
            if not opened.tell():
                file.unlink()
    counts = recorder.counts
    warnings = ["the bus was out of reach for a time, so there is a gap"] if counts["gap"] else []
    if as_json:
        totals = {f"{kind}s": counts[kind] for kind in ("message", "order", "alarm")}
        print_json({"seconds": recorder.seconds, **totals, "warnings": warnings})
        return
    say(
        f"{wording.duration(recorder.seconds)}, with {counts['message']} messages, "
        f"{counts['order']} orders and {counts['alarm']} alarms. Next: keelwatch replay {file}"
    )
    warn(warnings)

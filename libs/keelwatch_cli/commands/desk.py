"""keelwatch desk."""

import asyncio
import os
import webbrowser
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from keelwatch.errors import InputError
from keelwatch.stability import has_booklet
from keelwatch_cli.commands.up import find_page, supervise
from keelwatch_cli.options import ShipName, find_ship, new_app
from keelwatch_cli.output import say
from keelwatch_runtime.bus import BusError
from keelwatch_runtime.data_folder import DataFolder, Running
from keelwatch_runtime.plugins import DESK_VARIABLE

app = new_app()
_SERVICES = "alarm-logic,bridge-display,condition-editor"  # the first tells of a full disk


@app.command()
def desk(
    ship_name: ShipName,
    data: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="[default: ~/.local/state/keelwatch/desk/SHIP]"),
    ] = None,
    browser: Annotated[bool, typer.Option(help="Open the page in this computer's browser.")] = True,
) -> None:
    """Open the Plan tab with no instruments, until Ctrl-C. Saved conditions are kept."""
    ship = find_ship(ship_name)
    if not has_booklet(ship):
        raise InputError(
            f"{ship.folder / 'ship.toml'}: a plan needs the lightship and the hydrostatics. "
            "Add them, and see 'keelwatch ship check'."
        )
    os.environ |= {"KEELWATCH_SERVICES": _SERVICES, DESK_VARIABLE: "1"}
    # A folder of its own, so that it can run beside a watch, and beside another ship's desk.
    folder = DataFolder(data or DataFolder().path / "desk" / ship.id)
    supervise(ship, folder, None, partial(_greet, folder.path, browser))


def _greet(kept_in: Path, opens_browser: bool, running: Running) -> int:
    with suppress(OSError, BusError):
        if page_url := asyncio.run(find_page(running)):
            say(f"Saved conditions are kept in {kept_in}. Ctrl-C stops.")
            say(f"Plan tab: {page_url}#plan", "bold")
            # With no screen, a text browser would take over the terminal.
            if opens_browser and {"DISPLAY", "WAYLAND_DISPLAY"} & os.environ.keys():
                webbrowser.open(f"{page_url}#plan")
    return 0

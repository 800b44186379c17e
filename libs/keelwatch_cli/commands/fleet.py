"""keelwatch fleet. What only the long-running commands need, they import themselves."""

import asyncio
import logging
from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer

from keelwatch.errors import InputError
from keelwatch_cli.options import AsJson, find_ship, new_app
from keelwatch_cli.output import console, print_json, say, table
from keelwatch_fleet.hub.folder import HubFolder
from keelwatch_fleet.hub.members import Kind
from keelwatch_fleet.hub.office import Login
from keelwatch_runtime.bus import BusError
from keelwatch_runtime.logs import log_as

app = new_app()
_KINDS: tuple[Kind, ...] = ("ship", "user")

Hub = Annotated[Path, typer.Argument(metavar="HUB", help="The hub folder.")]
Office = Annotated[
    Path, typer.Argument(metavar="LOGIN", help="A folder from add-user, or the hub folder.")
]
Ship = Annotated[str, typer.Argument(metavar="SHIP", help="The ship's id, or its ship folder.")]
User = Annotated[str, typer.Argument(metavar="NAME")]
Out = Annotated[Path | None, typer.Option(metavar="DIR", help="Where to write the files.")]
Replace = Annotated[bool, typer.Option("--replace", help="Make a new password, and end the old.")]


@app.callback()
def fleet() -> None:
    """Set up and watch the office's hub. A running hub follows each change within seconds."""


@app.command()
def init(
    hub: Hub,
    nodes: Annotated[
        list[str],
        typer.Option(
            "--node",
            metavar="HOST",
            help="The name that ships dial. Give one, or three for a cluster. "
            "HOST,7422,4222,6222 sets the ports for ships, the office and the cluster.",
        ),
    ],
) -> None:
    """Make a hub folder, with the fleet's own certificate authority."""
    HubFolder(hub).create(nodes)
    say(f"Made {hub}. Keep a copy of fleet-ca.key and members.json somewhere safe.")
    say(f"Next: keelwatch fleet add-ship {hub} SHIP, and keelwatch fleet run {hub}")


@app.command()
def run(
    hub: Hub,
    node: Annotated[
        int | None, typer.Option(metavar="N", help="Run this node of three. [default: all]")
    ] = None,
) -> None:
    """Run the hub, until Ctrl-C."""
    from keelwatch_fleet.hub.run import run_hub

    folder = HubFolder(hub)
    numbers = range(1, len(folder.nodes) + 1) if node is None else [node]
    run_hub(folder, numbers, lambda: say(f"Running. See it with: keelwatch fleet watch {hub}"))


@app.command()
def add_ship(hub: Hub, ship: Ship, out: Out = None, replace: Replace = False) -> None:
    """Admit a ship, and write the three files for its ship folder."""
    ship_id, ship_folder = _ship(ship)
    files = HubFolder(hub).add(
        "ship", ship_id, out or ship_folder or Path(f"{ship_id}-fleet"), replace
    )
    say(f"Added {ship_id}. Wrote {', '.join(map(str, files))}.")
    say("With these in the ship folder aboard, restart Keelwatch there. fleet.key is the password.")


@app.command()
def revoke_ship(hub: Hub, ship: Ship) -> None:
    """Disconnect a ship, and end its password. What it has sent is kept."""
    ship_id, _ = _ship(ship)
    HubFolder(hub).revoke("ship", ship_id)
    say(f"Revoked {ship_id}. Remove fleet.toml aboard, or the ship keeps dialling.")


@app.command()
def add_user(hub: Hub, name: User, out: Out = None, replace: Replace = False) -> None:
    """Admit an office user, who can read the whole fleet and change nothing."""
    out = out or Path(f"{name}-office")
    HubFolder(hub).add("user", name, out, replace)
    say(f"Added {name}. The folder {out} is the login: keelwatch fleet watch {out}")


@app.command()
def revoke_user(hub: Hub, name: User) -> None:
    """Disconnect an office user, and end their password."""
    HubFolder(hub).revoke("user", name)
    say(f"Revoked {name}.")


@app.command()
def members(hub: Hub, as_json: AsJson = False) -> None:
    """List the ships and office users."""
    found = HubFolder(hub).members()
    listed = [
        {"kind": kind, "name": name, "revoked": member.password_hash is None}
        for kind in _KINDS
        for name, member in sorted(found.of(kind).items())
    ]
    if as_json:
        print_json({"members": listed})
        return
    rows = table("Kind", "Name", "")
    for each in listed:
        rows.add_row(str(each["kind"]), str(each["name"]), "revoked" if each["revoked"] else "")
    console.print(rows)


@app.command()
def monitor(
    login: Office,
    metrics: Annotated[
        str, typer.Option(metavar="HOST:PORT", help="Where to serve /metrics.")
    ] = "127.0.0.1:9470",
) -> None:
    """Run fleet-monitor, which gives Prometheus each ship's state and its age, until Ctrl-C."""
    from keelwatch_services.fleet_monitor.service import run_monitor

    host, _, port = metrics.rpartition(":")
    if not (host and port.isdecimal() and int(port) < 65536):
        raise InputError(f"--metrics {metrics}: write it like 127.0.0.1:9470.")
    log_as("fleet-monitor")
    with suppress(asyncio.CancelledError, KeyboardInterrupt):
        asyncio.run(run_monitor(Login.read(login), host, int(port)))


@app.command()
def watch(
    login: Office,
    ship: Annotated[
        str | None, typer.Option(metavar="ID", help="Show one ship, with its tanks.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Show every ship's alarms, cargo and age, live. Into a file or pipe, show them once."""
    from keelwatch_cli.fleet_view import watch_fleet

    logging.disable(logging.WARNING)  # the view says it all
    try:
        with suppress(KeyboardInterrupt):
            asyncio.run(watch_fleet(Login.read(login), ship, as_json))
    except BusError as error:
        raise InputError(f"{error}. Is the hub running, and this login not revoked?") from error


def _ship(name: str) -> tuple[str, Path | None]:
    """The ship's id, and its folder if that is what was given."""
    path = Path(name).expanduser()
    if path.is_file() or (path / "ship.toml").exists():
        found = find_ship(name)
        return found.id, found.folder
    return name, None

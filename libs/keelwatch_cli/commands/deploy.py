"""keelwatch deploy."""

import asyncio
from pathlib import Path
from typing import Annotated

import typer

from keelwatch.errors import InputError
from keelwatch_cli.connection import find_running
from keelwatch_cli.deployment import backup as backups
from keelwatch_cli.deployment import generate as generator
from keelwatch_cli.deployment import simulator
from keelwatch_cli.deployment.containers import HEALTHY, Containers
from keelwatch_cli.deployment.engine import DEFAULT_BASE, Engine
from keelwatch_cli.deployment.folder import Demo, Deployment
from keelwatch_cli.deployment.settings import own_image
from keelwatch_cli.options import AsJson, Data, ShipName, find_ship, new_app, number
from keelwatch_cli.output import console, plain, print_json, say, table, warn
from keelwatch_cli.scenarios import find_scenario
from keelwatch_runtime.clock import Clock
from keelwatch_runtime.logs import log_as

app = new_app()
Folder = Annotated[Path, typer.Argument(metavar="DIR", help="The deployment's folder.")]
Backup = Annotated[Path, typer.Argument(metavar="FILE", help="The backup, a zip file.")]


@app.callback()
def deploy() -> None:
    """Run a ship's server in containers: generate, build, start."""


@app.command()
def generate(
    ship_name: ShipName,
    folder: Folder,
    demo: Annotated[
        str | None, typer.Option(metavar="SCENARIO", help="Simulate a demo ship's instruments.")
    ] = None,
    speed: Annotated[float | None, number("N", "The demo's times as fast as real time.")] = None,
) -> None:
    """Write a ship's configuration and secrets. Run it again after any change."""
    ship, played = find_ship(ship_name), None
    if demo:
        kind = find_scenario(demo, speed)
        if ship.id != find_ship(kind.ship_name).id:
            raise InputError(f"'{demo}' is a scenario of {kind.ship_name}. Give that as the SHIP.")
        played = Demo(scenario=demo, speed=speed or kind.speed)
    elif speed is not None:
        raise InputError("--speed is for a demo. Give --demo too, or leave it out.")
    deployment = generator.generate(ship, folder, played, _warn)
    say(f"{folder} is ready for {ship.particulars.name}: {', '.join(deployment.containers)}.")
    say(f"Its settings are in {folder / 'deploy.toml'}.")
    say(f"Grafana's user is admin, with the password in {folder / 'secrets/grafana.env'}.")
    say(f"Put it into force with: keelwatch deploy start {folder}")


@app.command()
def build(
    wheels: Annotated[Path, typer.Argument(metavar="WHEELS", help="A folder of wheels.")],
    base: Annotated[
        str, typer.Option(metavar="IMAGE", help="A Debian image with the wheels' Python.")
    ] = DEFAULT_BASE,
) -> None:
    """Build the image from a folder of wheels, with no network."""
    Engine().build(wheels, base)
    say(f"Built {own_image()}.")


@app.command()
def start(
    folder: Folder,
    without: Annotated[
        list[str] | None, typer.Option(metavar="CONTAINER", help="Leave one out, such as grafana.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Start every container afresh, and wait until they are healthy. Exit 1 if one is not."""
    containers = Containers(Deployment(folder))
    _report(containers, containers.start(without or ()), as_json)


@app.command()
def stop(folder: Folder) -> None:
    """Stop the watch until the next 'start'. All that is stored is kept."""
    Containers(Deployment(folder)).stop()
    say("Stopped. The cargo is not being watched.")


@app.command()
def check(folder: Folder, as_json: AsJson = False) -> None:
    """Run each container's health check. Exit 1 if one fails."""
    containers = Containers(Deployment(folder))
    _report(containers, containers.health(containers.deployment.containers), as_json)


@app.command()
def backup(folder: Folder, file: Backup) -> None:
    """Write all that is stored, with the ship folder and the secrets, to one file."""
    backups.back_up(Deployment(folder), file)
    say(f"Wrote {file}, {file.stat().st_size / 1e6:.1f} MB. It holds passwords: keep it safe.")


@app.command()
def restore(
    file: Backup,
    folder: Folder,
    replace: Annotated[
        bool, typer.Option("--replace", help="Replace what this computer has of the ship.")
    ] = False,
) -> None:
    """Bring a stopped or a new server to the state of a backup."""
    contents = backups.restore(file, folder, replace, _warn)
    say(f"Restored as of {contents.time:%Y-%m-%d %H:%M} UTC. Check the plans and the entries.")
    say(f"Start it with: keelwatch deploy start {folder}")


@app.command()
def simulate(
    scenario: Annotated[str, typer.Argument(metavar="SCENARIO", help="As for 'keelwatch demo'.")],
    host: Annotated[str, typer.Option(help="The address to listen on.")] = "127.0.0.1",
    data: Data = None,
) -> None:
    """Play a scenario's instruments to a Keelwatch that is already running on its demo ship."""
    kind, running = find_scenario(scenario), find_running(data)
    if running.ship_id != find_ship(kind.ship_name).id:
        raise InputError(f"'{scenario}' is a scenario of {kind.ship_name}, not {running.ship_id}.")
    log_as("simulator")
    asyncio.run(simulator.simulate(kind, running, host, Clock.from_environment()))


def _warn(text: str) -> None:
    warn([text])


def _report(containers: Containers, health: dict[str, str], as_json: bool) -> None:
    sick = [name for name, state in health.items() if state != HEALTHY]
    if as_json:
        listed = [{"name": n, "healthy": n not in sick, "state": s} for n, s in health.items()]
        print_json({"containers": listed})
        raise typer.Exit(1 if sick else 0)
    deployment, rows = containers.deployment, table("Container", "Health", "Address")
    for name, state in health.items():
        ports = [port.rpartition(":")[0] for port in deployment.containers[name].get("ports", ())]
        rows.add_row(name, plain(state, "red" if name in sick else "green"), ", ".join(ports))
    console.print(rows)
    if sick:
        say(f"Read a log with: {containers.engine.name} logs {deployment.project}-{sick[0]}")
    say(f"See the watch with: keelwatch status --data {deployment.path}")
    raise typer.Exit(1 if sick else 0)

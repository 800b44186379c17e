"""keelwatch up."""

import asyncio
import logging
import os
from functools import partial
from typing import Annotated, NoReturn

import typer

from keelwatch.errors import InputError
from keelwatch_cli.options import Data, ShipName, find_ship, new_app
from keelwatch_cli.output import say
from keelwatch_runtime.bus import Bus, BusError, redacted
from keelwatch_runtime.clock import Clock
from keelwatch_runtime.data_folder import DataFolder, Running
from keelwatch_runtime.logs import log_as
from keelwatch_runtime.plugins import load_service, needed_services
from keelwatch_runtime.process import run_service
from keelwatch_runtime.server import EmbeddedServer
from keelwatch_runtime.supervisor import Supervisor

app = new_app()


@app.command()
def up(
    ship_name: ShipName,
    data: Data = None,
    nats: Annotated[
        str | None, typer.Option(metavar="URL", help="Use this server, which needs JetStream.")
    ] = None,
) -> None:
    """Run NATS and every service that the ship needs, until Ctrl-C."""
    ship, clock, folder = find_ship(ship_name), Clock.from_environment(), DataFolder(data)
    # Alarm-logic starts first and stops last, so that it misses nothing.
    names = sorted(needed_services(ship), key=lambda name: name != "alarm-logic")
    services = [load_service(name)(name, ship, clock) for name in names]
    if nats:
        _check_server(nats, ship.id)
    log_as("supervisor")
    with folder.claimed(), Supervisor() as supervisor:
        url = nats or _start_server(supervisor, folder)
        for service in services:
            supervisor.start(service.name, partial(run_service, service, url))
        folder.announce(
            Running(
                nats_url=url,
                ship_id=ship.id,
                ship_folder=ship.folder.resolve(),
                services=tuple(names),
            )
        )
        say(f"Watching {ship.particulars.name} with {', '.join(names)} on {redacted(url)}")
        say(f"See it with: keelwatch watch{f' --data {data}' if data else ''}")
        supervisor.watch()


def _start_server(supervisor: Supervisor, folder: DataFolder) -> str:
    server = EmbeddedServer(folder.path)
    child = supervisor.start("nats-server", partial(_become, server.command()))
    server.wait_until_ready(child.is_alive)
    return server.url


def _become(command: list[str]) -> NoReturn:
    os.execv(command[0], command)


def _check_server(url: str, ship_id: str) -> None:
    async def check() -> None:
        bus = await Bus.connect(url, ship_id, "supervisor")
        try:
            await bus.check_store()
        finally:
            await bus.close()

    logging.disable(logging.WARNING)
    try:
        asyncio.run(check())
    except BusError as error:
        raise InputError(f"{error}. Check --nats, and that JetStream is on.") from error
    finally:
        logging.disable(logging.NOTSET)

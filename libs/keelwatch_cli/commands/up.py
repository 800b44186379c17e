"""keelwatch up."""

import asyncio
import logging
import os
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from keelwatch.errors import InputError
from keelwatch.ship import Ship
from keelwatch_cli.options import Data, ShipName, find_ship, new_app
from keelwatch_cli.output import say
from keelwatch_fleet.ship_server import ShipServer
from keelwatch_runtime.bus import Bus, BusError, redacted
from keelwatch_runtime.clock import Clock
from keelwatch_runtime.data_folder import STORE_VARIABLE, DataFolder, Running
from keelwatch_runtime.logs import log_as
from keelwatch_runtime.metrics import installed_metrics
from keelwatch_runtime.onlooker import Onlooker, wait_until
from keelwatch_runtime.plugins import is_desk, load_service, needed_services
from keelwatch_runtime.process import run_service
from keelwatch_runtime.server import become
from keelwatch_runtime.service import Service
from keelwatch_runtime.supervisor import Supervisor

app = new_app()
_START_REAL_S = 60.0


@app.command()
def up(
    ship_name: ShipName,
    data: Data = None,
    nats: Annotated[
        str | None, typer.Option(metavar="URL", help="Use this server, which needs JetStream.")
    ] = None,
) -> None:
    """Run NATS and every service that the ship needs, until Ctrl-C."""
    ship = find_ship(ship_name)
    supervise(ship, DataFolder(data), nats, partial(_greet, ship, data))


def supervise(
    ship: Ship, folder: DataFolder, nats: str | None, greet: Callable[[Running], int]
) -> None:
    """Keep the services running, on a server of their own unless `nats` names one."""
    clock = Clock.from_environment()
    os.environ["KEELWATCH_DATA"] = str(folder.path)
    if not nats:
        os.environ[STORE_VARIABLE] = str(folder.path)
    # Alarm-logic starts first and stops last, so that it misses nothing.
    names = sorted(needed_services(ship), key=lambda name: name != "alarm-logic")
    services = [load_service(name)(name, ship, clock) for name in names]
    installed_metrics()  # imported once here, so that the services share the memory
    if nats:
        _check_server(nats, ship.id)
    log_as("supervisor")
    with folder.claimed(), Supervisor() as supervisor:
        if nats:
            url, urls = nats, dict.fromkeys(names, nats)
        else:
            server = _start_server(supervisor, folder, ship, services)
            url, urls = server.url, {name: server.url_of(name) for name in names}
        for service in services:
            supervisor.start(service.name, partial(run_service, service, urls[service.name]))
        running = Running(
            nats_url=url, ship_id=ship.id, ship_folder=ship.folder.resolve(), services=tuple(names)
        )
        folder.announce(running)
        # In a child: here an event loop would be forked with each restart, and a failure to
        # print, as on a full disk, would end the watch.
        supervisor.start_once("greeting", partial(greet, running))
        supervisor.watch()


def _start_server(
    supervisor: Supervisor, folder: DataFolder, ship: Ship, services: list[Service]
) -> ShipServer:
    # An office's copy of the ship folder must not report to the hub as the ship.
    server = ShipServer(folder.path, None if is_desk() else ship, services)
    child = supervisor.start("nats-server", partial(become, server.command()), server.needs_restart)
    server.wait_until_ready(child.is_alive)
    return server


async def find_page(running: Running) -> str | None:
    """The bridge page's address, once it is served."""
    onlooker, url = Onlooker(running.services), running.nats_url
    async with await Bus.connect(url, running.ship_id, "supervisor", _START_REAL_S) as bus:
        await onlooker.listen(bus)
        await wait_until(
            lambda: onlooker.page_url or all(onlooker.heartbeats.values()), _START_REAL_S
        )
    return onlooker.page_url


def _greet(ship: Ship, data: Path | None, running: Running) -> int:
    names, url = ", ".join(running.services), redacted(running.nats_url)
    with suppress(OSError, BusError):
        say(f"Watching {ship.particulars.name} with {names} on {url}")
        say(f"See it with: keelwatch watch{f' --data {data}' if data else ''}")
        if page_url := asyncio.run(find_page(running)):
            say(f"Bridge page: {page_url}", "bold")
    return 0


def _check_server(url: str, ship_id: str) -> None:
    async def check() -> None:
        async with await Bus.connect(url, ship_id, "supervisor") as bus:
            await bus.check_server()

    logging.disable(logging.WARNING)
    try:
        asyncio.run(check())
    except BusError as error:
        raise InputError(f"{error}. Check --nats, and that JetStream is on.") from error
    finally:
        logging.disable(logging.NOTSET)

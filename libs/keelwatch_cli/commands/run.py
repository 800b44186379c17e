"""keelwatch run."""

from typing import Annotated

import typer

from keelwatch.errors import InputError
from keelwatch_cli.options import Data, ShipName, find_ship, new_app
from keelwatch_runtime.clock import Clock
from keelwatch_runtime.data_folder import DataFolder
from keelwatch_runtime.plugins import load_service
from keelwatch_runtime.process import run_service

app = new_app()


@app.command()
def run(
    name: Annotated[str, typer.Argument(metavar="SERVICE", help="Such as volume-calc.")],
    ship: ShipName,
    data: Data = None,
    nats: Annotated[
        str | None,
        typer.Option(metavar="URL", envvar="KEELWATCH_NATS", help="[default: that of 'up']"),
    ] = None,
    metrics: Annotated[
        str, typer.Option(metavar="HOST:PORT", help="Where to serve /metrics. Port 0 is any.")
    ] = "127.0.0.1:0",
) -> None:
    """Run one service in this process, until Ctrl-C."""
    host, _, port = metrics.rpartition(":")
    if not (host and port.isdecimal() and int(port) < 65536):
        raise InputError(f"--metrics {metrics}: write it like 127.0.0.1:9100.")
    service = load_service(name)(name, find_ship(ship), Clock.from_environment())
    url = nats or DataFolder(data).running().nats_url
    raise typer.Exit(run_service(service, url, host, int(port)))

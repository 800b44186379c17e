"""keelwatch grafana."""

import asyncio
import os
import shlex
from pathlib import Path
from typing import Annotated

import typer

from keelwatch.errors import InputError
from keelwatch.text import read_text
from keelwatch_cli.options import AsJson, Data, new_app
from keelwatch_cli.output import print_json, say, warn

app = new_app()
_TOKEN_VARIABLE = "GRAFANA_TOKEN"


@app.callback()
def grafana() -> None:
    """Show Keelwatch in a Grafana and a Prometheus of your own.

    A server made by 'keelwatch deploy' has both, and needs none of this.
    """


@app.command()
def push(
    url: Annotated[
        str, typer.Option("--url", metavar="URL", envvar="GRAFANA_URL", help="Grafana's address.")
    ] = "",
    token_file: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help=f"Holds the token. [default: ${_TOKEN_VARIABLE}]"),
    ] = None,
    fleet: Annotated[
        bool, typer.Option("--fleet", help="The office's dashboard, in place of a ship's.")
    ] = False,
    ca_file: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Who signed Grafana's certificate (PEM).")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Install or update the dashboards, with the token of a service account that is an Editor."""
    from keelwatch_cli.grafana_api import Grafana, dashboards  # its client is slow to import

    token = read_text(token_file) if token_file else os.environ.get(_TOKEN_VARIABLE, "")
    if not token.strip():
        raise InputError(
            f"{token_file or _TOKEN_VARIABLE} holds no token. Make one in Grafana, under "
            f"Administration, Service accounts, and give it in {_TOKEN_VARIABLE} or --token-file."
        )
    server = Grafana(url, token.strip(), ca_file)
    server.open_folder()
    pushed = [server.push(dashboard) for dashboard in dashboards(fleet)]
    if as_json:
        print_json({"dashboards": [each._asdict() for each in pushed], "warnings": server.warnings})
        return
    for each in pushed:
        say(f"{each.title}: {each.url or 'left as it is, since Grafana loads it from a file'}")
    warn(server.warnings)


@app.command()
def targets(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="For Prometheus's files.")],
    data: Data = None,
) -> None:
    """Tell Prometheus where the services of 'up' or 'demo' are, until Ctrl-C.

    Their ports change at each start. This keeps DIR/targets.json true, and writes a configuration
    and the alert rules beside it.
    """
    from keelwatch_cli.connection import find_running
    from keelwatch_cli.scrape_targets import follow, write_configuration

    running = find_running(data)
    config = write_configuration(folder)
    say(f"Following {running.ship_id}. Leave this running, and start:")
    # Debian's Prometheus would otherwise use the store of its own system service.
    files = ["--config.file", str(config), "--storage.tsdb.path", str(folder / "store")]
    say(shlex.join(["prometheus", *files, "--web.listen-address", "127.0.0.1:9090"]), "bold")
    asyncio.run(follow(folder, running, lambda: find_running(data)))

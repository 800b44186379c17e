"""keelwatch ship review."""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated

import typer

from keelwatch.commissioning.starter import start_folder
from keelwatch.errors import InputError
from keelwatch.ship.demo import demo_ships
from keelwatch_cli.output import say
from keelwatch_cli.own_folder import own_ship


def review(
    ship_name: Annotated[str, typer.Argument(metavar="SHIP", help="A new folder is started.")],
    book: Annotated[
        list[Path] | None,
        typer.Option(metavar="PATH", help="A yard's file or folder. The page can add files too."),
    ] = None,
    port: Annotated[int, typer.Option(min=0, max=65535, help="By default, a free one.")] = 0,
    browser: Annotated[bool, typer.Option(help="Open the page in the browser.")] = True,
) -> None:
    """Confirm a yard's tables by eye, on a page for this computer only, and finish the ship."""
    # Imported here, as the commands beside this one need none of it.
    import webbrowser

    from keelwatch.commissioning.review.session import Review
    from keelwatch_cli.review.server import Server

    books = [path.expanduser() for path in book or ()]
    if missing := next((path for path in books if not path.exists()), None):
        raise InputError(f"--book {missing}: no such file or folder. Check its name.")
    if not (folder := Path(ship_name).expanduser()).exists() and ship_name not in demo_ships():
        start_folder(folder, {})
        say(f"Started a new ship in {folder}.")
    with TemporaryDirectory() as scratch:
        session = Review(own_ship(ship_name).folder.resolve(), books, Path(scratch))
        server = Server(session, Path(scratch), port)
        print(f"Open {server.url}\nPress Ctrl-C when you have finished.", flush=True)
        if browser and sys.stdout.isatty():
            webbrowser.open(server.url)
        server.run()

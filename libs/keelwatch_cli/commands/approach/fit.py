"""keelwatch approach fit."""

from pathlib import Path
from typing import Annotated

import typer

from keelwatch.errors import InputError
from keelwatch.manoeuvring.fitting import fit_nomoto, read_zigzag
from keelwatch_cli.commands.approach.options import within
from keelwatch_cli.options import AsJson, find_ship, number
from keelwatch_cli.output import print_json, say

_GOOD_FIT = 0.95


def fit(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="CSV, or NMEA with times.")],
    length: Annotated[float | None, number("M", "Between perpendiculars.")] = None,
    ship: Annotated[
        str | None, typer.Option("--ship", metavar="SHIP", help="For its length.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Fit Nomoto's constants to a recorded zig-zag. Exit 1 if they fit badly."""
    if ship is not None and length is None:
        length = find_ship(ship).particulars.lpp_m
    elif length is None or ship is not None:
        raise InputError("give the ship's length once: either --length or --ship.")
    within("length", length, 1, 500)
    zigzag = read_zigzag(file)
    try:
        found = fit_nomoto(zigzag, length)
    except InputError as error:
        raise InputError(f"{file}: {error}") from error
    good = found.explained >= _GOOD_FIT
    if as_json:
        print_json(found._asdict() | {"good": good})
    else:
        say(f"K′ = {found.k:.2f}, T′ = {found.t:.2f}", "bold")
        say(
            f"The heading fits within {found.rms_error_deg:.1f}° rms. "
            f"The ship runs straight with {found.neutral_rudder_deg:+z.1f}° of rudder."
        )
        if good:
            say(f"For approach.toml: nomoto = {{ k = {found.k:.2f}, t = {found.t:.2f} }}")
        else:
            say("That is too poor to use. Record the zig-zag alone, in calm weather.", "red")
    raise typer.Exit(0 if good else 1)

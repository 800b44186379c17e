"""Options that the approach commands share."""

from pathlib import Path
from typing import Annotated

import typer

from keelwatch.errors import InputError
from keelwatch.manoeuvring.plan import LawName
from keelwatch_cli.options import number

Law = Annotated[LawName, typer.Option(help="The guidance law.")]
Speed = Annotated[float | None, number("KN", "Through the water. [default: 4, or the ship's]")]
Lead = Annotated[float, number("DEG", "For 'lead': how far to starboard of the point to head.")]
Plot = Annotated[Path | None, typer.Option(metavar="FILE", help="Draw it, as PNG, SVG or PDF.")]


def within(option: str, value: float, least: float, most: float) -> float:
    if not least <= value <= most:
        raise InputError(f"--{option} should be from {least:g} to {most:g}, not {value:g}.")
    return value


def direction_deg(option: str, value: float) -> float:
    return within(option, value, -360, 360) % 360


def compass(angle_deg: float) -> str:
    return f"{round(angle_deg) % 360:03d}°"

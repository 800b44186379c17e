"""What the reports have in common."""

from collections.abc import Iterable
from datetime import datetime

from keelwatch.cargo_figures.amounts import whole
from keelwatch.paperwork import Cell, Fact
from keelwatch.ship import Ship

UNKNOWN = "unknown"
IN_DOUBT = "in doubt"
ADVISORY = "Keelwatch is advisory, and is not an approved instrument."


def known(value: float | None) -> Cell:
    """A blank would read as nothing aboard."""
    return UNKNOWN if value is None else value


def total(values: Iterable[float | None]) -> Cell:
    return known(whole(values))


def heading(ship: Ship, time: datetime) -> list[Fact]:
    return [Fact("Ship", ship.particulars.name), Fact("Made", time)]

"""The reports that the page links to."""

from collections.abc import Awaitable, Callable
from dataclasses import dataclass

from keelwatch.ship import Ship
from keelwatch_runtime.bus import Bus
from keelwatch_runtime.clock import Clock
from keelwatch_runtime.service import Access

MEDIA_TYPES = {
    "html": "text/html",
    "csv": "text/csv",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}


@dataclass(frozen=True)
class Report:
    """Served at /reports/NAME.FORMAT."""

    name: str
    title: str
    formats: tuple[str, ...]  # of `MEDIA_TYPES`
    make: Callable[[Bus, Ship, Clock, str], Awaitable[bytes]]
    service: str | None = None  # it is offered only on ships that run this


REPORTS: tuple[Report, ...] = ()
ACCESS = Access()  # what they listen to, ask and read

"""What a report plugin is."""

from collections.abc import Awaitable, Callable
from dataclasses import dataclass, field
from functools import cache

from keelwatch.paperwork import Document
from keelwatch.ship import Ship
from keelwatch_runtime.bus import Bus
from keelwatch_runtime.clock import Clock
from keelwatch_runtime.plugins import Installed, installed
from keelwatch_runtime.service import Access

USUAL_DAYS = 7.0  # how far back a log or a journal goes


@dataclass(frozen=True)
class Report:
    """A plugin in the `keelwatch.reports` group. The page and `keelwatch report` both offer it."""

    title: str
    service: str  # without which there is no such report
    gather: Callable[[Bus, Ship, Clock, float], Awaitable[Document]]  # the last is the days
    access: Access = field(default_factory=Access)  # what `gather` listens to, asks and reads
    # For a link from a view with `?of=KEY`: the paper of that one thing. The last is the key.
    gather_one: Callable[[Bus, Ship, Clock, str], Awaitable[Document]] | None = None
    suits: Callable[[Ship], bool] = lambda ship: True  # or the page does not offer it


@cache
def installed_reports() -> Installed[Report]:
    return installed("report", Report)

"""The fixed lists of metrics, reports, forms and channels, made from what is installed."""

from collections.abc import Collection
from typing import Any, NamedTuple

from keelwatch.paperwork import Document
from keelwatch.ship import Ship
from keelwatch_runtime.bus import Bus
from keelwatch_runtime.clock import Clock
from keelwatch_runtime.form import Forms
from keelwatch_runtime.metrics import installed_metrics
from keelwatch_runtime.plugins import installed
from keelwatch_runtime.report import USUAL_DAYS, installed_reports
from keelwatch_runtime.service import Access
from keelwatch_runtime.view import View
from keelwatch_services.bridge_display.contents import ALARM_CHANNEL, PageContents


class Report(NamedTuple):
    title: str
    service: str


_REPORTS = dict(installed_reports().plugins)
_FORMS = [forms for _, forms in installed("form", Forms).plugins]

FEEDS = tuple(metrics for _, metrics in installed_metrics().plugins)
REPORTS = {name: Report(each.title, each.service) for name, each in _REPORTS.items()}
ACCESS = Access(
    **{
        use: tuple(each for report in _REPORTS.values() for each in getattr(report.access, use))
        for use in ("listens", "asks", "reads")
    }
)
FORMS = {name: form for forms in _FORMS for name, form in forms.by_name.items()}
REQUESTS = tuple(dict.fromkeys(request for forms in _FORMS for request in forms.asks))
CHANNELS = (
    ALARM_CHANNEL,
    *(channel for _, view in installed("view", View).plugins for channel in view.channels),
)


async def gather(
    name: str, bus: Bus, ship: Ship, clock: Clock, days: float = USUAL_DAYS
) -> Document:
    return await _REPORTS[name].gather(bus, ship, clock, days)


def describe(ship: Ship, services: Collection[str]) -> dict[str, Any]:
    return PageContents(ship, services).description()

"""All that the installed plugins bring to the page of one ship."""

from collections.abc import Collection
from typing import Any

from pydantic_core import to_jsonable_python

from keelwatch.paperwork import MEDIA_TYPES
from keelwatch.ship import Ship
from keelwatch_contracts.alarms import ALARMS, LONGEST_SHELF_S, USUAL_SHELF_S
from keelwatch_contracts.base import Request
from keelwatch_runtime.form import Form, Forms
from keelwatch_runtime.metrics import installed_metrics
from keelwatch_runtime.plugins import installed
from keelwatch_runtime.report import installed_reports
from keelwatch_runtime.service import Access
from keelwatch_runtime.view import Channel, View, plain
from keelwatch_services.bridge_display.forms import FORMS

# alarm-logic speaks every second. This leaves time to show its silence within five.
ALARM_CHANNEL = Channel(
    ALARMS, lambda message: {"alarms": plain(message, summary=True)}, life_real_s=3.5
)
_OWN_TABS = ("alarms", "history", "reports")


class PageContents:
    """A plugin with a fault is left out and named in `faults`. The alarm bar needs none of them."""

    def __init__(self, ship: Ship, services: Collection[str]) -> None:
        views, forms = installed("view", View), installed("form", Forms)
        reports = installed_reports()
        self.faults = [*views.faults, *forms.faults, *reports.faults, *installed_metrics().faults]
        self.reports = {
            name: each
            for name, each in reports.plugins
            if each.service in services and each.suits(ship)
        }
        self.forms: dict[str, Form] = {}
        self.channels: list[Channel[Any]] = [ALARM_CHANNEL]
        all_forms = [FORMS, *(each for _, each in forms.plugins)]
        self._asks = [request for each in all_forms for request in each.asks]
        self._facts: dict[str, Any] = {}
        for each in all_forms:
            self._add_forms(each)
        places = {name: self._add_view(ship, name, view) for name, view in views.plugins}
        self.views = {
            name: view
            for name, view in sorted(views.plugins, key=lambda each: places[each[0]] or 0)
            if places[name] is not None and view.service in (None, *services)
        }
        self.questions: dict[str, Request[Any, Any]] = {
            request.name: request for view in self.views.values() for request in view.questions
        }
        self._asks += self.questions.values()
        self._facts |= {"name": ship.particulars.name, "lpp_m": ship.particulars.lpp_m}

    @property
    def access(self) -> Access:
        """What the views, forms and reports do on the bus."""
        of_reports = [report.access for report in self.reports.values()]
        topics = [channel.topic for channel in self.channels]
        return Access(
            listens=(*topics, *(topic for each in of_reports for topic in each.listens)),
            asks=(*self._asks, *(request for each in of_reports for request in each.asks)),
            reads=tuple(stored for each in of_reports for stored in each.reads),
        )

    def description(self) -> dict[str, Any]:
        """What the page knows as `live.ship`."""
        return self._facts | {
            "shelf_hours": {"usual": USUAL_SHELF_S / 3600, "most": LONGEST_SHELF_S / 3600},
            "views": [name for name, view in self.views.items() if view.title],
            "modules": [
                {"id": name, "title": view.title, "styled": (view.folder / "view.css").is_file()}
                for name, view in self.views.items()
            ],
            "reports": [
                {"name": name, "title": report.title, "formats": sorted(MEDIA_TYPES)}
                for name, report in sorted(self.reports.items(), key=lambda each: each[1].title)
            ],
        }

    def _add_forms(self, forms: Forms) -> None:
        for name, form in forms.by_name.items():
            if self.forms.setdefault(name, form) is not form:
                self.faults.append(f"two packages give a form '{name}'. Remove one.")

    def _add_view(self, ship: Ship, name: str, view: View) -> int | None:
        """Its place among the tabs, or None if it cannot be shown."""
        try:
            if name in _OWN_TABS or not (view.folder / "view.js").is_file():
                raise ValueError("it needs a name of its own, and a view.js in its folder")
            if any("operator" in each.message.model_fields for each in view.questions):
                raise ValueError("what needs an operator is an order, and belongs in a form")
            place = int(view.place(ship))
            self._facts |= to_jsonable_python(view.describe(ship))
        except Exception as error:  # noqa: BLE001 - it becomes an alarm
            self.faults.append(f"the view '{name}' cannot be shown: {error}")
            return None
        self.channels += view.channels
        return place

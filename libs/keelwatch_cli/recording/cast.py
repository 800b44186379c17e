"""Which services a replay runs, and so what a recording must hold."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from keelwatch.ship import Ship
from keelwatch_contracts.alarms import STORED_ALARMS
from keelwatch_contracts.base import Document, Request, Stream
from keelwatch_contracts.health import HEARTBEATS
from keelwatch_contracts.readings import READINGS
from keelwatch_runtime.clock import Clock
from keelwatch_runtime.plugins import load_service
from keelwatch_runtime.service import Access, Wiring

JUDGE = "alarm-logic"


@dataclass(frozen=True)
class Cast:
    """The services between the instruments and the alarms, by what each says that it does.

    None of them reaches outside, so no replayed alarm gets to the bridge's panel or the office.
    """

    accesses: dict[str, Access]

    @property
    def inputs(self) -> set[str]:
        """The topics that they hear from others."""
        heard = {topic.name for access in self.accesses.values() for topic in access.listens}
        own = {topic.name for access in self.accesses.values() for topic in access.publishes}
        return heard - own - {HEARTBEATS.name}

    @property
    def orders(self) -> dict[str, Request[Any, Any]]:
        return {f"request.{r.name}": r for access in self.accesses.values() for r in access.answers}

    @property
    def documents(self) -> dict[str, Document[Any]]:
        used = (each for access in self.accesses.values() for each in access.stored)
        return {
            each.name: each for each in used if isinstance(each, Document) and each != STORED_ALARMS
        }


def cast_of(ship: Ship, services: Iterable[str]) -> Cast:
    plugins = {name: load_service(name) for name in services if name != JUDGE}
    inward = {
        name: plugin.access
        for name, plugin in plugins.items()
        if plugin.wiring == Wiring()
        and not any(isinstance(each, Stream) for each in plugin.access.stored)
        and READINGS not in plugin.access.publishes
    }
    # What alarm-logic hears depends on the rules that are installed.
    cast = Cast({JUDGE: load_service(JUDGE)(JUDGE, ship, Clock()).access})
    while more := {
        name: access
        for name, access in inward.items()
        if name not in cast.accesses and cast.inputs & {topic.name for topic in access.publishes}
    }:
        cast = Cast(cast.accesses | more)
    return cast

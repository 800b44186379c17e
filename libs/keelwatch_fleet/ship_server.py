"""The NATS server that `keelwatch up` runs."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

from keelwatch.ship import Ship
from keelwatch_fleet.leaf import with_leaf
from keelwatch_runtime.server import LocalServer
from keelwatch_runtime.service import Service


class ShipServer(LocalServer):
    """A local server that also dials the hub, if the ship is in a fleet."""

    def __init__(
        self, folder: Path, ship: Ship | None = None, services: Iterable[Service] = ()
    ) -> None:
        super().__init__(folder, services)
        self._ship = ship

    def settings(self) -> dict[str, Any]:
        return with_leaf(super().settings(), self._ship) if self._ship else super().settings()

"""The page's routes, as they were made before views were plugins."""

from collections.abc import Collection

from keelwatch.ship import Ship
from keelwatch_runtime.bus import Bus
from keelwatch_runtime.clock import Clock
from keelwatch_services.bridge_display.authenticator import Authenticator
from keelwatch_services.bridge_display.contents import PageContents
from keelwatch_services.bridge_display.feed import Feed
from keelwatch_services.bridge_display.routes import Routes


class Web(Routes):
    def __init__(
        self,
        ship: Ship,
        clock: Clock,
        bus: Bus,
        services: Collection[str],
        feed: Feed,
        door: Authenticator,
    ) -> None:
        super().__init__(ship, clock, bus, PageContents(ship, services), feed, door)

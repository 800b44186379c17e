"""Where the accepted hold plan ends the pour and the pumping that are under way."""

import math

from keelwatch.stability.forecast import BySpace
from keelwatch_contracts.holds import Progress, Stop
from keelwatch_runtime.clock import Clock


class Stops:
    """Only fresh and undoubted word from hold-planner may shorten a forecast."""

    def __init__(self, clock: Clock) -> None:
        self._clock, self._expires_s = clock, -math.inf
        self._stops: tuple[Stop, ...] = ()

    def hear(self, message: Progress) -> None:
        self._stops = () if message.problems else message.stops
        self._expires_s = self._clock.monotonic_s() + message.valid_for_s

    def of(self, rates_t_h: BySpace) -> BySpace:
        """For the rates that run the way that the plan has them."""
        stops = self._stops if self._clock.monotonic_s() < self._expires_s else ()
        rates = {"tank": rates_t_h.tanks, "hold": rates_t_h.holds}
        found: dict[str, dict[str, float]] = {"tank": {}, "hold": {}}
        for stop in stops:
            if (rate := rates[stop.kind].get(stop.id)) and (rate > 0) == stop.rising:
                found[stop.kind][stop.id] = stop.mass_t
        return BySpace(found["tank"], found["hold"])

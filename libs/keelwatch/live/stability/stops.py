"""Where an accepted plan ends the pour and the pumping that are under way."""

from keelwatch.live.clock import ShipClock
from keelwatch.live.latest import Latest
from keelwatch.stability.forecast import BySpace
from keelwatch_contracts.cargo import CargoProgress
from keelwatch_contracts.holds import Progress, Stop


class Stops:
    """Only fresh and undoubted word from a planner may shorten a forecast."""

    def __init__(self, clock: ShipClock) -> None:
        self._stops: Latest[tuple[Stop, ...]] = Latest(clock.monotonic_s)

    def hear(self, message: Progress | CargoProgress) -> None:
        stops = () if message.problems else message.stops
        self._stops.put(stops, message.valid_for_s, key=type(message))

    def of(self, rates_t_h: BySpace) -> BySpace:
        """For the rates that run the way that the plan has them."""
        rates = {"tank": rates_t_h.tanks, "hold": rates_t_h.holds}
        found: dict[str, dict[str, float]] = {"tank": {}, "hold": {}}
        for stop in (stop for stops in self._stops.fresh() for stop in stops):
            if (rate := rates[stop.kind].get(stop.id)) and (rate > 0) == stop.rising:
                found[stop.kind][stop.id] = stop.mass_t
        return BySpace(found["tank"], found["hold"])

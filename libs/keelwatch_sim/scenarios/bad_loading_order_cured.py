"""The bad loading order again, with a crew that follows the cure two minutes late."""

from collections.abc import Callable

from keelwatch.ship import Ship
from keelwatch_contracts.stability import STABILITY, Stability
from keelwatch_runtime.bus import Bus
from keelwatch_runtime.clock import Clock
from keelwatch_sim.late_crew import LateCrew
from keelwatch_sim.scenarios.bad_loading_order import TARGET_PCT, BadLoadingOrder


class BadLoadingOrderCured(BadLoadingOrder):
    def __init__(self, ship: Ship, tell: Callable[[str], None]) -> None:
        super().__init__(ship, tell)
        self.crew = LateCrew("reading", tell)

    async def prepare(self, bus: Bus, clock: Clock) -> None:
        await super().prepare(bus, clock)
        await bus.subscribe(STABILITY, self.hear)

    def hear(self, message: Stability) -> None:
        self.crew.read(message.cure, self.time_s)

    def advance(self) -> None:
        liquids, rates_m3_h = self.floating.loading.tanks, self._tanks.rates_m3_h
        rates_t_h = {("tank", id): r * liquids[id].density_t_m3 for id, r in rates_m3_h.items()}
        if self.crew.work(rates_t_h, self.time_s):
            rates_m3_h.clear()
            rates_m3_h |= {id: r / liquids[id].density_t_m3 for (_, id), r in rates_t_h.items()}
        for id in self._cargo:
            if self._tanks.fill_pct(id) >= TARGET_PCT:
                rates_m3_h.pop(id, None)
        super().advance()

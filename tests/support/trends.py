"""A trend recorder on a hand clock."""

from keelwatch.live.trends.sampler import Sampler
from keelwatch.live.trends.series import ship_series
from keelwatch_contracts.tanks import Tanks
from keelwatch_services.trend_keeper.store import TrendStore
from tests.support.bench import partly


class Recorder:
    """As trend-keeper has them, but written to only when the test says."""

    def __init__(self, ship, clock, bus):
        self.clock, self.sampler = clock, Sampler(list(ship_series(ship)), clock)
        self.store = TrendStore(bus, clock, self.sampler.names)

    def wait(self, seconds):
        self.clock.advance(seconds)
        for step in self.sampler.closed_steps():
            self.store.add(step)

    def tanks(self, *states, valid_for_s=5, then_s=1):
        self.wait(0)
        self.sampler.hear_tanks(partly(Tanks, valid_for_s=valid_for_s, tanks=states))
        self.wait(then_s)

    async def write(self):
        self.store.cut()
        await self.store.write()

    async def line(self, span_s, series="tank.A.fill", ago_s=0):
        band = await self.store.read([series], self.clock.now().timestamp() - ago_s, span_s)
        return band.line(0, 2)

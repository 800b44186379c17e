"""The list by itself, with no booklet and no cargo: all that a ship without holds needs."""

from collections import defaultdict

from keelwatch.liquefaction.heel import Estimate
from keelwatch.liquefaction.seldom import SeldomHeel
from keelwatch.live.clock import ShipClock
from keelwatch.live.liquefaction.inclinometers import Heel, Inclinometers
from keelwatch.live.liquefaction.witnesses import Witnesses
from keelwatch.live.signals import Signals
from keelwatch.ship import Ship
from keelwatch_contracts.liquefaction import Listing
from keelwatch_contracts.readings import Readings, Sources
from keelwatch_contracts.stability import Stability


class PlainList:
    def __init__(self, ship: Ship, signals: Signals, clock: ShipClock) -> None:
        self._witnesses = Witnesses(ship, signals, clock)
        self.inclinometers = Inclinometers(signals, clock, self._witnesses)
        self._is_missed = False
        self._seldom: dict[str, SeldomHeel] = defaultdict(SeldomHeel)
        self._signals = signals

    def hear_readings(self, message: Readings) -> None:
        """Call it after the signals have the message."""
        self.inclinometers.hear(message)
        for sample in self._signals.samples("hull.heel"):
            if (sample.source, sample.sampled_s) == (message.source, message.sampled_s):
                self._seldom[sample.source].add(sample.sampled_s, sample.value)

    def hear_sources(self, message: Sources) -> None:
        self.inclinometers.hear_entries(message)
        self._is_missed |= any(s.settled and "hull.heel" in s.lost for s in message.sources)

    def hear_stability(self, message: Stability) -> None:
        self._witnesses.hear(message)

    @property
    def has_inclinometer(self) -> bool:
        """One has given a heel, or a source that should give one does not."""
        return self._is_missed or self.inclinometers.were_heard

    def _measured(self) -> Heel | None:
        """A tanker's heel often comes with its gauges, every ten seconds or more."""
        if not (sources := self.inclinometers.seldom()):
            return self.inclinometers.measured()
        lists = [
            (*found, source) for source in sources if (found := self._seldom[source].list_deg())
        ]
        if not lists:
            return None
        mean_deg, doubt_deg, source = max(lists, key=lambda each: abs(each[0]))
        return Heel(source, mean_deg, Estimate.steady(mean_deg, doubt_deg), current=True)

    def listing(self) -> Listing | None:
        if (heel := self.inclinometers.heel(self._measured())) is None:
            return None
        return Listing(
            source=heel.source,
            mean_deg=heel.estimate.mean_deg,
            doubt_deg=heel.estimate.doubt_deg,
            unexplained_deg=heel.estimate.unexplained_deg,
            trend_deg_h=heel.estimate.trend_deg_h,
            lurched=heel.estimate.lurched,
            current=heel.current,
            jumped=heel.estimate.jumped,
            sure_deg=heel.estimate.sure_deg,
        )

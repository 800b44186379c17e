"""The heel, from every instrument that gives it, or else from the crew."""

import math
from typing import NamedTuple

from keelwatch.liquefaction.heel import Estimate, HeelFilter
from keelwatch.liquefaction.period import Range
from keelwatch.wording import duration
from keelwatch_contracts.readings import MANUAL_SOURCE, Readings
from keelwatch_runtime.clock import Clock
from keelwatch_runtime.signals import Sample, Signals

_HEEL = "hull.heel"
_MOST_SOURCES = 8
_ENTRY_CURRENT_S = 900.0
_FIRST_ESTIMATE_S = 90.0  # by when readings must have given a mean


class Heel(NamedTuple):
    source: str
    latest_deg: float
    estimate: Estimate
    current: bool
    period_s: Range | None = None


class Inclinometers:
    """Each is filtered on its own. Where they differ, the greater list counts."""

    def __init__(self, signals: Signals, clock: Clock) -> None:
        self._signals, self._patience_s = signals, clock.patience_s(_FIRST_ESTIMATE_S)
        self._filters: dict[str, HeelFilter] = {}
        self._from_tanks_deg = self._from_wind_deg = 0.0
        self._waiting_since_s: dict[str, float] = {}

    def hear(self, message: Readings) -> bool:
        """Call it after the signals have the message. True if there is news of a lurch."""
        source = message.source
        if source == MANUAL_SOURCE or not any(r.signal == _HEEL for r in message.readings):
            return False
        sample = next((s for s in self._signals.samples(_HEEL) if s.source == source), None)
        if sample is None:
            return False
        if source not in self._filters and len(self._filters) < _MOST_SOURCES:
            self._filters[source] = HeelFilter()
        if (heel := self._filters.get(source)) is None:
            return False
        before = heel.estimate
        heel.from_tanks_deg, heel.from_wind_deg = self._from_tanks_deg, self._from_wind_deg
        heel.add(sample.sampled_s, sample.value)
        if heel.estimate is None:
            self._waiting_since_s.setdefault(source, sample.sampled_s)
            return False
        self._waiting_since_s.pop(source, None)
        return heel.estimate is not before and heel.estimate.lurched

    def explain(self, from_tanks_deg: float, from_wind_deg: float) -> None:
        self._from_tanks_deg, self._from_wind_deg = from_tanks_deg, from_wind_deg

    def heel(self) -> Heel | None:
        heels = []
        for value_deg, source, _, _, age_s in self._signals.samples(_HEEL):
            if source == MANUAL_SOURCE:
                heels.append(
                    Heel(source, value_deg, self._steady(value_deg), age_s < _ENTRY_CURRENT_S)
                )
            elif (each := self._filters.get(source)) and each.estimate:
                period_s = each.rolls.period_s()
                heels.append(
                    Heel(source, value_deg, each.estimate, not each.sampler.frozen, period_s)
                )
        return max(heels, key=lambda h: (h.current, abs(h.estimate.mean_deg)), default=None)

    def problem(self) -> str | None:
        """Why no instrument follows her heel, if none does."""
        samples = self._signals.samples(_HEEL)
        if not samples:
            return self._signals.why_missing(_HEEL)
        if samples[0].is_manual:
            return f"{_HEEL}: only an entry by hand, {duration(samples[0].age_s)} old"
        faults = [self._fault(sample) for sample in samples]
        return f"{_HEEL}: {faults[0]}" if all(faults) else None

    def _fault(self, sample: Sample) -> str | None:
        source = sample.source
        if source in self._filters and self._filters[source].sampler.frozen:
            return f"{source} has frozen at {sample.value:g}°"
        if sample.sampled_s - self._waiting_since_s.get(source, math.inf) > self._patience_s:
            return f"{source} is read too seldom to tell list from roll. Read it every second"
        return None

    def _steady(self, list_deg: float) -> Estimate:
        """What the crew enters is the mean of the clinometer's swings."""
        tanks_deg, wind_deg = self._from_tanks_deg, self._from_wind_deg
        return Estimate(
            mean_deg=list_deg,
            doubt_deg=0.0,
            from_tanks_deg=tanks_deg,
            from_wind_deg=wind_deg,
            unexplained_deg=list_deg - tanks_deg - wind_deg,
            trend_deg_h=None,
            growing=None,
            lurched=False,
            amplitude_deg=0.0,
            peak_deg=abs(list_deg),
        )

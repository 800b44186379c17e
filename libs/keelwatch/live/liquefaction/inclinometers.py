"""The heel, from every instrument that gives it, and from the crew."""

import math
from collections import defaultdict
from typing import NamedTuple

from keelwatch.liquefaction.heel import Estimate, HeelFilter
from keelwatch.liquefaction.period import Range
from keelwatch.liquefaction.stuck import Contradiction, is_flicker
from keelwatch.liquefaction.tiers import sure_list_deg
from keelwatch.live.clock import ShipClock
from keelwatch.live.liquefaction.witnesses import Witnesses
from keelwatch.live.signals import Sample, Signals
from keelwatch.wording import duration
from keelwatch_contracts.readings import MANUAL_SOURCE, Readings, Sources

_HEEL = "hull.heel"
_MOST_SOURCES = 8
_ENTRY_CURRENT_S = 900.0
_ENTRY_ERROR_DEG = 1.0  # of a clinometer that is read by eye
_FIRST_ESTIMATE_S = 90.0  # by when readings must have given a mean
_LONGEST_POLL_S = 6.0  # read once a roll, the ship would seem to lie still at any heel


class Heel(NamedTuple):
    source: str
    latest_deg: float
    estimate: Estimate
    current: bool
    period_s: Range | None = None
    quick_period_s: float | None = None


def _list_deg(heel: Heel) -> float:
    """The doubt of a faulty instrument must not hide the list that a sound one shows."""
    return abs(heel.estimate.mean_deg) - (0.0 if heel.current else heel.estimate.doubt_deg)


def _with_surest(heel: Heel, others: list[Heel]) -> Heel:
    """The greatest list may be the most doubtful, and then another's raises the alarms."""
    sure_deg = max(sure_list_deg(each.estimate) for each in (heel, *others))
    jumped = heel.estimate.jumped or any(each.current and each.estimate.jumped for each in others)
    return heel._replace(estimate=heel.estimate._replace(sure_deg=sure_deg, jumped=jumped))


class _Check(NamedTuple):
    """An entry by hand that an instrument has superseded."""

    list_deg: float
    entered_s: float


class Inclinometers:
    """Each is filtered on its own. Where they differ, the greater list counts."""

    def __init__(
        self, signals: Signals, clock: ShipClock, witnesses: Witnesses | None = None
    ) -> None:
        self._signals, self._clock, self._witnesses = signals, clock, witnesses
        self.frozen_deg: dict[str, float] = {}  # by source, until it does more than flicker
        self._contradictions: dict[str, Contradiction] = defaultdict(Contradiction)
        self._filters: dict[str, HeelFilter] = {}
        self._from_tanks_deg = self._from_wind_deg = 0.0
        self._waiting_since_s: dict[str, float] = {}
        self._check: _Check | None = None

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
        self._note_if_stuck(sample, heel)
        if heel.estimate is None:
            self._waiting_since_s.setdefault(source, sample.sampled_s)
            return False
        self._waiting_since_s.pop(source, None)
        return heel.estimate is not before and heel.estimate.lurched

    def _note_if_stuck(self, sample: Sample, heel: HeelFilter) -> None:
        source, contradiction = sample.source, self._contradictions[sample.source]
        witnesses = self._witnesses.against(source) if self._witnesses else {}
        contradiction.add(sample.sampled_s, sample.value, witnesses)
        if heel.sampler.frozen or contradiction.witness or heel.sudden_calm.found:
            self.frozen_deg.setdefault(source, sample.value)
        elif not is_flicker(self.frozen_deg.get(source, sample.value), sample.value):
            del self.frozen_deg[source]

    @property
    def were_heard(self) -> bool:
        return bool(self._filters)

    @property
    def have_moved(self) -> bool:
        """Whether each that is read now has done more than flicker since the start."""
        sources = [sample.source for sample in self._signals.samples(_HEEL)]
        return all(self._contradictions[source].has_moved for source in sources)

    def hear_entries(self, message: Sources) -> None:
        """A stuck instrument supersedes an entry as a sound one does, so no reading brings it."""
        if message.entries is None:
            return
        self._check = None
        for entry in message.entries:
            if entry.signal == _HEEL and entry.superseded:
                self._check = _Check(entry.value, self._clock.monotonic_s() - entry.age_s)

    def explain(self, from_tanks_deg: float, from_wind_deg: float) -> None:
        self._from_tanks_deg, self._from_wind_deg = from_tanks_deg, from_wind_deg

    def measured(self) -> Heel | None:
        """By instruments alone, and by a sound one if there is any."""
        return max(self._heels(), key=lambda heel: (heel.current, _list_deg(heel)), default=None)

    def _heels(self) -> list[Heel]:
        heels = []
        for sample in self._signals.samples(_HEEL):
            if (each := self._filters.get(sample.source)) and each.estimate:
                current = not self._fault(sample)
                periods = each.rolls.period_s(), each.rolls.quick_period_s
                heels.append(Heel(sample.source, sample.value, each.estimate, current, *periods))
        return heels

    def heel(self, measured: Heel | None) -> Heel | None:
        """That or the crew's. Beside an instrument, an entry can raise a tier but clear none."""
        if measured:  # the one in doubt may be right, so its list counts if it is the greater
            heels = self._heels()
            greatest = max([measured, *heels], key=_list_deg)
            measured = _with_surest(greatest._replace(current=measured.current), heels)
        sample, check = self._signals.sample(_HEEL), self._check
        if sample and sample.is_manual:
            return self._entered(sample.value, current=sample.age_s < _ENTRY_CURRENT_S)
        if check is None or self._clock.monotonic_s() - check.entered_s >= _ENTRY_CURRENT_S:
            return measured
        entered = self._entered(check.list_deg, current=False)
        if measured is None:
            return entered
        if measured.current:
            is_greater = abs(check.list_deg) > _list_deg(measured) + _ENTRY_ERROR_DEG
        else:
            is_greater = abs(check.list_deg) > sure_list_deg(measured.estimate)
        return entered if is_greater else measured

    def problem(self) -> str | None:
        """Why no instrument follows the ship's heel, if none does."""
        samples = self._signals.samples(_HEEL)
        if not samples:
            return self._signals.why_missing(_HEEL)
        if samples[0].is_manual:
            return f"there is only an entry by hand, {duration(samples[0].age_s)} old"
        faults = [self._fault(sample) for sample in samples]
        return faults[0] if all(faults) else None

    def seldom(self) -> list[str]:
        """The sources, if each one that gives the heel is sound but for being read too seldom."""
        samples = self._signals.samples(_HEEL)
        sound = [each for each in samples if each.source not in self.frozen_deg]
        are_seldom = all(not each.is_manual and self._is_seldom(each) for each in sound)
        return [each.source for each in sound] if are_seldom else []

    def stuck(self) -> str | None:
        """Says that one of them is stuck or gives bad readings, though another may work."""
        samples = self._signals.samples(_HEEL)
        broken = (each for each in samples if each.source in self.frozen_deg or self._is_wild(each))
        return next(map(self._fault, broken), None)

    def _fault(self, sample: Sample) -> str | None:
        source = sample.source
        if source in self.frozen_deg:
            text = f"the inclinometer ({source}) is stuck at {self.frozen_deg[source]:zg}°"
            witness = self._contradictions[source].witness
            return f"{text}, but the heel has changed according to {witness}" if witness else text
        if self._is_seldom(sample):
            return f"the inclinometer ({source}) is read too seldom. It must be read every second"
        if self._is_wild(sample):
            if (dead_deg := self._filters[source].screen.dead_deg) is not None:
                return f"the inclinometer ({source}) has jumped, and is stuck at {dead_deg:z.1f}°"
            return f"the inclinometer ({source}) gives readings that jump as no ship can"
        return None

    def _is_wild(self, sample: Sample) -> bool:
        heel = self._filters.get(sample.source)
        return heel is not None and heel.screen.is_faulty and not self._is_seldom(sample)

    def _is_seldom(self, sample: Sample) -> bool:
        source, patience_s = sample.source, self._clock.patience_s
        waited_s = sample.sampled_s - self._waiting_since_s.get(source, math.inf)
        gap_s = self._filters[source].sampler.usual_gap_s if source in self._filters else 0.0
        return waited_s > patience_s(_FIRST_ESTIMATE_S) or gap_s > patience_s(_LONGEST_POLL_S)

    def _entered(self, list_deg: float, current: bool) -> Heel:
        """What the crew enters is the mean of the clinometer's swings."""
        estimate = Estimate.steady(list_deg, 0.0, self._from_tanks_deg, self._from_wind_deg)
        return Heel(MANUAL_SOURCE, list_deg, estimate, current)

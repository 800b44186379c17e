"""The two water level detectors of each hold, SOLAS XII/12."""

from collections import defaultdict
from typing import Literal

from keelwatch.live.signals import Signals
from keelwatch_contracts.liquefaction import Detector
from keelwatch_contracts.readings import MANUAL_SOURCE

Level = Literal["water_low", "water_high"]
_TRIPPED_FROM = 0.5


class Detectors:
    """Only the source that found water can say that it has gone."""

    def __init__(self, signals: Signals) -> None:
        self._signals = signals
        self._tripped: dict[str, set[str]] = defaultdict(set)  # the sources, by signal

    def state(self, hold_id: str, level: Level) -> Detector | None:
        """None for one that has never reported: the hold may have none."""
        name = f"hold.{hold_id}.{level}"
        samples, tripped = self._signals.samples(name), self._tripped[name]
        if not samples:
            return "unread" if self._signals.heard_of(name) else None
        wet = {sample.source for sample in samples if sample.value >= _TRIPPED_FROM}
        tripped -= {MANUAL_SOURCE, *(sample.source for sample in samples)}
        tripped |= wet
        return "water" if wet else "unread" if tripped else "dry"

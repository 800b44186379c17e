"""Readings that drop to exactly 0 in one step: what a gateway gives for a value that it lacks."""

import math
from collections.abc import Iterator

from keelwatch.instruments.signals import TEMPERATURES
from keelwatch.live.clock import ShipClock
from keelwatch.ship import Ship
from keelwatch_contracts.readings import MANUAL_SOURCE, Readings

# The least step that is doubted, in °C, per cent and kPa. Levels have `tanks.jumps`.
_STEPS = {"oxygen": 1.0, "pressure": 3.0} | dict.fromkeys(("temperature", *TEMPERATURES), 3.0)
_VENTED_S = 600.0  # a pressure can truly be let off at once


class SuddenZeros:
    def __init__(self, ship: Ship, clock: ShipClock) -> None:
        self._clock = clock
        self._last: dict[str, dict[str, float]] = {}  # by signal and source
        self._dropped: dict[tuple[str, str], tuple[float, float]] = {}  # from what, and when

    def add(self, message: Readings) -> None:
        if message.source == MANUAL_SOURCE:
            return
        for reading in message.readings:
            step, value = _STEPS.get(reading.signal.rpartition(".")[2]), reading.value
            if step is None or value is None:
                continue
            last, key = self._last.setdefault(reading.signal, {}), (reading.signal, message.source)
            if value:
                self._dropped.pop(key, None)
            elif abs(before := last.get(message.source, 0.0)) >= step:
                self._dropped[key] = before, self._clock.monotonic_s()
            last[message.source] = value

    def doubts(self, *signals: str) -> bool:
        """Whether any of these is such a zero now. It must then clear no alarm."""
        return bool(self._dropped) and any(signal in signals for signal, _ in self.dropped())

    def dropped(self) -> Iterator[tuple[str, float]]:
        """Each signal in doubt, and its value before."""
        now_s = self._clock.monotonic_s()
        for (signal, _), (before, dropped_s) in self._dropped.items():
            if now_s - dropped_s < (_VENTED_S if signal.endswith(".pressure") else math.inf):
                yield signal, before

    def reading(self) -> Iterator[str]:
        """The signals whose every source gives something other than 0."""
        return (signal for signal, last in self._last.items() if all(last.values()))

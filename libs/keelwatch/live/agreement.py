"""Measurements of the same thing, side by side."""

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from keelwatch.instruments.signals import parse_signal, same_quantity
from keelwatch.live.signals import Signals
from keelwatch.ship import Ship
from keelwatch.tanks.slosh import Mean
from keelwatch_contracts.readings import MANUAL_SOURCE, ManualEntry, Readings

_LAG_S, _MOST_SHARE = 10.0, 0.2  # two instruments are never read at the same point of a roll
_CHECKED_ELSEWHERE = ("sounding", "ullage", "heel")  # by hand: with the tanks, and the list


class Difference(NamedTuple):
    signal: str
    readings: tuple[tuple[float, str], tuple[float, str]]  # each with who gives it
    tolerance: float

    @property
    def share(self) -> float:
        """Of the tolerance."""
        return round(abs(self.readings[0][0] - self.readings[1][0]) / self.tolerance, 6)


class Agreement:
    """Compares the instruments of each quantity that more than one source gives."""

    def __init__(self, ship: Ship, signals: Signals) -> None:
        self._ship, self._signals = ship, signals
        self._heard: dict[str, set[str]] = defaultdict(set)  # the signals of each source
        self._sources: dict[str, set[str]] = defaultdict(set)  # of each quantity
        self._means: dict[str, dict[str, Mean]] = {}  # of the quantities that have several
        self._last_s = -math.inf

    def note(self, message: Readings) -> None:
        heard = self._heard[message.source]
        for name in [each.signal for each in message.readings if each.signal not in heard]:
            heard.add(name)
            if message.source != MANUAL_SOURCE and _tolerance(name):
                sources = self._sources[quantity := same_quantity(name)[0]]
                sources.add(message.source)
                if len(sources) > 1:
                    self._means.setdefault(quantity, {})

    def update(self, now_s: float) -> Iterator[tuple[str, Difference | None]]:
        """Each quantity's widest difference; None while one of its instruments is lost."""
        step_s, self._last_s = min(now_s - self._last_s, _LAG_S), now_s
        for quantity, means in self._means.items():
            values = dict(self._values(quantity))
            if values.keys() != means.keys():  # all start together, or their lags would differ
                means.clear()
            for source, value in values.items():
                means.setdefault(source, Mean(_LAG_S, _MOST_SHARE)).add(step_s, value)
            readings = [(mean.value, f"by {source}") for source, mean in means.items()]
            difference = None
            if len(readings) > 1:
                tolerance = _tolerance(quantity) or 0.0
                difference = Difference(quantity, (max(readings), min(readings)), tolerance)
                latest = [(value, f"by {source}") for source, value in values.items()]
                now = difference._replace(readings=(max(latest), min(latest)))
                if min(difference.share, now.share) > 1:  # the crew sees these, and not the means
                    difference = now
                if difference.share <= 1 and values.keys() != self._sources[quantity]:
                    difference = None
            yield quantity, difference

    def _values(self, quantity: str) -> Iterator[tuple[str, float]]:
        for name in same_quantity(quantity):
            signal = parse_signal(name)
            tank = self._ship.calibrations.get(signal.owner or "")
            zero_m = tank.ullage_zero_m if tank else None
            for sample in self._signals.samples(name):
                if sample.is_manual:
                    continue
                if signal.quantity != "ullage":
                    yield sample.source, sample.value
                elif zero_m is not None:
                    yield sample.source, zero_m - sample.value


def hand_difference(entry: ManualEntry) -> Difference | None:
    """A reading by hand that still stands, against the nearest of the instruments at its time."""
    tolerance = _tolerance(entry.signal)
    if not (tolerance and entry.gauged and entry.age_s < entry.valid_for_s):
        return None
    if parse_signal(entry.signal).quantity in _CHECKED_ELSEWHERE:
        return None
    gauged = min(entry.gauged.values(), key=lambda value: abs(value - entry.value))
    return Difference(entry.signal, ((entry.value, "by hand"), (gauged, "by its gauge")), tolerance)


def _tolerance(name: str) -> float | None:
    try:
        return parse_signal(name).kind.tolerance
    except ValueError:
        return None  # perhaps from a later release

"""A source that goes on answering with the same levels: a gauging computer that has hung."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from keelwatch.instruments.signals import parse_signal
from keelwatch.live.clock import ShipClock
from keelwatch.ship import Ship
from keelwatch_contracts.readings import MANUAL_SOURCE, Readings

_MEMORY_POLLS, _LEAST_TURNS = 40, 0.25  # a figure flickers if it turns in this share of the polls
_FEWEST_FLICKERING = 3
_FROZEN_SHARE = 0.75  # of the flickering levels. One gateway may relay other gauges too
_STILL_POLLS, _STILL_S = 20, 30.0


@dataclass
class _Figure:
    value: float
    changed_s: float
    is_rising: bool = False
    still_polls: int = 0
    turns: float = 0.0  # the share of the polls in which it turned, up to its last change

    def add(self, value: float, now_s: float, is_at_rest: bool) -> None:
        if value == self.value:
            self.still_polls += 1
            return
        # The ripple of a flow ends with the flow, so only a gauge's own noise counts.
        has_turned = is_at_rest and (value > self.value) != self.is_rising
        self.turns *= (1 - 1 / _MEMORY_POLLS) ** min(self.still_polls, _MEMORY_POLLS)
        self.turns += (has_turned - self.turns) / _MEMORY_POLLS
        self.is_rising = value > self.value
        self.value, self.changed_s, self.still_polls = value, now_s, 0


class FrozenSources:
    """Levels that only stop rising may be true. Noise that stops in many sensors at once is not."""

    def __init__(self, ship: Ship, clock: ShipClock) -> None:
        self._clock = clock
        self._sources: dict[str, dict[str, _Figure]] = defaultdict(dict)
        self._unread: dict[str, dict[str, Readings]] = defaultdict(dict)

    def add(self, message: Readings) -> None:
        """It only keeps the message, so that no level's alarm waits for it."""
        if message.source != MANUAL_SOURCE and message.readings:
            self._unread[message.source][message.readings[0].signal] = message

    def update(self, is_at_rest: Callable[[str], bool]) -> Iterator[tuple[str, float | None]]:
        """Of each source with news: for how long it is frozen; 0 if it lives; or else None."""
        now_s, unread, self._unread = self._clock.monotonic_s(), self._unread, defaultdict(dict)
        for id, messages in unread.items():
            values = {
                reading.signal: reading.value
                for message in messages.values()
                for reading in message.readings
                if reading.value is not None and reading.signal.endswith((".sounding", ".ullage"))
            }
            if values:
                figures = self._sources[id]
                for signal, value in values.items():
                    figure = figures.setdefault(signal, _Figure(value, now_s))
                    figure.add(value, now_s, is_at_rest(parse_signal(signal).owner or ""))
                yield id, _frozen_s(figures, now_s)


def _frozen_s(figures: dict[str, _Figure], now_s: float) -> float | None:
    flickering = [each for each in figures.values() if each.turns >= _LEAST_TURNS]
    still_s = [now_s - each.changed_s for each in flickering if each.still_polls >= _STILL_POLLS]
    still_s = [seconds for seconds in still_s if seconds >= _STILL_S]
    if len(still_s) >= max(_FEWEST_FLICKERING, _FROZEN_SHARE * len(flickering)):
        return min(still_s)
    return 0.0 if any(not each.still_polls for each in figures.values()) else None

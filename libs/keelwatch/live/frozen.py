"""A source that goes on answering with the same figures: a gauging computer that has hung."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

from keelwatch.live.clock import ShipClock
from keelwatch.ship import Ship
from keelwatch_contracts.readings import MANUAL_SOURCE, Readings

_MEMORY_POLLS, _LEAST_TURNS = 40, 0.25  # a figure flickers if it turns in this share of the polls
_FEWEST_FLICKERING = 3
_STILL_POLLS, _STILL_S = 20, 30.0
_OF_THE_TANKS = ("tank.", "inert_gas.")


@dataclass
class _Figure:
    value: float
    is_rising: bool = False
    turns: float = 0.0  # the share of recent polls in which it turned


@dataclass
class _Source:
    figures: dict[str, _Figure] = field(default_factory=dict)
    still_polls: int = 0
    changed_s: float = 0.0
    flickering: int = 0  # at its last change


class FrozenSources:
    """Levels that only stop rising may be true. Noise that stops in many sensors at once is not."""

    def __init__(self, ship: Ship, clock: ShipClock) -> None:
        self._clock = clock
        self._sources: dict[str, _Source] = defaultdict(_Source)
        self._unread: dict[str, dict[str, Readings]] = defaultdict(dict)

    def add(self, message: Readings) -> None:
        """It only keeps the message, so that no level's alarm waits for it."""
        if message.source != MANUAL_SOURCE and message.readings:
            self._unread[message.source][message.readings[0].signal] = message

    def update(self) -> Iterator[tuple[str, float | None]]:
        """Of each source with news: for how long it is frozen; 0 if it lives; or else None."""
        now_s, unread, self._unread = self._clock.monotonic_s(), self._unread, defaultdict(dict)
        for id, messages in unread.items():
            values = {
                reading.signal: reading.value
                for message in messages.values()
                for reading in message.readings
                if reading.value is not None and reading.signal.startswith(_OF_THE_TANKS)
            }
            if values:
                yield id, _frozen_s(self._sources[id], values, now_s)


def _frozen_s(source: _Source, values: dict[str, float], now_s: float) -> float | None:
    has_changed = False
    for signal, value in values.items():
        figure = source.figures.setdefault(signal, _Figure(value))
        has_turned = value != figure.value and (value > figure.value) != figure.is_rising
        has_changed |= value != figure.value
        figure.value, figure.is_rising = value, figure.is_rising != has_turned
        figure.turns += (has_turned - figure.turns) / _MEMORY_POLLS
    if has_changed:
        source.still_polls, source.changed_s = 0, now_s
        source.flickering = sum(each.turns >= _LEAST_TURNS for each in source.figures.values())
        return 0.0
    source.still_polls += 1
    is_long = source.still_polls >= _STILL_POLLS and now_s - source.changed_s >= _STILL_S
    return now_s - source.changed_s if is_long and source.flickering >= _FEWEST_FLICKERING else None

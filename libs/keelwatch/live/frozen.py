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
_FROZEN_SHARE = 0.75  # of those that flicker or move. One gateway may relay other gauges too
_STILL_POLLS, _STILL_S = 20, 30.0
_RECENT_POLLS, _CALMED_SHARE = 8, 0.5


@dataclass
class _Figure:
    value: float
    changed_s: float
    is_rising: bool = False
    has_changed: bool = False
    still_polls: int = 0
    motion_deg: float = 0.0  # the ship's, at its last change
    turns: float = 0.0  # the share of the polls in which it turned, up to its last change

    @property
    def is_moving(self) -> bool:
        return self.has_changed and self.still_polls < _RECENT_POLLS

    def wakes(self, value: float | None) -> bool:
        was_frozen = self.turns >= _LEAST_TURNS and self.still_polls >= _STILL_POLLS
        return was_frozen and value not in (None, self.value)

    def add(self, value: float, now_s: float, is_at_rest: bool) -> None:
        if value == self.value:
            self.still_polls += 1
            return
        # The ripple of a flow ends with the flow, so only a gauge's own noise counts.
        has_turned = is_at_rest and (value > self.value) != self.is_rising
        self.turns *= (1 - 1 / _MEMORY_POLLS) ** min(self.still_polls, _MEMORY_POLLS)
        self.turns += (has_turned - self.turns) / _MEMORY_POLLS
        self.is_rising, self.has_changed = value > self.value, True
        self.value, self.changed_s, self.still_polls = value, now_s, 0


class _Motion:
    """How far the heel moves from one poll to the next. The ripple of a seaway ends with it."""

    def __init__(self) -> None:
        self.usual_deg = self._recent_deg = 0.0
        self._heel_deg: float | None = None
        self._still_polls = 0

    def add(self, heel_deg: float) -> None:
        step_deg = 0.0 if self._heel_deg is None else abs(heel_deg - self._heel_deg)
        self._heel_deg, self._still_polls = heel_deg, 0 if step_deg else self._still_polls + 1
        self.usual_deg += (step_deg - self.usual_deg) / _MEMORY_POLLS
        self._recent_deg += (step_deg - self._recent_deg) / _RECENT_POLLS

    def has_calmed_from(self, usual_deg: float) -> bool:
        """A heel that stands quite still may have hung with the levels."""
        return self._still_polls < _STILL_POLLS and self._recent_deg < _CALMED_SHARE * usual_deg


class FrozenSources:
    """Levels that only stop rising may be true. Noise that stops in many sensors at once is not."""

    def __init__(self, ship: Ship, clock: ShipClock) -> None:
        self._clock = clock
        self._sources: dict[str, dict[str, _Figure]] = defaultdict(dict)
        self._unread: dict[str, dict[str, Readings]] = defaultdict(dict)
        self._motions: dict[str, _Motion] = defaultdict(_Motion)

    def add(self, message: Readings) -> None:
        """It only keeps the message, so that no level's alarm waits for it."""
        if message.source != MANUAL_SOURCE and message.readings:
            self._unread[message.source][message.readings[0].signal] = message

    def update(
        self, is_at_rest: Callable[[str], bool], heel_deg: float | None
    ) -> Iterator[tuple[str, float | None]]:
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
                figures, motion = self._sources[id], self._motions[id]
                motion.add(heel_deg or 0.0)
                if any(each.wakes(values.get(signal)) for signal, each in figures.items()):
                    figures.clear()  # it lives, and its other levels were only quiet
                    yield id, 0.0
                for signal, value in values.items():
                    figure = figures.setdefault(signal, _Figure(value, now_s))
                    figure.add(value, now_s, is_at_rest(parse_signal(signal).owner or ""))
                    if not figure.still_polls:
                        figure.motion_deg = motion.usual_deg
                yield id, _frozen_s(figures, motion, now_s)


def _frozen_s(figures: dict[str, _Figure], motion: _Motion, now_s: float) -> float | None:
    flickering = [
        each
        for each in figures.values()
        if each.turns >= _LEAST_TURNS and not motion.has_calmed_from(each.motion_deg)
    ]
    still_s = [now_s - each.changed_s for each in flickering if each.still_polls >= _STILL_POLLS]
    still_s = [seconds for seconds in still_s if seconds >= _STILL_S]
    moving = sum(each.is_moving and each.turns < _LEAST_TURNS for each in figures.values())
    if len(still_s) >= max(_FEWEST_FLICKERING, _FROZEN_SHARE * (len(flickering) + moving)):
        return min(still_s)
    return 0.0 if any(not each.still_polls for each in figures.values()) else None

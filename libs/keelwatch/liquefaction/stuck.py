"""Tells an inclinometer that sticks while its last digit flickers from a ship that lies still."""

import math
from collections import deque
from collections.abc import Mapping
from itertools import islice
from typing import NamedTuple

from keelwatch.liquefaction.sampler import Second
from keelwatch.liquefaction.slow_swing import both_ways_deg

_FLICKER_DEG = 0.3  # from lowest to highest: three steps of a coarse instrument's last digit
_STILL_S, _ROLLING_S = 60, 20
_SWING_DEG = 2.0  # no roll dies away from this to a flicker within `_ROLLING_S`
_CONTRADICTED_S = 30.0
_FORGIVEN_SHARE = 0.1  # of the time without contradiction, so that stray readings never add up
_LONGEST_STEP_S = 10.0


def is_flicker(one_deg: float, other_deg: float) -> bool:
    """Whether two readings are too close to show that the instrument moves."""
    return round(abs(one_deg - other_deg), 6) <= _FLICKER_DEG


class SuddenCalm:
    """Rolling dies away over many rolls. An instrument that sticks stops within one."""

    def __init__(self) -> None:
        self.found = False  # a minute of flicker has just followed a swing to each side
        self._seconds: deque[Second] = deque(maxlen=_ROLLING_S + _STILL_S)

    def add(self, second: Second) -> None:
        self._seconds.append(second)
        self.found = self._is_sudden()

    def _is_sudden(self) -> bool:
        if len(self._seconds) <= _STILL_S:
            return False
        still = list(islice(reversed(self._seconds), _STILL_S))
        if not is_flicker(min(s.low_deg for s in still), max(s.high_deg for s in still)):
            return False
        before_deg = [second.mean_deg for second in self._seconds][:-_STILL_S]
        # It must have gone both ways: a move to a new list is no rolling.
        return both_ways_deg(before_deg) >= _SWING_DEG


class Witness(NamedTuple):
    """The heel by other means."""

    heel_deg: float
    error_deg: float  # a smaller change, or difference, shows nothing
    basis: object = None  # two figures show a change of heel only if this is the same for both


class Contradiction:
    """Finds a witness that has moved away from an inclinometer while that stood still.

    A witness that always differed has only an offset, and one that comes to agree was only late.
    """

    def __init__(self) -> None:
        self.has_moved = False  # the inclinometer, ever, by more than a flicker
        self._low_deg, self._high_deg, self._last_s = math.inf, -math.inf, -math.inf
        self._first: dict[str, Witness] = {}  # since the inclinometer last moved
        self._apart_s: dict[str, float] = {}

    def add(self, time_s: float, heel_deg: float, witnesses: Mapping[str, Witness]) -> None:
        step_s, self._last_s = min(max(time_s - self._last_s, 0.0), _LONGEST_STEP_S), time_s
        self._low_deg, self._high_deg = min(self._low_deg, heel_deg), max(self._high_deg, heel_deg)
        if not is_flicker(self._low_deg, self._high_deg):
            self.has_moved, self._low_deg, self._high_deg = True, heel_deg, heel_deg
            self._first, self._apart_s = {}, {}
        for name, witness in witnesses.items():
            if name not in self._first or self._first[name].basis != witness.basis:
                self._first[name], self._apart_s[name] = witness, 0.0
            moved_deg = abs(witness.heel_deg - self._first[name].heel_deg)
            is_apart = min(moved_deg, abs(witness.heel_deg - heel_deg)) >= witness.error_deg
            counted_s = step_s if is_apart else -_FORGIVEN_SHARE * step_s
            self._apart_s[name] = max(self._apart_s[name] + counted_s, 0.0)

    @property
    def witness(self) -> str | None:
        """The name of one that shows the inclinometer to be stuck."""
        return next((name for name, s in self._apart_s.items() if s >= _CONTRADICTED_S), None)

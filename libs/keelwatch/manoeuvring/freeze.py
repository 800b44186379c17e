"""Tells an instrument that repeats its last value from a ship that lies still."""

from collections.abc import Hashable

_LONGEST_STEP_S = 10.0  # nothing is known of the ship's rate over a longer gap


class FreezeCheck:
    """A value has frozen once its own rate says that it should have changed by `limit`."""

    def __init__(self, limit: float) -> None:
        self._limit = limit
        self._value: Hashable = None
        self._time_s, self._unshown = 0.0, 0j
        self.frozen = False  # until it gives another value

    def add(self, time_s: float, value: Hashable, rate: complex | None) -> None:
        step_s, self._time_s = time_s - self._time_s, time_s
        if value != self._value:
            self._value, self._unshown, self.frozen = value, 0j, False
        elif rate is not None and 0 < step_s <= _LONGEST_STEP_S:
            self._unshown += rate * step_s
            self.frozen |= abs(self._unshown) >= self._limit

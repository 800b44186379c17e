"""The last few minutes of heel, second by second, and the windows that average them."""

from functools import cache
from typing import NamedTuple

import numpy as np

from keelwatch.liquefaction.sampler import Second
from keelwatch.stability.arrays import Array

_KEPT_S, _ROOM_S = 300, 3600


class Means(NamedTuple):
    heel_deg: float
    high_deg: float
    low_deg: float
    missed_share: float
    from_tanks_deg: float
    from_wind_deg: float


class History:
    """One array, moved up once an hour, so that any window is a slice of it."""

    def __init__(self) -> None:
        self._rows = np.zeros((_ROOM_S, len(Means._fields)))
        self._end = 0

    def add(self, second: Second, from_tanks_deg: float, from_wind_deg: float) -> None:
        if self._end == _ROOM_S:
            self._rows[:_KEPT_S], self._end = self._rows[-_KEPT_S:], _KEPT_S
        self._rows[self._end] = (*second, from_tanks_deg, from_wind_deg)
        self._end += 1

    def hann_means(self, length_s: int, ago_s: int = 0) -> Means:
        return Means(*(_hann_weights(length_s) @ self._window(length_s, ago_s)).tolist())

    def heels_deg(self, length_s: int) -> list[float]:
        """Each second's mean, the oldest first."""
        heels_deg: list[float] = self._window(length_s)[:, 0].tolist()
        return heels_deg

    def missed_share(self, length_s: int) -> float:
        return float(self._window(length_s)[:, 3].mean())

    def extremes_deg(self, length_s: int) -> tuple[float, float]:
        """The lowest and the highest reading."""
        _, highs_deg, lows_deg, *_ = self._window(length_s).T
        return float(lows_deg.min()), float(highs_deg.max())

    def _window(self, length_s: int, ago_s: int = 0) -> Array:
        return self._rows[max(self._end - ago_s - length_s, 0) : self._end - ago_s]


@cache
def _hann_weights(length: int) -> Array:
    weights = np.hanning(length + 2)[1:-1]
    return np.asarray(weights / weights.sum())

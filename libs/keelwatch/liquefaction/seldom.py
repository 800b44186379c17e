"""The list from an inclinometer that is read too seldom to follow a roll."""

import math
from collections import deque
from statistics import fmean

_READINGS = 8
_SIGMAS = 3.0
_LONGEST_GAP_S = 300.0


class SeldomHeel:
    """Each reading catches the roll at some point, so a few of them scatter about the list."""

    def __init__(self) -> None:
        self._heels_deg: deque[float] = deque(maxlen=_READINGS)
        self._last_s = -math.inf

    def add(self, time_s: float, heel_deg: float) -> None:
        if abs(time_s - self._last_s) > _LONGEST_GAP_S:
            self._heels_deg.clear()
        self._last_s = time_s
        self._heels_deg.append(heel_deg)

    def list_deg(self) -> tuple[float, float] | None:
        """The mean list, and how far off it may be. None until there are enough readings."""
        if len(self._heels_deg) < _READINGS:
            return None
        mean_deg = fmean(self._heels_deg)
        variance = sum((each - mean_deg) ** 2 for each in self._heels_deg) / (_READINGS - 1)
        return mean_deg, _SIGMAS * math.sqrt(variance / _READINGS)

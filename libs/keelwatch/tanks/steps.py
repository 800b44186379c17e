"""A flow that has just begun, in a tank whose gauge is read seldom."""

from collections import deque
from itertools import pairwise

_SELDOM_S, _LEAST_STEP_M = 10.0, 0.02


class Steps:
    """A fitted rate needs five readings or more. Two large steps the same way are sign enough."""

    def __init__(self, area_m2: float) -> None:
        self._least_m3 = _LEAST_STEP_M * area_m2
        self._readings: deque[tuple[float, float]] = deque(maxlen=3)

    def rate_m3_h(self, time_s: float, volume_m3: float) -> float:
        """Take a reading, which may be told again. Returns 0 unless it shows such a flow."""
        if not self._readings or time_s > self._readings[-1][0]:
            self._readings.append((time_s, volume_m3))
        steps = [(b[0] - a[0], b[1] - a[1]) for a, b in pairwise(self._readings)]
        large = [m3 for step_s, m3 in steps if step_s >= _SELDOM_S and abs(m3) >= self._least_m3]
        if len(large) < 2 or large[0] * large[1] < 0:
            return 0.0
        return 3600 * large[1] / steps[1][0]

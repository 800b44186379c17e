"""A filling rate that is steady under noise and quick after a valve moves.

Two straight lines are fitted to the volumes, one with a short memory and one with a long one.
The long one answers. When the short one disagrees with it by more than noise explains, the rate
has changed, and the long one forgets the past.
"""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

_QUICK_S, _STEADY_S, _NOISE_S = 4.0, 60.0, 60.0
_SIGMAS = 4.0
_SHORTEST_RECORD_S, _FEWEST_SAMPLES = 6.0, 3
_LONGEST_GAP_S = 300.0
_LEAST_NOISE_SHARE = 1e-4  # of capacity: about a gauge's resolution
_JUMP_SHARE = 0.004  # of capacity, and as much again each second: no pump starts so fast


class Rate(NamedTuple):
    rate_m3_h: float  # 0 when it cannot be told from noise
    steady_volume_m3: float


@dataclass
class _Line:
    """Weighted least-squares sums, with time counted back from the newest sample."""

    memory_s: float
    n: float = 0.0
    t: float = 0.0
    tt: float = 0.0
    v: float = 0.0
    tv: float = 0.0

    def add(self, step_s: float, volume_m3: float) -> None:
        # Slow gauges get a longer memory, so that a line always rests on a few samples.
        keep = max(math.exp(-step_s / self.memory_s), 0.5)
        self.tt = keep * (self.tt - 2 * step_s * self.t + step_s**2 * self.n)
        self.tv = keep * (self.tv - step_s * self.v)
        self.t = keep * (self.t - step_s * self.n)
        self.v = keep * self.v + volume_m3
        self.n = keep * self.n + 1

    def fit(self) -> tuple[float, float, float]:
        """The volume now, the slope, and the slope's error per unit of noise."""
        spread = self.tt - self.t**2 / self.n
        if spread < 1e-12:
            return self.v / self.n, 0.0, math.inf
        slope = (self.tv - self.t * self.v / self.n) / spread
        return (self.v - slope * self.t) / self.n, slope, 1 / math.sqrt(spread)


class RateEstimator:
    """Follows one tank, in constant time and memory per sample."""

    def __init__(self, capacity_m3: float) -> None:
        self._capacity_m3 = capacity_m3
        self._restart(-math.inf)

    def _restart(self, time_s: float) -> None:
        self._quick, self._steady = _Line(_QUICK_S), _Line(_STEADY_S)
        self._first_s = self._last_s = time_s
        self._samples = 0
        self._variance = 0.0

    def add(self, time_s: float, volume_m3: float) -> Rate | None:
        """Take a sample. Returns None until there is enough of a record to tell."""
        step_s = time_s - self._last_s
        surprise_m3 = 0.0
        if self._samples >= 2 and step_s >= 0:
            level_m3, slope, _ = self._quick.fit()
            surprise_m3 = volume_m3 - level_m3 - slope * step_s
        jump_m3 = _JUMP_SHARE * self._capacity_m3 * (1 + step_s)
        if not 0 <= step_s <= _LONGEST_GAP_S or abs(surprise_m3) > jump_m3:
            self._restart(time_s)
            step_s = 0.0
        elif self._samples >= 2:
            weight = max(1 / (self._samples - 1), min(step_s / _NOISE_S, 0.1))
            self._variance += weight * (surprise_m3**2 - self._variance)
        self._last_s = time_s
        self._samples += 1
        self._quick.add(step_s, volume_m3)
        self._steady.add(step_s, volume_m3)
        if time_s - self._first_s < _SHORTEST_RECORD_S or self._samples < _FEWEST_SAMPLES:
            return None
        return self._rate()

    def _rate(self) -> Rate:
        noise_m3 = max(math.sqrt(self._variance), _LEAST_NOISE_SHARE * self._capacity_m3)
        quick = self._quick.fit()
        level_m3, slope, error = self._steady.fit()
        # Fading weights make a line's true error about half of what `fit` gives.
        if abs(quick[1] - slope) > _SIGMAS * noise_m3 * quick[2] / 2:
            self._steady = replace(self._quick, memory_s=_STEADY_S)
            level_m3, slope, error = quick
        moving = abs(slope) > _SIGMAS * noise_m3 * error
        return Rate(3600 * slope if moving else 0.0, level_m3)


def time_to_s(volume_m3: float, goal_m3: float, rate_m3_h: float) -> float | None:
    """The time until the volume reaches the goal, or None if it is not heading there."""
    if rate_m3_h == 0 or (hours := (goal_m3 - volume_m3) / rate_m3_h) < 0:
        return None
    return 3600 * hours

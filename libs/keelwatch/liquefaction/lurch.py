"""Tells a lurch from heavy rolling, by how far the last roll's mean strays from the mean list."""

from collections import deque
from collections.abc import Sequence

_LEAST_DEG = 2.0
_SWING_SHARE = 0.35  # an uneven roll may move its own mean by so much of its swing
_USUAL_MARGIN = 1.6
_REVIEWS_KEPT = 60
_REVIEWS_LEFT_OUT = 3  # the newest, as they may be the start of the lurch itself


class LurchDetector:
    def __init__(self) -> None:
        self._stray_deg = 0.0  # the most since the last review
        self._strays_deg: deque[float] = deque(maxlen=_REVIEWS_KEPT)
        self._threshold_deg = _LEAST_DEG

    def is_lurch(self, last_roll_deg: Sequence[float], mean_deg: float, settled: bool) -> bool:
        """Until the watch has `settled`, and knows how she rolls, it allows twice as much."""
        stray_deg = _stray_deg(last_roll_deg, mean_deg)
        if stray_deg < self._threshold_deg:
            return False
        swing_deg = max(max(last_roll_deg) - mean_deg, mean_deg - min(last_roll_deg))
        return stray_deg > _LEAST_DEG + swing_deg * _SWING_SHARE * (1 if settled else 2)

    def learn(self, last_roll_deg: Sequence[float], mean_deg: float) -> None:
        """From a roll that was no lurch."""
        self._stray_deg = max(self._stray_deg, _stray_deg(last_roll_deg, mean_deg))

    def review(self) -> None:
        """Call it at even intervals. A lurch must stray farther than she has lately."""
        self._strays_deg.append(self._stray_deg)
        self._stray_deg = 0.0
        usual_deg = max(list(self._strays_deg)[:-_REVIEWS_LEFT_OUT], default=0.0)
        self._threshold_deg = max(_LEAST_DEG, _USUAL_MARGIN * usual_deg)


def _stray_deg(last_roll_deg: Sequence[float], mean_deg: float) -> float:
    return abs(sum(last_roll_deg) / len(last_roll_deg) - mean_deg)

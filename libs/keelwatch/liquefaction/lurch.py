"""Tells a lurch from heavy rolling, by how far the last roll's mean strays from the mean list."""

from collections import deque
from collections.abc import Sequence

_LEAST_DEG = 2.0
_SWING_SHARE = 0.35  # an uneven roll may move its own mean by so much of its swing
_USUAL_MARGIN = 1.6
_REVIEWS_KEPT = 60
_REVIEWS_LEFT_OUT = 3  # the newest, as they may be the start of the lurch itself
_ONSET_SHARE, _RISE_SHARE = 0.1, 0.45  # from a tenth of its height to its peak, of a free swing


class LurchDetector:
    def __init__(self) -> None:
        self._stray_deg = 0.0  # the most since the last review
        self._strays_deg: deque[float] = deque(maxlen=_REVIEWS_KEPT)
        self._threshold_deg = _LEAST_DEG

    def is_lurch(self, last_roll_deg: Sequence[float], mean_deg: float, settled: bool) -> bool:
        """Until the watch has `settled`, and knows how the ship rolls, it allows twice as much."""
        stray_deg = _stray_deg(last_roll_deg, mean_deg)
        if stray_deg < self._threshold_deg:
            return False
        swing_deg = max(max(last_roll_deg) - mean_deg, mean_deg - min(last_roll_deg))
        return stray_deg > _LEAST_DEG + swing_deg * _SWING_SHARE * (1 if settled else 2)

    def learn(self, last_roll_deg: Sequence[float], mean_deg: float) -> None:
        """From a roll that was no lurch."""
        self._stray_deg = max(self._stray_deg, _stray_deg(last_roll_deg, mean_deg))

    def review(self) -> None:
        """Call it at even intervals. A lurch must stray farther than the ship has lately."""
        self._strays_deg.append(self._stray_deg)
        self._stray_deg = 0.0
        usual_deg = max(list(self._strays_deg)[:-_REVIEWS_LEFT_OUT], default=0.0)
        self._threshold_deg = max(_LEAST_DEG, _USUAL_MARGIN * usual_deg)


def swing_period_s(heels_deg: Sequence[float], from_deg: float) -> float | None:
    """The period of a lurch's own swing, by its first rise. None until that is over.

    Long waves roll the ship slowly, but after a lurch it swings at its own, quicker period.
    """
    heights_deg = [abs(heel_deg - from_deg) for heel_deg in heels_deg]
    onset = peak = heights_deg.index(max(heights_deg))
    if peak == len(heights_deg) - 1:
        return None
    while onset > 0 and heights_deg[onset - 1] > _ONSET_SHARE * heights_deg[peak]:
        onset -= 1
    return (peak - onset + 1) / _RISE_SHARE


def _stray_deg(last_roll_deg: Sequence[float], mean_deg: float) -> float:
    return abs(sum(last_roll_deg) / len(last_roll_deg) - mean_deg)

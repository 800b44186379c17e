"""Quartering seas heel a ship so slowly that each swing looks like a list to a short window."""

from collections import deque
from collections.abc import Sequence
from itertools import accumulate, groupby

_REVIEWS_KEPT = 60
_SWINGS_NEEDED = 4  # to either side, before a window's mean can be told from them


class SlowSwing:
    """Takes a short window's mean at even intervals. Waves take it both ways, and cargo one."""

    def __init__(self) -> None:
        self._means_deg: deque[float] = deque(maxlen=_REVIEWS_KEPT)
        self._amplitude_deg: float | None = 0.0  # worked out when it is asked for

    def add(self, mean_deg: float) -> None:
        self._means_deg.append(mean_deg)
        self._amplitude_deg = None

    @property
    def amplitude_deg(self) -> float:
        if self._amplitude_deg is None:
            self._amplitude_deg = both_ways_deg(list(self._means_deg)) / 2
        return self._amplitude_deg


def both_ways_deg(heels_deg: Sequence[float]) -> float:
    """How far the heel has moved both to starboard and to port."""
    return min(_rise_deg(heels_deg), _rise_deg(heels_deg[::-1]))


def _rise_deg(heels_deg: Sequence[float]) -> float:
    lowest_deg = accumulate(heels_deg, min)
    return (
        max(heel - lowest for heel, lowest in zip(heels_deg, lowest_deg, strict=True))
        if heels_deg
        else 0.0
    )


def unfinished_swing_deg(heels_deg: Sequence[float], mean_deg: float) -> float:
    """How far `mean_deg` may be off, if a single swing takes up much of its window. Else 0."""
    sides = groupby(heel_deg > mean_deg for heel_deg in heels_deg)
    if _SWINGS_NEEDED * max(len(list(swing)) for _, swing in sides) <= len(heels_deg):
        return 0.0
    return mean_deg - min(heels_deg) if mean_deg > 0 else max(heels_deg) - mean_deg

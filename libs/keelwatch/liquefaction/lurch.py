"""Tells a lurch from heavy rolling, by how far the last roll's mean strays from the mean list."""

import math
from collections import deque
from collections.abc import Sequence
from itertools import pairwise
from statistics import fmean
from typing import NamedTuple

from keelwatch.limits import HIGH_LIST, MUSTER_LIST
from keelwatch.liquefaction.history import History

_LEAST_DEG = 2.0
_SWING_SHARE = 0.35  # an uneven roll may move its own mean by so much of its swing
_USUAL_MARGIN = 1.6
_REVIEWS_KEPT = 60
_REVIEWS_LEFT_OUT = 3  # the newest, as they may be the start of the lurch itself
_ONSET_SHARE, _RISE_SHARE = 0.1, 0.45  # from a tenth of its height to its peak, of a free swing

_FOUND_AFTER_ROLLS = 0.7
_ROUGH_ROLLS, _LEAST_ROUGH_S = 2, 22  # and so twice as long as a burst of bad readings
_MOST_ROUGH_S = 45  # a slower roll is the waves' own
_STEADY_S = 50
_ROLL_SHARE = 0.9  # of a roll is averaged, which leaves time to raise the alarm within that roll
_QUICKEST_SWING_SHARE = 0.6  # of the roll before the lurch
_LEAST_DOUBT_DEG = 1.0
_JUMP_SHARE = 0.8  # of a jump that was let through, as it may have begun a burst of bad readings
_MOST_JUMP_DEG = 16.0  # with more, one roll cannot tell a lurch from such a burst
_STOOD_SHARE = 0.33  # of the time since the lurch
_STEPS = 4  # of a runaway: one swing, or one burst of bad readings, can rise through three
_LEAST_STEP_S, _EVENNESS = 10, 0.5


class LurchDetector:
    def __init__(self) -> None:
        self.usual_deg = 0.0  # the most that a roll's mean has lately strayed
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
        self.usual_deg = max(list(self._strays_deg)[:-_REVIEWS_LEFT_OUT], default=0.0)
        self._threshold_deg = max(_LEAST_DEG, _USUAL_MARGIN * self.usual_deg)


class Waves(NamedTuple):
    """How far the waves alone were moving the heel, one roll's mean, and the mean of 50 s."""

    amplitude_deg: float
    stray_deg: float
    slow_deg: float


class Swinging(NamedTuple):
    mean_deg: float
    doubt_deg: float
    sure_deg: float  # the least list, by an estimate that an emergency can rest on


class Lurch:
    """The list after a lurch, while the ship still swings about it.

    At first it is the last roll's mean, which is rough: good enough to muster by, and for nothing
    else. From two rolls on it is the mean since the lurch, and only what has stood for a while
    is sure.
    """

    def __init__(self, from_deg: float, roll_s: int, waves: Waves) -> None:
        self._from_deg, self._roll_s, self._waves = from_deg, roll_s, waves
        self._rough_s = min(max(_ROUGH_ROLLS * roll_s, _LEAST_ROUGH_S), _MOST_ROUGH_S)
        self.age_s = round(_FOUND_AFTER_ROLLS * roll_s)
        self._means_deg: list[float] = []
        self._side = 0.0  # to which the ship lurched

    @property
    def steady_s(self) -> int:
        """Since the rough part, which may have been bad readings, and so is best forgotten."""
        return self.age_s - self._rough_s

    @property
    def is_over(self) -> bool:
        return self.steady_s >= _STEADY_S

    def follow(self, history: History, jump_deg: float, missed_deg: float) -> Swinging:
        """Call it each second.

        Args:
            history: The heel, up to this second.
            jump_deg: The greatest jump in the readings of late.
            missed_deg: How far missed readings may have moved the last roll's mean.
        """
        self.age_s += 1
        mean_deg = history.hann_means(self.age_s).heel_deg
        self._means_deg.append(mean_deg)
        if self.steady_s < 0:
            return self._rough(history, jump_deg, missed_deg)
        side = math.copysign(1, mean_deg)
        lists_deg = self._means_deg[-round(_STOOD_SHARE * self.age_s) :]
        lists_deg.append(fmean(history.heels_deg(self._roll_s)))
        error_deg = missed_deg + self._waves.slow_deg * min(_MOST_ROUGH_S / self.age_s, 1.0) ** 2
        running_deg = self._running_deg(history, side)
        mean_deg = side * max(abs(mean_deg), running_deg)
        least_deg = max(min(side * each for each in lists_deg), running_deg, error_deg) - error_deg
        doubt_deg = abs(mean_deg) - least_deg
        if least_deg < HIGH_LIST.value:
            doubt_deg = max(doubt_deg, self._all_in_doubt_deg(mean_deg))
        return Swinging(mean_deg, doubt_deg, least_deg)

    def _all_in_doubt_deg(self, mean_deg: float) -> float:
        """A small lurch may be a slow wave, and can wait for the long window."""
        return abs(mean_deg - self._from_deg) + self._waves.slow_deg

    def _running_deg(self, history: History, side: float) -> float:
        """The latest mean, if the list still runs on: evenly, and for longer than any swing."""
        step_s = self._roll_s * math.ceil(_LEAST_STEP_S / self._roll_s)
        heels_deg = history.heels_deg(_STEPS * step_s)
        if len(heels_deg) < _STEPS * step_s:
            return 0.0
        means_deg = [side * fmean(heels_deg[n * step_s : (n + 1) * step_s]) for n in range(_STEPS)]
        rises_deg = [later - earlier for earlier, later in pairwise(means_deg)]
        return means_deg[-1] if min(rises_deg) > _EVENNESS * max(rises_deg) > 0 else 0.0

    def _rough(self, history: History, jump_deg: float, missed_deg: float) -> Swinging:
        # A window longer than the lurch's own swing would reach back to before it.
        swing_s = swing_period_s(history.heels_deg(self.age_s + 2), self._from_deg) or self._roll_s
        swing_s = min(max(swing_s, _QUICKEST_SWING_SHARE * self._roll_s), self._roll_s)
        mean_deg = fmean(history.heels_deg(round(_ROLL_SHARE * swing_s)))
        doubt_deg = _LEAST_DOUBT_DEG + max(self._waves.stray_deg, _JUMP_SHARE * jump_deg)
        doubt_deg += missed_deg + (1 - swing_s / self._roll_s) * self._waves.amplitude_deg
        self._side = self._side or math.copysign(1, mean_deg - self._from_deg)
        is_clear = jump_deg <= _MOST_JUMP_DEG and self._side * (mean_deg - self._from_deg) > 0
        if not (is_clear and MUSTER_LIST.is_broken_by(abs(mean_deg) - doubt_deg)):
            doubt_deg = max(doubt_deg, self._all_in_doubt_deg(mean_deg))
        # A runaway may be taken for a lurch when it is well under way.
        running_deg = self._running_deg(history, math.copysign(1, mean_deg))
        return Swinging(mean_deg, doubt_deg, max(running_deg - self._waves.slow_deg, 0.0))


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

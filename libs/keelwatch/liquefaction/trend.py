"""How a list has moved over the last hour."""

import math
from collections import deque
from itertools import pairwise
from typing import NamedTuple

STEP_S = 10
_LONGEST_STEPS = 360
_BLOCKS = 4
_MINUTE_STEPS = 6
_EVENNESS = 0.2  # the window smears a step into its neighbouring blocks, but by less than this


class _Scale(NamedTuple):
    """A length of block, and the least change from block to block that is no noise."""

    steps: int
    least_deg: float
    roll_share: float  # more, for each degree that the ship rolls

    def noise_deg(self, amplitude_deg: float) -> float:
        return self.least_deg + self.roll_share * amplitude_deg


_QUICK = _Scale(4, 0.3, 0.04)
_STEADY = _Scale(12, 0.2, 0.02), _Scale(30, 0.15, 0.01), _Scale(90, 0.12, 0.003)


class Outlook(NamedTuple):
    """How the list moves now. Both figures are positive to starboard."""

    rate_deg_s: float
    acceleration_deg_s2: float = 0.0

    def time_to_s(self, change_deg: float) -> float | None:
        """Until the list has changed by so much. None if it is not going that way."""
        side = math.copysign(1, change_deg)
        rate_deg_s, gain_deg_s2 = side * self.rate_deg_s, side * self.acceleration_deg_s2
        if rate_deg_s <= 0:
            return None
        last_deg_s = math.sqrt(rate_deg_s**2 + 2 * max(gain_deg_s2, 0.0) * abs(change_deg))
        return 2 * abs(change_deg) / (rate_deg_s + last_deg_s)


class Trend:
    """Takes the mean list every `STEP_S`."""

    def __init__(self) -> None:
        self._sums_deg = deque([0.0], maxlen=_LONGEST_STEPS + 1)  # running, so any mean is cheap

    def add(self, list_deg: float) -> None:
        self._sums_deg.append(self._sums_deg[-1] + list_deg)

    def rate_deg_h(self, amplitude_deg: float) -> float | None:
        """Over the shortest span in which it stands out from the noise; 0 if in none."""
        if len(self._sums_deg) <= 2 * _QUICK.steps:
            return None
        for scale in (_QUICK, *_STEADY):
            steps = scale.steps
            if len(self._sums_deg) > 2 * steps:
                change_deg = self._mean_deg(0, steps) - self._mean_deg(steps, steps)
                if abs(change_deg) >= scale.noise_deg(amplitude_deg):
                    return 3600 * change_deg / (steps * STEP_S)
        return 0.0

    def outlook(self, amplitude_deg: float, lag_s: float) -> Outlook:
        """With the acceleration over the shortest span that shows one. Slowing is not counted on.

        `lag_s` is how old the mean list was when it was added.
        """
        rate_deg_s = (self.rate_deg_h(amplitude_deg) or 0.0) / 3600
        for scale in (_QUICK, *_STEADY):
            steps, block_s = scale.steps, scale.steps * STEP_S
            if len(self._sums_deg) <= 3 * steps:
                break
            now_deg, before_deg, earlier_deg = (self._mean_deg(n * steps, steps) for n in range(3))
            change_deg = now_deg - before_deg
            more_deg = change_deg - (before_deg - earlier_deg)
            quickens = more_deg * rate_deg_s > 0 and change_deg * rate_deg_s > 0
            if quickens and abs(more_deg) >= scale.noise_deg(amplitude_deg):
                gain_deg_s2 = more_deg / block_s**2
                latest_deg_s = change_deg / block_s + gain_deg_s2 * (block_s - STEP_S / 2 + lag_s)
                return Outlook(max(latest_deg_s, rate_deg_s, key=abs), gain_deg_s2)
        return Outlook(rate_deg_s)

    def steady_rate_deg_h(self, amplitude_deg: float) -> float | None:
        """The least rate through four blocks running, which a single step cannot keep up.

        It is 0 if there is none, and None until there are four of the shortest blocks.
        """
        rate_deg_h = None
        for scale in _STEADY:
            steps = scale.steps
            if len(self._sums_deg) <= _BLOCKS * steps:
                break
            means_deg = [self._mean_deg(block * steps, steps) for block in range(_BLOCKS)]
            changes_deg = [later - earlier for later, earlier in pairwise(means_deg)]
            least = _least(changes_deg)
            even_deg = _EVENNESS * max(map(abs, changes_deg))
            if abs(least) >= max(scale.noise_deg(amplitude_deg), even_deg):
                return 3600 * least / (steps * STEP_S)
            rate_deg_h = 0.0
        return rate_deg_h

    def gain_deg(self, ahead_s: float) -> float:
        """What it will add, at the least of its latest rate and those of the last three minutes."""
        if len(self._sums_deg) <= 3 * _MINUTE_STEPS + 1:
            return 0.0
        backs = 0, 1, _MINUTE_STEPS, 2 * _MINUTE_STEPS, 3 * _MINUTE_STEPS
        rates_deg_s = [
            (self._mean_deg(late, 1) - self._mean_deg(early, 1)) / ((early - late) * STEP_S)
            for late, early in pairwise(backs)
        ]
        return ahead_s * _least(rates_deg_s)

    def _mean_deg(self, back: int, steps: int) -> float:
        return (self._sums_deg[-1 - back] - self._sums_deg[-1 - back - steps]) / steps


def _least(changes: list[float]) -> float:
    """The one nearest to zero, or zero if they differ in sign."""
    return max(min(changes), 0.0) + min(max(changes), 0.0)

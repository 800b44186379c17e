"""The roll period, and what it says of GM."""

import math
from collections import deque
from statistics import fmean
from typing import NamedTuple

from keelwatch.ship.particulars import Particulars
from keelwatch.stability.strength import GRAVITY_M_S2

_LEAST_SWING_DEG = 0.5
_SHORTEST_S, _LONGEST_S = 4.0, 45.0
_QUICK_ROLLS, _LEAST_ROLLS, _MOST_ROLLS = 8, 20, 40
_STILL_S = 120.0
_LEAST_ERROR, _MOST_ERROR = 0.03, 0.2  # of the period
_COEFFICIENT_ERROR = 0.15


class Range(NamedTuple):
    low: float
    high: float

    @property
    def middle(self) -> float:
        return (self.low + self.high) / 2


class RollCounter:
    """Times each roll to starboard through the mean. Small wobbles about it do not count."""

    def __init__(self) -> None:
        self.quick_period_s: float | None = None  # of the last few rolls
        self._periods_s: deque[float] = deque(maxlen=_MOST_ROLLS)
        self._crossed_s, self._swing_deg, self._to_port = -math.inf, 0.0, False

    def add(self, time_s: float, swing_deg: float) -> None:
        """`swing_deg` is the heel less the mean list, a second after the last."""
        if swing_deg < -_LEAST_SWING_DEG:
            self._to_port = True
        elif self._to_port and swing_deg > 0:
            crossed_s = time_s - swing_deg / (swing_deg - self._swing_deg)
            if _SHORTEST_S <= crossed_s - self._crossed_s <= _LONGEST_S:
                self._periods_s.append(crossed_s - self._crossed_s)
                latest_s = sorted(list(self._periods_s)[-_QUICK_ROLLS:])
                self.quick_period_s = latest_s[len(latest_s) // 2]
            self._crossed_s, self._to_port = crossed_s, False
        elif self._periods_s and time_s - self._crossed_s > _STILL_S:
            self._periods_s.clear()
        self._swing_deg = swing_deg

    def skip(self) -> None:
        """Readings were missed, so the roll under way cannot be timed."""
        self._crossed_s -= _LONGEST_S

    def period_s(self) -> Range | None:
        """The mean within two standard errors, or None if the ship rolls too little or unevenly."""
        if (count := len(self._periods_s)) < _LEAST_ROLLS:
            return None
        mean_s = fmean(self._periods_s)
        spread_s = math.sqrt(sum((each - mean_s) ** 2 for each in self._periods_s) / (count - 1))
        error = max(2 * spread_s / math.sqrt(count) / mean_s, _LEAST_ERROR)
        return Range(mean_s * (1 - error), mean_s * (1 + error)) if error <= _MOST_ERROR else None


def pendulum_gain(height_m: float, period_s: float) -> float:
    """By how many times a pendulum overstates a roll, from `height_m` above the roll axis.

    It hangs along gravity less its own acceleration, which gives 1 + h ω² / g.
    """
    return 1 + height_m * (math.tau / period_s) ** 2 / GRAVITY_M_S2


def natural_period_s(ship: Particulars, draft_m: float, gm_m: float) -> float:
    """T = 2 c B / √GM, with c from the IS Code 2008, part A, 2.3.4."""
    c = 0.373 + 0.023 * ship.breadth_m / max(draft_m, 0.1) - 0.043 * ship.lpp_m / 100
    return 2 * c * ship.breadth_m / math.sqrt(gm_m)


def gm_from_period_m(ship: Particulars, draft_m: float, period_s: Range) -> Range:
    """Wide on purpose: c is a fit to other ships, and waves pull the period towards their own."""
    unit_s = natural_period_s(ship, draft_m, 1.0)
    return Range(
        (unit_s * (1 - _COEFFICIENT_ERROR) / period_s.high) ** 2,
        (unit_s * (1 + _COEFFICIENT_ERROR) / period_s.low) ** 2,
    )


def gm_lost_pct(before_s: Range, now_s: Range) -> Range:
    """GM goes as 1 / T², so c drops out."""
    return Range(
        100 * (1 - (before_s.high / now_s.low) ** 2), 100 * (1 - (before_s.low / now_s.high) ** 2)
    )

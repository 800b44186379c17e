"""Separates mean list from rolling, in constant memory.

A reading costs only a sum: all else is done once a second, on each second's mean. The list is a
Hann-weighted mean of the last 150 s, which no roll period gets through. After a lurch it is the
mean of the last roll alone, and the long window then grows again from that moment.
"""

import math
from collections import deque
from functools import cache
from statistics import fmean
from typing import NamedTuple

import numpy as np

from keelwatch.liquefaction.period import RollCounter
from keelwatch.liquefaction.trend import STEP_S, Trend
from keelwatch.stability.arrays import Array

WINDOW_S = 150
_SHORTEST_WINDOW_S = 30  # more than the longest roll
_LONGEST_GAP_S = 30  # beyond it, the window starts afresh
_LONGEST_TREND_GAP_S = 300
_USUAL_PERIOD_S = 14.0  # until one has been measured
_PEAKS_S = 120
_LURCH_DEG, _LURCH_SHARE, _LURCH_MARGIN = 2.0, 0.35, 1.6
_LURCH_ROLLS, _LURCH_DOUBT_SHARE = 3, 0.75
_ROLL_SHARE = 0.9  # of a roll is averaged, which leaves time to raise the alarm within that roll
_GAIN_S = 35.0  # of the window's lag: as much as can be made up with little overshoot
_LEAD_FROM_DEG = 3.0
_MIDDLE_WINDOW_S, _MIDDLE_DOUBT_DEG, _MIDDLE_DOUBT_SHARE = 50, 0.3, 0.15
_DOUBT_SHARE = 0.25  # of the roll's amplitude
_FROZEN_S, _FROZEN_AMPLITUDE_DEG = 30, 2.0

_MEAN, _HIGH, _LOW, _TANKS, _WIND, _MISSED = range(6)
_KEPT_S, _ROOM_S = 2 * WINDOW_S, 3600


class Estimate(NamedTuple):
    mean_deg: float
    doubt_deg: float
    from_tanks_deg: float
    from_wind_deg: float
    unexplained_deg: float
    trend_deg_h: float | None
    growing: bool | None  # the unexplained list, steadily and away from upright
    lurched: bool
    amplitude_deg: float
    peak_deg: float


@cache
def _weights(length: int) -> Array:
    weights = np.hanning(length + 2)[1:-1]
    return np.asarray(weights / weights.sum())


class HeelFilter:
    """One inclinometer. Keep `from_tanks_deg` and `from_wind_deg` up to date between readings.

    They pass through the same window as the heel, so that cause and effect lag alike.
    """

    def __init__(self) -> None:
        self.estimate: Estimate | None = None
        self.rolls = RollCounter()
        self.from_tanks_deg = self.from_wind_deg = 0.0
        self._rows = np.zeros((_ROOM_S, 6))
        self._end = self._closed = 0  # the next row, and the seconds ever closed
        self._window_s = 0  # since the start or the last lurch
        self._unbroken_s = 0  # since the start
        self._missed_at = -WINDOW_S
        self._lurching_s = 0  # left to go
        self._second, self._usual_gap_s = -math.inf, 1.0
        self._sum_deg, self._count, self._high_deg, self._low_deg = 0.0, 0, 0.0, 0.0
        self._unchanged_s, self._was_rolling = 0, False
        self._amplitude_deg = self._peak_deg = self._leak_deg = self._lead_deg = 0.0
        self._leaks_deg: deque[float] = deque(maxlen=60)
        self._swings_deg: deque[float] = deque(maxlen=(_PEAKS_S - _SHORTEST_WINDOW_S) // STEP_S + 1)
        self._gate_deg = _LURCH_DEG
        self._trend, self._unexplained_trend = Trend(), Trend()
        self._gain_deg = 0.0
        self._trend_deg_h: float | None = None
        self._growing: bool | None = None

    @property
    def frozen(self) -> bool:
        """It has given one value for longer than any rolling ship takes to move."""
        return self._was_rolling and self._unchanged_s >= _FROZEN_S

    def add(self, time_s: float, heel_deg: float) -> None:
        second = time_s // 1
        if second == self._second:
            self._sum_deg += heel_deg
            self._count += 1
            if heel_deg > self._high_deg:
                self._high_deg = heel_deg
            elif heel_deg < self._low_deg:
                self._low_deg = heel_deg
            return
        if 0 < second - self._second <= _LONGEST_GAP_S:
            self._close(int(second - self._second), heel_deg)
        else:
            self._start_afresh(keep_trend=0 < second - self._second < _LONGEST_TREND_GAP_S)
        self._second, self._count = second, 1
        self._sum_deg = self._high_deg = self._low_deg = heel_deg

    def _start_afresh(self, keep_trend: bool) -> None:
        self.estimate, self._window_s, self._unbroken_s, self._lurching_s = None, 0, 0, 0
        if not keep_trend:
            self._trend, self._unexplained_trend = Trend(), Trend()
        self._trend_deg_h = self._growing = None
        self._lead_deg = self._gain_deg = 0.0
        self.rolls.skip()

    def _close(self, gap_s: int, next_deg: float) -> None:
        """End the second, and bridge any that had no reading."""
        mean_deg = self._sum_deg / self._count
        if self._high_deg == self._low_deg == next_deg:
            self._unchanged_s += gap_s
        else:
            self._unchanged_s, self._was_rolling = 0, False
        if 0 < self._unchanged_s <= gap_s:
            last_deg = self._rows[self._end - min(self._unbroken_s, 20) : self._end, _MEAN]
            self._was_rolling = _swings_both_ways(last_deg)
        self._step(mean_deg, self._high_deg, self._low_deg, False)
        missed = gap_s > 3 * self._usual_gap_s
        self._usual_gap_s += (gap_s - self._usual_gap_s) / 20
        if missed:
            self.rolls.skip()
        for second in range(1, gap_s):
            bridged_deg = mean_deg + (next_deg - mean_deg) * second / gap_s
            self._step(bridged_deg, bridged_deg, bridged_deg, missed)

    def _step(self, heel_deg: float, high_deg: float, low_deg: float, missed: bool) -> None:
        rows = self._rows
        if self._end == _ROOM_S:
            rows[:_KEPT_S], self._end = rows[-_KEPT_S:], _KEPT_S
        rows[self._end] = (
            heel_deg,
            high_deg,
            low_deg,
            self.from_tanks_deg,
            self.from_wind_deg,
            missed,
        )
        self._end += 1
        self._closed += 1
        self._window_s += 1
        self._unbroken_s += 1
        if missed:
            self._missed_at = self._closed
        if self._unbroken_s >= _SHORTEST_WINDOW_S:
            self._estimate(heel_deg, max(high_deg, -low_deg))

    def _estimate(self, heel_deg: float, reach_deg: float) -> None:
        end, length = self._end, min(self._window_s, WINDOW_S)
        mean_deg, _, _, tanks_deg, wind_deg, missed = (
            _weights(length) @ self._rows[end - length : end]
        ).tolist()
        period = min(round(self.rolls.quick_period_s or _USUAL_PERIOD_S), _SHORTEST_WINDOW_S)
        last_roll_deg = self._rows[end - period : end, _MEAN].tolist()
        quick_deg = sum(last_roll_deg) / period
        if self._lurching_s:
            self._lurching_s -= 1
        elif self._is_lurch(last_roll_deg, quick_deg, mean_deg):
            self._lurching_s, self._window_s = round(_LURCH_ROLLS * period), 0
            self._lead_deg = 0.0
        if self._lurching_s:
            mean_deg = fmean(last_roll_deg[-round(_ROLL_SHARE * period) :])
            self.rolls.skip()
        else:
            self._leak_deg = max(self._leak_deg, abs(quick_deg - mean_deg))
        self.rolls.add(self._closed, heel_deg - mean_deg)
        self._peak_deg = max(self._peak_deg, reach_deg)
        if self._closed % STEP_S == 0 or self.estimate is None:
            self._review(mean_deg, mean_deg - tanks_deg - wind_deg)
        self.estimate = Estimate(
            self._up_to_date_deg(mean_deg),
            self._doubt_deg(length, missed, last_roll_deg),
            tanks_deg,
            wind_deg,
            mean_deg - tanks_deg - wind_deg + self._gain_deg,
            self._trend_deg_h,
            self._growing,
            self._lurching_s > 0,
            self._amplitude_deg,
            self._peak_deg,
        )

    def _doubt_deg(self, length: int, missed: float, last_roll_deg: list[float]) -> float:
        """How much of the rolling may have got through a short or broken window."""
        if length == WINDOW_S and not (missed or self._lurching_s):
            return 0.0
        amplitude_deg = max(self._amplitude_deg, (max(last_roll_deg) - min(last_roll_deg)) / 2)
        if self._lurching_s:
            return _LURCH_DOUBT_SHARE * amplitude_deg
        share = min(_DOUBT_SHARE * (1 - length / WINDOW_S) ** 2 + missed, _DOUBT_SHARE)
        # A window of less than two rolls lets far more through.
        return amplitude_deg * max(share, 1 - length / (2 * _SHORTEST_WINDOW_S))

    def _up_to_date_deg(self, mean_deg: float) -> float:
        """For the upper tiers. A shorter window shows sooner what the list is at the least."""
        if abs(mean_deg) < _LEAD_FROM_DEG or self._lurching_s:
            return mean_deg
        side, end = math.copysign(1, mean_deg), self._end
        least_deg = 0.0
        if self._window_s >= _MIDDLE_WINDOW_S < self._closed - self._missed_at:
            heels_deg = self._rows[end - _MIDDLE_WINDOW_S : end, _MEAN]
            least_deg = side * float(_weights(_MIDDLE_WINDOW_S) @ heels_deg)
            least_deg -= _MIDDLE_DOUBT_DEG + _MIDDLE_DOUBT_SHARE * self._amplitude_deg
        return side * max(side * (mean_deg + self._lead_deg), least_deg)

    def _is_lurch(self, last_roll_deg: list[float], quick_deg: float, mean_deg: float) -> bool:
        """Whether the last roll's mean has moved by more than rolling could make it seem to."""
        moved_deg = abs(quick_deg - mean_deg)
        if moved_deg < self._gate_deg or self._closed - self._missed_at < len(last_roll_deg):
            return False
        swing_deg = max(max(last_roll_deg) - mean_deg, mean_deg - min(last_roll_deg))
        known = self._unbroken_s >= WINDOW_S  # how she rolls
        return moved_deg > _LURCH_DEG + swing_deg * (_LURCH_SHARE if known else 2 * _LURCH_SHARE)

    def _review(self, mean_deg: float, unexplained_deg: float) -> None:
        """What changes slowly."""
        recent = self._rows[self._end - min(self._unbroken_s, _PEAKS_S) : self._end]
        self._peak_deg = float(max(recent[:, _HIGH].max(), -recent[:, _LOW].min()))
        if not self._lurching_s:
            last = recent[-min(self._window_s, _SHORTEST_WINDOW_S) :]
            self._swings_deg.append(float(last[:, _HIGH].max() - last[:, _LOW].min()))
            self._amplitude_deg = max(self._swings_deg) / 2
        self._leaks_deg.append(self._leak_deg)
        self._leak_deg = 0.0
        # The newest are left out: they may be the start of the lurch itself.
        earlier_deg = max(list(self._leaks_deg)[:-3], default=0.0)
        self._gate_deg = max(_LURCH_DEG, _LURCH_MARGIN * earlier_deg)
        if self._unbroken_s < WINDOW_S // 2:
            return
        self._trend.add(mean_deg)
        self._unexplained_trend.add(unexplained_deg)
        self._gain_deg = self._unexplained_trend.gain_deg(_GAIN_S)
        self._trend_deg_h = self._trend.rate_deg_h(self._amplitude_deg)
        steady_deg_h = self._unexplained_trend.steady_rate_deg_h(self._amplitude_deg)
        self._growing = None if steady_deg_h is None else steady_deg_h * unexplained_deg > 0
        self._lead_deg = 0.0 if self._lurching_s else self._lead(mean_deg)

    def _lead(self, mean_deg: float) -> float:
        """The window lags by half its length. A list that keeps growing is brought up to date."""
        if not self._trend_deg_h:
            return 0.0
        side = math.copysign(1, mean_deg)
        steady_deg_h = self._trend.steady_rate_deg_h(self._amplitude_deg) or 0.0
        rate_deg_h = max(min(side * steady_deg_h, side * self._trend_deg_h), 0.0)
        return side * rate_deg_h / 3600 * min(self._window_s, WINDOW_S) / 2


def _swings_both_ways(heels_deg: Array) -> bool:
    """Rolling, and not just a move to a new list."""
    steps_deg = np.diff(heels_deg)
    travels_deg = steps_deg[steps_deg > 0].sum(), -steps_deg[steps_deg < 0].sum()
    return bool(min(travels_deg) >= _FROZEN_AMPLITUDE_DEG)

"""Separates mean list from rolling, in constant memory.

Bad readings are screened out first. The list is a Hann-weighted mean of the last 150 s, which no
roll period gets through. That lags, so a large list is brought up to date from its trend and from a
shorter window. A lurch has its own estimate, and the long window then grows again from there.
"""

import math
from collections import deque
from statistics import fmean
from typing import NamedTuple

from keelwatch.liquefaction.history import History, Means
from keelwatch.liquefaction.lurch import Lurch, LurchDetector, Waves
from keelwatch.liquefaction.period import RollCounter
from keelwatch.liquefaction.sampler import Sampler, Second
from keelwatch.liquefaction.screen import Screen
from keelwatch.liquefaction.slow_swing import SlowSwing, unfinished_swing_deg
from keelwatch.liquefaction.stuck import SuddenCalm
from keelwatch.liquefaction.trend import STEP_S, Outlook, Trend

_WINDOW_S = 150
_LONGEST_ROLL_S = 30  # and so the shortest window
_SHORTEST_ROLL_S = 8  # a pendulum makes much of each quicker wave
_USUAL_ROLL_S = 14.0  # until one has been measured
_PEAKS_S = 120
_LONGEST_TREND_GAP_S = 300
_GAIN_S = 35.0  # of the window's lag: as much as can be made up with little overshoot

_MOST_MISSED_SHARE = 0.25  # of a roll in which a lurch is looked for
_UP_TO_DATE_FROM_DEG = 3.0
_SHORT_WINDOW_S = 50
_RUNAWAY_FROM_DEG = 5.0  # a gust looks much the same, but does not heel the ship so far
_RUNAWAY_STEP_S = 15  # at least half a roll, so that rolling cannot rise through two steps

# How much may get through a window: in degrees, and as shares of the roll's amplitude.
_SHORT_DOUBT_DEG, _SHORT_DOUBT_SHARE = 0.3, 0.15
_BROKEN_DOUBT_SHARE = 0.25
_SLOW_MARGIN = 1.5  # times the slow swing of the last ten minutes

_STILL = Outlook(0.0)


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
    sure_deg: float | None = None  # the least list, for the emergency. None: the mean less doubt
    jumped: bool = False  # the readings, lately, as no ship can
    outlook: Outlook = _STILL

    @classmethod
    def steady(
        cls, list_deg: float, doubt_deg: float, tanks_deg: float = 0.0, wind_deg: float = 0.0
    ) -> "Estimate":
        """A list of which nothing more is known, such as one that the crew has entered."""
        return cls(
            mean_deg=list_deg,
            doubt_deg=doubt_deg,
            from_tanks_deg=tanks_deg,
            from_wind_deg=wind_deg,
            unexplained_deg=list_deg - tanks_deg - wind_deg,
            trend_deg_h=None,
            growing=None,
            lurched=False,
            amplitude_deg=0.0,
            peak_deg=abs(list_deg),
        )


class _Growth(NamedTuple):
    """What the trends said at the last review."""

    rate_deg_h: float | None = None
    growing: bool | None = None
    lead_deg: float = 0.0  # to add to the mean list, for the window's lag
    unexplained_lead_deg: float = 0.0
    outlook: Outlook = _STILL


class HeelFilter:
    """One inclinometer. Keep `from_tanks_deg` and `from_wind_deg` up to date between readings.

    They pass through the same window as the heel, so that cause and effect lag alike.
    """

    def __init__(self) -> None:
        self.estimate: Estimate | None = None
        self.sampler, self.rolls = Sampler(), RollCounter()
        self.screen, self.sudden_calm = Screen(), SuddenCalm()
        self.from_tanks_deg = self.from_wind_deg = 0.0
        self._history, self._lurches = History(), LurchDetector()
        self._trend, self._unexplained_trend, self._growth = Trend(), Trend(), _Growth()
        self._last_reading_s = -math.inf
        self._age_s = 0
        self._since_break_s = 0
        self._window_s = 0  # since the last break or lurch
        self._since_missed_s = _WINDOW_S
        self._lurch: Lurch | None = None
        self._slow = SlowSwing()
        self._amplitude_deg = self._peak_deg = 0.0
        self._swings_deg: deque[float] = deque(maxlen=(_PEAKS_S - _LONGEST_ROLL_S) // STEP_S + 1)

    def add(self, time_s: float, heel_deg: float) -> None:
        seconds = self.sampler.add(time_s, heel_deg)
        if seconds is None:
            self._start_afresh(gap_s=time_s - self._last_reading_s)
        else:
            for second in seconds:
                self._screen(second, is_bridged=len(seconds) > 1)
        self._last_reading_s = time_s

    def _start_afresh(self, gap_s: float) -> None:
        self.estimate, self._growth, self._lurch = None, _Growth(), None
        self.screen, self.sudden_calm = Screen(), SuddenCalm()
        self._since_break_s = self._window_s = 0
        if not 0 < gap_s < _LONGEST_TREND_GAP_S:
            self._trend, self._unexplained_trend = Trend(), Trend()
        self.rolls.skip()

    def _screen(self, second: Second, is_bridged: bool) -> None:
        passed = self.screen.add(second, is_bridged)
        if self.screen.has_recovered:  # every window holds its bad readings
            self._start_afresh(gap_s=math.inf)
            self._swings_deg.clear()
            return
        for each in passed:
            self._step(each)
        if self.estimate and not passed:
            self.estimate = self.estimate._replace(jumped=True)

    def _step(self, second: Second) -> None:
        self._history.add(second, self.from_tanks_deg, self.from_wind_deg)
        self.sudden_calm.add(second)
        self._age_s += 1
        self._since_break_s += 1
        self._window_s = min(self._window_s + 1, _WINDOW_S)
        self._since_missed_s = 0 if second.missed else self._since_missed_s + 1
        if second.missed:
            self.rolls.skip()
        if self._since_break_s >= _LONGEST_ROLL_S:
            self.estimate = self._estimate(second)

    def _estimate(self, second: Second) -> Estimate:
        if self._lurch and self._lurch.is_over:
            self._window_s, self._lurch = self._lurch.steady_s, None
        means = self._history.hann_means(self._window_s)
        roll_s = round(self.rolls.quick_period_s or _USUAL_ROLL_S)
        roll_s = min(max(roll_s, _SHORTEST_ROLL_S), _LONGEST_ROLL_S)
        last_roll_deg = self._history.heels_deg(roll_s)
        self._look_for_lurch(means.heel_deg, last_roll_deg)
        if self._lurch:
            missed_deg = self._missed_share(roll_s) * self._amplitude_deg
            swinging = self._lurch.follow(self._history, self.screen.edge_deg, missed_deg)
            self._window_s = min(self._lurch.age_s, _WINDOW_S)
            self.rolls.skip()
        mean_deg = swinging.mean_deg if self._lurch else means.heel_deg
        unexplained_deg = mean_deg - means.from_tanks_deg - means.from_wind_deg
        self.rolls.add(self._age_s, second.mean_deg - mean_deg)
        self._peak_deg = max(self._peak_deg, second.high_deg, -second.low_deg)
        if self._age_s % STEP_S == 0 or self.estimate is None:
            self._review_rolling()
            self._review_growth(mean_deg, unexplained_deg)
        if self._lurch:
            list_deg, doubt_deg, sure_deg = swinging
        else:
            doubt_deg = self._doubt_deg(means, last_roll_deg)
            list_deg, sure_deg = self._up_to_date_deg(mean_deg, doubt_deg, fmean(last_roll_deg))
        return Estimate(
            mean_deg=list_deg,
            doubt_deg=doubt_deg,
            from_tanks_deg=means.from_tanks_deg,
            from_wind_deg=means.from_wind_deg,
            unexplained_deg=unexplained_deg + self._growth.unexplained_lead_deg,
            trend_deg_h=self._growth.rate_deg_h,
            growing=self._growth.growing,
            lurched=self._lurch is not None,
            amplitude_deg=self._amplitude_deg,
            peak_deg=self._peak_deg,
            sure_deg=0.0 if self.screen.is_spoilt else max(sure_deg, 0.0),
            jumped=self.screen.has_jumped,
            outlook=self._growth.outlook,
        )

    def _look_for_lurch(self, mean_deg: float, last_roll_deg: list[float]) -> None:
        if self.screen.is_spoilt:
            self._lurch = None
        if self.screen.is_spoilt or self._lurch:
            return
        roll_s, settled = len(last_roll_deg), self._since_break_s >= _WINDOW_S
        is_whole = self._missed_share(roll_s) <= _MOST_MISSED_SHARE
        if is_whole and self._lurches.is_lurch(last_roll_deg, mean_deg, settled):
            self._lurch = Lurch(mean_deg, roll_s, self._waves(roll_s, settled))
            self._growth = self._growth._replace(lead_deg=0.0)
        elif is_whole:
            self._lurches.learn(last_roll_deg, mean_deg)

    def _waves(self, roll_s: int, settled: bool) -> Waves:
        """Just after a start, any of the rolling so far may be slow."""
        waves = Waves(self._amplitude_deg, self._lurches.usual_deg, self._slow.amplitude_deg)
        if settled:
            return waves
        before_deg = self._history.heels_deg(self._since_break_s)[:-roll_s] or [0.0]
        swing_deg = (max(before_deg) - min(before_deg)) / 2
        return Waves(*(max(each_deg, swing_deg) for each_deg in waves))

    def _missed_share(self, length_s: int) -> float:
        return self._history.missed_share(length_s) if self._since_missed_s < length_s else 0.0

    def _doubt_deg(self, means: Means, last_roll_deg: list[float]) -> float:
        """How much of the rolling may have got through a short or broken window."""
        if self._window_s == _WINDOW_S and not means.missed_share:
            return 0.0
        amplitude_deg = max(self._amplitude_deg, (max(last_roll_deg) - min(last_roll_deg)) / 2)
        unfilled = 1 - self._window_s / _WINDOW_S
        share = min(_BROKEN_DOUBT_SHARE * unfilled**2 + means.missed_share, _BROKEN_DOUBT_SHARE)
        # A window of less than two rolls lets far more through.
        doubt_deg = amplitude_deg * max(share, 1 - self._window_s / (2 * _LONGEST_ROLL_S))
        if self._since_break_s < _WINDOW_S:
            return max(
                doubt_deg,
                unfinished_swing_deg(self._history.heels_deg(self._window_s), means.heel_deg),
            )
        return max(doubt_deg, _SLOW_MARGIN * unfilled * self._slow.amplitude_deg)

    def _up_to_date_deg(
        self, mean_deg: float, doubt_deg: float, roll_mean_deg: float
    ) -> tuple[float, float]:
        """For the upper tiers, which cannot wait for the long window: the list, and its least."""
        side, list_deg = math.copysign(1, mean_deg), abs(mean_deg)
        if self.screen.is_spoilt:
            return mean_deg, 0.0
        seen_deg = ahead_deg = list_deg
        if list_deg >= _UP_TO_DATE_FROM_DEG:
            seen_deg = max(list_deg, self._least_list_deg(side))
            ahead_deg = side * (mean_deg + self._growth.lead_deg)
        if side * roll_mean_deg >= _RUNAWAY_FROM_DEG:
            # The last roll's mean keeps a runaway from overshooting where it stops.
            ahead_deg = max(ahead_deg, min(self._runaway_deg(side), side * roll_mean_deg))
        sure_deg = max(seen_deg, min(ahead_deg, side * roll_mean_deg)) - doubt_deg
        return side * max(seen_deg, ahead_deg), sure_deg

    def _least_list_deg(self, side: float) -> float:
        """What the short window shows the list to that side to be, at the least."""
        if self._window_s < _SHORT_WINDOW_S:
            return 0.0
        return side * self._history.hann_means(_SHORT_WINDOW_S).heel_deg - self._short_doubt_deg

    def _runaway_deg(self, side: float) -> float:
        """The short window with its own lag made up, if it rises more than rolling can explain."""
        if self._since_break_s < _WINDOW_S:
            return 0.0
        now_deg, before_deg, earlier_deg = (
            side * self._history.hann_means(_SHORT_WINDOW_S, steps * _RUNAWAY_STEP_S).heel_deg
            for steps in range(3)
        )
        doubt_deg = self._short_doubt_deg
        if now_deg - doubt_deg < _RUNAWAY_FROM_DEG:
            return 0.0
        rate_deg_s = min(now_deg - before_deg, before_deg - earlier_deg) / _RUNAWAY_STEP_S
        lag_deg = rate_deg_s * _SHORT_WINDOW_S / 2
        return now_deg + lag_deg if lag_deg > doubt_deg / 2 else 0.0

    @property
    def _short_doubt_deg(self) -> float:
        share = _SHORT_DOUBT_SHARE + self._missed_share(_SHORT_WINDOW_S)
        rolling_deg = max(share * self._amplitude_deg, _SLOW_MARGIN * self._slow.amplitude_deg)
        return _SHORT_DOUBT_DEG + rolling_deg

    def _review_rolling(self) -> None:
        low_deg, high_deg = self._history.extremes_deg(min(self._since_break_s, _PEAKS_S))
        self._peak_deg = max(high_deg, -low_deg)
        if not self._lurch:
            low_deg, high_deg = self._history.extremes_deg(min(self._window_s, _LONGEST_ROLL_S))
            self._swings_deg.append(high_deg - low_deg)
            self._amplitude_deg = max(self._swings_deg) / 2
        if self._since_break_s >= _SHORT_WINDOW_S and not self.screen.is_spoilt:
            self._slow.add(self._history.hann_means(_SHORT_WINDOW_S).heel_deg)
        self._lurches.review()

    def _review_growth(self, mean_deg: float, unexplained_deg: float) -> None:
        if self._since_break_s < _WINDOW_S // 2:
            return
        self._trend.add(mean_deg)
        self._unexplained_trend.add(unexplained_deg)
        rate_deg_h = self._trend.rate_deg_h(self._amplitude_deg)
        steady_deg_h = self._unexplained_trend.steady_rate_deg_h(self._amplitude_deg)
        self._growth = _Growth(
            rate_deg_h=rate_deg_h,
            growing=None if steady_deg_h is None else steady_deg_h * unexplained_deg > 0,
            lead_deg=self._lead_deg(mean_deg, rate_deg_h),
            unexplained_lead_deg=self._unexplained_trend.gain_deg(_GAIN_S),
            outlook=self._trend.outlook(self._amplitude_deg, lag_s=self._window_s / 2),
        )

    def _lead_deg(self, mean_deg: float, rate_deg_h: float | None) -> float:
        """What a list that keeps growing has added in half the window."""
        if self._lurch or not rate_deg_h:
            return 0.0
        side = math.copysign(1, mean_deg)
        steady_deg_h = self._trend.steady_rate_deg_h(self._amplitude_deg) or 0.0
        outward_deg_h = max(min(side * steady_deg_h, side * rate_deg_h), 0.0)
        return side * outward_deg_h / 3600 * self._window_s / 2

"""When a tank will finish, steadily enough to compare with another tank's time."""

import math

_MEAN_S = 240.0
_SLOWED_SHARE, _SETTLES_S = 0.8, 180.0
_QUICKENED_SHARE = 1.3


class FinishTime:
    """Follows one tank. A tenth of noise in its rate is minutes in its time, so it is averaged."""

    def __init__(self) -> None:
        self._rate_m3_h = self._last_s = 0.0
        self._slowed_s = self._from_s = -math.inf

    def add(self, now_s: float, rate_m3_h: float, left_s: float) -> float:
        """The time left. It is infinite while the rate of a tank that was slowed still sinks."""
        step_s, self._last_s = now_s - self._last_s, now_s
        if rate_m3_h < _SLOWED_SHARE * self._rate_m3_h:
            self._slowed_s = now_s
        is_settled = now_s - self._slowed_s >= _SETTLES_S
        if rate_m3_h <= 0 or not is_settled or rate_m3_h > _QUICKENED_SHARE * self._rate_m3_h:
            self._rate_m3_h, self._from_s = max(rate_m3_h, 0.0), now_s
            return left_s if is_settled else math.inf
        share = step_s / (min(now_s - self._from_s, _MEAN_S) + step_s) if step_s else 0.0
        self._rate_m3_h += share * (rate_m3_h - self._rate_m3_h)
        return left_s * rate_m3_h / self._rate_m3_h

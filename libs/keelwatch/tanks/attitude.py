"""Trim and heel from whatever measures them."""

import math


def trim_from_drafts_m(fore_m: float, aft_m: float, apart_m: float, lpp_m: float) -> float:
    """Trim between the perpendiculars, from drafts read `apart_m` from each other."""
    return (fore_m - aft_m) * lpp_m / apart_m


def trim_from_pitch_m(pitch_deg: float, lpp_m: float) -> float:
    """Pitch is positive bow up, which is trim by the stern."""
    return -lpp_m * math.tan(math.radians(pitch_deg))


def heel_from_drafts_deg(port_m: float, starboard_m: float, breadth_m: float) -> float:
    """Positive to starboard, from the midship drafts on both sides."""
    return math.degrees(math.atan((starboard_m - port_m) / breadth_m))


class SwellFilter:
    """Gives the latest trim or heel in still water, and its mean while the ship swings.

    Liquid does not follow a roll as it follows a list, so correcting for the roll would only
    add false peaks to the volume.
    """

    _SMOOTHING_S, _MEMORY_S = 15.0, 60.0
    _SWINGING_FROM, _STILL_BELOW = 2.5, 1.5  # swings remembered
    _LEAST_STEPS = 3  # a swing is gradual, unlike a corrected figure
    _SELDOM_S = 1.5  # an instrument that is read less often may show a whole swing in one step
    _SMOOTHED_READINGS = 4

    def __init__(self, least_swing: float) -> None:
        self._least_swing = least_swing
        self._restart(-math.inf, 0.0)

    def _restart(self, time_s: float, value: float) -> None:
        self._last_s = time_s
        self._half = self._mean = self._extreme = value
        self._direction, self._steps = 1, 0
        self._swings, self._swinging = 0.0, False

    def add(self, time_s: float, value: float, period_s: float = 0.0) -> float:
        """`period_s` is how often its instrument is read. A slow one needs a longer memory."""
        slowness = max(self._SMOOTHED_READINGS * period_s / self._SMOOTHING_S, 1.0)
        if not 0 <= (time_s - self._last_s) / slowness <= self._MEMORY_S:
            self._restart(time_s, value)
        step_s, self._last_s = (time_s - self._last_s) / slowness, time_s
        share = -math.expm1(-step_s / self._SMOOTHING_S)
        self._half += share * (value - self._half)
        self._mean += share * (self._half - self._mean)
        self._swings *= math.exp(-step_s / self._MEMORY_S)
        advance = (value - self._extreme) * self._direction
        if advance > 0:
            self._extreme, self._steps = value, self._steps + 1
        elif advance < -self._least_swing:
            self._swings += self._steps >= self._LEAST_STEPS or period_s >= self._SELDOM_S
            self._extreme, self._direction, self._steps = value, -self._direction, 1
        self._swinging = self._swings > (
            self._STILL_BELOW if self._swinging else self._SWINGING_FROM
        )
        return self._mean if self._swinging else value

"""The mean volume of a liquid that sloshes, and how far its waves reach.

A wave goes as far below the mean as above it, and a true rise goes only one way. So the waves are
measured by their troughs alone, and a rise can never be mistaken for them.
"""

import math
from typing import NamedTuple

_QUICK_S, _SLOW_S = 15.0, 90.0
_QUICK_SHARE, _SLOW_SHARE = 0.2, 0.04  # at most, so that a slow gauge's means rest on many readings
_TROUGH_MEMORY_S, _TROUGH_SHARE = 600.0, 0.01  # a slow gauge may miss every trough for long
_SETTLED_S, _SETTLED_SAMPLES = 45.0, 6  # more than one roll
_LONGEST_GAP_S = 300.0
_FALL = 0.4
_SLOW_GAUGE_S, _BY_CHANCE = 10.0, 0.6
_CREST, _SIGMAS = 2.0, 4.0  # the next crest may be twice the deepest trough so far

_Sums = tuple[float, float, float]


class Mean:
    """Two lags in a row, which pass a fifteenth of a 25 s roll with 15 s each.

    The weights and the times pass through them too, so it has no bias at its start, and it knows
    which moment it stands for.
    """

    def __init__(self, lag_s: float, most_share: float = 1.0) -> None:
        self._lag_s, self._most_share = lag_s, most_share
        self._first = self._second = 0.0, 0.0, 0.0  # sums of the weights, the values and the ages
        self.value = self.age_s = 0.0

    def add(self, step_s: float, value: float) -> None:
        share = min(-math.expm1(-max(step_s, 0.1) / self._lag_s), self._most_share)
        self._first = _lagged(self._first, (1.0, value, 0.0), share, step_s)
        weight, values, ages_s = self._second = _lagged(self._second, self._first, share, step_s)
        self.value, self.age_s = values / weight, ages_s / weight

    def move_to(self, value: float) -> None:
        """As if it had always been this."""
        self._first, self._second = (
            (weight, weight * value, ages_s) for weight, _, ages_s in (self._first, self._second)
        )
        self.value = value


def _lagged(old: _Sums, new: _Sums, share: float, step_s: float) -> _Sums:
    keep = 1 - share
    return (
        keep * old[0] + share * new[0],
        keep * old[1] + share * new[1],
        keep * (old[2] + step_s * old[0]) + share * new[2],
    )


class Waves(NamedTuple):
    mean_m3: float  # brought up to date, if the tank is filling or emptying
    sure_m3: float  # the tank holds this much at the least
    reach_m3: float
    rate_m3_h: float | None  # 0 when the waves could hide it


class Slosh:
    """Follows one tank, in constant time and memory per sample."""

    def __init__(self) -> None:
        self._restart(-math.inf)

    def _restart(self, time_s: float) -> None:
        self._quick, self._slow = Mean(_QUICK_S, _QUICK_SHARE), Mean(_SLOW_S, _SLOW_SHARE)
        self._first_s = self._last_s = time_s
        self._samples, self._trough_m3, self._ripple_m6 = 0, 0.0, 0.0
        self._measured_m3 = 0.0

    def add(self, time_s: float, volume_m3: float, reach_m3: float) -> Waves:
        """`reach_m3` is the most that the ship's rolling could do. It stands in for the waves of
        a roll that has just begun or grown, until they have been measured."""
        if not 0 <= time_s - self._last_s <= _LONGEST_GAP_S:
            self._restart(time_s)
        step_s, self._last_s = time_s - self._last_s, time_s
        self._samples += 1
        quick, slow = self._quick, self._slow
        quick.add(step_s, volume_m3)
        slow.add(step_s, volume_m3)
        share = min(step_s / _TROUGH_MEMORY_S, _SLOW_SHARE)
        self._trough_m3 = max(
            self._trough_m3 * (1 - min(share, _TROUGH_SHARE)), quick.value - volume_m3
        )
        # Only half of the ripple is below the mean, so that half counts twice.
        dip_m6 = 2 * max(slow.value - quick.value, 0.0) ** 2
        self._ripple_m6 += max(share, 1 / self._samples) * (dip_m6 - self._ripple_m6)
        self._measured_m3 += min(step_s / _SLOW_S, _QUICK_SHARE) * (reach_m3 - self._measured_m3)
        reach_m3 = max(reach_m3 - self._measured_m3, _CREST * self._trough_m3)
        if time_s - self._first_s < _SETTLED_S or self._samples < _SETTLED_SAMPLES:
            return Waves(quick.value, volume_m3 - reach_m3, reach_m3, None)
        return self._settled(volume_m3, reach_m3, step_s)

    def rest_at(self, volume_m3: float) -> None:
        """The level stands still, so a flow that has stopped must not run on in the means."""
        self._quick.move_to(volume_m3)
        self._slow.move_to(volume_m3)

    def _settled(self, volume_m3: float, reach_m3: float, step_s: float) -> Waves:
        quick, slow = self._quick, self._slow
        doubt_m3 = min(_SIGMAS * math.sqrt(self._ripple_m6), self._trough_m3)
        if step_s >= _SLOW_GAUGE_S:  # it meets the waves at random, and may meet crests in a row
            doubt_m3 = max(doubt_m3, _BY_CHANCE * self._trough_m3)
        gain_m3 = quick.value - slow.value
        # A fall adds to the ripple as troughs do, so it is held against the troughs alone.
        least_m3 = max(doubt_m3, self._trough_m3 / 4) if gain_m3 > 0 else _FALL * self._trough_m3
        is_moving = abs(gain_m3) > least_m3
        rate_m3_s = gain_m3 / (slow.age_s - quick.age_s) if is_moving else 0.0
        mean_m3 = quick.value + rate_m3_s * quick.age_s
        # When a flow stops, the rate runs on for a while. The latest reading holds the mean back.
        if is_moving:
            mean_m3 = max(volume_m3 - reach_m3, min(mean_m3, volume_m3 + reach_m3))
        sure_m3 = max(volume_m3 - reach_m3, mean_m3 - doubt_m3)
        return Waves(mean_m3, sure_m3, reach_m3, 3600 * rate_m3_s)


class Rolling:
    """Whether the ship rolls, and how far. It knows from the first swing, which no list outruns."""

    _LAG_S, _TURN_S, _MEMORY_S = 6.0, 4.0, 120.0
    _LEAST_DEG = 0.5  # ahead of the lag: cargo that lists the ship by 4° a minute stays under it

    def __init__(self) -> None:
        self._last_s = -math.inf
        self._lagging_deg = 0.0  # a ship that is first heard of with a heel may be in mid-roll
        self._swings_deg = {1: 0.0, -1: 0.0}  # the latest to each side, fading
        self._moved_s = -math.inf

    def add(self, time_s: float, heel_deg: float) -> None:
        step_s = time_s - self._last_s if math.isfinite(self._last_s) else 0.0
        self._last_s, step_s = time_s, max(step_s, 0.0)
        ahead_deg = heel_deg - self._lagging_deg
        self._lagging_deg += min(-math.expm1(-step_s / self._LAG_S), 0.5) * ahead_deg
        if abs(ahead_deg) >= self._LEAST_DEG:
            self._moved_s = time_s
        keep = max(math.exp(-step_s / self._MEMORY_S), 0.9)
        for side, swing_deg in self._swings_deg.items():
            self._swings_deg[side] = max(keep * swing_deg, side * ahead_deg)

    @property
    def amplitude_deg(self) -> float:
        """0 in still water. A move to one side counts only while it is going on."""
        swings_deg = self._swings_deg.values()
        is_moving = self._last_s - self._moved_s <= self._TURN_S
        return max(swings_deg) if is_moving or min(swings_deg) >= self._LEAST_DEG else 0.0

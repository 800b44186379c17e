"""An irregular seaway, and day and night."""

import math
from random import Random

_DAY_S = 86400.0
_WAVES = 7
_BUILD_S = 1800.0  # how long the sea takes to get up, or to die down, as the ship leaves or enters


class Weather:
    def __init__(self, random: Random) -> None:
        self.most_roll_deg = random.uniform(1, 8)
        period_s = random.uniform(8, 12)
        self._waves = [
            (math.tau / period_s * random.uniform(0.8, 1.25), random.uniform(0, math.tau))
            for _ in range(_WAVES)
        ]
        self._dawn_s = random.uniform(0, _DAY_S)
        self.exposure = 0.0  # 0 alongside, and 1 in the open sea

    def advance(self, step_s: float, at_sea: bool) -> None:
        change = step_s / _BUILD_S * (1 if at_sea else -1)
        self.exposure = min(max(self.exposure + change, 0.0), 1.0)

    def roll_deg(self, time_s: float, lag_s: float = 0.0) -> float:
        """As an instrument with this time constant follows it. Alongside, the ship barely stirs."""
        total = sum(
            math.sin(pace * time_s + phase - math.atan(pace * lag_s)) / math.hypot(1, pace * lag_s)
            for pace, phase in self._waves
        )
        # The waves are seldom all in step, so the largest rolls are about 0.8 of their sum.
        return (0.05 + self.exposure * self.most_roll_deg) * total / (0.8 * _WAVES)

    def pitch_deg(self, time_s: float, lag_s: float = 0.0) -> float:
        return 0.12 * self.roll_deg(1.45 * time_s + 1000, 1.45 * lag_s)

    def sun(self, time_s: float) -> float:
        """From −1 at night to 1 by day."""
        return math.sin(math.tau * (time_s - self._dawn_s) / _DAY_S)

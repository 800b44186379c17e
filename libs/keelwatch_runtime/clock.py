"""The one clock. The demo and the tests run it fast."""

import math
import os
import time
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Self

from keelwatch.errors import InputError

_VARIABLE = "KEELWATCH_CLOCK"
_LEAST_PATIENCE_REAL_S = 3.0


@dataclass(frozen=True)
class Clock:
    """Ship's time. From `epoch_s`, in Unix time, it runs `speed` times as fast as real time."""

    speed: float = 1.0
    epoch_s: float = 0.0

    @classmethod
    def from_environment(cls) -> Self:
        try:
            speed, epoch_s = map(float, os.environ.get(_VARIABLE, "1@0").split("@"))
        except ValueError:
            speed = epoch_s = math.nan
        if not (0 < speed < math.inf and math.isfinite(epoch_s)):
            raise InputError(f"{_VARIABLE} must be SPEED@EPOCH. Unset it on a ship.")
        return cls(speed, epoch_s)

    def environment(self) -> dict[str, str]:
        """What gives another process the same clock."""
        return {_VARIABLE: f"{self.speed}@{self.epoch_s}"}

    def now(self) -> datetime:
        """For stamping only: the wall clock may be stepped at any moment."""
        return datetime.fromtimestamp(self.epoch_s + (time.time() - self.epoch_s) * self.speed, UTC)

    def monotonic_s(self) -> float:
        """For every delay and age."""
        return time.monotonic() * self.speed

    def patience_s(self, seconds: float) -> float:
        """A time-out that a fast clock does not shrink to less than a busy computer needs."""
        return seconds if self.speed <= 1 else max(seconds, _LEAST_PATIENCE_REAL_S * self.speed)

    async def sleep(self, seconds: float) -> None:
        import asyncio  # here, as a calculation that only asks the date would pay for it

        await asyncio.sleep(seconds / self.speed)

"""What the library asks of whoever tells it the time. It never reads a clock of its own."""

from datetime import datetime
from typing import Protocol


class ShipClock(Protocol):
    @property
    def speed(self) -> float:
        """How many times as fast as real time it runs."""

    def now(self) -> datetime:
        """For time stamps only."""

    def monotonic_s(self) -> float:
        """For every delay and age."""

    def patience_s(self, seconds: float) -> float:
        """A time-out, made longer where the clock runs too fast for a computer to keep it."""

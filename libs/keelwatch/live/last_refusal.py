"""Why a planner last found no plan, for only as long as that is news."""

from typing import Generic, TypeVar

from keelwatch.live.clock import ShipClock

T = TypeVar("T")
_NEWS_S = 600.0


class LastRefusal(Generic[T]):
    """It stands while the work is off its plan, and goes when the work is back on it.

    Otherwise it goes after ten minutes, or it would seem to be about the accepted plan.
    """

    def __init__(self, clock: ShipClock) -> None:
        self.reason: T | None = None
        self._clock, self._since_s, self._was_astray = clock, 0.0, False

    def put(self, reason: T | None) -> None:
        self.reason, self._since_s = reason, self._clock.monotonic_s()

    def follow(self, is_astray: bool) -> None:
        """Call it every few seconds, with whether the work is off its plan."""
        is_old = self._clock.monotonic_s() - self._since_s > _NEWS_S
        if not is_astray and (self._was_astray or is_old):
            self.reason = None
        self._was_astray = is_astray

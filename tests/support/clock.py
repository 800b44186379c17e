from datetime import UTC, datetime, timedelta

from keelwatch_runtime.clock import Clock


class HandClock(Clock):
    """Moves only when told to."""

    def __init__(self):
        super().__init__()
        self.__dict__["elapsed"] = {"monotonic": 1000.0, "wall": 0.0}

    def advance(self, seconds):
        self.elapsed["monotonic"] += seconds
        self.elapsed["wall"] += seconds

    def step_wall_clock(self, seconds):
        self.elapsed["wall"] += seconds

    def monotonic_s(self):
        return self.elapsed["monotonic"]

    def now(self):
        return datetime(2026, 1, 1, tzinfo=UTC) + timedelta(seconds=self.elapsed["wall"])

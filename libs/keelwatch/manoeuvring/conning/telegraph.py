"""The engine's steps, their names, and its starting air."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from keelwatch.instruments.units import KNOT_M_S
from keelwatch.manoeuvring.motion import Array

USUAL_STEPS_KN = (-10.0, -7.0, -4.5, 0.0, 4.5, 7.0, 10.0)
USUAL_STARTS = 12
ABORT_STARTS = 2  # are never spent on the approach
STEP_NAMES = ("Dead slow", "Slow", "Half", "Full", "Emergency full")


@dataclass(frozen=True)
class Telegraph:
    """A step is counted from stop: 1 is dead slow ahead, and -2 is slow astern."""

    steps_kn: tuple[float, ...] = USUAL_STEPS_KN  # rising, each as its speed in calm water
    starts: int = USUAL_STARTS

    @cached_property
    def most_astern(self) -> int:
        return -self.steps_kn.index(0)

    @cached_property
    def most_ahead(self) -> int:
        return len(self.steps_kn) - 1 + self.most_astern

    @property
    def turning(self) -> int:
        """The step for a turn away: half ahead, if there is one."""
        return min(self.most_ahead, 3)

    @cached_property
    def speeds_m_s(self) -> Array:
        """Indexed by the step. Those astern are at the end, where negative indices find them."""
        return np.asarray(np.roll(self.steps_kn, self.most_astern) * KNOT_M_S)

    def nearest(self, speed_m_s: float) -> int:
        steps = range(self.most_astern, self.most_ahead + 1)
        return min(steps, key=lambda step: abs(self.speeds_m_s[step] - speed_m_s))


def step_name(step: int) -> str:
    """The order, as it is spoken."""
    if step == 0:
        return "Stop engine"
    return f"{STEP_NAMES[abs(step) - 1]} {'ahead' if step > 0 else 'astern'}"


def needs_start(step: Array, next_step: Array) -> Array:
    """A direct-reversing engine takes air to leave stop, and to reverse."""
    return np.asarray((next_step != 0) & (step * next_step <= 0))

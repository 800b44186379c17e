"""How a ship is to be brought in, and what counts as having arrived."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, get_args

import numpy as np

from keelwatch.limits import ARRIVAL_RANGE, ARRIVAL_SPEED
from keelwatch.manoeuvring.motion import Array, Values

LawName = Literal["line", "pursuit", "paper", "lead", "proportional"]
LAWS: tuple[str, ...] = get_args(LawName)
FARTHEST_M = 20 * 1852.0  # there is no advice beyond it
_BRAKING_M_S2 = 0.002  # a tanker's, at slow astern


@dataclass(frozen=True)
class Plan:
    law: LawName
    heading_rad: Values  # up the hose line, on which the ship is to arrive
    speed_m_s: Values  # through the water. Only `line` slows from it
    lead_rad: float = 0.0  # for `lead`

    @property
    def most_arrival_m_s(self) -> float:
        """A law that holds its speed is not judged by it."""
        return ARRIVAL_SPEED.value if self.law == "line" else math.inf

    @cached_property
    def to_line(self) -> Array:
        """Turns a vector on the chart into: up the hose line + i·to starboard of it."""
        return np.asarray(np.exp(-1j * self.heading_rad))


def speed_limit_m_s(range_m: float) -> float:
    """The most closing speed that can still be taken off in time."""
    return math.sqrt(
        ARRIVAL_SPEED.value**2 + 2 * _BRAKING_M_S2 * max(range_m - ARRIVAL_RANGE.value, 0)
    )

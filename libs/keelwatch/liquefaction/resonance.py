"""Synchronous and parametric rolling, after IMO circular MSC.1/Circ.1228."""

import math
from typing import Literal, NamedTuple

from keelwatch.stability.strength import GRAVITY_M_S2

_NEAR = 0.15
_LENGTHWISE = 0.5  # the cosine of 60°: seas further abeam hardly vary the ship's GM
_ALTERATIONS_DEG = [side * step for step in range(5, 91, 5) for side in (1, -1)]


class Seaway(NamedTuple):
    wave_period_s: float
    wave_from_deg: float  # true
    speed_m_s: float
    roll_period_s: float

    def encounter_period_s(self, heading_deg: float) -> float | None:
        """In deep water. None when the ship keeps pace with the waves."""
        celerity_m_s = GRAVITY_M_S2 * self.wave_period_s / (2 * math.pi)
        ratio = abs(1 + self.speed_m_s * self._ahead(heading_deg) / celerity_m_s)
        return self.wave_period_s / ratio if ratio > 0.01 else None

    def resonance(self, heading_deg: float) -> Literal["synchronous", "parametric"] | None:
        share = (self.encounter_period_s(heading_deg) or math.inf) / self.roll_period_s
        if abs(share - 1) <= _NEAR:
            return "synchronous"
        if abs(2 * share - 1) <= _NEAR and abs(self._ahead(heading_deg)) >= _LENGTHWISE:
            return "parametric"
        return None

    def clear_heading_deg(self, heading_deg: float) -> float | None:
        """The least alteration that avoids both, turning towards the seas if that will do."""
        towards = 1 if math.sin(math.radians(self.wave_from_deg - heading_deg)) >= 0 else -1
        headings_deg = ((heading_deg + towards * turn) % 360 for turn in _ALTERATIONS_DEG)
        return next((each for each in headings_deg if not self.resonance(each)), None)

    def _ahead(self, heading_deg: float) -> float:
        return math.cos(math.radians(self.wave_from_deg - heading_deg))

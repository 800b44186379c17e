"""The few figures by which the orders are fitted to a ship, taken from its model."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from keelwatch.manoeuvring.conning.telegraph import Telegraph
from keelwatch.manoeuvring.models import Model
from keelwatch.manoeuvring.motion import Array, Weather, under_way

_TRIAL_SPEED_M_S, _TRIAL_RUDDER_RAD = 1.0, math.radians(20)


@dataclass(frozen=True)
class Handling:
    model: Model
    telegraph: Telegraph
    pushes_m_s2: Array  # what each step adds to the speed, indexed as `Telegraph.speeds_m_s`
    swing_1_s2: float  # the yaw acceleration for a radian of rudder, at dead slow ahead
    thruster_n: float = 0.0  # the most that the bow thruster gives, if there is one
    tug_n: float = 0.0  # likewise, of a tug that is made fast astern

    @classmethod
    def of(
        cls, model: Model, telegraph: Telegraph, thruster_n: float = 0.0, tug_n: float = 0.0
    ) -> Self:
        """Tries each step, and the rudder, on the model at about the speed of arrival."""
        engine_m_s = telegraph.speeds_m_s
        slow = under_way(np.zeros(len(engine_m_s)), 0.0, _TRIAL_SPEED_M_S)
        slow = slow._replace(engine_m_s=engine_m_s)
        surge_m_s2, _, straight = model.accelerations(slow, Weather())
        over = slow._replace(rudder_rad=slow.rudder_rad + _TRIAL_RUDDER_RAD)
        swing_1_s2 = (model.accelerations(over, Weather())[2] - straight)[1] / _TRIAL_RUDDER_RAD
        # A propeller that turns slowly drags, but the steps must keep their order.
        least_m_s2 = np.abs(surge_m_s2 - surge_m_s2[0]).max() * (engine_m_s / engine_m_s.max()) ** 2
        pushes_m_s2 = np.sign(engine_m_s) * np.maximum(
            np.sign(engine_m_s) * (surge_m_s2 - surge_m_s2[0]), least_m_s2 / 4
        )
        return cls(model, telegraph, pushes_m_s2, float(swing_1_s2), thruster_n, tug_n)

    @property
    def answer_s(self) -> float:
        """The time scale on which the ship answers its rudder: about 70 s for 150 m, loaded."""
        return 1 / math.sqrt(self.swing_1_s2)

    def step_for(self, push_m_s2: Array) -> Array:
        """The step whose push is nearest."""
        return np.asarray(self._between_m_s2.searchsorted(push_m_s2) + self.telegraph.most_astern)

    @cached_property
    def _between_m_s2(self) -> Array:
        rising = np.sort(self.pushes_m_s2)
        return np.asarray((rising[1:] + rising[:-1]) / 2)

    def engine_m_s(self, push_m_s2: Array) -> Array:
        """The engine speed that gives a push."""
        speeds_m_s = np.sort(self.telegraph.speeds_m_s)
        squared = np.interp(push_m_s2, np.sort(self.pushes_m_s2), speeds_m_s * np.abs(speeds_m_s))
        return np.asarray(np.sign(squared) * np.sqrt(np.abs(squared)))

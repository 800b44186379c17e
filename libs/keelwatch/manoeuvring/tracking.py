"""Keeps one ship's estimate up to date, and notices instruments that jump or freeze."""

import math
from collections.abc import Callable
from typing import Literal

import numpy as np

from keelwatch.manoeuvring.estimation import Estimate, Observation, first_estimate, next_estimate
from keelwatch.manoeuvring.freeze import FreezeCheck
from keelwatch.manoeuvring.motion import Array, vector, wrapped
from keelwatch.manoeuvring.settings import Vessel

Input = Literal["position", "heading", "speed"]
# Beyond these an instrument has jumped, and what was estimated before is worth nothing.
_JUMP_M, _JUMP_M_S, _JUMP_RAD, _JUMP_RAD_S = 30.0, 2.0, math.radians(10), math.radians(0.5)
_LONGEST_GAP_S = 10.0
_FROZEN_M, _FROZEN_RAD = 40.0, math.radians(5)  # more than the coarsest instruments round off


class Tracker:
    """`patience_s` lengthens a time limit, for a fast clock that stamps less exactly."""

    def __init__(self, vessel: Vessel, patience_s: Callable[[float], float] = float) -> None:
        self.estimate: Estimate | None = None  # None while anything essential is lost
        self._antenna_m, self._model, self._patience_s = (
            vessel.antenna_m,
            vessel.model(),
            patience_s,
        )
        self._fixed_s = self._headed_s = math.nan
        self._gnss, self._gyro = FreezeCheck(_FROZEN_M), FreezeCheck(_FROZEN_RAD)

    @property
    def frozen(self) -> dict[Input, str]:
        """Each input that has frozen, and how that shows."""
        frozen: dict[Input, str] = {}
        if self._gnss.frozen:
            frozen["position"] = "it does not change, but the ship is moving"
        if self._gyro.frozen:
            frozen["heading"] = "it does not change, but the ship is turning"
        return frozen

    def waves_m(self, height_m: float | None, from_deg: float | None) -> complex | None:
        """Waves whose direction is not known are taken to run with the wind."""
        wind_m_s = self.estimate.wind_m_s if self.estimate else None
        if height_m is None or height_m == 0:
            return None if height_m is None else 0j
        if from_deg is not None:
            return -complex(vector(height_m, from_deg))
        return None if wind_m_s is None else height_m * np.exp(1j * np.angle(wind_m_s[0])).item()

    def update(
        self,
        seen: Observation,
        fixed_s: float,
        headed_s: float,
        engine_m_s: float | None,
        waves_m: complex | None,
    ) -> float:
        """Takes the times of the position and of the heading. Returns the time moved on."""
        self._gnss.add(fixed_s, seen.antenna_m.item(), _item(seen.ground_m_s))
        self._gyro.add(headed_s, seen.heading_rad.item(), _item(seen.yaw_rad_s))
        if self.frozen:
            self.estimate = None
            return 0.0
        last, elapsed_s = self.estimate, fixed_s - self._fixed_s
        if last and (elapsed_s == 0 or headed_s == self._headed_s):
            return 0.0  # an old reading taken as new would look like a ship that has stopped
        self._fixed_s, self._headed_s = fixed_s, headed_s
        if last is None or not self._follows(last, seen, elapsed_s):
            self.estimate = first_estimate(seen, self._antenna_m)
            return 0.0
        if engine_m_s is not None:
            last = last._replace(motion=last.motion._replace(engine_m_s=np.array([engine_m_s])))
        self.estimate = next_estimate(last, seen, elapsed_s, self._model, self._antenna_m, waves_m)
        return elapsed_s

    def _follows(self, last: Estimate, seen: Observation, elapsed_s: float) -> bool:
        motion = last.motion
        run_m = (motion.surge_m_s * motion.ahead + last.current_m_s) * elapsed_s
        turn_rad = wrapped(seen.heading_rad - motion.heading_rad - motion.yaw_rad_s * elapsed_s)
        slack_s = elapsed_s + self._patience_s(0) / 3
        return bool(
            0 < elapsed_s < self._patience_s(_LONGEST_GAP_S)
            and abs(seen.antenna_m - last.antenna_m - run_m)[0] < _JUMP_M + _JUMP_M_S * slack_s
            and abs(turn_rad[0]) < _JUMP_RAD + _JUMP_RAD_S * slack_s
        )


def _item(values: Array | None) -> complex | None:
    return None if values is None else complex(values.item())

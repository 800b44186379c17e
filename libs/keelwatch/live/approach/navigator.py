"""Keeps the estimate of the ship's motion up to date, from the readings on the bus."""

import math
from typing import Literal

import numpy as np

from keelwatch.instruments.signals import in_words
from keelwatch.live.approach.site import chart_m
from keelwatch.live.clock import ShipClock
from keelwatch.live.signals import Sample, Signals
from keelwatch.manoeuvring.estimation import Estimate, Observation, first_estimate, next_estimate
from keelwatch.manoeuvring.freeze import FreezeCheck
from keelwatch.manoeuvring.motion import Array, vector, wrapped
from keelwatch.manoeuvring.settings import Vessel
from keelwatch.positions import LatLon

Input = Literal["position", "heading", "speed"]
_ESSENTIAL: dict[Input, tuple[str, ...]] = {
    "position": ("nav.latitude", "nav.longitude"),
    "heading": ("nav.heading",),
    "speed": ("nav.water_speed",),
}
_USEFUL = ("nav.rudder", "sea.wave_height")
_APPARENT_WIND = ("wind.apparent_speed", "wind.apparent_angle")
_TRUE_WIND = ("wind.true_speed", "wind.true_angle")
# Beyond these an instrument has jumped, and what was estimated before is worth nothing.
_JUMP_M, _JUMP_M_S, _JUMP_RAD, _JUMP_RAD_S = 30.0, 2.0, math.radians(10), math.radians(0.5)
_LONGEST_GAP_S = 10.0
_FROZEN_M, _FROZEN_RAD = 40.0, math.radians(5)  # more than the coarsest instruments round off


class Navigator:
    def __init__(self, vessel: Vessel, point: LatLon, signals: Signals, clock: ShipClock) -> None:
        self.estimate: Estimate | None = None  # None while anything essential is lost
        self._antenna_m, self._model = vessel.antenna_m, vessel.model()
        self._point, self._signals, self._clock = point, signals, clock
        self._fixed_s = self._headed_s = math.nan
        self._gnss, self._gyro = FreezeCheck(_FROZEN_M), FreezeCheck(_FROZEN_RAD)

    @property
    def lost(self) -> dict[Input, str]:
        """What the ship cannot be guided without, and why it is missing."""
        frozen: dict[Input, str] = {}
        if self._gnss.frozen:
            frozen["position"] = "it does not change, but the ship is moving"
        if self._gyro.frozen:
            frozen["heading"] = "it does not change, but the ship is turning"
        return frozen | {
            what: self._why_missing(name).removeprefix(f"{in_words(name)}: ")
            for what, names in _ESSENTIAL.items()
            for name in reversed(names)
            if self._value(name) is None
        }

    @property
    def lacking(self) -> list[str]:
        """What only the prediction needs."""
        value = self._value
        texts = [self._why_missing(name) for name in _USEFUL if value(name) is None]
        if self._vector(*_APPARENT_WIND) is None and self._vector(*_TRUE_WIND) is None:
            names = (name for name in _APPARENT_WIND if value(name) is None)
            texts.append(self._why_missing(*names))
        if value("sea.wave_height") and value("sea.wave_from") is None:
            texts.append(f"{self._why_missing('sea.wave_from')}. The wind's direction is used")
        return texts

    @property
    def has_rudder(self) -> bool:
        return self._value("nav.rudder") is not None

    @property
    def waves_m(self) -> complex | None:
        height_m, from_deg = map(self._value, ("sea.wave_height", "sea.wave_from"))
        wind_m_s = self.estimate.wind_m_s if self.estimate else None
        if height_m is None or height_m == 0:
            return None if height_m is None else 0j
        if from_deg is not None:
            return -complex(vector(height_m, from_deg))
        return None if wind_m_s is None else height_m * np.exp(1j * np.angle(wind_m_s[0])).item()

    def update(self, engine_m_s: float | None) -> float:
        """Returns the time that the estimate has moved on. The engine is as last advised."""
        fix, gyro = self._sample("nav.latitude"), self._sample("nav.heading")
        if fix is None or gyro is None or (seen := self._observe()) is None:
            self.estimate = None
            return 0.0
        self._gnss.add(fix.sampled_s, seen.antenna_m.item(), _item(seen.ground_m_s))
        self._gyro.add(gyro.sampled_s, gyro.value, _item(seen.yaw_rad_s))
        if self._gnss.frozen or self._gyro.frozen:
            self.estimate = None
            return 0.0
        last, elapsed_s = self.estimate, fix.sampled_s - self._fixed_s
        if last and (elapsed_s == 0 or gyro.sampled_s == self._headed_s):
            return 0.0  # an old reading taken as new would look like a ship that has stopped
        self._fixed_s, self._headed_s = fix.sampled_s, gyro.sampled_s
        if last is None or not self._follows(last, seen, elapsed_s):
            self.estimate = first_estimate(seen, self._antenna_m)
            return 0.0
        if engine_m_s is not None:
            last = last._replace(motion=last.motion._replace(engine_m_s=np.array([engine_m_s])))
        self.estimate = next_estimate(
            last, seen, elapsed_s, self._model, self._antenna_m, self.waves_m
        )
        return elapsed_s

    def _follows(self, last: Estimate, seen: Observation, elapsed_s: float) -> bool:
        motion = last.motion
        run_m = (motion.surge_m_s * motion.ahead + last.current_m_s) * elapsed_s
        turn_rad = wrapped(seen.heading_rad - motion.heading_rad - motion.yaw_rad_s * elapsed_s)
        slack_s = elapsed_s + self._clock.patience_s(0) / 3  # a fast clock stamps less exactly
        return bool(
            0 < elapsed_s < self._clock.patience_s(_LONGEST_GAP_S)
            and abs(seen.antenna_m - last.antenna_m - run_m)[0] < _JUMP_M + _JUMP_M_S * slack_s
            and abs(turn_rad[0]) < _JUMP_RAD + _JUMP_RAD_S * slack_s
        )

    def _observe(self) -> Observation | None:
        value = self._value
        latitude, longitude = value("nav.latitude"), value("nav.longitude")
        heading_deg, surge_m_s = value("nav.heading"), value("nav.water_speed")
        if latitude is None or longitude is None or heading_deg is None or surge_m_s is None:
            return None
        ground_m_s = self._vector("nav.speed", "nav.course")
        apparent, true = self._vector(*_APPARENT_WIND), self._vector(*_TRUE_WIND)
        if apparent is None and true is not None:
            apparent = true + surge_m_s
        return Observation(
            antenna_m=np.array([chart_m(self._point, LatLon(latitude, longitude))]),
            heading_rad=np.radians([heading_deg]),
            surge_m_s=np.array([surge_m_s]),
            sway_m_s=self._scaled("nav.water_speed_across", 1.0),
            ground_m_s=ground_m_s,
            yaw_rad_s=self._scaled("nav.rate_of_turn", math.radians(1) / 60),
            rudder_rad=self._scaled("nav.rudder", math.radians(1)),
            air_m_s=None if apparent is None else -apparent,
        )

    def _scaled(self, name: str, size: float) -> Array | None:
        value = self._value(name)
        return None if value is None else np.array([value * size])

    def _vector(self, length_name: str, angle_name: str) -> Array | None:
        length, angle_deg = self._scaled(length_name, 1.0), self._value(angle_name)
        return None if length is None or angle_deg is None else vector(length, angle_deg)

    def _sample(self, name: str) -> Sample | None:
        """Only the sea may be entered by hand. All else changes as the ship manoeuvres."""
        sample = self._signals.sample(name)
        return None if sample and sample.is_manual and not name.startswith("sea.") else sample

    def _value(self, name: str) -> float | None:
        return sample.value if (sample := self._sample(name)) else None

    def _why_missing(self, *names: str) -> str:
        if entered := next(filter(self._signals.sample, names), None):
            return f"{in_words(entered)}: only an entry by hand, which cannot be used"
        return self._signals.why_missing(*names)


def _item(values: Array | None) -> complex | None:
    return None if values is None else complex(values.item())

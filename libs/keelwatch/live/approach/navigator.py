"""Keeps the estimate of the ship's motion up to date, from the readings on the bus."""

import math

import numpy as np

from keelwatch.instruments.signals import in_words
from keelwatch.live.approach.site import chart_m
from keelwatch.live.clock import ShipClock
from keelwatch.live.signals import Sample, Signals
from keelwatch.manoeuvring.estimation import Estimate, Observation
from keelwatch.manoeuvring.motion import Array, vector
from keelwatch.manoeuvring.settings import Vessel
from keelwatch.manoeuvring.tracking import Input, Tracker
from keelwatch.positions import LatLon

_ESSENTIAL: dict[Input, tuple[str, ...]] = {
    "position": ("nav.latitude", "nav.longitude"),
    "heading": ("nav.heading",),
    "speed": ("nav.water_speed",),
}
_USEFUL = ("nav.rudder", "sea.wave_height")
_APPARENT_WIND = ("wind.apparent_speed", "wind.apparent_angle")
_TRUE_WIND = ("wind.true_speed", "wind.true_angle")


class Navigator:
    def __init__(self, vessel: Vessel, point: LatLon, signals: Signals, clock: ShipClock) -> None:
        self._point, self._signals = point, signals
        self._tracker = Tracker(vessel, clock.patience_s)

    @property
    def estimate(self) -> Estimate | None:
        """None while anything essential is lost."""
        return self._tracker.estimate

    @property
    def lost(self) -> dict[Input, str]:
        """What the ship cannot be guided without, and why it is missing."""
        return self._tracker.frozen | {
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
        return self._tracker.waves_m(self._value("sea.wave_height"), self._value("sea.wave_from"))

    def update(self, engine_m_s: float | None) -> float:
        """Returns the time that the estimate has moved on. The engine is as last advised."""
        fix, gyro = self._sample("nav.latitude"), self._sample("nav.heading")
        if fix is None or gyro is None or (seen := self._observe()) is None:
            self._tracker.estimate = None
            return 0.0
        return self._tracker.update(seen, fix.sampled_s, gyro.sampled_s, engine_m_s, self.waves_m)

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

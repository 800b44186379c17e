"""How fast a tank's volume changes, and when it will reach each level."""

import math
from collections import deque

from keelwatch.limits import HIGH_LEVEL, OVERFILL
from keelwatch.live.signals import Sample
from keelwatch.live.tanks.level import Level
from keelwatch.ship import Ship
from keelwatch.tanks.rate import Rate, RateEstimator, time_to_s
from keelwatch.tanks.slosh import Slosh, Waves
from keelwatch.tanks.work import stripping_volume_m3

_STILL_SHARE = 0.002  # of capacity: smaller waves are no more than a gauge's noise
_FLAT_S, _FLAT_READINGS = 30.0, 10
_RESONANCE = 2.0  # a wave in a tank may stand this much higher than the roll alone would put it


class Movement:
    """In still water the rate answers a valve within seconds. In a seaway it takes minutes."""

    def __init__(self, ship: Ship, tank_id: str) -> None:
        tank, calibration = ship.tanks[tank_id], ship.calibrations[tank_id]
        self._capacity_m3 = calibration.capacity_m3
        self._stripping_m3 = stripping_volume_m3(ship, tank_id) if tank.carries_cargo else None
        area_m2 = calibration.mean_area_m2
        breadth_m = min(area_m2 / (tank.x_fore_m - tank.x_aft_m), ship.particulars.breadth_m)
        self._reach_m3 = _RESONANCE * area_m2 * breadth_m / 2  # for each unit of tan(roll)
        self._estimator, self._slosh = RateEstimator(self._capacity_m3), Slosh()
        self._rate: Rate | None = None
        self.waves: Waves | None = None  # None in still water
        self._last: Sample | None = None
        self._moved_s = 0.0
        self._recent: deque[tuple[float, float]] = deque()  # times and volumes, while it rolls

    def reach_m3(self, roll_deg: float | None) -> float:
        """How far a wave may carry the next reading. `roll_deg` is None in still water."""
        if roll_deg is None:
            return 0.0
        return max(self._by_roll_m3(roll_deg), self.waves.reach_m3 if self.waves else 0.0)

    def _by_roll_m3(self, roll_deg: float) -> float:
        return self._reach_m3 * math.tan(math.radians(min(roll_deg, 45.0)))

    def doubted(self) -> None:
        """A level that is not believed gives no rate. Nor does its jump, once it is believed."""
        self._rate = self.waves = None
        self._estimator = RateEstimator(self._capacity_m3)

    def add(self, level: Level, volume_m3: float, roll_deg: float | None) -> None:
        sample, last = level.sample, self._last
        self._last = sample
        if last is None or (last.source, last.value) != (sample.source, sample.value):
            self._moved_s = sample.sampled_s
        if last and last.sampled_s == sample.sampled_s:
            return
        self._rate, self.waves = self._estimator.add(sample.sampled_s, volume_m3), None
        if roll_deg is not None:
            by_roll_m3 = self._by_roll_m3(roll_deg)
            waves = self._slosh.add(sample.sampled_s, volume_m3, by_roll_m3)
            is_flat = self._is_flat(sample.sampled_s, volume_m3)
            if is_flat and self._rate and not self._rate.rate_m3_h:
                self._slosh.rest_at(volume_m3)
            if waves.reach_m3 > _STILL_SHARE * self._capacity_m3 and not is_flat:
                self.waves, rate_m3_h = waves, waves.rate_m3_h
                self._rate = None if rate_m3_h is None else Rate(rate_m3_h, waves.mean_m3)

    def _is_flat(self, time_s: float, volume_m3: float) -> bool:
        """A gauge that shows no wave for a whole roll needs no mean, which would hide its stop."""
        recent = self._recent
        recent.append((time_s, volume_m3))
        while len(recent) > _FLAT_READINGS and time_s - recent[1][0] >= _FLAT_S:
            recent.popleft()
        if len(recent) < _FLAT_READINGS or time_s - recent[0][0] < _FLAT_S:
            return False
        volumes_m3 = [each_m3 for _, each_m3 in recent]
        return max(volumes_m3) - min(volumes_m3) <= _STILL_SHARE * self._capacity_m3

    def figures(self, level: Level, target_m3: float | None) -> dict[str, float | None]:
        """The fields of a tank's state that tell of its movement."""
        figures: dict[str, float | None] = {
            "level_unchanged_s": level.sample.sampled_s - self._moved_s
        }
        if self.waves:
            figures |= {"sure_volume_m3": self.waves.sure_m3, "slosh_m3": self.waves.reach_m3}
        if self._rate is None:
            return figures
        rate_m3_h, steady_m3 = self._rate
        if level.sounding_m <= 0:  # the volume is then a bound, which moves with the ship
            rate_m3_h = 0.0
        figures |= {"rate_m3_h": rate_m3_h, "steady_volume_m3": steady_m3}
        if rate_m3_h and target_m3 is not None:
            figures["time_to_target_s"] = time_to_s(steady_m3, target_m3, rate_m3_h)
        if rate_m3_h > 0:
            for name, limit in (("time_to_95_s", HIGH_LEVEL), ("time_to_98_s", OVERFILL)):
                limit_m3 = self._capacity_m3 * limit.value / 100
                figures[name] = time_to_s(steady_m3, limit_m3, rate_m3_h)
        elif rate_m3_h < 0 and self._stripping_m3 is not None:
            left_s = time_to_s(steady_m3, self._stripping_m3, rate_m3_h)
            figures["time_to_stripping_s"] = left_s or 0.0
        return figures

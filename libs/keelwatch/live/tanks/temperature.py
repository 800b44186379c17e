"""A tank's temperature, from the sensors that its liquid covers."""

from statistics import fmean
from typing import NamedTuple

from keelwatch.instruments.signals import TEMPERATURES
from keelwatch.live.signals import Signals
from keelwatch.ship import Ship

_COVERED_SHARE = 0.1  # of the depth: a lone sensor is taken to be this near the bottom


class Temperature(NamedTuple):
    mean_c: float | None = None
    covered_c: tuple[float, float] | None = None  # the lowest and the highest in the liquid


class Thermometers:
    def __init__(self, ship: Ship, tank_id: str, signals: Signals) -> None:
        self._signals, self._heights_m = signals, ship.tanks[tank_id].temperature_heights_m
        self._depth_m = ship.calibrations[tank_id].full_sounding_m
        self.signal_name = f"tank.{tank_id}.temperature"
        self._numbered = [f"tank.{tank_id}.{quantity}" for quantity in TEMPERATURES]

    def read(self, sounding_m: float | None) -> Temperature:
        """With none covered, the mean is the lowest sensor's, which may be reading the air.

        With no level, all count: a hot tank must alarm even when its gauge has failed.
        """
        heard = [
            (at_m, each) for name, at_m in self._sensors() for each in self._signals.samples(name)
        ]
        measured = [(at_m, sample) for at_m, sample in heard if not sample.is_manual]
        sensors = [(at_m, sample.value) for at_m, sample in measured or heard]
        covered_c = [c for height_m, c in sensors if sounding_m is None or height_m <= sounding_m]
        if not covered_c:
            return Temperature(min(sensors)[1] if sensors else None)
        return Temperature(fmean(covered_c), (min(covered_c), max(covered_c)))

    def _sensors(self) -> list[tuple[str, float]]:
        sensors = [(self.signal_name, _COVERED_SHARE * self._depth_m)]
        fitted = [n for n, name in enumerate(self._numbered) if self._signals.heard_of(name)]
        for number in fitted:
            even_m = self._depth_m * (_COVERED_SHARE + 0.7 * number / max(fitted[-1], 1))
            given = self._heights_m[number : number + 1]
            sensors.append((self._numbered[number], given[0] if given else even_m))
        return sensors

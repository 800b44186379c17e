"""Follows one tank, from its signals to its state."""

from functools import partial
from typing import NamedTuple

from keelwatch.doubts import Doubt, Severity, sentences
from keelwatch.errors import InputError
from keelwatch.limits import HIGH_LEVEL, OVERFILL
from keelwatch.live.signals import Sample, Signals
from keelwatch.live.tanks.attitude import Attitude
from keelwatch.live.tanks.contents import Contents, plain_contents, planned_contents
from keelwatch.live.tanks.plan import warm_fill_pct
from keelwatch.ship import Ship
from keelwatch.tanks.rate import Rate, RateEstimator, time_to_s
from keelwatch.tanks.volume import TankVolume, tank_volume
from keelwatch.wording import duration
from keelwatch_contracts.base import Quality
from keelwatch_contracts.tanks import TankPlan, TankState

_STANDARD_C = 15.0


class _Level(NamedTuple):
    sample: Sample
    sounding_m: float


_inexact, _note = partial(Doubt, severity=Severity.INEXACT), partial(Doubt, severity=Severity.NOTE)


class TankTracker:
    def __init__(self, ship: Ship, tank_id: str, signals: Signals, attitude: Attitude) -> None:
        self.plan: TankPlan | None = None
        self._tank, self._calibration = ship.tanks[tank_id], ship.calibrations[tank_id]
        self._capacity_m3 = self._calibration.capacity_m3
        self._signals, self._attitude = signals, attitude
        self._stem = f"tank.{tank_id}."
        self._sounding, self._ullage = self._stem + "sounding", self._stem + "ullage"
        self._estimator = RateEstimator(self._capacity_m3)
        self._rate: Rate | None = None
        self._last: Sample | None = None
        self._moved_s = 0.0

    def cargo_depth_share(self) -> float:
        """Roughly how full of cargo it is, from the level alone."""
        level = self._level() if self._tank.carries_cargo else None
        return level.sounding_m / self._calibration.full_sounding_m if level else 0.0

    def state(self) -> TankState:
        doubts: list[Doubt] = []
        if (level := self._level()) is None:
            doubts.append(_inexact(self._signals.why_missing(self._sounding, self._ullage)))
        elif level.sample.is_manual:
            doubts.append(_note(f"level entered by hand {duration(level.sample.age_s)} ago"))
        measured_c = self._signals.value(self._stem + "temperature")
        sample, sounding_m = level or (None, None)
        volume = None if sounding_m is None else self._volume(sounding_m, doubts)
        known = {
            "id": self._tank.id,
            "source": sample.source if sample else None,
            "sampled_s": sample.sampled_s if sample else None,
            "capacity_m3": self._capacity_m3,
            "temperature_c": measured_c,
            "pressure_kpa": self._signals.value(self._stem + "pressure"),
            "warm_fill_pct": self._warm_fill_pct(measured_c, volume),
        }
        if sample is None or sounding_m is None or volume is None:
            unknown = {"quality": Quality.UNKNOWN, "problems": sentences(doubts, Severity.INEXACT)}
            return TankState.model_validate(known | unknown)
        water_m3 = self._free_water_m3(volume.volume_m3, doubts)
        contents = self._contents(volume.volume_m3, water_m3 or 0.0, measured_c, doubts)
        zero_m = self._calibration.ullage_zero_m
        problems = (*self._attitude.problems, *volume.doubts, *sentences(doubts, Severity.INEXACT))
        return TankState.model_validate(
            {
                **known,
                **contents._asdict(),
                **self._movement(sample, volume.volume_m3, is_dry=sounding_m <= 0),
                "quality": Quality.DEGRADED if problems else Quality.GOOD,
                "problems": problems,
                "warnings": (*volume.warnings, *sentences(doubts, Severity.NOTE)),
                "sounding_m": sounding_m,
                "ullage_m": None if zero_m is None else zero_m - sounding_m,
                "even_keel_sounding_m": volume.even_keel_sounding_m,
                "volume_m3": volume.volume_m3,
                "fill_pct": volume.fill_pct,
                "free_water_m3": water_m3,
            }
        )

    def _level(self) -> _Level | None:
        """Where two instruments disagree, the fuller reading counts."""
        levels = [_Level(each, each.value) for each in self._signals.samples(self._sounding)]
        if (zero_m := self._calibration.ullage_zero_m) is not None:
            for each in self._signals.samples(self._ullage):
                levels.append(_Level(each, zero_m - each.value))
        return max(
            levels, key=lambda level: (not level.sample.is_manual, level.sounding_m), default=None
        )

    def _volume(self, sounding_m: float, doubts: list[Doubt]) -> TankVolume | None:
        attitude = self._attitude
        try:
            return tank_volume(
                self._calibration, sounding_m, attitude.used_trim_m, attitude.used_heel_deg
            )
        except InputError as error:
            doubts.append(_inexact(str(error)))
            return None

    def _optional(self, quantity: str, doubts: list[Doubt]) -> float | None:
        """A signal that a tank need not have, but is missed if it has."""
        name = self._stem + quantity
        value = self._signals.value(name)
        if value is None and self._signals.heard_of(name):
            doubts.append(_inexact(self._signals.why_missing(name)))
        return value

    def _free_water_m3(self, volume_m3: float, doubts: list[Doubt]) -> float | None:
        if not (water_m := self._optional("water", doubts)):
            return water_m
        water = self._volume(water_m, doubts)
        if water and water.volume_m3 > volume_m3:
            doubts.append(_inexact("the free water stands above the level"))
        return min(water.volume_m3, volume_m3) if water else None

    def _contents(
        self, volume_m3: float, water_m3: float, measured_c: float | None, doubts: list[Doubt]
    ) -> Contents:
        density_kg_m3 = self._optional("density", doubts)
        if (plan := self.plan) is None:
            contents = plain_contents(self._tank, density_kg_m3, volume_m3, water_m3)
            if contents.mass_t is None:
                doubts.append(_note("mass unknown: set a cargo plan, or enter a density"))
            return contents
        temperature_c = self._planned_c() if measured_c is None else measured_c
        if measured_c is None:
            why = self._signals.why_missing(self._stem + "temperature")
            doubts.append(_inexact(f"temperature taken as {temperature_c:g} °C ({why})"))
        density_kg_m3 = density_kg_m3 or plan.density_kg_m3
        contents = planned_contents(plan, density_kg_m3, temperature_c, volume_m3, water_m3)
        if contents.problem:
            doubts.append(_inexact(contents.problem))
        return contents

    def _planned_c(self) -> float:
        given_c = self.plan.loading_temperature_c if self.plan else None
        return _STANDARD_C if given_c is None else given_c

    def _warm_fill_pct(self, measured_c: float | None, volume: TankVolume | None) -> float | None:
        if self.plan is None:
            return None
        # In a nearly empty tank the sensor reads the air, which says nothing of the cargo.
        if measured_c is None or volume is None or volume.fill_pct < 10:
            measured_c = self._planned_c()
        return warm_fill_pct(self.plan, self._capacity_m3, measured_c)

    def _movement(self, sample: Sample, volume_m3: float, is_dry: bool) -> dict[str, float | None]:
        last, self._last = self._last, sample
        if sample.is_manual:
            return {}
        if last is None or (last.source, last.value) != (sample.source, sample.value):
            self._moved_s = sample.sampled_s
        if last is None or last.sampled_s != sample.sampled_s:
            self._rate = self._estimator.add(sample.sampled_s, volume_m3)
        movement: dict[str, float | None] = {"level_unchanged_s": sample.sampled_s - self._moved_s}
        if self._rate is None:
            return movement
        rate_m3_h, steady_m3 = self._rate
        if is_dry:  # the volume is then a bound, which moves with the ship and not with a pump
            rate_m3_h = 0.0
        filling_m3_h = max(rate_m3_h, 0.0)
        target_m3 = self.plan.target_m3 if self.plan else None
        return movement | {
            "rate_m3_h": rate_m3_h,
            "steady_volume_m3": steady_m3,
            "time_to_95_s": time_to_s(
                steady_m3, self._capacity_m3 * HIGH_LEVEL.value / 100, filling_m3_h
            ),
            "time_to_98_s": time_to_s(
                steady_m3, self._capacity_m3 * OVERFILL.value / 100, filling_m3_h
            ),
            "time_to_target_s": (
                None if target_m3 is None else time_to_s(steady_m3, target_m3, rate_m3_h)
            ),
        }

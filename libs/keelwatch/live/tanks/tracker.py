"""Follows one tank, from its signals to its state."""

from functools import partial

from keelwatch.doubts import Doubt, Severity, sentences
from keelwatch.errors import InputError
from keelwatch.live.signals import Signals
from keelwatch.live.tanks.attitude import Attitude
from keelwatch.live.tanks.contents import Contents, plain_contents, planned_contents
from keelwatch.live.tanks.level import Level, TankLevel
from keelwatch.live.tanks.movement import Movement
from keelwatch.live.tanks.plan import warm_fill_pct
from keelwatch.live.tanks.temperature import Thermometers
from keelwatch.ship import Ship
from keelwatch.tanks.volume import TankVolume, tank_volume
from keelwatch.wording import duration
from keelwatch_contracts.base import Quality
from keelwatch_contracts.tanks import SourceLevel, TankPlan, TankState, TankTarget

_STANDARD_C = 15.0


_inexact, _note = partial(Doubt, severity=Severity.INEXACT), partial(Doubt, severity=Severity.NOTE)


class TankTracker:
    def __init__(self, ship: Ship, tank_id: str, signals: Signals, attitude: Attitude) -> None:
        self.plan: TankPlan | TankTarget | None = None
        self.level = TankLevel(ship, tank_id, signals)
        self._tank, self._calibration = ship.tanks[tank_id], ship.calibrations[tank_id]
        self._capacity_m3 = self._calibration.capacity_m3
        self._signals, self._attitude = signals, attitude
        self._stem = f"tank.{tank_id}."
        self._thermometers = Thermometers(ship, tank_id, signals)
        self._movement = Movement(ship, tank_id)

    def cargo_depth_share(self) -> float:
        """Roughly how full a tank with level alarms is, from the level alone."""
        level = self.level.fullest() if self._tank.has_level_alarms else None
        return level.sounding_m / self._calibration.full_sounding_m if level else 0.0

    def state(self) -> TankState:
        doubts: list[Doubt] = []
        if (level := self.level.fullest()) is None:
            doubts.append(_inexact(self._signals.why_missing(*self.level.signal_names)))
        elif level.sample.is_manual:
            doubts.append(_note(f"level entered by hand {duration(level.sample.age_s)} ago"))
        volume = self._volume(level.sounding_m, doubts) if level else None
        moving, level_doubt = self._follow(level, volume) if level and volume else ({}, None)
        is_believed = level and volume and not level_doubt
        measured_c, covered_c = self._thermometers.read(
            level.sounding_m if level and is_believed else None
        )
        known = {
            "id": self._tank.id,
            "source": level.sample.source if level else None,
            "sampled_s": level.sample.sampled_s if level else None,
            "capacity_m3": self._capacity_m3,
            "temperature_c": measured_c,
            "temperature_range_c": covered_c,
            "pressure_kpa": self._signals.value(self._stem + "pressure"),
            "oxygen_pct": self._signals.value(self._stem + "oxygen"),
            "warm_fill_pct": self._warm_fill_pct(measured_c, volume),
        }
        if level is None or volume is None:
            unknown = {"quality": Quality.UNKNOWN, "problems": sentences(doubts, Severity.INEXACT)}
            return TankState.model_validate(known | unknown)
        water_m3 = self._free_water_m3(volume.volume_m3, doubts)
        contents = self._contents(volume.volume_m3, water_m3 or 0.0, measured_c, doubts)
        zero_m = self._calibration.ullage_zero_m
        problems = (
            *([level_doubt] if level_doubt else []),
            *self._attitude.problems,
            *volume.doubts,
            *sentences(doubts, Severity.INEXACT),
        )
        return TankState.model_validate(
            {
                **known,
                **contents._asdict(),
                **moving,
                "quality": Quality.DEGRADED if problems else Quality.GOOD,
                "problems": problems,
                "warnings": (*volume.warnings, *sentences(doubts, Severity.NOTE)),
                "level_doubt": level_doubt,
                "sounding_m": level.sounding_m,
                "ullage_m": None if zero_m is None else zero_m - level.sounding_m,
                "even_keel_sounding_m": volume.even_keel_sounding_m,
                "volume_m3": volume.volume_m3,
                "fill_pct": volume.fill_pct,
                "free_water_m3": water_m3,
                "levels": tuple(
                    SourceLevel(source=source, sounding_m=sounding_m, fill_pct=each.fill_pct)
                    for source, sounding_m in self.level.by_source().items()
                    if (each := self._volume(sounding_m, []))
                ),
            }
        )

    def _follow(
        self, level: Level, volume: TankVolume
    ) -> tuple[dict[str, float | None], str | None]:
        """The figures of its movement, or else why its level is not believed."""
        if level.sample.is_manual:
            return {}, None
        roll_deg = self._attitude.roll_deg
        reach_m3 = self._movement.reach_m3(roll_deg)
        if doubt := self.level.doubt(level, reach_m3, self._attitude.used_trim_m):
            self._movement.doubted()
            return {}, doubt
        self._movement.add(level, volume.volume_m3, roll_deg)
        return self._movement.figures(level, self.plan.target_m3 if self.plan else None), None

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
        if not isinstance(plan := self.plan, TankPlan):
            contents = plain_contents(self._tank, density_kg_m3, volume_m3, water_m3)
            if contents.mass_t is None:
                doubts.append(_note("mass unknown: set a cargo plan, or enter a density"))
            return contents
        temperature_c = self._planned_c() if measured_c is None else measured_c
        if measured_c is None:
            why = self._signals.why_missing(self._thermometers.signal_name)
            doubts.append(_inexact(f"temperature taken as {temperature_c:g} °C ({why})"))
        density_kg_m3 = density_kg_m3 or plan.density_kg_m3
        contents = planned_contents(plan, density_kg_m3, temperature_c, volume_m3, water_m3)
        if contents.problem:
            doubts.append(_inexact(contents.problem))
        return contents

    def _planned_c(self) -> float:
        given_c = self.plan.loading_temperature_c if isinstance(self.plan, TankPlan) else None
        return _STANDARD_C if given_c is None else given_c

    def _warm_fill_pct(self, measured_c: float | None, volume: TankVolume | None) -> float | None:
        if not isinstance(self.plan, TankPlan):
            return None
        # In a nearly empty tank the sensor reads the air, which says nothing of the cargo.
        if measured_c is None or volume is None or volume.fill_pct < 10:
            measured_c = self._planned_c()
        return warm_fill_pct(self.plan, self._capacity_m3, measured_c)

"""Which of a tank's gauges and dips gives its level, and whether that can be believed."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import NamedTuple

from keelwatch.errors import InputError
from keelwatch.live.signals import Sample, Signals
from keelwatch.ship import Ship
from keelwatch.tanks.jumps import Believed, JumpWatch, Setting
from keelwatch.tanks.volume import tank_volume
from keelwatch_contracts.readings import MANUAL_SOURCE, ManualEntry


class Level(NamedTuple):
    sample: Sample
    sounding_m: float


def _height(level: Level) -> float:
    return level.sounding_m


class TankLevel:
    def __init__(self, ship: Ship, tank_id: str, signals: Signals) -> None:
        self._calibration, self._signals = ship.calibrations[tank_id], signals
        self._is_ballast = ship.tanks[tank_id].use == "ballast"
        self._tolerance_m = ship.particulars.loading.dip_tolerance_m
        self.signal_names = f"tank.{tank_id}.sounding", f"tank.{tank_id}.ullage"
        self._dip_above_m: float | None = None  # the fullest gauge, when the dip was taken
        self._watches: dict[str, JumpWatch] = {}  # by source

    def fullest(self) -> Level | None:
        """Where two instruments disagree, the fuller reading counts."""
        return max(
            self._levels(),
            key=lambda level: (not level.sample.is_manual, level.sounding_m),
            default=None,
        )

    def by_source(self) -> dict[str, float]:
        """Each sounding, where there are several. A dip moves with the gauge from then on."""
        gauged = sorted((each for each in self._levels() if not each.sample.is_manual), key=_height)
        found = {sample.source: sounding_m for sample, sounding_m in gauged}
        if gauged and self._dip_above_m is not None:
            dipped_m = max(gauged[-1].sounding_m + self._dip_above_m, 0.0)
            found[MANUAL_SOURCE] = min(dipped_m, self._calibration.full_sounding_m)
        return found if len(found) > 1 else {}

    def hear_dips(self, entries: Iterable[ManualEntry]) -> None:
        """All that stand now. The latest that was taken beside a gauge is kept."""
        dips = [each for each in entries if each.signal in self.signal_names and each.gauged]
        self._dip_above_m = None
        if dip := min(dips, key=lambda each: each.age_s, default=None):
            with suppress(InputError):  # the ship's file has changed since
                gauged_m = max(self._sounding_m(*each) for each in dip.gauged.items())
                self._dip_above_m = self._sounding_m(dip.signal, dip.value) - gauged_m

    def doubt(self, level: Level, slosh_m3: float, trim_m: float) -> str | None:
        """Why this level cannot be believed. Call it with each level that has a volume."""
        sample, sounding_m = level
        if sample.is_manual:
            return None
        watch = self._watches.get(sample.source)
        if watch is None:
            watch = self._watches[sample.source] = JumpWatch(self._calibration)
        watch.add(sample.sampled_s, sounding_m, Setting(slosh_m3, trim_m, self._is_ballast))
        if not (watch.is_doubted and watch.believed):
            return None
        before_pct = tank_volume(self._calibration, watch.believed.sounding_m).fill_pct
        return f"the gauge jumped from {before_pct:.1f} %, faster than any pump can move the level"

    def dipped(self, signal: str, value_m: float) -> None:
        """A dip that agrees with a doubted gauge bears it out."""
        try:
            dipped_m = self._sounding_m(signal, value_m)
        except InputError:
            return  # the ship's file has changed since
        for sample, sounding_m in self._levels():
            if (watch := self._watches.get(sample.source)) and self._agrees(dipped_m, sounding_m):
                watch.believe(sample.sampled_s, sounding_m)

    @property
    def believed_m(self) -> dict[str, float]:
        """For each source that is in doubt, its last sounding that was believed."""
        return {
            source: watch.believed.sounding_m
            for source, watch in self._watches.items()
            if watch.is_doubted and watch.believed
        }

    def restore(self, believed_m: Mapping[str, float], now_s: float) -> None:
        """Doubt again what was in doubt before a restart."""
        for source, sounding_m in believed_m.items():
            within_m = min(max(sounding_m, 0.0), self._calibration.full_sounding_m)
            self._watches[source] = JumpWatch(self._calibration, Believed(within_m, now_s))

    def _levels(self) -> list[Level]:
        sounding, ullage = self.signal_names
        levels = [Level(each, each.value) for each in self._signals.samples(sounding)]
        if (zero_m := self._calibration.ullage_zero_m) is not None:
            levels += [Level(each, zero_m - each.value) for each in self._signals.samples(ullage)]
        return levels

    def _sounding_m(self, signal: str, value_m: float) -> float:
        is_ullage = signal == self.signal_names[1]
        return self._calibration.sounding_from_ullage(value_m) if is_ullage else value_m

    def _agrees(self, one_m: float, other_m: float) -> bool:
        return round(abs(one_m - other_m), 6) <= self._tolerance_m

"""What is known of each reading where entries are taken: its instrument, or else an entry."""

from collections.abc import Iterable
from contextlib import suppress

from keelwatch.errors import InputError
from keelwatch.instruments.signals import TEMPERATURES, parse_signal
from keelwatch.live.signals import Signals
from keelwatch.ship import Ship
from keelwatch.tanks.volume import tank_volume
from keelwatch_contracts.readings import ManualEntry


class KnownReadings:
    """Its volumes are of this moment, with no allowance for waves. They raise no alarm."""

    def __init__(self, ship: Ship, gauges: Signals, entries: Iterable[ManualEntry]) -> None:
        self._ship, self._gauges = ship, gauges
        self._entered = {
            entry.signal: entry.value
            for entry in entries
            if not entry.superseded and entry.age_s < entry.valid_for_s
        }

    def value(self, name: str) -> float | None:
        gauged = self._gauges.value(name)
        return self._entered.get(name) if gauged is None else gauged

    def temperatures_c(self, tank_id: str) -> list[float]:
        values = (self.value(f"tank.{tank_id}.{each}") for each in ("temperature", *TEMPERATURES))
        return [value for value in values if value is not None]

    def sounding_m(self, tank_id: str) -> float | None:
        """Where two instruments disagree, the fuller reading counts."""
        names = f"tank.{tank_id}.sounding", f"tank.{tank_id}.ullage"
        levels = [(name, each.value) for name in names for each in self._gauges.samples(name)]
        levels = levels or [(name, self._entered[name]) for name in names if name in self._entered]
        with suppress(InputError):  # an ullage, from before its reference was taken out
            return max((as_sounding_m(self._ship, *level) for level in levels), default=None)
        return None

    def volume_m3(self, tank_id: str, sounding_m: float | None) -> float | None:
        """At the ship's trim and heel. None for a level that is unknown or impossible."""
        if sounding_m is None:
            return None
        trim_m, heel_deg = self.value("hull.trim"), self.value("hull.heel")
        trim_m = self.trim_by_drafts_m() if trim_m is None else trim_m
        tank = self._ship.calibrations[tank_id]
        try:
            return tank_volume(tank, sounding_m, trim_m or 0.0, heel_deg or 0.0).volume_m3
        except InputError:
            return None

    def trim_by_drafts_m(self) -> float | None:
        fore_m, aft_m = self.value("hull.draft_fore"), self.value("hull.draft_aft")
        return None if fore_m is None or aft_m is None else fore_m - aft_m


def as_sounding_m(ship: Ship, name: str, level_m: float) -> float:
    """The figure of a sounding or an ullage signal, as a sounding."""
    signal = parse_signal(name)
    if signal.owner and signal.quantity == "ullage":
        return ship.calibrations[signal.owner].sounding_from_ullage(level_m)
    return level_m

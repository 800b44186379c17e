"""Liquid in a simulated ship's tanks, and what their gauges read."""

from collections.abc import Mapping
from random import Random

from keelwatch.ship import Ship
from keelwatch.tanks.volume import tank_volume

_GAUGE_NOISE_M = 0.002
_CLOSE_ENOUGH_M3 = 0.02


class SimulatedTanks:
    def __init__(self, ship: Ship, fills_pct: Mapping[str, float], random: Random) -> None:
        self._ship, self._random = ship, random
        self._tanks = ship.calibrations
        self.volumes_m3 = {
            id: tank.capacity_m3 * fills_pct.get(id, 0.0) / 100 for id, tank in self._tanks.items()
        }
        self.rates_m3_h: dict[str, float] = {}
        self._soundings_m = {id: tank.full_sounding_m / 2 for id, tank in self._tanks.items()}

    def leave_room_in_fuel_tanks(self) -> None:
        """A booklet's departure has them at the high-level alarm."""
        for id, tank in self._ship.tanks.items():
            if tank.use == "fuel":
                self.volumes_m3[id] = min(self.volumes_m3[id], 0.9 * self._tanks[id].capacity_m3)

    def fill_pct(self, tank_id: str) -> float:
        return 100 * self.volumes_m3[tank_id] / self._tanks[tank_id].capacity_m3

    def advance(self, step_s: float) -> None:
        for id, rate_m3_h in self.rates_m3_h.items():
            volume_m3 = self.volumes_m3[id] + rate_m3_h * step_s / 3600
            self.volumes_m3[id] = min(max(volume_m3, 0.0), self._tanks[id].capacity_m3)

    def gauges(self, trim_m: float, heel_deg: float) -> dict[str, float]:
        """Each tank's sounding, ullage and high-level switch."""
        values = {}
        for id, tank in self._tanks.items():
            sounding_m = self._sounding_m(id, trim_m, heel_deg)
            sounding_m += self._random.gauss(0, _GAUGE_NOISE_M) if sounding_m else 0.0
            values[f"tank.{id}.sounding"] = sounding_m
            if tank.ullage_zero_m:
                values[f"tank.{id}.ullage"] = tank.ullage_zero_m - sounding_m
            tripped = self.fill_pct(id) >= self._ship.tanks[id].high_switch_pct
            values[f"tank.{id}.high_switch"] = float(tripped)
        return values

    def _sounding_m(self, id: str, trim_m: float, heel_deg: float) -> float:
        """Start from the last answer, which is nearly always right already, and close in."""
        tank, wanted_m3 = self._tanks[id], self.volumes_m3[id]
        low_m, high_m, sounding_m = 0.0, tank.full_sounding_m + 1, self._soundings_m[id]
        for attempt in range(30 if wanted_m3 else 0):
            short_m3 = wanted_m3 - tank_volume(tank, sounding_m, trim_m, heel_deg).volume_m3
            if abs(short_m3) < _CLOSE_ENOUGH_M3 or (short_m3 < 0 and sounding_m == 0):
                break
            low_m, high_m = (sounding_m, high_m) if short_m3 > 0 else (low_m, sounding_m)
            sounding_m += short_m3 * tank.full_sounding_m / tank.capacity_m3
            sounding_m = (
                min(max(sounding_m, low_m), high_m) if attempt < 6 else (low_m + high_m) / 2
            )
        self._soundings_m[id] = sounding_m
        return sounding_m if wanted_m3 else 0.0

"""A tank's or a hold's contents by per cent, tonnes, volume and level."""

from functools import lru_cache

import numpy as np

from keelwatch.errors import InputError
from keelwatch.stability import Booklet
from keelwatch.stability.masses import ROUNDING_OVER
from keelwatch.stability.spaces import Space
from keelwatch.tanks.volume import Calibration, tank_volume
from keelwatch_contracts.conditions import Amounts, Measure


class Measures:
    """Of one space, upright and on an even keel. A hold's ullage is from its top to level cargo."""

    def __init__(self, space: Space, tank: Calibration | None) -> None:
        self.space, self._tank = space, tank
        self.capacity_m3 = space.capacity_m3
        self.full_m = tank.full_sounding_m if tank else float(space.depths_m[-1])
        self.ullage_zero_m = tank.ullage_zero_m if tank else self.full_m
        self._sounding_m = lru_cache(maxsize=8)(self._level_m)  # a mesh's level is slow

    def volume_m3(self, by: Measure, amount: float, density_t_m3: float) -> float:
        """Raises `InputError` if that much does not fit."""
        if by in ("ullage_m", "sounding_m"):
            return self._volume_at(by, amount)
        full, unit = {
            "fill_pct": (100.0, "%"),
            "volume_m3": (self.capacity_m3, "m³"),
            "mass_t": (self.capacity_m3 * density_t_m3, "t"),
        }[by]
        # A booklet's tonnes for a full tank are often a little over. A per cent has no such excuse.
        if not 0 <= amount <= full * (1 if by == "fill_pct" else ROUNDING_OVER):
            raise InputError(f"it holds 0 to {full:.0f} {unit}, not {amount:g} {unit}")
        return amount / full * self.capacity_m3

    def amounts(self, volume_m3: float, density_t_m3: float | None) -> Amounts:
        sounding_m, zero_m = self._sounding_m(volume_m3), self.ullage_zero_m
        return Amounts(
            fill_pct=round(100 * volume_m3 / self.capacity_m3, 4),
            mass_t=None if density_t_m3 is None else round(volume_m3 * density_t_m3, 3),
            volume_m3=round(volume_m3, 3),
            ullage_m=None if zero_m is None else round(zero_m - sounding_m, 4),
            sounding_m=round(sounding_m, 4),
        )

    def _volume_at(self, by: Measure, level_m: float) -> float:
        if by == "ullage_m" and self.ullage_zero_m is None:
            raise InputError("the ship's data has no ullage for it. Give the sounding")
        deepest_m = self.ullage_zero_m or self.full_m
        if not 0 <= level_m <= deepest_m + 0.005:
            raise InputError(f"its level is from 0 to {deepest_m:.2f} m, not {level_m:g} m")
        sounding_m = deepest_m - level_m if by == "ullage_m" else level_m
        if sounding_m <= 0:
            return 0.0
        if self._tank is None:
            return float(self.space.volume_m3(np.array(sounding_m)))
        return min(tank_volume(self._tank, sounding_m).volume_m3, self.capacity_m3)

    def _level_m(self, volume_m3: float) -> float:
        tank, volume_m3 = self._tank, min(volume_m3, self.capacity_m3)
        if not volume_m3:
            return 0.0
        if tank is None:
            return float(np.interp(volume_m3, self.space.volumes_m3, self.space.depths_m))
        if tank.table:
            return tank.table.sounding_m(volume_m3)
        assert tank.solid
        return tank.solid.level_m(volume_m3 / tank.permeability) - tank.zero_m


@lru_cache(maxsize=4)
def measures_of(booklet: Booklet) -> dict[str, dict[str, Measures]]:
    """By "tanks" or "holds", and then by id."""
    calibrations = booklet.ship.calibrations
    return {
        "tanks": {id: Measures(space, calibrations[id]) for id, space in booklet.tanks.items()},
        "holds": {id: Measures(space, None) for id, space in booklet.holds.items()},
    }

"""A tank's volume from its level, under trim and heel."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from keelwatch.errors import InputError, check_number, check_range
from keelwatch.tables.interpolation import interpolate
from keelwatch.tables.soundings import SoundingTable
from keelwatch.tanks.solids import Solid, Surface

_ZERO_ERROR_M = 0.1  # a gauge on an empty tank may read this far below zero
_OVERFLOW_M = 2.0  # and liquid may stand this far above the deck, in a pipe or a hatch
_MOST_TRIM, _MOST_HEEL_DEG = 0.25, 85.0  # a share of the length; more is no floating ship
_LEVEL_TRIM_M, _UPRIGHT_DEG = 0.05, 0.25  # less than this is not worth a warning


class TankVolume(NamedTuple):
    volume_m3: float
    fill_pct: float
    even_keel_sounding_m: float
    warnings: tuple[str, ...]
    doubts: tuple[str, ...]  # why the volume may be wrong


@dataclass(frozen=True)
class Calibration:
    """All that ties one tank's level to its volume. It has a table, a solid or both."""

    tank_id: str
    lpp_m: float
    deck_m: float  # the sounding at deck level
    mid_length_m: float
    table: SoundingTable | None
    solid: Solid | None
    permeability: float
    gauge_m: tuple[float, float, float] | None  # x, y and z of the soundings' zero
    ullage_zero_m: float | None
    doubts: tuple[str, ...] = ()  # why no volume from it can be trusted

    @cached_property
    def capacity_m3(self) -> float:
        if self.table:
            return self.table.capacity_m3
        assert self.solid
        return self.solid.capacity_m3 * self.permeability

    @cached_property
    def full_sounding_m(self) -> float:
        if self.table:
            return self.table.soundings_m[-1]
        assert self.solid
        return self.solid.top_m - self.zero_m

    @cached_property
    def mean_area_m2(self) -> float:
        return self.capacity_m3 / self.full_sounding_m

    @cached_property
    def zero_m(self) -> float:
        """The height of the soundings' zero above the baseline."""
        if self.gauge_m:
            return self.gauge_m[2]
        return self.solid.bottom_m if self.solid else 0.0

    def sounding_from_ullage(self, ullage_m: float) -> float:
        if self.ullage_zero_m is None:
            raise InputError(
                f"tank '{self.tank_id}' has no ullage reference. "
                "Give its gauge a height_m in ship.toml, or use soundings."
            )
        return self.ullage_zero_m - ullage_m

    def sounding_from_dip(self, ullage_m: float) -> float:
        """As `sounding_from_ullage`, for an ullage that a person gives: it must be in the tank."""
        deepest_m = self.sounding_from_ullage(0.0) + _ZERO_ERROR_M
        what = f"the ullage of tank '{self.tank_id}'"
        check_range(what, ullage_m, 0, round(deepest_m, 6), "m", "Give it in metres.")
        return max(self.sounding_from_ullage(ullage_m), -_ZERO_ERROR_M)


def tank_volume(
    tank: Calibration, sounding_m: float, trim_m: float = 0.0, heel_deg: float = 0.0
) -> TankVolume:
    """The net volume at a sounding, by the yard's table or else by the tank's shape.

    Args:
        tank: From `Ship.calibrations`.
        sounding_m: As read at the gauge. A level over the top reads as full.
        trim_m: Negative by the stern.
        heel_deg: Positive to starboard.

    Raises:
        InputError: If the sounding, the trim or the heel is impossible.
    """
    most_trim_m = _MOST_TRIM * tank.lpp_m
    check_range("the trim", trim_m, -most_trim_m, most_trim_m, "m")
    check_range("the heel", heel_deg, -_MOST_HEEL_DEG, _MOST_HEEL_DEG, "°")
    highest_m = max(tank.full_sounding_m, tank.ullage_zero_m or 0.0, tank.deck_m) + _OVERFLOW_M
    check_number("the sounding", sounding_m)
    if not -_ZERO_ERROR_M <= sounding_m <= highest_m:
        raise InputError(
            f"a sounding of {sounding_m:g} m is impossible in tank '{tank.tank_id}', which is "
            f"full at {tank.full_sounding_m:g} m. Check the unit."
        )
    warnings = tank.table.warnings if tank.table else ()
    if sounding_m <= 0:
        sounding_m = 0.0
        warnings += ("a zero sounding does not mean empty: this volume is an upper bound",)
    doubts = list(tank.doubts)
    if tank.table is None:
        volume_m3, level_m = _from_solid(tank, sounding_m, trim_m, heel_deg, doubts)
        volume_m3 *= tank.permeability
    else:
        volume_m3 = _from_table(tank, tank.table, sounding_m, trim_m, heel_deg, doubts)
        level_m = tank.table.sounding_m(volume_m3)
    # Rounding keeps a level that rests exactly on a threshold from reading just under it.
    fill_pct = round(100 * volume_m3 / tank.capacity_m3, 4)
    return TankVolume(volume_m3, fill_pct, level_m, warnings, tuple(doubts))


def _from_table(
    tank: Calibration,
    table: SoundingTable,
    sounding_m: float,
    trim_m: float,
    heel_deg: float,
    doubts: list[str],
) -> float:
    """Use the yard's own corrections where it gives them, and geometry for the rest."""
    trim_left_m = 0.0 if table.corrects("trim") else trim_m
    heel_left_deg = 0.0 if table.corrects("heel") else heel_deg
    if trim_left_m or heel_left_deg:
        if tank.solid:
            _, sounding_m = _from_solid(tank, sounding_m, trim_left_m, heel_left_deg, doubts)
        else:
            sounding_m += _linear_correction_m(
                tank, table, sounding_m, trim_left_m, heel_left_deg, doubts
            )
    doubts += table.outside(sounding_m, trim_m, heel_deg)
    return table.volume_m3(sounding_m, trim_m, heel_deg)


def _from_solid(
    tank: Calibration, sounding_m: float, trim_m: float, heel_deg: float, doubts: list[str]
) -> tuple[float, float]:
    """The gross volume, and the even-keel sounding that holds it."""
    assert tank.solid
    if tank.gauge_m is None:
        doubts += _uncorrected(trim_m, heel_deg)
        surface = Surface(tank.zero_m + sounding_m)
    else:
        x_m, y_m, z_m = tank.gauge_m
        tan_trim, tan_heel = trim_m / tank.lpp_m, math.tan(math.radians(heel_deg))
        surface = Surface(z_m + sounding_m - x_m * tan_trim - y_m * tan_heel, tan_trim, tan_heel)
    gross_m3 = min(tank.solid.volume_m3(surface), tank.solid.capacity_m3)
    return gross_m3, tank.solid.level_m(gross_m3) - tank.zero_m


def _linear_correction_m(
    tank: Calibration,
    table: SoundingTable,
    sounding_m: float,
    trim_m: float,
    heel_deg: float,
    doubts: list[str],
) -> float:
    """How much higher the surface stands at the tank's centre than at the gauge."""
    if tank.gauge_m is None:
        doubts += _uncorrected(trim_m, heel_deg)
        return 0.0
    x_m, y_m, _ = tank.gauge_m
    correction_m = (tank.mid_length_m - x_m) * trim_m / tank.lpp_m
    if tcgs_m := table.properties.get("tcg_m"):
        # The first row's centre is often a placeholder of zero.
        centre_m = interpolate(table.soundings_m[1:], tcgs_m[1:], sounding_m)
        correction_m += (centre_m - y_m) * math.tan(math.radians(heel_deg))
    else:
        doubts += _uncorrected(0.0, heel_deg)
    level_m = sounding_m + correction_m
    if min(level_m, tank.full_sounding_m - level_m) < abs(correction_m):
        doubts.append("the surface meets the bottom or the top: give the tank a shape to be exact")
    return correction_m


def _uncorrected(trim_m: float, heel_deg: float) -> list[str]:
    sloping = [("trim", abs(trim_m) > _LEVEL_TRIM_M), ("heel", abs(heel_deg) > _UPRIGHT_DEG)]
    if names := " or ".join(name for name, slopes in sloping if slopes):
        return [f"not corrected for {names}: give the yard's columns, or a gauge and a shape"]
    return []

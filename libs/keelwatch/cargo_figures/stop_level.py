"""What a tank's gauge reads at a given volume."""

from typing import NamedTuple

from keelwatch.errors import check_range
from keelwatch.tanks.volume import Calibration, tank_volume

_EXACT_M = 0.0005
_ABOVE_THE_TOP_M = 1.5  # a gauge at the low corner of a trimmed tank is covered before it is full


class GaugeLevel(NamedTuple):
    sounding_m: float
    ullage_m: float | None  # None for a tank with no ullage reference
    is_exact: bool  # false outside the tank's table, or where the gauge cannot show that volume


def level_at(
    tank: Calibration, volume_m3: float, trim_m: float = 0.0, heel_deg: float = 0.0
) -> GaugeLevel:
    """The lowest reading at which the tank holds this volume: the inverse of `tank_volume`.

    Args:
        tank: From `Ship.calibrations`.
        volume_m3: As it lies.
        trim_m: Negative by the stern.
        heel_deg: Positive to starboard.

    Raises:
        InputError: If the volume, the trim or the heel is impossible.
    """
    check_range("the volume", volume_m3, 0, 1.001 * tank.capacity_m3, "m³")
    volume_m3 = min(volume_m3, tank.capacity_m3 * (1 - 1e-9))
    low_m, high_m = 0.0, tank.full_sounding_m + _ABOVE_THE_TOP_M
    while volume_m3 and high_m - low_m > _EXACT_M:
        middle_m = (low_m + high_m) / 2
        if tank_volume(tank, middle_m, trim_m, heel_deg).volume_m3 < volume_m3:
            low_m = middle_m
        else:
            high_m = middle_m
    found = tank_volume(tank, low_m, trim_m, heel_deg)
    is_shown = abs(found.volume_m3 - volume_m3) <= 10 * _EXACT_M * tank.mean_area_m2
    ullage_m = None if tank.ullage_zero_m is None else tank.ullage_zero_m - low_m
    return GaugeLevel(low_m, ullage_m, not volume_m3 or (is_shown and not found.doubts))

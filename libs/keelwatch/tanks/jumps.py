"""A change of level that no pump could make."""

from typing import NamedTuple

from keelwatch.tanks.volume import Calibration, tank_volume

_STEP_SHARE, _LEAST_STEP_M = 0.02, 0.1  # from one reading to the next, however quick
_FASTEST_SHARE_H, _FASTEST_M3_H = 2.0, 300.0  # the greater of the two
_FASTEST_BALLAST_M3_H = 3000.0
_DRY_M = 0.01


class Believed(NamedTuple):
    sounding_m: float
    time_s: float


class Setting(NamedTuple):
    """What lets a level change faster than usual."""

    slosh_m3: float = 0.0  # how far a wave may carry a reading from the mean
    trim_m: float = 0.0  # the last wedge in a trimmed tank is deep, and holds little
    is_ballast: bool = False  # a ballast pump can fill a small tank in minutes


_CALM = Setting()


def could_change(
    tank: Calibration, before: Believed, sounding_m: float, time_s: float, setting: Setting = _CALM
) -> bool:
    """Whether pumps and waves could have brought the level from there to here by now.

    Args:
        tank: From `Ship.calibrations`.
        before: The last level that was believed, and its time.
        sounding_m: The level now, as read at the gauge.
        time_s: The time now.
        setting: The waves, the trim and the kind of pump.
    """
    if abs(sounding_m - before.sounding_m) <= _LEAST_STEP_M:
        return True
    pump_m3_h = _FASTEST_BALLAST_M3_H if setting.is_ballast else _FASTEST_M3_H
    pumped_m3_h = max(_FASTEST_SHARE_H * tank.capacity_m3, pump_m3_h)
    most_m3 = _STEP_SHARE * tank.capacity_m3 + pumped_m3_h * (time_s - before.time_s) / 3600
    before_m3, now_m3 = (
        tank_volume(tank, level_m, setting.trim_m).volume_m3
        for level_m in (before.sounding_m, sounding_m)
    )
    return abs(now_m3 - before_m3) <= most_m3 + 2 * setting.slosh_m3


class JumpWatch:
    """Follows one gauge. After a jump it is doubted until it comes back, or is borne out.

    It is borne out by `believe`, or once a pump could have made the change. A gauge that jumps to
    empty is never borne out by time alone: zero is what a gateway gives for a value that it lacks.
    """

    def __init__(self, tank: Calibration, believed: Believed | None = None) -> None:
        self._tank, self.believed = tank, believed
        self.is_doubted = believed is not None

    def add(self, time_s: float, sounding_m: float, setting: Setting = _CALM) -> None:
        if before := self.believed:
            if self.is_doubted and sounding_m <= _DRY_M:
                before = before._replace(time_s=time_s)
            self.is_doubted = not could_change(self._tank, before, sounding_m, time_s, setting)
        if not self.is_doubted:
            self.believed = Believed(sounding_m, time_s)

    def believe(self, time_s: float, sounding_m: float) -> None:
        self.believed, self.is_doubted = Believed(sounding_m, time_s), False

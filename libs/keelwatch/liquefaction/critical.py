"""The critical angle: where a heeling lever overtakes GZ for good."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from keelwatch.errors import InputError, check_range
from keelwatch.limits import EMERGENCY_LIST
from keelwatch.liquefaction.wedge import Wedge
from keelwatch.stability.arrays import Array
from keelwatch.stability.loading import STOWAGE_FACTORS_M3_T

_STEEPEST_DEG = 89.9  # at 90° the wedge is infinite


class Righting(NamedTuple):
    """The ship with its cargo solid. GZ runs straight between its points, from upright."""

    heel_deg: Array
    gz_m: Array
    displacement_t: float
    flooding_angle_deg: float | None = None
    to_port: bool = False  # the way that the ship heels along this curve

    @property
    def side(self) -> int:
        return -1 if self.to_port else 1


class Reserve(NamedTuple):
    """What is left of the ship's stability under a heeling lever."""

    rest_deg: float | None  # the ship's loll or list; None if it finds no rest
    overtaken_deg: float  # 0 with no reserve
    beyond_curve: bool  # GZ is still ahead where its table ends, so that is taken
    flooding_angle_deg: float | None

    @property
    def floods_first(self) -> bool:
        return self.flooding_angle_deg is not None and self.flooding_angle_deg < self.overtaken_deg

    @property
    def critical_angle_deg(self) -> float:
        """θcr, at most the flooding angle. A ship that floods before it rests has no reserve."""
        if self.flooding_angle_deg is None or not self.floods_first:
            return self.overtaken_deg
        return self.flooding_angle_deg if (self.rest_deg or 0) < self.flooding_angle_deg else 0.0

    @property
    def safe_limit_deg(self) -> float:
        return EMERGENCY_LIST.value * self.critical_angle_deg


def heeling_lever_m(wedges: Sequence[Wedge], displacement_t: float, heel_deg: Array) -> Array:
    """The lever of the shifted wedges at each heel, by equation 9 of Nesterenko's paper."""
    moments_tm = (wedge.heeling_moment_tm(heel_deg) for wedge in wedges)
    return sum(moments_tm, np.zeros(len(heel_deg))) / displacement_t


def fine_heels_deg(ship: Righting, step_deg: float = 0.05) -> Array:
    """Close enough to take a lever as straight between, and with every point of GZ among them."""
    end_deg = min(float(ship.heel_deg[-1]), _STEEPEST_DEG)
    heels_deg = np.concatenate([np.arange(0, end_deg, step_deg), ship.heel_deg])
    return np.unique(np.minimum(heels_deg, end_deg))


def critical_angle(ship: Righting, wedges: Sequence[Wedge]) -> Reserve:
    """Where the lever of the shifted wedges overtakes GZ, by Nesterenko's method.

    Args:
        ship: The GZ curve with the cargo solid, and the displacement.
        wedges: One for each hold whose cargo is liquid.

    Raises:
        InputError: If the curve, the displacement or a wedge is impossible.
    """
    _check(ship, wedges)
    heels_deg = fine_heels_deg(ship)
    return reserve_under(ship, heels_deg, heeling_lever_m(wedges, ship.displacement_t, heels_deg))


def _check(ship: Righting, wedges: Sequence[Wedge]) -> None:
    check_range("the displacement", ship.displacement_t, 1, 1e6, "t")
    if ship.flooding_angle_deg is not None:
        check_range("the flooding angle", ship.flooding_angle_deg, -180, 180, "°")
    is_curve = len(ship.heel_deg) == len(ship.gz_m) > 1 and (np.diff(ship.heel_deg) > 0).all()
    if not (is_curve and np.isfinite(ship.gz_m).all()):
        raise InputError(
            "the GZ curve needs a lever in metres for each of two or more rising heels."
        )
    for wedge in wedges:
        check_range("the length of a hold", wedge.length_m, 0, 500, "m")
        check_range("the breadth of a hold", wedge.breadth_m, 0, 500, "m")
        check_range("the stowage factor", wedge.stowage_factor_m3_t, *STOWAGE_FACTORS_M3_T, "m³/t")


def reserve_under(ship: Righting, heels_deg: Array, lever_m: Array) -> Reserve:
    """The first and last roots of GZ minus the lever. The curves may cross many times between."""
    spare_m = np.interp(heels_deg, ship.heel_deg, ship.gz_m) - lever_m
    ahead = np.flatnonzero(spare_m[1:] > 0) + 1
    if not len(ahead):
        return Reserve(None, 0.0, False, ship.flooding_angle_deg)

    def root_after(index: int) -> float:
        here_m, next_m = spare_m[index : index + 2]
        step_deg = heels_deg[index + 1] - heels_deg[index]
        return float(heels_deg[index] + step_deg * here_m / (here_m - next_m))

    first, last = int(ahead[0]), int(ahead[-1])
    beyond = last == len(heels_deg) - 1
    return Reserve(
        rest_deg=root_after(first - 1) if spare_m[first - 1] <= 0 else 0.0,
        overtaken_deg=float(heels_deg[-1]) if beyond else root_after(last),
        beyond_curve=beyond,
        flooding_angle_deg=ship.flooding_angle_deg,
    )

"""The critical angle: where a heeling lever overtakes GZ for good."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from keelwatch.liquefaction.wedge import Wedge
from keelwatch.stability.arrays import Array

_STEEPEST_DEG = 89.9  # at 90° the wedge is infinite


class Righting(NamedTuple):
    """The ship with her cargo solid. GZ runs straight between its points, from upright."""

    heel_deg: Array
    gz_m: Array
    displacement_t: float
    flooding_angle_deg: float | None = None
    to_port: bool = False  # the way that she heels along this curve

    @property
    def side(self) -> int:
        return -1 if self.to_port else 1


class Reserve(NamedTuple):
    """What is left of her stability under a heeling lever."""

    rest_deg: float | None  # her loll or list; None if she finds no rest
    overtaken_deg: float  # 0 with no reserve
    beyond_curve: bool  # GZ is still ahead where its table ends, so that is taken
    flooding_angle_deg: float | None

    @property
    def floods_first(self) -> bool:
        return self.flooding_angle_deg is not None and self.flooding_angle_deg < self.overtaken_deg

    @property
    def critical_angle_deg(self) -> float:
        """θcr, at most the flooding angle. A ship that floods before she rests has no reserve."""
        if self.flooding_angle_deg is None or not self.floods_first:
            return self.overtaken_deg
        return self.flooding_angle_deg if (self.rest_deg or 0) < self.flooding_angle_deg else 0.0

    @property
    def safe_limit_deg(self) -> float:
        return self.critical_angle_deg / 2


def heeling_lever_m(wedges: Sequence[Wedge], displacement_t: float, heel_deg: Array) -> Array:
    moments_tm = (wedge.heeling_moment_tm(heel_deg) for wedge in wedges)
    return sum(moments_tm, np.zeros(len(heel_deg))) / displacement_t


def fine_heels_deg(ship: Righting, step_deg: float = 0.05) -> Array:
    """Close enough to take a lever as straight between, and with every point of GZ among them."""
    end_deg = min(float(ship.heel_deg[-1]), _STEEPEST_DEG)
    heels_deg = np.concatenate([np.arange(0, end_deg, step_deg), ship.heel_deg])
    return np.unique(np.minimum(heels_deg, end_deg))


def critical_angle(ship: Righting, wedges: Sequence[Wedge]) -> Reserve:
    """By the paper's method."""
    heels_deg = fine_heels_deg(ship)
    return reserve_under(ship, heels_deg, heeling_lever_m(wedges, ship.displacement_t, heels_deg))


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

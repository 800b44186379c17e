"""The shifted wedge of Nesterenko's paper, for a box-shaped hold with no top or bottom."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from keelwatch.stability.arrays import Array


class Wedge(NamedTuple):
    """One hold's liquid surface."""

    length_m: float
    breadth_m: float
    stowage_factor_m3_t: float

    @property
    def free_surface_tm(self) -> float:
        """i ρ."""
        return self.length_m * self.breadth_m**3 / 12 / self.stowage_factor_m3_t

    def heeling_moment_tm(self, heel_deg: Array) -> Array:
        """w · gg1, by the paper's equation 9."""
        tan = np.tan(np.radians(heel_deg))
        mass_t = (self.breadth_m / 2) ** 2 / 2 * self.length_m * tan / self.stowage_factor_m3_t
        moment_tm: Array = mass_t * self.breadth_m / 3 * np.sqrt(4 + tan**2)
        return moment_tm


def gm_loss_m(wedges: Iterable[Wedge], displacement_t: float) -> float:
    """The heeling lever already contains it, so it is never taken off GZ as well."""
    return sum(wedge.free_surface_tm for wedge in wedges) / displacement_t

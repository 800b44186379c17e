"""What the real shift of liquids does to a ship's GZ."""

import numpy as np

from keelwatch.stability.arrays import Array, Indices, locate
from keelwatch.stability.liquid_shift import FILLS, HEELS_DEG, shift_inertias_m4
from keelwatch.stability.masses import Masses, Stowage


class LiquidShifts:
    """The shifting moments of a ship's tanks. Each tank's are worked out when first needed."""

    def __init__(self, stowage: Stowage, heels_deg: Array) -> None:
        self._spaces = stowage.spaces
        # By space, by fill, and by heel to starboard and then to port.
        self._inertias_m4 = np.zeros((len(self._spaces), len(FILLS), 2 * len(HEELS_DEG)))
        self._ready: set[int] = set()
        on_grid = [np.interp(heels_deg, HEELS_DEG, each) for each in np.eye(len(HEELS_DEG))]
        self._to_moments = np.array(on_grid) * np.sin(np.radians(heels_deg))

    def gains_m(self, masses: Masses) -> Array | None:
        """By loading, by side (starboard first) and by heel. None if no liquid is taken so."""
        savings_tm = []
        for spaces in (items.spaces for items in masses.items):
            if spaces and np.count_nonzero(spaces.shifts):
                at = spaces.shifts.any(axis=0)
                densities_t_m3 = (spaces.densities_t_m3 * spaces.shifts)[:, at]
                fills, charged_m4 = spaces.fills[:, at], spaces.inertias_m4[:, at]
                savings_tm.append(
                    self._savings_tm(spaces.numbers[at], fills, densities_t_m3, charged_m4)
                )
        return sum(savings_tm) / masses.displacement_t[:, None, None] if savings_tm else None

    def _savings_tm(
        self, spaces: Indices, fills: Array, densities_t_m3: Array, charged_m4: Array
    ) -> Array:
        """How much less the real shift heels the ship than the inertia that GM was charged.

        All but `spaces` have a row for each loading and a column for each space; a density of 0
        leaves a space out.
        """
        for number in set(spaces.tolist()) - self._ready:
            space = self._spaces[number]
            assert space.mesh
            self._inertias_m4[number] = shift_inertias_m4(space.mesh())  # gross: the safe side
            self._ready.add(number)
        lower, share = locate(FILLS, np.minimum(np.maximum(fills, FILLS[0]), FILLS[-1]))
        real_tm = (densities_t_m3 * (1 - share))[:, None] @ self._inertias_m4[spaces, lower]
        real_tm += (densities_t_m3 * share)[:, None] @ self._inertias_m4[spaces, lower + 1]
        saved_tm = (densities_t_m3 * charged_m4).sum(axis=1)[:, None] - real_tm[:, 0]
        savings_tm: Array = saved_tm.reshape(len(fills), 2, -1) @ self._to_moments
        return savings_tm

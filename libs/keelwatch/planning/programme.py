"""A mixed-integer linear programme, built piece by piece and solved by HiGHS."""

import numpy as np
from numpy.typing import ArrayLike

from keelwatch.stability.arrays import Array, Indices

_MOST_NODES = 500  # and no limit of time, so that a busy computer gives the same answer
# The costs span nine powers of ten. Where HiGHS trips over that at one scale, another serves.
_COST_SCALES = (1e-3, 1.0, 1e-5)
_SOLVER_FAILED = 4  # SciPy gives this at the limit of nodes too


class Programme:
    def __init__(self) -> None:
        self.lows, self.highs, self._costs, self._whole = (np.empty(0) for _ in range(4))
        self._rows: list[tuple[list[tuple[Indices, Array]], Array, Array]] = []
        self.gap = 1e-4  # the share of the cost within which a choice of whole numbers will do

    def variables(
        self, count: int, low: ArrayLike, high: ArrayLike, cost: ArrayLike, whole: bool = False
    ) -> Indices:
        first = len(self.lows)
        self.lows = np.append(self.lows, np.broadcast_to(low, count))
        self.highs = np.append(self.highs, np.broadcast_to(high, count))
        self._costs = np.append(self._costs, np.broadcast_to(cost, count))
        self._whole = np.append(self._whole, np.full(count, whole))
        return np.arange(first, first + count)

    def require(
        self, *terms: tuple[Indices, Array], low: ArrayLike = -np.inf, high: ArrayLike = np.inf
    ) -> None:
        """Each term is some variables, and a matrix with a column for each of them."""
        count = len(terms[0][1])
        self._rows.append((list(terms), np.broadcast_to(low, count), np.broadcast_to(high, count)))

    def keep_choices(self, values: Array) -> None:
        """Hold each whole number as it is in a solution, so that the rest is quick to solve."""
        whole = self._whole.astype(bool)
        self.lows[whole] = self.highs[whole] = values[whole].round()
        self._whole[:] = False

    def solve(self) -> Array | None:
        """The values of least cost, or None if none were found."""
        from scipy.optimize import Bounds, LinearConstraint, milp  # slow to import, and large

        blocks = []
        for terms, lows, _ in self._rows:
            blocks.append(block := np.zeros((len(lows), len(self.lows))))
            for variables, matrix in terms:
                block[:, variables] += matrix
        lows, highs = (np.concatenate([row[side] for row in self._rows]) for side in (1, 2))
        for scale in _COST_SCALES:
            result = milp(
                scale * self._costs,
                integrality=self._whole.astype(int),
                bounds=Bounds(self.lows, self.highs),
                constraints=LinearConstraint(np.vstack(blocks), lows, highs),
                options={
                    "node_limit": _MOST_NODES,
                    "presolve": bool(self._whole.any()),
                    "mip_rel_gap": self.gap,
                },
            )
            if result.x is not None or result.status != _SOLVER_FAILED:
                break
        return None if result.x is None else np.clip(result.x, self.lows, self.highs)

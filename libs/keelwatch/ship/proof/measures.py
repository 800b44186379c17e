"""The three tests that the proofs are made of: a bound, a layer's centre, and a steady rise."""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

Figures = Sequence[float]

_SAMPLED = 60
_STRIDE = 4


class Excess(NamedTuple):
    """A figure outside what is possible."""

    rows: tuple[int, ...]
    found: float
    least: float
    most: float

    @property
    def bound(self) -> float:
        """The one that it has passed."""
        return self.least if self.found < self.least else self.most

    def allowed(self, unit: str, decimals: int = 2) -> str:
        """Such as 'at most 7.50 m'."""
        word = "at least" if self.found < self.least else "at most"
        return f"{word} {self.bound:z,.{decimals}f}{'' if unit in '°' else ' '}{unit}"


def rounding(figures: Figures, coarsest: float) -> float:
    """Half of the last digit that a column gives. Round figures may be exact, hence `coarsest`."""
    sample = figures[:: len(figures) // _SAMPLED + 1]
    digit = coarsest
    while digit > 1e-6 and any(abs(math.remainder(each, digit)) > 1e-3 * digit for each in sample):
        digit /= 10
    return digit / 2


def worst(trials: Iterable[Excess]) -> Excess | None:
    """Of the trials that fail, the furthest out, with the rows of them all after its own."""
    failed = [each for each in trials if not each.least <= each.found <= each.most]
    if not failed:
        return None
    first = max(failed, key=lambda each: abs(each.found - each.bound))
    rows = dict.fromkeys(row for each in (first, *failed) for row in each.rows)
    return first._replace(rows=tuple(rows))


def outside(figures: Figures, least: float, most: float) -> Excess | None:
    """The figures that pass one pair of bounds."""
    if not figures or least <= min(figures) <= max(figures) <= most:
        return None
    return worst(Excess((row,), each, least, most) for row, each in enumerate(figures))


def spans(count: int) -> Iterator[list[tuple[int, int]]]:
    """Neighbouring rows, then ever wider pairs. A small drift shows only over many rows."""
    stride = 1
    while count > 1:
        yield list(pairwise([*range(0, count - 1, stride), count - 1]))
        if stride >= count - 1:
            return
        stride *= _STRIDE


def misplaced_layer(
    amounts: Figures, centres: Figures, bounds: Sequence[tuple[float, float]], slack: float
) -> Excess | None:
    """Whether what is added between two rows has its centre where it can be.

    The moment of the whole grows by the moment of the layer, so two rows give the layer's centre.

    Args:
        amounts: Volumes, masses or areas, rising.
        centres: Of each whole amount.
        bounds: For each step, the least and the most that its layer's centre can be.
        slack: What a whole's centre may be out by, beside its rounding.
    """
    steps = [b - a for a, b in pairwise(amounts)]
    least = [0.0, *accumulate(step * each[0] for step, each in zip(steps, bounds, strict=True))]
    most = [0.0, *accumulate(step * each[1] for step, each in zip(steps, bounds, strict=True))]
    of_amount, of_centre = rounding(amounts, 1.0), rounding(centres, 0.1)

    def trial(a: int, b: int) -> Excess:
        added, shift = amounts[b] - amounts[a], centres[b] - centres[a]
        found = centres[b] + shift * amounts[a] / added
        error = (2 * of_centre + slack) * amounts[b] + 2 * of_amount * abs(found - centres[a])
        low, high = least[b] - least[a] - error, most[b] - most[a] + error
        return Excess(tuple(range(b, a - 1, -1)), found, low / added, high / added)

    for pairs in spans(len(amounts)):
        if found := worst(trial(a, b) for a, b in pairs if amounts[b] - amounts[a] > 4 * of_amount):
            return found
    return None


def first_fall(lows: Figures, highs: Figures) -> tuple[int, int] | None:
    """Two rows that show that a figure, known only within bounds, does not keep rising."""
    peak = 0
    for row, high in enumerate(highs):
        if high < lows[peak]:
            return peak, row
        if lows[row] > lows[peak]:
            peak = row
    return None

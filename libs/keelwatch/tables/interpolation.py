"""Linear interpolation for single values. Callers flag whatever lies outside the table."""

from bisect import bisect_left
from collections.abc import Sequence


def bracket(xs: Sequence[float], x: float) -> tuple[int, int, float]:
    """The indices either side of `x` in rising `xs`, and its share of the way between them."""
    upper = bisect_left(xs, x)
    if upper == 0:
        return 0, 0, 0.0
    if upper == len(xs):
        return upper - 1, upper - 1, 0.0
    return upper - 1, upper, (x - xs[upper - 1]) / (xs[upper] - xs[upper - 1])


def interpolate(xs: Sequence[float], ys: Sequence[float], x: float) -> float:
    lower, upper, share = bracket(xs, x)
    return ys[lower] + share * (ys[upper] - ys[lower])

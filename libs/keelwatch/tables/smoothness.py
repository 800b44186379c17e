"""Finding the figure that breaks a curve. Each function returns positions in its arguments."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from operator import le, sub, truediv

_DECISIVE = 3.0  # how many times further off one of two suspects must be
_ROUGHNESS = 4.0  # a spike stands out this many times more than the curve bends around it
_STEP_SHARE = 0.15
_END_LEAP = 5.0


def out_of_order(xs: Sequence[float], ys: Sequence[float]) -> dict[int, float]:
    """The fewest figures without which `ys` never falls, each with how far out of order it is.

    Where either of two neighbours could be the wrong one, both are given.
    """
    if all(map(le, ys, ys[1:])):
        return {}
    kept = _longest_rise(ys)
    wrong: dict[int, float] = {}
    for index in sorted(set(range(len(ys))).difference(kept)):
        at = bisect_left(kept, index)
        below, above = kept[max(at - 1, 0) : at], kept[at : at + 1]
        gaps = [(ys[n] - ys[index], at - 1) for n in below] + [
            (ys[index] - ys[n], at) for n in above
        ]
        gap, rival_at = max(gaps)
        wrong |= dict.fromkeys(_suspects(xs, ys, index, kept, rival_at), gap)
    return wrong


def spikes(xs: Sequence[float], ys: Sequence[float], least: float) -> Iterator[int]:
    """Each figure that leaves a steady curve by more than `least`.

    A corner is no spike, as the curve does not come back after it.
    """
    slopes = _slopes(xs, ys)
    for n in range(1, len(xs) - 1):
        before, after = xs[n] - xs[n - 1], xs[n + 1] - xs[n]
        across = (ys[n + 1] - ys[n - 1]) / (before + after)
        off = abs(slopes[n - 1] - across) * before
        if off <= least or not 2 <= n < len(xs) - 2:
            continue
        bend = max(abs(slopes[n - 2] - across), abs(slopes[n + 1] - across))
        if off > least + max(before, after) * (_ROUGHNESS * bend + _STEP_SHARE * abs(across)):
            yield n


def leaps_at_end(xs: Sequence[float], ys: Sequence[float]) -> bool:
    """Whether a rising curve's last step is far steeper than any other."""
    slopes = _slopes(xs, ys)
    return len(slopes) > 3 and slopes[-1] > _END_LEAP * max(slopes[:-1]) > 0


def strays_at_end(xs: Sequence[float], ys: Sequence[float]) -> bool:
    """Whether the last x is far too large for a figure that takes just the usual step."""
    return (
        len(xs) > 5
        and xs[-1] - xs[-2] > _END_LEAP * (xs[-2] - xs[0])
        and 0.5 * (ys[-2] - ys[-3]) < ys[-1] - ys[-2] < 2 * (ys[-2] - ys[-3])
    )


def _slopes(xs: Sequence[float], ys: Sequence[float]) -> list[float]:
    return list(map(truediv, map(sub, ys[1:], ys), map(sub, xs[1:], xs)))


def _longest_rise(ys: Sequence[float]) -> list[int]:
    tails: list[float] = []
    ends: list[int] = []
    before = []
    for index, y in enumerate(ys):
        at = bisect_right(tails, y)
        before.append(ends[at - 1] if at else -1)
        tails[at : at + 1], ends[at : at + 1] = [y], [index]
    chain = [ends[-1]]
    while before[chain[-1]] >= 0:
        chain.append(before[chain[-1]])
    return chain[::-1]


def _suspects(
    xs: Sequence[float], ys: Sequence[float], index: int, kept: list[int], rival_at: int
) -> list[int]:
    rival = kept[rival_at]
    lower, upper = kept[max(rival_at - 2, 0) : rival_at], kept[rival_at + 1 : rival_at + 3]
    fits = all(ys[n] <= ys[index] for n in lower) and all(ys[index] <= ys[n] for n in upper)
    if not fits:
        return [index]
    guides = (lower[-1], upper[0]) if lower and upper else (*lower, *upper)
    if len(guides) < 2:
        return [index, rival]
    a, b = guides

    def off(n: int) -> float:
        return abs(ys[a] + (ys[b] - ys[a]) * (xs[n] - xs[a]) / (xs[b] - xs[a]) - ys[n])

    both = ((index, rival), (rival, index))
    return [one for one, other in both if off(one) * _DECISIVE >= off(other)]

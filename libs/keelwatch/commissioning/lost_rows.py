"""Signs that a table has lost a page: at its start, in its middle or at its end."""

import math
from collections.abc import Iterable, Iterator
from itertools import pairwise

from keelwatch.tables.curves import Curve, Fault
from keelwatch.tables.table import Table
from keelwatch.tables.tank.table import TankTable

_FULL_PCT = 95  # some tables end at the filling limit
_BOTTOM = 0.1  # of the capacity: more than this does not lie under the foot of a pipe
_LEAST_STEPS = 4  # that a lost page spans
_STRAIGHT = 0.01  # of the largest figure


def of_tank(tank: TankTable) -> list[Fault]:
    """What is not `certain` may be how the yard made the table, and is only a warning."""
    return [*_short_of_full(tank.table), *in_the_middle([tank.main]), *_no_bottom(tank)]


def in_the_middle(curves: Iterable[Curve]) -> list[Fault]:
    """The worst leap among regular steps. It matters unless the curve goes straight across it."""
    leaps = (fault for curve in curves for fault in _leaps(curve))
    return sorted(leaps, key=lambda fault: not fault.certain)[:1]


def _leaps(curve: Curve) -> Iterator[Fault]:
    good, xs, ys = curve.sound()
    steps = [b - a for a, b in pairwise(xs)]
    for at in range(2, len(steps) - 1):
        usual, gap = steps[at - 1], steps[at]
        if gap < _LEAST_STEPS * usual or good[at + 1] > good[at] + 1:
            continue
        if all(math.isclose(steps[n], usual, rel_tol=0.01) for n in (at - 2, at + 1)):
            before, across, after = ((ys[n + 1] - ys[n]) / steps[n] for n in (at - 1, at, at + 1))
            # A parabola that leaves one end at that end's slope is this far off at its middle.
            off = min(abs(before - across), abs(after - across)) * gap / 4
            yield Fault(
                f"{curve.place(good[at], good[at + 1])}: the table leaps by {gap:g} m between "
                f"steps of {usual:g} m, so a page may be missing. Compare it with the book, and "
                "add the rows.",
                certain=off > _STRAIGHT * max(map(abs, ys)),
            )


def _no_bottom(tank: TankTable) -> Iterator[Fault]:
    good, xs, ys = tank.main.sound()
    if not tank.faults and xs[0] and ys[0] > _BOTTOM * ys[-1] > 0:
        yield Fault(
            f"{tank.main.place(good[0])}: its least volume is {100 * ys[0] / ys[-1]:.0f} % of its "
            "greatest, so the tank's bottom may be missing. Compare it with the book.",
            certain=False,
        )


def _short_of_full(table: Table) -> Iterator[Fault]:
    """A tank that has lost its last page looks like a smaller one, but for its fill."""
    fills = table.column("fill_pct").values if "fill_pct" in table.header else [0.0]
    top_pct = max(fills[0], fills[-1])
    if not math.isnan(fills[0] + fills[-1]) and 1 < top_pct < _FULL_PCT:  # up to 1 they are shares
        yield Fault(
            f"{table.where}: it ends at a fill of {top_pct:g} %, so its last rows are missing. "
            "Add them. If that column is no fill, leave it out with --columns."
        )

"""A column of ullages beside the soundings."""

import math
from itertools import pairwise
from statistics import median

from keelwatch.tables import smoothness
from keelwatch.tables import vocabulary as words
from keelwatch.tables.curves import Curve, Levels, column_curve, consecutive
from keelwatch.tables.table import Column, Table

_SAME_HEIGHT_M = 0.02
_MOST_ROWS = 0.8  # if fewer than this share agree, the two are not measured along one pipe


def read_ullages(table: Table, levels: Levels, column: Column) -> Curve | None:
    """With no unit, theirs is the one that adds up with the soundings."""
    rows = [(row, x) for row, x in levels if not math.isnan(column.values[row])]
    curve = column_curve(table, rows, column)
    if column.doubt and (size := _fitting_size(curve)):
        curve = column_curve(table, rows, column, size)
    elif column.doubt or len(curve.sound().xs) < 2:
        return None
    good, xs, ys = curve.sound()
    for n in smoothness.out_of_order(xs, [-y for y in ys]):
        curve.blame([good[n]], f"{curve.shown(good[n])} is out of order among the ullages")
    _check_sums(curve, _SAME_HEIGHT_M + (0.0 if column.doubt else column.resolution))
    return curve


def _fitting_size(curve: Curve) -> float | None:
    _, xs, ys = curve.sound()
    sizes = [(b - a) / (p - q) for (a, p), (b, q) in pairwise(zip(xs, ys, strict=True)) if p != q]
    fitting = (s for s in words.SIZES["m"].values() if sizes and abs(median(sizes) / s - 1) < 0.1)
    return next(fitting, None)


def _check_sums(curve: Curve, tolerance_m: float) -> None:
    """Where sounding and ullage make one height in most rows, a row that differs is wrong."""
    sums_m = {index: x + y for index, x, y in zip(*curve.sound(), strict=True) if y}
    usual_m = median(sums_m.values() or [0.0])
    wrong = [index for index, sum_m in sums_m.items() if abs(sum_m - usual_m) > tolerance_m]
    if len(wrong) <= (1 - _MOST_ROWS) * len(sums_m):
        for run in consecutive(wrong):
            why = (
                f"{curve.shown(run[0])} and its sounding add up to {sums_m[run[0]]:g} m, "
                f"and those of other rows to {usual_m:g} m"
            )
            curve.blame(run, why, certain=False)

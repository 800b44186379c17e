"""Limits over many loadings at once, in a form that is nearly linear in the masses."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from keelwatch.bulk.layout import Layout
from keelwatch.limits import (
    BENDING,
    HOLD_MASS,
    LEAST_MASS,
    LOAD_LINE,
    PAIR_MASS,
    SHEAR,
    Limit,
)
from keelwatch.stability import Series
from keelwatch.stability.arrays import Array, Mask
from keelwatch.stability.criteria import Check
from keelwatch.stability.hold_limits import HoldLimits
from keelwatch.stability.hold_rows import MassCurves
from keelwatch.stability.rules import judge

# How much of each unit counts as an excess of 1, so that different limits can be compared.
SCALES = {"%": 1.0, "m": 0.05, "t": 100.0, "°": 0.1}
_DECIMALS = {"%": 1, "m": 2, "t": 0, "°": 1}
_UNKNOWN_EXCESS = 1000.0


class Fault(NamedTuple):
    """A limit that is broken."""

    code: str
    text: str  # such as "Bending moment at frame 117: 104.0 %, at most 100.0 %"
    limit: str  # the same without the value


class Bounds:
    """`excess` has a row for each loading and a column for each limit. Over 0, that is broken.

    A check's values may run by place as well, and its limits by segment of a curve.
    """

    def __init__(self, series: Series, bounds: Iterable[Check]) -> None:
        self.series, self._bounds = series, list(bounds)
        blocks = [
            (_columns(b.values) - _columns(b.limits)) * (-1 if b.at_least else 1) / SCALES[b.unit]
            for b in self._bounds
        ]
        self._widths = [block.shape[1] for block in blocks]
        self.excess: Array = np.nan_to_num(np.hstack(blocks), nan=_UNKNOWN_EXCESS)

    @property
    def codes(self) -> Sequence[str]:
        return [b.code for b, n in zip(self._bounds, self._widths, strict=True) for _ in range(n)]

    @property
    def doubted(self) -> Mask:
        """The loadings that lie outside a table that these checks rest on."""
        has_girder = any(check.code in (SHEAR.code, BENDING.code) for check in self._bounds)
        return self.series.doubted_in("hydrostatics", *(["bonjean"] if has_girder else []))

    def fault(self, row: int, column: int) -> Fault:
        number = int(np.cumsum(self._widths).searchsorted(column, side="right"))
        bound, at = self._bounds[number], column - sum(self._widths[:number])
        shape = len(self.excess), self._widths[number]
        value, limit = (
            _figure(np.broadcast_to(_columns(each), shape)[row, at], bound.unit)
            for each in (bound.values, bound.limits)
        )
        name = bound.name
        if bound.x_m is not None:
            name += f" at {self.series.booklet.place(bound.x_m[at])}"
        limit = f"{'at least' if bound.at_least else 'at most'} {limit}"
        return Fault(bound.code, f"{name}: {value}, {limit}", f"{name}, {limit}")

    def worst(self, row: int = 0) -> Fault | None:
        column = int(self.excess[row].argmax())
        return self.fault(row, column) if self.excess[row, column] > 1e-6 else None


def _columns(values: Array | float) -> Array:
    array = np.asarray(values, dtype=float)
    return array if array.ndim == 2 else array.reshape(-1, 1)


def _figure(value: float, unit: str) -> str:
    if value != value:
        return "unknown"
    return f"{value:z,.{_DECIMALS[unit]}f}{'' if unit == '°' else ' '}{unit}"


def girder(series: Series, most_pct: float = SHEAR.value) -> Iterator[Check]:
    if (strength := series.strength) is None:
        return
    for row, name, values, limits in (
        (SHEAR, "Shear force", strength.shear_kn, strength.shear_min_kn),
        (SHEAR, "Shear force", strength.shear_kn, strength.shear_max_kn),
        (BENDING, "Bending moment (sagging)", strength.bending_knm, strength.sagging_knm),
        (BENDING, "Bending moment (hogging)", strength.bending_knm, strength.hogging_knm),
    ):
        if (known := ~np.isnan(limits)).any():
            shares_pct = 100 * values[:, known] / limits[known]
            yield Check.of(row, shares_pct, most_pct, name=name, x_m=strength.x_m[known])


def load_line(series: Series) -> Iterator[Check]:
    if series.booklet.ship.particulars.summer_draft_m:
        name = "Draft amidships, by the load line"
        yield Check.of(LOAD_LINE, series.draft_mid_m, series.load_line_m, name=name)


def draft_bounds(series: Series, limit: Limit, most_m: float | None) -> Iterator[Check]:
    """Both ends against a port's or a berth's limit, if there is one."""
    if most_m is not None:
        for end, drafts_m in (("aft", series.draft_aft_m), ("forward", series.draft_fore_m)):
            name = limit.name.replace("Draft", f"Draft {end}")
            yield Check.of(limit, drafts_m, most_m, name=name)


def masses_by_draft(
    series: Series, layout: Layout, limits: HoldLimits, masses_t: Array
) -> Iterator[Check]:
    for curves in limits.curves[series.loading.mode]:
        yield from mass_bounds(series, layout, curves, masses_t)


def mass_bounds(
    series: Series, layout: Layout, curves: MassCurves, masses_t: Array
) -> Iterator[Check]:
    columns, fixed_t = layout.columns(curves.holds, curves.tanks)
    total_t, draft_m = masses_t[:, columns].sum(axis=1) + fixed_t, series.draft_at(curves.x_m)
    row, kind = (HOLD_MASS, "hold") if len(curves.holds) == 1 else (PAIR_MASS, "holds")
    name = f"Mass in {kind} {' and '.join(curves.holds)} for the draft"
    yield Check.of(row, total_t, _ceiling(curves.drafts_m, curves.most_t, draft_m), name=name)
    if curves.least_t.any():
        least_t = -_ceiling(curves.drafts_m, -curves.least_t, draft_m)
        yield Check.of(LEAST_MASS, total_t, least_t, name=name)


def _ceiling(drafts_m: Array, masses_t: Array, draft_m: Array) -> Array:
    """Columns whose least is the curve. Past an end it goes on straight, if that is stricter.

    A concave curve, as manuals' are, is the least of its segments' lines. Given so, its corners
    cannot mislead a linear programme.
    """
    slopes = np.diff(masses_t) / np.diff(drafts_m)
    lines_t = masses_t[:-1] + slopes * (draft_m[:, None] - drafts_m[:-1])
    if (np.diff(slopes) <= 1e-6).all():
        top_t = np.full((len(draft_m), 1), masses_t.max())
        return lines_t if 0 in slopes else np.hstack([lines_t, top_t])
    inside_t = np.interp(draft_m, drafts_m, masses_t)
    beyond_t = np.where(draft_m < drafts_m[0], lines_t[:, 0], lines_t[:, -1])
    outside = (draft_m < drafts_m[0]) | (draft_m > drafts_m[-1])
    return np.where(outside, np.minimum(inside_t, beyond_t), inside_t)[:, None]


def air_drafts_m(series: Series, layout: Layout, limits: HoldLimits) -> Array:
    """From the water to the top of each hatch. NaN where its height is not known."""
    return np.column_stack(
        [
            limits.hatch_tops_m.get(id, np.nan) - series.draft_at(x_m)
            for id, x_m in zip(layout.holds, layout.x_m[layout.cargo], strict=True)
        ]
    )


def verdict(series: Series) -> tuple[int, Fault] | None:
    """The first loading that the full calculation does not pass, and why."""
    checks = judge(series).values()
    bad = np.any([check.failed for check in checks], axis=0) | series.doubted
    if not bad.any():
        return None
    row = int(bad.argmax())
    for check in checks:
        if (criterion := check.criterion(row)).status == "fail":
            return row, Fault(criterion.code, criterion.text, criterion.name)
    doubt = series.doubts(row)[0]
    return row, Fault("tables", f"The tables do not reach: {doubt}", f"The tables' reach ({doubt})")

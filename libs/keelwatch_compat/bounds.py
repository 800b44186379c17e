"""The hold planner's own limits and ballast, which the verdict and `planning` have replaced."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from keelwatch.bulk.layout import Layout
from keelwatch.limits import HOLD_MASS, LEAST_MASS, LOAD_LINE, PAIR_MASS, PORT_DRAFT, Limit
from keelwatch.planning.programme import Programme
from keelwatch.stability import Series
from keelwatch.stability.arrays import Array, Indices
from keelwatch.stability.criteria import Check
from keelwatch.stability.hold_limits import HoldLimits
from keelwatch.stability.hold_rows import MassCurves

AT_LEAST, AT_MOST = True, False


class Bound(NamedTuple):
    """`Bounds` takes it as it takes a `Check`."""

    code: str
    name: str
    unit: str
    at_least: bool
    values: Array
    limits: Array | float
    x_m: Array | None = None
    parts: None = None


def deepest(series: Series, code: str, why: str, most_m: float | None) -> Iterator[Check]:
    return _draft_bounds(series, PORT_DRAFT._replace(code=code, name=f"Draft, {why}"), most_m)


def load_line(series: Series) -> Iterator[Check]:
    if series.booklet.ship.particulars.summer_draft_m:
        name = "Draft amidships, by the load line"
        yield Check.of(LOAD_LINE, series.draft_mid_m, series.load_line_m, name=name)


def _draft_bounds(series: Series, limit: Limit, most_m: float | None) -> Iterator[Check]:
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


def add_ballast(programme: Programme, layout: Layout) -> Indices:
    return layout.water.at_end(programme)


def without_slivers(
    programme: Programme, layout: Layout, values: Array, ballast: Indices, breach: Indices
) -> Array:
    return layout.water.without_slivers(programme, values, [ballast], breach)


def tidy_ballast_t(layout: Layout, ballast_t: Array) -> Array:
    return layout.water.tidy_t(ballast_t)

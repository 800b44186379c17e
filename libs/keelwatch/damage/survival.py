"""One stage of flooding, and the criteria by which a ship survives it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from keelwatch import limits
from keelwatch.damage.floating import Afloat
from keelwatch.damage.righting import HEELS_DEG, Curves, first_fall
from keelwatch.damage.spaces import Subdivision
from keelwatch.hull.immersion import Planes
from keelwatch.hull.mesh import Floats
from keelwatch.limits import Limit
from keelwatch.ship.subdivision import Opening
from keelwatch.stability.condition import GzCurve
from keelwatch.stability.criteria import Criterion

FINAL = 6  # the stage after the five intermediate ones
LOST_PCT = -100.0  # the margin of a ship that sinks or capsizes, and the least there is
RANGE_THAT_COUNTS_DEG = 2 * limits.FLOODED_RANGE.value  # any more is not the least margin
_ZERO_LIMIT_SCALE_M = 1.0  # against a limit of zero, so much is a margin of 100 %

Fate = Literal["floats", "capsizes", "sinks"]


class Standard(NamedTuple):
    """What differs between the rules for tankers and for bulk carriers."""

    heel: Limit
    heel_deck_dry: Limit
    gm: Limit | None = None


TANKERS = Standard(limits.FLOODED_HEEL, limits.FLOODED_HEEL_DECK_DRY)
BULK_CARRIERS = Standard(
    limits.HOLD_FLOODED_HEEL, limits.HOLD_FLOODED_HEEL_DECK_DRY, limits.HOLD_FLOODED_GM
)


class Rest(NamedTuple):
    """Where a flooded ship settles, and what stability is left there."""

    draft_aft_m: float
    draft_fore_m: float
    heel_deg: float
    gm_m: float  # the slope of GZ at rest
    upright_gm_m: float  # below zero, the heel is a loll
    range_deg: float  # past rest, to where GZ vanishes or an unprotected opening goes under
    greatest_gz_m: float  # within the first 20° of that range
    area_m_rad: float  # likewise
    deck_freeboard_m: float  # the least; below zero, the deck edge is under water
    openings_m: dict[str, float]  # above the water, lowest first. None that leads to the flooding
    range_ends_at: str | None  # the opening, if it is one that ends the range
    waterplane: tuple[float, float, float]  # the fields of `Planes`

    @property
    def draft_mid_m(self) -> float:
        return (self.draft_aft_m + self.draft_fore_m) / 2


@dataclass(frozen=True, eq=False)
class Stage:
    number: int  # from 1 to `FINAL`
    standard: Standard
    fate: Fate
    rest: Rest | None  # None unless the ship floats
    gz: GzCurve  # every 5°, as far as it was worked out

    @cached_property
    def criteria(self) -> tuple[Criterion, ...]:
        if not (rest := self.rest):
            return ()
        standard = self.standard
        heel = standard.heel_deck_dry if rest.deck_freeboard_m > 0 else standard.heel
        ends = rest.range_ends_at and f"Range of stability, until '{rest.range_ends_at}' floods"
        criteria = [
            judged(heel, abs(rest.heel_deg)),
            judged(limits.FLOODED_RANGE, rest.range_deg, ends),
            judged(limits.FLOODED_GZ, rest.greatest_gz_m),
            judged(limits.FLOODED_AREA, rest.area_m_rad),
        ]
        if lowest := next(iter(rest.openings_m), None):
            name = f"Height of '{lowest}' above the water"
            criteria.insert(0, judged(limits.FLOODED_OPENING, rest.openings_m[lowest], name))
        if standard.gm and self.number == FINAL:
            criteria.append(judged(standard.gm, rest.upright_gm_m))
        return tuple(criteria)

    @cached_property
    def margin_pct(self) -> float:
        return min(map(margin_pct, self.criteria), default=LOST_PCT)


def judged(limit: Limit, value: float, name: str | None = None) -> Criterion:
    """A figure against a row of the table of limits."""
    status: Literal["pass", "fail"] = "fail" if limit.is_broken_by(value) else "pass"
    name = name or limit.name
    return Criterion(limit.code, name, status, value, limit.value, limit.unit, limit.at_least)


def margin_pct(criterion: Criterion) -> float:
    """How far inside its limit a figure is, as a share of the limit. Negative if it fails."""
    assert criterion.value is not None and criterion.limit is not None
    inside = (criterion.value - criterion.limit) * (1 if criterion.at_least else -1)
    margin = max(100 * inside / (criterion.limit or _ZERO_LIMIT_SCALE_M), LOST_PCT)
    return min(margin, -1e-9) if criterion.status == "fail" else margin


def stages_of(
    subdivision: Subdivision,
    standard: Standard,
    traced: tuple[Curves, Afloat],
    flooded: Sequence[Sequence[str]],
    numbers: Sequence[int],
) -> list[Stage]:
    """For each ship of the curves, with its flooded spaces and stage: the worse of its sides."""
    curves, afloat = traced
    openings = subdivision.ship.particulars.openings
    counted = [[each.leads_to not in spaces for each in openings] for spaces in flooded]
    counts = np.array(counted, bool).reshape(len(flooded), -1)[curves.ship]
    stages: dict[int, Stage] = {}
    for row, rest in enumerate(_rests(subdivision, curves, afloat, counts)):
        if curves.is_other_side[row] and rest is None:
            continue  # there is no loll to that side
        ship, known = int(curves.ship[row]), ~np.isnan(curves.gz_m[row])
        side: Literal["port", "starboard"] = "starboard" if curves.side[row] > 0 else "port"
        gz = GzCurve(side, HEELS_DEG[known], curves.gz_m[row, known])
        fate: Fate = "floats" if rest else "capsizes" if known.sum() > 1 else "sinks"
        stage = Stage(numbers[ship], standard, fate, rest, gz)
        if ship not in stages or _is_worse(stage, stages[ship]):
            stages[ship] = stage
    return list(stages.values())


def _is_worse(stage: Stage, other: Stage) -> bool:
    """By margin, and then by range. Rounding alone does not turn a symmetric ship to port."""
    if not (stage.rest and other.rest):
        return False
    if abs(apart_pct := stage.margin_pct - other.margin_pct) > 0.05:
        return apart_pct < 0
    is_shorter = stage.rest.range_deg < other.rest.range_deg - 0.05
    return stage.margin_pct < 0 <= other.margin_pct or (is_shorter and other.margin_pct >= 0)


def _rests(
    subdivision: Subdivision, curves: Curves, afloat: Afloat, counts: NDArray[np.bool_]
) -> Iterator[Rest | None]:
    ship, planes = subdivision.ship.particulars, afloat.planes
    rest_deg = curves.side * np.degrees(afloat.heel_rad)
    range_deg, ended_by = _ranges(curves, rest_deg, ship.openings, counts)
    span_deg = np.minimum(range_deg, limits.FLOODED_RANGE.value)
    heels_deg = rest_deg[:, None] + span_deg[:, None] * np.linspace(0, 1, 41)
    levers_m = np.nan_to_num(curves.levers_m(heels_deg)).clip(0)
    figures = np.column_stack(
        [
            planes.drafts_m(0.0),
            planes.drafts_m(ship.lpp_m),
            np.degrees(afloat.heel_rad),
            afloat.gz_slope_m,
            curves.upright_gm_m,
            range_deg,
            levers_m.max(axis=1),
            np.trapezoid(levers_m, np.radians(heels_deg)),
            planes.freeboards_m(subdivision.deck_edge_m).min(axis=0),
        ]
    ).tolist()
    points_m = np.reshape([(each.x_m, each.y_m, each.z_m) for each in ship.openings], (-1, 3))
    heights_m, ids = planes.freeboards_m(points_m).T, [each.id for each in ship.openings]
    for row, waterplane in enumerate(zip(*(each.tolist() for each in planes), strict=True)):
        order = heights_m[row].argsort()
        order = order[counts[row, order]]
        pairs = zip(order.tolist(), heights_m[row, order].tolist(), strict=True)
        openings_m = {ids[at]: height_m for at, height_m in pairs}
        ender = ids[ended_by[row]] if ended_by[row] >= 0 else None
        yield (
            Rest._make([*figures[row], openings_m, ender, waterplane])
            if afloat.found[row]
            else None
        )


def _ranges(
    curves: Curves, rest_deg: Floats, openings: Sequence[Opening], counts: NDArray[np.bool_]
) -> tuple[Floats, NDArray[np.intp]]:
    """Each range of stability, and the opening that ends it, or -1."""
    fine_deg = curves.fine_deg
    past_rest = fine_deg[:, 1:] > np.fmax(rest_deg, curves.rest_deg)[:, None]
    gz_m = curves.levers_m(fine_deg)
    last_deg = np.where(np.isnan(gz_m), 0.0, fine_deg).max(axis=1)
    end_deg = np.fmin(first_fall(gz_m, past_rest & (gz_m[:, 1:] <= 0)), last_deg)
    ended_by = np.full(len(end_deg), -1)
    planes: Planes = curves.planes(fine_deg)
    up = planes.axes()[2]
    for at, opening in enumerate(openings):
        if opening.kind == "unprotected":
            point_m = opening.x_m, opening.y_m, opening.z_m
            height_m = np.tensordot(point_m, up, 1) - planes.height_m
            under_deg = first_fall(height_m, past_rest & (height_m[:, 1:] <= 0))
            sooner = counts[:, at] & (under_deg < end_deg)
            end_deg[sooner], ended_by[sooner] = under_deg[sooner], at
    return np.maximum(end_deg - rest_deg, 0.0), ended_by

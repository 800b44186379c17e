"""A sequence of moves, worked out as the plan that is shown."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Literal

import numpy as np

from keelwatch.bulk import remarks
from keelwatch.bulk.alongside import NO_HOLD, Alongside, Move
from keelwatch.bulk.bounds import air_drafts_m
from keelwatch.bulk.distribution import Distribution
from keelwatch.bulk.layout import Layout
from keelwatch.bulk.order import sailing
from keelwatch.bulk.plan import Figures, Plan, Pour, Step, Stow, Transfer
from keelwatch.limits import UNDER_KEEL
from keelwatch.planning.voyage import left_on_arrival_t, on_arrival
from keelwatch.stability import Bulk, Series
from keelwatch.stability.arrays import Array, known
from keelwatch.stability.criteria import Check
from keelwatch.stability.rules import judge

_MOMENTS = 12


def plan_of(
    alongside: Alongside, end: Distribution, moves: Sequence[Move], notes: Sequence[str]
) -> Plan:
    """`notes` follow those that the figures themselves call for."""
    layout, order = alongside.layout, alongside.order
    start, wet = layout.arrival, layout.ballast_holds
    holds = {
        id: start.holds[id] if id in wet else Bulk(start.holds[id].mass_t, float(factor_m3_t))
        for id, factor_m3_t in zip(layout.holds, end.factors_m3_t, strict=True)
    }
    kinds = {**layout.stows, **{id: start.stows[id] for id in wet}}
    left_t = left_on_arrival_t(layout.booklet.ship, start, order.voyage)
    arrival_t = end.masses_t if end.arrival_t is None else end.arrival_t
    leaving = layout.afloat(sailing(start, order), end.masses_t, end.factors_m3_t)
    arriving = layout.afloat(on_arrival(start, left_t, order.voyage), arrival_t, end.factors_m3_t)
    at_start, at_end = alongside.series(layout.start_t), alongside.series(end.masses_t)
    plan = Plan(
        ship=layout.booklet.ship.particulars.name,
        order=order,
        arrival=replace(start, holds=holds, stows=kinds, mode="harbour"),
        stows=stows(layout, end),
        rejected=end.rejected,
        start=_figures(alongside, at_start, judge(at_start)),
        steps=tuple(_steps(alongside, end, moves)),
        departure=_figures(alongside, leaving, judge(leaving)),
        not_assessed=remarks.not_assessed(alongside, (leaving, arriving, at_end)),
        notes=(),
        destination=_figures(alongside, arriving, judge(arriving)),
        consumed=tuple(Transfer(id, start.tanks[id].mass_t, t) for id, t in left_t.items()),
        on_passage=_transfers(layout, end.masses_t, arrival_t),
    )
    return replace(plan, notes=remarks.notes(plan, leaving, arriving, notes))


def stows(layout: Layout, end: Distribution) -> tuple[Stow, ...]:
    masses_t, factors = end.masses_t[layout.cargo].tolist(), end.factors_m3_t.tolist()
    return tuple(
        Stow(
            hold=id,
            cargo=end.parcels.get(id),
            mass_t=mass_t,
            stowage_factor_m3_t=factor_m3_t if mass_t else None,
            fill_pct=100 * mass_t * factor_m3_t / layout.booklet.holds[id].capacity_m3,
        )
        for id, mass_t, factor_m3_t in zip(layout.holds, masses_t, factors, strict=True)
    )


def _steps(alongside: Alongside, end: Distribution, moves: Sequence[Move]) -> Iterator[Step]:
    layout, start_t = alongside.layout, alongside.layout.start_t
    worked = (end.masses_t != start_t)[layout.cargo]
    middle_m = float(np.median(layout.x_m[layout.cargo][worked])) if worked.any() else 0.0
    for hold, end_t, trimming, second in moves:
        moments_t = alongside.during(start_t[None], end_t[None], _MOMENTS)[0]
        series = alongside.series(np.vstack([start_t, moments_t]))
        checks = judge(series)
        holds = [at for at in (hold, second) if at != NO_HOLD]
        pours = [
            Pour(
                hold=(id := layout.holds[at]),
                mass_t=round(float(end_t[at] - start_t[at]), 6),
                cargo=end.parcels.get(id) or alongside.order.name_of_discharge(id),
                loader=number,
            )
            for number, at in enumerate(holds, 1)
        ]
        if len(pours) == 1 and alongside.order.loaders > 1 and layout.x_m[hold] < middle_m:
            pours = [replace(pours[0], loader=2)]
        kind: Literal["pour", "trimming"] = "trimming" if trimming else "pour"
        yield Step(
            kind=kind if pours else "ballast",
            hold=pours[0].hold if pours else None,
            mass_t=pours[0].mass_t if pours else 0.0,
            ballast=_transfers(layout, start_t, end_t),
            duration_h=float(np.max(alongside.hours(end_t - start_t))),
            end=_figures(alongside, series, checks, holds),
            peak_shear_pct=known(checks["shear"].values.max()),
            peak_bending_pct=known(checks["bending"].values.max()),
            cargo=pours[0].cargo if pours else None,
            loader=pours[0].loader if pours else 1,
            second=pours[1] if len(pours) > 1 else None,
        )
        start_t = end_t


def _transfers(layout: Layout, start_t: Array, end_t: Array) -> tuple[Transfer, ...]:
    spaces = [(id, False) for id in layout.tanks] + [(id, True) for id in layout.ballast_holds]
    each = zip(
        spaces, start_t[layout.ballast].tolist(), end_t[layout.ballast].tolist(), strict=True
    )
    return tuple(Transfer(id, a, b, is_hold) for (id, is_hold), a, b in each if a != b)


def _figures(
    alongside: Alongside, series: Series, checks: Mapping[str, Check], holds: Sequence[int] = ()
) -> Figures:
    """Of the series' last loading. The air draft is that of `holds`, or else of the highest."""
    air_m = air_drafts_m(series, alongside.layout, alongside.limits)[-1]
    clearance = checks.get(UNDER_KEEL.code)
    return Figures(
        displacement_t=float(series.displacement_t[-1]),
        draft_aft_m=float(series.draft_aft_m[-1]),
        draft_mid_m=float(series.draft_mid_m[-1]),
        draft_fore_m=float(series.draft_fore_m[-1]),
        trim_m=float(series.trim_m[-1]),
        heel_deg=known(series.heel_deg[-1]),
        gm_m=float(series.gm_m[-1]),
        air_draft_m=known((air_m[list(holds)] if holds else air_m).max()),
        shear_pct=known(checks["shear"].values[-1]),
        bending_pct=known(checks["bending"].values[-1]),
        under_keel_m=known(clearance.values[-1]) if clearance else None,
    )

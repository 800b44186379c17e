"""A loading against the limits of its holds and tanks, and against the Grain Code."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from keelwatch import limits
from keelwatch.doubts import Doubt, named
from keelwatch.stability.arrays import Mask, in_any
from keelwatch.stability.criteria import Check
from keelwatch.stability.grain import LEAST_STOWAGE_FACTOR_M3_T
from keelwatch.stability.hold_rows import MassRows
from keelwatch.stability.loading import SEA_WATER_T_M3, SOLID
from keelwatch.stability.masses import PRESSED_UP, RESIDUE, Contents
from keelwatch.stability.series import Series


def hold_checks(series: Series) -> Iterator[Check]:
    """The greatest and least mass in each hold and pair, and the load on each tank top."""
    booklet = series.booklet
    if not booklet.holds:
        return
    rows = booklet.hold_limits.rows[series.loading.mode]
    masses_t = series.contents.masses_t
    loaded = masses_t[:, booklet.stowage.holds] > 0
    afloat = series.gaps("hydrostatics")
    for limit, part, lacking in (
        (limits.HOLD_MASS, rows.holds, "greatest mass"),
        (limits.PAIR_MASS, rows.pairs, "limit"),
    ):
        gaps = _lacking(part.lacking, loaded, f"the ship's data has no {lacking}")
        if part.names:
            limits_t = part.limits_t(series.draft_mid_m, series.trim_m)
            values_t = masses_t @ part.counted
            yield Check.worst(limit, values_t, limits_t, part.names, gaps + afloat, decimals=0)
        elif gaps:
            yield Check.of(limit, series.unknown, gaps=gaps)
    if rows.least.names:
        yield _least_masses(series, rows.least, afloat)
    yield from _tank_tops(series, loaded)


def _least_masses(series: Series, rows: MassRows, gaps: tuple[Doubt, ...]) -> Check:
    """A double bottom counts towards the least mass. Without it a shortfall is in doubt."""
    masses_t, least_t = series.contents.masses_t, rows.limits_t(series.draft_mid_m, series.trim_m)
    known_t = masses_t @ rows.counted
    perhaps_t = known_t + masses_t @ rows.beneath
    unsure = (known_t < least_t - 0.5) & (perhaps_t >= least_t)
    if not unsure.any():
        return Check.worst(limits.LEAST_MASS, known_t, least_t, rows.names, gaps, decimals=0)
    reason = "it is kept only with the double bottom, whose tanks the ship's data does not name"
    gaps += (Doubt(reason, in_any(unsure)),)
    values_t = np.where(unsure, least_t, known_t)
    check = Check.worst(limits.LEAST_MASS, values_t, least_t, rows.names, gaps, decimals=0)
    assert check.parts
    return replace(
        check, name="Least mass in a hold or a pair", parts=check.parts._replace(values=known_t)
    )


def _tank_tops(series: Series, loaded: Mask) -> Iterator[Check]:
    tops = series.booklet.hold_limits.tank_tops
    assert tops
    gaps = _lacking(tops.lacking, loaded, "the ship's data has no tank-top load")
    if tops.names:
        densities_t_m3 = series.contents.densities_t_m3[series.booklet.stowage.holds]
        loads_t_m2 = (series.cargo_depths_m * densities_t_m3)[:, tops.holds]
        yield Check.worst(limits.TANK_TOP, loads_t_m2, tops.most_t_m2, tops.names, gaps, decimals=1)
    elif gaps:
        yield Check.of(limits.TANK_TOP, series.unknown, gaps=gaps)


def _lacking(lacking: dict[str, list[int]], loaded: Mask, reason: str) -> tuple[Doubt, ...]:
    """`lacking` has the holds of each subject that has no limit. Empty ones need none."""
    if not lacking or not loaded.any():
        return ()
    used = set(loaded.nonzero()[1].tolist())
    subjects = [subject for subject, holds in lacking.items() if used.intersection(holds)]
    if not subjects:
        return ()
    where = in_any(loaded[:, [n for subject in subjects for n in lacking[subject]]])
    kind = "holds" if "+" in subjects[0] and len(subjects) == 1 else "hold"
    return (Doubt(f"{reason} for {named(kind, subjects)}", where),)


def space_checks(series: Series, contents: Contents | None = None) -> Iterator[Check]:
    """Filling limits and the greatest density; and at sea, the barred sloshing ranges.

    `contents` are judged in place of the series' own.
    """
    rows, contents = series.booklet.space_limits, contents or series.contents
    fills_pct = 100 * contents.fills
    densities_t_m3 = np.where(contents.fills > RESIDUE, contents.densities_t_m3, 0.0)
    if len(at := rows.filled.spaces):
        lighter = np.minimum(rows.design_t_m3 / contents.densities_t_m3[at], 1.0)
        most_pct = np.minimum(rows.filled.limits, 100 * lighter)
        yield Check.worst(limits.FILL, fills_pct[:, at], most_pct, rows.filled.names, decimals=1)
    # Every cargo tank is built for sea water at least.
    heavy = densities_t_m3[:, rows.no_density] > SEA_WATER_T_M3 + 5e-4
    gaps: tuple[Doubt, ...] = ()
    if heavy.any():
        reason = "the cargo is denser than sea water, and the ship's data has no limit"
        gaps = (Doubt(reason, in_any(heavy)),)
    spaces, most_t_m3, names = rows.dense
    if names:
        values = densities_t_m3[:, spaces]
        yield Check.worst(limits.CARGO_DENSITY, values, most_t_m3, names, gaps, decimals=3)
    elif gaps:
        yield Check.of(limits.CARGO_DENSITY, series.unknown, gaps=gaps)
    if series.loading.mode == "sea":
        yield from _sloshing(series, contents)


def _sloshing(series: Series, contents: Contents) -> Iterator[Check]:
    rows = series.booklet.space_limits
    gaps: tuple[Doubt, ...] = ()
    for id, stow in series.loading.stows.items():
        number = series.booklet.stowage.number("hold", id)
        if stow.liquid and number not in rows.barred.spaces:
            fills = contents.fills[:, number]
            reason = f"hold {id} is partly filled with liquid, and the ship's data has no limit"
            if (slack := (fills > RESIDUE) & (fills < PRESSED_UP)).any():
                gaps += (Doubt(reason, slack),)
    spaces, from_pct, names = rows.barred
    if (liquid := contents.is_liquid[spaces]).any():
        fills_pct = 100 * contents.fills[:, spaces] * liquid
        # Above its range a tank may be as full as it can be.
        most_pct = np.where(fills_pct.round(1) >= rows.barred_to_pct, 100.0, from_pct)
        values_pct = np.minimum(fills_pct, 100.0)
        yield Check.worst(limits.SLOSHING, values_pct, most_pct, names, gaps, decimals=1)
    elif gaps:
        yield Check.of(limits.SLOSHING, series.unknown, gaps=gaps)


def grain_checks(series: Series) -> Iterator[Check]:
    """The Grain Code's criteria, or the question whether a cargo is grain."""
    loading = series.loading
    unstated = [
        id
        for id in series.loaded_holds
        if (stow := loading.stows.get(id, SOLID)).grain is None
        and not stow.liquid
        and loading.holds[id][1] >= LEAST_STOWAGE_FACTOR_M3_T
    ]
    if unstated:
        reason = f"enter whether the cargo in {named('hold', unstated)} is grain"
        yield Check.of(limits.GRAIN, series.unknown, gaps=(Doubt(reason),))
    if not (holds := series.grain_holds):
        return
    numbers = [series.booklet.stowage.number("hold", id) for id in holds]
    aboard = in_any(series.contents.masses_t[:, numbers] > 0)
    gaps = series.gaps("hydrostatics", "cross_curves")
    if lacking := [id for id in holds if id not in series.booklet.grain_moments]:
        gaps += (Doubt(f"the ship's data has no grain moments for {named('hold', lacking)}"),)
    heel_deg = area_m_rad = series.unknown
    overturned = Doubt("the heeling arm of the grain is greater than GZ", False)
    if grain := series.grain:
        heel_deg, area_m_rad = np.where(aboard, grain.heel_deg, 0.0), grain.area_m_rad
        overturned = overturned._replace(where=np.isnan(heel_deg))
    most_deg = np.fmin(series.deck_edge_angle_deg, limits.GRAIN_HEEL.value)
    heel_gaps = gaps + series.gaps("deck_edge_angles")
    yield Check.of(limits.GRAIN_HEEL, heel_deg, most_deg, heel_gaps, hopeless=overturned)
    area_gaps = gaps + series.gaps("flooding_angles")
    yield Check.of(
        limits.GRAIN_AREA, area_m_rad, np.where(aboard, limits.GRAIN_AREA.value, 0.0), area_gaps
    )
    least_m = np.where(aboard, limits.GRAIN_GM.value, limits.GM.value)
    yield Check.of(limits.GRAIN_GM, series.gm_m, least_m, series.gaps("hydrostatics"))

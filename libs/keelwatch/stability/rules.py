"""The verdict: every limit that applies to a loading, and those of stability and strength."""

from collections.abc import Iterator

import numpy as np

from keelwatch import limits
from keelwatch.doubts import Doubt, Severity
from keelwatch.stability import cargo_rules, draft_rules
from keelwatch.stability.arrays import Array
from keelwatch.stability.criteria import NEVER, Check
from keelwatch.stability.series import Series

_GZ_FROM_DEG = 30.0
_LEAST_AREA_M_RAD = 1e-3


def judge(series: Series) -> dict[str, Check]:
    """Each criterion that applies to these loadings, by its code."""
    return {check.code: check for check in _checks(series)}


def _checks(series: Series) -> Iterator[Check]:
    """In harbour the limits that are there for wind and waves do not apply."""
    at_sea = series.loading.mode == "sea"
    gm = limits.GM if at_sea else limits.GM_IN_PORT
    yield Check.of(gm, series.gm_m, gaps=series.gaps("hydrostatics"))
    yield _heel(series)
    yield from _strength(series)
    yield draft_rules.load_line(series)
    yield from draft_rules.trim_and_list(series)
    yield from draft_rules.port_checks(series)
    yield from cargo_rules.hold_checks(series)
    yield from cargo_rules.space_checks(series)
    if at_sea:
        if series.booklet.limit_curve:
            gaps = series.gaps("hydrostatics", "least_gm")
            yield Check.of(limits.LEAST_GM, series.gm_m, series.least_gm_m, gaps)
        yield from _general(series)
        yield from _weather(series)
        yield from cargo_rules.grain_checks(series)
        yield from draft_rules.seagoing_drafts(series)
    not_calculated = (Doubt("use the approved instrument"),)
    yield Check.of(limits.DAMAGE_STABILITY, series.unknown, gaps=not_calculated)


def _heel(series: Series) -> Check:
    heel_deg = np.abs(series.heel_deg)
    limit_deg = np.fmin(series.deck_edge_angle_deg, series.booklet.ship.particulars.max_heel_deg)
    limit_deg = np.fmin(limit_deg, series.flooding_angle_deg)
    tables = ("hydrostatics", "cross_curves") if series.booklet.cross_curves else ("hydrostatics",)
    end_deg = series.righting.heels_deg[-1]
    no_rest = Doubt(f"the ship comes to rest at no heel up to {end_deg:g}°", np.isnan(heel_deg))
    return Check.of(limits.HEEL, heel_deg, limit_deg, series.gaps(*tables), hopeless=no_rest)


def _strength(series: Series) -> Iterator[Check]:
    strength = series.strength
    gaps = series.gaps("hydrostatics", "bonjean", "distribution", "strength_limits")
    for limit in (limits.SHEAR, limits.BENDING):
        worst_pct, x_m = series.unknown, None
        if strength:
            pct = strength.shear_pct if limit is limits.SHEAR else strength.bending_pct
            worst_pct = np.fmax.reduce(pct, axis=1)
            x_m = strength.x_m[(pct == worst_pct[:, None]).argmax(axis=1)]
        unlimited = series.booklet.unlimited[series.loading.mode].get(limit.code)
        more = (unlimited,) if unlimited and unlimited.severity is Severity.UNRELIABLE else ()
        yield Check.of(limit, worst_pct, gaps=gaps + more, x_m=x_m, place=series.booklet.place)


def _general(series: Series) -> Iterator[Check]:
    gaps = series.gaps("hydrostatics", "cross_curves")
    flooding_gaps = gaps + series.gaps("flooding_angles")
    to_30, to_40, from_30 = series.areas_m_rad
    yield Check.of(limits.AREA_0_30, to_30, gaps=gaps)
    yield Check.of(limits.AREA_0_40, to_40, gaps=flooding_gaps)
    yield Check.of(limits.AREA_30_40, from_30, gaps=flooding_gaps)
    curve = series.righting
    greatest_m = peak_deg = series.unknown
    if series.booklet.cross_curves and curve.heels_deg[-1] >= _GZ_FROM_DEG:
        last_deg = np.maximum(series.flooding_angle_deg, _GZ_FROM_DEG)
        counts = (curve.heels_deg >= _GZ_FROM_DEG) & ~(curve.heels_deg > last_deg[:, None])
        greatest_m = np.where(counts, curve.gz_m, -np.inf).max(axis=1)
        peak_deg = curve.heels_deg[curve.gz_m.argmax(axis=1)]
    yield Check.of(limits.GZ_30, greatest_m, gaps=gaps)
    yield Check.of(limits.GZ_PEAK, peak_deg, gaps=gaps)


def _weather(series: Series) -> Iterator[Check]:
    steady_deg: Array = series.unknown
    area_a = area_b = steady_deg
    overturned = NEVER
    if weather := series.weather:
        _, steady_deg, _, area_a, area_b = weather
        overturned = Doubt("the wind's lever is greater than GZ", np.isnan(steady_deg))
        # With no reserve at all the ship fails, even if area a is unknown.
        area_a = np.where(area_b == 0, np.fmax(area_a, _LEAST_AREA_M_RAD), area_a)
    by_deck_edge_deg = limits.WIND_HEEL_TO_DECK_EDGE.value * series.deck_edge_angle_deg
    limit_deg = np.fmin(by_deck_edge_deg, limits.WIND_HEEL.value)
    gaps = series.gaps("hydrostatics", "cross_curves", "windage")
    heel_gaps = gaps + series.gaps("deck_edge_angles")
    area_gaps = gaps + series.gaps("flooding_angles")
    yield Check.of(limits.WIND_HEEL, steady_deg, limit_deg, heel_gaps, hopeless=overturned)
    yield Check.of(limits.WEATHER, area_b, area_a, area_gaps, hopeless=overturned)

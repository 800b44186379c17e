"""The limits that a loading must keep: IS Code 2008, MARPOL Annex I, load line and class."""

from collections.abc import Iterator

import numpy as np

from keelwatch.stability.arrays import Array
from keelwatch.stability.criteria import NEVER, Check, Gap
from keelwatch.stability.series import Series

LEAST_GM_M = 0.15
_AT_LEAST, _AT_MOST = True, False


def judge(series: Series) -> dict[str, Check]:
    """Each criterion that applies, by its code.

    This reads every table that counts, so `series.doubted` is complete only afterwards.
    """
    return {check.code: check for check in _checks(series)}


def _checks(series: Series) -> Iterator[Check]:
    """In harbour only GM, heel, load line and strength apply."""
    at_sea = series.loading.mode == "sea"
    gm = ("gm", "GM") if at_sea else ("gm-in-port", "GM in port")
    yield Check(*gm, "m", _AT_LEAST, series.gm_m, LEAST_GM_M, series.gaps("hydrostatics"))
    yield _heel(series)
    yield from _strength(series)
    yield _load_line(series)
    if at_sea:
        yield from _general(series)
        yield from _weather(series)
        yield from _seagoing_drafts(series)
    nothing, unbuilt = series.unknown, (Gap("use the approved instrument"),)
    yield Check("damage-stability", "Damage stability", "m", _AT_LEAST, nothing, np.nan, unbuilt)
    if series.carries_bulk:
        yield Check("grain", "Grain criteria", "m", _AT_LEAST, nothing, np.nan, unbuilt)


def _heel(series: Series) -> Check:
    heel_deg = np.abs(series.heel_deg)
    limit_deg = np.fmin(series.deck_edge_angle_deg, series.booklet.ship.particulars.max_heel_deg)
    end_deg = series.righting.heels_deg[-1]
    tables = ("hydrostatics", "cross_curves") if series.booklet.cross_curves else ("hydrostatics",)
    return Check(
        "heel",
        "Heel",
        "°",
        _AT_MOST,
        heel_deg,
        np.fmin(limit_deg, series.flooding_angle_deg),
        series.gaps(*tables),
        Gap(f"she comes to rest at no heel up to {end_deg:g}°", np.isnan(heel_deg)),
    )


def _strength(series: Series) -> Iterator[Check]:
    strength, name_place = series.strength, series.booklet.place
    gaps = series.gaps("hydrostatics", "bonjean", "distribution", "strength_limits")
    for code, name in (("shear", "Shear force"), ("bending", "Bending moment")):
        worst_pct, x_m = series.unknown, None
        if strength:
            pct = strength.shear_pct if code == "shear" else strength.bending_pct
            worst_pct = np.fmax.reduce(pct, axis=1)
            x_m = strength.x_m[(pct == worst_pct[:, None]).argmax(axis=1)]
        yield Check(code, name, "%", _AT_MOST, worst_pct, 100.0, gaps, x_m=x_m, place=name_place)


def _load_line(series: Series) -> Check:
    gaps = series.gaps("hydrostatics")
    if series.booklet.ship.particulars.summer_draft_m is None:
        gaps = (Gap("ship.toml has no summer_draft_m"),)
    draft_m, limit_m = series.draft_mid_m, series.load_line_m
    return Check("load-line", "Draft amidships", "m", _AT_MOST, draft_m, limit_m, gaps)


def _general(series: Series) -> Iterator[Check]:
    curve, flooding_deg = series.righting, series.flooding_angle_deg
    gaps = series.gaps("hydrostatics", "cross_curves")
    flooding_gaps = gaps + series.gaps("flooding_angles")
    to_30, to_40, from_30 = series.areas_m_rad
    yield Check("area-0-30", "Area under GZ to 30°", "m·rad", _AT_LEAST, to_30, 0.055, gaps)
    for code, name, areas, least in (
        ("area-0-40", "Area under GZ to 40° or flooding", to_40, 0.09),
        ("area-30-40", "Area under GZ from 30° to 40° or flooding", from_30, 0.03),
    ):
        yield Check(code, name, "m·rad", _AT_LEAST, areas, least, flooding_gaps)
    greatest_m = peak_deg = series.unknown
    if series.booklet.cross_curves and curve.heels_deg[-1] >= 30:
        dry = ~(curve.heels_deg > np.maximum(flooding_deg, 30)[:, None])
        greatest_m = np.where(dry & (curve.heels_deg >= 30), curve.gz_m, -np.inf).max(axis=1)
        peak_deg = curve.heels_deg[curve.gz_m.argmax(axis=1)]
    yield Check("gz-30", "GZ at 30° or more", "m", _AT_LEAST, greatest_m, 0.2, gaps)
    yield Check("gz-peak", "Heel at the greatest GZ", "°", _AT_LEAST, peak_deg, 25.0, gaps)


def _weather(series: Series) -> Iterator[Check]:
    weather, gaps = series.weather, series.gaps("hydrostatics", "cross_curves", "windage")
    steady_deg: Array = series.unknown
    area_a = area_b = steady_deg
    overturned = NEVER
    if weather:
        _, steady_deg, _, area_a, area_b = weather
        overturned = Gap("the wind's lever is greater than GZ", np.isnan(steady_deg))
        area_a = np.where(area_b == 0, np.fmax(area_a, 1e-3), area_a)  # no reserve fails anyway
    limit_deg = np.fmin(0.8 * series.deck_edge_angle_deg, 16.0)
    heel_gaps, area_gaps = (gaps + series.gaps(t) for t in ("deck_edge_angles", "flooding_angles"))
    name = "Heel in a steady wind"
    yield Check("wind-heel", name, "°", _AT_MOST, steady_deg, limit_deg, heel_gaps, overturned)
    name = "Reserve against wind and rolling"
    yield Check("weather", name, "m·rad", _AT_LEAST, area_b, area_a, area_gaps, overturned)


def _seagoing_drafts(series: Series) -> Iterator[Check]:
    ship, gaps = series.booklet.ship.particulars, series.gaps("hydrostatics")
    least_m = ship.least_draft_fore_m
    lacking = gaps if least_m else (Gap("ship.toml has no least_draft_fore_m"),)
    fore_m = series.draft_fore_m
    yield Check("draft-fore", "Forward draft", "m", _AT_LEAST, fore_m, least_m or np.nan, lacking)
    immersion_pct, least_pct = series.unknown, np.nan
    if screw := ship.propeller:
        immersion_pct = 50 + 100 * (series.draft_at(screw.x_m) - screw.z_m) / screw.diameter_m
        least_pct = screw.least_immersion_pct
    else:
        gaps = (Gap("ship.toml has no [propeller]"),)
    yield Check("propeller", "Propeller immersion", "%", _AT_LEAST, immersion_pct, least_pct, gaps)

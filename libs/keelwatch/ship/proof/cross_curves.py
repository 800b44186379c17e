"""KN is bounded by the hull's size, follows a convex curve of buoyancy, and starts from KM."""

import math
from collections.abc import Iterator
from itertools import islice, pairwise

from keelwatch.ship.particulars import Particulars
from keelwatch.ship.proof.by_draft import AtTrim, ByDraft, merged, numbered
from keelwatch.ship.proof.disproof import Misfit
from keelwatch.ship.proof.measures import Excess, outside, worst
from keelwatch.ship.proof.tanks import ABOVE_DECK_M, CENTRE_M, OVERHANG
from keelwatch.tables.table import Table

_SMALL_DEG = 20.0
_KM = 0.01  # IACS UR L5
_FLARE = 0.4  # BM changes by up to this share of itself for each radian, as a flat stern immerses
_BUOYANT_HEIGHT = 1.3  # of the depth, with hatches, poop and forecastle
_KIND = "Check that the table holds KN in metres, from the keel, and not GZ or section areas."


def cross_curve_misfits(
    table: Table, ship: Particulars | None, hydrostatics: ByDraft | None
) -> list[Misfit]:
    heels = {deg: name for deg, name in numbered(table).items() if 0 < deg <= 90}
    curves = ByDraft(table, list(heels.values())).curves if heels else []
    return merged(
        misfit for curve in curves for misfit in _misfits(curve, heels, ship, hydrostatics)
    )


def _misfits(
    curve: AtTrim, heels: dict[float, str], ship: Particulars | None, hydrostatics: ByDraft | None
) -> Iterator[Misfit]:
    if too_large := list(_size(curve, heels, ship)):
        yield too_large[0]
    elif ship and hydrostatics and hydrostatics.curves:
        yield from islice(_against_km(curve, heels, ship, hydrostatics), 1)
        yield from _slope(curve, heels, ship, hydrostatics.nearest(curve.trim_m))


def _size(curve: AtTrim, heels: dict[float, str], ship: Particulars | None) -> Iterator[Misfit]:
    if curve.key == "draft_m":
        deepest_m = ship.depth_m + ABOVE_DECK_M if ship else math.inf
        if found := outside(curve["draft_m"], 0, deepest_m):
            yield curve.misfit(["draft_m"], found, "the waterline is off the hull", _KIND)
    for deg, name in heels.items():
        heel, most_m = math.radians(deg), math.inf
        if ship:
            most_m = ship.breadth_m / 2 * math.cos(heel) + ship.depth_m * math.sin(heel)
        if found := outside(curve[name], 0, most_m):
            figures = (
                f"KN at {deg:g}° is {found.found:g} m, but the hull's size allows "
                f"{found.allowed('m', 1)}"
            )
            yield curve.misfit([name], found, figures, _KIND)


def _against_km(
    curve: AtTrim, heels: dict[float, str], ship: Particulars, hydrostatics: ByDraft
) -> Iterator[Misfit]:
    """While bilge and deck edge keep their sides of the water, KN / sin φ = KM + BM tan² φ / 2."""
    key, uprights = curve.key, hydrostatics.around(curve.trim_m)
    rows = [
        (row, uprights[0].at("draft_m", key, value), _km_m(uprights, key, value))
        for row, value in enumerate(curve[key])
        if uprights and all(each.covers(key, value) for each in uprights)
    ]
    for deg, name in ((deg, name) for deg, name in heels.items() if deg <= _SMALL_DEG and rows):
        heel, trials = math.radians(deg), []
        wedge_m = ship.breadth_m / 2 * math.tan(heel) + abs(curve.trim_m) / 2
        of_kn = curve.rounding(name, 0.01) / math.sin(heel) + uprights[0].rounding("km_m", 0.1)
        for row, draft_m, (km_m, unsure_m) in rows:
            if wedge_m < draft_m < ship.depth_m - wedge_m:
                bm_m = max(km_m - draft_m / 2, 0)
                found_m = curve[name][row] / math.sin(heel) - bm_m * math.tan(heel) ** 2 / 2
                error_m = max(_KM * km_m, CENTRE_M) + of_kn + unsure_m + _FLARE * heel * bm_m
                trials.append(Excess((row,), found_m, km_m - error_m, km_m + error_m))
        if found := worst(trials):
            figures = (
                f"KN at {deg:g}° gives a KM of {found.found:.2f} m, but the hydrostatics give "
                f"{(found.least + found.most) / 2:.2f} m"
            )
            cure = f"{_KIND} Check the heel angles, each page's trim, and the hydrostatics' KM."
            yield curve.misfit([name], found, figures, cure)


def _km_m(uprights: list[AtTrim], key: str, value: float) -> tuple[float, float]:
    """KM between the hydrostatics' rows and trims, and what it may be out by."""
    kms_m = [each.at("km_m", key, value) for each in uprights]
    step_m = max(high - low for low, high in (each.around("km_m", key, value) for each in uprights))
    return (min(kms_m) + max(kms_m)) / 2, (max(kms_m) - min(kms_m)) / 2 + step_m / 4


def _slope(
    curve: AtTrim, heels: dict[float, str], ship: Particulars, upright: AtTrim
) -> Iterator[Misfit]:
    """dKN/dφ = BM + the height of B over K, and that height falls from KB by the area under KN.

    BM is more than 0, and at most that of the broadest waterplane that the heeled hull can have.
    """
    key, of_kn = curve.key, 2 * curve.rounding(next(iter(heels.values())), 0.01) + CENTRE_M
    by_heel: dict[float, list[Excess]] = {deg: [] for deg in heels}
    for row, value in enumerate(curve[key]):
        mass_t = upright.at("displacement_t", key, value)
        if not upright.covers(key, value) or mass_t <= 0:
            continue
        draft_m = upright.at("draft_m", key, value)
        per_m3 = (1 + OVERHANG) * ship.lpp_m * ship.tables.water_density_t_m3 / (12 * mass_t)
        area_m = 0.0
        levers = [(0.0, 0.0), *((deg, curve[name][row]) for deg, name in heels.items())]
        for (from_deg, from_m), (deg, kn_m) in pairwise(levers):
            step = math.radians(deg - from_deg)
            before_m, area_m = area_m, area_m + step * (from_m + kn_m) / 2
            least_m = from_m + step * (0.45 * draft_m - area_m) - of_kn
            bm_m = per_m3 * _broadest_m(ship, from_deg, deg) ** 3
            most_m = from_m + step * (0.75 * draft_m + abs(curve.trim_m) - before_m + bm_m) + of_kn
            by_heel[deg].append(Excess((row,), kn_m, least_m, most_m))
    for deg, trials in by_heel.items():
        if found := worst(trials):
            figures = (
                f"KN at {deg:g}° is {found.found:g} m, but KN at the smaller angles allows "
                f"{found.allowed('m')}"
            )
            yield curve.misfit([heels[deg]], found, figures, "Check the heel angles' columns.")
            return


def _broadest_m(ship: Particulars, from_deg: float, to_deg: float) -> float:
    """The longest waterline across the hull's section, between two heels."""
    height_m = _BUOYANT_HEIGHT * ship.depth_m
    diagonal = math.atan2(height_m, ship.breadth_m)
    heel = min(max(diagonal, math.radians(from_deg)), math.radians(to_deg))
    return min(ship.breadth_m / math.cos(heel), height_m / math.sin(heel))

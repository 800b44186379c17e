"""The tables that the criteria read: windage, angles, least GM and grain moments."""

import math
from collections.abc import Iterator
from itertools import pairwise

from keelwatch.ship.particulars import Particulars
from keelwatch.ship.proof.by_draft import AtTrim, ByDraft, merged
from keelwatch.ship.proof.disproof import Misfit
from keelwatch.ship.proof.measures import Excess, misplaced_layer, outside, worst
from keelwatch.ship.proof.tanks import ABOVE_DECK_M, CENTRE_M, OVERHANG, TankFigures
from keelwatch.tables.table import Table

_RIGGING = 0.1  # what a booklet may add to the side's area and moment for small things
_ANGLE_DEG = 2.0  # IACS UR L5
_DECK_HEIGHT = 1.2  # of the depth: the deck edge may be taken at a trunk or a coaming
_LOWEST_KG = 0.25  # of the depth: no loading has its centre lower
_GRAIN_SLOPE = math.tan(math.radians(25))  # Grain Code, B 5.1
_GRAIN_VOLUME = 0.05  # of the hold: its grain and liquid tables count frames and hatches apart


def windage_misfits(table: Table, ship: Particulars | None) -> list[Misfit]:
    curves = ByDraft(table, ("area_m2", "centroid_z_m")).curves
    return merged(misfit for curve in curves for misfit in _windage(curve, ship))


def _windage(curve: AtTrim, ship: Particulars | None) -> Iterator[Misfit]:
    """As the ship rises, the side gains a strip as long as the waterline, at the waterline."""
    drafts_m, areas_m2, heights_m = curve["draft_m"], curve["area_m2"], curve["centroid_z_m"]
    cure = "Give the area above the water in m², and its centre's height above the baseline."
    rows = range(len(drafts_m))
    if found := worst(Excess((n,), heights_m[n], drafts_m[n], math.inf) for n in rows):
        figures = f"the centre of the windage is under water, at {found.found:g} m"
        yield curve.misfit(["centroid_z_m"], found, figures, cure)
    if ship is None:
        return
    yield from _on_the_hull(curve, ship)
    hull_m2 = [(1 - OVERHANG) * ship.lpp_m * (ship.depth_m - draft_m) for draft_m in drafts_m]
    most_m2 = ship.lpp_m * (ship.depth_m + 3 * ABOVE_DECK_M)
    if found := worst(Excess((n,), areas_m2[n], hull_m2[n], most_m2) for n in rows):
        figures = f"the windage is {found.found:,g} m², but the ship shows {found.allowed('m²', 0)}"
        yield curve.misfit(["area_m2"], found, figures, cure)
    lost_m = (areas_m2[0] - areas_m2[-1]) / (drafts_m[-1] - drafts_m[0])
    longest_m = (1 + OVERHANG) * (1 + _RIGGING) * ship.lpp_m
    if found := worst([Excess((rows[-1], 0), lost_m, 0, longest_m)]):
        figures = (
            f"the windage has lost {lost_m:,.0f} m² for each metre, on {ship.lpp_m:g} m of ship"
        )
        yield curve.misfit(["area_m2", "draft_m"], found, figures, cure)
    elif lost_m > ship.lpp_m / 2:  # or the book gives one area for all drafts, on the safe side
        slack_m = _RIGGING * drafts_m[-1] + abs(curve.trim_m) / 4
        bounds = [(low - slack_m, high + slack_m) for high, low in pairwise(drafts_m[::-1])]
        if found := misplaced_layer(areas_m2[::-1], heights_m[::-1], bounds, CENTRE_M):
            found = found._replace(rows=tuple(rows[-1] - row for row in found.rows))
            figures = f"the windage's centre moves as if the waterline were at {found.found:.1f} m"
            yield curve.misfit(["centroid_z_m"], found, figures, cure)


def _on_the_hull(curve: AtTrim, ship: Particulars) -> Iterator[Misfit]:
    if curve.key == "draft_m" and (
        found := outside(curve["draft_m"], 0, ship.depth_m + ABOVE_DECK_M)
    ):
        figures = f"the waterline is off a hull that is {ship.depth_m:g} m deep"
        yield curve.misfit(["draft_m"], found, figures, "Check the drafts' column and its unit.")


def angle_misfits(table: Table, ship: Particulars | None, of_deck_edge: bool) -> list[Misfit]:
    curves = ByDraft(table, ("angle_deg",)).curves
    return merged(misfit for curve in curves for misfit in _angles(curve, ship, of_deck_edge))


def _angles(curve: AtTrim, ship: Particulars | None, of_deck_edge: bool) -> Iterator[Misfit]:
    """A deeper ship immerses any point sooner, and its deck edge as its freeboard says."""
    angles_deg = curve["angle_deg"]
    cure = "Check that the angles are in degrees, and that this is the right table."
    rising = (
        Excess((row, row - 1), angle_deg, 0, before_deg + _ANGLE_DEG)
        for row, (before_deg, angle_deg) in enumerate(pairwise(angles_deg), 1)
    )
    in_degrees = Excess((0,), max(angles_deg), math.pi / 2, 180)
    if found := worst(rising) or worst([in_degrees]):
        figures = f"the angle is {found.found:g}°, but it can be {found.allowed('°', 0)}"
        yield curve.misfit(["angle_deg"], found, figures, cure)
    if ship is None or curve.key != "draft_m":
        return
    yield from _on_the_hull(curve, ship)
    trials = []
    for row, draft_m in enumerate(curve["draft_m"]):
        freeboard_m = _DECK_HEIGHT * ship.depth_m - draft_m
        if of_deck_edge and 0 < freeboard_m < draft_m:  # so the bilge stays under water
            most_deg = math.degrees(math.atan2(freeboard_m, ship.breadth_m / 2)) + _ANGLE_DEG
            trials.append(Excess((row,), angles_deg[row], 0, most_deg))
    if found := worst(trials):
        figures = (
            f"the deck edge immerses at {found.found:g}°, but the freeboard allows "
            f"{found.allowed('°', 0)}"
        )
        yield curve.misfit(["angle_deg"], found, figures, cure)


def least_gm_misfits(table: Table, ship: Particulars | None, hull: ByDraft | None) -> list[Misfit]:
    """The greatest KG is under the metacentre, and high enough for some loading to meet it."""
    name = "most_kg_m" if "most_kg_m" in table.header else "least_gm_m"
    if ship is None or name not in table.header:
        return []
    misfits: list[Misfit] = []
    for curve in ByDraft(table, (name,)).curves:
        misfits += _on_the_hull(curve, ship)
        upright, trials = hull.nearest(curve.trim_m) if hull and hull.curves else None, []
        for row, (value, limit_m) in enumerate(zip(curve[curve.key], curve[name], strict=True)):
            if upright and upright.covers(curve.key, value):
                km_m = upright.around("km_m", curve.key, value)[1]
                kg_m = limit_m if name == "most_kg_m" else km_m - limit_m
                trials.append(Excess((row,), kg_m, _LOWEST_KG * ship.depth_m, km_m + CENTRE_M))
        if found := worst(trials):
            figures = (
                f"the limit is a KG of {found.found:.2f} m, but KM and the ship's depth allow "
                f"{found.allowed('m')}"
            )
            cure = "Check whether the column is the least GM or the greatest KG, in metres."
            misfits.append(curve.misfit([name], found, figures, cure))
    return merged(misfits)


def grain_misfits(table: Table, hold: TankFigures) -> Iterator[Misfit]:
    """The volumes are the hold's, and a slack surface that slopes 25° gives inertia × tan 25°."""
    volumes_m3, moments_m4 = table.numbers("volume_m3"), table.numbers("grain_moment_m4")
    area_m2 = max(layer.least_m2 for layer in hold.layers)
    # A centreline division leaves a quarter of the moment. The Code's factor adds 12 %.
    least_m4 = _GRAIN_SLOPE * area_m2**3 / (12 * hold.length_m**2) / 4
    most_m4 = 1.12 * _GRAIN_SLOPE * hold.length_m * hold.breadth_m**3 / 12
    is_slack = any(0.3 < volume_m3 / hold.table.capacity_m3 < 0.7 for volume_m3 in volumes_m3)
    row = moments_m4.index(max(moments_m4))
    if found := worst([Excess((row,), moments_m4[row], least_m4 * is_slack, most_m4)]):
        figures = (
            f"the greatest grain moment is {found.found:,g} m⁴, but the hold's size gives "
            f"{found.allowed('m⁴', 0)}"
        )
        yield Misfit(["grain_moment_m4"], [row], figures, "Give the volumetric moment, in m⁴.")
    depths = [name for name in ("level_m", "sounding_m") if name in table.header]
    if not (depths and hold.is_fine):
        return
    error_m3, floor_m = _GRAIN_VOLUME * hold.table.capacity_m3, hold.table.sounding_m(0.0)
    depths_m, trials = table.numbers(depths[0]), []
    for row, depth_m in enumerate(depths_m):
        held_m3 = hold.table.volume_m3(floor_m + depth_m)
        trials.append(Excess((row,), volumes_m3[row], held_m3 - error_m3, held_m3 + error_m3))
    if found := worst(trials):
        figures = (
            f"at a depth of {depths_m[found.rows[0]]:g} m it has "
            f"{found.found:,.0f} m³, but the hold's own table has "
            f"{(found.least + found.most) / 2:,.0f} m³"
        )
        yield Misfit(["volume_m3"], found.rows, figures, "Check that both are of this hold.")

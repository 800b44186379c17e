"""The booklet's tables, each against itself and against the others."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from keelwatch.commissioning.clean_tables import faults_in
from keelwatch.commissioning.findings import Findings
from keelwatch.ship import Ship
from keelwatch.ship.particulars import Lightship
from keelwatch.stability import (
    Booklet,
    girder_tables,
    has_booklet,
    hull_tables,
    limit_curve,
    load_booklet,
)
from keelwatch.tables.hull_table import understand_hull
from keelwatch.tables.reader import Table, read_table

# As for loading software (MSC.1/Circ.1229), taking the stricter of a pair.
_MASS_TOLERANCE, _CENTRE_TOLERANCE, _CENTRE_TOLERANCE_M = 0.02, 0.01, 0.5
_LIGHTSHIP_TOLERANCE = 0.01
_USUAL_DRAFT = 0.7  # of the depth
_CLOSED, _BARGE = 0.02, 0.9  # an end's section, over the largest
_PAST, _SHORT = 0.005, 0.02  # of the length, from the perpendicular
_SHALLOW = 0.3  # of the deepest draft: the ship never floats there, and small errors loom large


class _Misfit(NamedTuple):
    excess: float  # as a multiple of the tolerance
    draft_m: float
    found: float
    stated: float


def check_hull_tables(ship: Ship, findings: Findings) -> None:
    particulars, sound = ship.particulars, {}
    names = particulars.tables.model_dump(exclude={"water_density_t_m3"})
    names["lightship"] = particulars.lightship.distribution if particulars.lightship else None
    for kind, name in names.items():
        if name:
            with findings.catching():
                table = read_table(ship.path(name))
                faults = faults_in(table, kind)
                findings.add_errors(faults)
                if not faults:
                    _read_as_stability_does(kind, table.path)
                    sound[kind] = table
    with findings.catching():
        if "lightship" in sound and particulars.lightship:
            findings.failures += _lightship(sound["lightship"], particulars.lightship)
    with findings.catching():
        if "hydrostatics" in sound:
            findings.failures += _against_particulars(ship, sound["hydrostatics"])
        if {"hydrostatics", "bonjean"} <= sound.keys():
            findings.failures += _bonjean(ship, sound["bonjean"], sound["hydrostatics"])
    with findings.catching():
        if "bonjean" in sound:
            findings.warnings += _bonjean_ends(ship, sound["bonjean"])
    if not findings.errors and has_booklet(ship):
        with findings.catching():  # this reads the grain tables too
            findings.warnings += _limits_left_out(load_booklet(ship))


def _bonjean_ends(ship: Ship, table: Table) -> Iterator[str]:
    """A table that stops at the perpendiculars leaves out the buoyancy of bulb and stern."""
    bonjean, particulars = girder_tables.read_bonjean(table.path), ship.particulars
    draft_m = particulars.summer_draft_m or _USUAL_DRAFT * particulars.depth_m
    areas_m2 = np.array([np.interp(draft_m, bonjean.drafts_m, row) for row in bonjean.areas_m2])
    for at, end, past_m in (
        (0, "aft", -bonjean.x_m[0]),
        (-1, "forward", bonjean.x_m[-1] - particulars.lpp_m),
    ):
        # A barge is as full at its ends as amidships, and ends there. So does a transom.
        is_cut = (
            _CLOSED < areas_m2[at] / areas_m2.max() < _BARGE and past_m < _PAST * particulars.lpp_m
        )
        if is_cut or past_m < -_SHORT * particulars.lpp_m:
            yield (
                f"{table.where}: the Bonjean table ends {end} at x = {bonjean.x_m[at]:g} m, where "
                f"the section still has {areas_m2[at]:.0f} m² at a draft of {draft_m:g} m. Without "
                "the buoyancy of that end, sagging is understated. Add sections to the hull's end."
            )


def _limits_left_out(booklet: Booklet) -> Iterator[str]:
    """Where the strength has no limit."""
    where = booklet.ship.path(booklet.ship.particulars.tables.strength_limits or "")
    reasons = (doubt.reason for doubts in booklet.unlimited.values() for doubt in doubts.values())
    yield from (f"{where}: {reason}." for reason in dict.fromkeys(reasons))


def _read_as_stability_does(kind: str, path: Path) -> None:
    readers = {
        "hydrostatics": hull_tables.read_hydrostatics,
        "cross_curves": hull_tables.read_cross_curves,
        "bonjean": girder_tables.read_bonjean,
        "strength_limits": girder_tables.read_limits,
        "least_gm": limit_curve.read_limit_curve,
    }
    if kind in readers:
        readers[kind](path)


def _lightship(table: Table, lightship: Lightship) -> Iterator[str]:
    aft_m, fore_m, masses_t = (
        np.array(table.numbers(n)) for n in ("x_aft_m", "x_fore_m", "mass_t")
    )
    total_t = masses_t.sum()
    if abs(total_t / lightship.mass_t - 1) > _LIGHTSHIP_TOLERANCE:
        yield (
            f"{table.where}: the lightship's distribution adds up to {total_t:.1f} t, but its "
            f"mass_t in ship.toml is {lightship.mass_t:.1f}. Correct the wrong one."
        )
    lcg_m = masses_t @ (aft_m + fore_m) / 2 / (total_t or 1)
    if abs(lcg_m - lightship.lcg_m) > _centre_tolerance_m(lightship.lcg_m):
        yield (
            f"{table.where}: the lightship's distribution has its LCG at {lcg_m:.2f} m, but its "
            f"lcg_m in ship.toml is {lightship.lcg_m:.2f}. Correct the wrong one."
        )


def _even_keel(table: Table, column: str) -> tuple[float, list[float], list[float]]:
    """The trim nearest to none, with its drafts and that column."""
    by_trim = understand_hull(table).curves[column]
    trim_m = min(by_trim, key=abs)
    return trim_m, by_trim[trim_m].xs, by_trim[trim_m].ys


def _against_particulars(ship: Ship, table: Table) -> Iterator[str]:
    particulars = ship.particulars
    _, drafts_m, masses_t = _even_keel(table, "displacement_t")
    box_t = particulars.lpp_m * particulars.breadth_m * drafts_m[-1]
    block = masses_t[-1] / (box_t * particulars.tables.water_density_t_m3 or 1)
    if not 0.3 < block < 1.1:
        yield (
            f"{table.where}: {masses_t[-1]:g} t at {drafts_m[-1]:g} m is a block coefficient of "
            f"{block:.2f}. Check its units, and lpp_m and breadth_m in ship.toml."
        )


def _bonjean(ship: Ship, areas: Table, hydrostatics: Table) -> Iterator[str]:
    """The sections must add up to the same ship."""
    bonjean, lpp_m = girder_tables.read_bonjean(areas.path), ship.particulars.lpp_m
    trim_m, drafts_m, masses_t = _even_keel(hydrostatics, "displacement_t")
    lcbs_m = _even_keel(hydrostatics, "lcb_m")[2]
    deepest_m = min(drafts_m[-1], bonjean.drafts_m[-1] - abs(trim_m))
    mass_misfits, centre_misfits = [], []
    for draft_m, mass_t, lcb_m in zip(drafts_m, masses_t, lcbs_m, strict=True):
        if not _SHALLOW * deepest_m <= draft_m <= deepest_m or mass_t <= 0:
            continue
        local_m = draft_m + trim_m * (bonjean.x_m / lpp_m - 0.5)
        pairs = zip(local_m, bonjean.areas_m2, strict=True)
        areas_m2 = np.array([np.interp(depth_m, bonjean.drafts_m, row) for depth_m, row in pairs])
        volume_m3 = float(np.trapezoid(areas_m2, bonjean.x_m))
        found_t = volume_m3 * ship.particulars.tables.water_density_t_m3
        found_m = float(np.trapezoid(areas_m2 * bonjean.x_m, bonjean.x_m)) / (volume_m3 or 1)
        mass_excess = abs(found_t / mass_t - 1) / _MASS_TOLERANCE
        centre_excess = abs(found_m - lcb_m) / _centre_tolerance_m(lcb_m)
        mass_misfits.append(_Misfit(mass_excess, draft_m, found_t, mass_t))
        centre_misfits.append(_Misfit(centre_excess, draft_m, found_m, lcb_m))
    for misfits, what in (
        (mass_misfits, "a displacement of {:.0f} t"),
        (centre_misfits, "an LCB of {:.2f} m"),
    ):
        if misfits and (worst := max(misfits)).excess > 1:
            yield (
                f"{areas.where}: at a draft of {worst.draft_m:g} m the Bonjean areas give "
                f"{what.format(worst.found)}, but the hydrostatics give "
                f"{what.format(worst.stated)}. Check that the areas are of both sides, in m², "
                "at x from the aft perpendicular."
            )


def _centre_tolerance_m(x_m: float) -> float:
    return min(_CENTRE_TOLERANCE * max(abs(x_m), 1.0), _CENTRE_TOLERANCE_M)

"""The booklet's tables, each against itself and against the others."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from keelwatch.commissioning.clean_tables import faults_in
from keelwatch.commissioning.findings import Findings
from keelwatch.ship import Ship
from keelwatch.stability import (
    Booklet,
    girder_tables,
    has_booklet,
    hull_tables,
    limit_curve,
    load_booklet,
)
from keelwatch.tables.reader import Table, read_table

_USUAL_DRAFT = 0.7  # of the depth
_CLOSED, _BARGE = 0.02, 0.9  # an end's section, over the largest
_PAST, _SHORT = 0.005, 0.02  # of the length, from the perpendicular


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
    faulty = {kind for kind, name in names.items() if name and kind not in sound}
    findings.failures += [each.message for each in ship.proof.of_booklet if each.kind not in faulty]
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

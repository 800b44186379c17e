"""Where each tank and hold lies, by its own table, for a plan and a profile."""

from contextlib import suppress
from typing import Any

from keelwatch.commissioning.books.facts import TankFacts, listed_facts
from keelwatch.commissioning.books.parts import Part
from keelwatch.commissioning.clean_tables import SOUNDINGS
from keelwatch.commissioning.review.session import Review
from keelwatch.errors import InputError
from keelwatch.ship.particulars import Compartment
from keelwatch.ship.proof import Stated
from keelwatch.ship.proof.names import sides_and_twins
from keelwatch.ship.proof.tanks import TankFigures
from keelwatch.tables.soundings import sounding_table
from keelwatch.tanks.shapes import MeshShape


def arrangement(review: Review) -> list[dict[str, Any]]:
    """Those of the book as they are now read, and those that only ship.toml has."""
    ship = review.ship
    listed = {part.id: part for part in (*ship.particulars.holds, *ship.particulars.tanks)}
    parts = {
        p.tank: p for p in review.book.parts if p.kind == SOUNDINGS and p.tank and not p.skipped
    }
    tanks = [_tank(review, id, listed.get(id), parts.get(id)) for id in {**listed, **parts}]
    sides, _ = sides_and_twins(
        (tank["id"], tank["name"]) for tank in tanks if tank["use"] != "hold"
    )
    return [tank | {"side": sides.get(tank["id"])} for tank in tanks]


def _tank(review: Review, id: str, listed: Compartment | None, part: Part | None) -> dict[str, Any]:
    facts, figures, faults = TankFacts(), None, []
    if listed:
        facts = listed_facts(listed)
        if review.is_written or not part:
            figures = review.ship.proof.figures(listed)
            faults = [each.figures for each in review.ship.proof.of_part(listed)]
    if part:
        facts = review.choices.tanks.get(id, TankFacts()).over(facts.over(part.facts))
        faults += [each.figures for each in part.disproofs]
        if part.clean and part.clean.tank and not part.clean.problems:
            with suppress(InputError):
                figures = TankFigures(sounding_table(part.clean.tank), Stated(), None)
    return {
        "id": id,
        **facts.model_dump(),
        "part": part and part.id,
        "full_m3": figures and figures.table.capacity_m3,
        "fault": next(iter(faults), "its table is refused" if part and part.problems else None),
        "extent": _extent(facts, figures) or (listed and _extent_of_shape(listed)),
    }


def _extent(facts: TankFacts, figures: TankFigures | None) -> dict[str, Any] | None:
    """A box of its volume and depth about its centre. With no ends, it is square in plan."""
    if figures is None:
        return None
    centre = [figures.wet(name) for name in ("lcg_m", "tcg_m", "vcg_m")]
    if not all(centre):
        return None
    table, (x_m, y_m, z_m) = figures.table, (column[-1] for column in centre)
    lowest_m = table.soundings_m[figures.wet_rows[0]] - table.soundings_m[0]
    depth_m = max(table.sounding_m(table.capacity_m3) - table.soundings_m[0], 0.1)
    area_m2, bottom_m = table.capacity_m3 / depth_m, centre[2][0] - lowest_m / 2
    aft_m, fore_m = facts.x_aft_m, facts.x_fore_m
    if aft_m is None or fore_m is None or fore_m <= aft_m:
        aft_m, fore_m = x_m - area_m2**0.5 / 2, x_m + area_m2**0.5 / 2
    half_m = area_m2 / (fore_m - aft_m) / 2
    return {
        "x": (aft_m, fore_m),
        "y": (y_m - half_m, y_m + half_m),
        "z": (bottom_m, bottom_m + depth_m),
        "centre": {"x": x_m, "y": y_m, "z": z_m},
    }


def _extent_of_shape(part: Compartment) -> dict[str, Any] | None:
    if part.shape is None or isinstance(part.shape, MeshShape):
        return None
    ys_m, zs_m = zip(*part.shape.outline(), strict=True)
    spans = {
        "x": (part.x_aft_m, part.x_fore_m),
        "y": (min(ys_m), max(ys_m)),
        "z": (min(zs_m), max(zs_m)),
    }
    return spans | {"centre": {axis: sum(span) / 2 for axis, span in spans.items()}}

"""What `ship check` finds in the hull, the spaces and the openings."""

from collections.abc import Iterator

from keelwatch.commissioning.findings import Findings
from keelwatch.damage.model import load_damage_model
from keelwatch.damage.spaces import Subdivision, read_subdivision
from keelwatch.ship import Ship
from keelwatch.stability.damage_criterion import rule_of

_OFF_THE_SHIP, _HIGHEST_M = 0.65, 100.0  # the first is of the length or breadth, from the middle
_OUTSIDE = 0.02  # of a tank's shape. Less comes of drawing a curved plate in two ways


def check_damage_data(ship: Ship, findings: Findings) -> None:
    """Add to `findings`. Spaces that overlap are a failure, and parts left out a warning."""
    particulars, where = ship.particulars, ship.folder / "ship.toml"
    _check_openings(ship, findings)
    if not particulars.hull:
        if particulars.spaces or particulars.damage.cases:
            findings.warnings.append(
                f"{where}: it has spaces or damage cases, but no hull, so none can be flooded. "
                "Run 'keelwatch ship build' with the hull's file."
            )
        return
    with findings.catching():
        model = load_damage_model(ship) if particulars.lightship else None
        subdivision = model.subdivision if model else read_subdivision(ship)
        findings.failures += [f"{where}: {text}" for text in _disagreements(subdivision)]
        if model and model.hull_misfit:
            findings.failures.append(f"{where}: {model.hull_misfit}. Check the hull's file.")
        warnings = list(_omissions(subdivision))
        if model and model.rule in ("each-hold", "foremost-hold") and not model.flooded_limits:
            warnings.append(
                "it has no flooded strength limits, so the stricter sea limits are used. Name "
                "their table as strength_limits under [damage]."
            )
        findings.warnings += [f"{where}: {text}" for text in warnings]


def _check_openings(ship: Ship, findings: Findings) -> None:
    """One that is measured from midships, or in millimetres, might never go under."""
    size = ship.particulars
    cure = "Measure it in metres from the aft perpendicular, the centreline and the baseline."
    for opening in size.openings:
        where = f"{ship.folder / 'ship.toml'}: opening '{opening.id}'"
        along, across = abs(opening.x_m / size.lpp_m - 0.5), abs(opening.y_m) / size.breadth_m
        if max(along, across) > _OFF_THE_SHIP or opening.z_m > _HIGHEST_M:
            findings.errors.append(f"{where} is not on the ship. {cure}")
        elif opening.z_m <= (size.summer_draft_m or 0):
            findings.warnings.append(f"{where} is below the summer waterline. {cure}")


def _disagreements(subdivision: Subdivision) -> Iterator[str]:
    for first, second, volume_m3 in subdivision.overlaps:
        is_tank_and_space = subdivision.is_compartment(first) != subdivision.is_compartment(second)
        cure = ", or give the space around_tanks = true" if is_tank_and_space else ""
        yield (
            f"'{first}' and '{second}' overlap by about {volume_m3:.0f} m³. Correct their ends or "
            f"shapes{cure}."
        )


def _omissions(subdivision: Subdivision) -> Iterator[str]:
    ship = subdivision.ship
    for part in (*ship.particulars.tanks, *ship.particulars.holds):
        if space := subdivision.spaces.get(part.id):
            outside = 1 - space.solid.volume_m3 / ship.mesh(part).volume_m3
            if outside > _OUTSIDE:
                yield f"{outside:.0%} of '{part.id}' is outside the hull. Check its shape."
    for space_id, tank_id, _ in subdivision.enclosed:
        yield (
            f"'{space_id}' and '{tank_id}' overlap, so '{tank_id}' is taken out of '{space_id}'. "
            "If that is right, give the space around_tanks = true."
        )
    if subdivision.shapeless:
        yield f"{', '.join(subdivision.shapeless)} cannot be flooded. Give each a shape."
    for x_aft_m, x_fore_m, volume_m3 in subdivision.gaps:
        yield (
            f"{volume_m3:.0f} m³ of the hull from x = {x_aft_m:g} to {x_fore_m:g} m belongs to no "
            "tank, hold or space, so damage there is not checked. Add it under [[spaces]]."
        )
    is_wanted = rule_of(ship.particulars) != "none" or ship.particulars.spaces
    if is_wanted and "openings" not in ship.particulars.model_fields_set:
        yield "it lists no openings, so the ship cannot be shown to survive. Add [[openings]]."

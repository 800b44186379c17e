"""What `ship check` finds in the hull, the spaces and the openings."""

from collections.abc import Iterator

from keelwatch.commissioning.findings import Findings
from keelwatch.damage.model import load_damage_model
from keelwatch.damage.openings import are_on_one_side, astray_openings
from keelwatch.damage.spaces import Subdivision, read_subdivision
from keelwatch.ship import Ship
from keelwatch.stability.damage_criterion import rule_of

_LEAST_PERMEABILITY = 0.5  # stores, the fullest of spaces, have 0.6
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
    size, astray = ship.particulars, astray_openings(ship.particulars)
    if are_on_one_side(size):
        findings.warnings.append(
            f"{ship.folder / 'ship.toml'}: all the openings are on one side. List those of each "
            "side, with y_m negative to port."
        )
    cure = "Measure it in metres from the aft perpendicular, the centreline and the baseline."
    for opening in size.openings:
        where = f"{ship.folder / 'ship.toml'}: opening '{opening.id}'"
        if opening in astray:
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
    for each in ship.particulars.spaces:
        if (permeability := subdivision.spaces[each.id].permeability) < _LEAST_PERMEABILITY:
            yield f"'{each.id}' has a permeability of {permeability:g}. Check the figure."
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

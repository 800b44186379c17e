"""Which damage a ship must survive, and when. It needs no geometry."""

from typing import Literal, NamedTuple

from keelwatch.ship.particulars import Particulars
from keelwatch.ship.subdivision import DamageRule
from keelwatch.stability.booklet import Booklet
from keelwatch.stability.damage_criterion import length_m, rule_of
from keelwatch.stability.loading import SOLID, Loading

_RESIDUES = 0.002  # of all cargo and slop tanks together

TITLES: dict[DamageRule, str] = {
    "oil": "MARPOL Annex I, regulation 28",
    "ibc-1": "IBC Code, ship type 1",
    "ibc-2": "IBC Code, ship type 2",
    "ibc-3": "IBC Code, ship type 3",
    "each-hold": "SOLAS XII, regulation 4: any one hold",
    "foremost-hold": "SOLAS XII, regulation 4: the foremost hold",
    "none": "No damage rule",
}
# The hold rules apply from these densities of cargo, in t/m³.
LEAST_CARGO_DENSITIES_T_M3: dict[DamageRule, float] = {"each-hold": 1.0, "foremost-hold": 1.78}

Reach = Literal[
    "anywhere", "not engine room bulkheads", "not engine room", "between bulkheads"
]  # where along the ship the damage may fall


class Extent(NamedTuple):
    """The greatest size of one kind of damage. Every smaller size counts too."""

    kind: Literal["side", "bottom", "raking"]
    length_m: float
    width_m: float  # across the shell: up the side, or across the bottom
    depth_m: float  # into the ship. Raking takes only the first space, if it begins below this
    x_aft_m: float = -float("inf")  # it lies wholly forward of this


def reach_of(ship: Particulars) -> Reach:
    """MARPOL Annex I, regulation 28.1, and IBC Code, 2.8.1."""
    rule, length = rule_of(ship), length_m(ship)
    if rule == "ibc-1" or length > (150 if rule == "ibc-2" else 225):
        return "anywhere"
    if rule == "oil" and length <= 150:
        return "between bulkheads"
    return "not engine room" if rule == "ibc-3" and length < 125 else "not engine room bulkheads"


def extents_of(ship: Particulars, deadweight_t: float) -> list[Extent]:
    """MARPOL Annex I, regulations 28.2 and 28.6, and IBC Code, 2.5.1. Side damage comes first."""
    length, breadth_m = length_m(ship), ship.breadth_m
    hole_m, height_m = min(length ** (2 / 3) / 3, 14.5), min(breadth_m / 15, 6.0)
    extents = [
        Extent("side", hole_m, float("inf"), min(breadth_m / 5, 11.5)),
        Extent("bottom", hole_m, min(breadth_m / 6, 10.0), height_m, ship.lpp_m - 0.3 * length),
        Extent("bottom", min(hole_m, 5.0), min(breadth_m / 6, 5.0), height_m),
    ]
    if rule_of(ship) == "oil" and deadweight_t >= 20_000:
        raked_m = (0.6 if deadweight_t >= 75_000 else 0.4) * length
        extents.append(
            Extent("raking", float("inf"), breadth_m / 3, height_m, ship.lpp_m - raked_m)
        )
    return extents


def exemption(booklet: Booklet, loading: Loading) -> str | None:
    """Why the ship's rule does not apply to this loading, if it does not."""
    ship = booklet.ship.particulars
    rule = rule_of(ship)
    if rule == "none":
        return None if ship.damage.cases else "no damage rule applies to this kind of ship"
    if least_t_m3 := LEAST_CARGO_DENSITIES_T_M3.get(rule):
        holds = [b for id, b in loading.holds.items() if not loading.stows.get(id, SOLID).liquid]
        # The last digit of a stowage factor must not exempt a cargo.
        if any(b.mass_t and 1 / b.stowage_factor_m3_t > least_t_m3 - 0.002 for b in holds):
            return None
        return f"the ship has no solid cargo of {least_t_m3:.2f} t/m³ or more"
    cargo = [tank.id for tank in ship.tanks if tank.carries_cargo]
    oil_m3 = sum(t.mass_t / t.density_t_m3 for id, t in loading.tanks.items() if id in cargo)
    if rule == "oil" and oil_m3 < _RESIDUES * sum(booklet.tanks[id].capacity_m3 for id in cargo):
        return "the cargo tanks hold only residues"
    return None

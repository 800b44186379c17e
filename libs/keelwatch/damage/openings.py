"""Slips in a ship's list of openings."""

from keelwatch.ship.particulars import Particulars
from keelwatch.ship.subdivision import Opening

_OFF_THE_SHIP = 0.65  # of the length or breadth, from the middle
_TALLEST_M = 60.0  # above the deck


def astray_openings(ship: Particulars) -> list[Opening]:
    """One that is measured from midships, or in millimetres, might never go under."""
    return [
        each
        for each in ship.openings
        if max(abs(each.x_m / ship.lpp_m - 0.5), abs(each.y_m) / ship.breadth_m) > _OFF_THE_SHIP
        or each.z_m > ship.depth_m + _TALLEST_M
    ]


def are_on_one_side(ship: Particulars) -> bool:
    """As when the sign for port is forgotten."""
    return len({each.y_m > 0 for each in ship.openings if each.y_m}) == 1

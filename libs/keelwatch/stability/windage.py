"""What deck cargo and ice add to the ship's side, and the mass of the ice: IS Code 2008, B 6.3."""

import numpy as np

from keelwatch.stability.arrays import Array
from keelwatch.stability.booklet import Booklet
from keelwatch.stability.loading import Loading, Weight

_ON_DECK_T_M2, _ON_EACH_SIDE_T_M2 = 0.030, 0.0075
_ICED_AREA, _ICED_MOMENT = 1.05, 1.10  # for rails, rigging and other small things


def side_area(loading: Loading, area_m2: Array, centroid_z_m: Array) -> tuple[Array, Array]:
    """The area in the wind and the height of its centre, from those of the bare ship."""
    sides = [
        (w.side_area_m2, w.side_centre_z_m or w.vcg_m) for w in loading.weights if w.side_area_m2
    ]
    if not (sides or loading.ice):
        return area_m2, centroid_z_m
    moment_m3 = area_m2 * centroid_z_m
    if loading.ice:
        area_m2, moment_m3 = _ICED_AREA * area_m2, _ICED_MOMENT * moment_m3
    for more_m2, z_m in sides:
        area_m2, moment_m3 = area_m2 + more_m2, moment_m3 + more_m2 * z_m
    return area_m2, moment_m3 / np.maximum(area_m2, 1e-9)


def ice_weights(booklet: Booklet, loading: Loading) -> tuple[Weight, ...]:
    """The side is taken at the lightest draft of the windage table, where it is largest."""
    ship = booklet.ship.particulars
    deck_m2, deck_x_m, deck_z_m = ship.lpp_m * ship.breadth_m, ship.lpp_m / 2, ship.depth_m
    if deck := ship.exposed_deck:
        deck_m2, deck_x_m, deck_z_m = deck.area_m2, deck.x_m, deck.z_m
    bare = np.array([[ship.lpp_m * ship.depth_m, ship.depth_m]])
    if table := booklet.windage:
        bare, _ = table.at(table.curves.lowest[:1], table.trims_m[:1])
    side_m2, side_z_m = (float(each[0]) for each in side_area(loading, *bare.T))
    return tuple(
        Weight(name=name, mass_t=mass_t, lcg_m=x_m, vcg_m=z_m, x_aft_m=0.0, x_fore_m=ship.lpp_m)
        for name, mass_t, x_m, z_m in (
            ("Ice on deck", _ON_DECK_T_M2 * deck_m2, deck_x_m, deck_z_m),
            ("Ice on the sides", 2 * _ON_EACH_SIDE_T_M2 * side_m2, ship.lpp_m / 2, side_z_m),
        )
    )

"""The allowance for icing: IS Code 2008, B 6.3.1."""

from keelwatch.stability.arrays import Array
from keelwatch.stability.booklet import Booklet
from keelwatch.stability.loading import Loading, Weight

_ON_DECK_T_M2, _ON_EACH_SIDE_T_M2 = 0.030, 0.0075
# For rails, rigging and other small things.
MORE_AREA, MORE_MOMENT = 1.05, 1.10


def ice_weights(booklet: Booklet, loading: Loading) -> tuple[Weight, ...]:
    """The side is taken at the lightest draft of the windage table, where it is largest."""
    ship = booklet.ship.particulars
    deck_m2, deck_x_m, deck_z_m = ship.lpp_m * ship.breadth_m, ship.lpp_m / 2, ship.depth_m
    if deck := ship.exposed_deck:
        deck_m2, deck_x_m, deck_z_m = deck.area_m2, deck.x_m, deck.z_m
    side_m2, side_z_m = ship.lpp_m * ship.depth_m, ship.depth_m
    if table := booklet.windage:
        lightest_m: Array = table.curves.lowest[:1]
        side_m2, side_z_m = table.at(lightest_m, table.trims_m[:1])[0][0].tolist()
    more_m2, more_m3 = loading.added_windage
    side_z_m = (MORE_MOMENT * side_m2 * side_z_m + more_m3) / (MORE_AREA * side_m2 + more_m2)
    side_t = 2 * _ON_EACH_SIDE_T_M2 * (MORE_AREA * side_m2 + more_m2)
    return tuple(
        Weight(name=name, mass_t=mass_t, lcg_m=x_m, vcg_m=z_m, x_aft_m=0.0, x_fore_m=ship.lpp_m)
        for name, mass_t, x_m, z_m in (
            ("Ice on deck", _ON_DECK_T_M2 * deck_m2, deck_x_m, deck_z_m),
            ("Ice on the sides", side_t, ship.lpp_m / 2, side_z_m),
        )
    )

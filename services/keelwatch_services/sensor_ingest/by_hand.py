"""What a person can read in place of an instrument, beside levels, drafts, list and waves."""

from keelwatch.ship import Ship

_OF_A_TANK = ("pressure", "temperature", "oxygen")
_OF_THE_SHIP = ("wind.true_speed", "wind.true_angle")


def by_hand(ship: Ship) -> list[str]:
    """The signals' names."""
    names = [f"tank.{id}.{quantity}" for id in ship.tanks for quantity in _OF_A_TANK]
    for manifold in ship.particulars.manifolds:
        names += f"manifold.{manifold.id}.pressure", f"manifold.{manifold.id}.flow"
    names += [f"hold.{id}.{quantity}" for id in ship.hold_ids for quantity in ("bilge", "moisture")]
    if any(tank.carries_cargo for tank in ship.tanks.values()):
        names += "inert_gas.pressure", "inert_gas.oxygen"
    return [*names, *_OF_THE_SHIP]

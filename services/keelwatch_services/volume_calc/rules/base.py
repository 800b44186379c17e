"""What the rules about tanks have in common."""

from keelwatch.live.tanks.states import PlannedTanks, TankStates
from keelwatch.ship import Ship
from keelwatch_contracts.tanks import PLAN, TANKS, TankPlan
from keelwatch_runtime.rule import Picture, Rule


class TankRule(Rule):
    """Knows each tank's state, which is unknown once it is stale, and the cargo plan."""

    def __init__(self, ship: Ship, picture: Picture) -> None:
        super().__init__(ship, picture)
        self.tanks = picture.follow(TANKS, TankStates)
        self.cargo_tanks = {id: tank for id, tank in ship.tanks.items() if tank.carries_cargo}
        self._planned = picture.follow(PLAN, PlannedTanks)

    @property
    def plan(self) -> dict[str, TankPlan] | None:
        """By tank. It is empty when there is no plan, and None while that is not known."""
        return self._planned.by_tank

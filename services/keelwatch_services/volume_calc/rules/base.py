"""What the rules about tanks have in common."""

from keelwatch.live.tanks.scene import Scene, manifold_flow_m3_h
from keelwatch.live.tanks.states import CurrentOperation, PlannedTanks, TankStates
from keelwatch.ship import Ship
from keelwatch_contracts.operation import OPERATION
from keelwatch_contracts.tanks import PLAN, TANKS, TankPlan, TankTarget
from keelwatch_runtime.rule import Picture, Rule


class TankRule(Rule):
    """Knows each tank's state, which is unknown once it is stale, the plan and the operation."""

    def __init__(self, ship: Ship, picture: Picture) -> None:
        super().__init__(ship, picture)
        self.tanks = picture.follow(TANKS, TankStates)
        self.cargo_tanks = {id: tank for id, tank in ship.tanks.items() if tank.carries_cargo}
        self.planned = picture.follow(PLAN, PlannedTanks)
        self.operation = picture.follow(OPERATION, CurrentOperation)

    @property
    def plan(self) -> dict[str, TankPlan | TankTarget] | None:
        """By tank. It is empty when there is no plan, and None while that is not known."""
        return self.planned.by_tank

    def scene(self) -> Scene | None:
        """None while the plan or the operation is not known."""
        if self.plan is None or (operation := self.operation.get()) is None:
            return None
        tanks = {tank.id: tank for tank in self.tanks.all()}
        flow_m3_h = manifold_flow_m3_h(self.ship, self.signals)
        now_s = self.clock.monotonic_s()
        return Scene(now_s, tanks, self.plan, operation, flow_m3_h, self.tanks.is_corrected)

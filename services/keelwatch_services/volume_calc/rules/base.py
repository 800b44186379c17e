"""What the rules about tanks have in common."""

from keelwatch.live.tanks.scene import Scene, manifold_flow_m3_h
from keelwatch.live.tanks.states import CurrentOperation, PlannedTanks, TankStates
from keelwatch.ship import Ship
from keelwatch.tanks.work import least_pump_m3_h
from keelwatch_contracts.operation import OPERATION
from keelwatch_contracts.tanks import PLAN, TANKS, TankPlan, TankState, TankTarget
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

    def flow_m3_h(self, tank: TankState) -> float:
        """Its rate. In waves, one below any pump's is more likely theirs, and counts as 0."""
        rate_m3_h = tank.rate_m3_h or 0.0
        is_faint = tank.slosh_m3 and abs(rate_m3_h) < least_pump_m3_h(self.ship, tank.id)
        return 0.0 if is_faint else rate_m3_h

    def scene(self) -> Scene | None:
        """None while the plan or the operation is not known."""
        if self.plan is None or (operation := self.operation.get()) is None:
            return None
        tanks = {tank.id: tank for tank in self.tanks.all()}
        flow_m3_h = manifold_flow_m3_h(self.ship, self.signals)
        now_s = self.clock.monotonic_s()
        return Scene(now_s, tanks, self.plan, operation, flow_m3_h, self.tanks.is_corrected)

"""The tanks and the cargo plan, as whoever listens to volume-calc knows them."""

from keelwatch.live.clock import ShipClock
from keelwatch.live.latest import Latest
from keelwatch.ship import Ship
from keelwatch_contracts.base import Quality
from keelwatch_contracts.tanks import CargoPlan, TankPlan, Tanks, TankState


class TankStates:
    """Has a state for every tank of the ship. One with no recent news is unknown."""

    def __init__(self, ship: Ship, clock: ShipClock) -> None:
        self._ship = ship
        self._states: Latest[TankState] = Latest(clock.monotonic_s)

    def add(self, message: Tanks) -> None:
        for tank in message.tanks:
            if tank.id in self._ship.tanks:
                self._states.put(tank, message.valid_for_s, tank.id)

    def __getitem__(self, tank_id: str) -> TankState:
        return self._states.get(tank_id) or TankState(
            id=tank_id,
            quality=Quality.UNKNOWN,
            problems=("the tank calculation gives no result",),
            capacity_m3=self._ship.calibrations[tank_id].capacity_m3,
        )

    def all(self) -> list[TankState]:
        return [self[tank_id] for tank_id in self._ship.tanks]


class PlannedTanks:
    """The cargo plan in force."""

    def __init__(self, ship: Ship, clock: ShipClock) -> None:
        # It is empty when there is no plan, and None while that is not known.
        self.by_tank: dict[str, TankPlan] | None = None

    def add(self, plan: CargoPlan) -> None:
        self.by_tank = {tank.tank: tank for tank in plan.tanks}

"""The tanks and the cargo plan, as whoever listens to volume-calc knows them."""

from datetime import datetime

from keelwatch.live.clock import ShipClock
from keelwatch.live.latest import Latest
from keelwatch.ship import Ship
from keelwatch_contracts.base import Quality
from keelwatch_contracts.operation import Operation
from keelwatch_contracts.tanks import CargoPlan, TankPlan, Tanks, TankState, TankTarget


class TankStates:
    """Has a state for every tank of the ship. One with no recent news is unknown."""

    def __init__(self, ship: Ship, clock: ShipClock) -> None:
        self._ship = ship
        self._states: Latest[TankState] = Latest(clock.monotonic_s)
        self.is_corrected = False  # for a trim and a heel that are both known

    def add(self, message: Tanks) -> None:
        self.is_corrected = message.trim_m is not None and message.heel_deg is not None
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
        self.by_tank: dict[str, TankPlan | TankTarget] | None = None
        self.set_at: datetime | None = None

    def add(self, plan: CargoPlan) -> None:
        self.set_at = plan.time
        self.by_tank = plan.by_tank()


class CurrentOperation:
    """What the ship is doing, for as long as that is fresh."""

    def __init__(self, ship: Ship, clock: ShipClock) -> None:
        self._latest: Latest[Operation] = Latest(clock.monotonic_s)

    def add(self, operation: Operation) -> None:
        self._latest.put(operation, operation.valid_for_s)

    def get(self) -> Operation | None:
        return self._latest.get()


def held_m3(tank: TankState) -> float | None:
    """The volume to hold against an upper limit: a wave's crest is no fill."""
    return tank.volume_m3 if tank.sure_volume_m3 is None else tank.sure_volume_m3


def calm_m3(tank: TankState) -> float | None:
    """The volume with noise and waves taken out. None while it is in doubt."""
    if tank.level_doubt or (tank.slosh_m3 is not None and tank.steady_volume_m3 is None):
        return None
    return tank.volume_m3 if tank.steady_volume_m3 is None else tank.steady_volume_m3


def gauged_m3(tank: TankState) -> float | None:
    """The latest volume by a gauge that is believed, with only the waves taken out."""
    if tank.rate_m3_h is None:
        return None
    return tank.steady_volume_m3 if tank.slosh_m3 else tank.volume_m3

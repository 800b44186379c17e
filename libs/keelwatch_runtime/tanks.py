"""The latest tank states, as a service that listens to volume-calc knows them."""

from keelwatch.ship import Ship
from keelwatch_contracts.base import Quality
from keelwatch_contracts.tanks import Tanks, TankState
from keelwatch_runtime.clock import Clock


class TankStates:
    """Has a state for every tank of the ship. One with no recent news is unknown."""

    def __init__(self, ship: Ship, clock: Clock) -> None:
        self._ship, self._clock = ship, clock
        self._states: dict[str, tuple[TankState, float]] = {}

    def add(self, message: Tanks) -> None:
        expires_s = self._clock.monotonic_s() + message.valid_for_s
        for tank in message.tanks:
            if tank.id in self._ship.tanks:
                self._states[tank.id] = tank, expires_s

    def __getitem__(self, tank_id: str) -> TankState:
        state, expires_s = self._states.get(tank_id, (None, 0.0))
        if state and expires_s > self._clock.monotonic_s():
            return state
        return TankState(
            id=tank_id,
            quality=Quality.UNKNOWN,
            problems=("no news from volume-calc",),
            capacity_m3=self._ship.calibrations[tank_id].capacity_m3,
        )

    def all(self) -> list[TankState]:
        return [self[tank_id] for tank_id in self._ship.tanks]

"""A gauge that shows no more gain or loss: has the leak stopped, or has the gauge stuck?"""

from keelwatch.live.tanks.excuses import Excuses
from keelwatch.live.tanks.scene import Scene
from keelwatch.ship import Ship
from keelwatch.tanks.account import GAIN, LOSS, Excuse
from keelwatch_contracts.readings import MANUAL_SOURCE

_STILL_S = 300.0
_BACK_M = 0.03  # more than a stuck gauge flickers


class Endings:
    """The damage that holes a tank can jam its gauge, and its last digit may flicker on."""

    def __init__(self, ship: Ship, excuses: Excuses) -> None:
        self._ship, self._excuses = ship, excuses
        self._furthest_m3: dict[tuple[str, int], float] = {}  # each times its side
        self._proved: set[tuple[str, int]] = set()
        self._sources: dict[str, str | None] = {}

    def update(self, scene: Scene) -> None:
        """A level that jumps, or comes from another gauge, has not gone back: count afresh."""
        for id, tank in scene.tanks.items():
            if tank.level_doubt or tank.source != self._sources.get(id):
                for side in (GAIN, LOSS):
                    self._furthest_m3.pop((id, side), None)
            self._sources[id] = tank.source

    def note_change(self, scene: Scene, tank_id: str, side: int) -> None:
        """Call it for as long as the gain or loss stands."""
        self._proved.discard((tank_id, side))
        self._back_m3(scene, tank_id, side)

    def forget(self, tank_id: str, side: int) -> None:
        self._proved.discard((tank_id, side))
        self._furthest_m3.pop((tank_id, side), None)

    def is_proved(self, scene: Scene, tank_id: str, side: int, may_be_holed: bool) -> bool:
        """Whether the end is borne out: by a dip, by the officer's word, or by the gauge's life.

        A hole does not mend itself, so there the level must go back. Elsewhere a digit will do.
        """
        tank, unchanged_s = self._ship.tanks[tank_id], scene.tanks[tank_id].level_unchanged_s
        back_m = self._back_m3(scene, tank_id, side) / self._ship.calibrations[tank_id].mean_area_m2
        if (
            unchanged_s is None
            or any(level.source == MANUAL_SOURCE for level in scene.tanks[tank_id].levels)
            or self._excuses.of(tank, side) is Excuse.STATED
            or (back_m >= _BACK_M if may_be_holed else unchanged_s < _STILL_S)
        ):
            self._proved.add((tank_id, side))
        return (tank_id, side) in self._proved

    def _back_m3(self, scene: Scene, tank_id: str, side: int) -> float:
        """How far the tank has come back from the most that it has gained, or lost."""
        tank = scene.tanks[tank_id]
        if tank.volume_m3 is None or tank.level_doubt:
            return 0.0
        key, now_m3 = (tank_id, side), side * tank.volume_m3
        self._furthest_m3[key] = max(self._furthest_m3.get(key, now_m3), now_m3)
        return self._furthest_m3[key] - now_m3 - 2 * (tank.slosh_m3 or 0.0)

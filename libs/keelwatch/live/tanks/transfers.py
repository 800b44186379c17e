"""A transfer that is said or planned: what some tanks lose, others of the system must gain."""

from collections.abc import Iterator, Sequence
from datetime import datetime
from typing import NamedTuple

from keelwatch.live.tanks.scene import PLANNED_WORK, Scene
from keelwatch.live.tanks.states import calm_m3
from keelwatch.ship import Ship
from keelwatch.tanks.account import GAIN, LOSS
from keelwatch.tanks.work import least_pump_m3_h, pumped_m3_h

_TABLE_ERROR = 0.1  # of a tank's change: of its gauge and its table
_MOVED_M = 0.01


class _Start(NamedTuple):
    """When a tank began to move one way."""

    rested_m3: float  # times the side
    time_s: float
    volumes_m3: dict[str, float]  # of all the system's tanks


class Transfer:
    """Follows the tanks of one system from the moment of the word, or of the plan."""

    def __init__(self, ship: Ship, tank_ids: Sequence[str], unseen_m3: float) -> None:
        """A pump may move `unseen_m3` with no gauge to show it, as into empty lines."""
        self._pumps_m3_h = {id: least_pump_m3_h(ship, id) for id in tank_ids}
        self._moved_m3 = {id: _MOVED_M * ship.calibrations[id].mean_area_m2 for id in tank_ids}
        self._unseen_m3 = unseen_m3
        self._begin(([], False))

    def _begin(self, reason: tuple[list[datetime], bool]) -> None:
        self._reason = reason  # when it was said, and whether it is planned
        self._starts: dict[tuple[str, int], _Start] = {}
        self._may_use_lines: set[tuple[str, int]] = set()
        self.unmatched: set[tuple[str, int]] = set()  # by tank and side

    def update(self, scene: Scene, is_planned: bool) -> None:
        said = [each.time for each in scene.operation.said if each.activity == "transferring"]
        if (reason := (said, is_planned)) != self._reason:
            self._begin(reason)
        if not any(reason):
            return
        volumes_m3, rates_m3_h = {}, {}
        for id in self._pumps_m3_h:
            tank = scene.tanks[id]
            if tank.level_unchanged_s is None or tank.volume_m3 is None or tank.level_doubt:
                return  # a tank with no gauge may be the other end
            volumes_m3[id], rates_m3_h[id] = tank.volume_m3, tank.rate_m3_h or 0.0
        pumped = pumped_m3_h(rates_m3_h, self._pumps_m3_h)
        # Lines can be drained at any time. While a tank gains from them, they are full.
        gaining = [(id, GAIN) for id, rate_m3_h in pumped.items() if rate_m3_h > 0]
        self._may_use_lines.update(gaining or [(id, LOSS) for id in pumped])
        self.unmatched = {
            (id, side) for side in PLANNED_WORK for id in self._too_much(scene, side, volumes_m3)
        }

    def _too_much(self, scene: Scene, side: int, volumes_m3: dict[str, float]) -> Iterator[str]:
        """The tanks since whose start the whole system has changed this way. Latest first."""
        starts = {id: self._start(scene, id, side, volumes_m3) for id in volumes_m3}
        # In port, a tank that is planned may be working with the shore.
        apart = {id for id in starts if scene.is_planned_to(id, PLANNED_WORK[side])}
        apart = set() if scene.operation.at_sea else apart
        for id in sorted(starts.keys() - apart, key=lambda each: (-starts[each].time_s, each)):
            then_m3 = starts[id].volumes_m3
            changes_m3 = {each: side * (volumes_m3[each] - then_m3[each]) for each in starts}
            net_m3 = sum(changes_m3.values()) - sum(max(changes_m3[each], 0) for each in apart)
            unseen_m3 = self._unseen_m3 if (id, side) in self._may_use_lines else 0.0
            if changes_m3[id] > 0 and net_m3 > unseen_m3 + _TABLE_ERROR * changes_m3[id]:
                apart.add(id)
                yield id

    def _start(self, scene: Scene, id: str, side: int, volumes_m3: dict[str, float]) -> _Start:
        """A wave is no start. But the sums are of the gauges' own figures, since a mean lags."""
        now_m3 = side * (calm_m3(scene.tanks[id]) or volumes_m3[id])
        start = self._starts.get((id, side))
        if start is None or now_m3 - start.rested_m3 < self._moved_m3[id]:
            rested_m3 = min(start.rested_m3, now_m3) if start else now_m3
            start = self._starts[id, side] = _Start(rested_m3, scene.now_s, volumes_m3)
        return start

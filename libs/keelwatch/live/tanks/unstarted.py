"""A planned tank that never starts: is it waiting its turn, or was its gauge dead all along?"""

import math
from collections.abc import Sequence

from keelwatch.live.tanks.scene import Scene

_ASKED_AT_SHARE = 0.5  # of its room, gained by another: if it fills twice as fast, it is full
_NEARLY_FULL_ROOM, _OPENED_S = 0.25, 90.0  # such a tank is asked about after each changeover
_RISEN_SHARE = 0.01  # of capacity


class UnstartedWatch:
    """Only the crew can tell, where no meter can."""

    def __init__(self, ids: Sequence[str]) -> None:
        self._ids = ids
        self._first_m3: dict[str, float] = {}
        self._asked_s: dict[str, float] = {}
        self._answered: set[str] = set()
        self._finished: set[str] = set()

    def update(self, scene: Scene, is_metered: bool) -> list[str]:
        """The tanks to ask about."""
        gains = {id: gain for id in self._ids if (gain := self._gain(scene, id)) is not None}
        if is_metered:
            return []
        rising = [gain for id, gain in gains.items() if (scene.tanks[id].rate_m3_h or 0.0) > 0]
        finished = {id for id in gains if scene.has_reached_target(id)}
        is_changeover = any(gains[id] >= _RISEN_SHARE for id in finished - self._finished)
        self._finished = finished | (self._finished & gains.keys())
        ago_s, asked = scene.operation.stop_confirmed_s, []
        for id, gain in gains.items():
            if gain >= _RISEN_SHARE or id in self._finished:
                continue
            room = 1 - (scene.tanks[id].fill_pct or 0.0) / 100
            if is_changeover and room < _NEARLY_FULL_ROOM:
                self._answered.discard(id)
                self._asked_s[id] = scene.now_s + _OPENED_S
            elif max(rising, default=0.0) >= max(room, _NEARLY_FULL_ROOM) * _ASKED_AT_SHARE:
                self._asked_s.setdefault(id, scene.now_s)
            asked_s = self._asked_s.get(id, math.inf)
            if ago_s is not None and scene.now_s - ago_s > asked_s:
                self._answered.add(id)
            elif scene.now_s >= asked_s and id not in self._answered:
                asked += [] if (scene.tanks[id].rate_m3_h or 0.0) > 0 else [id]
        return asked

    def _gain(self, scene: Scene, id: str) -> float | None:
        """The share of its capacity that a gauged tank has gained, since it was planned to load."""
        tank = scene.tanks[id]
        if not scene.is_planned_to(id, "load"):
            self._first_m3.pop(id, None)
            self._asked_s.pop(id, None)
            self._answered.discard(id)
            return None
        if tank.volume_m3 is None or tank.level_unchanged_s is None:
            return None
        return (tank.volume_m3 - self._first_m3.setdefault(id, tank.volume_m3)) / tank.capacity_m3

"""A planned tank that never starts: is it waiting its turn, or was its gauge dead all along?"""

from collections.abc import Sequence

from keelwatch.live.tanks.scene import Scene

_ASKED_AT_SHARE = 0.5  # of capacity, gained by another: one that fills twice as fast is then full
_RISEN_SHARE = 0.01  # of capacity


class UnstartedWatch:
    """Only the crew can tell, where no meter can. It asks once for each tank that is planned."""

    def __init__(self, ids: Sequence[str]) -> None:
        self._ids = ids
        self._first_m3: dict[str, float] = {}
        self._asked_s: dict[str, float] = {}
        self._answered: set[str] = set()

    def update(self, scene: Scene, is_metered: bool) -> list[str]:
        """The tanks to ask about."""
        gains = {id: gain for id in self._ids if (gain := self._gain(scene, id)) is not None}
        if is_metered:
            return []
        is_due = any(
            gain >= _ASKED_AT_SHARE and (scene.tanks[id].rate_m3_h or 0.0) > 0
            for id, gain in gains.items()
        )
        ago_s, asked = scene.operation.stop_confirmed_s, []
        for id, gain in gains.items():
            if gain >= _RISEN_SHARE or id in self._answered or scene.has_reached_target(id):
                continue
            if is_due or id in self._asked_s:
                asked_s = self._asked_s.setdefault(id, scene.now_s)
                if ago_s is not None and scene.now_s - ago_s > asked_s:
                    self._answered.add(id)
                else:
                    asked.append(id)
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

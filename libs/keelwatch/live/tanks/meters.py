"""The flow at the manifolds against the flow that the cargo tanks' gauges show."""

from typing import NamedTuple

from keelwatch.live.tanks.scene import Scene
from keelwatch.ship import Ship
from keelwatch.tanks.work import lines_m3, stripping_volume_m3

_FULL_AFTER_S = 60.0  # of agreement: the lines are then full
_STRIPPING_M3_H = 300.0  # may come from below the gauges
_IN_WAVES = 3.0


class Flows(NamedTuple):
    metered_m3_h: float
    gauged_m3_h: float
    differ: bool
    agree: bool
    waiting: tuple[str, ...]  # tanks that may be taking or giving the difference


class MeterCheck:
    """When the flow starts or stops, the two may differ by what the lines hold."""

    def __init__(self, ship: Ship, mismatch_pct: float, least_m3_h: float) -> None:
        self._share, self._least_m3_h = mismatch_pct / 100, least_m3_h
        self._stripping_m3 = {
            id: stripping_volume_m3(ship, id)
            for id, tank in ship.tanks.items()
            if tank.carries_cargo
        }
        self._lines_m3 = self._unfilled_m3 = lines_m3(ship)
        self._was_flowing, self._last_s, self._agreed_s = False, 0.0, 0.0

    def update(self, scene: Scene) -> Flows | None:
        """None while there is no meter, or no gauge, to compare."""
        step_s, self._last_s = min(scene.now_s - self._last_s, _FULL_AFTER_S), scene.now_s
        tanks = [scene.tanks[id] for id in self._stripping_m3]
        # A tank with no rate may be taking the difference, and that too is worth an alarm.
        if scene.flow_m3_h is None or all(tank.rate_m3_h is None for tank in tanks):
            return None
        flow_m3_h, gauged_m3_h = scene.flow_m3_h, abs(sum(tank.rate_m3_h or 0.0 for tank in tanks))
        off_m3_h, allowed_m3_h = abs(flow_m3_h - gauged_m3_h), self._allowed_m3_h(scene, flow_m3_h)
        differ, agree = off_m3_h > allowed_m3_h, off_m3_h < allowed_m3_h / 2
        if (is_flowing := flow_m3_h > self._least_m3_h) != self._was_flowing:
            self._was_flowing, self._unfilled_m3 = is_flowing, self._lines_m3
        self._agreed_s = self._agreed_s + step_s if agree and is_flowing else 0.0
        if self._agreed_s > _FULL_AFTER_S:
            self._unfilled_m3 = 0.0
        if differ:
            self._unfilled_m3 -= off_m3_h * step_s / 3600
        waiting = tuple(
            tank.id
            for tank in tanks
            if flow_m3_h > gauged_m3_h and not tank.rate_m3_h and self._is_to_do(scene, tank.id)
        )
        return Flows(flow_m3_h, gauged_m3_h, differ and self._unfilled_m3 <= 0, agree, waiting)

    def _allowed_m3_h(self, scene: Scene, flow_m3_h: float) -> float:
        allowed_m3_h = max(self._share * flow_m3_h, self._least_m3_h)
        if scene.operation.is_doing("stripping") or any(
            scene.is_planned_to(id, "discharge") and volume_m3 <= stripping_m3
            for id, stripping_m3 in self._stripping_m3.items()
            if (volume_m3 := scene.tanks[id].volume_m3) is not None
        ):
            allowed_m3_h = max(allowed_m3_h, _STRIPPING_M3_H)
        has_waves = any(scene.tanks[id].slosh_m3 for id in self._stripping_m3)
        return allowed_m3_h * (_IN_WAVES if has_waves else 1.0)

    def _is_to_do(self, scene: Scene, id: str) -> bool:
        is_planned = scene.is_planned_to(id, "load") or scene.is_planned_to(id, "discharge")
        return is_planned and not scene.has_reached_target(id)

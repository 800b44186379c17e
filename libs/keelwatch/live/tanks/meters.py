"""The flow at the manifolds against the flow that the cargo tanks' gauges show."""

import math
from typing import NamedTuple

from keelwatch.live.tanks.scene import Scene
from keelwatch.live.tanks.states import gauged_m3
from keelwatch.ship import Ship
from keelwatch.tanks.recent import RecentVolumes
from keelwatch.tanks.work import lines_m3, stripping_volume_m3

_WINDOW_S = 150.0
_FULL_AFTER_S = 60.0  # of agreement: the lines are then full
_STRIPPING_M3_H = 300.0  # may come from below the gauges, or go there
_IN_WAVES = 3.0


class Flows(NamedTuple):
    metered_m3_h: float
    gauged_m3_h: float
    differ: bool
    agree: bool
    waiting: tuple[str, ...]  # tanks that may be taking or giving the difference


class MeterTotal:
    """All that the manifolds' meters have shown, either way."""

    def __init__(self) -> None:
        self.volume_m3 = 0.0
        self._last: tuple[float, float] | None = None  # the time, and the flow then

    def add(self, scene: Scene) -> float:
        now_s, flow_m3_h = scene.now_s, scene.flow_m3_h or 0.0
        last_s, last_m3_h = self._last or (now_s, flow_m3_h)
        self.volume_m3 += (flow_m3_h + last_m3_h) / 2 * (now_s - last_s) / 3600
        self._last = now_s, flow_m3_h
        return self.volume_m3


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
        self._was_flowing, self._agreed_s = False, 0.0
        self._last: Scene | None = None
        self._moved_s: dict[str, float] = {}
        self._meter, self._gauged_m3, self._recent = MeterTotal(), 0.0, RecentVolumes()
        self._flows: Flows | None = None

    def update(self, scene: Scene) -> Flows | None:
        """None while there is no meter, or no gauge, to compare."""
        # A tank with no rate may be taking the difference, and that too is worth an alarm.
        rates_m3_h = (scene.tanks[id].rate_m3_h for id in self._stripping_m3)
        if scene.flow_m3_h is None or all(rate is None for rate in rates_m3_h):
            self._last, self._flows, self._recent = None, None, RecentVolumes()
        elif self._recent.is_due(scene.now_s):
            step_s = self._add(scene, self._last or scene)
            self._last, self._flows = scene, self._compare(scene, scene.flow_m3_h, step_s)
        return self._flows

    def _add(self, scene: Scene, last: Scene) -> float:
        """Both are summed alike, so that neither lags behind the other when the rate changes."""
        now_s, step_s = scene.now_s, scene.now_s - last.now_s
        for id in self._stripping_m3:
            now, before = scene.tanks[id], last.tanks[id]
            if now.rate_m3_h:
                self._moved_s[id] = now_s
            # Tanks at rest are left out, or their noise would add up to a flow.
            if now_s - self._moved_s.get(id, -math.inf) <= _WINDOW_S:
                now_m3, before_m3 = gauged_m3(now), gauged_m3(before)
                if now_m3 is not None and before_m3 is not None and now.source == before.source:
                    self._gauged_m3 += now_m3 - before_m3
        self._recent.add(now_s, {"metered": self._meter.add(scene), "gauged": self._gauged_m3})
        return step_s

    def _compare(self, scene: Scene, flow_m3_h: float, step_s: float) -> Flows | None:
        if (is_flowing := flow_m3_h > self._least_m3_h) != self._was_flowing:
            self._was_flowing, self._unfilled_m3 = is_flowing, self._lines_m3
        window = scene.now_s - _WINDOW_S, scene.now_s
        metered, gauged = (self._recent.rate_m3_h(name, *window) for name in ("metered", "gauged"))
        if metered is None or gauged is None:
            return None
        off_m3_h, allowed_m3_h = abs(metered - abs(gauged)), self._allowed_m3_h(scene, metered)
        allowed_m3_h += abs(flow_m3_h - metered)  # while the flow changes, the gauges lag
        differ, agree = off_m3_h > allowed_m3_h, off_m3_h < allowed_m3_h / 2
        is_full = agree and is_flowing and metered > self._least_m3_h
        self._agreed_s = self._agreed_s + step_s if is_full else 0.0
        if self._agreed_s > _FULL_AFTER_S:
            self._unfilled_m3 = 0.0
        elif differ:
            self._unfilled_m3 -= off_m3_h * step_s / 3600
        waiting = tuple(
            id
            for id in self._stripping_m3
            if metered > abs(gauged) and not scene.tanks[id].rate_m3_h and self._is_to_do(scene, id)
        )
        return Flows(metered, abs(gauged), differ and self._unfilled_m3 <= 0, agree, waiting)

    def _allowed_m3_h(self, scene: Scene, flow_m3_h: float) -> float:
        allowed_m3_h = max(self._share * flow_m3_h, self._least_m3_h)
        if scene.operation.is_doing("stripping") or any(
            volume_m3 <= stripping_m3
            and (scene.is_planned_to(id, "discharge") or bool(scene.tanks[id].rate_m3_h))
            for id, stripping_m3 in self._stripping_m3.items()
            if (volume_m3 := scene.tanks[id].volume_m3) is not None
        ):
            allowed_m3_h = max(allowed_m3_h, _STRIPPING_M3_H)
        has_waves = any(scene.tanks[id].slosh_m3 for id in self._stripping_m3)
        return allowed_m3_h * (_IN_WAVES if has_waves else 1.0)

    def _is_to_do(self, scene: Scene, id: str) -> bool:
        is_planned = scene.is_planned_to(id, "load") or scene.is_planned_to(id, "discharge")
        return is_planned and not scene.has_reached_target(id)

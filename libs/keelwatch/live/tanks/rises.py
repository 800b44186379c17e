"""Which of a system's tanks are filling, which have just stopped, and what the meter shows."""

import math
from typing import NamedTuple

from keelwatch.live.tanks.meters import MeterTotal
from keelwatch.live.tanks.scene import Scene, system_of
from keelwatch.live.tanks.states import gauged_m3
from keelwatch.ship import Ship
from keelwatch.tanks.recent import RecentVolumes
from keelwatch.tanks.work import least_pump_m3_h

# A stop is judged over the time in which the level would have risen so far.
_MISSED_RISE_M, _FEWEST_READINGS = 0.03, 5
_SHORTEST_S, _IN_WAVES_S, _LONGEST_S = 20.0, 120.0, 300.0
_STOPPED_SHARE, GOING_SHARE = 0.2, 0.7  # of its rate before
_PEAK_FADES_S = 600.0
_METER_CHECKED_S = 60.0
_METER = ""  # no tank has this id


class Stop(NamedTuple):
    tank: str
    was_m3_h: float
    window_s: float  # it was still rising this long ago


class Rises:
    """Follows the tanks of one system, such as "cargo" or "fuel"."""

    def __init__(self, ship: Ship, system: str, least_m3_h: float) -> None:
        """A meter and the gauges may differ by `least_m3_h`."""
        self.ship, self.least_m3_h, self._has_meter = ship, least_m3_h, system == "cargo"
        self.ids = [id for id, tank in ship.tanks.items() if system_of(tank) == system]
        self.rising_m3_h: dict[str, float] = {}
        self.started: list[str] = []  # at the last update
        self.stopped: list[Stop] = []
        self.is_metered = False
        self.meter = MeterTotal()
        self._slowest_m3_h = {id: least_pump_m3_h(ship, id) / 2 for id in self.ids}
        self._recent = RecentVolumes()
        self._stopped_s: dict[str, float] = {}
        self._is_meter_dead = False

    def update(self, scene: Scene) -> bool:
        """Returns False if it is too soon for news."""
        if not self._recent.is_due(scene.now_s):
            return False
        volumes_m3 = {id: v for id in self.ids if (v := gauged_m3(scene.tanks[id])) is not None}
        # The meter's total is kept as a tank's volume is, so that the two lag alike.
        self._recent.add(scene.now_s, volumes_m3 | {_METER: self.meter.add(scene)})
        self.started, self.stopped = [], []
        for id in self.ids:
            self._follow(scene, id)
        self.is_metered = self._has_meter and self._believes_meter(scene)
        return True

    def rates_m3_h(self, from_s: float, to_s: float) -> dict[str, float]:
        return {id: self._recent.rate_m3_h(id, from_s, to_s) or 0.0 for id in self.ids}

    def metered_m3_h(self, scene: Scene, from_s: float) -> float:
        """The flow now, or its mean since then if that is less."""
        flow_m3_h, mean_m3_h = scene.flow_m3_h, self._recent.rate_m3_h(_METER, from_s, scene.now_s)
        return min(flow_m3_h or 0.0, math.inf if mean_m3_h is None else mean_m3_h)

    def is_pumped(self, tank_id: str, rate_m3_h: float) -> bool:
        return abs(rate_m3_h) >= 2 * self._slowest_m3_h[tank_id]

    def is_meant_to_load(self, scene: Scene, tank_id: str) -> bool:
        """Strippings come in fits and starts, and a leak is no loading."""
        if scene.is_planned_to(tank_id, "load"):
            return True
        is_stripping = self.ship.tanks[tank_id].use == "slop" and scene.operation.cargo_worked
        return not is_stripping and not any(
            scene.is_planned_to(each, work) for each in self.ids for work in ("load", "discharge")
        )

    def _believes_meter(self, scene: Scene) -> bool:
        """One that showed far less than the gauges is dead, until it shows a flow again."""
        if scene.flow_m3_h is None:
            return False
        from_s = scene.now_s - max(_METER_CHECKED_S, self._recent.span_s(_FEWEST_READINGS))
        shown_m3_h = max(self._recent.rate_m3_h(_METER, from_s, scene.now_s) or 0, scene.flow_m3_h)
        rates_m3_h = {
            id: self._recent.rate_m3_h(id, from_s, scene.now_s) or 0.0
            for id in self.ids
            if scene.tanks[id].rate_m3_h or id in self.rising_m3_h
        }
        # What the lines drain into a slop tank passes no meter.
        ids = [id for id in rates_m3_h if self.is_meant_to_load(scene, id) or rates_m3_h[id] < 0]
        gauged_m3_h = sum(rates_m3_h[id] for id in ids if scene.tanks[id].rate_m3_h)
        # After a true stop the gauges run on for a little, but not for long at the whole rate.
        if gauged_m3_h >= GOING_SHARE * sum(self.rising_m3_h.get(id, 0.0) for id in ids) > 0:
            if gauged_m3_h > 2 * (shown_m3_h + self.least_m3_h):
                self._is_meter_dead = True
            elif scene.flow_m3_h > gauged_m3_h / 2:
                self._is_meter_dead = False
        return not self._is_meter_dead

    def _follow(self, scene: Scene, id: str) -> None:
        now_s, estimate_m3_h = scene.now_s, scene.tanks[id].rate_m3_h or 0.0
        slowest_m3_h = self._slowest_m3_h[id]
        if id not in self.rising_m3_h:
            if estimate_m3_h >= slowest_m3_h and self._has_started(scene, id, estimate_m3_h):
                self.rising_m3_h[id] = estimate_m3_h
                self.started.append(id)
            return
        # The estimate sinks as soon as the flow stops, so its recent peak stands for the flow.
        fading = math.exp(-self._recent.span_s(2) / _PEAK_FADES_S) if estimate_m3_h else 1.0
        was_m3_h = max(estimate_m3_h, fading * self.rising_m3_h[id], slowest_m3_h)
        self.rising_m3_h[id], window_s = was_m3_h, self._window_s(scene, id, was_m3_h)
        rate_m3_h = self._recent.rate_m3_h(id, now_s - window_s, now_s)
        if rate_m3_h is not None and rate_m3_h < min(_STOPPED_SHARE * was_m3_h, 2 * slowest_m3_h):
            del self.rising_m3_h[id]
            self._stopped_s[id] = now_s - window_s / 2
            self.stopped.append(Stop(id, was_m3_h, window_s))

    def _has_started(self, scene: Scene, id: str, estimate_m3_h: float) -> bool:
        """After a stop the estimate dies away slowly, so only a rise since then counts."""
        from_s = scene.now_s - self._window_s(scene, id, estimate_m3_h)
        rate_m3_h = self._recent.rate_m3_h(id, from_s, scene.now_s) or 0.0
        is_after_stop = from_s >= self._stopped_s.get(id, from_s)
        return is_after_stop and rate_m3_h >= GOING_SHARE * estimate_m3_h

    def _window_s(self, scene: Scene, id: str, rate_m3_h: float) -> float:
        rise_s = 3600 * _MISSED_RISE_M * self.ship.calibrations[id].mean_area_m2 / rate_m3_h
        least_s = _IN_WAVES_S if scene.tanks[id].slosh_m3 else _SHORTEST_S
        return max(min(rise_s, _LONGEST_S), least_s, self._recent.span_s(_FEWEST_READINGS))

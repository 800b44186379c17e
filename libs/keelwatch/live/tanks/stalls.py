"""A level that stops rising before its time: a valve that was shut, or a gauge that has stuck?"""

import math
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from keelwatch.live.tanks.scene import Scene, system_of
from keelwatch.live.tanks.states import gauged_m3
from keelwatch.ship import Ship
from keelwatch.tanks.recent import RecentVolumes
from keelwatch.tanks.work import least_pump_m3_h

# A stop is judged over the time in which the level would have risen so far.
_MISSED_RISE_M, _FEWEST_READINGS = 0.03, 5
_SHORTEST_S, _IN_WAVES_S, _LONGEST_S = 20.0, 120.0, 300.0
_STOPPED_SHARE, _RESUMED_SHARE = 0.2, 0.7  # of its rate before
_TAKEN_SHARE = 0.65  # of a shut tank's flow, by the others: the pump gives less against more head
_SETTLED_S, _SHUT_S = 20.0, 120.0
_MEAN_LAG_WINDOWS = 2.0
_ALIVE_S, _ALIVE_RISE_M = 20.0, 0.03
_PEAK_FADES_S = 600.0
_ANSWER_S, _MARGIN_S = 300.0, 60.0
_STOPPED_BY_SHARE = 0.99  # of capacity: a tank with a stuck gauge must be shut before this
_METER = ""  # no tank has this id

Verdict = Literal["undecided", "shut", "ask", "stuck"]


class Stalled(NamedTuple):
    tanks: tuple[str, ...]
    verdict: Verdict
    for_s: float
    missing_m3_h: float
    is_unanswered: bool


@dataclass
class _Stall:
    """Tanks that stopped at about the same time."""

    flowed_s: float
    before_m3_h: dict[str, float]  # of all the system's tanks
    noticed_s: float = 0.0
    window_s: float = 0.0
    stopped: list[str] = field(default_factory=list)
    verdict: Verdict = "undecided"
    named: list[str] = field(default_factory=list)
    asked_m3: dict[str, float] = field(default_factory=dict)  # when the question was put
    is_unanswered: bool = False


class StallWatch:
    """Watches the tanks of one system, such as "cargo" or "fuel"."""

    def __init__(self, ship: Ship, system: str, least_m3_h: float) -> None:
        """A meter and the gauges may differ by `least_m3_h`."""
        self._ship, self._system, self._least_m3_h = ship, system, least_m3_h
        self.ids = [id for id, tank in ship.tanks.items() if system_of(tank) == system]
        self._slowest_m3_h = {id: least_pump_m3_h(ship, id) / 2 for id in self.ids}
        self._recent = RecentVolumes()
        self._metered_m3 = self._metered_s = 0.0
        self._rising_m3_h: dict[str, float] = {}
        self._stopped_s: dict[str, float] = {}
        self._stalls: list[_Stall] = []
        self._found: list[Stalled] = []

    def update(self, scene: Scene) -> list[Stalled]:
        if not self._recent.is_due(scene.now_s):
            return self._found
        volumes_m3 = {id: v for id in self.ids if (v := gauged_m3(scene.tanks[id])) is not None}
        self._recent.add(scene.now_s, volumes_m3 | self._metered(scene))
        for id in self.ids:
            self._follow(scene, id)
        self._found = [self._judge(stall, scene) for stall in self._stalls]
        self._stalls = [stall for stall in self._stalls if stall.verdict != "shut"]
        return self._found

    def _metered(self, scene: Scene) -> dict[str, float]:
        """The meter's total is kept as a tank's volume is, so that the two lag alike."""
        last_s, self._metered_s = self._metered_s or scene.now_s, scene.now_s
        self._metered_m3 += (scene.flow_m3_h or 0.0) * (scene.now_s - last_s) / 3600
        return {_METER: self._metered_m3}

    def _follow(self, scene: Scene, id: str) -> None:
        now_s, estimate_m3_h = scene.now_s, scene.tanks[id].rate_m3_h or 0.0
        slowest_m3_h = self._slowest_m3_h[id]
        if id not in self._rising_m3_h:
            if estimate_m3_h >= slowest_m3_h and self._has_started(scene, id, estimate_m3_h):
                self._rising_m3_h[id] = estimate_m3_h
                for stall in self._stalls:
                    stall.stopped = [each for each in stall.stopped if each != id]
            return
        # The estimate sinks as soon as the flow stops, so its recent peak stands for the flow.
        fading = math.exp(-self._recent.span_s(2) / _PEAK_FADES_S) if estimate_m3_h else 1.0
        was_m3_h = max(estimate_m3_h, fading * self._rising_m3_h[id], slowest_m3_h)
        self._rising_m3_h[id], window_s = was_m3_h, self._window_s(scene, id, was_m3_h)
        rate_m3_h = self._recent.rate_m3_h(id, now_s - window_s, now_s)
        if rate_m3_h is not None and rate_m3_h < min(_STOPPED_SHARE * was_m3_h, 2 * slowest_m3_h):
            del self._rising_m3_h[id]
            self._stopped_s[id] = now_s - window_s / 2
            if self._was_loading(scene, id):
                self._note_stop(id, was_m3_h, now_s, window_s)

    def _has_started(self, scene: Scene, id: str, estimate_m3_h: float) -> bool:
        """After a stop the estimate dies away slowly, so only a rise since then counts."""
        from_s = scene.now_s - self._window_s(scene, id, estimate_m3_h)
        rate_m3_h = self._recent.rate_m3_h(id, from_s, scene.now_s) or 0.0
        return from_s >= self._stopped_s.get(id, from_s) and rate_m3_h >= 0.7 * estimate_m3_h

    def _window_s(self, scene: Scene, id: str, rate_m3_h: float) -> float:
        rise_s = 3600 * _MISSED_RISE_M * self._area_m2(id) / rate_m3_h
        least_s = _IN_WAVES_S if scene.tanks[id].slosh_m3 else _SHORTEST_S
        return max(min(rise_s, _LONGEST_S), least_s, self._recent.span_s(_FEWEST_READINGS))

    def _note_stop(self, id: str, was_m3_h: float, now_s: float, window_s: float) -> None:
        if not self._stalls or self._stalls[-1].verdict != "undecided":
            flowed_s = now_s - window_s
            before_m3_h = self._rates_m3_h(flowed_s - 2 * window_s, flowed_s)
            self._stalls.append(_Stall(flowed_s, before_m3_h))
        stall = self._stalls[-1]
        stall.noticed_s, stall.window_s = now_s, max(stall.window_s, window_s)
        stall.before_m3_h[id] = max(stall.before_m3_h[id], was_m3_h / 2)
        stall.stopped.append(id)

    def _rates_m3_h(self, from_s: float, to_s: float) -> dict[str, float]:
        return {id: self._recent.rate_m3_h(id, from_s, to_s) or 0.0 for id in self.ids}

    def _was_loading(self, scene: Scene, id: str) -> bool:
        """Strippings come in fits and starts, and a leak that stops is no stuck gauge."""
        if scene.is_planned_to(id, "load"):
            return True
        is_stripping = self._ship.tanks[id].use == "slop" and scene.operation.cargo_worked
        return not is_stripping and not any(
            scene.is_planned_to(each, work) for each in self.ids for work in ("load", "discharge")
        )

    def _judge(self, stall: _Stall, scene: Scene) -> Stalled:
        now_s, waited_s = scene.now_s, scene.now_s - stall.noticed_s
        window = now_s - stall.window_s - min(waited_s, _SETTLED_S), now_s
        rates_m3_h = self._rates_m3_h(*window)
        stall.stopped = [
            id
            for id in stall.stopped
            if rates_m3_h[id] < _RESUMED_SHARE * stall.before_m3_h[id]
            and not scene.is_planned_to(id, "discharge")
            and (stall.verdict != "undecided" or self._was_loading(scene, id))
        ]
        short = [id for id in stall.stopped if not scene.has_reached_target(id)]
        missing_m3_h = sum(stall.before_m3_h[id] for id in stall.stopped)
        # In waves one tank's level may be a mean, which lags, and its neighbour's not.
        lag_s = _MEAN_LAG_WINDOWS * stall.window_s if self._has_waves(scene) else 0.0
        if not stall.stopped:
            stall.verdict = "shut"
        elif (flow_m3_h := self._believed_flow_m3_h(scene, window, rates_m3_h)) is not None:
            lost_m3_h, missing_m3_h = missing_m3_h, flow_m3_h - abs(sum(rates_m3_h.values()))
            is_missing = bool(short) and missing_m3_h > max(lost_m3_h / 2, self._least_m3_h)
            if waited_s >= _SETTLED_S:
                has_ended = waited_s >= _SHUT_S
                stall.verdict = "stuck" if is_missing else "shut" if has_ended else "undecided"
        elif self._is_answered(stall, scene) or self._has_risen(stall, scene):
            stall.verdict = "shut"
        elif waited_s >= _SETTLED_S + lag_s and stall.verdict != "stuck":
            stall.verdict = self._unmetered(stall, scene, rates_m3_h, short)
        tanks = stall.named = (stall.is_unanswered and stall.named) or short or self._waiting(scene)
        if stall.verdict == "ask" and not stall.asked_m3:
            stall.asked_m3 = {id: gauged_m3(scene.tanks[id]) or math.inf for id in tanks}
        if stall.verdict == "ask" and waited_s >= self._patience_s(stall, scene, tanks):
            stall.verdict, stall.is_unanswered = "stuck", True
        for_s = now_s - stall.flowed_s
        return Stalled(tuple(tanks), stall.verdict, for_s, missing_m3_h, stall.is_unanswered)

    def _believed_flow_m3_h(
        self, scene: Scene, window: tuple[float, float], rates_m3_h: dict[str, float]
    ) -> float | None:
        """None with no meter, or with one that shows far less than the gauges do."""
        if self._system != "cargo" or scene.flow_m3_h is None:
            return None
        mean_m3_h = self._recent.rate_m3_h(_METER, *window)
        mean_m3_h = scene.flow_m3_h if mean_m3_h is None else mean_m3_h
        if sum(rates_m3_h.values()) > 2 * (max(mean_m3_h, scene.flow_m3_h) + self._least_m3_h):
            return None
        return min(scene.flow_m3_h, mean_m3_h)

    def _has_waves(self, scene: Scene) -> bool:
        return bool(scene.operation.at_sea) and any(scene.tanks[id].slosh_m3 for id in self.ids)

    def _is_answered(self, stall: _Stall, scene: Scene) -> bool:
        ago_s = scene.operation.stop_confirmed_s
        return ago_s is not None and scene.now_s - ago_s >= stall.flowed_s

    def _has_risen(self, stall: _Stall, scene: Scene) -> bool:
        """A line that is drained into a tank is too slow for a pump, but shows its gauge alive."""
        return stall.verdict == "ask" and any(
            (gauged_m3(scene.tanks[id]) or 0.0) - asked_m3 >= _ALIVE_RISE_M * self._area_m2(id)
            for id, asked_m3 in stall.asked_m3.items()
        )

    def _area_m2(self, id: str) -> float:
        tank = self._ship.calibrations[id]
        return tank.capacity_m3 / tank.full_sounding_m

    def _unmetered(
        self, stall: _Stall, scene: Scene, rates_m3_h: dict[str, float], short: list[str]
    ) -> Verdict:
        before_m3_h, others = stall.before_m3_h, set(self.ids) - set(stall.stopped)
        # Idle tanks are left out, or their noise would add up to a flow.
        moving = [id for id in others if scene.tanks[id].rate_m3_h or self._flows(id, before_m3_h)]
        lost_m3_h = sum(before_m3_h[id] for id in short or stall.stopped)
        taken_m3_h = sum(rates_m3_h[id] - before_m3_h[id] for id in moving)
        flowing_m3_h = sum(abs(rates_m3_h[id]) for id in moving if self._flows(id, rates_m3_h))
        flow_goes_on = flowing_m3_h >= lost_m3_h / 3
        if taken_m3_h >= lost_m3_h * (_TAKEN_SHARE if short else 0.5):
            return "shut"
        if not short:  # the next tank may have been opened, with its gauge stuck from the start
            return "ask" if self._waiting(scene) and not flow_goes_on else "shut"
        if flow_goes_on:
            is_unchanged = -lost_m3_h / 2 < taken_m3_h < lost_m3_h / 3 and stall.verdict != "ask"
            return "stuck" if is_unchanged else "ask"
        # Gauges do not stick together, unless all that they give has frozen to the last digit.
        stopped = [*stall.stopped, *moving]
        are_alive = all((scene.tanks[id].level_unchanged_s or 0.0) < _ALIVE_S for id in short)
        return "shut" if (len(stopped) > 1 and are_alive) or scene.operation.at_sea else "ask"

    def _flows(self, id: str, rates_m3_h: dict[str, float]) -> bool:
        return abs(rates_m3_h[id]) >= 2 * self._slowest_m3_h[id]

    def _waiting(self, scene: Scene) -> list[str]:
        return [
            id
            for id in self.ids
            if scene.is_planned_to(id, "load") and not scene.has_reached_target(id)
        ]

    def _patience_s(self, stall: _Stall, scene: Scene, ids: list[str]) -> float:
        """An answer is awaited only for as long as there would still be time to stop."""
        spare_s = self._ship.particulars.loading.stop_time_s + _MARGIN_S + stall.window_s
        all_m3_h, patience_s = sum(stall.before_m3_h[id] for id in stall.stopped), _ANSWER_S
        for id in ids:
            tank = scene.tanks[id]
            room_m3 = tank.capacity_m3 * _STOPPED_BY_SHARE - (tank.volume_m3 or 0.0)
            rate_m3_h = stall.before_m3_h[id] if id in stall.stopped else all_m3_h
            patience_s = min(patience_s, 3600 * room_m3 / rate_m3_h - spare_s)
        return patience_s

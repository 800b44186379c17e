"""A level that stops rising before its time: a valve that was shut, or a gauge that has stuck?"""

from collections import deque
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from keelwatch.limits import OVERFILL
from keelwatch.live.tanks.scene import Scene, system_of
from keelwatch.ship import Ship
from keelwatch.tanks.work import least_pump_m3_h

_KEPT_EVERY_S = 5.0
_LOOK_BACK_S, _IN_WAVES_S = 60.0, 300.0  # a rate takes this long to show a stop
_STOPPED_SHARE = 0.2  # of its rate before
_SETTLED_S, _SHUT_S = 30.0, 120.0
_ALIVE_S = 20.0
_ANSWER_S, _MARGIN_S = 300.0, 120.0

Verdict = Literal["undecided", "shut", "ask", "stuck"]


class Stalled(NamedTuple):
    tanks: tuple[str, ...]
    verdict: Verdict
    for_s: float
    missing_m3_h: float
    is_unanswered: bool = False


@dataclass
class _Stall:
    """Tanks that stopped at about the same time."""

    flowed_s: float
    before_m3_h: dict[str, float]  # of all the system's tanks
    noticed_s: float
    stopped: list[str] = field(default_factory=list)
    verdict: Verdict = "undecided"
    unanswered: bool = False


class StallWatch:
    """Watches the tanks of one system, such as "cargo" or "fuel"."""

    def __init__(self, ship: Ship, system: str, least_m3_h: float) -> None:
        """A meter and the gauges may differ by `least_m3_h`."""
        self._ship, self._system, self._least_m3_h = ship, system, least_m3_h
        self.ids = [id for id, tank in ship.tanks.items() if system_of(tank) == system]
        self._pumps_m3_h = {id: least_pump_m3_h(ship, id) for id in self.ids}
        self._past: deque[tuple[float, dict[str, float]]] = deque()
        self._stalls: list[_Stall] = []

    def update(self, scene: Scene) -> list[Stalled]:
        rates_m3_h = {id: r for id in self.ids if (r := scene.tanks[id].rate_m3_h) is not None}
        self._note_stops(scene, rates_m3_h)
        for stall in self._stalls:
            stall.stopped = [id for id in stall.stopped if not self._rises(stall, id, rates_m3_h)]
        judged = [(stall, self._judge(stall, scene, rates_m3_h)) for stall in self._stalls]
        self._stalls = [stall for stall, _ in judged if stall.verdict != "shut"]
        return [stalled for _, stalled in judged]

    def _note_stops(self, scene: Scene, rates_m3_h: dict[str, float]) -> None:
        now_s, past = scene.now_s, self._past
        has_waves = any(scene.tanks[id].slosh_m3 for id in self.ids)
        while len(past) > 2 and now_s - past[0][0] > (_IN_WAVES_S if has_waves else _LOOK_BACK_S):
            past.popleft()
        then_s, then_m3_h = past[0] if past else (now_s, {})
        for id, before_m3_h in then_m3_h.items():
            if (
                before_m3_h >= self._pumps_m3_h[id] / 2
                and rates_m3_h.get(id, before_m3_h) < _STOPPED_SHARE * before_m3_h
                and self._was_loading(scene, id)
                and not any(id in stall.stopped for stall in self._stalls)
            ):
                self._stall_at(then_s, then_m3_h, now_s).stopped.append(id)
                for _, earlier_m3_h in past:  # so that one stop is noticed once
                    earlier_m3_h[id] = 0.0
        if not past or now_s - past[-1][0] >= _KEPT_EVERY_S:
            past.append((now_s, dict(rates_m3_h)))

    def _stall_at(self, then_s: float, then_m3_h: dict[str, float], now_s: float) -> _Stall:
        if not self._stalls or self._stalls[-1].verdict != "undecided":
            self._stalls.append(_Stall(then_s, dict(then_m3_h), now_s))
        stall = self._stalls[-1]
        stall.noticed_s = now_s
        stall.before_m3_h = then_m3_h | {id: r for id, r in stall.before_m3_h.items() if r}
        return stall

    def _was_loading(self, scene: Scene, id: str) -> bool:
        """Strippings come in fits and starts, and a leak that stops is no stuck gauge."""
        if scene.is_planned_to(id, "load"):
            return True
        is_stripping = self._ship.tanks[id].use == "slop" and scene.operation.cargo_worked
        return not is_stripping and not any(scene.is_planned_to(each, "load") for each in self.ids)

    def _rises(self, stall: _Stall, id: str, rates_m3_h: dict[str, float]) -> bool:
        return rates_m3_h.get(id, 0.0) > 2 * _STOPPED_SHARE * stall.before_m3_h[id]

    def _judge(self, stall: _Stall, scene: Scene, rates_m3_h: dict[str, float]) -> Stalled:
        waited_s = scene.now_s - stall.noticed_s
        short = [id for id in stall.stopped if not scene.has_reached_target(id)]
        missing_m3_h = sum(stall.before_m3_h[id] for id in stall.stopped)
        if not stall.stopped:
            stall.verdict = "shut"
        elif self._system == "cargo" and scene.flow_m3_h is not None:
            lost_m3_h, missing_m3_h = missing_m3_h, scene.flow_m3_h - abs(sum(rates_m3_h.values()))
            if short and waited_s >= _SETTLED_S / 2:
                is_missing = missing_m3_h > max(lost_m3_h / 2, self._least_m3_h)
                has_ended = waited_s >= _SHUT_S
                stall.verdict = "stuck" if is_missing else "shut" if has_ended else "undecided"
            elif waited_s >= _SHUT_S:
                stall.verdict = "shut"
        elif self._is_answered(stall, scene):
            stall.verdict = "shut"
        elif waited_s >= _SETTLED_S and stall.verdict != "stuck":
            stall.verdict = self._unmetered(stall, scene, rates_m3_h, short)
        short = short or self._waiting(scene)
        if stall.verdict == "ask" and self._is_overdue(stall, scene, short, missing_m3_h):
            stall.verdict, stall.unanswered = "stuck", True
        for_s = scene.now_s - (stall.flowed_s + stall.noticed_s) / 2
        return Stalled(tuple(short), stall.verdict, for_s, missing_m3_h, stall.unanswered)

    def _is_answered(self, stall: _Stall, scene: Scene) -> bool:
        ago_s = scene.operation.stop_confirmed_s
        return ago_s is not None and scene.now_s - ago_s >= stall.flowed_s

    def _unmetered(
        self, stall: _Stall, scene: Scene, rates_m3_h: dict[str, float], short: list[str]
    ) -> Verdict:
        before_m3_h, others = stall.before_m3_h, set(self.ids) - set(stall.stopped)
        lost_m3_h = sum(before_m3_h[id] for id in short or stall.stopped)
        taken_m3_h = sum(rates_m3_h.get(id, 0.0) - before_m3_h.get(id, 0.0) for id in others)
        flow_goes_on = any(
            abs(rates_m3_h.get(id, 0.0)) >= self._pumps_m3_h[id] / 2 for id in others
        )
        if taken_m3_h >= lost_m3_h / 2:
            return "shut"
        if not short:  # the next tank may have been opened, with its gauge stuck from the start
            return "ask" if self._waiting(scene) and not flow_goes_on else "shut"
        if flow_goes_on:
            is_unchanged = taken_m3_h > -lost_m3_h / 2 and stall.verdict != "ask"
            return "stuck" if is_unchanged else "ask"
        # Gauges do not stick together, unless all that they give has frozen to the last digit.
        are_alive = all((scene.tanks[id].level_unchanged_s or 0.0) < _ALIVE_S for id in short)
        is_stop = len(stall.stopped) > 1 and are_alive
        return "shut" if is_stop or scene.operation.at_sea else "ask"

    def _waiting(self, scene: Scene) -> list[str]:
        return [
            id
            for id in self.ids
            if scene.is_planned_to(id, "load") and not scene.has_reached_target(id)
        ]

    def _is_overdue(self, stall: _Stall, scene: Scene, ids: list[str], flow_m3_h: float) -> bool:
        """An answer is awaited only for as long as there would still be time to stop."""
        wait_s = _ANSWER_S
        for id in ids:
            tank = scene.tanks[id]
            room_m3 = tank.capacity_m3 * OVERFILL.value / 100 - (tank.volume_m3 or 0.0)
            full_s = 3600 * room_m3 / (stall.before_m3_h[id] if id in stall.stopped else flow_m3_h)
            spare_s = self._ship.particulars.loading.stop_time_s + _MARGIN_S
            wait_s = min(wait_s, full_s - spare_s)
        return scene.now_s - stall.noticed_s >= wait_s

"""A level that stops rising before its time: a valve that was shut, or a gauge that has stuck?"""

import math
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from keelwatch.live.tanks.rises import GOING_SHARE, Rises, Stop
from keelwatch.live.tanks.scene import Scene
from keelwatch.live.tanks.states import gauged_m3
from keelwatch.ship import Ship
from keelwatch_contracts.tanks import TankState

ANSWER_S, ALIVE_RISE_M, METER_ERROR = 300.0, 0.03, 0.1
_TAKEN_SHARE = 0.65  # of a shut tank's flow, by the others: the pump gives less against more head
_MOST_TAKEN_SHARE = 2.0  # more than this has another cause, which may hide a stuck gauge
_SETTLED_S, _SHUT_S = 20.0, 120.0
_MEAN_LAG_WINDOWS = 2.0
_ALIVE_S, _MARGIN_S = 20.0, 60.0
_HIGH_SLOPS_PCT, _SOON_FULL_S = 70.0, 1800.0
_STOPPED_BY_SHARE = 0.99  # of capacity: a tank with a stuck gauge must be shut before this

Verdict = Literal["undecided", "shut", "ask", "stuck"]


class Stalled(NamedTuple):
    tanks: tuple[str, ...]
    verdict: Verdict
    for_s: float
    missing_m3_h: float
    is_unanswered: bool
    left_open_m3_h: dict[str, float]  # the rates of those that stopped short with the whole flow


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
    asked_s: float = 0.0
    is_unanswered: bool = False


def room_m3(tank: TankState) -> float:
    """What a tank whose gauge is stuck may still take."""
    return tank.capacity_m3 * _STOPPED_BY_SHARE - (tank.volume_m3 or 0.0)


def time_to_act_s(ship: Ship, tank: TankState, rate_m3_h: float) -> float:
    """How long a tank may fill unseen at this rate, with time left to stop the flow."""
    return 3600 * room_m3(tank) / rate_m3_h - ship.particulars.loading.stop_time_s - _MARGIN_S


class StallWatch:
    def __init__(self, rises: Rises) -> None:
        self._rises, self._ship, self._ids = rises, rises.ship, rises.ids
        self._stalls: list[_Stall] = []

    def update(self, scene: Scene) -> list[Stalled]:
        """Call it after each update of the rises. A stall that is "shut" is told once."""
        for stall in self._stalls:
            stall.stopped = [id for id in stall.stopped if id not in self._rises.started]
        for stop in self._rises.stopped:
            if self._is_watched(scene, stop.tank):
                self._note(stop, scene.now_s)
        found = [self._judge(stall, scene) for stall in self._stalls]
        self._stalls = [stall for stall in self._stalls if stall.verdict != "shut"]
        return found

    def _is_watched(self, scene: Scene, id: str) -> bool:
        """Strippings come in fits and starts, so a slop tank counts only once it could overflow."""
        is_slop, fill_pct = self._ship.tanks[id].use == "slop", scene.tanks[id].fill_pct or 0.0
        return self._rises.is_meant_to_load(scene, id) or (is_slop and fill_pct >= _HIGH_SLOPS_PCT)

    def _note(self, stop: Stop, now_s: float) -> None:
        if not self._stalls or self._stalls[-1].verdict != "undecided":
            flowed_s = now_s - stop.window_s
            before_m3_h = self._rises.rates_m3_h(flowed_s - 2 * stop.window_s, flowed_s)
            self._stalls.append(_Stall(flowed_s, before_m3_h))
        stall = self._stalls[-1]
        stall.noticed_s, stall.window_s = now_s, max(stall.window_s, stop.window_s)
        stall.before_m3_h[stop.tank] = max(stall.before_m3_h[stop.tank], stop.was_m3_h / 2)
        stall.stopped.append(stop.tank)

    def _judge(self, stall: _Stall, scene: Scene) -> Stalled:
        rises, now_s, waited_s = self._rises, scene.now_s, scene.now_s - stall.noticed_s
        from_s = now_s - stall.window_s - min(waited_s, _SETTLED_S)
        rates_m3_h = rises.rates_m3_h(from_s, now_s)
        stall.stopped = [
            id
            for id in stall.stopped
            if rates_m3_h[id] < GOING_SHARE * stall.before_m3_h[id]
            and not scene.is_planned_to(id, "discharge")
            and (stall.verdict != "undecided" or self._is_watched(scene, id))
        ]
        short = [id for id in stall.stopped if not scene.has_reached_target(id)]
        named = (stall.is_unanswered and stall.named) or short or self._waiting(scene)
        # An answer for one tank says nothing of another. Nor does it outweigh the meter.
        tanks = [
            id
            for id in named
            if rises.is_metered or not scene.is_stop_confirmed_since(id, stall.flowed_s)
        ]
        stall.named = named
        missing_m3_h = sum(stall.before_m3_h[id] for id in stall.stopped)
        # In waves one tank's level may be a mean, which lags, and its neighbour's not.
        lag_s = _MEAN_LAG_WINDOWS * stall.window_s if self._has_waves(scene) else 0.0
        if not stall.stopped:
            stall.verdict = "shut"
        elif rises.is_metered:
            lost_m3_h = missing_m3_h
            metered_m3_h, gauged_m3_h = rises.metered_m3_h(scene, from_s), sum(rates_m3_h.values())
            # More may come in than the gauges gain, or its feeders lose more than goes out.
            given_m3_h = min(-gauged_m3_h, -sum(min(r, 0) for r in stall.before_m3_h.values()))
            missing_m3_h = max(
                metered_m3_h - abs(gauged_m3_h), given_m3_h - (1 + METER_ERROR) * metered_m3_h
            )
            is_missing = bool(short) and missing_m3_h > max(lost_m3_h / 2, rises.least_m3_h)
            if waited_s >= _SETTLED_S:
                has_ended = waited_s >= _SHUT_S
                stall.verdict = "stuck" if is_missing else "shut" if has_ended else "undecided"
        elif (named and not tanks) or self._has_risen(stall, scene):
            stall.verdict = "shut"
        elif waited_s >= _SETTLED_S + lag_s and stall.verdict != "stuck":
            stall.verdict = self._unmetered(stall, scene, rates_m3_h, short)
        if stall.verdict == "ask" and not stall.asked_m3:
            stall.asked_s = now_s
            stall.asked_m3 = {id: gauged_m3(scene.tanks[id]) or math.inf for id in tanks}
        if stall.verdict == "ask" and waited_s >= self._patience_s(stall, scene, tanks):
            stall.verdict, stall.is_unanswered = "stuck", True
        is_paused = stall.verdict == "shut" and not any(
            rises.is_pumped(id, rates_m3_h[id]) for id in rises.rising_m3_h
        )
        return Stalled(
            tuple(tanks),
            stall.verdict,
            now_s - stall.flowed_s,
            missing_m3_h,
            stall.is_unanswered,
            {id: stall.before_m3_h[id] for id in short if is_paused},
        )

    def _has_waves(self, scene: Scene) -> bool:
        return bool(scene.operation.at_sea) and any(scene.tanks[id].slosh_m3 for id in self._ids)

    def _has_risen(self, stall: _Stall, scene: Scene) -> bool:
        """A line that is drained into a tank is too slow for a pump, but shows its gauge alive."""
        return stall.verdict == "ask" and any(
            (gauged_m3(scene.tanks[id]) or 0.0) - asked_m3
            >= ALIVE_RISE_M * self._ship.calibrations[id].mean_area_m2
            for id, asked_m3 in stall.asked_m3.items()
        )

    def _unmetered(
        self, stall: _Stall, scene: Scene, rates_m3_h: dict[str, float], short: list[str]
    ) -> Verdict:
        rises, before_m3_h = self._rises, stall.before_m3_h
        # Idle tanks are left out, or their noise would add up to a flow.
        moving = [
            id
            for id in self._ids
            if id not in stall.stopped
            and (scene.tanks[id].rate_m3_h or rises.is_pumped(id, before_m3_h[id]))
        ]
        lost_m3_h = sum(before_m3_h[id] for id in short or stall.stopped)
        giving = [
            id for id in moving if before_m3_h[id] < 0 and rises.is_pumped(id, before_m3_h[id])
        ]
        # A rise that nothing plans may be a leak or a faulty gauge, and is no changeover.
        taken_m3_h = sum(
            rates_m3_h[id] - before_m3_h[id]
            for id in moving
            if rises.is_meant_to_load(scene, id)
            or id in giving
            or scene.operation.is_said("transferring")
        )
        flowing = [
            id
            for id in moving
            if rises.is_pumped(id, rates_m3_h[id])
            and (id in rises.rising_m3_h or rates_m3_h[id] < 0)
        ]
        flow_goes_on = sum(abs(rates_m3_h[id]) for id in flowing) >= lost_m3_h / 3
        if not short:  # the next tank may have been opened, with its gauge stuck from the start
            is_taken = taken_m3_h >= lost_m3_h / 2 or flow_goes_on
            return "ask" if self._waiting(scene) and not is_taken else "shut"
        if taken_m3_h >= _TAKEN_SHARE * lost_m3_h:
            all_lost_m3_h = sum(before_m3_h[id] for id in stall.stopped)
            return "shut" if taken_m3_h <= _MOST_TAKEN_SHARE * all_lost_m3_h else "ask"
        if flow_goes_on:
            was_shared = any(rises.is_pumped(id, before_m3_h[id]) for id in moving)
            is_unchanged = was_shared and -lost_m3_h / 2 < taken_m3_h < lost_m3_h / 3
            return "stuck" if is_unchanged and stall.verdict != "ask" else "ask"
        # Gauges do not stick together, unless all that they give has frozen to the last digit.
        together = [*stall.stopped, *(id for id in moving if rises.is_meant_to_load(scene, id))]
        are_alive = all((scene.tanks[id].level_unchanged_s or 0.0) < _ALIVE_S for id in short)
        is_own_stop = scene.operation.at_sea and (
            bool(giving) or not any(self._may_be_dead_at_sea(stall, scene, id) for id in short)
        )
        return "shut" if (len(together) > 1 and are_alive) or is_own_stop else "ask"

    def _may_be_dead_at_sea(self, stall: _Stall, scene: Scene, id: str) -> bool:
        """Pumps stop by themselves, so ask only if it shows no wave, and could soon be full."""
        tank = scene.tanks[id]
        is_still = self._has_waves(scene) and (tank.level_unchanged_s or 0.0) >= stall.window_s
        return is_still and time_to_act_s(self._ship, tank, stall.before_m3_h[id]) < _SOON_FULL_S

    def _waiting(self, scene: Scene) -> list[str]:
        return [
            id
            for id in self._ids
            if scene.is_planned_to(id, "load")
            and not scene.has_reached_target(id)
            and id not in self._rises.rising_m3_h
        ]

    def _patience_s(self, stall: _Stall, scene: Scene, ids: list[str]) -> float:
        """An answer is awaited only for as long as there would still be time to stop."""
        all_m3_h = sum(stall.before_m3_h[id] for id in stall.stopped)
        # In waves the question comes late, and must still be given time.
        patience_s = max(ANSWER_S, stall.asked_s - stall.noticed_s + ANSWER_S - 2 * _SETTLED_S)
        for id in ids:
            rate_m3_h = stall.before_m3_h[id] if id in stall.stopped else all_m3_h
            left_s = time_to_act_s(self._ship, scene.tanks[id], rate_m3_h) - stall.window_s
            patience_s = min(patience_s, left_s)
        return patience_s

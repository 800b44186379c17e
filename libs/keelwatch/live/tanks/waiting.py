"""A tank that has more to load, and is not rising: is it waiting its turn, or is its gauge dead?

A gauge that sticks while its tank is at rest makes no stall. So the crew is asked about the tank
once it could be filling unseen.
"""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple

from keelwatch.live.tanks.rises import Rises
from keelwatch.live.tanks.scene import Scene
from keelwatch.live.tanks.stalls import (
    ALIVE_RISE_M,
    ANSWER_S,
    METER_ERROR,
    Stalled,
    room_m3,
    time_to_act_s,
)
from keelwatch.tanks.work import least_pump_m3_h, lines_m3

_ASKED_AT_SHARE = 0.5  # of its room, gained by another: if it fills twice as fast, it is full
_NEARLY_FULL_ROOM, _OPENED_S = 0.25, 90.0  # such a tank is asked about after each changeover
_RISEN_SHARE, _NEARLY_DONE_SHARE = 0.01, 0.02  # of capacity
_RESUMED_M, _STARTING_S = 0.05, 300.0
_LEAST_ANSWER_S, _FULL_SLOPS_PCT = 60.0, 85.0
_UNPLANNED_PAUSE_S = 3600.0  # with no plan, a longer stop is the end of the work

Question = Literal["valve", "stop"]  # is its valve shut? has the flow stopped?


class Waiting(NamedTuple):
    tank: str
    question: Question
    was_open: bool  # then no answer is an alarm. Other tanks are often loaded in turn
    is_unanswered: bool
    for_s: float


@dataclass
class _Wait:
    since_s: float
    marks_m3: dict[str, float]  # of each gauged tank, when it began
    metered_m3: float
    open_m3_h: float = 0.0  # its rate before, if it stopped with the whole flow
    question: Question = "valve"
    ask_s: float = math.inf
    alarm_s: float = math.inf
    answers: int = 0
    answered_s: float = -math.inf


class WaitingWatch:
    def __init__(self, rises: Rises) -> None:
        self._rises, self._ship = rises, rises.ship
        self._waits: dict[str, _Wait] = {}
        self._finished: set[str] = set()
        self._has_risen: set[str] = set()
        self._first_s = math.inf

    def take_up(self, scene: Scene, ids: Iterable[str], asked_s: float) -> None:
        """A question from before a restart. Nothing says how fast its tanks were filling."""
        for id in set(ids) & set(self._rises.ids):
            wait = self._waits[id] = self._new_wait(scene, least_pump_m3_h(self._ship, id))
            wait.question, wait.since_s, wait.ask_s = "stop", asked_s, asked_s
            wait.alarm_s = scene.now_s + _LEAST_ANSWER_S

    def update(self, scene: Scene, stalls: Iterable[Stalled]) -> list[Waiting]:
        """Call it after each update of the stalls. A tank that is in one is left to it."""
        busy, self._first_s = set(self._rises.rising_m3_h), min(self._first_s, scene.now_s)
        for stall in stalls:
            busy |= set(stall.tanks if stall.verdict != "shut" else ()) & self._has_risen
            self._waits |= {id: self._new_wait(scene, r) for id, r in stall.left_open_m3_h.items()}
        if scene.operation.at_sea:
            self._has_risen.clear()
        self._has_risen |= self._rises.rising_m3_h.keys()
        finished = {id for id in self._rises.ids if scene.has_reached_target(id)}
        is_changeover = bool((finished - self._finished) & self._has_risen)
        self._finished = finished | (self._finished & scene.plan.keys())
        return list(self._asked(scene, busy, is_changeover))

    def _asked(self, scene: Scene, busy: set[str], is_changeover: bool) -> Iterator[Waiting]:
        for id in self._rises.ids:
            tank, now_s = scene.tanks[id], scene.now_s
            if id in busy or not self._has_more_to_load(scene, id):
                self._waits.pop(id, None)
                continue
            if tank.volume_m3 is None or tank.level_unchanged_s is None:
                continue  # with no gauge, or one in doubt, other alarms speak
            wait = self._waits.get(id)
            if wait is None or self._is_alive(scene, id, wait):
                wait = self._waits[id] = self._new_wait(scene, wait.open_m3_h if wait else 0.0)
            if scene.is_stop_confirmed_since(id, wait.ask_s):
                wait.open_m3_h = wait.open_m3_h if wait.question == "stop" else 0.0
                wait.ask_s = wait.alarm_s = math.inf
                wait.answers, wait.answered_s = wait.answers + 1, now_s
            elif wait.open_m3_h:
                self._follow_open(scene, id, wait)
            elif self._may_take_strippings(scene, id):
                still_s = min(tank.level_unchanged_s, now_s - wait.since_s)
                if still_s >= _OPENED_S and not wait.answers:
                    wait.question, wait.ask_s = "valve", min(wait.ask_s, now_s)
            elif not self._rises.is_metered:
                self._follow_unopened(scene, id, wait, is_changeover)
            if now_s >= wait.ask_s and (tank.rate_m3_h or 0.0) <= 0:
                is_unanswered, for_s = now_s >= wait.alarm_s, now_s - wait.since_s
                yield Waiting(id, wait.question, bool(wait.open_m3_h), is_unanswered, for_s)

    def _new_wait(self, scene: Scene, open_m3_h: float) -> _Wait:
        tanks = (scene.tanks[id] for id in self._rises.ids)
        marks_m3 = {tank.id: tank.volume_m3 for tank in tanks if tank.volume_m3 is not None}
        return _Wait(scene.now_s, marks_m3, self._rises.meter.volume_m3, open_m3_h)

    def _has_more_to_load(self, scene: Scene, id: str) -> bool:
        wait = self._waits.get(id)
        if wait and scene.now_s >= wait.ask_s and wait.open_m3_h:
            return not scene.is_planned_to(id, "discharge")
        if scene.operation.at_sea and wait and wait.open_m3_h:
            return False
        if scene.is_planned_to(id, "load"):
            return not scene.has_reached_target(id)
        if self._may_take_strippings(scene, id):
            return True
        is_paused = wait and wait.open_m3_h and scene.now_s - wait.since_s < _UNPLANNED_PAUSE_S
        return bool(is_paused) and self._rises.is_meant_to_load(scene, id)

    def _may_take_strippings(self, scene: Scene, id: str) -> bool:
        """They are too little for a meter to miss, and enough to overfill a high slop tank."""
        is_high = (scene.tanks[id].fill_pct or 0.0) >= _FULL_SLOPS_PCT
        is_slop = self._ship.tanks[id].use == "slop" and not scene.is_planned_to(id, "load")
        return is_slop and is_high and scene.operation.is_doing("stripping")

    def _is_alive(self, scene: Scene, id: str, wait: _Wait) -> bool:
        tank = self._ship.calibrations[id]
        least_m3 = (
            ALIVE_RISE_M * tank.mean_area_m2 if wait.open_m3_h else _RISEN_SHARE * tank.capacity_m3
        )
        return _gain_m3(scene, id, wait) >= least_m3

    def _follow_unopened(self, scene: Scene, id: str, wait: _Wait, is_changeover: bool) -> None:
        if id in self._has_risen and scene.has_reached_target(id, _NEARLY_DONE_SHARE):
            return
        room = 1 - (scene.tanks[id].fill_pct or 0.0) / 100
        gains = [
            _gain_m3(scene, each, wait) / scene.tanks[each].capacity_m3
            for each in self._rises.ids
            if scene.is_planned_to(each, "load") and (scene.tanks[each].rate_m3_h or 0.0) > 0
        ]
        # After a restart, nothing says that it was not filling with the others.
        is_new = scene.now_s - self._first_s <= _STARTING_S and not wait.answers
        is_unseen = is_new and id not in self._has_risen and bool(self._rises.rising_m3_h)
        if (is_changeover or is_unseen) and room < _NEARLY_FULL_ROOM:
            wait.ask_s = min(wait.ask_s, scene.now_s + _OPENED_S)
        elif not wait.answers and (
            max(gains, default=0.0) >= max(room, _NEARLY_FULL_ROOM) * _ASKED_AT_SHARE
        ):
            wait.ask_s = min(wait.ask_s, scene.now_s)

    def _follow_open(self, scene: Scene, id: str, wait: _Wait) -> None:
        """It stopped with the whole flow, so it should start again with it."""
        if math.isfinite(wait.ask_s):
            return
        tank, rises = scene.tanks[id], self._rises
        if rises.is_metered and (scene.flow_m3_h or 0.0) <= rises.least_m3_h:
            fresh = self._new_wait(scene, wait.open_m3_h)  # or a meter's small error would add up
            wait.marks_m3, wait.metered_m3 = fresh.marks_m3, fresh.metered_m3
        elif self._flow_passes_it_by(scene, id, wait):
            rate_m3_h = max([wait.open_m3_h, *rises.rising_m3_h.values()])
            left_s = time_to_act_s(self._ship, tank, rate_m3_h) - 2 * _OPENED_S
            wait.question, wait.ask_s = "valve", scene.now_s + min(max(left_s, 0), _LEAST_ANSWER_S)
            wait.alarm_s = wait.ask_s + min(max(left_s, _LEAST_ANSWER_S), ANSWER_S)
        elif not rises.is_metered and self._may_fill_alone(scene, id, wait):
            wait.question, wait.ask_s = "stop", scene.now_s
            wait.alarm_s = wait.ask_s + ANSWER_S

    def _flow_passes_it_by(self, scene: Scene, id: str, wait: _Wait) -> bool:
        rises, tanks = self._rises, self._ship.calibrations
        others_rise = any(
            _gain_m3(scene, each, wait) >= _RESUMED_M * tanks[each].mean_area_m2
            for each in rises.rising_m3_h
            if rises.is_meant_to_load(scene, each)
        )
        if not rises.is_metered:
            return others_rise
        metered_m3 = (1 - METER_ERROR) * (rises.meter.volume_m3 - wait.metered_m3)
        gauged_m3 = abs(sum(_gain_m3(scene, each, wait) for each in rises.ids))
        # The lines may have been drained in the stop, but to wait for them must not fill the tank.
        in_lines_m3 = min(lines_m3(self._ship), _ASKED_AT_SHARE * room_m3(scene.tanks[id]))
        is_missing = (scene.flow_m3_h or 0.0) - sum(rises.rising_m3_h.values()) > wait.open_m3_h / 3
        least_m3 = _RESUMED_M * tanks[id].mean_area_m2 if others_rise else in_lines_m3
        return is_missing and metered_m3 - gauged_m3 >= least_m3

    def _may_fill_alone(self, scene: Scene, id: str, wait: _Wait) -> bool:
        """Nothing would show a new start. A gauge that moves its last digit is taken to live."""
        tank = scene.tanks[id]
        if not scene.is_planned_to(id, "load") or scene.has_reached_target(id, _NEARLY_DONE_SHARE):
            return False
        known_s = scene.now_s - max(wait.since_s, wait.answered_s)
        safe_s = time_to_act_s(self._ship, tank, wait.open_m3_h) - ANSWER_S
        # A crew that has finished short of the plan is asked less and less often.
        least_s: float = ANSWER_S * 2**wait.answers
        return min(tank.level_unchanged_s or 0.0, known_s) >= max(safe_s, least_s)


def _gain_m3(scene: Scene, id: str, wait: _Wait) -> float:
    tank = scene.tanks[id]
    if tank.volume_m3 is None or tank.level_doubt:
        return 0.0
    return tank.volume_m3 - wait.marks_m3.setdefault(id, tank.volume_m3)

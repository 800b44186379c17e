"""The last minutes of filling a tank."""

import math
from collections import defaultdict
from collections.abc import Iterator

from keelwatch import limits
from keelwatch.live.tanks.scene import system_of
from keelwatch.ship import Ship
from keelwatch.tanks.finish import FinishTime
from keelwatch.wording import duration
from keelwatch_contracts.alarms import Priority
from keelwatch_contracts.tanks import TankState
from keelwatch_runtime.rule import AlarmKind, Finding, Picture
from keelwatch_services.volume_calc.rules.base import TankRule

FINISH_TOGETHER = AlarmKind(
    "tanks-finish-together",
    Priority.WARNING,
    "Two tanks will finish within minutes of each other, in the next half hour.",
    "Reduce the flow to one of them, so that you can top them off one after the other.",
    on_delay_s=20,
    off_delay_s=20,
)
RATE_HIGH = AlarmKind(
    "topping-off-rate",
    Priority.WARNING,
    "A tank is nearly finished, and is filling faster than the topping-off rate.",
    "Ask the terminal to reduce the rate, or open the next tank.",
    on_delay_s=20,
    off_delay_s=20,
)
OVERFLOW_IMMINENT = AlarmKind(
    "tank-overflow-imminent",
    Priority.ALARM,
    "At this rate the tank will reach 98 % sooner than the flow can be stopped.",
    "Order the terminal to stop now, and open another tank.",
    on_delay_s=5,
    off_delay_s=10,
    urgent=True,
)

_CLEAR_MARGIN, _RATE_MARGIN = 1.3, 1.05
_FORECAST_ERROR = 0.1  # of the time still to go


class ToppingOff(TankRule):
    kinds = (FINISH_TOGETHER, RATE_HIGH, OVERFLOW_IMMINENT)

    def __init__(self, ship: Ship, picture: Picture) -> None:
        super().__init__(ship, picture)
        self._loading = ship.particulars.loading
        self._finishes: dict[str, FinishTime] = defaultdict(FinishTime)
        self._systems: dict[str, list[str]] = defaultdict(list)
        for tank in ship.tanks.values():
            if tank.has_level_alarms:
                self._systems[system_of(tank)].append(tank.id)

    def each_second(self) -> Iterator[Finding]:
        now_s, horizon_s = self.clock.monotonic_s(), 2 * self._loading.topping_off_s
        for ids in self._systems.values():
            tanks = [tank for id in ids if (tank := self.tanks[id]).rate_m3_h is not None]
            done_s = {tank.id: self._done_in_s(tank) for tank in tanks}
            # Nobody knows when a tank that has yet to be slowed will finish, beside one that has.
            soon: dict[bool, dict[str, float]] = {True: {}, False: {}}
            for tank in tanks:
                left_s = self._finishes[tank.id].add(now_s, tank.rate_m3_h or 0.0, done_s[tank.id])
                if left_s < horizon_s * _CLEAR_MARGIN:
                    soon[self._is_fast(tank)][tank.id] = left_s
            for tank in tanks:
                yield self._overflow(tank, self.flow_m3_h(tank))
                yield self._rate(tank, done_s[tank.id])
                alike = soon[self._is_fast(tank)]
                own_s = alike.pop(tank.id, math.inf)  # so that each pair is named once
                yield self._together(tank.id, own_s, alike, horizon_s)

    def _done_in_s(self, tank: TankState) -> float:
        """The time until a filling tank reaches its planned level, or else 98 %."""
        plan = (self.plan or {}).get(tank.id)
        # Fuel is moved to the settling tanks every day, with nobody topping them off.
        if self.flow_m3_h(tank) <= 0 or not (plan or tank.id in self.cargo_tanks):
            return math.inf
        if plan and plan.operation == "load" and tank.time_to_target_s is None:
            return math.inf  # it is past its level, which is an alarm of its own
        times_s = tank.time_to_target_s, tank.time_to_98_s
        return min((time_s for time_s in times_s if time_s is not None), default=math.inf)

    def _limit_m3_h(self, tank: TankState) -> float:
        plan = (self.plan or {}).get(tank.id)
        usual_m3_h = tank.capacity_m3 * self._loading.topping_off_rate_pct_h / 100
        return (plan and plan.topping_off_rate_m3_h) or usual_m3_h

    def _is_fast(self, tank: TankState) -> bool:
        return (tank.rate_m3_h or 0.0) > _RATE_MARGIN * self._limit_m3_h(tank)

    def _overflow(self, tank: TankState, rate_m3_h: float) -> Finding:
        # The delay before this alarm is part of the time that stopping takes.
        needed_s = self._loading.stop_time_s + OVERFLOW_IMMINENT.on_delay_s
        left_s = math.inf if tank.time_to_98_s is None or rate_m3_h <= 0 else tank.time_to_98_s
        over = rate_m3_h > 0 and (tank.fill_pct or 0) >= limits.OVERFILL.value - 0.1
        if left_s > needed_s * _CLEAR_MARGIN:
            return OVERFLOW_IMMINENT.judge(tank.id, present=False, gone=not over, text="")
        text = (
            f"Tank {tank.id} will be {limits.OVERFILL.value:g} % full in {duration(left_s)}. "
            f"Stopping takes {duration(self._loading.stop_time_s)}"
        )
        return OVERFLOW_IMMINENT.judge(tank.id, present=left_s < needed_s, gone=False, text=text)

    def _rate(self, tank: TankState, done_s: float) -> Finding:
        rate_m3_h, limit_m3_h = tank.rate_m3_h or 0.0, self._limit_m3_h(tank)
        window_s = self._loading.topping_off_s
        if rate_m3_h <= limit_m3_h or done_s > window_s * _CLEAR_MARGIN:
            return RATE_HIGH.gone(tank.id)
        text = (
            f"Tank {tank.id} will finish in {duration(done_s)}, at {rate_m3_h:.0f} m³/h "
            f"(limit for topping off {limit_m3_h:.0f} m³/h)"
        )
        present = done_s < window_s and self._is_fast(tank)
        return RATE_HIGH.judge(tank.id, present=present, gone=False, text=text)

    def _together(
        self, id: str, done_s: float, others: dict[str, float], horizon_s: float
    ) -> Finding:
        if done_s >= horizon_s * _CLEAR_MARGIN or not others:
            return FINISH_TOGETHER.gone(id)
        other = min(others, key=lambda each: abs(others[each] - done_s))
        apart_s, least_s = abs(others[other] - done_s), self._loading.finish_apart_s
        first_s = min(done_s, others[other])
        is_close = apart_s + _FORECAST_ERROR * first_s < least_s
        # It is too late to part them once the first is all but finished, and well ahead.
        is_timely = done_s < horizon_s and apart_s < max(first_s, least_s / 2)
        return FINISH_TOGETHER.judge(
            id,
            present=is_close and is_timely,
            gone=apart_s > least_s * _CLEAR_MARGIN,
            text=f"Tanks {id} and {other} will finish {duration(apart_s)} apart, "
            f"in {duration(first_s)}",
        )

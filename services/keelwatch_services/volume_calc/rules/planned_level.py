"""Tanks against the cargo plan's final levels."""

import math
from collections.abc import Iterator

from keelwatch import limits
from keelwatch.live.tanks.states import calm_m3
from keelwatch.ship import Ship
from keelwatch_contracts.alarms import Priority
from keelwatch_contracts.tanks import TANKS, TankPlan, Tanks, TankState, TankTarget
from keelwatch_runtime.rule import AlarmKind, Finding, Picture
from keelwatch_services.volume_calc.rules.base import TankRule

PLANNED_LEVEL = AlarmKind(
    "tank-planned-level",
    Priority.ALARM,
    "A tank has reached its planned level. It clears when the level has been steady for 2 minutes.",
    "Close the tank's valve, and check that the level stops.",
    on_delay_s=3.5,
    pressing=True,
)
OVERFILL_WHEN_WARM = AlarmKind(
    "plan-overfill-when-warm",
    Priority.WARNING,
    "The planned fill will exceed 98 % at the voyage's highest temperature.",
    "Lower the tank's target, and set the plan again.",
    off_delay_s=0,
)

_DEADBAND_SHARE = 0.005  # of capacity
_RESTED_S = 120.0
_WARM_DEADBAND_PCT = 0.05
_THERMOMETER_ERROR_PCT = 0.05  # of the fill: what half a degree makes
_SHRINKS_SHARE = 0.03  # of capacity, by cooling on passage


class PlannedLevel(TankRule):
    kinds = (PLANNED_LEVEL, OVERFILL_WHEN_WARM)

    def __init__(self, ship: Ship, picture: Picture) -> None:
        super().__init__(ship, picture)
        self._resting_since_s: dict[str, float] = {}
        self._reached: dict[str, TankPlan | TankTarget] = {}
        self._finished: dict[str, TankPlan | TankTarget] = {}
        self._far_at_sea: dict[str, TankPlan | TankTarget] = {}
        self._warmed: dict[str, TankPlan] = {}  # the plan that was last judged for it
        self.on(TANKS, self._on_tanks)

    def _on_tanks(self, message: Tanks) -> Iterator[Finding]:
        if self.plan is None:
            return
        for tank in message.tanks:
            plan = self.plan.get(tank.id)
            if plan is None or plan.target_m3 is None or plan.operation == "idle":
                yield PLANNED_LEVEL.gone(tank.id)
            elif (volume_m3 := calm_m3(tank) if tank.slosh_m3 else tank.volume_m3) is not None:
                yield self._level(tank, volume_m3, plan, plan.target_m3)
            if not isinstance(plan, TankPlan) or plan.operation != "load":
                yield OVERFILL_WHEN_WARM.gone(tank.id)
            elif (warm_pct := tank.warm_fill_pct) is not None and not self._is_settled(tank, plan):
                self._warmed[tank.id] = plan
                error_pct = 0.0 if tank.temperature_c is None else _THERMOMETER_ERROR_PCT
                yield OVERFILL_WHEN_WARM.judge(
                    tank.id,
                    present=limits.WARM_FILL.is_broken_by(warm_pct - error_pct),
                    gone=warm_pct <= limits.WARM_FILL.value - _WARM_DEADBAND_PCT,
                    text=f"Tank {tank.id} as planned will be {warm_pct:.1f} % full "
                    f"at {round(plan.max_temperature_c, 1):g} °C "
                    f"(limit {limits.WARM_FILL.value:g} %)",
                )

    def _is_settled(self, tank: TankState, plan: TankPlan) -> bool:
        """Once a tank is loaded, cooling shrinks its cargo and makes the plan no worse."""
        operation, volume_m3 = self.operation.get(), tank.volume_m3 or 0.0
        is_loaded = volume_m3 >= (plan.target_m3 or math.inf) - _SHRINKS_SHARE * tank.capacity_m3
        is_over = operation is not None and not operation.is_doing("loading")
        return is_loaded and is_over and self._warmed.get(tank.id) == plan

    def _level(
        self, tank: TankState, volume_m3: float, plan: TankPlan | TankTarget, target_m3: float
    ) -> Finding:
        sign = 1 if plan.operation == "load" else -1
        beyond_m3 = (volume_m3 - target_m3) * sign
        steady_m3 = volume_m3 if tank.steady_volume_m3 is None else tank.steady_volume_m3
        band_m3 = _DEADBAND_SHARE * tank.capacity_m3
        now_s = self.clock.monotonic_s()
        is_moving = sign * self.flow_m3_h(tank) > 0
        # A gauge's noise must not carry a tank that rests just short of its level to it.
        is_still = now_s - self._resting_since_s.get(tank.id, now_s) >= _RESTED_S and not is_moving
        is_left = is_still and tank.level_unchanged_s is not None
        least_m3 = band_m3 / 2 if is_left else -1e-6
        is_surely_there = (steady_m3 - target_m3) * sign >= least_m3
        is_there = beyond_m3 >= least_m3 and (is_surely_there or not is_left or beyond_m3 > band_m3)
        is_near = abs(beyond_m3) <= band_m3
        # A pause just short of the level must not use up the alarm for reaching it.
        if is_surely_there and self._reached.get(tank.id) != plan:
            self._reached[tank.id] = plan
            self._resting_since_s.pop(tank.id, None)
        # Warming may carry a finished tank past its level, and is no reason to close a valve.
        if not is_near and (is_moving or not is_there or tank.level_unchanged_s is None):
            self._reached.pop(tank.id, None)
            self._finished.pop(tank.id, None)
        if not is_near or tank.rate_m3_h:
            self._resting_since_s.pop(tank.id, None)
        rested = now_s - self._resting_since_s.setdefault(tank.id, now_s) >= _RESTED_S
        if rested and self._reached.get(tank.id) == plan:
            self._finished[tank.id] = plan
        finished = self._finished.get(tank.id) == plan
        operation = self.operation.get()
        at_sea = bool(tank.slosh_m3 or (operation and operation.at_sea))
        # The first waves look like a flow, to a tank that was left just short of its level.
        if at_sea and not is_near:
            self._far_at_sea[tank.id] = plan
        is_worked = not at_sea or (is_moving and self._far_at_sea.get(tank.id) == plan)
        has_gone = finished or rested or beyond_m3 < -band_m3 or (at_sea and not is_moving)
        return PLANNED_LEVEL.judge(
            tank.id,
            present=is_there and not finished and is_worked,
            gone=has_gone and not tank.level_doubt,
            text=f"Tank {tank.id} has reached its planned level: {volume_m3:.0f} m³ "
            f"(plan {target_m3:.0f} m³)",
        )

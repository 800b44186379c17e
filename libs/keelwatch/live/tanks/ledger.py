"""Both sides of one tank's account, kept from its states."""

import math
from contextlib import suppress

from keelwatch.errors import InputError
from keelwatch.live.tanks.excuses import Excuses
from keelwatch.live.tanks.scene import Scene
from keelwatch.live.tanks.states import calm_m3
from keelwatch.ship import Ship
from keelwatch.tanks.account import GAIN, LOSS, Account, Allowance, Entry, Excuse
from keelwatch.tanks.petroleum import expansion
from keelwatch.tanks.work import USUAL_EXPANSION_PER_C, settling_tank_m3
from keelwatch_contracts.tanks import TankPlan, TankState

_WATER_PER_C = 0.0002
_FASTEST_C, _FASTEST_C_S = 0.5, 10 / 3600  # a sensor that moves faster tells nothing of the liquid
_CORRECTION_ERROR = 0.2
_LEAST_LEVEL_M = {"cargo": 0.03, "slop": 0.03, "void": 0.05}  # a limit is never less than this
_OTHER_LEVEL_M = 0.1
_UNCORRECTED_SHARE = 0.01  # of capacity: what a change of trim that nothing measures may look like
_DRY_M, _MOST_SMOOTHED_M = 0.03, 0.02
_MEAN_RUNS_ON_S = 7200.0  # after work in waves, on a slow gauge
_LEAST_DOUBT_SHARE = 0.1  # of the waves' reach
_FUEL_BATCH_H = 12.0  # of burning: pumped at one time to a settling tank that may have no gauge
_FUEL_PUMP_BURNS = 20.0  # no transfer pump moves more, so a faster loss is no batch
_SMALL_TANK_M3, _EVAPORATOR_M3_H = 10.0, 2.0
_HOURS_OF_A_DAY = 24


class Ledger:
    def __init__(self, ship: Ship, tank_id: str, limit_pct: float) -> None:
        self._tank, calibration = ship.tanks[tank_id], ship.calibrations[tank_id]
        self._capacity_m3, self._depth_m = calibration.capacity_m3, calibration.full_sounding_m
        self._limit_m3 = limit_pct / 100 * self._capacity_m3
        self._area_m2 = calibration.mean_area_m2
        self._fuel_use_m3_h = ship.particulars.loading.fuel_use_m3_h
        self.fuel_batch_m3 = _FUEL_BATCH_H * self._fuel_use_m3_h
        self._may_settle = self._capacity_m3 <= settling_tank_m3(ship)
        self.accounts = {side: Account(side) for side in (GAIN, LOSS)}
        self.expanded_m3 = 0.0  # by all the measured warming
        self.total_m3 = 0.0  # all that it has gained since the start, less what warming has added
        self._excuses = dict.fromkeys(self.accounts, Excuse.NONE)  # since the last new level
        self._last: TankState | None = None
        self.jump_m3 = 0.0  # how much more its gauge shows, while that is in doubt
        self.last_s = self._last_m3 = self._resting_doubt_m3 = 0.0
        self._worked_s = self.doubted_s = -math.inf
        self._is_watched = self._was_bunkering = False

    def is_clear(self, side: int, now_s: float) -> bool:
        return self._is_watched and self.accounts[side].is_clear(now_s)

    def update(self, scene: Scene, excuses: Excuses) -> None:
        state, last = scene.tanks[self._tank.id], self._last
        is_bunkering = self._tank.use == "fuel" and excuses.is_bunkering_to_targets()
        for side, before in self._excuses.items():
            self._excuses[side] = max(before, excuses.of(self._tank, side))
        volume_m3 = calm_m3(state)
        self._is_watched = volume_m3 is not None
        if state.level_doubt:
            self.doubted_s = scene.now_s
        is_jump = state.level_doubt and last and state.volume_m3 is not None
        self.jump_m3 = (state.volume_m3 or 0.0) - self._last_m3 if is_jump else 0.0
        if volume_m3 is None:
            return
        if state.volume_m3 is not None and not state.slosh_m3:
            # A fitted line runs on after a flow has stopped, and would then seem to come back.
            most_m3 = _MOST_SMOOTHED_M * self._area_m2
            volume_m3 = min(max(volume_m3, state.volume_m3 - most_m3), state.volume_m3 + most_m3)
        is_dry = last is not None and max(state.sounding_m or 0.0, last.sounding_m or 0.0) <= _DRY_M
        if last and (is_dry or last.source != state.source):  # a dry gauge gives only a bound
            for account in self.accounts.values():
                account.shift(volume_m3 - self._last_m3)
        elif last:
            expanded_m3 = self._expansion_m3(scene, last, volume_m3)
            self.expanded_m3 += expanded_m3
            self.total_m3 += volume_m3 - self._last_m3 - expanded_m3
        entry = self._entry(state, scene.now_s, volume_m3)
        self._enter(entry, scene, is_bunkering)
        # A dip is told again and again. Its excuses last until the next dip.
        if (
            last is None
            or state.level_unchanged_s is not None
            or state.sounding_m != last.sounding_m
        ):
            self._excuses = dict.fromkeys(self.accounts, Excuse.NONE)
        self._last, self.last_s, self._last_m3 = state, scene.now_s, volume_m3
        self._was_bunkering = is_bunkering

    def _enter(self, entry: Entry, scene: Scene, is_bunkering: bool) -> None:
        for side, account in self.accounts.items():
            excuse = self._excuses[side]
            if is_bunkering != self._was_bunkering:  # its allowance changes, so count afresh
                excuse = max(excuse, Excuse.INFERRED)
            account.add(entry, self._allowance(scene, side, is_bunkering), excuse)

    def _expansion_m3(self, scene: Scene, last: TankState, volume_m3: float) -> float:
        """What the measured change of temperature since the last state has added."""
        state = scene.tanks[self._tank.id]
        if state.temperature_c is None or last.temperature_c is None:
            return 0.0
        warmed_c = state.temperature_c - last.temperature_c
        if abs(warmed_c) > _FASTEST_C + _FASTEST_C_S * (scene.now_s - self.last_s):
            return 0.0
        return volume_m3 * warmed_c * self._share_per_c(scene)

    def _share_per_c(self, scene: Scene) -> float:
        if isinstance(plan := scene.plan.get(self._tank.id), TankPlan):
            with suppress(InputError):
                return expansion(plan.group, plan.density_kg_m3, 25.0, 26.0) - 1
        is_water = self._tank.use in ("ballast", "fresh-water", "void")
        return _WATER_PER_C if is_water else USUAL_EXPANSION_PER_C

    def _entry(self, state: TankState, now_s: float, volume_m3: float) -> Entry:
        sounding_m = state.sounding_m or 0.0
        correction_m = (state.even_keel_sounding_m or sounding_m) - sounding_m
        is_wedge = min(sounding_m, self._depth_m - sounding_m) < 2 * abs(correction_m)
        correction_m3 = correction_m * self._area_m2 * (1.0 if is_wedge else _CORRECTION_ERROR)
        doubt_m3 = self._wave_doubt_m3(state, now_s, volume_m3)
        return Entry(now_s, volume_m3, self.expanded_m3, correction_m3, doubt_m3)

    def _wave_doubt_m3(self, state: TankState, now_s: float, volume_m3: float) -> float:
        doubt_m3 = 0.0 if state.sure_volume_m3 is None else max(volume_m3 - state.sure_volume_m3, 0)
        if not (state.slosh_m3 and state.rate_m3_h):
            self._resting_doubt_m3 = doubt_m3
            return doubt_m3
        side = GAIN if state.rate_m3_h > 0 else LOSS
        if self._excuses[side]:
            self._worked_s = now_s
        if now_s - self._worked_s <= _MEAN_RUNS_ON_S:
            return state.slosh_m3
        # A leak looks like more waves, and must not be its own excuse.
        return min(doubt_m3, max(self._resting_doubt_m3, _LEAST_DOUBT_SHARE * state.slosh_m3))

    def _allowance(self, scene: Scene, side: int, is_bunkering: bool) -> Allowance:
        """A change of less than the limit in a day is taken for weather, and never adds up."""
        tank, state = self._tank, scene.tanks[self._tank.id]
        is_measured = tank.carries_cargo and state.temperature_range_c is not None
        limit_m3 = max(
            self._limit_m3 / (2 if is_measured else 1),
            _LEAST_LEVEL_M.get(tank.use, _OTHER_LEVEL_M) * self._area_m2,
        )
        drift_m3_h = limit_m3 / _HOURS_OF_A_DAY
        if not scene.is_corrected and not (tank.carries_cargo and side == GAIN):
            limit_m3 += _UNCORRECTED_SHARE * self._capacity_m3
        if tank.use == "fuel":
            is_by_pump = -(state.rate_m3_h or 0.0) <= _FUEL_PUMP_BURNS * self._fuel_use_m3_h
            takes_batches = is_by_pump if side == LOSS else self._may_settle and not is_bunkering
            batch_m3 = self.fuel_batch_m3 if takes_batches else 0.0
            return Allowance(max(limit_m3, batch_m3), self._fuel_use_m3_h)
        if tank.use == "fresh-water":
            return Allowance(max(limit_m3, _SMALL_TANK_M3), _EVAPORATOR_M3_H)
        if tank.use == "other":
            return Allowance(max(limit_m3, _SMALL_TANK_M3), _SMALL_TANK_M3 / _HOURS_OF_A_DAY)
        return Allowance(limit_m3, drift_m3_h)

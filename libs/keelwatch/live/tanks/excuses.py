"""Which tanks may rise or fall now: by the plan, the officer's word, or ordinary work."""

import math
from collections import defaultdict

from keelwatch.live.tanks.scene import PLANNED_WORK, Scene, system_of
from keelwatch.live.tanks.transfers import Transfer
from keelwatch.ship import Ship
from keelwatch.ship.particulars import Tank
from keelwatch.tanks.account import GAIN, LOSS, Excuse
from keelwatch.tanks.steps import Steps
from keelwatch.tanks.work import (
    least_pump_m3_h,
    lines_m3,
    pumped_m3_h,
    settling_tank_m3,
    stripping_volume_m3,
)
from keelwatch_contracts.operation import Activity

_WITH_THE_SHORE: dict[tuple[str, int], tuple[Activity, ...]] = {
    ("cargo", GAIN): ("loading",),
    ("cargo", LOSS): ("discharging",),
    ("fuel", GAIN): ("bunkering",),
}
_RUNS_ON_S = 300.0  # after a pump has stopped, lines drain and means settle
_RESTED_S, _DRAINED_S = 120.0, 3600.0
_MEAN_SETTLES_S = 1200.0  # in waves, on a slow gauge
_LINES_MARGIN = 1.25
_METERED_M3_H = 20.0
_SAME_FLOW = 1 / 3  # what is left of a flow, once the tanks that give it are counted


class Excuses:
    def __init__(self, ship: Ship) -> None:
        self._ship = ship
        self._systems: dict[str, list[str]] = defaultdict(list)
        for tank in ship.tanks.values():
            self._systems[system_of(tank)].append(tank.id)
        self._pumps_m3_h = {id: least_pump_m3_h(ship, id) for id in ship.tanks}
        self._steps = {id: Steps(ship.calibrations[id].mean_area_m2) for id in ship.tanks}
        self._stripping_m3 = {id: stripping_volume_m3(ship, id) for id in ship.tanks}
        self._pumped_s: dict[tuple[str, int], float] = defaultdict(lambda: -math.inf)
        self._stated_s: dict[tuple[str, int], float] = defaultdict(lambda: -math.inf)
        self._transfer_s: dict[str, float] = defaultdict(lambda: -math.inf)  # by system
        self._lines_m3 = _LINES_MARGIN * lines_m3(ship)
        self._worked: tuple[float, float] | None = None  # when last, and what the slop tanks held
        self._drained_s = -math.inf
        self._had_targets: set[str] = set()  # in this port
        unseen_m3 = {"cargo": self._lines_m3, "fuel": settling_tank_m3(ship)}
        self._transfers = {
            system: Transfer(ship, self._systems[system], each)
            for system, each in unseen_m3.items()
        }
        self.new_plan()

    def new_plan(self) -> None:
        self._arrived_s: dict[str, float] = {}
        self._finished: set[str] = set()
        self._has_sailed = self._is_ahead = False

    def update(self, scene: Scene, is_losing_cargo: bool = False) -> None:
        """Call this before `of`, with each scene."""
        self._scene = scene
        # A ship that has stopped, and has been losing cargo ever since, is aground and not in port.
        self._is_ahead = scene.operation.plan_is_ahead or (self._is_ahead and is_losing_cargo)
        if scene.operation.at_sea:
            self._had_targets.clear()
        self._had_targets |= scene.plan.keys()
        self._has_sailed |= bool(scene.operation.at_sea)
        for system, ids in self._systems.items():
            self._note_pumps(system, {id: r for id in ids if (r := self._rate_m3_h(id))})
        for id in scene.plan.keys() & self._ship.tanks.keys() - self._finished:
            if not scene.has_reached_target(id) or self._is_being_pumped(id):
                self._arrived_s.pop(id, None)
            elif scene.now_s - self._arrived_s.setdefault(id, scene.now_s) >= _RESTED_S:
                self._finished.add(id)
        self._to_do = {
            (system_of(self._ship.tanks[id]), side)
            for id in self._ship.tanks
            for side in PLANNED_WORK
            if self._is_to_do(id, side)
        }
        for system, transfer in self._transfers.items():
            transfer.update(scene, self._is_transfer_planned(system))
        cargo = self._systems["cargo"]
        if self._note_draining(cargo):
            self._drained_s = scene.now_s
        # Once the ship has sailed, a plan for loading says nothing of the next port.
        is_spent = self._has_sailed and ("cargo", LOSS) not in self._to_do
        self.has_cargo_plan = any(id in scene.plan for id in cargo) and not is_spent
        self._is_stripping = scene.operation.is_doing("stripping") or (
            not scene.operation.at_sea
            and any(scene.is_planned_to(id, "discharge") and self._is_low(id) for id in cargo)
        )

    def is_pumped(self, tank_id: str, side: int) -> bool:
        return self._scene.now_s - self._pumped_s[tank_id, side] <= _RUNS_ON_S

    def is_against_the_plan(self, tank_id: str) -> bool:
        """Of a gain of ballast: this port's plan empties the tank, or fills only others."""
        is_left_out = ("ballast", GAIN) in self._to_do and tank_id not in self._had_targets
        is_to_be_emptied = self._is_to_do(tank_id, LOSS) and not self._has_sailed
        return is_to_be_emptied or (is_left_out and not self._scene.operation.at_sea)

    def is_bunkering_to_targets(self) -> bool:
        return ("fuel", GAIN) in self._to_do and self._scene.operation.is_doing("bunkering")

    def of(self, tank: Tank, side: int) -> Excuse:
        now_s, state = self._scene.now_s, self._scene.tanks[tank.id]
        at_sea = self._scene.operation.at_sea
        is_moving_in_waves = bool(state.slosh_m3) and side * (state.rate_m3_h or 0.0) > 0
        if self._is_planned_now(tank, side) or self._is_said(tank, side):
            if is_moving_in_waves:
                self._stated_s[tank.id, side] = now_s
            return Excuse.STATED
        is_settling = now_s - self._stated_s[tank.id, side] <= _MEAN_SETTLES_S
        if is_moving_in_waves and is_settling and not self._is_unmatched(tank, side):
            is_work = True
        elif state.level_unchanged_s is None and not (at_sea or state.level_doubt):
            # With only dips to go by, any change in port may be work. The plan alone tells.
            is_work = not (tank.use == "void" or (tank.carries_cargo and self.has_cargo_plan))
        elif tank.carries_cargo:
            is_work = self._is_cargo_work(tank, side)
        else:
            is_work = self._is_other_work(tank, side)
        return Excuse.INFERRED if is_work else Excuse.NONE

    def _rate_m3_h(self, tank_id: str) -> float | None:
        tank = self._scene.tanks[tank_id]
        if tank.rate_m3_h is None or tank.slosh_m3 or tank.sampled_s is None:
            return tank.rate_m3_h
        by_steps_m3_h = self._steps[tank_id].rate_m3_h(tank.sampled_s, tank.volume_m3 or 0.0)
        return tank.rate_m3_h or by_steps_m3_h

    def _note_pumps(self, system: str, rates_m3_h: dict[str, float]) -> None:
        now_s, pumped = self._scene.now_s, pumped_m3_h(rates_m3_h, self._pumps_m3_h)
        for id, rate_m3_h in rates_m3_h.items():
            side = GAIN if rate_m3_h > 0 else LOSS
            # A flow by gravity dies away slowly, and is the same work to its end.
            if id in pumped or (system == "ballast" and self.is_pumped(id, side)):
                self._pumped_s[id, side] = now_s
        gained_m3_h = sum(rate_m3_h for rate_m3_h in pumped.values() if rate_m3_h > 0)
        if gained_m3_h and sum(rates_m3_h.values()) <= _SAME_FLOW * gained_m3_h:
            self._transfer_s[system] = now_s

    def _note_draining(self, cargo: list[str]) -> bool:
        """Whether cargo work has just ended, and the slop tanks have yet to get the lines' fill."""
        scene = self._scene
        slops = [id for id in cargo if self._ship.tanks[id].use == "slop"]
        slops_m3 = sum(scene.tanks[id].volume_m3 or 0.0 for id in slops)
        if any(self._is_being_pumped(id) for id in cargo if id not in slops):
            self._worked = scene.now_s, slops_m3
            return False
        worked_s, then_m3 = self._worked or (-math.inf, 0.0)
        return scene.now_s - worked_s <= _DRAINED_S and slops_m3 - then_m3 <= self._lines_m3

    def _is_being_pumped(self, tank_id: str) -> bool:
        return abs(self._scene.tanks[tank_id].rate_m3_h or 0.0) >= self._pumps_m3_h[tank_id] / 2

    def _is_to_do(self, tank_id: str, side: int) -> bool:
        return tank_id not in self._finished and self._scene.is_planned_to(
            tank_id, PLANNED_WORK[side]
        )

    def _is_low(self, tank_id: str) -> bool:
        volume_m3 = self._scene.tanks[tank_id].volume_m3
        return volume_m3 is not None and volume_m3 <= self._stripping_m3[tank_id]

    def _is_transfer_planned(self, system: str) -> bool:
        has_both_ends = {(system, GAIN), (system, LOSS)} <= self._to_do
        return has_both_ends and self._is_ahead

    def _is_planned_now(self, tank: Tank, side: int) -> bool:
        """A plan for the next port must not hide a tank that is holed on the way there."""
        scene, system = self._scene, system_of(tank)
        if not self._is_to_do(tank.id, side):
            return False
        if not self._is_ahead:
            return not scene.operation.at_sea or self.is_pumped(tank.id, side)
        if system in self._transfers:
            is_metered = system == "cargo" and (scene.flow_m3_h or 0.0) >= _METERED_M3_H
            is_meant = (
                is_metered
                or scene.operation.is_said(*_WITH_THE_SHORE.get((system, side), ()))
                or (self._is_transfer_planned(system) and not self._is_unmatched(tank, side))
            )
        else:
            is_meant = not any(each == "cargo" for each, _ in self._to_do)
        return is_meant and self.is_pumped(tank.id, side)

    def _is_unmatched(self, tank: Tank, side: int) -> bool:
        return any((tank.id, side) in each.unmatched for each in self._transfers.values())

    def _is_said(self, tank: Tank, side: int) -> bool:
        """Where the plan names the tanks for some work, a word does not add the others to it."""
        is_said, system = self._scene.operation.is_said, system_of(tank)
        if system in self._transfers:
            is_shore_work = is_said(*_WITH_THE_SHORE.get((system, side), ()))
            is_stripped = tank.use == "slop" or (tank.carries_cargo and self._is_low(tank.id))
            return (
                (is_said("transferring") and not self._is_unmatched(tank, side))
                or (is_stripped and is_said("stripping"))
                or (is_shore_work and (system, side) not in self._to_do)
            )
        return system == "ballast" and is_said("ballasting")

    def _is_cargo_work(self, tank: Tank, side: int) -> bool:
        scene, operation = self._scene, self._scene.operation
        is_slop, is_low = tank.use == "slop", self._is_low(tank.id)
        if self._is_stripping and (is_slop or is_low):
            return True
        if operation.at_sea:
            return False
        if is_low and side == LOSS:
            return True
        if is_slop and side == GAIN and scene.now_s - self._drained_s <= _RESTED_S:
            return True
        is_shut = scene.flow_m3_h is not None and scene.flow_m3_h < _METERED_M3_H
        is_transfer = scene.now_s - self._transfer_s["cargo"] <= _RUNS_ON_S
        is_flowing = self.is_pumped(tank.id, side) and (is_transfer or not is_shut)
        return not self.has_cargo_plan and is_flowing

    def _is_other_work(self, tank: Tank, side: int) -> bool:
        scene, is_pumped = self._scene, self.is_pumped(tank.id, side)
        is_transfer = is_pumped and scene.now_s - self._transfer_s[tank.use] <= _RUNS_ON_S
        if side == LOSS:
            if tank.use == "ballast":
                is_meant = is_transfer or not scene.operation.at_sea
                # Beside the tanks that are pumped out for cargo, another may give only a trickle.
                is_shared = scene.operation.cargo_worked and any(
                    self.is_pumped(id, LOSS) for id in self._systems["ballast"]
                )
                return ((is_pumped or is_shared) and is_meant) or self._is_low(tank.id)
            return is_transfer or tank.use != "fuel"
        if tank.use == "void":
            return False
        at_sea = scene.operation.at_sea
        if tank.use == "ballast":
            is_meant = at_sea is False and not self.is_against_the_plan(tank.id)
            return is_transfer or (is_pumped and is_meant)
        if tank.use == "fuel" and self.is_bunkering_to_targets():
            return is_transfer
        return is_transfer or (not at_sea and (is_pumped or tank.use == "fresh-water"))

"""A crew that asks Keelwatch for a cargo plan, and loads and discharges by its steps."""

import math

from keelwatch_contracts.cargo import CargoOrder, CargoParcel, CargoPort, CargoStep, CargoTransfer
from keelwatch_sim.voyage.crew import Crew, Work
from keelwatch_sim.voyage.lines import Line
from keelwatch_sim.voyage.vessel import CARGO, SLOP

_CARGO_T, _GAS_OIL_T_M3, _WARMS_C = 2050.0, 0.845, 12.0
_SLOW_START_S, _SLOW_START_M3_H = 300.0, 60.0
_SHORT = 0.002  # of a tank: the valve is shut so much before its figure
_LEFT_M = 0.03  # in a tank that is stripped
_LEAST_THROTTLE = 0.7
_READY_TO_STRIP = 2.0  # times the stripping level


class PlannedCrew(Crew):
    def _load(self) -> Work:
        vessel, desk, line = self._vessel, self.desk, self._vessel.cargo_line
        desk.enter("harbour", {SLOP: _GAS_OIL_T_M3})
        yield from self._wait(300)
        self._tell(f"The mate asks for a plan to carry {_CARGO_T:,.0f} t of gas oil.")
        parcel = CargoParcel(
            name="Gas oil",
            mass_t=_CARGO_T,
            density_t_m3=_GAS_OIL_T_M3,
            temperature_c=math.floor(vessel.cargo_c),
            max_temperature_c=round(vessel.cargo_c + _WARMS_C),
        )
        ports = CargoPort(name="Refinery"), CargoPort(name="Depot", fuel_used_t=5)
        desk.ask_for(CargoOrder(parcels=(parcel,), ports=ports))
        while desk.proposal is None:
            yield
        self._tell("The mate and the terminal agree the plan.")
        desk.accept(desk.proposal)
        yield from self._work_at(0, line)

    def _sail(self, passage_s: float) -> Work:
        self.desk.enter("sea")
        yield from self._passage(passage_s, jobs=(None, self._transfer_fuel))
        self.desk.enter("harbour")

    def _discharge(self) -> Work:
        self._tell("The mate begins the plan's next port.")
        self.desk.begin_next_port()
        self._vessel.cargo_line.inward = False
        yield from self._work_at(1, self._vessel.cargo_line)
        self._tell("The voyage is over.")

    def _work_at(self, port: int, line: Line) -> Work:
        desk = self.desk
        while desk.orders:
            yield
        yield from self._wait(300)
        assert desk.proposal
        steps = desk.proposal.calls[port].steps
        self._tell("Cargo starts slowly, and fills the lines.")
        line.asked_m3_h |= {each.tank: _SLOW_START_M3_H for each in steps[0].cargo}
        yield from self._wait(_SLOW_START_S)
        for number, step in enumerate(steps, 1):
            tanks = step.finishes or [each.tank for each in (step.cargo or step.ballast)]
            self._tell(f"Step {number} of {len(steps)}: {step.work} {', '.join(tanks)}.")
            yield from self._step(step)
        yield from self._drain(line, SLOP)
        desk.say()
        yield from self._wait(600)

    def _step(self, step: CargoStep) -> Work:
        """The valves are throttled so that all tanks come to their figures together."""
        vessel, is_stripping = self._vessel, False
        running = [*step.cargo, *step.ballast]
        if step.ballast:
            vessel.ballast_line.inward = step.ballast[0].rate_m3_h > 0
        while True:
            hours = {each.tank: self._hours_to_go(each) for each in running}
            running = [each for each in running if hours[each.tank] > 0]
            for line in (vessel.cargo_line, vessel.ballast_line):
                line.asked_m3_h = {
                    each.tank: abs(each.rate_m3_h) * _throttle(hours, each.tank)
                    for each in running
                    if each.tank in line.tanks
                }
            if not is_stripping and (is_stripping := self._is_near_stripping()):
                self.desk.say("stripping")
            if not running or self._goes_on(step, running):
                return
            yield

    def _goes_on(self, step: CargoStep, running: list[CargoTransfer]) -> bool:
        """No valve is shut only to be opened again: the next step begins as one tank is there."""
        is_finishing = any(each.tank in step.finishes or not each.parcel for each in running)
        return not is_finishing and sum(bool(each.parcel) for each in running) < len(step.cargo)

    def _hours_to_go(self, transfer: CargoTransfer) -> float:
        tank = self._vessel.tanks[transfer.tank]
        short_m3 = _SHORT * tank.capacity_m3 if transfer.to_m3 else _LEFT_M * tank.area_m2
        to_go_m3 = transfer.to_m3 - self._shown_m3(tank.id)
        return to_go_m3 / transfer.rate_m3_h - short_m3 / abs(transfer.rate_m3_h)

    def _is_near_stripping(self) -> bool:
        level_m = _READY_TO_STRIP * self._handling.stripping_level_m
        return not self._vessel.cargo_line.inward and min(map(self._depth_m, CARGO)) < level_m


def _throttle(hours: dict[str, float], id: str) -> float:
    """The share of its planned rate at which a tank keeps pace with the slowest."""
    return max(hours[id] / max(hours.values()), _LEAST_THROTTLE)

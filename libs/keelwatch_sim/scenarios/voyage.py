"""A small tanker loads by its own plan, sails, bunkers and discharges. Nothing goes wrong."""

import asyncio
from collections.abc import Callable
from typing import Any

from keelwatch.instruments.nmea_framing import format_sentence
from keelwatch.ship import Ship
from keelwatch_contracts import cargo
from keelwatch_contracts.alarms import ALARMS, Alarms
from keelwatch_contracts.base import Request
from keelwatch_contracts.operation import CONFIRM_STOP, SAY_OPERATION
from keelwatch_contracts.stability import ENTER_LOADING
from keelwatch_contracts.tanks import SET_TARGETS
from keelwatch_runtime.bus import Bus, BusError
from keelwatch_runtime.clock import Clock
from keelwatch_sim.crew import OPERATOR
from keelwatch_sim.scenario import Scenario
from keelwatch_sim.voyage.gauges import Outfit
from keelwatch_sim.voyage.planned_crew import PlannedCrew
from keelwatch_sim.voyage.simulation import Simulation
from keelwatch_sim.voyage.vessel import SHIP_NAME

_SEED, _PASSAGE_S = 1001, 2 * 3600.0
_KNOT_M_S = 1852 / 3600
_REQUESTS: tuple[Request[Any, Any], ...] = (
    *(SET_TARGETS, SAY_OPERATION, CONFIRM_STOP, ENTER_LOADING),
    *(cargo.PLAN_CARGO, cargo.ACCEPT_TANKER_PLAN, cargo.BEGIN_NEXT_PORT),
)


class Voyage(Scenario):
    ship_name = SHIP_NAME
    duration_s = 20 * 3600.0  # at most: the scenario skips to its end when the voyage is over
    speed = 200.0
    step_s = 4.0

    def __init__(self, ship: Ship, tell: Callable[[str], None]) -> None:
        super().__init__(ship, tell)
        self._simulation = Simulation(ship, _SEED, _PASSAGE_S, Outfit(), tell, PlannedCrew)
        self._desk = self._simulation.crew.desk
        self._sending: asyncio.Task[None] | None = None

    async def prepare(self, bus: Bus, clock: Clock) -> None:
        self._bus, self._clock = bus, clock
        await bus.subscribe(ALARMS, self._on_alarms)

    def advance(self) -> None:
        if any(isinstance(order, cargo.PlanCargo) for order in self._desk.orders):
            self.time_s -= self.step_s  # the crew waits for a slow computer
        self._simulation.advance(self.step_s)
        if self._sending and self._sending.done():
            self._sending.result()  # raises if an order was refused
            self._sending = None
        if self._desk.orders and not self._sending:
            self._sending = asyncio.create_task(self._send_orders())
        if self._simulation.is_over:
            self.time_s = max(self.time_s, self.duration_s)

    def gauges(self) -> dict[str, float]:
        return self._simulation.gauges.read()

    def sentences(self) -> list[bytes]:
        heel_deg = self._simulation.gauges.heel_deg()
        speed_kn = self._simulation.vessel.speed_m_s / _KNOT_M_S
        return [
            format_sentence("IIXDR", "A", f"{heel_deg:.2f}", "D", "HEEL"),
            format_sentence("GPVTG", "90.0", "T", "", "M", f"{speed_kn:.1f}", "N", "", "K", "A"),
        ]

    async def _send_orders(self) -> None:
        while self._desk.orders:
            order = self._desk.orders[0]
            request = next(each for each in _REQUESTS if each.message is type(order))
            signed = {"operator": OPERATOR} if hasattr(order, "operator") else {}
            dated = order.model_copy(update={"time": self._clock.now(), **signed})
            reply = await self._bus.request(request, dated, cargo.PLANNING_S)
            if refusal := reply.refusal or getattr(reply, "no_stow", None):
                raise BusError(f"{request.name}: {refusal}")
            if request is cargo.PLAN_CARGO:
                self._desk.proposal = reply.plan
            self._desk.orders.pop(0)

    def _on_alarms(self, message: Alarms) -> None:
        self._desk.alarms = [alarm for alarm in message.alarms if alarm.active]

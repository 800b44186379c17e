"""The demo bulk carrier loads ore. A ballast pump trips, and the rest is replanned."""

import asyncio
from collections import deque
from collections.abc import Callable

from keelwatch.bulk.plan import Step
from keelwatch.instruments.nmea_framing import format_sentence
from keelwatch.live.holds.messages import arrival_of, plan_of
from keelwatch.ship import Ship
from keelwatch.stability import Bulk, load_booklet, read_condition
from keelwatch_contracts import holds as wire
from keelwatch_contracts.holds import HoldPlan, HoldPlans, Progress
from keelwatch_runtime.bus import Bus, BusError
from keelwatch_runtime.clock import Clock
from keelwatch_sim.crew import OPERATOR
from keelwatch_sim.floating import Floating
from keelwatch_sim.scenario import Scenario
from keelwatch_sim.tanks import SimulatedTanks

_ORE = wire.Parcel(name="Iron ore", mass_t=26_000, stowage_factor_m3_t=0.45)
_LOADER_T_H, _PUMPS_M3_H, _ONE_PUMP_M3_H = 8000.0, 6000.0, 3000.0
_TRIP_S = 600.0
_WORK_EVERY_S, _LINGER_S = 30.0, 900.0
_PATIENCE_REAL_S = 2 * wire.PLANNING_S
_METER = '  {{ signal = "hold.{id}.loaded", register = {at}, type = "float32", unit = "t" }},\n'


class BulkLoading(Scenario):
    ship_name = "demo-bulk-carrier"
    duration_s = 16 * 3600.0  # at most: the scenario skips to its end after the last pour
    speed = 200.0
    step_s = 5.0  # the list watch needs the heel often

    def __init__(self, ship: Ship, tell: Callable[[str], None]) -> None:
        super().__init__(ship, tell)
        arrival = read_condition(load_booklet(ship), "ballast-departure")
        self._tanks = SimulatedTanks(ship, {}, self.random)
        self._tanks.volumes_m3 |= {id: t.mass_t / t.density_t_m3 for id, t in arrival.tanks.items()}
        self._tanks.leave_room_in_fuel_tanks()
        self._holds_t = {hold.id: 0.0 for hold in ship.particulars.holds}
        self._floating = Floating(ship, self.random, weights=arrival.weights)
        self._settle()
        self._commission()
        self._steps: deque[Step] = deque()
        self._due_t = dict(self._holds_t)
        self._pours_left_t: dict[str, float] = {}
        self._pumps_m3_h = _PUMPS_M3_H
        self._ballast_left_m3: dict[str, float] = {}
        self._plans: HoldPlans | None = None
        self._progress: Progress | None = None
        self._replanning: asyncio.Task[None] | None = None

    async def prepare(self, bus: Bus, clock: Clock) -> None:
        self._bus, self._clock = bus, clock
        await bus.subscribe(wire.HOLD_PLANS, lambda plans: setattr(self, "_plans", plans))
        await bus.subscribe(wire.HOLD_PROGRESS, lambda news: setattr(self, "_progress", news))
        await self._floating.enter(bus, clock)
        order = wire.Order(
            parcels=(_ORE,),
            loader_rate_t_h=_LOADER_T_H,
            pump_rate_m3_h=_PUMPS_M3_H,
            stress_limit_pct=90,
        )
        arrival = arrival_of(self._floating.loading)
        request = wire.PlanHolds(time=clock.now(), order=order, arrival=arrival)
        reply = await bus.request(wire.PLAN_HOLDS, request, wire.PLANNING_S)
        if reply.plan is None:
            raise BusError(f"no plan: {reply.refusal or reply.no_plan}")
        await self._accept(lambda: reply.plan)

    def advance(self) -> None:
        if self._replanning and not self._replanning.done():
            self.time_s -= self.step_s  # the scenario waits for a slow computer
            return
        if self._replanning:
            self._replanning.result()
        if self.reaches(_TRIP_S):
            self.tell("One of the two ballast pumps trips. The loader goes on.")
            self._pumps_m3_h = _ONE_PUMP_M3_H
        if self._replanning is None and self._is_far_behind():
            self.tell("The mate stops the loader and the pumps, and looks at the new plan.")
            self._replanning = asyncio.create_task(self._accept(self._proposal))
        elif self.time_s % _WORK_EVERY_S < self.step_s:
            self._work()
            self._settle()

    def gauges(self) -> dict[str, float]:
        floating = self._floating
        values = self._tanks.gauges(floating.trim_m, floating.heel_deg) | floating.gauges()
        for id, mass_t in self._holds_t.items():
            values |= {f"hold.{id}.loaded": mass_t, f"hold.{id}.bilge": 0.0}
        return values

    def sentences(self) -> list[bytes]:
        heel_deg = self._floating.heel_deg + self.random.gauss(0, 0.01)
        return [format_sentence("IIXDR", "A", f"{heel_deg:.2f}", "D", "HEEL")]

    def _commission(self) -> None:
        """The terminal's weigher joins the gauges, which are read less often under this clock."""
        path = self.ship.folder / "sensors.toml"
        meters = [_METER.format(id=id, at=100 + 2 * n) for n, id in enumerate(self._holds_t)]
        text = path.read_text().replace("points = [\n", "points = [\n" + "".join(meters), 1)
        path.write_text(text.replace("period_s = 1.0", "period_s = 60.0"))

    def _settle(self) -> None:
        holds = {id: Bulk(mass_t, _ORE.stowage_factor_m3_t) for id, mass_t in self._holds_t.items()}
        self._floating.settle(self._tanks.volumes_m3, holds)

    def _is_far_behind(self) -> bool:
        deviations = self._progress.deviations if self._progress else ()
        return any(each.off_t > 1.15 * each.tolerance_t for each in deviations)

    def _proposal(self) -> HoldPlan | None:
        return self._plans.proposal if self._plans else None

    async def _accept(self, proposal: Callable[[], HoldPlan | None]) -> None:
        """It is refused until the gauges have been heard, or if the ship has moved on since."""
        async with asyncio.timeout(_PATIENCE_REAL_S):
            while True:
                await asyncio.sleep(1)
                if plan := proposal():
                    now = self._clock.now()
                    request = wire.AcceptHoldPlan(time=now, operator=OPERATOR, plan_id=plan.id)
                    if not (await self._bus.request(wire.ACCEPT_HOLD_PLAN, request)).refusal:
                        break
        holds = ", ".join(stow.hold for stow in plan.stows if stow.mass_t)
        self.tell(
            f"Plan {plan.id} is accepted: {len(plan.steps)} steps into holds {holds}, "
            f"with pumps of {plan.order.pump_rate_m3_h:,.0f} m³/h."
        )
        self._steps, self._ballast_left_m3 = deque(plan_of(plan).steps), {}
        self._due_t = {id: bulk.mass_t for id, bulk in plan.arrival.holds.items()}
        self._begin()

    def _begin(self) -> None:
        if not self._steps:
            self.tell(f"Loading is complete: {sum(self._holds_t.values()):,.0f} t.")
            self.time_s = self.duration_s - _LINGER_S
            return
        step, tanks = self._steps[0], self._floating.loading.tanks
        self._pours_left_t = {}
        for pour in step.pours:
            self._due_t[pour.hold] += pour.mass_t
            self._pours_left_t[pour.hold] = max(
                self._due_t[pour.hold] - self._holds_t[pour.hold], 0
            )
        pours = " and ".join(f"{pour.mass_t:,.0f} t into hold {pour.hold}" for pour in step.pours)
        self.tell(f"{pours or 'Ballast only'}.")
        for each in step.ballast:
            to_m3 = each.to_t / tanks[each.tank].density_t_m3
            self._ballast_left_m3[each.tank] = to_m3 - self._tanks.volumes_m3[each.tank]

    def _work(self) -> None:
        if not self._steps:
            return
        step, hours = self._steps[0], _WORK_EVERY_S / 3600
        left_m3 = sum(map(abs, self._ballast_left_m3.values()))
        share = min(self._pumps_m3_h * hours / left_m3, 1.0) if left_m3 else 1.0
        for id, change_m3 in self._ballast_left_m3.items():
            self._tanks.volumes_m3[id] = max(self._tanks.volumes_m3[id] + share * change_m3, 0.0)
            self._ballast_left_m3[id] -= share * change_m3
        for id, left_t in self._pours_left_t.items():
            poured_t = min(_LOADER_T_H * hours, left_t)
            self._holds_t[id] += poured_t
            self._pours_left_t[id] -= poured_t
        # Until the mate steps in, the terminal does not wait for the ballast.
        waits = self._replanning is not None or not step.hold
        if not any(self._pours_left_t.values()) and (share == 1 or not waits):
            self._steps.popleft()
            self._begin()

"""The loaded demo tanker is struck at a bulkhead. Its crew marks the flooding, and rights it."""

import asyncio
import math
from collections.abc import Callable

from keelwatch.instruments.nmea_framing import format_sentence
from keelwatch.ship import Ship
from keelwatch.stability import load_booklet, read_condition
from keelwatch_contracts.alarms import ALARMS, Alarms
from keelwatch_contracts.damage import (
    DAMAGE,
    MARK_FLOODED,
    TRY_COUNTER_MEASURE,
    Damage,
    MarkFlooded,
    TryCounterMeasure,
)
from keelwatch_contracts.operation import SAY_OPERATION, Activity, SayOperation
from keelwatch_contracts.tanks import SET_PLAN, CargoPlan, TankPlan
from keelwatch_runtime.bus import Bus
from keelwatch_runtime.clock import Clock
from keelwatch_sim.crew import OPERATOR, ask
from keelwatch_sim.floating import Floating
from keelwatch_sim.scenario import Scenario
from keelwatch_sim.tanks import SimulatedTanks

HOLED = ("W3S", "W4S")
COUNTER_MEASURE = {"W3P": 60.0, "W4P": 60.0}  # fills, in per cent
_STRUCK_S, _READING_S, _DECIDING_S = 600.0, 60.0, 240.0
_HOLE_M2, _DISCHARGE = 0.3, 0.6  # in each tank, at its bottom
_WING_Y_M, _GRAVITY_M_S2 = 15.1, 9.81
_BALLAST_M3_H = 1200.0  # into each tank
_GAS_OIL_KG_M3, _GAS_OIL_T_M3, _TEMPERATURE_C = 845.0, 0.8387, 24.0  # at 15 °C, and as it lies


class Collision(Scenario):
    """The sea runs in by Torricelli's law, and the ship floats by its tables, with added weight."""

    ship_name = "demo-tanker"
    duration_s = 2700.0
    speed = 20.0
    step_s = 1.0

    def __init__(self, ship: Ship, tell: Callable[[str], None]) -> None:
        super().__init__(ship, tell)
        loading = read_condition(load_booklet(ship), "loaded-arrival")
        self._cargo = [id for id, tank in ship.tanks.items() if tank.carries_cargo]
        fills_pct = {
            id: 100 * tank.mass_t / tank.density_t_m3 / ship.calibrations[id].capacity_m3
            for id, tank in loading.tanks.items()
        }
        fills_pct |= dict.fromkeys(self._cargo, 93.0)
        self._tanks = SimulatedTanks(ship, fills_pct, self.random)
        self.floating = Floating(
            ship, self.random, mode="sea", weights=loading.weights, cargo_density_t_m3=_GAS_OIL_T_M3
        )
        self.floating.settle(self._tanks.volumes_m3)
        self._alarmed: set[str] = set()
        self._damage: Damage | None = None
        self._crew: asyncio.Task[None] | None = None

    async def prepare(self, bus: Bus, clock: Clock) -> None:
        await self.floating.enter(bus, clock)
        tanks = tuple(
            TankPlan(
                tank=id,
                operation="idle",
                grade="Gas oil",
                group="products",
                density_kg_m3=_GAS_OIL_KG_M3,
                max_temperature_c=35.0,
            )
            for id in self._cargo
        )
        plan = CargoPlan(time=clock.now(), name="Gas oil", operator=OPERATOR, tanks=tanks)
        await ask(bus, SET_PLAN, plan)
        await _say(bus, clock, "at sea")
        await bus.subscribe(ALARMS, self._on_alarms)
        await bus.subscribe(DAMAGE, lambda message: setattr(self, "_damage", message))
        self._crew = asyncio.create_task(self._respond(bus, clock))

    def advance(self) -> None:
        if self._crew and self._crew.done():
            self._crew.result()  # raises if an order was refused
        if self.reaches(self.step_s):
            self.tell("At sea with gas oil. The Damage tab shows the worst case of the rule.")
        if self.reaches(_STRUCK_S):
            self.tell("Struck on the starboard side, between wing tanks 3 and 4.")
        rates_m3_h = self._tanks.rates_m3_h
        if self.time_s >= _STRUCK_S:
            rates_m3_h |= {id: self._inflow_m3_h(id) for id in HOLED}
        for id, fill_pct in COUNTER_MEASURE.items():
            if self._tanks.fill_pct(id) >= fill_pct:
                rates_m3_h.pop(id, None)
        self._tanks.advance(self.step_s)
        self.floating.settle(self._tanks.volumes_m3)

    def gauges(self) -> dict[str, float]:
        floating, noise = self.floating, self.random.gauss
        values = self._tanks.gauges(floating.trim_m, floating.heel_deg) | floating.gauges()
        for id in self._cargo:
            values[f"tank.{id}.temperature"] = _TEMPERATURE_C + noise(0, 0.04)
            values[f"tank.{id}.pressure"] = 5 + noise(0, 0.05)
        for manifold in self.ship.particulars.manifolds:
            values |= {f"manifold.{manifold.id}.{name}": 0.0 for name in ("flow", "pressure")}
        return values

    def sentences(self) -> list[bytes]:
        heel_deg = self.floating.heel_deg + self.random.gauss(0, 0.01)
        return [format_sentence("IIXDR", "A", f"{heel_deg:.2f}", "D", "HEEL")]

    def _inflow_m3_h(self, tank_id: str) -> float:
        tank, floating = self.ship.tanks[tank_id], self.floating
        solid = self.ship.calibrations[tank_id].solid
        assert solid
        along = (tank.x_aft_m + tank.x_fore_m) / 2 / self.ship.particulars.lpp_m
        sea_m = floating.draft_aft_m + along * floating.trim_m
        sea_m += _WING_Y_M * math.tan(math.radians(floating.heel_deg))
        head_m = sea_m - solid.level_m(self._tanks.volumes_m3[tank_id] / tank.permeability)
        speed_m_s = math.copysign(math.sqrt(2 * _GRAVITY_M_S2 * abs(head_m)), head_m)
        return 3600 * _DISCHARGE * _HOLE_M2 * speed_m_s

    def _on_alarms(self, message: Alarms) -> None:
        self._alarmed |= {each.subject for each in message.alarms if each.code == "tank-flooding"}

    async def _respond(self, bus: Bus, clock: Clock) -> None:
        """The crew acts on what Keelwatch tells it, and knows no more."""
        await self._until(lambda: self._alarmed)
        await self._wait(_READING_S)
        spaces = tuple(sorted(self._alarmed))
        self.tell(f"The officer marks {' and '.join(spaces)} as flooded, from the alarms.")
        await ask(
            bus, MARK_FLOODED, MarkFlooded(time=clock.now(), operator=OPERATOR, spaces=spaces)
        )
        await self._wait(_DECIDING_S)
        self.tell("The officer tries ballast in the port wing tanks, on the page only.")
        trial = TryCounterMeasure(time=clock.now(), operator=OPERATOR, fills_pct=COUNTER_MEASURE)
        await ask(bus, TRY_COUNTER_MEASURE, trial)
        await self._until(self._helpful_trial)
        self.tell(f"{self._helpful_trial()}.")
        await self._wait(_READING_S)
        self.tell("The master agrees, and the ballast is started.")
        await _say(bus, clock, "at sea", "ballasting")
        self._tanks.rates_m3_h |= dict.fromkeys(COUNTER_MEASURE, _BALLAST_M3_H)

    def _helpful_trial(self) -> str | None:
        trial = self._damage and self._damage.flooding and self._damage.flooding.trial
        return trial.text if trial and trial.helps else None

    async def _wait(self, seconds: float) -> None:
        end_s = self.time_s + seconds
        await self._until(lambda: self.time_s >= end_s)

    async def _until(self, condition: Callable[[], object]) -> None:
        while not condition():
            await asyncio.sleep(0.1)


async def _say(bus: Bus, clock: Clock, *activities: Activity) -> None:
    words = SayOperation(time=clock.now(), operator=OPERATOR, activities=activities)
    await ask(bus, SAY_OPERATION, words)

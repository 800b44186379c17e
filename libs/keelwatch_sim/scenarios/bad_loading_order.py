"""The demo tanker loads amidships first, and empties its ends of ballast: it will sag."""

from collections.abc import Callable

from keelwatch.instruments.nmea_framing import format_sentence
from keelwatch.ship import Ship
from keelwatch.stability import assess
from keelwatch_contracts.tanks import SET_PLAN, CargoPlan, TankPlan
from keelwatch_runtime.bus import Bus
from keelwatch_runtime.clock import Clock
from keelwatch_sim.crew import OPERATOR, ask
from keelwatch_sim.floating import Floating
from keelwatch_sim.scenario import Scenario
from keelwatch_sim.tanks import SimulatedTanks


def _both_sides(figures: dict[str, float]) -> dict[str, float]:
    return {f"{id}{side}": figure for id, figure in figures.items() for side in "PS"}


_FILLS_PCT = {
    **_both_sides({"2": 75, "5": 75, "6": 40, "FO": 60, "GO": 60, "FW": 60}),
    **_both_sides(dict.fromkeys(("W3", "W4", "D1", "D3", "D4", "D6"), 93)),
    **{"3P": 70, "3S": 67.3, "4S": 64.6, "4P": 61.9, "FPT": 42, "APT": 90},
}
_RATES_M3_H = {
    **_both_sides({"3": 1250, "4": 1250, "D1": -350, "D6": -350}),
    **{"FPT": -1000, "APT": -600},
}
TARGET_PCT = 94.5
_GAS_OIL_KG_M3, _GAS_OIL_T_M3, _TEMPERATURE_C = 845.0, 0.8387, 24.0  # at 15 °C, and as it lies
_STOP_PCT = 102.0
_LOOK_EVERY_S = 10.0


class BadLoadingOrder(Scenario):
    ship_name = "demo-tanker"
    duration_s = 2400.0
    speed = 40.0
    step_s = 1.0

    def __init__(self, ship: Ship, tell: Callable[[str], None]) -> None:
        super().__init__(ship, tell)
        self._tanks = SimulatedTanks(ship, _FILLS_PCT, self.random)
        self.floating = Floating(ship, self.random, cargo_density_t_m3=_GAS_OIL_T_M3)
        self.floating.settle(self._tanks.volumes_m3)
        self._cargo = [id for id, tank in ship.tanks.items() if tank.carries_cargo]
        self._overstressed = False

    def plan(self, clock: Clock) -> CargoPlan:
        tanks = tuple(
            TankPlan(
                tank=id,
                operation="load",
                grade="Gas oil",
                group="products",
                density_kg_m3=_GAS_OIL_KG_M3,
                target_m3=self.ship.calibrations[id].capacity_m3 * TARGET_PCT / 100,
                loading_temperature_c=_TEMPERATURE_C,
                max_temperature_c=35.0,
            )
            for id in self._cargo
        )
        return CargoPlan(time=clock.now(), name="Gas oil", operator=OPERATOR, tanks=tanks)

    async def prepare(self, bus: Bus, clock: Clock) -> None:
        await self.floating.enter(bus, clock)
        await ask(bus, SET_PLAN, self.plan(clock))

    def advance(self) -> None:
        rates_m3_h = self._tanks.rates_m3_h
        if self.reaches(self.step_s):
            self.tell("Loading into 3 and 4 only, while ballast goes out of both ends.")
            rates_m3_h |= _RATES_M3_H
        self._tanks.advance(self.step_s)
        self.floating.settle(self._tanks.volumes_m3)
        if rates_m3_h and self.time_s % _LOOK_EVERY_S < self.step_s:
            bending = assess(self.floating.booklet, self.floating.loading).criterion("bending")
            if bending.status == "fail" and not self._overstressed:
                self.tell(
                    f"Nobody has acted. The ship passes its sagging limit at {bending.place}."
                )
                self._overstressed = True
            if (bending.value or 0.0) >= _STOP_PCT:
                self.tell("Cargo and ballast are stopped.")
                rates_m3_h.clear()

    def gauges(self) -> dict[str, float]:
        floating, rates_m3_h, noise = self.floating, self._tanks.rates_m3_h, self.random.gauss
        values = self._tanks.gauges(floating.trim_m, floating.heel_deg) | floating.gauges()
        for id in self._cargo:
            values[f"tank.{id}.temperature"] = _TEMPERATURE_C + noise(0, 0.04)
            values[f"tank.{id}.pressure"] = 3 + rates_m3_h.get(id, 0) / 300 + noise(0, 0.05)
        flow_m3_h = sum(rates_m3_h.get(id, 0) for id in self._cargo) / 4
        for manifold in self.ship.particulars.manifolds:
            values[f"manifold.{manifold.id}.flow"] = flow_m3_h * noise(1, 0.005)
            values[f"manifold.{manifold.id}.pressure"] = 0.3 * flow_m3_h
        return values

    def sentences(self) -> list[bytes]:
        heel_deg = self.floating.heel_deg + self.random.gauss(0, 0.01)
        return [format_sentence("IIXDR", "A", f"{heel_deg:.2f}", "D", "HEEL")]

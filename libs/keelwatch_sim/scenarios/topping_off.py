"""The demo tanker tops off, and one thing after another goes wrong."""

import math
from collections.abc import Callable

from keelwatch.instruments.nmea_framing import format_sentence
from keelwatch.live.tanks.plan import read_cargo_plan
from keelwatch.ship import Ship
from keelwatch_contracts.tanks import SET_PLAN
from keelwatch_runtime.bus import Bus
from keelwatch_runtime.clock import Clock
from keelwatch_sim.crew import OPERATOR, ask
from keelwatch_sim.floating import Floating
from keelwatch_sim.scenario import Scenario
from keelwatch_sim.tanks import SimulatedTanks

_FILLS_PCT = {
    **{"1P": 55, "1S": 55, "2P": 93, "2S": 93, "3P": 91.5, "3S": 92.8, "4P": 93, "4S": 93},
    **{"5P": 70, "5S": 66, "6P": 40, "6S": 40, "SLP": 20, "SLS": 20, "D6P": 80, "D6S": 80},
    **{"FOP": 85, "FOS": 85, "GOP": 70, "GOS": 70, "FWP": 80, "FWS": 80, "APT": 60},
}
_RATES_M3_H = {"1P": 500, "1S": 500, "3P": 600, "3S": 600, "6P": 250, "6S": 250}
_DEBALLASTING_M3_H = {"D6P": -400, "D6S": -400}
_PASSING_S, _SURGE_S = 30.0, 20.0
_GAS_OIL_T_M3 = 0.8387  # at 24 °C


class ToppingOff(Scenario):
    ship_name = "demo-tanker"
    duration_s = 1000.0

    def __init__(self, ship: Ship, tell: Callable[[str], None]) -> None:
        super().__init__(ship, tell)
        self._tanks = SimulatedTanks(ship, _FILLS_PCT, self.random)
        self._floating = Floating(ship, self.random, cargo_density_t_m3=_GAS_OIL_T_M3)
        self._floating.settle(self._tanks.volumes_m3)
        self._slammed_s = -math.inf

    async def prepare(self, bus: Bus, clock: Clock) -> None:
        await self._floating.enter(bus, clock)
        path = self.ship.folder / "cargo-plan.toml"
        await ask(bus, SET_PLAN, read_cargo_plan(path, self.ship, OPERATOR, clock.now()))

    def advance(self) -> None:
        rates_m3_h = self._tanks.rates_m3_h
        if self.reaches(self.step_s):
            self.tell("Loading gas oil. 3P and 3S are being topped off.")
            rates_m3_h |= _RATES_M3_H | _DEBALLASTING_M3_H
        if self.reaches(_PASSING_S):
            self.tell("The valve of 5S, an idle tank, starts to pass.")
            rates_m3_h["5S"] = 450
        if rates_m3_h.get("3S") and self._tanks.fill_pct("3S") >= 94.1:
            self.tell("3S is shut too fast. Its flow goes to 3P, and nobody notices.")
            rates_m3_h |= {"3S": 0, "3P": 1650, "5S": 0}
            self._slammed_s = self.time_s
        if rates_m3_h and self._tanks.fill_pct("3P") >= 98.4:
            self.tell("The terminal stops pumping.")
            rates_m3_h.clear()
        self._tanks.advance(self.step_s)
        self._floating.settle(self._tanks.volumes_m3)

    def gauges(self) -> dict[str, float]:
        floating = self._floating
        values = self._tanks.gauges(floating.trim_m, floating.heel_deg) | floating.gauges()
        rates_m3_h, noise = self._tanks.rates_m3_h, self.random.gauss
        cargo = [id for id, tank in self.ship.tanks.items() if tank.carries_cargo]
        for id in cargo:
            values[f"tank.{id}.temperature"] = 24 + noise(0, 0.04)
            values[f"tank.{id}.pressure"] = 3 + rates_m3_h.get(id, 0) / 300 + noise(0, 0.05)
        flow_m3_h = sum(rates_m3_h.get(id, 0) for id in cargo) / 2
        surge_kpa = 750 * math.exp(-(((self.time_s - self._slammed_s) / _SURGE_S) ** 2))
        for id, share, surge in (("M1", 0, 0), ("M2", 1, 1), ("M3", 1, 0.3), ("M4", 0, 0)):
            values[f"manifold.{id}.flow"] = share * flow_m3_h * noise(1, 0.005)
            values[f"manifold.{id}.pressure"] = share * (0.3 * flow_m3_h + surge * surge_kpa)
        return values

    def sentences(self) -> list[bytes]:
        heel_deg = self._floating.heel_deg + self.random.gauss(0, 0.01)
        return [format_sentence("IIXDR", "A", f"{heel_deg:.2f}", "D", "HEEL")]

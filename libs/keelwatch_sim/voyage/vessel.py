"""The ship's true state: its liquids, lines, inert gas, trim and list."""

import math
import tomllib
from pathlib import Path
from random import Random
from typing import NamedTuple

from keelwatch_sim.voyage.lines import Line
from keelwatch_sim.voyage.tanks import BoxTank
from keelwatch_sim.voyage.weather import Weather

SHIP_NAME = "demo-coastal-tanker"
CARGO, BALLAST, FUEL = ("1P", "1S", "2P", "2S"), ("WP", "WS"), ("FOP", "FOS")
SLOP, VOID = "SL", "CD"
_BLOCK, _SEA_T_M3 = 0.8, 1.025


class Stream(NamedTuple):
    """A flow outside the main lines: a transfer, or a leak. None is the sea."""

    source: str | None
    sink: str | None
    rate_m3_h: float


class Vessel:
    def __init__(self, folder: Path, random: Random) -> None:
        self._keys = keys = tomllib.loads((folder / "ship.toml").read_text())
        self._random, uniform = random, random.uniform
        self.length_m: float = keys["lpp_m"]
        self.tanks = {each["id"]: BoxTank.from_keys(each) for each in keys["tanks"]}
        self.weather = Weather(random)
        self.time_s, self.at_sea, self.speed_m_s = 0.0, False, 0.0
        self.cargo_c = uniform(12, 30)
        self.ambient_c = self.cargo_c + uniform(-8, 8)
        self._sun_c, self._cooling_s = uniform(2, 8), uniform(20, 40) * 3600
        self._gm_m, self._burn_m3_h = uniform(1.8, 2.6), uniform(0.15, 0.35)
        for id, tank in self.tanks.items():
            tank.temperature_c = self.cargo_c
            tank.fill_to(uniform(50, 65) if id in FUEL else 0)
        self.tanks[SLOP].fill_to(uniform(8, 25))
        ballast_pct = uniform(70, 90)
        for id in BALLAST:
            self.tanks[id].fill_to(ballast_pct + uniform(-1, 1))
        self.cargo_line = self._line(
            (*CARGO, SLOP), keys["loading"]["lines_m3"] * uniform(0.7, 1), 500
        )
        self.ballast_line = self._line(BALLAST, 2.0, 300)
        self.bunker_line = self._line(FUEL, 0.6, 120)
        self.lines = (self.cargo_line, self.ballast_line, self.bunker_line)
        self.transfer: Stream | None = None
        self.leak: Stream | None = None
        self.burning = random.choice(FUEL)
        self.heating_c_h: dict[str, float] = {}
        self.gas_kpa = self._gas_set_kpa = uniform(4, 7)
        self.gas_loss_kpa_h = 0.0
        self.supply_oxygen_pct = uniform(2.5, 4.2)
        self.oxygen_pct = {id: uniform(3.5, 6.5) for id in (*CARGO, SLOP)}
        self.air_pct_h: dict[str, float] = {}  # oxygen that leaks in
        self.burnt_m3 = self.lost_m3 = 0.0  # lost is overboard, less what the sea has let in
        self._surge = 0.0
        self._float()

    @property
    def is_pumping(self) -> bool:
        return self.transfer is not None or any(line.is_working for line in self.lines)

    def advance(self, step_s: float) -> None:
        self.time_s += step_s
        self.weather.advance(step_s, self.at_sea)
        self.speed_m_s = 6.0 * min(2 * self.weather.exposure, 1.0)
        for tank in self.tanks.values():
            tank.piped_m3_h = 0.0
        kept = math.exp(-step_s / 120)
        self._surge = kept * self._surge + self._random.gauss(0, 0.015 * math.sqrt(1 - kept**2))
        for line in self.lines:
            line.advance(step_s, 1 + self._surge)
        hours = step_s / 3600
        for stream in filter(None, (self.transfer, self.leak)):
            self._run(stream, hours)
        burn_m3_h = self._burn_m3_h * (0.15 + 0.85 * self.weather.exposure)
        self.burnt_m3 += self.tanks[self.burning].draw(burn_m3_h * hours)
        self._warm(step_s)
        self._breathe(step_s)
        self._float()

    def _line(self, ids: tuple[str, ...], volume_m3: float, valve_m3_h: float) -> Line:
        uniform = self._random.uniform
        tanks = {id: self.tanks[id] for id in ids}
        return Line(tanks, volume_m3, valve_m3_h, uniform(25, 60), uniform(10, 30), self.cargo_c)

    def _run(self, stream: Stream, hours: float) -> None:
        moved_m3, temperature_c = stream.rate_m3_h * hours, self.ambient_c
        if stream.source:
            source = self.tanks[stream.source]
            moved_m3, temperature_c = source.draw(moved_m3), source.temperature_c
        else:
            self.lost_m3 -= moved_m3
        if stream.sink:
            self.tanks[stream.sink].pour(moved_m3, temperature_c)
        else:
            self.lost_m3 += moved_m3
        if stream is self.transfer:
            for id, sign in ((stream.source, -1), (stream.sink, 1)):
                if id:
                    self.tanks[id].piped_m3_h += sign * moved_m3 / hours

    def _warm(self, step_s: float) -> None:
        outside_c = self.ambient_c + self._sun_c * self.weather.sun(self.time_s)
        for id, tank in self.tanks.items():
            tank.temperature_c += (outside_c - tank.temperature_c) * step_s / self._cooling_s
            if id in self.heating_c_h:
                tank.temperature_c += self.heating_c_h[id] * step_s / 3600
                tank.pour(0.0, tank.temperature_c)

    def _breathe(self, step_s: float) -> None:
        """The tanks share one gas main. Loading presses on it, and a discharge draws on it."""
        if self.gas_loss_kpa_h:
            self.gas_kpa = max(self.gas_kpa - self.gas_loss_kpa_h * step_s / 3600, -1.0)
        else:
            due_kpa = self._gas_set_kpa + self.cargo_line.flow_m3_h / 1400
            due_kpa += self.weather.sun(self.time_s)
            self.gas_kpa += (due_kpa - self.gas_kpa) * -math.expm1(-step_s / 200)
        for id, oxygen_pct in self.oxygen_pct.items():
            tank = self.tanks[id]
            drawn_m3 = max(-tank.piped_m3_h, 0.0) * step_s / 3600
            fresh = drawn_m3 / (tank.capacity_m3 - tank.volume_m3 + drawn_m3 + 1)
            oxygen_pct += fresh * (self.supply_oxygen_pct - oxygen_pct)
            self.oxygen_pct[id] = min(oxygen_pct + self.air_pct_h.get(id, 0) * step_s / 3600, 20.9)

    def _float(self) -> None:
        """As a wall-sided hull that is balanced about amidships, with a fixed GM."""
        light, length_m = self._keys["lightship"], self.length_m
        mass_t = light["mass_t"]
        forward_t_m, starboard_t_m = mass_t * (light["lcg_m"] - length_m / 2), 0.0
        for tank in self.tanks.values():
            liquid_t = tank.mass_t
            mass_t += liquid_t
            forward_t_m += liquid_t * (tank.centre_m[0] - length_m / 2)
            starboard_t_m += liquid_t * tank.centre_m[1]
        inertia_m4 = _BLOCK * self._keys["breadth_m"] * length_m**3 / 12
        self.trim_m: float = length_m * forward_t_m / (_SEA_T_M3 * inertia_m4)
        self.list_deg = math.degrees(math.atan(starboard_t_m / (mass_t * self._gm_m)))

"""What the ship's instruments make of the truth: with noise, bias, resolution, lag and slosh."""

import math
from dataclasses import dataclass
from random import Random
from typing import Literal, NamedTuple

from keelwatch_sim.voyage.tanks import BoxTank
from keelwatch_sim.voyage.vessel import Vessel

_SWITCHES_PCT = {"high_switch": 95.0, "overfill_switch": 98.0}
_SWITCH_RESET_M = 0.02
Failure = Literal["dead", "flickering", "zero"]


class Outfit(NamedTuple):
    """The instruments that only some ships have."""

    meter: bool = True
    thermometers: bool = True
    switches: bool = True


@dataclass
class LevelGauge:
    bias_m: float
    lagged_m3: float
    sounding_m: float = 0.0
    shown_m3: float = 0.0  # what the crew makes of it, with the tables for trim and list
    failure: Failure | None = None


class Gauges:
    def __init__(self, vessel: Vessel, outfit: Outfit, random: Random) -> None:
        self._vessel, self.outfit, self._random = vessel, outfit, random
        uniform = random.uniform
        self._noise_m, self.lag_s = uniform(0.0005, 0.003), uniform(2, 8)
        self._resolution_m = random.choice((0.001, 0.001, 0.005, 0.01))
        self._slosh_gain = uniform(1.0, 1.5)  # the liquid swings further than the ship
        self._meter_gain = 1 + uniform(-0.01, 0.01)
        self._trim_bias_m, self._heel_bias_deg = uniform(-0.03, 0.03), uniform(-0.1, 0.1)
        tanks = vessel.tanks
        self.levels = {id: LevelGauge(uniform(-0.004, 0.004), tanks[id].volume_m3) for id in tanks}
        oils = [id for id, tank in tanks.items() if tank.holds_oil]
        # A sensor has a bias, and feels the sun on its own layer more than the bulk does.
        self._thermometers = {id: (uniform(-0.4, 0.4), uniform(0, 0.5)) for id in oils}
        self._sensed_c = {id: tanks[id].temperature_c for id in oils}
        self._tripped: dict[str, bool] = {}
        self.advance(1.0)

    def advance(self, step_s: float) -> None:
        vessel, weather = self._vessel, self._vessel.weather
        roll_deg = self._slosh_gain * weather.roll_deg(vessel.time_s, self.lag_s)
        pitch_deg = self._slosh_gain * weather.pitch_deg(vessel.time_s, self.lag_s)
        forward = vessel.trim_m / vessel.length_m + math.radians(pitch_deg)
        starboard = math.tan(math.radians(vessel.list_deg + roll_deg))
        followed = step_s / (step_s + self.lag_s)  # a ramp is then read `lag_s` late, at any step
        for id, gauge in self.levels.items():
            tank = vessel.tanks[id]
            gauge.lagged_m3 += followed * (tank.volume_m3 - gauge.lagged_m3)
            if gauge.failure == "zero":
                gauge.sounding_m = gauge.shown_m3 = 0.0
            elif not gauge.failure:
                error_m = gauge.bias_m + self._random.gauss(0, self._noise_m)
                ripple_m = self._random.gauss(0, 0.001 * weather.exposure * weather.most_roll_deg)
                true_m = tank.sounding_m(gauge.lagged_m3, forward, starboard)
                gauge.sounding_m = true_m + error_m + (ripple_m if true_m else 0.0)
                gauge.shown_m3 = gauge.lagged_m3 + error_m * tank.area_m2
        for id, sensed_c in self._sensed_c.items():
            change_c = vessel.tanks[id].temperature_c - sensed_c
            self._sensed_c[id] += change_c * step_s / (step_s + 180)

    def heel_deg(self) -> float:
        vessel = self._vessel
        heel_deg = vessel.list_deg + vessel.weather.roll_deg(vessel.time_s) + self._heel_bias_deg
        return round(heel_deg + self._random.gauss(0, 0.02), 2)

    def read(self) -> dict[str, float]:
        """Every signal, in its standard unit."""
        vessel, noise = self._vessel, self._random.gauss
        # Trim comes from draft gauges, which are well damped.
        heave_m = vessel.length_m * math.radians(vessel.weather.pitch_deg(vessel.time_s, 20.0))
        values = {
            "hull.trim": round(vessel.trim_m + self._trim_bias_m + heave_m + noise(0, 0.005), 3),
            "hull.heel": self.heel_deg(),
            "nav.speed": round(abs(vessel.speed_m_s + noise(0, 0.03)), 2),
            "inert_gas.pressure": round(vessel.gas_kpa + noise(0, 0.05), 1),
            "inert_gas.oxygen": round(vessel.supply_oxygen_pct + noise(0, 0.08), 1),
        }
        for id, gauge in self.levels.items():
            steps = round(gauge.sounding_m / self._resolution_m)
            if gauge.failure == "flickering":
                steps += self._random.choice((-1, 0, 0, 1))
            values[f"tank.{id}.sounding"] = max(steps, 0) * self._resolution_m
        for id, oxygen_pct in vessel.oxygen_pct.items():
            values[f"tank.{id}.pressure"] = round(vessel.gas_kpa + noise(0, 0.05), 1)
            values[f"tank.{id}.oxygen"] = round(oxygen_pct + noise(0, 0.08), 1)
            if self.outfit.switches:
                values |= self._switches(vessel.tanks[id])
        if self.outfit.thermometers:
            sun = vessel.weather.sun(vessel.time_s)
            for id, (bias_c, sun_c) in self._thermometers.items():
                sensed_c = self._sensed_c[id] + bias_c + sun_c * sun + noise(0, 0.03)
                values[f"tank.{id}.temperature"] = round(sensed_c, 1)
        if self.outfit.meter:
            flow_m3_h = vessel.cargo_line.flow_m3_h * vessel.tanks["1P"].swell
            values["manifold.M1.flow"] = round(flow_m3_h * self._meter_gain * noise(1, 0.005))
        return values

    def _switches(self, tank: BoxTank) -> dict[str, float]:
        """Each is at the tank's centre, in a pipe that damps out the slosh."""
        depth_m, values = tank.volume_m3 / tank.area_m2, {}
        for name, trip_pct in _SWITCHES_PCT.items():
            signal = f"tank.{tank.id}.{name}"
            reset_m = _SWITCH_RESET_M if self._tripped.get(signal) else 0.0
            self._tripped[signal] = depth_m >= tank.height_m * trip_pct / 100 - reset_m
            values[signal] = float(self._tripped[signal])
        return values

"""What every ship model has, and the two simple ones."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from keelwatch.manoeuvring.motion import Array, HelmOrder, Motion, Values, Weather, limited
from keelwatch.manoeuvring.weather import WATER_KG_M3

TONNE_N = 9806.65
_ENGINE_RATE_M_S2 = 0.15  # from stop to the revolutions for 4 kn in 14 s
_COASTING_LENGTHS = 27.0  # in which a tanker with its engine stopped slows to 1/e of its speed
# A loaded tanker's: its draft in lengths, and its block coefficient.
_DRAFT_SHARE, _BLOCK = 0.065, 0.81
# With the water that moves along, in masses; and in masses times the length squared.
_SURGE_MASSES, _SWAY_MASSES, _YAW_MASSES = 1.07, 1.76, 0.1
_THRUSTER_LENGTHS = 0.43  # forward of midships
_THRUSTER_HALVED_M_S = 1.5  # a tunnel thruster loses its effect as the ship gathers way


class SteeringGear(NamedTuple):
    """The defaults are those of Yudin, Yudin and Martyuk's equations 8 to 10."""

    dead_band_rad: float = math.radians(1.0)
    rate_rad_s: float = math.radians(2.7)
    limit_rad: float = math.radians(35.0)

    def follow(self, rudder_rad: Array, ordered_rad: Array, step_s: Values) -> Array:
        gap_rad = limited(ordered_rad, -self.limit_rad, self.limit_rad) - rudder_rad
        most_rad = (np.abs(gap_rad) > self.dead_band_rad) * (self.rate_rad_s * step_s)
        return np.asarray(rudder_rad + limited(gap_rad, -most_rad, most_rad))


class Mismatch(NamedTuple):
    """Factors by which a ship differs from its model."""

    inertia: Values = 1.0
    sway_force: Values = 1.0
    yaw_moment: Values = 1.0
    resistance: Values = 1.0
    thrust: Values = 1.0
    rudder: Values = 1.0
    windage: Values = 1.0
    wave_drift: Values = 1.0


@dataclass(frozen=True, kw_only=True)
class Model(ABC):
    length_m: float  # between perpendiculars
    breadth_m: float
    bow_m: float  # forward of midships. Ranges are measured from here
    gear: SteeringGear = field(default_factory=SteeringGear)
    mismatch: Mismatch = field(default_factory=Mismatch)

    @abstractmethod
    def accelerations(self, motion: Motion, weather: Weather) -> tuple[Array, Array, Array]:
        """Of surge and sway in m/s², and of yaw in rad/s²."""

    @property
    def mass_kg(self) -> float:
        return WATER_KG_M3 * _BLOCK * _DRAFT_SHARE * self.length_m**2 * self.breadth_m

    @property
    def surge_mass_kg(self) -> float:
        return _SURGE_MASSES * self.mass_kg

    def assisted(
        self, motion: Motion, thruster_n: Values, tug_n: Values
    ) -> tuple[Values, Array, Array]:
        """What a bow thruster to starboard, and a tug's pull astern, add to the accelerations."""
        side_m_s2 = thruster_n / self.mass_kg / (1 + (motion.surge_m_s / _THRUSTER_HALVED_M_S) ** 2)
        return (
            -tug_n / self.surge_mass_kg,
            side_m_s2 / _SWAY_MASSES,
            side_m_s2 * (_THRUSTER_LENGTHS / (_YAW_MASSES * self.length_m)),
        )

    def step(self, motion: Motion, order: HelmOrder, weather: Weather, step_s: Values) -> Motion:
        """Semi-implicit Euler: one evaluation a step, and exact in every steady state."""
        position_m, heading_rad, surge, sway, yaw, rudder_rad, engine_m_s = motion
        rudder_rad = self.gear.follow(rudder_rad, order.rudder_rad, step_s)
        most_m_s = _ENGINE_RATE_M_S2 * step_s
        engine_m_s = limited(order.engine_m_s, engine_m_s - most_m_s, engine_m_s + most_m_s)
        surge_rate, sway_rate, yaw_rate = self.accelerations(
            Motion(position_m, heading_rad, surge, sway, yaw, rudder_rad, engine_m_s), weather
        )
        surge, sway = surge + surge_rate * step_s, sway + sway_rate * step_s
        yaw = yaw + yaw_rate * step_s
        turn_rad = yaw * step_s
        water_m_s = (surge + 1j * sway) * np.exp(1j * (heading_rad + turn_rad / 2))
        position_m = position_m + (water_m_s + weather.current_m_s) * step_s
        return Motion(position_m, heading_rad + turn_rad, surge, sway, yaw, rudder_rad, engine_m_s)

    def bow(self, motion: Motion, weather: Weather) -> tuple[Array, Array]:
        """The bow's position, and its velocity over the ground."""
        ahead = motion.ahead
        water_m_s = motion.surge_m_s + 1j * (motion.sway_m_s + self.bow_m * motion.yaw_rad_s)
        return motion.position_m + self.bow_m * ahead, water_m_s * ahead + weather.current_m_s

    def outline_m(self, position_m: complex, heading_rad: float) -> Array:
        """The corners of the deck on the chart."""
        stem_m, half_m = max(self.bow_m, self.length_m / 2), self.breadth_m / 2
        side = np.array([stem_m - 0.4 * half_m, stem_m - 2 * half_m, 2 * half_m - stem_m, -stem_m])
        side = side + 1j * half_m * np.array([0.55, 1.0, 1.0, 0.7])
        corners = np.concatenate([[stem_m], side, side.conj()[::-1]])
        return np.asarray(position_m + corners * np.exp(1j * heading_rad))


@dataclass(frozen=True, kw_only=True)
class Kinematic(Model):
    """A point that takes the ordered heading and speed at once. Only the current sets it."""

    bow_m: float = 0.0

    def accelerations(self, motion: Motion, weather: Weather) -> tuple[Array, Array, Array]:
        none = np.zeros_like(motion.surge_m_s)
        return none, none, none

    def step(self, motion: Motion, order: HelmOrder, weather: Weather, step_s: Values) -> Motion:
        ground_m_s = order.speed_m_s * np.exp(1j * order.heading_rad) + weather.current_m_s
        return motion._replace(
            position_m=motion.position_m + ground_m_s * step_s,
            heading_rad=order.heading_rad,
            surge_m_s=order.speed_m_s,
            engine_m_s=order.speed_m_s,
        )


@dataclass(frozen=True, kw_only=True)
class Nomoto(Model):
    """T·dr/dt + r = K·δ, with K = K′·U/L and T = T′·L/U. The ship feels no wind or waves."""

    gain: float = 0.9  # K′
    lag: float = 0.8  # T′

    def accelerations(self, motion: Motion, weather: Weather) -> tuple[Array, Array, Array]:
        off, surge, engine = self.mismatch, motion.surge_m_s, motion.engine_m_s
        lengths_s = np.abs(surge) / self.length_m
        steady_rad_s = self.gain * off.rudder * lengths_s * motion.rudder_rad
        push = off.thrust * engine * np.abs(engine) - off.resistance * surge * np.abs(surge)
        return (
            push / (_COASTING_LENGTHS * self.length_m * off.inertia),
            np.zeros_like(surge),
            (steady_rad_s - motion.yaw_rad_s) * lengths_s / (self.lag * off.inertia),
        )

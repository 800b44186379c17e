"""A second tanker, which shares no equation with Keelwatch's own.

The hull, propeller and rudder are those of the Esso 190,000 dwt tanker in deep water: van Berlekom
and Goddard (1972), with the coefficients as Fossen's Marine Systems Simulator gives them. It is
course-unstable. It is scaled to any length. Wind and wave drift are by DNV-ST-0111, level 1.

The published model is for going ahead. Ours are these extensions: the rudder has no flow unless
the propeller turns ahead, drag opposes sternway too, and the drift angle at the rudder is reckoned
on at least 0.4 of the race's speed, which is about what the ship keeps in its turning circle.
"""

import math

import numpy as np

from keelwatch.manoeuvring.motion import Motion

LENGTH_M, BREADTH_M, VOLUME_M3, SHAFT_LAG_S = 304.8, 47.17, 220_000.0, 50.0
DESIGN_M_S, DESIGN_REV_S = 8.23, 80 / 60
_RUDDER_RAD_S, _HARD_OVER_RAD = math.radians(2.33), math.radians(35)
_PEAK_PERIODS_S = (0.1, 0.4, 0.8, 1.3, 2.1, 3.1), (3.5, 4.5, 5.5, 6.5, 7.5, 8.5)  # by height


class Esso:
    """Forces are per unit of mass, and the revolutions are those of the full-scale ship."""

    def __init__(self, length_m, weather, shaft_lag_s, front_m2=450.0, side_m2=1010.0):
        self.length_m, self.weather, self.shaft_lag_s = length_m, weather, shaft_lag_s
        self.front_m2, self.side_m2 = front_m2, side_m2
        self.breadth_m = BREADTH_M * length_m / LENGTH_M
        self.mass_kg = 1025 * VOLUME_M3 * (length_m / LENGTH_M) ** 3
        self.height_m = np.abs(weather.waves_m)
        period_s = np.interp(self.height_m, *_PEAK_PERIODS_S) / 1.4049
        shares = period_s / (0.9 * length_m**0.33), period_s / (0.75 * self.breadth_m**0.5)
        cubes = (np.maximum(share, 1) ** -3.0 for share in shares)
        self.felt_along, self.felt_across = (cube * np.exp(1 - cube) for cube in cubes)

    def step(self, motion, rudder_rad, engine_m_s, step_s, thruster_n=0.0, tug_n=0.0):
        place, heading, u, v, r, rudder, engine = motion
        most = _RUDDER_RAD_S * step_s
        ordered = np.clip(rudder_rad, -_HARD_OVER_RAD, _HARD_OVER_RAD)
        rudder = rudder + np.clip(ordered - rudder, -most, most)
        engine = engine_m_s + (engine - engine_m_s) * np.exp(-step_s / self.shaft_lag_s)
        x, y, n = self._own(u, v, r * self.length_m, -rudder, engine * (DESIGN_REV_S / DESIGN_M_S))
        out_x, out_y, out_n = self._weather(heading, u + 1j * v)
        side_n = thruster_n * np.clip(1 - np.abs(u) / 3, 0, 1)
        unit_kg_m = self.mass_kg / self.length_m
        x, y = x + (out_x - tug_n) / unit_kg_m, y + (out_y + side_n) / unit_kg_m
        n = n + (out_n + 0.45 * side_n) / unit_kg_m
        lengths = step_s / self.length_m
        u, v = u + x / 1.05 * lengths, v + y / 2.02 * lengths
        turned = r * step_s / 2
        r = r + n / 0.1232 * lengths / self.length_m
        turned = turned + r * step_s / 2
        ground = (u + 1j * v) * np.exp(1j * (heading + turned / 2)) + self.weather.current_m_s
        return Motion(place + ground * step_s, heading + turned, u, v, r, rudder, engine)

    def _own(self, u, v, swing, port_rad, rev_s):
        """In m²/s². `swing` is the rate of turn times the length."""
        thrust = -0.00695 * u * np.abs(u) + LENGTH_M * rev_s * (
            -0.00063 * np.abs(u) + LENGTH_M * 0.0000354 * np.abs(rev_s)
        )
        ahead = np.maximum(rev_s, 0)
        race = ahead * (0.605 * np.maximum(u, 0) + 38.2 * ahead)  # its speed, squared
        drift = np.arctan(v / np.maximum(u, 0.4 * np.sqrt(race) + 1e-6))
        stalled = race * np.abs(drift * port_rad) * drift
        x = -0.0377 * u * np.abs(u) + 2.02 * v * swing + 0.3 * v * v + (1 - 0.22) * thrust
        y = -(1.205 * np.abs(u) + 2.4 * np.abs(v)) * v - 0.752 * u * swing + 0.04 * thrust
        n = -0.451 * u * v - (0.3 * np.abs(v) + 0.231 * np.abs(u)) * swing - 0.02 * thrust
        return (
            x + race * port_rad * (0.152 * drift - 0.093 * port_rad),
            y + 0.208 * race * port_rad - 2.16 * stalled,
            n - 0.098 * race * port_rad + 0.688 * stalled,
        )

    def _weather(self, heading, water_m_s):
        """Forces in N, and the moment over the length."""
        current, wind, waves = self.weather
        to_ship = np.exp(-1j * heading)
        air = (wind - current) * to_ship - water_m_s
        off_bow = np.abs(np.angle(-air)) / math.pi
        pressure = 0.5 * 1.226 * np.abs(air)
        wind_y = pressure * 0.9 * self.side_m2 * air.imag
        sea = waves * to_ship
        sea_off_bow = np.abs(np.angle(-sea))
        energy = 0.5 * 1026 * 9.81 * self.height_m * 0.09
        bow, stern = 0.8 * math.atan(self.breadth_m / (0.4 * self.length_m)) ** 0.45, 0.7 * 0.9**2
        shape = bow + (stern - bow) * sea_off_bow / math.pi
        shape = shape * (0.05 + 0.95 * np.arctan(1.45 * (sea_off_bow - 1.75)))
        wave_x = energy * self.height_m * self.breadth_m * shape * self.felt_along
        wave_y = energy * self.length_m * sea.imag * self.felt_across
        return (
            pressure * 0.7 * self.front_m2 * air.real + wave_x,
            wind_y + wave_y,
            wind_y * (-0.08 + 0.3 * (1 - 2 * off_bow))
            + wave_y * (0.05 - 0.14 * sea_off_bow / math.pi),
        )

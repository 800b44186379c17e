"""Batches of approaches: the 108-start grid, and seeded starts seen through noisy instruments."""

import math
from dataclasses import replace

import numpy as np

from keelwatch.instruments.units import KNOT_M_S
from keelwatch.manoeuvring.estimation import Observation, first_estimate, next_estimate
from keelwatch.manoeuvring.laws import begin, hold
from keelwatch.manoeuvring.models import Mismatch
from keelwatch.manoeuvring.motion import Weather, vector
from keelwatch.manoeuvring.plan import Plan
from keelwatch.manoeuvring.settings import default_vessel
from keelwatch.manoeuvring.simulation import simulate, start_at

VESSEL = default_vessel()
MODEL = VESSEL.model("mmg")


def grid(law, set_deg=0.0, wind_m_s=0.0, wind_from_deg=0.0, current_kn=None, model=MODEL):
    """12 bearings, 3 ranges and 3 speed ratios, at 4 kn unless the current is given."""
    bearing, range_m, ratio = (
        each.ravel() for each in np.meshgrid(np.arange(0, 360, 30), [1e3, 2e3, 3e3], [1.5, 2, 3])
    )
    speed = KNOT_M_S * (ratio * current_kn if current_kn else np.full(108, 4.0))
    weather = Weather(vector(speed / ratio, set_deg), -vector(wind_m_s, wind_from_deg))
    plan = Plan(law, math.radians(set_deg + 180), speed)
    return simulate(plan, model, start_at(model, bearing, range_m, bearing, speed), weather)


def paper_starts():
    model, speed = VESSEL.model("nomoto"), 4 * KNOT_M_S
    table = np.array([[15, 318, 226, 140], [1500, 1620, 1319, 1744], [10, 321, 257, 145]])
    start = start_at(model, *table, speed)
    return simulate(Plan("paper", math.pi, speed), model, start, Weather(2 * KNOT_M_S + 0j))


def pursuit_errors():
    """The worst relative errors of ideal pursuit's final range and time, by the closed forms."""
    model = VESSEL.model("kinematic")
    first, k = (each.ravel() for each in np.meshgrid(np.radians([20, 90, 135, 170]), [1.5, 2, 3]))
    bearing_deg = 180 - np.degrees(first)
    start = start_at(model, bearing_deg, 2000, bearing_deg, k)
    outcome = simulate(Plan("pursuit", math.pi, k), model, start, Weather(1 + 0j))
    last = math.pi - outcome.heading_rad
    range_m = 2000 * np.sin(first) / np.sin(last) * (np.tan(last / 2) / np.tan(first / 2)) ** k
    time_s = (2000 * (k + np.cos(first)) - 50 * (k + np.cos(last))) / (k**2 - 1)
    return np.abs(range_m / 50 - 1).max(), np.abs(outcome.time_s / time_s - 1).max()


class Trial:
    """Ships that differ from the model by 15 % in each of eight ways, up or down at random."""

    def __init__(self, count, seed):
        self.random = random = np.random.default_rng(seed)
        self.count = count

        def between(low, high):
            return random.uniform(low, high, count)

        hose_deg, wind_deg, bearing_deg = between(0, 360), between(0, 360), between(0, 360)
        self.plan = Plan("line", np.radians(hose_deg + 180), 4 * KNOT_M_S)
        self.weather = Weather(
            vector(between(0.5, 2.5) * KNOT_M_S, hose_deg + between(-15, 15)),
            vector(between(0, 12), wind_deg),
            vector(between(0, 2), wind_deg + between(-30, 30)),
        )
        factors = 1 + 0.15 * random.choice([-1, 1], (len(Mismatch._fields), count))
        self.ship = replace(MODEL, mismatch=Mismatch(*factors))
        # Errors that do not average out. The sea is judged by eye.
        self.log_bias = self.noise(0.02) + 1j * self.noise(0.02)
        self.gyro_bias = self.noise(math.radians(0.3))
        self.wind_bias = (1 + self.noise(0.05)) * np.exp(1j * self.noise(math.radians(3)))
        self.waves_m = self.weather.waves_m * vector(1 + self.noise(0.1), self.noise(10))
        self._settle(start_at(MODEL, bearing_deg, between(1e3, 3e3), bearing_deg, 4 * KNOT_M_S))

    def noise(self, deviation):
        return self.random.normal(0, deviation, self.count)

    def instruments(self, motion):
        """GNSS positions, gyro, log, rudder and wind. No rate of turn, and no GNSS velocity."""
        noise, ahead = self.noise, motion.ahead
        water = motion.surge_m_s + 1j * motion.sway_m_s
        log = water + self.log_bias + noise(0.03) + 1j * noise(0.03)
        air = (self.weather.wind_m_s - self.weather.current_m_s) / ahead - water
        return Observation(
            antenna_m=motion.position_m + VESSEL.antenna_m * ahead + noise(1) + 1j * noise(1),
            heading_rad=motion.heading_rad + self.gyro_bias + noise(math.radians(0.1)),
            surge_m_s=log.real,
            sway_m_s=log.imag,
            rudder_rad=motion.rudder_rad + noise(math.radians(0.3)),
            air_m_s=air * self.wind_bias + noise(0.7) + 1j * noise(0.7),
        )

    def observe(self, motion, elapsed_s):
        self.estimate = next_estimate(
            self.estimate._replace(
                motion=self.estimate.motion._replace(engine_m_s=motion.engine_m_s)
            ),
            self.instruments(motion),
            elapsed_s,
            MODEL,
            VESSEL.antenna_m,
            self.waves_m,
        )
        return self.estimate.motion, self.estimate.current_m_s

    def _settle(self, start):
        """Three minutes on a steady course, which end at the start."""
        motion, course = start, Plan("line", start.heading_rad, self.plan.speed_m_s)
        memory, stemmed = begin(course, MODEL, start), -self.plan.speed_m_s * start.ahead
        self.estimate = first_estimate(self.instruments(motion), VESSEL.antenna_m)
        for _ in range(180):
            order = hold(course, MODEL, motion, stemmed, memory)
            motion = self.ship.step(motion, order, self.weather, 1.0)
            seen, _ = self.observe(motion, 1.0)
        run_m = motion.position_m - start.position_m
        self.motion = motion._replace(position_m=start.position_m)
        self.at_start = self.estimate = self.estimate._replace(
            motion=seen._replace(position_m=seen.position_m - run_m),
            antenna_m=self.estimate.antenna_m - run_m,
        )

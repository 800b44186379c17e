"""Seeded approaches of the Esso tanker, under a late crew and seen through noisy instruments."""

import math

import numpy as np

from keelwatch.instruments.units import KNOT_M_S
from keelwatch.manoeuvring.estimation import Observation
from keelwatch.manoeuvring.hazards import Hazard
from keelwatch.manoeuvring.motion import Weather, under_way, vector, wrapped
from tests.support.esso import LENGTH_M, SHAFT_LAG_S, Esso

SHIP_M, BOW_M, ANTENNA_M, HOSE_M, HAZARD_M = 150.0, 75.0, -52.5, 120.0, 100.0
HOLD_S = 900.0


class Sea:
    """The ships, their crews and their instruments. It calls nothing of the guidance.

    Each has a terminal 120 m beyond the point, and a hazard of 100 m radius. That lies on the
    straight way to below the point if it can, but clear of the start and of the hose line.
    """

    def __init__(self, count, seed, by_rudder=False, copies=1, **given):
        """`given` replaces what is drawn. Each start is sailed by `copies` ships."""
        self.random = random = np.random.default_rng(seed)
        self.count, self.by_rudder, self.time_s = count * copies, by_rudder, 0.0

        def drawn(name, low, high):
            values = np.tile(random.uniform(low, high, count), copies)
            return values * 0 + given.pop(name) if name in given else values

        def biased(deviation):
            return np.tile(random.normal(0, deviation, count), copies)

        self.hose_deg = hose_deg = drawn("hose_deg", 0, 360)
        self.line_rad = np.radians(hose_deg + 180)
        wind_deg = hose_deg + drawn("wind_off_deg", 0, 360)
        self.weather = Weather(
            vector(drawn("current_kn", 0.5, 2.5) * KNOT_M_S, hose_deg + drawn("set_deg", -15, 15)),
            vector(drawn("wind_m_s", 0, 12), wind_deg),
            vector(drawn("waves_m", 0, 2), wind_deg + drawn("waves_off_deg", -30, 30)),
        )
        self.delay_s = drawn("delay_s", 10, 30)
        # From a diesel's, to the published turbine's at this scale.
        lag_s = drawn("shaft_lag_s", 10, SHAFT_LAG_S * math.sqrt(SHIP_M / LENGTH_M))
        self.ship = Esso(SHIP_M, self.weather, lag_s)
        self.gain, self.counter_s = drawn("gain", 2, 4), drawn("counter_s", 40, 70)
        bearing_deg = hose_deg + 180 + drawn("bearing_off_deg", 0, 360)
        start_m = -vector(drawn("range_m", 1000, 3000) + BOW_M, bearing_deg)
        heading_rad = np.radians(bearing_deg + drawn("heading_off_deg", 0, 0))
        self.motion = under_way(start_m, heading_rad, drawn("speed_kn", 4, 4) * KNOT_M_S)
        self.terminal_m = vector(HOSE_M, hose_deg + 180)
        self.hazard_m = self._hazard_m(start_m, drawn("hazard_share", 0.4, 0.8))
        # Errors that do not average out. The sea is judged by eye.
        self.log_bias = biased(0.02) + 1j * biased(0.02)
        self.gyro_bias = biased(math.radians(0.3))
        self.wind_bias = (1 + biased(0.05)) * np.exp(1j * biased(math.radians(3)))
        self.waves_m = self.weather.waves_m * vector(1 + biased(0.1), biased(10))
        assert not given, given

        self._heard, self._trim_rad = [], np.zeros(self.count)
        self.arrived_s, self.clearance_m = np.full(self.count, np.inf), np.full(self.count, np.inf)
        self.arrival = np.full((3, self.count), np.inf)  # off the line in °, m/s, and °/min
        self.farthest_m, self.starts = np.zeros(self.count), np.zeros(self.count, int)
        self.left_s = np.full(self.count, np.inf)  # when the bow was first over 100 m off again
        self.gone = np.zeros(self.count, bool)  # well away after an abort, and scored no more
        self._rung = self.motion.engine_m_s

    def _hazard_m(self, start_m, share):
        up = np.exp(1j * self.line_rad)
        start_m = start_m / up
        side = np.where(start_m.imag < 0, -1, 1)
        place_m = start_m + share * (-1000 + 600j * side - start_m)
        place_m = place_m.real + 1j * side * np.maximum(np.abs(place_m.imag), 550)
        too_near = np.abs(place_m - start_m) < 900
        return np.where(too_near, place_m.conj() - 600j * side, place_m) * up

    def hazards(self, ship):
        terminal = Hazard("the terminal", (complex(self.terminal_m[ship]),))
        return terminal, Hazard("Wellhead", (complex(self.hazard_m[ship]),), HAZARD_M)

    @property
    def bow_m(self):
        return self.motion.position_m + BOW_M * self.motion.ahead

    @property
    def safe(self):
        return (self.arrival <= [[10], [0.5], [10]]).all(axis=0) & ~self.touched

    @property
    def touched(self):
        return self.clearance_m <= 0

    @property
    def done(self):
        return self.time_s >= self.arrived_s + HOLD_S

    @property
    def held(self):
        return self.done & (self.farthest_m <= 100)

    def instruments(self):
        """GNSS positions, gyro, log, rudder and wind. No rate of turn, and no GNSS velocity."""
        motion, noise = self.motion, self.random.standard_normal((8, self.count))
        ahead, water = motion.ahead, motion.surge_m_s + 1j * motion.sway_m_s
        log = water + self.log_bias + 0.03 * (noise[0] + 1j * noise[1])
        air = (self.weather.wind_m_s - self.weather.current_m_s) / ahead - water
        return Observation(
            antenna_m=motion.position_m + ANTENNA_M * ahead + noise[2] + 1j * noise[3],
            heading_rad=motion.heading_rad + self.gyro_bias + math.radians(0.1) * noise[4],
            surge_m_s=log.real,
            sway_m_s=log.imag,
            rudder_rad=motion.rudder_rad + math.radians(0.3) * noise[5],
            air_m_s=air * self.wind_bias + 0.7 * (noise[6] + 1j * noise[7]),
        )

    def follow(self, step_s, course_rad, rudder_rad, engine_m_s, thruster_n=0.0, tug_n=0.0):
        """Each crew acts on the orders that stood its own delay ago. `step_s` must not vary."""
        orders = np.array(
            np.broadcast_arrays(course_rad, rudder_rad, engine_m_s, thruster_n, tug_n)
        )
        late = np.rint(self.delay_s / step_s).astype(int)
        if not len(self._heard):
            steady = np.zeros((5, self.count))
            steady[0], steady[2] = self.motion.heading_rad, self.motion.engine_m_s
            self._heard = np.array([steady] * (late.max() + 1))
        now = round(self.time_s / step_s)
        self._heard[now % len(self._heard)] = orders.reshape(5, -1)
        heard = self._heard[(now - late) % len(self._heard), :, np.arange(self.count)].T
        course_rad, rudder_rad, engine_m_s, thruster_n, tug_n = heard
        rudder_rad = np.where(self.by_rudder, rudder_rad, self._helmsman_rad(course_rad, step_s))
        self.starts += (engine_m_s != 0) & (engine_m_s * self._rung <= 0) & ~self.done
        self._rung = engine_m_s
        self.motion = self.ship.step(self.motion, rudder_rad, engine_m_s, step_s, thruster_n, tug_n)
        self.time_s += step_s
        self._score()

    def _helmsman_rad(self, course_rad, step_s):
        """Rudder for the error, counter-rudder for the swing, and slowly some weather helm."""
        motion = self.motion
        error_rad = wrapped(course_rad - motion.heading_rad - self.gyro_bias)
        learning = (np.abs(error_rad) < 0.15) & (motion.engine_m_s > 1)
        self._trim_rad = np.clip(self._trim_rad + learning * error_rad * step_s / 150, -0.3, 0.3)
        return self.gain * (error_rad - self.counter_s * motion.yaw_rad_s) + self._trim_rad

    def _score(self):
        motion, ahead = self.motion, self.motion.ahead
        range_m = np.abs(motion.position_m + BOW_M * ahead)
        if (arriving := (range_m <= 50) & np.isinf(self.arrived_s)).any():
            water = motion.surge_m_s + 1j * (motion.sway_m_s + BOW_M * motion.yaw_rad_s)
            figures = (
                np.degrees(wrapped(motion.heading_rad - self.line_rad)),
                water * ahead + self.weather.current_m_s,
                60 * np.degrees(motion.yaw_rad_s),
            )
            self.arrival = np.where(arriving, np.abs(figures), self.arrival)
            self.arrived_s = np.where(arriving, self.time_s, self.arrived_s)
        holding = (self.time_s >= self.arrived_s) & ~self.done
        self.farthest_m = np.maximum(self.farthest_m, range_m * holding)
        self.left_s = np.where(self.farthest_m > 100, np.minimum(self.left_s, self.time_s), np.inf)
        for centre_m, radius_m in ((self.terminal_m, 0), (self.hazard_m, HAZARD_M)):
            abeam_m = (centre_m - motion.position_m) / ahead
            outside_m = np.hypot(
                np.maximum(np.abs(abeam_m.real) - BOW_M, 0),
                np.maximum(np.abs(abeam_m.imag) - self.ship.breadth_m / 2, 0),
            )
            water_m = np.where(self.gone | self.done, np.inf, outside_m - radius_m - 1e-9)
            self.clearance_m = np.minimum(self.clearance_m, water_m)

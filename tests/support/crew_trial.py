"""Two ways to put a `Sea` under guidance: one ship through the guide, or many at once."""

import math
from dataclasses import replace

import numpy as np

from keelwatch.instruments.units import KNOT_M_S
from keelwatch.manoeuvring.conning.crew import CrewMeter
from keelwatch.manoeuvring.conning.forecast import forecast
from keelwatch.manoeuvring.conning.orders import first_conn, give_orders
from keelwatch.manoeuvring.conning.passage import Passage, lay_passage
from keelwatch.manoeuvring.conning.reasons import judge_crew, judge_prospects
from keelwatch.manoeuvring.conning.state import AWAY, BACK, Crew, pick
from keelwatch.manoeuvring.estimation import first_estimate, next_estimate
from keelwatch.manoeuvring.guide import ApproachGuide, NavReadings
from keelwatch.manoeuvring.models import TONNE_N
from keelwatch.manoeuvring.plan import Plan
from keelwatch.manoeuvring.settings import default_vessel
from keelwatch.manoeuvring.verdict import gravest, judge
from tests.support.crewed_sea import ANTENNA_M

VESSEL = default_vessel()  # all that the guidance is told of the ship: its length and its antenna


def readings(sea):
    """Of the first ship, with the course and speed over the ground too."""
    seen, motion = pick(sea.instruments(), 0), pick(sea.motion, 0)
    water_m_s = motion.surge_m_s + 1j * (motion.sway_m_s + ANTENNA_M * motion.yaw_rad_s)
    ground_m_s = water_m_s * motion.ahead + sea.weather.current_m_s[0]
    return NavReadings(
        time_s=sea.time_s,
        north_m=seen.antenna_m.real,
        east_m=seen.antenna_m.imag,
        heading_deg=math.degrees(seen.heading_rad) % 360,
        water_speed_m_s=seen.surge_m_s,
        water_speed_across_m_s=seen.sway_m_s,
        ground_speed_m_s=abs(ground_m_s),
        ground_course_deg=np.angle(ground_m_s, deg=True),
        rudder_deg=math.degrees(seen.rudder_rad),
        wind_speed_m_s=abs(seen.air_m_s),
        wind_angle_deg=np.angle(-seen.air_m_s, deg=True),
        wave_height_m=abs(sea.waves_m[0]),
        waves_from_deg=np.angle(-sea.waves_m[0], deg=True),
    )


def guide_for(sea, hazards=None, vessel=VESSEL, every_s=120):
    """It predicts seldom, as that is nearly all of its cost."""
    hazards = sea.hazards(0) if hazards is None else hazards
    keys = {"predict_every_s": every_s, "prediction_life_s": every_s + 20}
    return ApproachGuide(vessel, sea.hose_deg[0], hazards, **keys)


def guided(sea, guide, seconds, step_s=2.0):
    """Yields each advice, and has the crew follow it."""
    end_s = sea.time_s + seconds
    while sea.time_s < end_s and not sea.done[0]:
        yield (advice := guide.advise(readings(sea)))
        orders = advice.orders
        sea.follow(
            step_s,
            np.radians([orders.course_deg]),
            math.radians(orders.rudder_deg),
            orders.engine_speed_m_s,
            (orders.thruster_pct or 0) / 100 * guide.handling.thruster_n,
            (orders.tug_t or 0) * TONNE_N,
        )


class Fleet:
    """Every ship of a sea at once, through the same calls that the guide makes for one.

    It leaves out what the guide does on a prediction, which is too dear for so many: to plan again
    or abort for a hazard. Nor is a ship sent round again. Here an abort ends 1 km from the point.
    """

    def __init__(self, sea, vessel=VESSEL):
        self.sea, self.vessel, self.handling = sea, vessel, vessel.handling()
        self.estimate = first_estimate(sea.instruments(), vessel.antenna_m)
        plan, motion = Plan("line", sea.line_rad, 4 * KNOT_M_S), self.estimate.motion
        hazards = [sea.hazards(ship) for ship in range(sea.count)]
        self.passage = lay_passage(plan, self.handling, motion, hazards)
        self.conn = first_conn(self.passage, motion)
        self.meter = CrewMeter(vessel.crew, self.handling.model.gear, sea.count)
        self.delay_on_line_s = self.meter.crew.delay_s  # as measured by the arrival
        self.starts_to_arrive = sea.starts * 0
        self.aborted = np.zeros(sea.count, bool)
        self.starts = np.zeros(sea.count, int)  # until the holding is over, or an abort

    def sail(self, seconds, step_s=2.0):
        sea, handling, end_s = self.sea, self.handling, self.sea.time_s + seconds
        while sea.time_s < end_s and not self.has_ended:
            conn, (motion, *rest) = self.conn, self.estimate
            engine_m_s = handling.telegraph.speeds_m_s[conn.engine.step]
            helm = conn.course_rad.value, conn.rudder_rad.value
            sea.follow(step_s, *helm, engine_m_s, conn.thruster_n.value, conn.tug_n.value)
            motion = motion._replace(engine_m_s=handling.engine_m_s(conn.response.push_m_s2))
            last, ship = type(self.estimate)(motion, *rest), (handling.model, self.vessel.antenna_m)
            self.estimate = next_estimate(last, sea.instruments(), step_s, *ship, sea.waves_m)
            motion, current_m_s, *_ = self.estimate
            self.meter.add(conn, motion, step_s)
            self.conn = give_orders(
                self.passage, conn, self.meter.crew, motion, current_m_s, step_s
            )
            self.aborted |= (self.conn.progress.phase >= BACK) & ~sea.done
            sea.gone |= (self.conn.progress.phase == AWAY) & (np.abs(sea.bow_m) > 1000)
            far = np.isinf(sea.arrived_s) & ~self.aborted
            self.starts_to_arrive = np.where(far, sea.starts, self.starts_to_arrive)
            self.delay_on_line_s = np.where(far, self.meter.crew.delay_s, self.delay_on_line_s)
            self.starts = np.where(self.aborted, self.starts, sea.starts)
        return self

    @property
    def has_ended(self):
        return (self.sea.done | self.sea.gone).all()

    def snapshot(self):
        return self.conn, self.estimate, self.meter.crew, self.meter.measured

    def predict(self, ship, snapshot=None):
        """The prediction and the verdict, as the guide would give them."""
        conn, estimate, crew, measured = snapshot or self.snapshot()
        one, sea, whole = slice(ship, ship + 1), self.sea, self.passage
        plan = replace(whole.plan, heading_rad=float(whole.plan.heading_rad[ship]))
        passage = Passage(plan, self.handling, whole.waypoints_m[:, one], whole.legs[one])
        estimate, waves_m = pick(estimate, one), complex(sea.waves_m[ship])
        crew = Crew(float(crew.delay_s[ship]), bool(crew.by_rudder[ship]))
        given = estimate, waves_m, sea.hazards(ship), measured[ship]
        prediction = forecast(passage, pick(conn, one), crew, *given)
        conditions = plan, self.handling.model, self.vessel.settings.sea, estimate, waves_m
        against = [
            *judge(*conditions, complex(estimate.motion.position_m[0]), prediction),
            *judge_prospects(prediction, 0.0, arrived=False),
            *judge_crew(crew.delay_s, 0.0),
        ]
        return prediction, gravest(against), against

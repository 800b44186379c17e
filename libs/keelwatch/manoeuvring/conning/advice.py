"""What the guide is told, and what it answers."""

import math
from numbers import Real
from typing import NamedTuple, Self

import numpy as np

from keelwatch.manoeuvring.conning.engine import scheduled_m_s
from keelwatch.manoeuvring.conning.passage import Passage
from keelwatch.manoeuvring.conning.state import BACK, HOLD, LINE, Conn
from keelwatch.manoeuvring.conning.telegraph import step_name
from keelwatch.manoeuvring.estimation import Estimate, Observation
from keelwatch.manoeuvring.models import TONNE_N
from keelwatch.manoeuvring.motion import Array, compass_deg, vector
from keelwatch.manoeuvring.prediction import Prediction
from keelwatch.manoeuvring.verdict import GoNoGo

_LARGEST = {  # a reading beyond this, to either side, is taken as missing
    "time_s": math.inf,
    "north_m": 1e7,
    "east_m": 1e7,
    "heading_deg": 720,
    "water_speed_m_s": 30,
    "rudder_deg": 90,
    "rate_of_turn_deg_min": 3600,
    "water_speed_across_m_s": 30,
    "ground_speed_m_s": 60,
    "ground_course_deg": 720,
    "wind_speed_m_s": 100,
    "wind_angle_deg": 720,
    "wave_height_m": 40,
    "waves_from_deg": 720,
    "age_s": math.inf,
}


class NavReadings(NamedTuple):
    """The instruments at one moment. Give None for one that is missing. Starboard is positive."""

    time_s: float  # on any clock that runs forward
    north_m: float | None  # of the GNSS antenna, from the loading point
    east_m: float | None
    heading_deg: float | None  # true
    water_speed_m_s: float | None
    rudder_deg: float | None = None  # as it is, not as ordered
    rate_of_turn_deg_min: float | None = None
    water_speed_across_m_s: float | None = None
    ground_speed_m_s: float | None = None  # of the antenna
    ground_course_deg: float | None = None
    wind_speed_m_s: float | None = None  # apparent
    wind_angle_deg: float | None = None  # apparent: where it comes from, off the bow
    wave_height_m: float | None = None  # significant
    waves_from_deg: float | None = None  # true
    age_s: float = 0.0  # of the oldest of the position, the heading and the water speed

    def sound(self) -> Self:
        """With None for each figure that no instrument could give."""
        never_negative = ("ground_speed_m_s", "wind_speed_m_s", "wave_height_m", "age_s")
        unsound = [
            name
            for name, value in self._asdict().items()
            if not (isinstance(value, Real) and abs(float(value)) < _LARGEST[name])
            or (name in never_negative and float(value) < 0)
        ]
        return self._replace(**dict.fromkeys(unsound))  # type: ignore[arg-type]

    def missing(self) -> list[str]:
        """What the ship cannot be guided without."""
        needed = {
            "position": (self.north_m, self.east_m),
            "heading": (self.heading_deg,),
            "speed": (self.water_speed_m_s,),
        }
        return [what for what, values in needed.items() if None in values]

    def lacking(self) -> list[str]:
        """What only the prediction needs. The verdict itself tells of unknown waves."""
        useful = {
            "rudder angle": (self.rudder_deg,),
            "apparent wind": (self.wind_speed_m_s, self.wind_angle_deg),
            "direction of the waves": (self.waves_from_deg,) if self.wave_height_m else (),
        }
        return [f"The {what} is not known" for what, values in useful.items() if None in values]

    def observation(self) -> Observation | None:
        """None if the position, the heading or the water speed is missing."""
        _, north_m, east_m, heading_deg, surge_m_s, *_ = self
        if north_m is None or east_m is None or heading_deg is None or surge_m_s is None:
            return None
        wind_m_s = _vector(self.wind_speed_m_s, self.wind_angle_deg)
        return Observation(
            antenna_m=np.array([complex(north_m, east_m)]),
            heading_rad=np.radians([heading_deg]),
            surge_m_s=np.array([surge_m_s], float),
            sway_m_s=_scaled(self.water_speed_across_m_s, 1.0),
            ground_m_s=_vector(self.ground_speed_m_s, self.ground_course_deg),
            yaw_rad_s=_scaled(self.rate_of_turn_deg_min, math.radians(1) / 60),
            rudder_rad=_scaled(self.rudder_deg, math.radians(1)),
            air_m_s=None if wind_m_s is None else -wind_m_s,
        )


class ConningOrders(NamedTuple):
    """Follow either the course or the rudder. Starboard is positive."""

    course_deg: float  # to steer, true, in whole degrees
    rudder_deg: float  # in steps of 5°
    engine_order: str  # such as "Dead slow astern"
    engine_speed_m_s: float  # that step's speed in calm water; negative astern
    speed_m_s: float  # through the water, about which the engine's steps make the speed swing
    next_engine_order: str | None
    next_in_s: float | None
    next_is_firm: bool  # it will be given, unless there is an abort. Otherwise it is predicted
    starts_left: int  # of the engine, with those that are kept for an abort
    thruster_pct: float | None  # None without a bow thruster
    tug_t: float | None  # the pull astern; None without a tug


class GuideAdvice(NamedTuple):
    verdict: GoNoGo
    reasons: tuple[str, ...]  # the gravest first
    orders: ConningOrders | None = None  # None while an essential input is missing or stale
    phase: str | None = None  # route, line or hold; and in an abort, back or away
    abort: str | None = None  # why the approach has been given up
    prediction: Prediction | None = None
    prediction_age_s: float = 0.0
    crew_delay_s: float | None = None  # None until it has been measured
    crew_follows: str | None = None  # "course" or "rudder", likewise


def spoken(
    passage: Passage, conn: Conn, estimate: Estimate, prediction: Prediction | None, age_s: float
) -> ConningOrders:
    """One ship's orders, as people give them. `age_s` is the prediction's."""
    handling = passage.handling
    step, _, next_step, due_s, starts = (each.item() for each in conn.engine)
    firm, coming = next_step != step, prediction.next_step if prediction else None
    if firm:
        coming = next_step, max(due_s, 0.0)
    elif coming:  # the prediction may be of an order that has been given since
        coming = (coming[0], coming[1] - age_s) if coming[0] != step and coming[1] > age_s else None
    thruster_n, tug_n = conn.thruster_n.value.item(), conn.tug_n.value.item()
    return ConningOrders(
        course_deg=float(round(compass_deg(conn.course_rad.value)) % 360),
        rudder_deg=float(round(math.degrees(conn.rudder_rad.value.item()))),
        engine_order=step_name(step),
        engine_speed_m_s=float(handling.telegraph.speeds_m_s[step]),
        speed_m_s=_speed_m_s(passage, conn, estimate),
        next_engine_order=step_name(coming[0]) if coming else None,
        next_in_s=coming[1] if coming else None,
        next_is_firm=firm,
        starts_left=handling.telegraph.starts - starts,
        thruster_pct=round(100 * thruster_n / handling.thruster_n) if handling.thruster_n else None,
        tug_t=round(tug_n / TONNE_N, 1) if handling.tug_n else None,
    )


def _speed_m_s(passage: Passage, conn: Conn, estimate: Estimate) -> float:
    plan, phase, motion = passage.plan, conn.progress.phase, estimate.motion
    if phase == BACK:
        return 0.0
    if phase != HOLD and (phase != LINE or plan.law != "line"):
        return float(plan.speed_m_s)
    bow_m = (motion.position_m + passage.handling.model.bow_m * motion.ahead) * plan.to_line
    set_m_s = (estimate.current_m_s * plan.to_line).real
    return float((scheduled_m_s(bow_m, phase == HOLD, plan.speed_m_s + set_m_s) - set_m_s).item())


def _scaled(value: float | None, size: float) -> Array | None:
    return None if value is None else np.array([value * size])


def _vector(length: float | None, angle_deg: float | None) -> Array | None:
    return None if length is None or angle_deg is None else vector(np.array([length]), angle_deg)

"""What the guide is told, and what it answers."""

import math
from numbers import Real
from typing import NamedTuple, Self

import numpy as np

from keelwatch.manoeuvring.conning.handling import Handling
from keelwatch.manoeuvring.conning.state import Conn
from keelwatch.manoeuvring.conning.telegraph import step_name
from keelwatch.manoeuvring.estimation import Observation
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
    handling: Handling, conn: Conn, prediction: Prediction | None, age_s: float
) -> ConningOrders:
    """One ship's orders, as people give them. `age_s` is the prediction's."""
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
        next_engine_order=step_name(coming[0]) if coming else None,
        next_in_s=coming[1] if coming else None,
        next_is_firm=firm,
        starts_left=handling.telegraph.starts - starts,
        thruster_pct=round(100 * thruster_n / handling.thruster_n) if handling.thruster_n else None,
        tug_t=round(tug_n / TONNE_N, 1) if handling.tug_n else None,
    )


def _scaled(value: float | None, size: float) -> Array | None:
    return None if value is None else np.array([value * size])


def _vector(length: float | None, angle_deg: float | None) -> Array | None:
    return None if length is None or angle_deg is None else vector(np.array([length]), angle_deg)

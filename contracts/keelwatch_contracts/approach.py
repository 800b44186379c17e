"""The approach to an offshore loading point. It is advice, and commands nothing.

Bearings are true. Ranges are from the bow. Rudder and cross-track are positive to starboard.
"""

from typing import Literal

from pydantic import Field

from keelwatch_contracts.base import Document, Message, Part, Quality, Reply, Request, Topic

Law = Literal["line", "pursuit", "paper", "lead", "proportional"]
GoNoGo = Literal["go", "caution", "no-go"]
Stage = Literal["run-down", "turn-in", "final", "arrived"]
Offset = tuple[float, float]  # metres east and north of the point, ready for a plan view


class Position(Part):
    """WGS 84. `keelwatch.positions.parse_position` reads one as people write it."""

    latitude_deg: float = Field(ge=-90, le=90)
    longitude_deg: float = Field(ge=-180, le=180)


class Hazard(Part):
    """A circle has one point and a radius. A polygon has its corners, in order."""

    name: str = Field(min_length=1, max_length=80)
    points: tuple[Position, ...] = Field(min_length=1, max_length=50)
    radius_m: float = Field(default=0.0, ge=0)


class Approach(Message):
    """Give `point`, or `terminal` and `hose_length_m`. The service fills in the point."""

    operator: str
    name: str = Field(default="", max_length=80)
    point: Position | None = None
    terminal: Position | None = None
    hose_length_m: float | None = None
    hose_bearing_deg: float  # from the terminal to the point; the ship arrives on its reciprocal
    law: Law = "line"
    speed_m_s: float | None = None  # through the water; by default the ship's setting
    lead_deg: float = 0.0  # for the law `lead`: how far to starboard of the point the ship heads
    hazards: tuple[Hazard, ...] = Field(default=(), max_length=50)


class EndApproach(Message):
    operator: str


class Abort(Part):
    """The approach has been given up, and the advice leads away."""

    why: str
    astern: bool  # for now, until there is room to turn
    course_deg: float  # that leads clear


class StoredApproach(Message):
    approach: Approach | None
    start_m: Offset | None = None  # where the ship's bow was first seen
    side: int | None = Field(default=None, ge=-1, le=1)  # that the ship runs down; 0 once turned in
    arrived: bool = False
    abort: Abort | None = None
    engine_step: int | None = None  # of the telegraph, counted from stop; negative astern
    engine_starts: int = Field(default=0, ge=0)  # used so far


class Area(Part):
    """A hazard in the plan view: a circle about one corner, or a polygon."""

    name: str
    corners_m: tuple[Offset, ...]
    radius_m: float


class OwnShip(Part):
    bow_m: Offset
    outline_m: tuple[Offset, ...]
    heading_deg: float
    rudder_deg: float | None
    water_speed_m_s: float | None
    ground_speed_m_s: float | None
    rate_of_turn_deg_min: float | None = None


class Advice(Part):
    """Follow either the course to steer, which is `heading_deg`, or the rudder."""

    heading_deg: float
    rudder_deg: float
    speed_m_s: float  # through the water, about which the engine's steps make the speed swing
    engine_speed_m_s: float  # the step of the telegraph, as the speed that it gives in calm water
    engine_order: str | None = None  # the same in words, such as "Dead slow astern"
    next_engine_order: str | None = None
    next_in_s: float | None = None
    next_is_firm: bool = False  # it will be given, unless there is an abort; or else is predicted
    starts_left: int | None = None  # of the engine, with the two that are kept for an abort
    thruster_pct: float | None = None  # to starboard; None without a bow thruster
    tug_t: float | None = None  # the pull astern; None without a tug


class AbortPoint(Part):
    """On the predicted track."""

    bow_m: Offset
    range_m: float
    in_s: float
    manoeuvre: str


class WayOut(Part):
    manoeuvre: str  # to abort now
    is_clear: bool  # of every hazard
    last: AbortPoint | None  # from which the ship keeps off the hazards and the point itself
    last_turn: AbortPoint | None  # the same, without going astern


class Holding(Part):
    """For 15 minutes from the arrival; or once there, from now."""

    runs: int
    held_runs: int
    lost_in_s: float | None  # from then. None if the ship can be held


class Current(Part):
    set_deg: float  # towards
    speed_m_s: float
    uncertainty_m_s: float  # one standard deviation


class Wind(Part):
    from_deg: float
    speed_m_s: float


class Prediction(Part):
    """What follows if the advice is taken. If the ship misses, arrival means its nearest pass."""

    age_s: float
    track_m: tuple[Offset, ...]  # of the bow
    arrives: bool
    arrival_range_m: float
    arrival_heading_deg: float
    arrival_speed_m_s: float  # over the ground
    faults: tuple[str, ...]  # why this track is no safe arrival; empty if it is one
    runs: int  # over the uncertainty in current, wind and the ship
    safe_runs: int
    hazards: tuple[str, ...]  # on this track
    arrival_turn_deg_min: float | None = None
    engine_starts: int | None = None  # used by the arrival


class Guidance(Message):
    """Sent every second. With `approach` None there is none under way, and all else is empty.

    None means unknown. When input is stale, advice and prediction are None and the verdict no-go.
    """

    valid_for_s: float = Field(gt=0)
    approach: Approach | None
    quality: Quality = Quality.UNKNOWN
    problems: tuple[str, ...] = ()  # why the quality is not good, naming the input
    lost: tuple[Literal["position", "heading", "speed"], ...] = ()
    verdict: GoNoGo | None = None
    reasons: tuple[str, ...] = ()  # the gravest first
    stage: Stage | None = None  # None during an abort
    arrival_heading_deg: float | None = None  # that the hose line asks for
    terminal_m: Offset | None = None
    hazards: tuple[Area, ...] = ()
    ship: OwnShip | None = None
    range_m: float | None = None
    bearing_deg: float | None = None
    cross_track_m: float | None = None  # of the bow from the hose line, looking up it
    heading_error_deg: float | None = None  # the ship's heading less `arrival_heading_deg`
    closing_speed_m_s: float | None = None
    speed_limit_m_s: float | None = None  # the most closing speed for this range
    time_to_go_s: float | None = None
    advice: Advice | None = None
    current: Current | None = None
    wind: Wind | None = None
    prediction: Prediction | None = None
    abort: Abort | None = None
    way_out: WayOut | None = None
    holding: Holding | None = None
    crew_delay_s: float | None = None  # from an order to the rudder's moving, as measured
    crew_follows: Literal["course", "rudder"] | None = None


GUIDANCE = Topic("approach", Guidance)
START_APPROACH = Request("start-approach", Approach, Reply)
END_APPROACH = Request("end-approach", EndApproach, Reply)
STORED_APPROACH = Document("approach", StoredApproach)

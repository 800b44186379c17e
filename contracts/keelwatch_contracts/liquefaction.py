"""How the ship lists and rolls, and how much it could bear with its cargo liquid.

Angles with a sign are positive to starboard. None means unknown.
"""

from typing import Annotated, Literal

from pydantic import AwareDatetime, Field

from keelwatch_contracts.base import Document, Message, Part, Quality, Reply, Request, Topic

Detector = Literal["dry", "water", "unread"]


class Range(Part):
    low: float
    high: float


class Tiers(Part):
    """Where the alarms stand now, to either side. They close up when θcr/2 is small."""

    warning_deg: float  # of unexplained list
    alarm_deg: float  # of mean list, as are the next two
    muster_deg: float
    emergency_deg: float  # where the list would be half of the θcr that it implies; 2° to 15°
    roll_deg: float  # of a single roll


class Reserve(Part):
    """With the cargo in `holds` liquid: by the wedge or the real section, whichever is worse."""

    holds: tuple[str, ...]
    critical_angle_deg: float  # θcr, at most the flooding angle; 0 is no reserve
    safe_limit_deg: float  # θcr/2
    floods_first: bool
    loll_deg: float | None  # None with no reserve
    gm_loss_m: float
    gm_m: float  # what is left
    moved_holds: int = 0  # above 0 if it is the list that shows so many holds to be liquid


class Listing(Part):
    """The heel with the rolling taken out."""

    source: str
    mean_deg: float
    doubt_deg: float = 0.0  # above 0 just after a start, a lurch or a gap in the readings
    from_tanks_deg: float | None = None
    from_wind_deg: float | None = None
    unexplained_deg: float
    trend_deg_h: float | None = None  # of the mean; 0 when it cannot be told from noise
    growing: bool | None = None  # the unexplained list, steadily
    lurched: bool = False  # within the last few rolls
    margin_deg: float | None = None  # to the emergency angle; negative beyond it
    time_to_limit_s: float | None = None  # also None when the ship is not going that way
    current: bool = True  # false for a faulty inclinometer or an old entry, which clear nothing
    jumped: bool = False  # readings have lately moved as no ship can, so they clear nothing
    sure_deg: float | None = None  # the least it is, for the emergency. None: the mean less doubt
    ballast_tanks: tuple[str, ...] = ()  # only if their gauged changes explain the whole list


class Rolling(Part):
    amplitude_deg: float  # half the ship's swing from side to side in the last two minutes
    peak_deg: float  # the largest heel in that time
    period_s: float | None = None  # None when the ship rolls too little or too unevenly
    gm_m: Range | None = None  # that the period suggests: never a pass
    condition_gm_m: float | None = None  # as calculated, with the cargo solid
    usual_period_s: float | None = None  # earlier on this passage
    gm_lost_pct: Range | None = None  # since then
    quick_period_s: float | None = None  # of the last few rolls, however uneven


class Resonance(Part):
    kind: Literal["synchronous", "parametric"] | None  # None: neither is likely
    encounter_period_s: float | None  # None when the ship keeps pace with the waves
    roll_period_s: float
    clear_heading_deg: float | None = None  # the nearest that avoids both


class HoldWater(Part):
    id: str
    loaded: bool | None = None  # an empty hold's bilge and moisture are not followed
    wet: str | None = None  # why it counts as liquid; it does until the crew marks it dry
    bilge_m: float | None = None
    bilge_rise_m: float | None = None  # above its lowest since loading
    moisture_pct: float | None = None
    moisture_rise_pct: float | None = None
    unread: bool = False  # its bilge or moisture was once read, and is not now
    tml_pct: float | None = None
    lower_detector: Detector | None = None  # None for one that has never reported
    upper_detector: Detector | None = None


class Liquefaction(Message):
    """Sent every second."""

    valid_for_s: float = Field(gt=0)
    settled: bool  # false while it is too soon after a start to miss an input
    quality: Quality
    problems: tuple[str, ...] = ()  # each names its input
    in_port: bool = False
    heel_deg: float | None = None  # the latest reading, rolling and all
    inclinometer_problem: str | None = None
    stuck_inclinometer: str | None = None  # says that one is stuck, while another still works
    listing: Listing | None = None
    rolling: Rolling | None = None
    reserve: Reserve | None = None
    reserve_problem: str | None = None  # why `reserve` is unknown, old or in doubt
    tiers: Tiers
    resonance: Resonance | None = None  # None without waves, heading, speed and a roll period
    holds: tuple[HoldWater, ...] = ()


class MarkHolds(Message):
    """What is left out stays as it was."""

    operator: str
    wet: tuple[str, ...] = ()
    dry: tuple[str, ...] = ()
    tml_pct: dict[str, Annotated[float, Field(gt=0, lt=100)]] = Field(default_factory=dict)
    reason: str | None = None  # why they are wet, where the operator did not see it so


class TakeDatum(Message):
    """From now on, only later changes in the tanks explain list. No measured list is absorbed."""

    operator: str


class HoldMemory(Part):
    wet: str | None = None
    tml_pct: float | None = None
    lowest_bilge_m: float | None = None
    lowest_moisture_pct: float | None = None
    loaded: bool = False


class UsualRoll(Part):
    period_s: Range
    gm_m: float | None  # of the condition at the time
    confirmed: AwareDatetime  # when the ship was last seen rolling


class WatchMemory(Message):
    """All that a restart must not forget, or take afresh from a ship that already lists."""

    holds: dict[str, HoldMemory] = Field(default_factory=dict)
    datum_tm: dict[str, float] = Field(default_factory=dict)  # each tank's heeling moment
    from_tanks_deg: float = 0.0
    safe_limit_deg: float | None = None
    usual_roll: UsualRoll | None = None
    frozen_deg: dict[str, float] = Field(default_factory=dict)  # each frozen inclinometer's value
    flooded_t: dict[str, float] = Field(default_factory=dict)  # by tank; it explains no list
    shift_deg: float = 0.0  # the greatest list that the cargo has been seen to cause


LIQUEFACTION = Topic("liquefaction", Liquefaction)
MARK_HOLDS = Request("mark-holds", MarkHolds, Reply)
TAKE_DATUM = Request("take-list-datum", TakeDatum, Reply)
WATCH_MEMORY = Document("liquefaction", WatchMemory)

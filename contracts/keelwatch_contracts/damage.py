"""Whether the ship would survive the damage of its rule, and how it bears a real flooding."""

from typing import Annotated, Literal

from pydantic import AwareDatetime, Field

from keelwatch_contracts.base import Document, Message, Part, Reply, Request, Topic
from keelwatch_contracts.stability import Criterion, GzCurve, Mode, Strength

Survival = Literal["survives", "fails", "unknown", "not required"]
Outline = tuple[tuple[float, float], ...]
Fills = dict[str, Annotated[float, Field(ge=0, le=100)]]  # per cent, by tank


class DrawnSpace(Part):
    id: str
    is_flooded: bool
    side_view: Outline = ()  # x and z
    top_view: Outline = ()  # x and y
    section: Outline = ()  # y and z


class Drawing(Part):
    """In the ship's axes. Spaces are in the order of drawing; an outline may be empty."""

    section_x_m: float
    lpp_m: float
    hull: DrawnSpace
    spaces: tuple[DrawnSpace, ...]


class OpeningHeight(Part):
    id: str
    kind: Literal["unprotected", "weathertight"]
    x_m: float
    y_m: float
    z_m: float
    height_m: float  # above the water, with the ship at rest


class Rest(Part):
    """Where the flooded ship settles in the end."""

    draft_aft_m: float
    draft_fore_m: float
    heel_deg: float
    gm_m: float
    upright_gm_m: float  # below zero, the heel is a loll
    range_deg: float  # "at least", if it is 40° or more and the case has no `detail`
    greatest_gz_m: float
    area_m_rad: float
    deck_freeboard_m: float


class CaseDetail(Part):
    gz: GzCurve  # of the final stage
    criteria: tuple[Criterion, ...]  # of the worst stage
    openings: tuple[OpeningHeight, ...]  # lowest first
    strength: Strength | None
    strength_limits: Literal["flooded", "sea"] | None
    shear_pct: float | None  # the worst along the hull
    bending_pct: float | None
    drawing: Drawing


class DamageCase(Part):
    spaces: tuple[str, ...]
    name: str
    fate: Literal["floats", "capsizes", "sinks"]
    keeps_criteria: bool  # those that could be checked. Only its assessment says "survives"
    margin_pct: float
    text: str  # the criterion with the least margin
    outflow_t: float
    rest: Rest | None
    detail: CaseDetail | None = None  # of the worst case only


class Assessment(Part):
    """With `is_old`, `faults` or `doubts`, the verdict is "fails" or "unknown"."""

    verdict: Survival
    criterion: Criterion  # `damage`, as it stands in the verdict of the loading
    worked_out: AwareDatetime | None = None
    is_old: bool = False  # the loading has changed since, or is no longer known
    faults: tuple[str, ...] = ()  # of the ship's data, or of the calculation
    doubts: tuple[str, ...] = ()  # of the loading, and that a result is awaited
    exemption: str | None = None  # why the rule does not apply
    case_count: int = 0
    failing_count: int = 0
    cases: tuple[DamageCase, ...] = ()  # the worst, worst first


class Trial(Part):
    """A counter-measure, on paper only."""

    fills_pct: Fills
    changes: tuple[str, ...]  # each in words
    half_way: Assessment
    end: Assessment
    helps: bool | None  # None while a result is lacking or old
    text: str


class Flooding(Part):
    spaces: tuple[str, ...]
    operator: str
    since: AwareDatetime
    outcome: Assessment
    fills_pct: dict[str, float] = Field(default_factory=dict)  # of the intact tanks, as used
    trial: Trial | None = None


class Damage(Message):
    valid_for_s: float = Field(gt=0)
    rule: str
    mode: Mode | None  # None while the loading is not known
    now: Assessment
    departure: Assessment | None = None  # the end of the plan, if there is one
    flooding: Flooding | None = None  # what the officer has marked
    is_flooding_known: bool = True  # false while the marks cannot be read from the store


class MarkFlooded(Message):
    """Replaces the marks, and ends any trial. With no spaces, nothing is flooded."""

    operator: str
    spaces: tuple[str, ...]


class TryCounterMeasure(Message):
    """Replaces the trial. With no fills, there is none. It changes nothing aboard."""

    operator: str
    fills_pct: Fills


class FloodingMarks(Message):
    operator: str = ""
    spaces: tuple[str, ...] = ()
    fills_pct: Fills = Field(default_factory=dict)


class DamageReply(Reply):
    damage: Damage | None = None


DAMAGE = Topic("damage", Damage)
MARK_FLOODED = Request("mark-flooded", MarkFlooded, Reply)
TRY_COUNTER_MEASURE = Request("try-counter-measure", TryCounterMeasure, Reply)
SHOW_DAMAGE = Request("show-damage", Message, DamageReply)
FLOODING_MARKS = Document("flooding-marks", FloodingMarks)

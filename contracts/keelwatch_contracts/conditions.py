"""Loading conditions on paper: checking one, saving it, and planning from it.

None of this changes what the watch knows of the ship.
"""

from typing import Annotated, Any, Literal

from pydantic import AwareDatetime, Field

from keelwatch_contracts.base import Document, Message, Part, Reply, Request
from keelwatch_contracts.cargo import CargoOrder
from keelwatch_contracts.damage import Assessment, Outline
from keelwatch_contracts.holds import Order as HoldOrder
from keelwatch_contracts.stability import Condition, Mode, Zone

Measure = Literal["fill_pct", "mass_t", "volume_m3", "ullage_m", "sounding_m"]
Section = Literal["tanks", "holds", "weights", "circumstances"]
# It is "pending" while the rest is within limits, and the damage cases are not yet worked out.
PlanVerdict = Literal["within limits", "fails", "unknown", "pending"]
Name = Annotated[str, Field(max_length=80)]
Sentence = Annotated[str, Field(max_length=1000)]


class Filling(Part):
    """What a tank or a hold has in it. Levels are upright and on an even keel."""

    by: Measure = "mass_t"  # what `amount` is. It stays when the density changes
    amount: float | None = 0.0  # None: unknown
    cargo: Name | None = None
    free_surface: Literal["actual", "max", "shift"] | float = "actual"  # or a moment in t·m
    doubt: Sentence | None = None  # why the amount may be wrong


class PlannedTank(Filling):
    density_t_m3: float | None = None


class PlannedHold(Filling):
    stowage_factor_m3_t: float | None = None  # of a liquid, 1 over its density
    kind: Literal["solid", "grain", "liquid"] | None = None  # None: solid, and perhaps grain
    repose_deg: float | None = None


class PlannedWeight(Part):
    """As `stability.Weight`, but it may be half filled in."""

    name: Name | None = None
    mass_t: float | None = None
    lcg_m: float | None = None
    tcg_m: float | None = None
    vcg_m: float | None = None
    x_aft_m: float | None = None
    x_fore_m: float | None = None
    free_surface_tm: float | None = None
    side_area_m2: float | None = None
    side_centre_z_m: float | None = None
    top_z_m: float | None = None


class Circumstances(Part):
    """Where the ship floats. A limit of the port that is None does not apply."""

    mode: Mode = "sea"
    zone: Zone = "summer"
    ice: bool = False
    water_density_t_m3: float | None = 1.025
    sag_m: float | None = None
    water_depth_m: float | None = None
    under_keel_m: float | None = None
    max_draft_m: float | None = None
    max_air_draft_m: float | None = None


class PlannedCondition(Part):
    """As the officer has typed it, so it may be impossible. What is not listed is empty."""

    name: Name = ""
    circumstances: Circumstances = Circumstances()
    tanks: dict[Name, PlannedTank] = Field(default_factory=dict, max_length=1000)
    holds: dict[Name, PlannedHold] = Field(default_factory=dict, max_length=100)
    weights: tuple[PlannedWeight, ...] = Field(default=(), max_length=200)
    doubts: tuple[Sentence, ...] = Field(default=(), max_length=100)  # of no one tank or hold


class Amounts(Part):
    """One filling in every measure. None is unknown, or a level that has no reference."""

    fill_pct: float | None = None
    mass_t: float | None = None
    volume_m3: float | None = None
    ullage_m: float | None = None
    sounding_m: float | None = None


class CellFault(Part):
    section: Section | None = None  # None: of the whole plan
    row: str = ""  # an id, or a weight's place counted from 0
    field: str = ""
    text: str


class Station(Part):
    index: int  # in the strength's curves
    place: str  # such as "frame 117"


class CheckCondition(Message):
    """Ask again while the damage cases are pending: they are worked out only while wanted."""

    plan: PlannedCondition


class CheckedCondition(Reply):
    key: str | None = None  # by which a report can recall it, for a while
    verdict: PlanVerdict = "unknown"
    faults: tuple[CellFault, ...] = ()  # with any, there is no condition
    doubts: tuple[str, ...] = ()
    tanks: dict[str, Amounts] = Field(default_factory=dict)
    holds: dict[str, Amounts] = Field(default_factory=dict)
    condition: Condition | None = None
    stations: tuple[Station, ...] = ()
    is_damage_pending: bool = False
    damage: Assessment | None = None


class DrawnCompartment(Part):
    section: Literal["tanks", "holds"]
    id: str
    name: str | None
    use: str  # a tank's, or "hold"
    capacity_m3: float
    full_pct: float  # its filling limit
    has_ullage: bool
    twin: str | None  # its mirror image
    x_aft_m: float
    x_fore_m: float
    bottom_m: float
    top_m: float
    # In the diagram: its row from port to starboard, and its ends, widened to hold its id.
    lane: int | None = None  # None: there is no room for it
    from_m: float | None = None
    to_m: float | None = None


class Layout(Reply):
    ship_id: str = ""
    profile: Outline = ()  # x and z
    compartments: tuple[DrawnCompartment, ...] = ()
    floodable: tuple[str, ...] = ()
    planners: tuple[str, ...] = ()  # the running services that can take an order for the watch
    has_ship: bool = False  # whether there is a live condition to start from


class SavedCondition(Part):
    plan: PlannedCondition
    revision: int  # 1 when it is first saved
    operator: str
    saved: AwareDatetime


class SavedConditions(Message):
    conditions: tuple[SavedCondition, ...] = ()  # newest first


class ListedCondition(Part):
    name: str
    revision: int
    operator: str
    saved: AwareDatetime


class ConditionList(Reply):
    saved: tuple[ListedCondition, ...] = ()
    booklet: tuple[str, ...] = ()  # the files in the ship's folder


class OpenCondition(Message):
    source: Literal["ship", "empty", "saved", "booklet"]
    name: Name = ""


class OpenedCondition(Reply):
    plan: PlannedCondition | None = None  # with every tank and hold
    revision: int | None = None


class SaveCondition(Message):
    """A name that is in use is refused, unless `replaces` is its revision."""

    operator: str
    plan: PlannedCondition
    replaces: int | None = None
    overwrite: bool = False  # whatever has the name


class DeleteCondition(Message):
    operator: str
    name: Name
    revision: int


class PlannedStep(Part):
    """What differs from the step before, so that an edit lasts until a later step changes it."""

    title: Sentence
    is_work: bool = True  # or the ship only comes under other limits, as on departure
    duration_h: float | None = None
    may_lapse: tuple[Name, ...] = Field(default=(), max_length=10)  # codes of limits
    tanks: dict[Name, PlannedTank] = Field(default_factory=dict)
    holds: dict[Name, PlannedHold] = Field(default_factory=dict)
    weights: tuple[PlannedWeight, ...] | None = Field(default=None, max_length=200)
    circumstances: Circumstances | None = None
    doubts: tuple[Sentence, ...] | None = None


class Proposal(Part):
    title: Sentence
    steps: tuple[PlannedStep, ...] = Field(max_length=400)  # the first is the start
    notes: tuple[str, ...] = ()


class BallastOrder(Part):
    """What is None is free, within the limits."""

    trim_m: float | None = None
    draft_aft_m: float | None = None
    draft_mid_m: float | None = None
    draft_fore_m: float | None = None
    list_deg: float | None = None
    least: Literal["pumped", "carried"] = "pumped"
    fixed_tanks: tuple[str, ...] = ()


class ExchangeOrder(Part):
    fixed_tanks: tuple[str, ...] = ()
    pump_rate_m3_h: float | None = Field(default=None, ge=1, le=100_000)


class Task(Part):
    """Give one. With none, it is the damage cases of the ship's rule."""

    stow: CargoOrder | None = None
    holds: HoldOrder | None = None
    exchange: ExchangeOrder | None = None
    ballast: BallastOrder | None = None
    flooded: tuple[str, ...] = ()


class WorkOut(Message):
    """It is answered at once. Ask again every second while that answer `is_pending`."""

    plan: PlannedCondition
    task: Task


class WorkedOut(Reply):
    key: str | None = None
    is_pending: bool = False
    proposal: Proposal | None = None
    no_proposal: str | None = None  # the limit that is in the way
    damage: Assessment | None = None
    form: dict[str, Any] | None = None  # the planner's own paper; sent only to a report


class CheckSteps(Message):
    proposal: Proposal


class CheckedStep(Part):
    """Drafts are at its end. The least and the most are of any moment in it."""

    verdict: PlanVerdict  # "pending" where the damage cases apply: check that step by itself
    remarks: tuple[str, ...] = ()  # what fails, or why it is unknown
    lapses: tuple[str, ...] = ()
    changes: tuple[str, ...] = ()  # such as "1P to 2638 t"
    draft_aft_m: float | None = None
    draft_fore_m: float | None = None
    least_gm_m: float | None = None
    most_shear_pct: float | None = None
    most_bending_pct: float | None = None


class CheckedSteps(Reply):
    key: str | None = None
    steps: tuple[CheckedStep, ...] = ()


class Recall(Message):
    key: Name


class Recalled(Reply):
    """What had that key: a plan with any damage cases, a proposal, or a planner's form."""

    plan: PlannedCondition | None = None
    damage: Assessment | None = None
    proposal: Proposal | None = None
    form: dict[str, Any] | None = None


SHOW_LAYOUT = Request("show-layout", Message, Layout)
CHECK_CONDITION = Request("check-condition", CheckCondition, CheckedCondition)
LIST_CONDITIONS = Request("list-conditions", Message, ConditionList)
OPEN_CONDITION = Request("open-condition", OpenCondition, OpenedCondition)
SAVE_CONDITION = Request("save-condition", SaveCondition, Reply)
DELETE_CONDITION = Request("delete-condition", DeleteCondition, Reply)
WORK_OUT = Request("work-out", WorkOut, WorkedOut)
CHECK_STEPS = Request("check-steps", CheckSteps, CheckedSteps)
RECALL = Request("recall-condition", Recall, Recalled)
SAVED_CONDITIONS = Document("conditions", SavedConditions)

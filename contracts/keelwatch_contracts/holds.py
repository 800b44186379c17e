"""Plans for loading and discharging bulk cargo, and how the work follows them.

Ask with `PLAN_HOLDS` or `REPLAN_HOLDS`. The answer is only a proposal until `ACCEPT_HOLD_PLAN`.
Tonnages are entered with `stability.ENTER_LOADING`, or metered as `hold.ID.loaded`.
"""

from datetime import date
from typing import Literal

from pydantic import AwareDatetime, Field

from keelwatch_contracts.base import Document, Message, Part, Quality, Reply, Request, Topic
from keelwatch_contracts.stability import Weight


class Declaration(Part):
    """The shipper's, for a cargo that may liquefy."""

    cargo: str
    group: str  # "A", "B", "C" or "A and B"
    moisture_pct: float | None = None
    tml_pct: float | None = None
    flow_moisture_point_pct: float | None = None
    tml_tested: date | None = None
    moisture_tested: date | None = None
    rain_since_test: bool | None = None
    loading: date | None = None  # its first day. None: today
    under_1_mm_pct: float | None = None  # of bauxite, by sieve
    under_2_5_mm_pct: float | None = None
    drains_freely: bool | None = None  # by certificate


class Parcel(Part):
    name: str = "Cargo"
    mass_t: float | None = None  # None: the most that the ship can take
    stowage_factor_m3_t: float
    holds: tuple[str, ...] = ()  # the only ones that may take it; a loaded one is topped up
    grain: bool = False
    repose_deg: float | None = None  # if it is left as a heap
    may_liquefy: bool = False  # where its name does not say so
    declaration: Declaration | None = None


class Discharge(Part):
    hold: str
    mass_t: float | None = None  # None: all that is in it
    cargo: str | None = None  # its grade, for the form


class Voyage(Part):
    """To the next port. With no consumption given, a tenth is left on arrival."""

    port: str | None = None
    fuel_used_t: float | None = None
    fresh_water_used_t: float | None = None
    max_draft_m: float | None = None  # on arrival, in that port's water
    water_density_t_m3: float = 1.025
    zone: str | None = None  # of the load line there, if it is another


class Order(Part):
    """What is asked for: parcels to load, or holds to discharge. None takes the usual figure."""

    parcels: tuple[Parcel, ...] = ()
    discharge: tuple[Discharge, ...] = ()
    port: str | None = None
    excluded_holds: tuple[str, ...] = ()
    fixed_tanks: tuple[str, ...] = ()  # ballast that must stay as it is
    trim_m: float | None = None  # at departure
    max_draft_m: float | None = None  # at departure
    stress_limit_pct: float = 100.0  # of the permitted shear and bending
    water_density_t_m3: float | None = None
    loader_rate_t_h: float | None = None
    pump_rate_m3_h: float | None = None  # all ballast pumps together
    berth_depth_m: float | None = None
    under_keel_m: float = 0.5
    air_draft_m: float | None = None  # from the water to the top of the hatch being worked
    loaders: int = 1  # or 2. Each works at `loader_rate_t_h`
    any_order: bool = False  # or else each parcel is finished before the next begins
    margin_pct: float | None = None  # of strength, kept in hand where the order allows it
    voyage: Voyage = Voyage()
    zone: str | None = None  # of the load line on departure, such as "winter". None: as now
    ballast_holds: tuple[str, ...] = ()  # whose contents are water, though not entered so


class Liquid(Part):
    mass_t: float
    density_t_m3: float
    free_surface: Literal["actual", "max"] = "actual"
    shifts: bool = False  # its real shift is used, in place of `free_surface`
    free_surface_tm: float | None = None  # or this moment


class Bulk(Part):
    mass_t: float
    stowage_factor_m3_t: float


class HoldStow(Part):
    """How a hold's contents behave, where they are not just solid and level."""

    grain: bool | None = None  # None: nobody has said
    repose_deg: float | None = None
    liquid: Liquid | None = None


class Berth(Part):
    water_depth_m: float | None = None
    under_keel_m: float = 0.5
    max_draft_m: float | None = None
    max_air_draft_m: float | None = None  # of the masthead


class Arrival(Part):
    """What is on board where a plan starts. What is not listed is empty."""

    name: str = ""
    water_density_t_m3: float
    tanks: dict[str, Liquid]
    holds: dict[str, Bulk]
    weights: tuple[Weight, ...] = ()
    stows: dict[str, HoldStow] = Field(default_factory=dict)
    zone: str = "summer"
    port: Berth = Berth()
    ice: bool = False


class Stow(Part):
    """A hold at departure."""

    hold: str
    cargo: str | None  # the parcel that goes in
    mass_t: float
    stowage_factor_m3_t: float | None
    fill_pct: float


class Rejection(Part):
    """A better-ranked set of holds that cannot be loaded."""

    holds: tuple[tuple[str, ...], ...]  # for each parcel
    limit: str  # such as "bending"
    reason: str


class Figures(Part):
    """None means not assessed. Drafts are at the perpendiculars."""

    displacement_t: float
    draft_aft_m: float
    draft_mid_m: float
    draft_fore_m: float
    trim_m: float
    heel_deg: float | None
    gm_m: float
    air_draft_m: float | None  # of the hatch being worked, or else of the highest
    shear_pct: float | None
    bending_pct: float | None
    under_keel_m: float | None = None  # the least clearance at the berth, with trim and list


class Transfer(Part):
    tank: str
    from_t: float
    to_t: float
    is_hold: bool = False  # `tank` is a ballast hold


class Pour(Part):
    hold: str
    mass_t: float  # negative in a discharge
    cargo: str | None = None  # the grade
    loader: int = 1  # counted from forward


class Step(Part):
    """A pour with the ballast that goes with it; or ballast alone, while the loader waits.

    With two loaders, `second` is the pour that runs at the same time. `mass_t` leaves it out.
    """

    kind: Literal["pour", "trimming", "ballast"]
    hold: str | None
    mass_t: float  # negative in a discharge
    ballast: tuple[Transfer, ...]
    duration_h: float
    end: Figures  # against the harbour limits
    peak_shear_pct: float | None  # the worst at any time in the step
    peak_bending_pct: float | None
    cargo: str | None = None  # the grade
    loader: int = 1  # counted from forward
    second: Pour | None = None


class HoldPlan(Message):
    id: str
    ship: str  # the ship's name
    order: Order  # with the rates that were used
    arrival: Arrival
    stows: tuple[Stow, ...]  # one for each hold
    rejected: tuple[Rejection, ...]
    start: Figures
    steps: tuple[Step, ...]
    departure: Figures  # against the sea limits
    not_assessed: tuple[str, ...]
    notes: tuple[str, ...]
    destination: Figures | None = None  # on arrival at the next port, against the sea limits
    consumed: tuple[Transfer, ...] = ()  # on the voyage there
    on_passage: tuple[Transfer, ...] = ()  # ballast to change on that voyage, as the fuel is used


class NoPlan(Part):
    limit: str
    reason: str
    most_t: float | None = None  # that can be loaded
    rejected: tuple[Rejection, ...] = ()
    stows: tuple[Stow, ...] = ()  # if the departure is possible, and no way to it was found


class PlanHolds(Message):
    """Planning takes some seconds: wait for up to `PLANNING_S`."""

    order: Order
    arrival: Arrival | None = None  # None: as the ship is now


class ReplanHolds(Message):
    """The rest of the accepted plan, from where the ship is now. None keeps a rate as it is."""

    loader_rate_t_h: float | None = None
    pump_rate_m3_h: float | None = None
    fixed_tanks: tuple[str, ...] = ()
    loaders: int | None = None


class PlanReply(Reply):
    """Bad input is a `refusal`. Good input that no plan can meet is `no_plan`."""

    plan: HoldPlan | None = None
    no_plan: NoPlan | None = None


class AcceptHoldPlan(Message):
    """Give the proposal's id, or a whole plan that was made elsewhere."""

    operator: str
    plan_id: str | None = None
    plan: HoldPlan | None = None


class EndHoldPlan(Message):
    operator: str


class AcceptedPlan(Message):
    operator: str
    plan: HoldPlan | None  # None once it has been ended
    completed: AwareDatetime | None = None


class HoldPlans(Message):
    accepted: AcceptedPlan | None = None
    proposal: HoldPlan | None = None
    no_plan: NoPlan | None = None  # why the last attempt gave no proposal
    planning: bool = False


class HoldProgress(Part):
    hold: str
    mass_t: float
    due_t: float  # at this point of the plan
    final_t: float
    pour_left_t: float | None = None  # if the step in hand works this hold


class Stop(Part):
    """Where a pour, or a ballast tank's pumping, is due to end."""

    kind: Literal["hold", "tank"]
    id: str
    mass_t: float
    rising: bool


class Deviation(Part):
    subject: Literal["cargo", "ballast"]
    off_t: float
    tolerance_t: float = Field(gt=0)
    text: str


class MassCheck(Part):
    """A hold or an adjacent pair against its limits, at the present draft."""

    subject: str  # such as "3" or "3+4"
    over_t: float  # negative while it is within them
    text: str


class Progress(Message):
    """With `problems`, the figures are from doubtful input or are missing."""

    valid_for_s: float = Field(gt=0)
    settled: bool  # false while it is too soon after a start to miss an input
    quality: Quality
    state: Literal["no plan", "waiting", "working", "complete", "unknown"]
    problems: tuple[str, ...] = ()
    plan_id: str | None = None
    step: int | None = None  # counted from 1
    step_done_pct: float | None = None
    cargo_done_t: float | None = None
    cargo_left_t: float | None = None
    ballast_left_t: float | None = None
    time_left_s: float | None = None
    holds: tuple[HoldProgress, ...] = ()
    deviations: tuple[Deviation, ...] = ()  # one for each subject, however small
    breach_ahead: str | None = None  # the worst that carrying on like this would bring
    undeclared: tuple[str, ...] = ()  # cargoes being loaded that may liquefy, with no declaration
    masses: tuple[MassCheck, ...] = ()
    proposal_id: str | None = None
    stops: tuple[Stop, ...] = ()  # of the work in hand; none once the ship is off the plan


class ShowHolds(Message):
    pass


class ShowHoldsReply(Reply):
    plans: HoldPlans | None = None
    progress: Progress | None = None


PLANNING_S = 120.0

HOLD_PLANS = Topic("hold-plans", HoldPlans)
HOLD_PROGRESS = Topic("hold-progress", Progress)
PLAN_HOLDS = Request("plan-holds", PlanHolds, PlanReply)
REPLAN_HOLDS = Request("replan-holds", ReplanHolds, PlanReply)
ACCEPT_HOLD_PLAN = Request("accept-hold-plan", AcceptHoldPlan, Reply)
END_HOLD_PLAN = Request("end-hold-plan", EndHoldPlan, Reply)
SHOW_HOLDS = Request("show-holds", ShowHolds, ShowHoldsReply)
ACCEPTED_HOLD_PLAN = Document("hold-plan", AcceptedPlan)

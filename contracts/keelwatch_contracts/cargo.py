"""A tanker's cargo plans: asking for one, accepting it, and how the work follows it."""

from typing import Literal

from pydantic import Field

from keelwatch_contracts.base import Document, Message, Part, Reply, Request, Topic
from keelwatch_contracts.holds import Stop
from keelwatch_contracts.stability import Zone
from keelwatch_contracts.tanks import TankTarget

PLANNING_S = 300.0  # how long to wait for a plan, with its damage cases


class CargoParcel(Part):
    """Give one of `mass_t`, `volume_m3`, `barrels`, `most` and `on_board`; and a density."""

    name: str
    grade: str | None = None
    mass_t: float | None = None
    volume_m3: float | None = None  # at 15 °C
    barrels: float | None = None  # at 60 °F
    most: bool = False
    on_board: bool = False  # it is in `tanks` now; with none named, in all that no other names
    tolerance_pct: float = 0.0
    density_t_m3: float | None = None  # at 15 °C, in vacuum
    api: float | None = None
    group: Literal["crude", "products", "lube"] = "products"
    temperature_c: float | None = None
    max_temperature_c: float
    load_port: str | None = None
    discharge_port: str | None = None
    tanks: tuple[str, ...] = ()
    barred_tanks: tuple[str, ...] = ()
    fixed_t: dict[str, float] = Field(default_factory=dict)
    not_beside: tuple[str, ...] = ()


class CargoPort(Part):
    name: str
    water_density_t_m3: float | None = None
    max_draft_m: float | None = None
    water_depth_m: float | None = None
    under_keel_m: float = 0.5
    max_air_draft_m: float | None = None
    zone: Zone | None = None
    cargo_rate_m3_h: float | None = None
    fuel_used_t: float | None = None  # on the way here, as is the next
    fresh_water_used_t: float | None = None


class CargoOrder(Part):
    """To discharge where the ship lies, give only that port."""

    parcels: tuple[CargoParcel, ...]
    ports: tuple[CargoPort, ...] = (CargoPort(name="Load port"), CargoPort(name="Discharge port"))
    barred_tanks: tuple[str, ...] = ()
    trim_m: float | None = None
    stress_limit_pct: float = 100.0
    ballast_rate_m3_h: float | None = None


class CargoFigures(Part):
    displacement_t: float
    ballast_t: float
    draft_aft_m: float
    draft_fore_m: float
    trim_m: float
    heel_deg: float | None
    gm_m: float
    shear_pct: float | None
    bending_pct: float | None
    damage_margin_pct: float | None = None


class CargoTransfer(Part):
    tank: str
    from_t: float
    to_t: float
    to_m3: float
    to_pct: float
    rate_m3_h: float  # negative out of the tank
    parcel: str | None  # None for ballast


class CargoStep(Part):
    work: Literal["load", "top off", "discharge", "strip", "ballast"]
    cargo: tuple[CargoTransfer, ...]
    ballast: tuple[CargoTransfer, ...]
    finishes: tuple[str, ...]
    duration_h: float
    end: CargoFigures
    peak_shear_pct: float | None
    peak_bending_pct: float | None


class CargoCall(Part):
    """The stay in one port."""

    port: str
    start_t: dict[str, float]  # in each cargo and ballast tank
    arrival: CargoFigures | None
    start: CargoFigures
    steps: tuple[CargoStep, ...]
    departure: CargoFigures


class StowedParcel(Part):
    name: str
    mass_t: float
    density_t_m3: float  # as loaded
    load_port: str
    discharge_port: str
    tanks: dict[str, float]  # in tonnes
    fills_pct: dict[str, float]
    warm_fills_pct: dict[str, float]
    slack_tanks: tuple[str, ...]


class TankerPlan(Message):
    id: str
    order: CargoOrder
    parcels: tuple[StowedParcel, ...]
    calls: tuple[CargoCall, ...]
    first_port: int = 0  # the call at which it starts, counted from 0
    limited_by: str | None = None
    not_assessed: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()


class NoStow(Part):
    code: str  # of the limit that binds
    reason: str
    most_t: float | None = None


class AcceptedTankerPlan(Message):
    operator: str
    plan: TankerPlan | None  # None once it has been ended
    port: int = 0  # the call whose work has been begun
    phase: Literal["working", "complete", "sailed"] = "working"  # of that call
    step: int = 0  # at which the watch last got targets, counted from 0
    given: tuple[TankTarget, ...] = ()  # those targets, of the cargo tanks too


class TankerPlans(Message):
    accepted: AcceptedTankerPlan | None = None
    proposal: TankerPlan | None = None
    no_stow: NoStow | None = None
    planning: bool = False


class Waypoint(Part):
    """The end of a step."""

    in_s: float  # at the plan's rates
    masses_t: dict[str, float]  # of the tanks that change on the way to it


class CargoPath(Part):
    """The rest of a port's work, from what is on board now."""

    waypoints: tuple[Waypoint, ...]
    densities_t_m3: dict[str, float]  # of the cargo that each tank is to give or take


class CargoProgress(Message):
    """With `problems`, it can show that the work is off the plan, but not that it is on it."""

    valid_for_s: float = Field(gt=0)
    settled: bool = True  # false while it is too soon after a start to miss an input
    state: Literal["no plan", "unknown", "on plan", "off plan", "complete"]
    plan_id: str | None = None
    step: int | None = None  # counted from 1, within the port's call
    time_left_s: float | None = None  # at the plan's rates
    deviations: tuple[str, ...] = ()  # the worst first
    off_share: float = 0.0  # of its tolerance, in the tank that is furthest off
    breach_ahead: str | None = None  # the worst that carrying on like this would bring
    problems: tuple[str, ...] = ()
    stops: tuple[Stop, ...] = ()  # where each tank that is running is next to stop
    path: CargoPath | None = None
    final_m3: dict[str, float] = Field(default_factory=dict)  # of tanks with a target still to come


class PlanCargo(Message):
    """From what is on board now."""

    order: CargoOrder


class TankerPlanReply(Reply):
    plan: TankerPlan | None = None
    no_stow: NoStow | None = None


class AcceptTankerPlan(Message):
    operator: str
    plan_id: str


class OfficersWord(Message):
    operator: str


class TankerPlansReply(Reply):
    plans: TankerPlans | None = None


TANKER_PLANS = Topic("tanker-plans", TankerPlans)
CARGO_PROGRESS = Topic("cargo-progress", CargoProgress)
PLAN_CARGO = Request("plan-cargo", PlanCargo, TankerPlanReply)
REPLAN_CARGO = Request("replan-cargo", Message, TankerPlanReply)
ACCEPT_TANKER_PLAN = Request("accept-tanker-plan", AcceptTankerPlan, Reply)
BEGIN_NEXT_PORT = Request("begin-next-port", OfficersWord, Reply)
END_TANKER_PLAN = Request("end-tanker-plan", OfficersWord, Reply)
SHOW_TANKER_PLANS = Request("show-tanker-plans", Message, TankerPlansReply)
ACCEPTED_TANKER_PLAN = Document("tanker-plan", AcceptedTankerPlan)

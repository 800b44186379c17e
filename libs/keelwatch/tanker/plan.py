"""What the planner gives: a plan, or a refusal."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from keelwatch.stability import Loading
from keelwatch.tanker.order import Order

Work = Literal["load", "top off", "discharge", "strip", "ballast"]
ON_BOARD = "on board"  # in place of the load port of a parcel that is there at the start


@dataclass(frozen=True)
class Refusal:
    code: str  # of the limit that binds, or "capacity"
    reason: str
    most_t: float | None  # that can be loaded. None if the quantity is not what stands in the way
    parcels_t: Mapping[str, float] = field(default_factory=dict)  # how that is made up


@dataclass(frozen=True)
class Figures:
    """What is not known is None."""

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


@dataclass(frozen=True)
class State:
    loading: Loading
    figures: Figures


@dataclass(frozen=True)
class Transfer:
    """What goes into one tank, or out of it, in a step."""

    tank: str
    from_t: float
    to_t: float
    to_m3: float
    to_pct: float
    rate_m3_h: float  # negative out of the tank
    parcel: str | None  # None for ballast


@dataclass(frozen=True)
class Step:
    """All its tanks start together, and reach their figures together."""

    work: Work
    cargo: tuple[Transfer, ...]
    ballast: tuple[Transfer, ...]
    finishes: tuple[str, ...]  # the cargo tanks that are done at its end
    duration_h: float
    end: State
    peak_shear_pct: float | None
    peak_bending_pct: float | None

    @property
    def cargo_rate_m3_h(self) -> float:
        return sum(abs(each.rate_m3_h) for each in self.cargo)

    @property
    def ballast_rate_m3_h(self) -> float:
        return sum(abs(each.rate_m3_h) for each in self.ballast)


@dataclass(frozen=True)
class Call:
    """The stay in one port. `start` is by the harbour limits, and the others by those at sea."""

    port: str
    arrival: State | None  # None at the first port
    start: State
    steps: tuple[Step, ...]
    departure: State

    @property
    def duration_h(self) -> float:
        return sum(step.duration_h for step in self.steps)


@dataclass(frozen=True)
class Stowed:
    """A parcel in its tanks."""

    name: str
    mass_t: float
    density_t_m3: float  # as loaded
    load_port: str
    discharge_port: str
    tanks: Mapping[str, float]  # in tonnes
    fills_pct: Mapping[str, float]  # as loaded
    warm_fills_pct: Mapping[str, float]  # at the voyage's highest temperature
    slack_tanks: tuple[str, ...]


@dataclass(frozen=True)
class Plan:
    ship: str
    order: Order
    parcels: tuple[Stowed, ...]
    calls: tuple[Call, ...]
    limited_by: str | None  # why no more is loaded, where the order would allow more
    not_assessed: tuple[str, ...]
    notes: tuple[str, ...]

    @property
    def cargo_t(self) -> float:
        return sum(parcel.mass_t for parcel in self.parcels)

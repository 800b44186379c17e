"""What the planner answers. Field for field, these are the messages of the same names."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

from keelwatch.bulk.order import Order, Parcel, sailing
from keelwatch.planning.bounds import Fault
from keelwatch.planning.voyage import on_arrival
from keelwatch.stability import Bulk, Liquid, Loading

# A plan's answer has always named these limits so.
_CODES = {
    "under-keel": "berth-depth",
    "sailing-trim": "trim",
    "unusual-trim": "stern-trim",
    "upright": "list",
}


def code_of(fault: Fault) -> str:
    """For `NoPlan.limit` and `Rejection.limit`."""
    return _CODES.get(fault.code, fault.code)


@dataclass(frozen=True)
class Stow:
    """A hold at departure."""

    hold: str
    cargo: str | None  # the parcel that goes in
    mass_t: float
    stowage_factor_m3_t: float | None
    fill_pct: float


@dataclass(frozen=True)
class Rejection:
    """A better-ranked set of holds that cannot be loaded."""

    holds: tuple[tuple[str, ...], ...]  # for each parcel
    limit: str
    reason: str


@dataclass(frozen=True)
class Figures:
    """None means not assessed."""

    displacement_t: float
    draft_aft_m: float
    draft_mid_m: float
    draft_fore_m: float
    trim_m: float
    heel_deg: float | None
    gm_m: float
    air_draft_m: float | None
    shear_pct: float | None
    bending_pct: float | None
    under_keel_m: float | None = None  # at the berth, with trim and list


@dataclass(frozen=True)
class Transfer:
    tank: str
    from_t: float
    to_t: float
    is_hold: bool = False  # `tank` is a ballast hold


@dataclass(frozen=True)
class Pour:
    hold: str
    mass_t: float  # negative in a discharge
    cargo: str | None = None  # the grade
    loader: int = 1  # counted from forward


@dataclass(frozen=True)
class Step:
    """A pour with the ballast that goes with it; or ballast alone, while the loader waits."""

    kind: Literal["pour", "trimming", "ballast"]
    hold: str | None
    mass_t: float  # negative in a discharge
    ballast: tuple[Transfer, ...]
    duration_h: float
    end: Figures
    peak_shear_pct: float | None
    peak_bending_pct: float | None
    cargo: str | None = None
    loader: int = 1
    second: Pour | None = None  # the other loader's, at the same time

    @property
    def pours(self) -> tuple[Pour, ...]:
        if self.hold is None:
            return ()
        first = Pour(self.hold, self.mass_t, self.cargo, self.loader)
        return (first, self.second) if self.second else (first,)


@dataclass(frozen=True)
class Plan:
    ship: str
    order: Order  # with the rates that were used
    arrival: Loading  # which lists every hold and tank that the plan changes
    stows: tuple[Stow, ...]
    rejected: tuple[Rejection, ...]
    start: Figures
    steps: tuple[Step, ...]
    departure: Figures  # against the sea limits
    not_assessed: tuple[str, ...]
    notes: tuple[str, ...]
    destination: Figures | None = None  # on arrival at the next port, against the sea limits
    consumed: tuple[Transfer, ...] = ()  # on the voyage there
    on_passage: tuple[Transfer, ...] = ()  # ballast to change on that voyage, as the fuel is used

    @property
    def cargo_t(self) -> float:
        """Negative in a discharge."""
        return sum(pour.mass_t for step in self.steps for pour in step.pours)

    @property
    def duration_h(self) -> float:
        return sum(step.duration_h for step in self.steps)

    @property
    def ballast_holds(self) -> list[str]:
        """Those that the plan pumps out."""
        return [*dict.fromkeys(t.tank for step in self.steps for t in step.ballast if t.is_hold)]

    def parcel_in(self, hold: str) -> Parcel | None:
        name = next((stow.cargo for stow in self.stows if stow.hold == hold), None)
        return next((parcel for parcel in self.order.parcels if parcel.name == name), None)

    def loadings(self) -> Iterator[Loading]:
        """In harbour: at the start, and at the end of each step."""
        loading = replace(self.arrival, mode="harbour")
        yield loading
        for step in self.steps:
            holds: dict[str, Bulk] = dict(loading.holds)
            tanks: dict[str, Liquid] = dict(loading.tanks)
            stows = dict(loading.stows)
            for pour in step.pours:
                mass_t = max(round(holds[pour.hold].mass_t + pour.mass_t, 6), 0.0)
                holds[pour.hold] = holds[pour.hold]._replace(mass_t=mass_t)
                if parcel := self.parcel_in(pour.hold):  # it may have been a ballast hold
                    holds[pour.hold] = Bulk(mass_t, parcel.stowage_factor_m3_t)
                    stows[pour.hold] = parcel.stow
            for each in step.ballast:
                if each.is_hold:
                    holds[each.tank] = holds[each.tank]._replace(mass_t=each.to_t)
                else:
                    tanks[each.tank] = tanks[each.tank]._replace(mass_t=each.to_t)
            loading = replace(loading, holds=holds, tanks=tanks, stows=stows)
            yield loading

    def on_departure(self) -> Loading:
        *_, last = self.loadings()
        return sailing(last, self.order)

    def at_destination(self) -> Loading:
        """On arrival at the next port, in its water."""
        left_t = {each.tank: each.to_t for each in (*self.consumed, *self.on_passage)}
        return on_arrival(self.on_departure(), left_t, self.order.voyage)


@dataclass(frozen=True)
class NoPlan:
    limit: str  # the code of the one that binds, such as "load-line"
    reason: str
    most_t: float | None = None  # that can be loaded
    rejected: tuple[Rejection, ...] = ()
    stows: tuple[Stow, ...] = ()  # if the departure is possible, and no way to it was found

"""What the planner answers. Field for field, these are the messages of the same names."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

from keelwatch.bulk.order import Order
from keelwatch.planning.voyage import under_way
from keelwatch.stability import Bulk, Liquid, Loading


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

    @property
    def cargo_t(self) -> float:
        """Negative in a discharge."""
        return sum(pour.mass_t for step in self.steps for pour in step.pours)

    @property
    def duration_h(self) -> float:
        return sum(step.duration_h for step in self.steps)

    def loadings(self) -> Iterator[Loading]:
        """In harbour: at the start, and at the end of each step."""
        loading = replace(self.arrival, mode="harbour")
        yield loading
        for step in self.steps:
            holds: dict[str, Bulk] = dict(loading.holds)
            tanks: dict[str, Liquid] = dict(loading.tanks)
            for pour in step.pours:
                mass_t = max(round(holds[pour.hold].mass_t + pour.mass_t, 6), 0.0)
                holds[pour.hold] = holds[pour.hold]._replace(mass_t=mass_t)
            tanks |= {t.tank: tanks[t.tank]._replace(mass_t=t.to_t) for t in step.ballast}
            loading = replace(loading, holds=holds, tanks=tanks)
            yield loading

    def on_departure(self) -> Loading:
        *_, last = self.loadings()
        return replace(last, mode="sea")

    def at_destination(self) -> Loading:
        """On arrival at the next port, in its water."""
        left_t = {each.tank: each.to_t for each in self.consumed}
        arrived = under_way(self.on_departure(), left_t, 1.0)
        return replace(arrived, water_density_t_m3=self.order.voyage.water_density_t_m3)


@dataclass(frozen=True)
class NoPlan:
    limit: str  # the code of the one that binds, such as "load-line"
    reason: str
    most_t: float | None = None  # that can be loaded
    rejected: tuple[Rejection, ...] = ()
    stows: tuple[Stow, ...] = ()  # if the departure is possible, and no way to it was found

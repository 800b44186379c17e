"""What is in the tanks, and what is planned for them."""

from typing import Literal

from pydantic import Field

from keelwatch_contracts.base import Document, Message, Part, Quality, Reply, Request, Topic


class TankPlan(Part):
    tank: str
    operation: Literal["load", "discharge", "idle"]
    grade: str
    group: Literal["crude", "products", "lube"]
    density_kg_m3: float = Field(gt=0)  # at 15 °C, in vacuum
    target_m3: float | None = Field(default=None, ge=0)
    loading_temperature_c: float | None = None
    max_temperature_c: float
    topping_off_rate_m3_h: float | None = Field(default=None, gt=0)
    min_temperature_c: float | None = None
    target_ullage_m: float | None = None  # if the target was given so. `target_m3` is what counts


class TankTarget(Part):
    """The plan for a tank of fuel or water, which needs no grade."""

    tank: str
    operation: Literal["load", "discharge", "idle"]
    target_m3: float | None = Field(default=None, ge=0)
    topping_off_rate_m3_h: float | None = Field(default=None, gt=0)
    target_ullage_m: float | None = None  # if the target was given so. `target_m3` is what counts


class CargoPlan(Message):
    """A plan with no tanks is no plan. One that is set with no `targets` keeps those in force."""

    name: str
    operator: str
    tanks: tuple[TankPlan, ...]
    targets: tuple[TankTarget, ...] | None = None

    def by_tank(self) -> dict[str, TankPlan | TankTarget]:
        planned: tuple[TankPlan | TankTarget, ...] = (*self.tanks, *(self.targets or ()))
        return {each.tank: each for each in planned}


class SetTargets(Message):
    """Replaces the targets of these tanks, and leaves the rest of the plan as it is."""

    operator: str
    tanks: tuple[str, ...]  # those among them with no target below then have none
    targets: tuple[TankTarget, ...]


class SourceLevel(Part):
    """By one gauge; or by a dip, moved by as much as the gauge has moved since."""

    source: str
    sounding_m: float
    fill_pct: float


class TankState(Part):
    """None means unknown, except that a time to go is also None when the level is not going."""

    id: str
    quality: Quality
    problems: tuple[str, ...] = ()  # why the quality is not good, naming the input
    warnings: tuple[str, ...] = ()
    source: str | None = None
    sampled_s: float | None = None  # of the level; the same again means no new reading
    capacity_m3: float
    sounding_m: float | None = None
    ullage_m: float | None = None
    even_keel_sounding_m: float | None = None
    volume_m3: float | None = None
    fill_pct: float | None = None
    steady_volume_m3: float | None = None  # with noise and slosh smoothed out
    rate_m3_h: float | None = None  # 0 when it cannot be told from noise
    level_unchanged_s: float | None = None
    time_to_95_s: float | None = None
    time_to_98_s: float | None = None
    time_to_target_s: float | None = None
    temperature_c: float | None = None
    pressure_kpa: float | None = None
    free_water_m3: float | None = None
    vcf: float | None = None
    standard_volume_m3: float | None = None
    mass_t: float | None = None  # of the cargo, without free water
    weight_in_air_t: float | None = None
    density_t_m3: float | None = None  # of all that the tank holds, as it lies
    warm_fill_pct: float | None = None  # the planned fill at the voyage's highest temperature
    level_doubt: str | None = None  # why the level cannot be believed. It then clears no alarm
    # While the liquid sloshes: the volume that it surely holds, and how far a wave may carry it.
    sure_volume_m3: float | None = None
    slosh_m3: float | None = None
    time_to_stripping_s: float | None = None  # 0 once a falling level is there
    # Of the sensors that the liquid covers. `temperature_c` is their mean.
    temperature_range_c: tuple[float, float] | None = None
    oxygen_pct: float | None = None
    levels: tuple[SourceLevel, ...] = ()  # each one, where there are several


class Tanks(Message):
    """The tanks that have news. Every tank has news at least once in `valid_for_s`."""

    valid_for_s: float = Field(gt=0)
    trim_m: float | None
    heel_deg: float | None
    tanks: tuple[TankState, ...]


TANKS = Topic("tanks", Tanks)
PLAN = Topic("cargo-plan", CargoPlan)
SET_PLAN = Request("set-cargo-plan", CargoPlan, Reply)
SET_TARGETS = Request("set-tank-targets", SetTargets, Reply)
STORED_PLAN = Document("cargo-plan", CargoPlan)

"""The keys of ship.toml."""

from itertools import pairwise
from typing import Literal, Self

from pydantic import Field, model_validator

from keelwatch.limits import INERT_PRESSURE
from keelwatch.settings import Format, Name, Positive, Settings, repeated
from keelwatch.ship.cargo_system import CargoSystem
from keelwatch.ship.operating_limits import (
    BridgeView,
    Density,
    ExposedDeck,
    FillingLimit,
    FillRange,
    GrainTable,
    Masthead,
    OperatingLimits,
)
from keelwatch.ship.subdivision import (
    DamageSettings,
    FloodableSpace,
    HullFile,
    Opening,
    check_references,
)
from keelwatch.tanks.shapes import Shape


class Gauge(Settings):
    """The zero point of soundings. Ullage is `height_m` minus sounding."""

    x_m: float
    y_m: float
    z_m: float
    height_m: Positive | None = None


class Compartment(Settings):
    id: Name
    name: Name | None = None
    x_aft_m: float
    x_fore_m: float
    table: str | None = None
    shape: Shape | None = None
    capacity_m3: Positive | None = None  # as the capacity plan states it, to prove the table by
    permeability: float = Field(default=1.0, gt=0, le=1)
    max_density_t_m3: Density | None = None
    barred_fills_pct: tuple[FillRange, ...] = ()  # of liquid at sea, against sloshing

    @model_validator(mode="after")
    def _has_a_volume(self) -> Self:
        if self.x_aft_m >= self.x_fore_m:
            raise ValueError("x_aft_m must be less than x_fore_m, as x runs forward")
        if self.table is None and self.shape is None:
            raise ValueError("give it a table, a shape or both")
        return self


class Tank(Compartment):
    use: Literal["cargo", "slop", "ballast", "fuel", "fresh-water", "void", "other"]
    gauge: Gauge | None = None
    density_t_m3: float | None = Field(default=None, gt=0.4, lt=3)
    # The defaults are usual settings of a pressure-vacuum valve.
    max_pressure_kpa: Positive = 14.0
    min_pressure_kpa: float = -3.5
    high_switch_pct: float = Field(default=95.0, gt=50, le=100)
    overfill_switch_pct: float = Field(default=98.0, gt=50, le=100)
    max_fill_pct: FillingLimit | None = None
    denser_if_slack: bool = False  # a cargo over its greatest density may fill it in proportion
    inerted: bool = False
    level_alarms: bool | None = None  # by default, on cargo, slop and fuel tanks
    max_temperature_c: float | None = None
    min_temperature_c: float | None = None
    # Of the sensors `temperature_1` and up, as soundings. By default they are evenly spread.
    temperature_heights_m: tuple[float, ...] = Field(default=(), max_length=5)

    @model_validator(mode="before")
    @classmethod
    def _inert_gas_keeps_a_pressure(cls, keys: object) -> object:
        if isinstance(keys, dict) and keys.get("inerted") is True:
            return {"min_pressure_kpa": INERT_PRESSURE.value, **keys}
        return keys

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if self.min_pressure_kpa >= self.max_pressure_kpa:
            raise ValueError("min_pressure_kpa must be less than max_pressure_kpa")
        if self.gauge and not self.x_aft_m - 1 <= self.gauge.x_m <= self.x_fore_m + 1:
            raise ValueError(
                "its gauge lies outside it. Measure the gauge's x_m from the aft perpendicular"
            )
        return self

    @property
    def carries_cargo(self) -> bool:
        return self.use in ("cargo", "slop")

    @property
    def has_level_alarms(self) -> bool:
        if self.level_alarms is None:
            return self.carries_cargo or self.use == "fuel"
        return self.level_alarms


class Hold(Compartment):
    grain: GrainTable | None = None


class Manifold(Settings):
    id: Name
    max_pressure_kpa: Positive


class CargoHandling(Settings):
    """How this ship and its terminals handle liquid cargo."""

    stop_time_s: Positive = 120.0  # from deciding to stop until the flow has stopped
    topping_off_s: Positive = 900.0  # how long before a tank is done that topping off begins
    topping_off_rate_pct_h: Positive = 15.0  # of a tank's capacity, where the plan gives none
    finish_apart_s: Positive = 300.0  # the least time between two tanks being done
    dip_tolerance_m: Positive = 0.05
    stripping_level_m: Positive = 1.0  # the sounding at which a main pump starts to lose suction
    lines_m3: Positive | None = None  # what the cargo lines hold; else 0.8 m³ a metre of the ship
    fuel_use_m3_h: Positive = 5.0  # the most that the engines and boilers burn
    ballast_rate_m3_h: Positive | None = None  # of all the ballast pumps together


class DraftGauges(Settings):
    """Where `hull.draft_aft` and `hull.draft_fore` are read, if not at the perpendiculars."""

    x_aft_m: float
    x_fore_m: float

    @model_validator(mode="after")
    def _are_apart(self) -> Self:
        if self.x_aft_m >= self.x_fore_m:
            raise ValueError("x_aft_m must be less than x_fore_m, as x runs forward")
        return self


class DraftMarks(Settings):
    x_aft_m: float
    x_mid_m: float
    x_fore_m: float
    keel_thickness_m: float = Field(default=0.0, ge=0, le=0.5)  # from the baseline to their zero

    @model_validator(mode="after")
    def _are_in_order(self) -> Self:
        if not self.x_aft_m < self.x_mid_m < self.x_fore_m:
            raise ValueError("x_aft_m, x_mid_m and x_fore_m must rise, as x runs forward")
        return self


class Frame(Settings):
    """Frames between two that are listed are evenly spaced."""

    number: int
    x_m: float


class Propeller(Settings):
    x_m: float
    z_m: Positive  # of the shaft
    diameter_m: Positive
    least_immersion_pct: Positive = 100.0  # of the diameter: at 100 the tips are just covered


class Lightship(Settings):
    mass_t: Positive
    lcg_m: float
    tcg_m: float = 0.0
    vcg_m: Positive
    distribution: str | None = None


class Tables(Settings):
    water_density_t_m3: float = Field(default=1.025, ge=0.99, le=1.05)
    hydrostatics: str | None = None
    cross_curves: str | None = None
    bonjean: str | None = None
    strength_limits: str | None = None
    flooding_angles: str | None = None
    deck_edge_angles: str | None = None
    windage: str | None = None
    least_gm: str | None = None


class Particulars(Settings):
    format: Format
    name: Name
    id: str | None = Field(default=None, pattern=r"^[a-z0-9][a-z0-9-]{0,39}$")
    type: Literal["tanker", "bulk-carrier", "general-cargo", "other"]
    lpp_m: Positive
    breadth_m: Positive
    depth_m: Positive
    loa_m: Positive | None = None
    summer_draft_m: Positive | None = None
    tropical_draft_m: Positive | None = None
    winter_draft_m: Positive | None = None
    midship_inertia_m4: float | None = Field(default=None, gt=0.01, lt=10_000)
    least_draft_fore_m: Positive | None = None
    max_heel_deg: float = Field(default=16.0, gt=0, le=30)
    bilge_keel_area_m2: float = Field(default=0.0, ge=0)  # both sides together
    sharp_bilge: bool = False
    frames: tuple[Frame, ...] = ()
    draft_marks: DraftMarks | None = None
    draft_gauges: DraftGauges | None = None
    propeller: Propeller | None = None
    bridge_view: BridgeView | None = None
    masthead: Masthead | None = None
    exposed_deck: ExposedDeck | None = None
    limits: OperatingLimits = OperatingLimits()
    loading: CargoHandling = CargoHandling()
    lightship: Lightship | None = None
    tables: Tables = Tables()
    tanks: tuple[Tank, ...] = Field(default=(), max_length=1000)
    holds: tuple[Hold, ...] = Field(default=(), max_length=100)
    manifolds: tuple[Manifold, ...] = ()
    hull: HullFile | None = None
    spaces: tuple[FloodableSpace, ...] = Field(default=(), max_length=1000)
    openings: tuple[Opening, ...] = Field(default=(), max_length=2000)
    damage: DamageSettings = DamageSettings()
    cargo_system: CargoSystem = CargoSystem()

    @model_validator(mode="after")
    def _ids_are_distinct(self) -> Self:
        for kind in ("tanks", "holds", "manifolds"):
            if twice := repeated([part.id for part in getattr(self, kind)]):
                raise ValueError(f"two {kind} have the id '{twice}'. Give each its own")
        ids = [part.id for part in (*self.tanks, *self.holds)]
        check_references(ids, self.spaces, self.openings, self.damage)
        self.cargo_system.check_tanks([tank.id for tank in self.tanks if tank.carries_cargo])
        return self

    @model_validator(mode="after")
    def _load_lines_are_in_order(self) -> Self:
        summer_m = self.summer_draft_m or 0.0
        for draft_m, way in ((self.tropical_draft_m, 1), (self.winter_draft_m, -1)):
            if draft_m and not 0 <= way * (draft_m - summer_m) <= 0.1 * summer_m:
                raise ValueError(
                    "winter_draft_m must be a little less than summer_draft_m, "
                    "and tropical_draft_m a little more"
                )
        return self

    @model_validator(mode="after")
    def _is_measured_in_the_ships_axes(self) -> Self:
        heights_m = {
            "bridge_view": self.bridge_view and self.bridge_view.bow_z_m,
            "masthead": self.masthead and self.masthead.z_m,
            "exposed_deck": self.exposed_deck and self.exposed_deck.z_m,
        }
        for key, z_m in heights_m.items():
            if z_m and z_m < 0.9 * self.depth_m:
                raise ValueError(f"{key} is below the deck. Measure its height from the baseline")
        if self.exposed_deck and not 0.25 < self.exposed_deck.x_m / self.lpp_m < 0.75:
            raise ValueError(
                "exposed_deck is far from midships. Measure from the aft perpendicular"
            )
        if self.loa_m and not 0.95 * self.lpp_m <= self.loa_m <= 1.3 * self.lpp_m:
            raise ValueError("loa_m must be a little more than lpp_m. Give both in metres")
        return self

    @model_validator(mode="after")
    def _frames_are_in_order(self) -> Self:
        rising = (a.number < b.number and a.x_m < b.x_m for a, b in pairwise(self.frames))
        if len(self.frames) == 1 or not all(rising):
            raise ValueError("list two or more frames, with number and x_m both rising")
        return self

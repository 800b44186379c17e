"""What a plan is asked to do."""

import re
from dataclasses import replace
from typing import Annotated, Self

from pydantic import AfterValidator, Field, model_validator

from keelwatch.bulk.plausible import checked_mass, checked_stowage_factor
from keelwatch.errors import InputError, suggest
from keelwatch.limits import SHEAR, STRENGTH_MARGIN
from keelwatch.liquefaction.declaration import Declaration
from keelwatch.planning.voyage import Voyage
from keelwatch.settings import Format, Name, Positive, Settings, repeated
from keelwatch.stability import Booklet, Loading, Stow
from keelwatch.stability.grain import is_grain
from keelwatch.stability.loading import REPOSES_DEG, SOLID, WATER_DENSITIES_T_M3, Zone

_NOT_GRAIN = re.compile(
    r"\b(coal|\w*coke|ore|concentrate|bauxite|alumina|cement|clinker|scrap|steel|salt|sugar|urea"
    r"|sulph?ur|fertili[sz]er|potash|phosphate|wood\w*)s?\b",
    re.IGNORECASE,
)
# Cargoes that the IMSBC Code lists in Group A, or that have liquefied under these names.
_LIQUEFIES = re.compile(
    r"nickel\W*ore|laterit|limonite|saprolite|bauxite|\bfines?\b|concentr|\bconcs?\b|slurry"
    r"|fluorspar|(sinter|pellet)\W*feed|mill\W*scale|ilmenite|pyrites|coke\W*breeze|ball\W*clay",
    re.IGNORECASE,
)

Mass = Annotated[float, AfterValidator(checked_mass)]
Rate = Annotated[float, Field(ge=1, le=100_000)]


class Parcel(Settings):
    name: Name = "Cargo"
    mass_t: Mass | None = None  # None: the most that the ship can take
    stowage_factor_m3_t: Annotated[float, AfterValidator(checked_stowage_factor)]
    holds: tuple[Name, ...] = ()  # the only ones that may take it; a loaded one is topped up
    grain: bool = False
    repose_deg: float | None = Field(default=None, ge=REPOSES_DEG[0], le=REPOSES_DEG[1])
    may_liquefy: bool = False
    declaration: Declaration | None = None

    @property
    def can_liquefy(self) -> bool:
        return self.may_liquefy or bool(_LIQUEFIES.search(self.name))

    @property
    def is_grain(self) -> bool:
        return self.grain or is_grain(self.name)

    @property
    def stow(self) -> Stow:
        """Unless its name says what it is, a cargo may be grain for all that is known."""
        grain = self.is_grain or (False if _NOT_GRAIN.search(self.name) else None)
        return Stow(grain=grain, repose_deg=self.repose_deg)


class Discharge(Settings):
    hold: Name
    mass_t: Mass | None = None  # None: all that is in it
    cargo: Name | None = None  # its grade, for the form


class Order(Settings):
    format: Format = 1
    parcels: tuple[Parcel, ...] = Field(default=(), max_length=10)
    discharge: tuple[Discharge, ...] = ()
    port: Name | None = None
    excluded_holds: tuple[Name, ...] = ()
    fixed_tanks: tuple[Name, ...] = ()
    trim_m: float | None = Field(default=None, ge=-10, le=10)
    max_draft_m: float | None = Field(default=None, gt=0, le=30)
    stress_limit_pct: float = Field(default=100.0, ge=30, le=100)
    water_density_t_m3: float | None = Field(default=None, ge=0.99, le=1.05)
    loader_rate_t_h: Rate | None = None
    pump_rate_m3_h: Rate | None = None
    berth_depth_m: float | None = Field(default=None, gt=0, le=200)
    under_keel_m: float = Field(default=0.5, ge=0, le=10)
    air_draft_m: Positive | None = None
    loaders: int = Field(default=1, ge=1, le=2)  # each works at `loader_rate_t_h`
    any_order: bool = False  # or else each parcel is finished before the next begins
    margin_pct: float | None = Field(default=None, ge=0, le=50)
    voyage: Voyage = Voyage()
    zone: Zone | None = None  # of the load line on departure. None: that of the condition
    ballast_holds: tuple[Name, ...] = ()  # whose contents are water, though not entered so

    def name_of_discharge(self, hold: str) -> str | None:
        return next((each.cargo for each in self.discharge if each.hold == hold), None)

    @property
    def stress_aim_pct(self) -> float:
        """What shear and bending are kept under where the order allows it."""
        margin_pct = self.margin_pct
        if margin_pct is None:  # a stress limit is the officer's own margin
            margin_pct = STRENGTH_MARGIN.value if self.stress_limit_pct == SHEAR.value else 0.0
        return min(self.stress_limit_pct, SHEAR.value - margin_pct)

    @model_validator(mode="after")
    def _is_one_operation(self) -> Self:
        if self.parcels and self.discharge:
            raise ValueError("a plan loads or discharges, not both. Make one plan for each")
        if sum(parcel.mass_t is None for parcel in self.parcels) > 1:
            raise ValueError("only one parcel can be the most. Give the others their mass_t")
        if twice := repeated([parcel.name for parcel in self.parcels]):
            raise ValueError(f"two parcels are named '{twice}'. Give each its own name")
        if twice := repeated([each.hold for each in self.discharge]):
            raise ValueError(f"hold '{twice}' is discharged twice. Give it once")
        return self


def in_port(arrival: Loading, order: Order) -> Loading:
    """The ship at the order's berth. A sag that was read on arrival will not last."""
    port = arrival.port
    if order.berth_depth_m is not None:
        berth = {"water_depth_m": order.berth_depth_m, "under_keel_m": order.under_keel_m}
        port = port.model_copy(update=berth)
    water = {id: Stow(liquid=True) for id in order.ballast_holds if _is_water(arrival, id)}
    return replace(
        arrival,
        stows={**arrival.stows, **water},
        water_density_t_m3=order.water_density_t_m3 or arrival.water_density_t_m3,
        zone=order.zone or arrival.zone,
        port=port,
        sag_m=None,
    )


def sailing(loading: Loading, order: Order) -> Loading:
    """Still in the port, under the sea limits and the greatest sailing draft."""
    drafts_m = [each for each in (order.max_draft_m, loading.port.max_draft_m) if each]
    port = loading.port.model_copy(update={"max_draft_m": min(drafts_m, default=None)})
    return replace(loading, mode="sea", port=port)


def holds_to_empty(arrival: Loading, order: Order) -> list[str]:
    """The ballast holds. They stay as they are in a discharge, or if they are excluded."""
    return [
        id
        for id in arrival.holds
        if (arrival.stows.get(id, SOLID).liquid or id in order.ballast_holds)
        and _is_water(arrival, id)
        and id not in order.excluded_holds
        and not order.discharge
    ]


def _is_water(arrival: Loading, id: str) -> bool:
    mass_t, factor_m3_t = arrival.holds.get(id, (0.0, 1.0))
    return mass_t > 0 and WATER_DENSITIES_T_M3[0] <= 1 / factor_m3_t <= WATER_DENSITIES_T_M3[1]


def check_order(booklet: Booklet, arrival: Loading, order: Order) -> None:
    """Refuse an order that names what this ship, or this arrival, does not have."""
    named = [id for parcel in order.parcels for id in parcel.holds]
    worked = [*named, *(each.hold for each in order.discharge)]
    for id in (*worked, *order.excluded_holds, *order.ballast_holds):
        if id not in booklet.holds:
            raise InputError(f"ship.toml has no hold '{id}'. {suggest(id, booklet.holds)}")
        if id in worked and id in order.excluded_holds:
            raise InputError(f"hold '{id}' is both named and excluded. Drop one of the two.")
    for id in order.ballast_holds:
        if (bulk := arrival.holds.get(id)) and bulk.mass_t and not _is_water(arrival, id):
            raise InputError(
                f"hold '{id}' has cargo of {bulk.stowage_factor_m3_t:g} m³/t in it, which is not "
                "ballast water. Correct the ballast holds, or what is on board."
            )
    for id in order.fixed_tanks:
        booklet.ship.tank(id)
    wet = holds_to_empty(arrival, order)
    aboard = {id: bulk for id, bulk in arrival.holds.items() if bulk.mass_t and id not in wet}
    for parcel in order.parcels:
        for id in aboard.keys() & parcel.holds:
            if abs(aboard[id].stowage_factor_m3_t - parcel.stowage_factor_m3_t) > 0.005:
                raise InputError(
                    f"hold '{id}' has cargo of {aboard[id].stowage_factor_m3_t:g} m³/t in it, so "
                    f"'{parcel.name}' cannot top it up. Leave it out of the parcel's holds."
                )
    for each in order.discharge:
        there_t = aboard[each.hold].mass_t if each.hold in aboard else 0.0
        if not there_t or (each.mass_t or 0.0) > there_t + 0.5:
            raise InputError(
                f"hold '{each.hold}' has only {there_t:,.0f} t to discharge. "
                "Correct the mass, or the arrival condition."
            )

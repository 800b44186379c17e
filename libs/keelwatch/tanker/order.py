"""A tanker's voyage orders: the parcels, and the ports in their order."""

import math
from typing import Any, Self

from pydantic import Field, model_validator

from keelwatch.errors import InputError, suggest
from keelwatch.limits import SHEAR, UNDER_KEEL
from keelwatch.settings import Format, Name, Positive, Settings, repeated
from keelwatch.stability.loading import Port, Zone
from keelwatch.tanks.petroleum import Group, ctl, vcf

_BARREL_M3 = 0.158987295
_WATER_AT_60_F_KG_M3 = 999.016
_STANDARD_C, _60_F_IN_C = 15.0, 140 / 9
_DISCHARGE_PORT = "Discharge port"


class Parcel(Settings):
    """One cargo. Its quantity is given in one way, and so is its density.

    One that is `on_board` at the start has the tonnes and the density that are in its `tanks`.
    With no tanks named, it is all the cargo that no other parcel names.
    """

    name: Name
    grade: Name | None = None  # parcels of one grade may share a segregation. By default, the name
    mass_t: float | None = Field(default=None, ge=1, le=1e6)  # in vacuum
    volume_m3: float | None = Field(default=None, ge=1, le=1e6)  # at 15 °C
    barrels: float | None = Field(default=None, ge=10, le=1e7)  # at 60 °F
    most: bool = False
    on_board: bool = False
    tolerance_pct: float = Field(default=0.0, ge=0, le=50)  # more or less, as the ship chooses
    density_t_m3: float | None = Field(default=None, gt=0.45, lt=2.9)  # at 15 °C, in vacuum
    api: float | None = Field(default=None, ge=-10, le=100)
    group: Group = "products"
    expansion_per_c: float | None = Field(default=None, ge=0, le=0.003)  # if it is no petroleum
    temperature_c: float | None = Field(default=None, ge=-50, le=150)  # as loaded
    max_temperature_c: float | None = Field(default=None, ge=-50, le=150)  # on the voyage
    load_port: Name | None = None  # by default, the first
    discharge_port: Name | None = None  # by default, the last
    tanks: tuple[Name, ...] = ()  # the only ones that may take it
    barred_tanks: tuple[Name, ...] = ()
    fixed_t: dict[Name, Positive] = Field(default_factory=dict)  # by tank
    not_beside: tuple[Name, ...] = ()  # parcels with which it may share no bulkhead or corner

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        quantities = self.mass_t, self.volume_m3, self.barrels, self.most, self.on_board
        if sum(map(bool, quantities)) != 1:
            raise ValueError("give one of mass_t, volume_m3, barrels, most and on_board")
        if self.on_board and (self.load_port or self.fixed_t or self.barred_tanks):
            raise ValueError("it is on board. Leave out load_port, fixed_t and barred_tanks")
        if self.on_board and self.density_t_m3 is None and self.api is None:
            return self
        if (self.density_t_m3 is None) == (self.api is None):
            raise ValueError("give one of density_t_m3 and api")
        if self.max_temperature_c is not None and self.max_temperature_c < (
            -math.inf if self.temperature_c is None else self.temperature_c
        ):
            raise ValueError("max_temperature_c is below temperature_c. Correct one of the two")
        try:
            most_t = self.range_t[1]
            assert self.loaded_t_m3 >= self.warmest_t_m3
        except InputError as error:
            raise ValueError(
                "its density is outside the petroleum tables. Correct it, or give expansion_per_c"
            ) from error
        if sum(self.fixed_t.values()) > most_t:
            raise ValueError("its fixed tanks hold more than the parcel. Correct fixed_t")
        return self

    @property
    def standard_t_m3(self) -> float:
        """At 15 °C."""
        if self.api is None:
            assert self.density_t_m3
            return self.density_t_m3
        at_60_f_kg_m3 = 141.5 / (131.5 + self.api) * _WATER_AT_60_F_KG_M3
        return at_60_f_kg_m3 * ctl(self.group, at_60_f_kg_m3, _STANDARD_C) / 1000

    def density_at(self, temperature_c: float) -> float:
        """In t/m³."""
        if self.expansion_per_c is not None or temperature_c == _STANDARD_C:
            growth = (self.expansion_per_c or 0.0) * (temperature_c - _STANDARD_C)
            return self.standard_t_m3 / (1 + growth)
        return self.standard_t_m3 * vcf(self.group, 1000 * self.standard_t_m3, temperature_c)

    @property
    def loaded_t_m3(self) -> float:
        """With no temperature given, it is loaded at 15 °C, or at its highest if that is less."""
        if self.temperature_c is not None:
            return self.density_at(self.temperature_c)
        return max(self.standard_t_m3, self.warmest_t_m3)

    @property
    def warmest_t_m3(self) -> float:
        given_c = (self.max_temperature_c, self.temperature_c, _STANDARD_C)
        return self.density_at(next(each for each in given_c if each is not None))

    @property
    def ordered_t(self) -> float | None:
        """None for the most, and for what is on board."""
        if self.barrels:
            return self.barrels * _BARREL_M3 * self.density_at(_60_F_IN_C)
        return self.volume_m3 * self.standard_t_m3 if self.volume_m3 else self.mass_t

    @property
    def range_t(self) -> tuple[float, float]:
        """The least and the most that fulfil the order."""
        if (ordered_t := self.ordered_t) is None:
            return 0.0, math.inf
        either_way_t = ordered_t * self.tolerance_pct / 100
        return ordered_t - either_way_t, ordered_t + either_way_t


class PortCall(Settings):
    """A limit that is left out does not apply."""

    name: Name
    water_density_t_m3: float | None = Field(default=None, ge=0.99, le=1.05)
    max_draft_m: float | None = Field(default=None, gt=0, le=30)
    water_depth_m: float | None = Field(default=None, gt=0, le=200)  # at the berth, at low water
    under_keel_m: float = Field(default=UNDER_KEEL.value, ge=0, le=10)
    max_air_draft_m: float | None = Field(default=None, gt=0, le=200)
    zone: Zone | None = None  # by default, that of the port before
    cargo_rate_m3_h: float | None = Field(default=None, ge=1, le=1e5)  # the terminal's most
    fuel_used_t: float | None = Field(default=None, ge=0)  # on the way here, as is the next
    fresh_water_used_t: float | None = Field(default=None, ge=0)

    def limits(self, others: Port) -> Port:
        """Its own figures, and those of `others` where it gives none."""
        own = self.model_dump(include=set(Port.model_fields), exclude_defaults=True)
        return others.model_copy(update=own)


class Order(Settings):
    format: Format = 1
    parcels: tuple[Parcel, ...] = Field(min_length=1, max_length=40)
    ports: tuple[PortCall, ...] = Field(
        default=(PortCall(name="Load port"), PortCall(name=_DISCHARGE_PORT)),
        min_length=1,
        max_length=12,
    )
    barred_tanks: tuple[Name, ...] = ()  # cargo or ballast: they stay as they are
    trim_m: float | None = Field(default=None, ge=-15, le=5)  # on each departure with cargo
    stress_limit_pct: float = Field(default=SHEAR.value, ge=10, le=SHEAR.value)
    ballast_rate_m3_h: float | None = Field(default=None, ge=1, le=1e5)

    @model_validator(mode="before")
    @classmethod
    def _a_discharge_has_one_port(cls, keys: Any) -> Any:
        if not isinstance(keys, dict) or "ports" in keys:
            return keys
        parcels = keys.get("parcels")
        if isinstance(parcels, list | tuple) and parcels and all(map(_is_on_board, parcels)):
            return keys | {"ports": [{"name": _DISCHARGE_PORT}]}
        return keys

    @model_validator(mode="after")
    def _names_agree(self) -> Self:
        parcels, ports = [p.name for p in self.parcels], [p.name for p in self.ports]
        for kind, names in (("parcels", parcels), ("ports", ports)):
            if twice := repeated(names):
                raise ValueError(f"two {kind} have the name '{twice}'. Give each its own")
        if twice := repeated([id for parcel in self.parcels for id in parcel.fixed_t]):
            raise ValueError(f"tank '{twice}' is fixed for two parcels. Keep it for one")
        aboard = [parcel for parcel in self.parcels if parcel.on_board]
        if twice := repeated([id for parcel in aboard for id in parcel.tanks]):
            raise ValueError(f"tank '{twice}' is named for two parcels on board. Keep it for one")
        if sum(not parcel.tanks for parcel in aboard) > 1:
            raise ValueError("several parcels are on board. Name the tanks of each")
        if self.ports[0].fuel_used_t or self.ports[0].fresh_water_used_t:
            raise ValueError("the voyage starts at the first port. Give what is used at the next")
        for parcel in self.parcels:
            others = [name for name in parcels if name != parcel.name]
            named = [(name, "other parcel", others) for name in parcel.not_beside]
            named += [(n, "port", ports) for n in (parcel.load_port, parcel.discharge_port) if n]
            for name, kind, known in named:
                if name not in known:
                    raise ValueError(
                        f"parcel '{parcel.name}': there is no {kind} '{name}'. "
                        f"{suggest(name, known)}"
                    )
            if not (self.legs_of(parcel) or parcel.on_board):
                raise ValueError(
                    f"parcel '{parcel.name}' is discharged before it is loaded. "
                    "List the ports in the order of the voyage"
                )
        return self

    def legs_of(self, parcel: Parcel) -> range:
        """The passages on which it is on board, each by the number of the port that it leaves."""
        names = [port.name for port in self.ports]
        return range(
            names.index(parcel.load_port or names[0]),
            names.index(parcel.discharge_port or names[-1]),
        )


def _is_on_board(parcel: object) -> bool:
    keys = parcel if isinstance(parcel, dict) else getattr(parcel, "__dict__", {})
    return keys.get("on_board") is True

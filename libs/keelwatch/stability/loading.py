"""What is on board."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, Self, get_args

import numpy as np
from pydantic import Field, model_validator

from keelwatch.errors import InputError, check_choice, check_number, check_range, check_type
from keelwatch.settings import Name, Settings
from keelwatch.ship.particulars import Tank

Mode = Literal["sea", "harbour"]

SEA_WATER_T_M3 = 1.025
WATER_DENSITIES_T_M3, LIQUID_DENSITIES_T_M3 = (0.99, 1.05), (0.4, 3.0)
STOWAGE_FACTORS_M3_T = 0.1, 10.0
_FREE_SURFACES = ("actual", "max")
_LEAST_LENGTH_M = 1.0  # over which a weight with no stated ends is spread


class Liquid(NamedTuple):
    """A tank's contents. With `free_surface` "max", the largest at any level is used."""

    mass_t: float
    density_t_m3: float
    free_surface: Literal["actual", "max"] = "actual"


class Bulk(NamedTuple):
    """A hold's cargo, taken as trimmed level."""

    mass_t: float
    stowage_factor_m3_t: float


class Weight(Settings):
    """Anything that is in no tank and no hold."""

    name: Name
    mass_t: float = Field(ge=0, le=1e6)
    lcg_m: float
    tcg_m: float = 0.0
    vcg_m: float
    x_aft_m: float | None = None
    x_fore_m: float | None = None
    free_surface_tm: float = Field(default=0.0, ge=0, le=1e8)

    @model_validator(mode="after")
    def _lies_between_its_ends(self) -> Self:
        if (self.x_aft_m is None) != (self.x_fore_m is None):
            raise ValueError("give both x_aft_m and x_fore_m, or neither")
        aft_m, fore_m = self.ends_m
        if not aft_m <= self.lcg_m <= fore_m:
            raise ValueError("lcg_m must lie between x_aft_m and x_fore_m, as x runs forward")
        return self

    @property
    def ends_m(self) -> tuple[float, float]:
        if self.x_aft_m is None or self.x_fore_m is None:
            return self.lcg_m - _LEAST_LENGTH_M / 2, self.lcg_m + _LEAST_LENGTH_M / 2
        return self.x_aft_m, self.x_fore_m


@dataclass(frozen=True)
class Loading:
    """Tanks and holds that are not listed are empty."""

    tanks: Mapping[str, Liquid] = field(default_factory=dict)
    holds: Mapping[str, Bulk] = field(default_factory=dict)
    weights: tuple[Weight, ...] = ()
    mode: Mode = "sea"
    water_density_t_m3: float = SEA_WATER_T_M3
    name: str = ""


def check_loading(loading: Loading) -> None:
    """Refuse what no ship can carry, such as a density in kg/m³. `Stowage` checks the masses."""
    check_choice("the mode", loading.mode, get_args(Mode))
    check_water_density(loading.water_density_t_m3)
    _check_kinds(loading)
    least_t_m3, most_t_m3 = LIQUID_DENSITIES_T_M3
    for id, (_, density_t_m3, free_surface) in loading.tanks.items():
        # The planners check thousands of loadings, so no message is made for a good one.
        if not (least_t_m3 <= density_t_m3 <= most_t_m3 and free_surface in _FREE_SURFACES):
            check_choice(f"the free surface of tank '{id}'", free_surface, _FREE_SURFACES)
            what = f"the density in tank '{id}'"
            check_range(what, density_t_m3, least_t_m3, most_t_m3, "t/m³", "Give it in t/m³.")
    for id, (_, factor_m3_t) in loading.holds.items():
        what = f"the stowage factor in hold '{id}'"
        check_range(what, factor_m3_t, *STOWAGE_FACTORS_M3_T, "m³/t", "Give it in m³/t.")


def _check_kinds(loading: Loading) -> None:
    check_type("`weights`", loading.weights, tuple | list, "Give a tuple of Weight.")
    for weight in loading.weights:
        check_type("a weight", weight, Weight, "Give a Weight.")
    for name, entries, kind in (("tank", loading.tanks, Liquid), ("hold", loading.holds, Bulk)):
        check_type(
            f"`{name}s`", entries, Mapping, f"Give a dict from each id to a {kind.__name__}."
        )
        for id, entry in entries.items():
            # A plain tuple of the right length will do.
            if not (isinstance(entry, tuple) and len(entry) == len(kind._fields)):
                raise InputError(f"{name} '{id}' must be given a {kind.__name__}, not {entry!r}.")
            if type(entry[0]) is not float or type(entry[1]) is not float:
                for field_name, figure in zip(kind._fields, entry[:2], strict=False):
                    if not isinstance(figure, np.ndarray):  # the planner tries many at once
                        check_number(f"the {field_name} of {name} '{id}'", figure)


def check_water_density(density_t_m3: float) -> None:
    """Refuse what is neither fresh water nor sea water."""
    check_range(
        "the water density", density_t_m3, *WATER_DENSITIES_T_M3, "t/m³", "Give it in t/m³."
    )


def usual_density_t_m3(tank: Tank) -> float | None:
    """What a tank's contents weigh when nobody says, if that can be known."""
    waters_t_m3 = {"ballast": SEA_WATER_T_M3, "void": SEA_WATER_T_M3, "fresh-water": 1.0}
    return tank.density_t_m3 or waters_t_m3.get(tank.use)

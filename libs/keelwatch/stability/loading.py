"""What is on board."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, Self, get_args

import numpy as np
from pydantic import Field, model_validator

from keelwatch.errors import InputError, check_choice, check_number, check_range, check_type
from keelwatch.limits import UNDER_KEEL
from keelwatch.settings import Name, Settings
from keelwatch.ship.particulars import Tank

Mode = Literal["sea", "harbour"]
Zone = Literal["summer", "tropical", "winter", "winter-north-atlantic"]
# The booklet's inertia at this level; its largest; the liquid's real shift; or a moment in t·m.
FreeSurface = Literal["actual", "max", "shift"] | float

SEA_WATER_T_M3 = 1.025
WATER_DENSITIES_T_M3, LIQUID_DENSITIES_T_M3 = (0.99, 1.05), (0.4, 3.0)
STOWAGE_FACTORS_M3_T = 0.1, 10.0
REPOSES_DEG = 5.0, 70.0
MOST_SAG = 0.005  # of the ship's length: more is a misread mark
_FREE_SURFACES, _MOST_MOMENT_TM = ("actual", "max", "shift"), 1e8
_LEAST_LENGTH_M = 1.0  # over which a weight with no stated ends is spread


class Liquid(NamedTuple):
    """A tank's contents."""

    mass_t: float
    density_t_m3: float
    free_surface: FreeSurface = "actual"


class Bulk(NamedTuple):
    """A hold's contents. They are solid and lie level, unless the loading has a `Stow` for them."""

    mass_t: float
    stowage_factor_m3_t: float


class Stow(NamedTuple):
    """How a hold's contents behave. A liquid's stowage factor is 1 over its density."""

    grain: bool | None = None  # None: nobody has said
    liquid: bool = False
    repose_deg: float | None = None  # it lies as a heap under the middle of the hatch
    free_surface: FreeSurface = "actual"  # of a liquid


SOLID = Stow()


class Port(Settings):
    """The limits of a berth or a channel. One that is left out does not apply."""

    water_depth_m: float | None = Field(default=None, gt=0, le=200)  # at the lowest tide
    under_keel_m: float = Field(default=UNDER_KEEL.value, ge=0, le=10)
    max_draft_m: float | None = Field(default=None, gt=0, le=35)
    max_air_draft_m: float | None = Field(default=None, gt=0, le=200)  # of the masthead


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
    side_area_m2: float = Field(default=0.0, ge=0, le=1e5)  # what it adds to the ship's windage
    side_centre_z_m: float | None = None  # of that area, if it is not at `vcg_m`
    top_z_m: float | None = None  # of deck cargo, which may hide the sea from the bridge

    @model_validator(mode="after")
    def _lies_between_its_ends(self) -> Self:
        if (self.x_aft_m is None) != (self.x_fore_m is None):
            raise ValueError("give both x_aft_m and x_fore_m, or neither")
        aft_m, fore_m = self.ends_m
        if not aft_m <= self.lcg_m <= fore_m:
            raise ValueError("lcg_m must lie between x_aft_m and x_fore_m, as x runs forward")
        if self.top_z_m is not None and self.top_z_m < self.vcg_m:
            raise ValueError("top_z_m is below vcg_m. Measure both from the baseline")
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
    stows: Mapping[str, Stow] = field(default_factory=dict)  # by hold
    zone: Zone = "summer"
    port: Port = field(default_factory=Port)
    sag_m: float | None = None  # as read from the marks; negative for a hog
    ice: bool = False  # with the IS Code's allowance for icing


def check_loading(loading: Loading) -> None:
    """Refuse what no ship can carry, such as a density in kg/m³. `Stowage` checks the masses."""
    check_choice("the mode", loading.mode, get_args(Mode))
    check_water_density(loading.water_density_t_m3)
    check_choice("the zone", loading.zone, get_args(Zone))
    check_type("`port`", loading.port, Port, "Give a Port.")
    check_type("`ice`", loading.ice, bool, "Give True or False.")
    _check_kinds(loading)
    least_t_m3, most_t_m3 = LIQUID_DENSITIES_T_M3
    for id, (_, density_t_m3, free_surface) in loading.tanks.items():
        # The planners check thousands of loadings, so no message is made for a good one.
        if not (least_t_m3 <= density_t_m3 <= most_t_m3 and free_surface in _FREE_SURFACES):
            _check_free_surface(f"tank '{id}'", free_surface)
            what = f"the density in tank '{id}'"
            check_range(what, density_t_m3, least_t_m3, most_t_m3, "t/m³", "Give it in t/m³.")
    for id, (_, factor_m3_t) in loading.holds.items():
        what = f"the stowage factor in hold '{id}'"
        check_range(what, factor_m3_t, *STOWAGE_FACTORS_M3_T, "m³/t", "Give it in m³/t.")
    check_type("`stows`", loading.stows, Mapping, "Give a dict from each hold's id to a Stow.")
    for id, stow in loading.stows.items():
        _check_stow(id, stow, loading.holds.get(id))


def _check_free_surface(space: str, free_surface: FreeSurface) -> None:
    what = f"the free surface of {space}"
    if isinstance(free_surface, str):
        check_choice(what, free_surface, _FREE_SURFACES)
    else:
        check_range(what, free_surface, 0, _MOST_MOMENT_TM, "t·m")


def _check_stow(id: str, stow: Stow, bulk: Bulk | None) -> None:
    check_type(f"the stow of hold '{id}'", stow, Stow, "Give a Stow.")
    if stow.repose_deg is not None:
        check_range(f"the angle of repose in hold '{id}'", stow.repose_deg, *REPOSES_DEG, "°")
    if not stow.liquid:
        return
    if stow.grain or stow.repose_deg is not None:
        raise InputError(
            f"hold '{id}' has liquid, which is not grain and has no angle of repose. "
            "Correct one of the two."
        )
    _check_free_surface(f"hold '{id}'", stow.free_surface)
    if bulk:
        what = f"the density in hold '{id}'"
        check_range(what, 1 / bulk[1], *LIQUID_DENSITIES_T_M3, "t/m³", "Give it in t/m³.")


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

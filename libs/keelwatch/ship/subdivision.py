"""The keys of ship.toml that damage stability adds: the hull, its spaces and its openings."""

from typing import Literal, Self

from pydantic import Field, model_validator

from keelwatch.settings import Name, Positive, Settings, repeated
from keelwatch.tanks.shapes import LengthUnit, Shape

SpaceUse = Literal["machinery", "void", "stores", "accommodation"]
DamageRule = Literal["oil", "ibc-1", "ibc-2", "ibc-3", "each-hold", "foremost-hold", "none"]


class HullFile(Settings):
    """An STL file or a table of offsets, and where the ship's axes lie in it."""

    file: str
    unit: LengthUnit = "m"
    aft_perpendicular_m: float = 0.0
    baseline_m: float = 0.0
    fair: bool = True  # curves through the offsets, and not straight lines


class FloodableSpace(Settings):
    """A watertight space that is neither tank nor hold. The hull cuts its shape."""

    id: Name
    name: Name | None = None
    use: SpaceUse = "void"
    x_aft_m: float
    x_fore_m: float
    shape: Shape | None = None  # without one, all of the hull between its ends
    permeability: float | None = Field(default=None, gt=0, le=1)  # by default, that of its use

    @model_validator(mode="after")
    def _has_a_length(self) -> Self:
        if self.x_aft_m >= self.x_fore_m:
            raise ValueError("x_aft_m must be less than x_fore_m, as x runs forward")
        return self


class Opening(Settings):
    """The lower edge of an opening through which water could flood on."""

    id: Name
    kind: Literal["unprotected", "weathertight"] = "unprotected"
    x_m: float
    y_m: float
    z_m: float
    leads_to: Name | None = None  # it does not count when this space is flooded already


class ApprovedCase(Settings):
    """One case of the ship's approved damage stability booklet."""

    name: Name | None = None
    spaces: tuple[Name, ...] = Field(min_length=1)


class DamageSettings(Settings):
    """The damage that the ship must survive."""

    rule: DamageRule | None = None  # by default, from the ship's type and length
    length_m: Positive | None = None  # the load line length, by default lpp_m
    deadweight_t: Positive | None = None  # by default, from the summer draft and the lightship
    cases: tuple[ApprovedCase, ...] = Field(default=(), max_length=5000)
    exempt_holds: tuple[Name, ...] = ()  # those inside a double side of B/5 or 11.5 m
    strength_limits: str | None = None  # the flooded limits, in the form of the intact ones


def check_references(
    compartment_ids: list[str],
    spaces: tuple[FloodableSpace, ...],
    openings: tuple[Opening, ...],
    damage: DamageSettings,
) -> None:
    """Raise ValueError unless each id is used once, and each that is named exists."""
    space_ids = [space.id for space in spaces]
    if twice := repeated([*set(compartment_ids), *space_ids]):
        raise ValueError(f"the id '{twice}' of a space is used twice. Give each its own")
    if twice := repeated([opening.id for opening in openings]):
        raise ValueError(f"two openings have the id '{twice}'. Give each its own")
    named = [
        *((f"opening '{each.id}'", each.leads_to) for each in openings if each.leads_to),
        *(("a damage case", space_id) for case in damage.cases for space_id in case.spaces),
        *(("exempt_holds", hold_id) for hold_id in damage.exempt_holds),
    ]
    known = {*compartment_ids, *space_ids}
    for place, name in named:
        if name not in known:
            raise ValueError(f"{place} names '{name}', which is no tank, hold or space")

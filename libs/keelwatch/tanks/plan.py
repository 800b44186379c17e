"""The cargo plan's file."""

from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from keelwatch.errors import InputError
from keelwatch.settings import Format, Name, Positive, Settings, read_settings
from keelwatch.ship import Ship
from keelwatch.tanks.petroleum import Group
from keelwatch.tanks.volume import tank_volume

_ANY_CASE = BeforeValidator(lambda word: word.casefold() if isinstance(word, str) else word)


class PlannedTarget(Settings):
    """Enough for a tank of fuel or water."""

    tank: Name
    operation: Annotated[Literal["load", "discharge", "idle"], _ANY_CASE] = "load"
    target_pct: float | None = Field(default=None, ge=0, le=100)
    target_m3: float | None = Field(default=None, ge=0)
    target_ullage_m: float | None = Field(default=None, ge=0)  # on an even keel
    topping_off_rate_m3_h: Positive | None = None

    @model_validator(mode="after")
    def _has_one_target(self) -> Self:
        targets = (self.target_pct, self.target_m3, self.target_ullage_m)
        given = sum(target is not None for target in targets)
        if given > 1 or (given == 0 and self.operation == "load"):
            raise ValueError("give one of target_pct, target_m3 and target_ullage_m")
        if self.operation == "load" and self.target_pct is not None and self.target_pct <= 1:
            raise ValueError("target_pct is a percentage: write 97, not 0.97")
        return self

    def target_volume_m3(self, ship: Ship) -> float | None:
        tank = ship.calibration(self.tank)
        if self.target_pct is not None:
            return tank.capacity_m3 * self.target_pct / 100
        if self.target_ullage_m is not None:
            return tank_volume(tank, tank.sounding_from_ullage(self.target_ullage_m)).volume_m3
        return self.target_m3


class PlannedTank(PlannedTarget):
    grade: Name
    group: Annotated[Group, _ANY_CASE]
    density_kg_m3: Positive  # at 15 °C, in vacuum
    loading_temperature_c: float | None = None
    max_temperature_c: float
    min_temperature_c: float | None = None


class PlanFile(Settings):
    format: Format
    name: Name
    tanks: tuple[PlannedTank, ...] = ()
    targets: tuple[PlannedTarget, ...] = ()

    @model_validator(mode="after")
    def _has_a_tank(self) -> Self:
        if not self.tanks and not self.targets:
            raise ValueError("it plans no tank. Add a [[tanks]] or a [[targets]] table")
        return self


def read_plan(path: Path, ship: Ship) -> tuple[PlanFile, list[float | None]]:
    """The plan, and the target as a volume of each of its tanks, and then of its targets."""
    plan = read_settings(path, PlanFile)
    try:
        return plan, [tank.target_volume_m3(ship) for tank in (*plan.tanks, *plan.targets)]
    except InputError as error:
        raise InputError(f"{path}: {error}") from error

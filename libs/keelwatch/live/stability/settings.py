"""The keys of stability.toml."""

from typing import Self

from pydantic import Field, model_validator

from keelwatch.settings import Format, Settings, read_optional_settings
from keelwatch.ship import Ship

_MOST_STEPS = 360


class StabilitySettings(Settings):
    format: Format = 1
    horizon_min: float = Field(default=60.0, ge=1, le=1440)
    step_min: float = Field(default=1.0, gt=0)
    draft_tolerance_m: float | None = Field(default=None, gt=0, le=1)

    @model_validator(mode="after")
    def _has_few_enough_steps(self) -> Self:
        if not 1 <= self.horizon_min / self.step_min <= _MOST_STEPS:
            raise ValueError(f"horizon_min must be 1 to {_MOST_STEPS} times step_min")
        return self


def read_stability_settings(ship: Ship) -> StabilitySettings:
    """The ship's stability.toml, or the defaults if it has none."""
    return read_optional_settings(ship.folder / "stability.toml", StabilitySettings)

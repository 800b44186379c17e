"""The keys of ship.toml that restate the loading manual's limits, and what they are judged from."""

from typing import Annotated, Self

from pydantic import AfterValidator, Field, model_validator

from keelwatch.settings import Positive, Settings

Density = Annotated[float, Field(gt=0.1, le=10)]  # in t/m³
FillingLimit = Annotated[float, Field(gt=1, le=100)]  # in per cent, so 0.98 is a slip


def _is_a_range(fills_pct: tuple[float, float]) -> tuple[float, float]:
    if not (0 <= fills_pct[0] < fills_pct[1] <= 100 and fills_pct[1] > 1):
        raise ValueError("give the lower fill and then the higher, in per cent, such as [20, 80]")
    return fills_pct


FillRange = Annotated[tuple[float, float], AfterValidator(_is_a_range)]


class AttitudeLimits(Settings):
    """What is left out takes its default from the table of limits."""

    max_trim_by_head_m: float | None = Field(default=None, ge=0, le=30)
    max_trim_by_stern_m: float | None = Field(default=None, ge=0, le=30)
    max_list_deg: float | None = Field(default=None, gt=0, le=30)


class OperatingLimits(AttitudeLimits):
    """In harbour the same figures hold, unless `harbour` gives others."""

    harbour: AttitudeLimits = AttitudeLimits()
    max_cargo_fill_pct: FillingLimit | None = None
    max_cargo_density_t_m3: Density | None = None


class GrainTable(Settings):
    table: str
    includes_factor: bool  # whether the slack rows already have the Grain Code's 1.12


class BridgeView(Settings):
    """The eye at the conning position, and the top of the bow that hides the sea from it."""

    eye_x_m: float
    eye_z_m: Positive
    bow_x_m: float
    bow_z_m: Positive

    @model_validator(mode="after")
    def _looks_down_over_the_bow(self) -> Self:
        if self.eye_x_m >= self.bow_x_m or self.eye_z_m <= self.bow_z_m:
            raise ValueError(
                "the eye must be aft of the bow and above it. "
                "Measure from the aft perpendicular and the baseline"
            )
        return self


class Masthead(Settings):
    """The highest point of the ship."""

    x_m: float
    z_m: Positive


class ExposedDeck(Settings):
    """The decks and gangways on which ice would form, seen from above."""

    area_m2: Positive
    x_m: float
    z_m: Positive

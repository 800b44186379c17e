"""The tank shapes that ship.toml can describe."""

import math
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from keelwatch.settings import Positive, Settings
from keelwatch.tanks.solids import Point, is_simple

LengthUnit = Literal["m", "cm", "mm", "ft", "in"]
UNITS_M: dict[LengthUnit, float] = {"m": 1.0, "cm": 0.01, "mm": 0.001, "ft": 0.3048, "in": 0.0254}

_BILGE_CHORDS = 32


class BoxShape(Settings):
    kind: Literal["box"]
    y_min_m: float
    y_max_m: float
    z_min_m: float
    z_max_m: float

    @model_validator(mode="after")
    def _has_size(self) -> Self:
        if self.y_min_m >= self.y_max_m or self.z_min_m >= self.z_max_m:
            raise ValueError("y_min_m and z_min_m must be less than y_max_m and z_max_m")
        return self

    def outline(self) -> list[Point]:
        return [
            (self.y_min_m, self.z_min_m),
            (self.y_max_m, self.z_min_m),
            (self.y_max_m, self.z_max_m),
            (self.y_min_m, self.z_max_m),
        ]


class PrismShape(Settings):
    kind: Literal["prism"]
    section: list[Point] = Field(min_length=3, max_length=500)

    @model_validator(mode="after")
    def _encloses_an_area(self) -> Self:
        if not is_simple(self.section):
            raise ValueError("the section crosses itself or has no area. List its corners in order")
        return self

    def outline(self) -> list[Point]:
        return self.section


class BilgeShape(Settings):
    """From an inner bulkhead, along a flat bottom and round the bilge to the shell."""

    kind: Literal["bilge"]
    side: Literal["port", "starboard"]
    y_inner_m: float
    flat_breadth_m: float = Field(ge=0)
    radius_m: Positive
    height_m: Positive
    knuckle_height_m: Positive | None = None
    side_height_m: Positive | None = None

    def outline(self) -> list[Point]:
        knuckle_m = self.knuckle_height_m or self.height_m
        top_slope = ((self.side_height_m or self.height_m) - knuckle_m) / self.radius_m
        # Offsets are outboard of where the bilge starts. A low top cuts the bilge short.
        end = min(self._angle_at_top(knuckle_m, top_slope), math.pi / 2)
        step = end / _BILGE_CHORDS
        # Chords cut inside the arc; setting their corners out by this much restores its area.
        outset_m = self.radius_m * (1 + step**2 / 12)
        arc = [
            (outset_m * math.sin(k * step), self.radius_m - outset_m * math.cos(k * step))
            for k in range(1, _BILGE_CHORDS)
        ]
        shell_m = self.radius_m * math.sin(end)
        corners = [
            (-self.flat_breadth_m, 0.0),
            (0.0, 0.0),
            *arc,
            (shell_m, self.radius_m * (1 - math.cos(end))),
            (shell_m, knuckle_m + top_slope * shell_m),
            (0.0, knuckle_m),
            (-self.flat_breadth_m, self.height_m),
        ]
        outboard = 1 if self.side == "starboard" else -1
        return [
            (self.y_inner_m + outboard * (self.flat_breadth_m + y), round(z, 12))
            for y, z in corners
        ]

    def _angle_at_top(self, knuckle_m: float, top_slope: float) -> float:
        """Solve r (1 - cos a) = knuckle + slope r sin a."""
        cosine = (1 - knuckle_m / self.radius_m) / math.hypot(1, top_slope)
        return math.atan(top_slope) + math.acos(max(cosine, -1.0))


class MeshShape(Settings):
    """A closed STL surface, drawn in the ship's axes. `Ship.mesh` reads it."""

    kind: Literal["mesh"]
    file: str
    unit: LengthUnit = "m"


Shape = Annotated[BoxShape | PrismShape | BilgeShape | MeshShape, Field(discriminator="kind")]

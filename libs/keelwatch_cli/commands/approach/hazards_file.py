"""A terminal's hazards, as a file that is written once and used for every call there."""

from pathlib import Path
from typing import Self

from pydantic import Field, model_validator

from keelwatch.errors import InputError
from keelwatch.positions import parse_position
from keelwatch.settings import Format, Name, Settings, read_settings
from keelwatch_contracts.approach import Hazard, Position


class _Hazard(Settings):
    name: Name
    centre: str | None = None
    corners: tuple[str, ...] = Field(default=(), max_length=50)
    radius_m: float = Field(default=0.0, ge=0)

    @model_validator(mode="after")
    def _has_one_shape(self) -> Self:
        if (self.centre is None) == (not self.corners):
            raise ValueError("give it either a centre and radius_m, or corners")
        return self


class _File(Settings):
    format: Format
    hazards: tuple[_Hazard, ...] = Field(max_length=50)


def position(text: str, place: str) -> Position:
    try:
        return Position(**parse_position(text)._asdict())
    except InputError as error:
        raise InputError(f"{place}: {error}") from error


def read_hazards(path: Path) -> tuple[Hazard, ...]:
    return tuple(
        Hazard(
            name=hazard.name,
            points=tuple(
                position(text, f"{path}, hazards '{hazard.name}'")
                for text in hazard.corners or (hazard.centre or "",)
            ),
            radius_m=hazard.radius_m,
        )
        for hazard in read_settings(path, _File).hazards
    )

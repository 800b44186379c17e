"""The keys of approach.toml, and the ship model that they describe."""

import math
from dataclasses import dataclass, replace
from typing import Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from keelwatch.errors import InputError
from keelwatch.instruments.units import KNOT_M_S
from keelwatch.manoeuvring.conning.handling import Handling
from keelwatch.manoeuvring.conning.state import Crew
from keelwatch.manoeuvring.conning.telegraph import (
    STEP_NAMES,
    USUAL_STARTS,
    USUAL_STEPS_KN,
    Telegraph,
)
from keelwatch.manoeuvring.mmg import (
    BREADTH_SHARE,
    DRAFT_SHARE,
    Hull,
    Mmg,
    hull_in_ballast,
    resistance_at_scale,
)
from keelwatch.manoeuvring.models import TONNE_N, Kinematic, Model, Nomoto, SteeringGear
from keelwatch.manoeuvring.weather import DRAG_AHEAD, Windage
from keelwatch.settings import Format, Settings, read_settings
from keelwatch.ship import Ship

FILE_NAME = "approach.toml"
SPEEDS_KN = (0.5, 12.0)
ModelName = Literal["kinematic", "nomoto", "mmg"]
_OVERHANG_SHARE = 0.02  # of the ship's length, at each end
_BALLAST_TRIM_SHARE = -0.01
_FASTEST_STEP_KN = 30.0


class _Antenna(Settings):
    x_m: float
    y_m: float = 0.0


class _Nomoto(Settings):
    k: float = Field(default=0.9, ge=0.1, le=20)
    t: float = Field(default=0.8, ge=0.2, le=40)


class _Gear(Settings):
    dead_band_deg: float = Field(default=1.0, ge=0, le=5)
    rate_deg_s: float = Field(default=2.7, ge=1, le=10)
    limit_deg: float = Field(default=35.0, ge=20, le=45)


class _Windage(Settings):
    condition: Literal["loaded", "ballast"] = "loaded"
    front_m2: float | None = Field(default=None, ge=10, le=5000)
    side_m2: float | None = Field(default=None, ge=10, le=20_000)
    centre_x_m: float | None = None


class _Crew(Settings):
    """What is assumed until it has been measured."""

    delay_s: float = Field(default=20.0, ge=0, le=120)
    follows: Literal["course", "rudder"] = "course"


class Sea(Settings):
    """Significant heights at the top of sea states 4 and 5."""

    felt_above_m: float = Field(default=2.0, gt=0)
    most_m: float = Field(default=3.5, gt=0)


class _File(Settings):
    format: Format
    model: Literal["nomoto", "mmg"] = "mmg"
    speed_kn: float = Field(default=4.0, ge=SPEEDS_KN[0], le=SPEEDS_KN[1])
    draft_m: float | None = Field(default=None, ge=1, le=35)
    bow_x_m: float | None = None
    antenna: _Antenna
    nomoto: _Nomoto = _Nomoto()
    steering_gear: _Gear = _Gear()
    windage: _Windage = _Windage()
    sea: Sea = Sea()
    trim_m: float | None = Field(default=None, ge=-10, le=1)
    telegraph_kn: tuple[float, ...] = USUAL_STEPS_KN
    engine_starts: int = Field(default=USUAL_STARTS, ge=4, le=1000)
    crew: _Crew = _Crew()
    bow_thruster_t: float = Field(default=0.0, ge=0, le=100)
    tug_astern_t: float = Field(default=0.0, ge=0, le=250)

    @field_validator("telegraph_kn")
    @classmethod
    def _is_a_telegraph(cls, steps_kn: tuple[float, ...]) -> tuple[float, ...]:
        ahead, astern = sum(kn > 0 for kn in steps_kn), sum(kn < 0 for kn in steps_kn)
        if len(set(steps_kn)) < len(steps_kn):
            raise ValueError("give each step once")
        if not (min(ahead, astern) >= 1 and max(ahead, astern) <= len(STEP_NAMES)):
            raise ValueError(
                f"give 1 to {len(STEP_NAMES)} steps ahead, and as many astern as negative speeds"
            )
        if not all(kn == 0 or 1 <= abs(kn) <= _FASTEST_STEP_KN for kn in steps_kn):
            raise ValueError(
                f"give each step as a speed of 1 to {_FASTEST_STEP_KN:g} kn, not in rpm"
            )
        return tuple(sorted({0.0, *steps_kn}))

    @model_validator(mode="after")
    def _ballast_is_described(self) -> Self:
        windage = self.windage
        if windage.condition == "ballast" and not (self.draft_m and windage.side_m2):
            raise ValueError("in ballast, give draft_m and the windage's side_m2 too")
        return self


@dataclass(frozen=True)
class Vessel:
    """A ship as the approach sees it."""

    length_m: float
    breadth_m: float
    settings: _File

    @property
    def antenna_m(self) -> complex:
        """From midships."""
        return complex(self.settings.antenna.x_m - self.length_m / 2, self.settings.antenna.y_m)

    def model(self, name: ModelName | None = None) -> Model:
        settings, length_m, gear = self.settings, self.length_m, self.settings.steering_gear
        stem_m = length_m * (1 + _OVERHANG_SHARE)
        common: dict[str, Any] = {
            "length_m": length_m,
            "breadth_m": self.breadth_m,
            "bow_m": (settings.bow_x_m or stem_m) - length_m / 2,
            "gear": SteeringGear(
                *map(math.radians, (gear.dead_band_deg, gear.rate_deg_s, gear.limit_deg))
            ),
        }
        match name or settings.model:
            case "kinematic":
                return replace(Kinematic(**common), bow_m=0.0)
            case "nomoto":
                return Nomoto(**common, gain=settings.nomoto.k, lag=settings.nomoto.t)
        return Mmg(
            **common,
            draft_m=settings.draft_m or DRAFT_SHARE * length_m,
            resistance=resistance_at_scale(length_m, settings.speed_kn * KNOT_M_S),
            windage=self._windage(),
            hull=self._hull(),
        )

    @property
    def crew(self) -> Crew:
        return Crew(self.settings.crew.delay_s, self.settings.crew.follows == "rudder")

    def handling(self, name: ModelName | None = None) -> Handling:
        settings = self.settings
        return Handling.of(
            self.model(name),
            Telegraph(settings.telegraph_kn, settings.engine_starts),
            settings.bow_thruster_t * TONNE_N,
            settings.tug_astern_t * TONNE_N,
        )

    def _hull(self) -> Hull:
        settings = self.settings
        if settings.windage.condition == "loaded" or settings.draft_m is None:
            return Hull()
        trim_m = _BALLAST_TRIM_SHARE * self.length_m if settings.trim_m is None else settings.trim_m
        return hull_in_ballast(self.length_m, settings.draft_m, trim_m)

    def _windage(self) -> Windage:
        """What is not given is that of a loaded tanker with its house aft."""
        given, length_m = self.settings.windage, self.length_m
        return Windage(
            front_m2=given.front_m2 or 0.11 * length_m * self.breadth_m,
            side_m2=given.side_m2 or 0.045 * length_m**2,
            centre_m=(given.centre_x_m or 0.42 * length_m) - length_m / 2,
            length_m=length_m * (1 + 2 * _OVERHANG_SHARE),
            drag_ahead=DRAG_AHEAD[given.condition],
        )


def default_vessel(length_m: float = 150.0, **keys: Any) -> Vessel:
    """KVLCC2, scaled. `keys` are any of those of approach.toml."""
    usual = {"format": 1, "bow_x_m": length_m, "antenna": {"x_m": 0.15 * length_m}}
    return Vessel(length_m, BREADTH_SHARE * length_m, _File.model_validate(usual | keys))


def read_vessel(ship: Ship) -> Vessel:
    path = ship.folder / FILE_NAME
    if not path.exists():
        raise InputError(
            f"{path}: there is no such file, so this ship has no approach guidance. "
            "Write it as docs/approach.md shows, and restart Keelwatch."
        )
    settings = read_settings(path, _File)
    length_m, breadth_m = ship.particulars.lpp_m, ship.particulars.breadth_m
    for key, x_m, least, most in (
        ("bow_x_m", settings.bow_x_m, 0.9, 1.15),
        ("antenna, x_m", settings.antenna.x_m, -0.1, 1.15),
        ("windage, centre_x_m", settings.windage.centre_x_m, 0.2, 0.8),
    ):
        if x_m is not None and not least * length_m <= x_m <= most * length_m:
            raise InputError(
                f"{path}, {key}: should be from {least * length_m:.0f} to {most * length_m:.0f}, "
                f"not {x_m:g}. Measure it forward from the aft perpendicular."
            )
    if abs(settings.antenna.y_m) > 0.6 * breadth_m:
        raise InputError(
            f"{path}, antenna, y_m: lies outside the ship. Measure it from the centreline."
        )
    return Vessel(length_m, breadth_m, settings)

"""The cargo figure from two draft surveys, and the file that keeps the first."""

from collections.abc import Mapping
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from pydantic import AwareDatetime, Field

from keelwatch.errors import InputError, check_range
from keelwatch.settings import Format, Name, Positive, Settings, read_settings
from keelwatch.ship import Ship
from keelwatch.ship.particulars import Tank
from keelwatch.stability.booklet import Hydrostatics
from keelwatch.stability.loading import SOLID, Loading
from keelwatch.stability.survey import Survey

_GROUPS = {"ballast": "Ballast", "void": "Ballast", "fuel": "Bunkers", "fresh-water": "Fresh water"}
DEDUCTIBLES = ("Ballast", "Bunkers", "Fresh water", "Other liquids")
_LEAST_CONSTANT = -0.02  # of the lightship: a ship does not grow lighter


class NetSurvey(Settings):
    """A survey less all that is not cargo and can change. It is also the saved file."""

    format: Format = 1
    ship: str
    time: AwareDatetime
    displacement_t: Positive
    deductibles_t: dict[Name, float] = Field(default_factory=dict)
    queries: tuple[str, ...] = ()

    @property
    def net_displacement_t(self) -> float:
        return self.displacement_t - sum(self.deductibles_t.values())


class CargoFigure(NamedTuple):
    cargo_t: float  # loaded; negative if discharged
    constant_t: float  # what the lighter survey has above the lightship, any cargo included
    queries: tuple[str, ...]


def deductible_of(tank: Tank) -> str | None:
    """Which of `DEDUCTIBLES` a tank counts under. None for cargo and slops."""
    return None if tank.carries_cargo else _GROUPS.get(tank.use, "Other liquids")


def deductibles_t(ship: Ship, loading: Loading) -> dict[str, float]:
    """Ballast, bunkers, fresh water and other liquids. Stores are part of the constant."""
    found = dict.fromkeys(DEDUCTIBLES, 0.0)
    for id, liquid in loading.tanks.items():
        if name := deductible_of(ship.tank(id)):
            found[name] += liquid.mass_t
    for id, bulk in loading.holds.items():
        if loading.stows.get(id, SOLID).liquid:
            found["Ballast"] += bulk.mass_t
    return found


def net_survey(
    hull: Hydrostatics, survey: Survey, deducted_t: Mapping[str, float], time: datetime
) -> NetSurvey:
    """Raises `InputError` for a deductible that is negative, or more than the ship weighs."""
    for name, mass_t in deducted_t.items():
        check_range(f"the deductible '{name}'", mass_t, 0, survey.displacement_t, "t")
    queries = survey.doubts
    over_t = sum(deducted_t.values()) - survey.deadweight_t
    if over_t > -_LEAST_CONSTANT * hull.lightship.mass_t:
        queries += (
            f"the deductibles are {over_t:,.0f} t more than the deadweight. "
            "Sound the tanks, and read the marks again",
        )
    return NetSurvey(
        ship=hull.ship.id,
        time=time,
        displacement_t=survey.displacement_t,
        deductibles_t=dict(deducted_t),
        queries=queries,
    )


def cargo_figure(hull: Hydrostatics, initial: NetSurvey, final: NetSurvey) -> CargoFigure:
    """The difference of the two net displacements. A query on either is a query on the figure."""
    return cargo_between(hull.lightship.mass_t, initial, final)


def cargo_between(lightship_t: float, initial: NetSurvey, final: NetSurvey) -> CargoFigure:
    """As `cargo_figure`, with no tables."""
    if initial.ship != final.ship:
        raise InputError(
            f"the initial survey is of '{initial.ship}', not '{final.ship}'. Give this ship's."
        )
    nets_t = initial.net_displacement_t, final.net_displacement_t
    queries = [f"in the initial survey, {query}" for query in initial.queries]
    queries += final.queries
    deducted = [name for name, mass_t in initial.deductibles_t.items() if mass_t]
    if forgotten := [name for name in deducted if name not in final.deductibles_t]:
        queries.append(f"only the initial survey deducts {', '.join(forgotten)}. Give each, or 0")
    if initial.deductibles_t.get("Ballast") and final.deductibles_t == initial.deductibles_t:
        queries.append(
            "both surveys deduct exactly the same ballast and bunkers. Check that the final one "
            "has the tanks as they are now"
        )
    return CargoFigure(nets_t[1] - nets_t[0], min(nets_t) - lightship_t, tuple(queries))


def read_survey(path: Path) -> NetSurvey:
    """What `write_survey` wrote."""
    return read_settings(path, NetSurvey)


def write_survey(path: Path, survey: NetSurvey) -> None:
    """An old file is never overwritten."""
    import tomlkit  # slow to import, and seldom used

    try:
        with path.open("x", encoding="utf-8") as file:
            file.write(tomlkit.dumps(survey.model_dump()))
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}. Choose another name.") from error

"""A loading condition's file, with the booklet's approved answers if it has them."""

from collections.abc import Mapping
from pathlib import Path
from typing import Literal, NamedTuple, Self

from pydantic import Field, model_validator

from keelwatch.errors import InputError, suggest
from keelwatch.settings import Format, Name, Settings, read_settings
from keelwatch.ship import Ship
from keelwatch.stability.booklet import Booklet
from keelwatch.stability.loading import (
    SEA_WATER_T_M3,
    Bulk,
    Liquid,
    Loading,
    Mode,
    Weight,
    usual_density_t_m3,
)


class TankEntry(Settings):
    mass_t: float | None = Field(default=None, ge=0)
    volume_m3: float | None = Field(default=None, ge=0)
    fill_pct: float | None = Field(default=None, ge=0, le=101)
    density_t_m3: float | None = Field(default=None, gt=0.4, lt=3)
    free_surface: Literal["actual", "max"] = "actual"

    @model_validator(mode="after")
    def _has_one_quantity(self) -> Self:
        if [self.mass_t, self.volume_m3, self.fill_pct].count(None) != 2:
            raise ValueError("give one of mass_t, volume_m3 and fill_pct")
        return self


class HoldEntry(Settings):
    mass_t: float = Field(ge=0)
    stowage_factor_m3_t: float = Field(gt=0.1, lt=10)


class ApprovedLever(Settings):
    heel_deg: float
    gz_m: float


class ApprovedStation(Settings):
    x_m: float
    shear_kn: float | None = None
    bending_knm: float | None = None


class Approved(Settings):
    displacement_t: float | None = None
    lcg_m: float | None = None
    vcg_m: float | None = None
    draft_fore_m: float | None = None
    draft_aft_m: float | None = None
    heel_deg: float | None = None
    gm_m: float | None = None
    area_0_30_m_rad: float | None = None
    area_0_40_m_rad: float | None = None
    flooding_angle_deg: float | None = None
    gz: tuple[ApprovedLever, ...] = ()
    strength: tuple[ApprovedStation, ...] = ()


class _File(Settings):
    format: Format = 1
    name: Name | None = None
    mode: Mode = "sea"
    water_density_t_m3: float = Field(default=SEA_WATER_T_M3, ge=0.99, le=1.05)
    tanks: dict[str, TankEntry] = Field(default_factory=dict)
    holds: dict[str, HoldEntry] = Field(default_factory=dict)
    weights: tuple[Weight, ...] = ()
    approved: Approved | None = None


class ConditionFile(NamedTuple):
    loading: Loading
    approved: Approved | None


def condition_files(ship: Ship) -> dict[str, Path]:
    """The files in the ship's `conditions` folder, by name."""
    paths = sorted((ship.folder / "conditions").glob("*.[tT][oO][mM][lL]"))
    return {path.stem: path for path in paths if not path.name.startswith(".")}


def find_condition(ship: Ship, name: str) -> Path:
    """A path, or the name of a file in the ship's `conditions` folder."""
    for path in (Path(name).expanduser(), ship.path(name), ship.path(f"conditions/{name}")):
        if path.is_file():
            return path
    files = condition_files(ship)
    if name not in files:
        raise InputError(
            f"'{name}' is no file, and is not in {ship.folder / 'conditions'}. "
            f"{suggest(Path(name).stem, files)}"
        )
    return files[name]


def read_condition(booklet: Booklet, name: str | Path) -> Loading:
    """The loading in a file, or in the ship's condition of that name."""
    return read_condition_file(booklet, find_condition(booklet.ship, str(name))).loading


def read_condition_file(booklet: Booklet, path: Path) -> ConditionFile:
    """A file's loading, checked against the ship, and its approved figures if it has any."""
    file = read_settings(path, _File)
    if not file.model_fields_set:
        raise InputError(f"{path}: it is empty. For the light ship, give it just a name.")
    try:
        loading = Loading(
            tanks={name: liquid_of(booklet, name, entry) for name, entry in file.tanks.items()},
            holds={name: Bulk(e.mass_t, e.stowage_factor_m3_t) for name, e in file.holds.items()},
            weights=file.weights,
            mode=file.mode,
            water_density_t_m3=file.water_density_t_m3,
            name=file.name or path.stem,
        )
        booklet.stowage.check(loading)
    except InputError as error:
        raise InputError(f"{path}: {error}") from error
    return ConditionFile(loading, file.approved)


def liquid_of(booklet: Booklet, tank_id: str, entry: TankEntry) -> Liquid:
    """A tank's entry as a mass and a density, whichever way its quantity was given."""
    usual_t_m3 = usual_density_t_m3(booklet.ship.tank(tank_id))
    density_t_m3 = entry.density_t_m3 or usual_t_m3
    volume_m3 = entry.volume_m3 or (entry.fill_pct or 0) * booklet.tanks[tank_id].capacity_m3 / 100
    if density_t_m3 is None and (entry.mass_t or volume_m3 or entry.free_surface == "max"):
        raise InputError(f"tank '{tank_id}' has no density. Give its density_t_m3.")
    density_t_m3 = density_t_m3 or 1.0  # of nothing
    return Liquid(entry.mass_t or volume_m3 * density_t_m3, density_t_m3, entry.free_surface)


def write_condition(path: Path, loading: Loading, name: str) -> None:
    """Write a new file that `read_condition` reads back. An old one is never overwritten."""
    import tomlkit  # slow to import, and seldom used

    def rows(entries: Mapping[str, Liquid | Bulk]) -> dict[str, object]:
        tables: dict[str, object] = {}
        for id, entry in entries.items():
            if entry.mass_t or (isinstance(entry, Liquid) and entry.free_surface == "max"):
                tables[id] = row = tomlkit.inline_table()
                for key, value in entry._asdict().items():
                    row[key] = value if isinstance(value, str) else round(value, 6)
        return tables

    document = {
        "format": 1,
        "name": name,
        "mode": loading.mode,
        "water_density_t_m3": loading.water_density_t_m3,
        "tanks": rows(loading.tanks),
        "holds": rows(loading.holds),
        "weights": [weight.model_dump(exclude_none=True) for weight in loading.weights],
    }
    try:
        with path.open("x", encoding="utf-8") as file:
            file.write(tomlkit.dumps(document))
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}. Choose another name.") from error

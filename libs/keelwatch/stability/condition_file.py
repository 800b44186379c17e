"""A loading condition's file, with the booklet's approved answers if it has them."""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Literal, NamedTuple, Self, TypeVar

from pydantic import BeforeValidator, Field, model_validator

from keelwatch.errors import InputError, suggest
from keelwatch.settings import Format, Name, Settings, read_settings
from keelwatch.ship import Ship
from keelwatch.stability.booklet import Booklet
from keelwatch.stability.loading import (
    REPOSES_DEG,
    SEA_WATER_T_M3,
    SOLID,
    Bulk,
    FreeSurface,
    Liquid,
    Loading,
    Mode,
    Port,
    Stow,
    Weight,
    Zone,
    usual_density_t_m3,
)


def _is_a_free_surface(value: object) -> object:
    is_moment = isinstance(value, int | float) and not isinstance(value, bool) and value >= 0
    if not is_moment and value not in ("actual", "max", "shift"):
        raise ValueError(f"should be 'actual', 'max', 'shift' or a moment in t·m, not {value!r}")
    return value


_FreeSurface = Annotated[FreeSurface, BeforeValidator(_is_a_free_surface)]


class TankEntry(Settings):
    mass_t: float | None = Field(default=None, ge=0)
    volume_m3: float | None = Field(default=None, ge=0)
    fill_pct: float | None = Field(default=None, ge=0, le=101)
    density_t_m3: float | None = Field(default=None, gt=0.4, lt=3)
    free_surface: _FreeSurface = "actual"

    @model_validator(mode="after")
    def _has_one_quantity(self) -> Self:
        if [self.mass_t, self.volume_m3, self.fill_pct].count(None) != 2:
            raise ValueError("give one of mass_t, volume_m3 and fill_pct")
        return self


class HoldEntry(TankEntry):
    """Cargo has a stowage factor. Liquid has a density, and is given as in a tank."""

    stowage_factor_m3_t: float | None = Field(default=None, gt=0.1, lt=10)
    grain: bool | None = None
    repose_deg: float | None = Field(default=None, ge=REPOSES_DEG[0], le=REPOSES_DEG[1])

    @model_validator(mode="after")
    def _is_solid_or_liquid(self) -> Self:
        if (self.stowage_factor_m3_t is None) == (self.density_t_m3 is None):
            raise ValueError("give stowage_factor_m3_t for cargo, or density_t_m3 for a liquid")
        if self.density_t_m3 is None and "free_surface" in self.model_fields_set:
            raise ValueError("only a liquid has a free_surface. Give its density_t_m3")
        return self


_Entry = TypeVar("_Entry", bound=TankEntry)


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


def _in_lower_case(word: object) -> object:
    return word.strip().casefold() if isinstance(word, str) else word


class _File(Settings):
    format: Format = 1
    name: Name | None = None
    mode: Annotated[Mode, BeforeValidator(_in_lower_case)] = "sea"
    water_density_t_m3: float = Field(default=SEA_WATER_T_M3, ge=0.99, le=1.05)
    zone: Zone = "summer"
    sag_m: float | None = None
    ice: bool = False
    free_surface: Literal["actual", "shift"] = "actual"  # of each liquid that gives none itself
    port: Port = Port()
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
    tanks = {id: _with_default(entry, file) for id, entry in file.tanks.items()}
    stows = {id: _stow_of(_with_default(entry, file)) for id, entry in file.holds.items()}
    try:
        loading = Loading(
            tanks={name: liquid_of(booklet, name, entry) for name, entry in tanks.items()},
            holds={name: _bulk_of(booklet, name, entry) for name, entry in file.holds.items()},
            stows={id: stow for id, stow in stows.items() if stow != SOLID},
            weights=file.weights,
            mode=file.mode,
            water_density_t_m3=file.water_density_t_m3,
            name=file.name or path.stem,
            zone=file.zone,
            port=file.port,
            sag_m=file.sag_m,
            ice=file.ice,
        )
        booklet.stowage.check(loading)
    except InputError as error:
        raise InputError(f"{path}: {error}") from error
    return ConditionFile(loading, file.approved)


def _with_default(entry: _Entry, file: _File) -> _Entry:
    if "free_surface" in entry.model_fields_set:
        return entry
    return entry.model_copy(update={"free_surface": file.free_surface})


def _bulk_of(booklet: Booklet, id: str, entry: HoldEntry) -> Bulk:
    booklet.stowage.number("hold", id)
    factor_m3_t = entry.stowage_factor_m3_t or 1 / (entry.density_t_m3 or 1.0)
    volume_m3 = entry.volume_m3 or (entry.fill_pct or 0) * booklet.holds[id].capacity_m3 / 100
    return Bulk(entry.mass_t or volume_m3 / factor_m3_t, factor_m3_t)


def _stow_of(entry: HoldEntry) -> Stow:
    liquid = entry.density_t_m3 is not None
    return Stow(entry.grain, liquid, entry.repose_deg, entry.free_surface if liquid else "actual")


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

    def inline(keys: Mapping[str, object]) -> object:
        row = tomlkit.inline_table()
        for key, value in keys.items():
            if value is not None:
                row[key] = round(value, 6) if isinstance(value, float) else value
        return row

    def hold(bulk: Bulk, stow: Stow) -> object:
        if stow.liquid:
            return inline(
                Liquid(bulk.mass_t, 1 / bulk.stowage_factor_m3_t, stow.free_surface)._asdict()
            )
        return inline(bulk._asdict() | {"grain": stow.grain, "repose_deg": stow.repose_deg})

    voyage = {
        "zone": loading.zone if loading.zone != "summer" else None,
        "sag_m": loading.sag_m,
        "ice": loading.ice or None,
        "port": loading.port.model_dump(exclude_defaults=True) or None,
    }
    document = {
        "format": 1,
        "name": name,
        "mode": loading.mode,
        "water_density_t_m3": loading.water_density_t_m3,
        **{key: value for key, value in voyage.items() if value is not None},
        "tanks": {
            id: inline(liquid._asdict())
            for id, liquid in loading.tanks.items()
            if liquid.mass_t or liquid.free_surface not in ("actual", "shift")
        },
        "holds": {
            id: hold(bulk, loading.stows.get(id, SOLID))
            for id, bulk in loading.holds.items()
            if bulk.mass_t
        },
        "weights": [
            weight.model_dump(
                exclude_none=True, exclude=set() if weight.side_area_m2 else {"side_area_m2"}
            )
            for weight in loading.weights
        ],
    }
    try:
        with path.open("x", encoding="utf-8") as file:
            file.write(tomlkit.dumps(document))
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}. Choose another name.") from error

"""Writing the tables that geometry gives into a ship folder."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import count
from pathlib import Path
from typing import Any, NamedTuple

import tomlkit

from keelwatch.commissioning.files import write_whole
from keelwatch.errors import InputError
from keelwatch.hull.booklet import Grid, Position, bonjean_sheet, heeled_sheets, hydrostatic_sheet
from keelwatch.hull.capacity import capacity_sheet
from keelwatch.hull.mesh import Mesh
from keelwatch.hull.sheets import Sheet
from keelwatch.ship import Ship
from keelwatch.ship.particulars import Compartment, Tank
from keelwatch.ship.subdivision import HullFile
from keelwatch.toml_text import read_toml_text

_HULL_TABLES = ("hydrostatics", "cross_curves", "bonjean", "deck_edge_angles")
_HEELED_TABLES = {"cross_curves", "deck_edge_angles", "flooding_angles"}


class Hull(NamedTuple):
    mesh: Mesh
    grid: Grid
    openings_m: Sequence[Position] = ()


class Target(NamedTuple):
    """A table that geometry can give, and where ship.toml names it."""

    group: str  # "tables", "tanks" or "holds"
    key: str  # the key under [tables], or the tank's or hold's id
    file: str


def find_targets(ship: Ship, hull: Hull | None) -> list[Target]:
    """Every table that can be built, in the file that ship.toml names, or else in a new one."""
    particulars = ship.particulars
    keys = [*_HULL_TABLES, *(["flooding_angles"] if hull.openings_m else [])] if hull else []
    targets = [
        Target("tables", key, getattr(particulars.tables, key) or f"{key}.csv") for key in keys
    ]
    parts = list(_compartments(ship))
    taken = {_folded(ship, part.table) for _, part in parts if part.table}
    for group, part in parts:
        if part.shape:
            file = part.table or _free_name(ship, group, part.id, taken)
            targets.append(Target(group, part.id, file))
    return targets


def build_sheets(
    ship: Ship,
    hull: Hull | None,
    targets: Sequence[Target],
    on_progress: Callable[[int, int], None] = lambda done, total: None,
) -> dict[Target, Sheet]:
    """Work out the tables. Nothing is written."""
    _check_files(ship, targets)
    keys = {target.key for target in targets if target.group == "tables"}
    rows = len(hull.grid.trims_m) * len(hull.grid.drafts_m) if hull and keys & _HEELED_TABLES else 0
    total = rows + len(targets)
    steps = iter(range(1, total + 1))

    def advance() -> None:
        on_progress(next(steps), total)

    parts = {(group, part.id): part for group, part in _compartments(ship)}
    sheets: dict[Target, Sheet] = {}
    of_hull: dict[str, Sheet] = {}
    if hull and rows:
        of_hull |= heeled_sheets(hull.mesh, ship.particulars, hull.grid, hull.openings_m, advance)
    if hull and "hydrostatics" in keys:
        of_hull["hydrostatics"] = hydrostatic_sheet(hull.mesh, ship.particulars, hull.grid)
    if hull and "bonjean" in keys:
        of_hull["bonjean"] = bonjean_sheet(hull.mesh, ship.particulars)
    for target in targets:
        part = parts.get((target.group, target.key))
        sheets[target] = _compartment_sheet(ship, part) if part else of_hull[target.key]
        advance()
    return sheets


def save_sheets(ship: Ship, sheets: Mapping[Target, Sheet]) -> None:
    """Write the tables, and then name them in ship.toml, which keeps its comments."""
    settings_file = ship.folder / "ship.toml"
    before = read_toml_text(settings_file)
    document: Any = tomlkit.parse(before)
    for (group, key, file), sheet in sheets.items():
        write_whole(ship.path(file), sheet.csv())
        if group == "tables":
            document.setdefault("tables", tomlkit.table()).setdefault(key, file)
        else:
            ids = [part.id for part in getattr(ship.particulars, group)]
            document[group][ids.index(key)].setdefault("table", file)
    if (after := tomlkit.dumps(document)) != before:
        write_whole(settings_file, after)


def save_hull(ship: Ship, hull: HullFile, openings_m: Sequence[Position]) -> None:
    """Name the hull in ship.toml, after copying its file into the folder if it is elsewhere.

    The openings are listed too, on both sides, unless ship.toml has its own list.
    """
    settings_file = ship.folder / "ship.toml"
    before = read_toml_text(settings_file)
    document: Any = tomlkit.parse(before)
    keys = hull.model_dump(exclude_defaults=True) | {"file": _in_the_folder(ship, Path(hull.file))}
    if ship.particulars.hull != HullFile(**keys):
        document.pop("hull", None)
        document["hull"] = tomlkit.inline_table()
        document["hull"].update(keys)
    if openings_m and "openings" not in document:
        points_m = dict.fromkeys(
            (x, side * y + 0.0, z) for x, y, z in openings_m for side in (1, -1)
        )
        document["openings"] = [
            {"id": f"Opening {number}", "kind": "unprotected", "x_m": x, "y_m": y, "z_m": z}
            for number, (x, y, z) in enumerate(points_m, 1)
        ]
    if (after := tomlkit.dumps(document)) != before:
        write_whole(settings_file, after)


def _in_the_folder(ship: Ship, path: Path) -> str:
    """A deployment takes only the folder. No file that is there is overwritten."""
    if path.resolve().is_relative_to(ship.folder.resolve()):
        return path.resolve().relative_to(ship.folder.resolve()).as_posix()
    try:
        data = path.read_bytes()
        names = (f"hull{'' if number == 1 else f'-{number}'}{path.suffix}" for number in count(1))
        copy = next(p for p in map(ship.path, names) if not p.exists() or p.read_bytes() == data)
        copy.write_bytes(data)
    except OSError as error:
        raise InputError(f"{error.filename}: {error.strerror}. Check the disk.") from error
    return copy.name


def _check_files(ship: Ship, targets: Sequence[Target]) -> None:
    owners: dict[str, Target] = {}
    for target in targets:
        first = owners.setdefault(_folded(ship, target.file), target)
        if first != target or not target.file.casefold().endswith(".csv"):
            raise InputError(
                f"{ship.folder / 'ship.toml'}: the table of '{target.key}' cannot be written to "
                f"{target.file}. Give it a .csv file of its own."
            )


def _compartments(ship: Ship) -> Iterator[tuple[str, Compartment]]:
    for group in ("tanks", "holds"):
        yield from ((group, part) for part in getattr(ship.particulars, group))


def _compartment_sheet(ship: Ship, part: Compartment) -> Sheet:
    mesh = ship.mesh(part)
    gauge = part.gauge if isinstance(part, Tank) else None
    return capacity_sheet(mesh, gauge.z_m if gauge else float(mesh.low_m[2]), part.permeability)


def _folded(ship: Ship, file: str) -> str:
    """Names that differ only in case are one file on Windows."""
    return str(ship.path(file).resolve()).casefold()


def _free_name(ship: Ship, group: str, part_id: str, taken: set[str]) -> str:
    stem = re.sub(r"[^\w-]+", "_", part_id)[:60]
    file, number = f"{group}/{stem}.csv", 1
    while _folded(ship, file) in taken:
        number += 1
        file = f"{group}/{stem}-{number}.csv"
    taken.add(_folded(ship, file))
    return file

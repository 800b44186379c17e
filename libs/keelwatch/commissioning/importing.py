"""Putting clean tables into a ship folder, and naming them in ship.toml. Nothing is lost."""

import csv
import io
import json
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple

import tomlkit
from tomlkit.exceptions import TOMLKitError

from keelwatch.commissioning.clean_tables import SOUNDINGS, CleanTable
from keelwatch.commissioning.files import write_whole
from keelwatch.errors import InputError
from keelwatch.settings import validate
from keelwatch.ship import Ship
from keelwatch.ship.particulars import Particulars, Tables
from keelwatch.tables.options import TableOptions
from keelwatch.tables.reader import Table, label
from keelwatch.text import read_bytes
from keelwatch.toml_text import read_toml_text

_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods", ".pdf", ".dat", ".prn")
_MOST_FILES = 2000
_END = r"(?i)\b{} end:? *x? *=? *(-?\d+(?:\.\d+)?) ?m\b"


class NewTank(NamedTuple):
    """What ship.toml needs of a tank that it does not have yet."""

    id: str | None = None
    use: str | None = None
    x_aft_m: float | None = None
    x_fore_m: float | None = None


def source_files(source: Path) -> list[Path]:
    if not source.is_dir():
        return [source]
    files = []
    for path in source.rglob("*"):
        if path.suffix.casefold() in _SUFFIXES and path.is_file() and path.name[0] not in "~.":
            files.append(path)
            if len(files) > _MOST_FILES:
                raise InputError(f"{source}: more than {_MOST_FILES} files. Give a smaller folder.")
    if not files:
        raise InputError(f"{source}: no tables there. They end in .csv, .tsv, .txt or .xlsx.")
    return sorted(files)


def with_particulars(options: TableOptions, ship: Ship) -> TableOptions:
    """The ship's length and its frames are known, so need not be given again."""
    frames = tuple((float(frame.number), frame.x_m) for frame in ship.particulars.frames)
    lpp_m = options.lpp_m or ship.particulars.lpp_m
    return replace(options, lpp_m=lpp_m, frames=options.frames or frames)


@dataclass
class Placed:
    file: str  # within the ship folder
    to_do: str | None = None


class Importer:
    def __init__(self, ship: Ship, new_tank: NewTank, may_replace: bool) -> None:
        self._ship, self._new_tank, self._may_replace = ship, new_tank, may_replace
        self._path = ship.folder / "ship.toml"
        self._text = read_toml_text(self._path)
        try:
            self._document: Any = tomlkit.parse(self._text)
        except TOMLKitError as error:
            raise InputError(f"{self._path}: {error}. Correct it.") from error
        self._written: dict[str, str] = {}
        self._additions = ""

    def place(self, clean: CleanTable, is_alone: bool) -> Placed:
        """`is_alone` says that it is its file's only table."""
        if clean.kind == SOUNDINGS:
            return self._place_soundings(clean, is_alone)
        file = f"{clean.kind}.csv"
        if clean.kind in Tables.model_fields:
            self._write(clean, file, getattr(self._ship.particulars.tables, clean.kind or ""))
            self._document.setdefault("tables", tomlkit.table())[clean.kind] = file
        elif clean.kind == "lightship" and (lightship := self._ship.particulars.lightship):
            self._write(clean, file, lightship.distribution)
            self._document["lightship"]["distribution"] = file
        else:
            self._write(clean, file, None)
            if clean.kind == "lightship":
                return Placed(file, f'add [lightship] to ship.toml, with distribution = "{file}"')
        return Placed(file)

    def finish(self) -> None:
        text = tomlkit.dumps(self._document)
        if self._additions:
            text = text.rstrip("\n") + "\n" + self._additions
        if text != self._text:
            try:
                data = tomlkit.parse(text).unwrap()
            except TOMLKitError as error:
                raise InputError(
                    f"{self._path}: tanks cannot be added to a list in brackets. "
                    "Write each under its own [[tanks]]."
                ) from error
            validate(data, Particulars, f"{self._path} was left as it is. In what would be added")
            write_whole(self._path, text)

    def _place_soundings(self, clean: CleanTable, is_alone: bool) -> Placed:
        names = [self._new_tank.id] if self._new_tank.id else list(_names(clean.source, is_alone))
        for group in ("tanks", "holds"):
            for index, part in enumerate(getattr(self._ship.particulars, group)):
                known = {part.id, f"{group[:-1]} {part.id}", part.name or part.id}
                if {*map(_folded, known)} & {*map(_folded, names)}:
                    file = f"{group}/{_file_name(part.id)}.csv"
                    self._write(clean, file, part.table)
                    self._document[group][index]["table"] = file
                    return Placed(file)
        is_hold = self._new_tank.use == "hold" or (
            not self._new_tank.use and re.search(r"(?i)(?<![a-z])hold(?![a-z])", " ".join(names))
        )
        group = "holds" if is_hold else "tanks"
        file = f"{group}/{_file_name(names[0])}.csv"
        self._write(clean, file, None)
        return Placed(file, self._add(group, names[0], file, clean.source))

    def _add(self, group: str, part_id: str, file: str, table: Table) -> str | None:
        """Add the tank, or as comments if something that only the user knows is missing."""
        given = self._new_tank
        keys: dict[str, str | float | None] = {"id": part_id}
        keys |= {"use": given.use} if group == "tanks" else {}
        for key, end, x_m in (
            ("x_aft_m", "aft", given.x_aft_m),
            ("x_fore_m", "fore", given.x_fore_m),
        ):
            stated = re.search(_END.format(end), " ".join(table.titles))
            keys[key] = float(stated[1]) if stated and x_m is None else x_m
        keys["table"] = file
        missing = [key for key, value in keys.items() if value is None]
        spelt = {
            k: "?" if v is None else json.dumps(v, ensure_ascii=False) for k, v in keys.items()
        }
        lines = [f"[[{group}]]", *(f"{key} = {value}" for key, value in spelt.items())]
        if not missing or f"# table = {spelt['table']}" not in self._text:
            self._additions += "\n" + "".join(f"{'# ' * bool(missing)}{line}\n" for line in lines)
        if not missing:
            return None
        needs = " and ".join(missing)
        return f"at the end of ship.toml, give '{part_id}' its {needs}, and remove the # signs"

    def _write(self, clean: CleanTable, file: str, named_now: str | None) -> None:
        path, where = self._ship.path(file), clean.source.where
        if other := self._written.get(file.casefold()):
            raise InputError(
                f"{where}: {other} is already {file}. Rename one, or import it alone with --tank."
            )
        text = io.StringIO()
        csv.writer(text, lineterminator="\n").writerows(clean.rows)
        if not path.exists() or read_bytes(path) != text.getvalue().encode():
            if path.exists() and path.samefile(clean.source.path):
                raise InputError(
                    f"{where}: its clean copy would overwrite it. Move it out of the ship folder."
                )
            names = filter(None, (file, named_now))
            taken = next((name for name in names if self._ship.path(name).exists()), None)
            if taken and not self._may_replace:
                raise InputError(
                    f"{where}: the ship already has {taken}. Give --replace to use this instead."
                )
            write_whole(path, text.getvalue())
        self._written[file.casefold()] = where


def _names(table: Table, is_alone: bool) -> Iterator[str]:
    """What its tank may be called, the likeliest first."""
    if is_alone:
        yield table.path.stem[:80]
    yield label(table)


def _folded(name: str) -> str:
    """`No. 1 (P)` is `1P`, and `1.1` is not `11`."""
    plain = re.sub(r"\bno\b\.?", "", name.casefold().replace("_", " "))
    return re.sub(r"\W", "", re.sub(r"(?<=\d)\W+(?=\d)", "_", plain)) or name


def _file_name(part_id: str) -> str:
    return re.sub(r"[^\w.-]+", "-", part_id).strip(".-") or "tank"

"""Putting clean tables into a ship folder, and naming them in ship.toml. Nothing is lost."""

import csv
import io
import json
import re
import tomllib
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple

import tomlkit
from tomlkit.exceptions import TOMLKitError

from keelwatch.commissioning.books.facts import TankFacts, stated_facts
from keelwatch.commissioning.clean_tables import GRAIN, SOUNDINGS, CleanTable
from keelwatch.commissioning.files import write_whole
from keelwatch.errors import InputError
from keelwatch.settings import validate
from keelwatch.ship import Ship
from keelwatch.ship.particulars import Hold, Particulars, Tables, Tank
from keelwatch.tables.layout.names import folded
from keelwatch.tables.options import TableOptions
from keelwatch.tables.reader import label
from keelwatch.text import read_bytes
from keelwatch.toml_text import read_toml_text

_SUFFIXES = (
    *(".csv", ".tsv", ".txt", ".dat", ".prn", ".pdf", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods"),
    # These may well hold tables, so they are refused by name, with what to do.
    *(".json", ".db", ".sqlite", ".mdb", ".accdb", ".tif", ".tiff", ".jpg", ".jpeg", ".png"),
)
_MOST_FILES = 2000
_NEEDED = {"tanks": ("use", "x_aft_m", "x_fore_m"), "holds": ("x_aft_m", "x_fore_m")}
_OF_TANKS_ONLY = {"use", "density_t_m3", "gauge"}


class NewTank(NamedTuple):
    """What ship.toml needs of a tank that it does not have yet."""

    id: str | None = None
    use: str | None = None
    x_aft_m: float | None = None
    x_fore_m: float | None = None

    @property
    def facts(self) -> TankFacts:
        keys = {"use": self.use, "x_aft_m": self.x_aft_m, "x_fore_m": self.x_fore_m}
        return validate(keys, TankFacts, "the new tank")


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
        raise InputError(
            f"{source}: no tables there. They end in .csv, .txt, .xlsx, .pdf or the like."
        )
    return sorted(files)


def with_particulars(options: TableOptions, ship: Ship) -> TableOptions:
    """The ship's length and its frames are known, so need not be given again."""
    frames = tuple((float(frame.number), frame.x_m) for frame in ship.particulars.frames)
    lpp_m = options.lpp_m or ship.particulars.lpp_m
    return replace(options, lpp_m=lpp_m, frames=options.frames or frames)


def listed_id(ship: Ship, names: Iterable[str]) -> str | None:
    """The id of the tank or hold that is called by one of the names. An id goes before a name."""
    asked = {*map(folded, names)}
    tanks, holds = ship.particulars.tanks, ship.particulars.holds
    calls = [
        *((part.id, part.id) for part in (*tanks, *holds)),
        *((f"tank {part.id}", part.id) for part in tanks),
        *((f"hold {part.id}", part.id) for part in holds),
        *((f"{part.id} hold", part.id) for part in holds),
        *((part.name, part.id) for part in (*tanks, *holds) if part.name),
    ]
    return next((part_id for call, part_id in calls if folded(call) in asked), None)


@dataclass
class Placed:
    file: str  # within the ship folder
    to_do: str | None = None


class Importer:
    """Gathers the tables. Nothing is written until `finish`."""

    def __init__(self, ship: Ship, new_tank: NewTank, may_replace: bool) -> None:
        self._ship, self._new_tank, self._may_replace = ship, new_tank, may_replace
        self._path = ship.folder / "ship.toml"
        self._text = read_toml_text(self._path)
        try:
            self._document: Any = tomlkit.parse(self._text)
        except TOMLKitError as error:
            raise InputError(f"{self._path}: {error}. Correct it.") from error
        self._sources: dict[str, str] = {}  # of each file, by its name in lower case
        self._files: dict[Path, str] = {}
        self._new: dict[str, tuple[str, dict[str, Any]]] = {}  # by id, its group and its keys

    def place(self, clean: CleanTable, is_alone: bool) -> Placed:
        """Under the name of its file or its sheet. `is_alone` says that the file has no other."""
        table, given = clean.source, self._new_tank.id
        names = [given] if given else [table.path.stem[:80]] * is_alone + [label(table)]
        facts = self._new_tank.facts.over(stated_facts(table, names[0], TableOptions()))
        return self.put(clean, listed_id(self._ship, names) or names[0], facts, TankFacts())

    def put(
        self, clean: CleanTable, tank: str | None, facts: TankFacts, chosen: TankFacts
    ) -> Placed:
        """A listed tank takes what is `chosen`, and of the other `facts` only its gauge."""
        kind = clean.kind or ""
        file = self.destination(kind, tank, facts)
        if tank and kind == SOUNDINGS:
            if listed := self._listed(tank):
                return self._put_listed(clean, file, *listed, facts, chosen)
            return self._put_new(clean, file, tank, chosen.over(facts))
        if tank and kind == GRAIN:
            return self._put_grain(clean, file, tank)
        if kind in Tables.model_fields:
            self._stage(clean, file, getattr(self._ship.particulars.tables, kind))
            self._document.setdefault("tables", tomlkit.table())[kind] = file
        elif kind == "lightship" and (lightship := self._ship.particulars.lightship):
            self._stage(clean, file, lightship.distribution)
            self._document["lightship"]["distribution"] = file
        else:
            self._stage(clean, file, None)
            if kind == "lightship":
                return Placed(file, f'add [lightship] to ship.toml, with distribution = "{file}"')
        return Placed(file)

    def destination(self, kind: str, tank: str | None, facts: TankFacts) -> str:
        """The file that such a table goes to."""
        if tank is None or kind not in (SOUNDINGS, GRAIN):
            return f"{kind}.csv"
        if kind == GRAIN:
            return f"holds/grain_{_file_name(tank)}.csv"
        is_hold = facts.use == "hold"
        group, _ = self._listed(tank) or ("holds" if is_hold else "tanks", None)
        return f"{group}/{_file_name(tank)}.csv"

    def new_settings(self) -> str:
        """The text that ship.toml is to have. Raises if that would not load."""
        text = tomlkit.dumps(self._document)
        for group, keys in self._new.values():
            lines = [f"[[{group}]]", *(f"{key} = {_spelt(value)}" for key, value in keys.items())]
            mark = "# " if None in keys.values() else ""
            text = _without_comment_for(keys["table"], text).rstrip("\n") + "\n\n"
            text += "".join(f"{mark}{line}\n" for line in lines)
        try:
            data = tomllib.loads(text)
        except tomllib.TOMLDecodeError as error:
            raise InputError(
                f"{self._path}: tanks cannot be added to a list in brackets. "
                "Write each under its own [[tanks]]."
            ) from error
        validate(data, Particulars, f"{self._path} was left as it is. In what would be added")
        return text

    def finish(self) -> None:
        text = self.new_settings()
        for path, table in self._files.items():
            write_whole(path, table)
        if text != self._text:
            write_whole(self._path, text)

    def _listed(self, tank: str) -> tuple[str, Any] | None:
        """Its group, and its keys in ship.toml."""
        for group in _NEEDED:
            for index, part in enumerate(getattr(self._ship.particulars, group)):
                if part.id == tank:
                    return group, self._document[group][index]
        return None

    def _put_listed(
        self,
        clean: CleanTable,
        file: str,
        group: str,
        entry: Any,
        facts: TankFacts,
        chosen: TankFacts,
    ) -> Placed:
        # A gauge is replaced with its table, as both have the book's signs.
        takes_gauge = self._may_replace or "gauge" not in entry
        keys = _keys(group, chosen.over(TankFacts(gauge=facts.gauge if takes_gauge else None)))
        _check(group, entry.unwrap() | keys | {"table": file}, clean)
        self._stage(clean, file, entry.get("table"))
        for key, value in (keys | {"table": file}).items():
            if entry.get(key) != value:
                entry[key] = tomlkit.value(_spelt(value))
        return Placed(file)

    def _put_new(self, clean: CleanTable, file: str, tank: str, facts: TankFacts) -> Placed:
        """It is added as comments if something is missing that only the user knows."""
        group = file.partition("/")[0]
        known = _keys(group, facts)
        name = {"name": known.pop("name")} if "name" in known else {}
        keys = {"id": tank} | (name if facts.name != tank else {})
        keys |= {**dict.fromkeys(_NEEDED[group]), **known, "table": file}
        needs = " and ".join(key for key, value in keys.items() if value is None)
        if not needs:
            _check(group, keys, clean)
        self._stage(clean, file, None)
        self._new[tank] = group, keys
        to_do = f"at the end of ship.toml, give '{tank}' its {needs}, and remove the # signs"
        return Placed(file, to_do if needs else None)

    def _put_grain(self, clean: CleanTable, file: str, hold: str) -> Placed:
        group, entry = self._listed(hold) or self._new.get(hold) or (None, {})
        if group != "holds":
            raise InputError(
                f"{clean.source.where}: these are grain moments, and the ship has no hold "
                f"'{hold}'. Say which hold with --tank, or import the hold's own table first."
            )
        self._stage(clean, file, entry.get("grain", {}).get("table"))
        grain = {"table": file, "includes_factor": bool(clean.includes_factor)}
        entry["grain"] = tomlkit.value(_spelt(grain))
        return Placed(file)

    def _stage(self, clean: CleanTable, file: str, named_now: str | None) -> None:
        path, where = self._ship.path(file), clean.source.where
        if other := self._sources.get(file.casefold()):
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
            self._files[path] = text.getvalue()
        self._sources[file.casefold()] = where


def _keys(group: str, facts: TankFacts) -> dict[str, Any]:
    return facts.model_dump(exclude_none=True, exclude=_OF_TANKS_ONLY if group == "holds" else None)


def _check(group: str, keys: dict[str, Any], clean: CleanTable) -> None:
    """One tank that cannot be must not keep the others out."""
    model = Tank if group == "tanks" else Hold
    validate(keys, model, f"{clean.source.where}: {group[:-1]} '{keys['id']}'")


def _spelt(value: object) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {_spelt(each)}" for key, each in value.items()) + " }"
    return "?" if value is None else json.dumps(value, ensure_ascii=False)


def _without_comment_for(file: str, text: str) -> str:
    """An earlier import may have left the tank as comments."""
    key = r"# (?:id|name|use|x_aft_m|x_fore_m|capacity_m3|density_t_m3|gauge) = .*\n"
    table = re.escape(f"# table = {_spelt(file)}\n")
    return re.sub(rf"\n# \[\[\w+\]\]\n(?:{key})+{table}(?:# grain = .*\n)?", "", text)


def _file_name(part_id: str) -> str:
    return re.sub(r"[^\w.-]+", "-", part_id).strip(".-") or "tank"

"""A tank's calibration table: volume by level, with the yard's trim and heel columns."""

import re
from collections import defaultdict
from dataclasses import dataclass, field
from itertools import accumulate
from pathlib import Path

from keelwatch.errors import InputError, suggest
from keelwatch.tables.interpolation import bracket, interpolate
from keelwatch.tables.reader import Table, read_table
from keelwatch.text import parse_number

_LEVELS = ("sounding_m", "ullage_m")
_PROPERTIES = ("lcg_m", "tcg_m", "vcg_m", "inertia_m4")
_BY_ATTITUDE = re.compile(r"(volume_m3|level_correction_m|volume_correction_m3)@(trim|heel)=(.+)")
_DIP_SHARE = 0.005  # of capacity: yards' tables dip this much near the top, from rounding

Column = tuple[float, ...]


@dataclass(frozen=True)
class Columns:
    """Columns of one kind, by rising trim or heel."""

    keys: Column
    columns: tuple[Column, ...]

    def at(self, soundings_m: Column, sounding_m: float, key: float) -> float:
        lower, upper, share = bracket(self.keys, key)
        low = interpolate(soundings_m, self.columns[lower], sounding_m)
        return low + share * (interpolate(soundings_m, self.columns[upper], sounding_m) - low)


@dataclass(frozen=True)
class SoundingTable:
    soundings_m: Column
    volumes_m3: Column  # upright, on an even keel; never falling
    ullage_zero_m: float | None = None  # the sounding at which the ullage is zero
    # Corrections are added to what they correct. They are keyed by "trim" or "heel".
    level_corrections_m: dict[str, Columns] = field(default_factory=dict)
    volume_corrections_m3: dict[str, Columns] = field(default_factory=dict)
    properties: dict[str, Column] = field(default_factory=dict)  # centres and inertia
    warnings: tuple[str, ...] = ()

    @property
    def capacity_m3(self) -> float:
        return self.volumes_m3[-1]

    def corrects(self, attitude: str) -> bool:
        return attitude in self.level_corrections_m or attitude in self.volume_corrections_m3

    def volume_m3(self, sounding_m: float, trim_m: float = 0.0, heel_deg: float = 0.0) -> float:
        """The volume, taking the table's nearest edge for whatever `outside` reports."""
        keys = {"trim": trim_m, "heel": heel_deg}
        level_m = sounding_m
        for attitude, columns in self.level_corrections_m.items():
            level_m += columns.at(self.soundings_m, sounding_m, keys[attitude])
        volume_m3 = interpolate(self.soundings_m, self.volumes_m3, level_m)
        for attitude, columns in self.volume_corrections_m3.items():
            volume_m3 += columns.at(self.soundings_m, level_m, keys[attitude])
        return min(max(volume_m3, 0.0), self.capacity_m3)

    def sounding_m(self, volume_m3: float) -> float:
        """The lowest even-keel sounding that holds the volume."""
        return interpolate(self.volumes_m3, self.soundings_m, volume_m3)

    def outside(self, sounding_m: float, trim_m: float = 0.0, heel_deg: float = 0.0) -> list[str]:
        """A sentence for each argument that the table does not cover."""
        spans = [("sounding", sounding_m, self.soundings_m)]
        for corrections in (self.level_corrections_m, self.volume_corrections_m3):
            for attitude, columns in corrections.items():
                spans.append((attitude, trim_m if attitude == "trim" else heel_deg, columns.keys))
        return [
            f"{name} {value:.2f} is outside the table ({span[0]:g} to {span[-1]:g}), "
            "so its nearest edge was used"
            for name, value, span in spans
            if not span[0] - 1e-9 <= value <= span[-1] + 1e-9
        ]


def read_sounding_table(path: Path, gauge_height_m: float | None = None) -> SoundingTable:
    """Read a table in Keelwatch's own conventions.

    A table by ullage is turned into soundings from `gauge_height_m`, or else from its last row.
    """
    table = read_table(path)
    soundings_m, ullage_zero_m = _soundings(table, gauge_height_m)
    rows = _distinct_rows(table, soundings_m)

    def column(name: str) -> Column:
        numbers = table.numbers(name)
        return tuple(numbers[row] for row in rows)

    families = _families(table)
    upright = families["volume_m3", "trim"].get(0.0, "volume_m3")
    as_printed_m3 = column(upright)
    warnings = _check_rising(table, rows, upright, as_printed_m3)
    level_corrections: dict[str, Columns] = {}
    volume_corrections: dict[str, Columns] = {}
    for (kind, attitude), names in families.items():
        if not names:
            continue
        by_key = {key: column(name) for key, name in names.items()}
        if kind == "volume_m3":
            for key, name in names.items():
                _check_rising(table, rows, name, by_key[key])
                by_key[key] = tuple(a - b for a, b in zip(by_key[key], as_printed_m3, strict=True))
        by_key.setdefault(0.0, (0.0,) * len(rows))
        keys = tuple(sorted(by_key))
        corrections = level_corrections if kind == "level_correction_m" else volume_corrections
        corrections[attitude] = Columns(keys, tuple(by_key[key] for key in keys))
    return SoundingTable(
        tuple(soundings_m[row] for row in rows),
        tuple(accumulate(as_printed_m3, max)),
        ullage_zero_m,
        level_corrections,
        volume_corrections,
        {name: column(name) for name in _PROPERTIES if name in table.header},
        warnings,
    )


def _soundings(table: Table, height_m: float | None) -> tuple[list[float], float | None]:
    if "ullage_m" not in table.header:
        return table.numbers("sounding_m"), height_m
    ullages_m = table.numbers("ullage_m")
    if "sounding_m" in table.header:
        soundings_m = table.numbers("sounding_m")
        return soundings_m, height_m or soundings_m[0] + ullages_m[0]
    height_m = height_m or max(ullages_m)
    return [height_m - ullage_m for ullage_m in ullages_m], height_m


def _distinct_rows(table: Table, soundings_m: list[float]) -> list[int]:
    """Row numbers by rising level, with repeats merged."""
    first_at: dict[float, int] = {}
    for row, sounding_m in enumerate(soundings_m):
        first = first_at.setdefault(sounding_m, row)
        if table.rows[row] != table.rows[first]:
            raise InputError(
                f"{table.path}, lines {table.lines[first]} and {table.lines[row]}: "
                "the same level with different figures. Remove the wrong line."
            )
    return [first_at[sounding_m] for sounding_m in sorted(first_at)]


def _families(table: Table) -> dict[tuple[str, str], dict[float, str]]:
    """The trim and heel columns' names, by kind and attitude, then by trim or heel."""
    families: dict[tuple[str, str], dict[float, str]] = defaultdict(dict)
    plain = (*_LEVELS, "volume_m3", *_PROPERTIES)
    for name in table.header:
        if name in plain:
            continue
        match = _BY_ATTITUDE.fullmatch(name.replace(" ", ""))
        kind, attitude, key = match.groups() if match else ("volume_m3", "trim", name)
        try:
            families[kind, attitude][parse_number(key)] = name
        except ValueError as error:
            cure = suggest(name, [*plain, "volume_m3@trim=-1", "level_correction_m@heel=1"])
            raise InputError(f"{table.path}: unknown column '{name}'. {cure}") from error
    return families


def _check_rising(table: Table, rows: list[int], name: str, volumes_m3: Column) -> tuple[str, ...]:
    if len(rows) < 2 or min(volumes_m3) < 0 or max(volumes_m3) <= 0:
        raise InputError(
            f"{table.path}, column '{name}': needs two or more volumes, rising from zero or more."
        )
    warnings = []
    allowed_m3 = _DIP_SHARE * volumes_m3[-1]
    peak = 0
    for index, volume_m3 in enumerate(volumes_m3):
        if volume_m3 >= volumes_m3[peak]:
            peak = index
            continue
        fall = (
            f"{table.cell(rows[index], name)}: the volume falls to {volume_m3:g} "
            f"from {volumes_m3[peak]:g} on line {table.lines[rows[peak]]}"
        )
        if volumes_m3[peak] - volume_m3 > allowed_m3:
            raise InputError(f"{fall}. Correct the wrong one from the booklet.")
        warnings.append(fall)
    return tuple(warnings[:1])

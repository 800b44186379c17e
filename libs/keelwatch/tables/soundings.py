"""A tank's calibration table: volume by level, with the yard's trim and heel columns."""

from dataclasses import dataclass, field
from difflib import get_close_matches
from functools import lru_cache
from itertools import accumulate
from operator import sub
from pathlib import Path

from keelwatch.errors import InputError, suggest
from keelwatch.tables.interpolation import bracket, interpolate
from keelwatch.tables.limits import MAX_BYTES
from keelwatch.tables.tank.attitudes import is_keyed
from keelwatch.tables.tank.reader import read_tank
from keelwatch.tables.tank.table import LEVEL_CORRECTION, PROPERTIES, VOLUME, Family, TankTable
from keelwatch.text import read_bytes

_OWN_NAMES = (
    *("sounding_m", "ullage_m", "volume_m3", *PROPERTIES),
    *("volume_m3@trim=-1", "level_correction_m@heel=1", "volume_correction_m3@heel=1"),
)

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
    """Read a table in a ship folder. Raises at its first fault or open question.

    A table by ullage is turned into soundings from `gauge_height_m`, or else from its last row.
    """
    return _read(path, gauge_height_m, hash(read_bytes(path, MAX_BYTES)))


@lru_cache(maxsize=256)
def _read(path: Path, gauge_height_m: float | None, _content: int) -> SoundingTable:
    """The watch, the booklet and the hold planner each ask for the same tables."""
    tank = read_tank(path)
    problems = [*open_questions(tank), *(fault.message for fault in tank.faults if fault.certain)]
    if problems:
        raise InputError(problems[0])
    return sounding_table(tank, gauge_height_m)


def open_questions(tank: TankTable) -> list[str]:
    """What must be settled before all of a table can be used."""
    table = tank.table
    doubts = [family.doubt for family in tank.families]
    doubts += [column.doubt for column in table.columns if column.name in PROPERTIES]
    if tank.upright is None and not any(doubts) and not _spans_even_keel(tank):
        doubts.append("it has no volumes for an even keel. Add that column.")
    for column in table.columns:
        if column.name not in tank.uses and not is_keyed(column.heading) and not column.doubt:
            text = column.heading.text.casefold()
            misspelt = "_" in text and get_close_matches(text, _OWN_NAMES, 1, cutoff=0.85)
            if "@" in text or (misspelt and text not in _OWN_NAMES):
                doubts.append(f"unknown column '{text}'. {suggest(text, _OWN_NAMES)}")
    return [f"{table.where}: {doubt}" for doubt in doubts if doubt]


def sounding_table(tank: TankTable, gauge_height_m: float | None = None) -> SoundingTable:
    """All curves on the levels of the upright one. There must be no open question."""
    xs = tank.main.xs

    def by_key(family: Family) -> dict[float, Column]:
        return {key: tuple(curve.resampled(xs)) for key, curve in family.curves.items() if curve.xs}

    if tank.upright:
        upright = tuple(tank.upright.ys)
    else:
        first = _columns(by_key(next(each for each in tank.families if each.kind == VOLUME)))
        upright = tuple(first.at(tuple(xs), x, 0.0) for x in xs)
    level_corrections: dict[str, Columns] = {}
    volume_corrections: dict[str, Columns] = {}
    for family in tank.families:
        columns = by_key(family)
        if family.kind == VOLUME:
            columns = {key: tuple(map(sub, each, upright)) for key, each in columns.items()}
        corrections = level_corrections if family.kind == LEVEL_CORRECTION else volume_corrections
        if family.attitude in corrections:
            raise InputError(
                f"{tank.table.where}: it has both volumes and volume corrections for "
                f"{family.attitude}. Remove one or the other."
            )
        corrections[family.attitude] = _columns({0.0: (0.0,) * len(xs)} | columns)
    zero_m = gauge_height_m or tank.gauge_height_m
    soundings_m = xs
    if tank.by_ullage:
        zero_m = zero_m or -xs[0]
        soundings_m = [round(x + zero_m, 9) for x in xs]
    doubted = [fault.message for fault in tank.faults if not fault.certain]
    return SoundingTable(
        tuple(soundings_m),
        tuple(accumulate(upright, max)),
        zero_m,
        level_corrections,
        volume_corrections,
        {name: tuple(curve.resampled(xs)) for name, curve in tank.properties.items()},
        (*doubted[:1], *tank.warnings),
    )


def _columns(by_key: dict[float, Column]) -> Columns:
    keys = tuple(sorted(by_key))
    return Columns(keys, tuple(by_key[key] for key in keys))


def _spans_even_keel(tank: TankTable) -> bool:
    volumes = next(family for family in tank.families if family.kind == VOLUME)
    # Columns for 1P and 1S alone are more likely two tanks than two heels.
    return volumes.attitude == "trim" and min(volumes.curves) < 0 < max(volumes.curves)

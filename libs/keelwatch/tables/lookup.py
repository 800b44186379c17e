"""One answer straight from a yard's file. It never rests on a faulty cell or an open question."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from keelwatch import wording
from keelwatch.errors import InputError
from keelwatch.tables.curves import Curve, Fault, faults_of, weights
from keelwatch.tables.hull_table import HYDROSTATICS, displacements_by_trim, understand_hull
from keelwatch.tables.interpolation import interpolate
from keelwatch.tables.options import TableOptions
from keelwatch.tables.reader import choose_table, label, read_tables
from keelwatch.tables.table import Table
from keelwatch.tables.tank.reader import may_be_tank_table, understand_tank
from keelwatch.tables.tank.table import (
    LEVEL_CORRECTION,
    VOLUME,
    VOLUME_CORRECTION,
    Family,
    TankTable,
)
from keelwatch.tables.vocabulary import LEVELS

_MOST_FAULTS_SHOWN = 30


class Answer(NamedTuple):
    figures: dict[str, float | None]  # None where the table is faulty
    warnings: list[str]


class Level(NamedTuple):
    metres: float
    is_ullage: bool = False
    gauge_height_m: float | None = None  # the sounding plus the ullage


def look_up_volume(
    path: Path, options: TableOptions, level: Level, trim_m: float = 0.0, heel_deg: float = 0.0
) -> Answer:
    tables = read_tables(path, options)
    table = choose_table(tables, options, may_be_tank_table)
    if "draft_m" in table.header and not may_be_tank_table(table):
        raise InputError(f"{table.where}: this table runs by draft. Give --draft.")
    tank = understand_tank(table, options)
    warnings = _which(table, tables, options)
    x = _place_in(tank, level)
    keys = {"trim": trim_m, "heel": heel_deg}
    warnings += [
        f"the table has no {attitude} columns, so this is not corrected for {attitude}"
        for attitude, key in keys.items()
        if key and not any(family.attitude == attitude for family in tank.families)
    ]
    volume_m3 = _volume_m3(tank, x, keys, warnings)
    if (x == 0 and not tank.by_ullage) and volume_m3 > 0:
        warnings.append("a zero sounding does not mean empty: this volume is an upper bound")
    warnings += [*tank.notes, *_listed(tank.faults), *tank.warnings]
    return Answer({"volume_m3": round(volume_m3, 9)}, warnings)


def look_up_draft(path: Path, options: TableOptions, draft_m: float, trim_m: float = 0.0) -> Answer:
    # With no Lpp, a position from midships is given from midships.
    tables = read_tables(path, replace(options, lpp_m=options.lpp_m or 0.0))
    table = choose_table(tables, options, lambda each: "displacement_t" in each.header)
    if not options.columns and [column.heading.text for column in table.columns] == ["", ""]:
        named = replace(options, columns=("draft", "displacement t"))
        answer = look_up_draft(path, named, draft_m, trim_m)
        answer.warnings.insert(0, "the two columns are taken to be drafts and tonnes")
        return answer
    if by_trim := displacements_by_trim(table, options):
        warnings = _which(table, tables, options)
        shares = _draft_shares(by_trim, draft_m, trim_m, warnings)
        mass_t = round(sum(weight * by_trim[key].at(draft_m) for key, weight in shares), 9)
        warnings += [*table.notes, *_listed(faults_of(by_trim.values()))]
        return Answer({"displacement_t": mass_t}, warnings)
    if "draft_m" not in table.header and may_be_tank_table(table):
        raise InputError(
            f"{table.where}: no column holds drafts. For a tank give --sounding or --ullage, "
            'or else name the columns, as in --columns "draft m,displacement t".'
        )
    table.settled(table.column("displacement_t"))
    table.column("draft_m")
    hull, warnings = understand_hull(table), _which(table, tables, options)
    if not (by_trim := hull.curves["displacement_t"]):
        raise InputError(hull.faults[0].message)
    if "trim_m" in table.header and (trim_m or 0.0 not in by_trim):
        table.settled(table.column("trim_m"))
    shares = _draft_shares(by_trim, draft_m, trim_m, warnings)
    figures: dict[str, float | None] = {}
    for name in (name for name in HYDROSTATICS if name in hull.curves):
        column = table.column(name)
        try:
            table.settled(column)
            figure = round(sum(w * hull.curves[name][key].at(draft_m) for key, w in shares), 9)
        except InputError as error:
            if name == "displacement_t":
                raise
            figure = None
            warnings.append(f"{name} is left out. {error}")
        elsewhere = column.heading.origin in ("midships", "fp") and not options.lpp_m
        figures[f"{name[:-2]}_forward_of_{column.heading.origin}_m" if elsewhere else name] = figure
    return Answer(figures, [*warnings, *table.notes, *_listed(hull.faults)])


def _draft_shares(
    by_trim: Mapping[float, Curve], draft_m: float, trim_m: float, warnings: list[str]
) -> list[tuple[float, float]]:
    shares = _shares(by_trim, "trim", trim_m, warnings)
    for key, _ in shares:
        _check_covered(by_trim[key], draft_m, f"a draft of {draft_m:g} m", 1)
    return shares


def _which(table: Table, tables: list[Table], options: TableOptions) -> list[str]:
    if len(tables) == 1 or options.sheet:
        return []
    return [f"of the file's {len(tables)} tables, only '{label(table)}' was read"]


def _place_in(tank: TankTable, level: Level) -> float:
    """The level on the axis of the table's curves."""
    name = "ullage" if level.is_ullage else "sounding"
    asked = f"{'an' if level.is_ullage else 'a'} {name} of {level.metres:g} m"
    if level.is_ullage == tank.by_ullage:
        x = -level.metres if tank.by_ullage else level.metres
    elif tank.ullages and level.gauge_height_m is None:
        _, soundings_m, ullages_m = tank.ullages.sound()
        back = replace(tank.ullages, xs=list(reversed(ullages_m)))
        _check_covered(back, level.metres, asked, 1)
        x = interpolate(back.xs, soundings_m[::-1], level.metres)
    elif level.gauge_height_m is None:
        other = "ullage" if tank.by_ullage else "sounding"
        raise InputError(
            f"{tank.table.where}: the table runs by {other}. Give --{other}, or give "
            "--gauge-height, which is the sounding plus the ullage."
        )
    else:
        x = (level.metres - level.gauge_height_m) * (1 if tank.by_ullage else -1)
    _check_covered(tank.main, x, asked, -1 if tank.by_ullage else 1)
    return x


def _check_covered(curve: Curve, x: float, asked: str, sign: int) -> None:
    if len(curve.xs) < 2:
        raise InputError(f"{curve.table.where}: too few sound rows to look up {asked}. Add more.")
    if not curve.covers(x):
        cure = _spoilt_ends(curve.table) or "Give it in metres, and check the table's unit."
        low, high = sorted((sign * curve.xs[0] + 0.0, sign * curve.xs[-1] + 0.0))
        raise InputError(
            f"{curve.table.where}: {asked} is outside the table, which runs from {low:g} to "
            f"{high:g} m. {cure}"
        )


def _spoilt_ends(table: Table) -> str | None:
    """A first or last level that cannot be read may be just the one that is asked for."""
    names = (*LEVELS, "draft")
    key = next((each for each in table.columns if each.heading.name in names), table.columns[0])
    for row in (0, -1):
        if math.isnan(key.values[row]) and any(each.cells[row] for each in table.columns):
            return f"See {table.unreadable(key, row)}"
    return None


def _volume_m3(tank: TankTable, x: float, keys: Mapping[str, float], warnings: list[str]) -> float:
    """The level is corrected first, and the volume at that level after."""
    needed = [family for family in tank.families if keys[family.attitude] or not tank.upright]
    if doubts := [family.doubt for family in needed if family.doubt]:
        raise InputError(f"{tank.table.where}: {' Also, '.join(doubts)}")
    of_kind = {
        kind: [family for family in needed if family.kind == kind]
        for kind in (LEVEL_CORRECTION, VOLUME, VOLUME_CORRECTION)
    }
    corrected = x + sum(_at(family, x, keys, warnings) for family in of_kind[LEVEL_CORRECTION])
    if not tank.main.covers(corrected):
        warnings.append("the corrected level is outside the table, so its nearest edge was used")
    volumes_m3 = [_at(family, corrected, keys, warnings) for family in of_kind[VOLUME]]
    if len(volumes_m3) == 1:
        volume_m3 = volumes_m3[0]
    else:  # with volumes for both trim and heel, each counts by what it adds to the upright one
        upright_m3 = tank.main.at(corrected)
        volume_m3 = upright_m3 + sum(each - upright_m3 for each in volumes_m3)
    volume_m3 += sum(_at(each, corrected, keys, warnings) for each in of_kind[VOLUME_CORRECTION])
    used = [tank.main, *(curve for family in of_kind[VOLUME] for curve in family.curves.values())]
    capacity_m3 = max((y for curve in used for y in curve.sound().ys), default=0.0)
    if not -1e-9 <= volume_m3 <= capacity_m3 + 1e-9:
        warnings.append(
            f"the corrections give {volume_m3:g} m³, so the table's nearest end was used"
        )
    return min(max(volume_m3, 0.0), capacity_m3)


def _at(family: Family, x: float, keys: Mapping[str, float], warnings: list[str]) -> float:
    known = {*family.curves, *([] if family.kind == VOLUME else [0.0])}
    total = 0.0
    for key, weight in _shares(known, family.attitude, keys[family.attitude], warnings):
        if curve := family.curves.get(key):
            if not curve.xs:
                raise InputError(
                    f"{curve.table.where}: a {family.attitude} column is empty. Fill it."
                )
            if not curve.covers(x):
                warnings.append(
                    f"the level is outside the column for a {family.attitude} of {key:g}, "
                    "so its nearest edge was used"
                )
            total += weight * curve.at(x)
    return total


def _shares(
    known: Iterable[float], attitude: str, key: float, warnings: list[str]
) -> list[tuple[float, float]]:
    keys = sorted(known)
    if not keys[0] - 1e-9 <= key <= keys[-1] + 1e-9:
        say = wording.trim if attitude == "trim" else wording.heel
        span = say(keys[0]) if len(keys) == 1 else f"{say(keys[0])} to {say(keys[-1])}"
        warnings.append(
            f"the {attitude}, {say(key)}, is outside the table ({span}), "
            "so its nearest edge was used"
        )
    return [(keys[index], weight) for index, weight in weights(keys, key)]


def _listed(faults: list[Fault]) -> list[str]:
    more = len(faults) - _MOST_FAULTS_SHOWN
    rest = [f"and {more} more faults, which this answer does not rest on"] if more > 0 else []
    return [*(fault.message for fault in faults[:_MOST_FAULTS_SHOWN]), *rest]

"""Reading a table as a tank's: its levels, then its volumes, then whatever else it has."""

import math
from itertools import pairwise
from pathlib import Path
from statistics import median

from keelwatch.errors import InputError
from keelwatch.tables import curves
from keelwatch.tables import vocabulary as words
from keelwatch.tables.conversion.conventions import COLUMNS_OPTION, Conventions, UnsaidError
from keelwatch.tables.curves import Curve, Levels
from keelwatch.tables.figures import readable
from keelwatch.tables.grid import OTHER_WORKBOOK
from keelwatch.tables.options import OWN, TableOptions
from keelwatch.tables.reader import choose_table, read_tables
from keelwatch.tables.table import Column, Table
from keelwatch.tables.tank import attitudes, columns
from keelwatch.tables.tank.closing_rows import settle_closing_rows
from keelwatch.tables.tank.families import FamilyReader
from keelwatch.tables.tank.short_columns import carry_on_short_columns
from keelwatch.tables.tank.table import PROPERTIES, VOLUME, Family, TankTable
from keelwatch.tables.tank.ullages import read_ullages

_MATRIX_WIDTHS = (5, 10, 12)
_NOT_OF_A_TANK = {"draft", "displacement", "x", "frame", "gz", "hold", "mode"}


def read_tank(path: Path) -> TankTable:
    """From a file in a ship folder."""
    return understand_tank(choose_table(read_tables(path), OWN, may_be_tank_table), OWN)


def may_be_tank_table(table: Table) -> bool:
    names = {column.heading.name for column in table.columns}
    if names & _NOT_OF_A_TANK and not names & {"sounding", "ullage"}:
        return False
    if len(table.columns) < 2 or len(table.lines) < 2:
        return False
    return (
        bool(names & {*words.LEVELS, "volume"})
        or len(table.columns) == 2
        or any(attitudes.is_keyed(column.heading) for column in table.columns)
    )


def understand_tank(table: Table, options: TableOptions) -> TankTable:
    """Raises if the level or the volume is in doubt. Other doubts wait until they matter."""
    known = Conventions(table.titles, options)
    try:
        tank = _Reader(table, known).read()
    except UnsaidError as error:
        raise InputError(f"{table.where}: {error}") from error
    tank.notes[:0] = [*table.notes, *known.notes]
    return tank


class _Reader:
    def __init__(self, table: Table, known: Conventions) -> None:
        self._table, self._known = table, known
        self._named = {column.name: column for column in table.columns}
        self._tank = TankTable(table, by_ullage=False)
        self._levels: Levels = []

    def read(self) -> TankTable:
        table, tank = self._table, self._tank
        level = columns.level_column(table, self._known)
        keyed = [c for c in table.columns if c.name != level.name and attitudes.is_keyed(c.heading)]
        volume = columns.volume_column(table, self._known, level, keyed)
        self._read_levels(level, volume, keyed)
        if volume:
            self._read_volumes(volume)
        if keyed and not self._read_matrix(keyed):
            families = FamilyReader(tank, self._known, self._levels, volume)
            for attitude, members in attitudes.grouped(keyed, self._known):
                families.read(attitude, members)
        if not tank.upright and not any(family.kind == VOLUME for family in tank.families):
            raise self._known.ask("no column holds the tank's volumes", COLUMNS_OPTION)
        if len(tank.main.xs) < 2:
            raise InputError(f"{table.where}: needs volumes at two or more levels. Add them.")
        settle_closing_rows(tank, level)
        carry_on_short_columns(tank)
        self._read_properties()
        self._read_ullages(level)
        if keyed:
            self._note_left_out()
        return tank

    def _read_levels(self, level: Column, volume: Column | None, keyed: list[Column]) -> None:
        table, tank = self._table, self._tank
        holders = [table.settled(column) for column in (*filter(None, [volume]), *keyed)]
        levels = curves.usable_rows(table, level, tank.stray_faults)
        centres = [column for column in table.columns if column.name in PROPERTIES]
        rows = columns.without_empty_ends(levels, [*holders, *centres])
        if len(rows) < len(levels) and table.form == OTHER_WORKBOOK:
            self._known.note(
                f"{len(levels) - len(rows)} rows at its ends have no volume, and were left out. "
                "Check that they hold no formula's error, which is read as an empty cell"
            )
        if not rows:
            raise InputError(table.unreadable(level, 0))
        tank.by_ullage = columns.runs_by_ullage(table, self._known, level, volume, keyed, rows)
        tank.uses[level.name] = "ullage_m" if tank.by_ullage else "sounding_m"
        self._levels = [(row, level.values[row] * (-1 if tank.by_ullage else 1)) for row in rows]

    def _read_volumes(self, volume: Column) -> None:
        """The one column of volumes. With a column of trims beside it, it holds several curves."""
        tank, trims = self._tank, self._named.get("trim_m")
        tank.uses[volume.name] = VOLUME
        family = Family("trim", VOLUME, doubt=trims.doubt if trims else None)
        if trims:
            tank.uses[trims.name] = trims.name
            for row, _ in self._levels:
                if math.isnan(trims.values[row]):
                    raise InputError(self._table.unreadable(trims, row))
        if heels := self._named.get("heel_deg"):
            self._read_heeled_rows(volume, heels, trims)
        groups = curves.levels_by(trims, self._levels)
        family.curves = {key: self._rising(levels, volume) for key, levels in groups.items()}
        tank.upright = family.curves.get(0.0)
        self._levels = groups[min(groups, key=abs)]
        if set(groups) != {0.0}:
            tank.families.append(family)

    def _read_heeled_rows(self, volume: Column, heels: Column, trims: Column | None) -> None:
        """With a column of heels, the rows on an even keel give a curve for each heel."""
        table, every = self._table, self._levels
        table.numbers(heels.name)  # raises if a row's heel is not known
        self._levels = curves.levels_by(heels, every).get(0.0, [])
        if not self._levels:
            raise InputError(f"{table.where}: no row is for a heel of 0. Add them.")
        self._tank.uses[heels.name] = heels.name
        on_even_keel = curves.levels_by(trims, every).get(0.0, [])
        groups = curves.levels_by(heels, on_even_keel)
        if len(groups) < 2:
            return
        lettered = any(cell[-1:].isalpha() for cell in heels.cells)
        sign = 1.0 if lettered else attitudes.heel_sign(heels.heading.positive, self._known)
        by_heel = {sign * key + 0.0: self._rising(levels, volume) for key, levels in groups.items()}
        self._tank.families.append(Family("heel", VOLUME, by_heel))
        if {*every} - {*on_even_keel, *self._levels}:
            self._known.note(
                "the rows with both trim and heel were left out: the two effects are added"
            )

    def _rising(self, levels: Levels, volume: Column) -> Curve:
        return curves.rising_curve(self._table, levels, volume, "volume")

    def _read_matrix(self, keyed: list[Column]) -> bool:
        """Some tables have a row for each ten centimetres, and a column for each one between."""
        keys, count = [column.heading.key for column in keyed], len(keyed)
        plain = not any(column.heading.attitude for column in keyed) and not self._tank.upright
        if (
            not plain
            or count not in _MATRIX_WIDTHS
            or keys != [n * (keys[1] or 0) for n in range(count)]
        ):
            return False
        first, last = keyed[0].values, keyed[-1].values
        steps = [(a, b, first[b] - first[a]) for (a, _), (b, _) in pairwise(self._levels)]
        shares = readable((last[a] - first[a]) / rise for a, _, rise in steps if rise)
        if not shares or abs(median(shares) * count - (count - 1)) > 0.3:
            return False
        step_m = median(abs(b - a) for (_, a), (_, b) in pairwise(self._levels)) / count
        step_m *= -1 if self._tank.by_ullage else 1
        points = [
            (round(x + n * step_m, 9), (column, row))
            for row, x in self._levels
            for n, column in enumerate(keyed)
            if column.cells[row]
        ]
        size = self._known.volume_size(keyed[0].heading.unit("m3"), "the volumes")
        self._tank.upright = curves.make_curve(self._table, points, size)
        curves.check_rising(self._tank.upright, "volume")
        self._tank.uses |= {column.name: VOLUME for column in keyed}
        self._known.note("the columns are taken to be steps of level between the rows")
        return True

    def _read_properties(self) -> None:
        tank = self._tank
        for name in PROPERTIES:
            if (column := self._named.get(name)) and not column.doubt:
                tank.properties[name] = curves.column_curve(self._table, self._levels, column)
                tank.uses[name] = name
                if name != "inertia_m4" and tank.upright:
                    _fill_empty_rows(tank.properties[name], tank.upright)

    def _read_ullages(self, level: Column) -> None:
        tank, column = self._tank, self._named.get("ullage_m")
        if column is None or column.name == level.name:
            return
        tank.ullages = read_ullages(self._table, self._levels, column)
        if tank.ullages:
            tank.uses[column.name] = column.name
            tank.stray_faults += curves.faults_of([tank.ullages])

    def _note_left_out(self) -> None:
        """Among trim or heel columns, another of figures may be one with a spoilt heading."""
        for column in self._table.columns[1:]:
            heading = column.heading
            is_known = heading.name or column.name in self._tank.uses or attitudes.is_keyed(heading)
            if not is_known and not all(map(math.isnan, column.values)):
                self._known.note(
                    f"'{heading.text or column.name}' is no trim or heel, so its column "
                    "was left out"
                )


def _fill_empty_rows(centres: Curve, volumes: Curve) -> None:
    """An empty tank has no centre, and what stands there must not be interpolated towards."""
    first_x = next((x for x, y in zip(volumes.xs, volumes.ys, strict=True) if y > 0), None)
    if first_x not in centres.xs:
        return
    first = centres.xs.index(first_x)
    for index in range(first):
        if index in centres.faults or centres.ys[index] == 0:
            centres.faults.pop(index, None)
            centres.ys[index] = centres.ys[first]

"""A table understood as a tank's: its level, its volumes and corrections, and its faults."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from statistics import median

from keelwatch.errors import InputError
from keelwatch.tables import attitude_columns as attitudes
from keelwatch.tables import curves, smoothness, tank_columns
from keelwatch.tables import vocabulary as words
from keelwatch.tables.attitude_columns import LEVEL_CORRECTION, VOLUME, Family
from keelwatch.tables.conventions import Conventions, UnsaidError
from keelwatch.tables.curves import Curve, Fault
from keelwatch.tables.options import TableOptions
from keelwatch.tables.table import Column, Table
from keelwatch.tables.tank_columns import COLUMNS_OPTION

PROPERTIES = ("lcg_m", "tcg_m", "vcg_m", "inertia_m4")
_MATRIX_WIDTHS = (5, 10, 12)


@dataclass
class TankTable:
    """Curves run by sounding, or in a table of ullages alone by minus the ullage."""

    table: Table
    by_ullage: bool
    upright: Curve | None = None  # None if no column is for an even keel
    families: list[Family] = field(default_factory=list)
    ullages: Curve | None = None  # beside soundings
    properties: dict[str, Curve] = field(default_factory=dict)
    uses: dict[str, str] = field(default_factory=dict)  # what each column was read as, by name
    stray_faults: list[Fault] = field(default_factory=list)  # in rows that have no level
    notes: list[str] = field(default_factory=list)

    def curves(self) -> Iterator[Curve]:
        yield from filter(None, [self.upright])
        for family in self.families:
            yield from family.curves.values()
        yield from self.properties.values()

    @property
    def faults(self) -> list[Fault]:
        return [*self.stray_faults, *curves.faults_of(self.curves())]

    @property
    def dips(self) -> list[str]:
        return list(dict.fromkeys(each for curve in self.curves() for each in curve.warnings))


def may_be_tank_table(table: Table) -> bool:
    names = {column.heading.name for column in table.columns}
    if names & {"draft", "displacement", "x", "frame", "gz", "hold", "mode"} and not (
        names & {"sounding", "ullage"}
    ):
        return False
    return (
        len(table.columns) > 1
        and len(table.lines) > 1
        and (
            bool(names & {*words.LEVELS, "volume"})
            or len(table.columns) == 2
            or any(attitudes.is_keyed(column.heading) for column in table.columns)
        )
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
        self._levels: list[tuple[int, float]] = []

    def read(self) -> TankTable:
        table, tank = self._table, self._tank
        level = tank_columns.level_column(table, self._known)
        keyed = [c for c in table.columns if c.name != level.name and attitudes.is_keyed(c.heading)]
        volume = tank_columns.volume_column(table, self._known, level, keyed)
        holders = [table.settled(column) for column in (*filter(None, [volume]), *keyed)]
        rows = tank_columns.without_empty_ends(
            curves.usable_rows(table, level, tank.stray_faults), holders
        )
        if not rows:
            raise InputError(f"{table.place(level, 0)}: {level.complaint(0)}. Correct it.")
        tank.by_ullage = tank_columns.runs_by_ullage(table, self._known, level, volume, keyed, rows)
        tank.uses[level.name] = "ullage_m" if tank.by_ullage else "sounding_m"
        self._levels = [(row, level.values[row] * (-1 if tank.by_ullage else 1)) for row in rows]
        if volume:
            self._read_volumes(volume)
        if not (keyed and self._read_matrix(keyed)):
            for attitude, columns in attitudes.grouped(keyed, self._known):
                self._read_family(attitude, columns, volume)
        if not tank.upright and not any(family.kind == VOLUME for family in tank.families):
            raise self._known.ask("no column holds the tank's volumes", COLUMNS_OPTION)
        if len(next(tank.curves()).xs) < 2:
            raise InputError(f"{table.where}: needs volumes at two or more levels. Add them.")
        self._read_others(level)
        for column in table.columns[1:] if keyed else ():
            unread = not column.heading.name and column.name not in tank.uses
            if (
                unread
                and not attitudes.is_keyed(column.heading)
                and not all(map(math.isnan, column.values))
            ):
                self._known.note(
                    f"'{column.heading.text or column.name}' is no trim or heel, so its column "
                    "was left out"
                )
        return tank

    def _curve(self, column: Column, size: float = 1.0) -> Curve:
        return curves.column_curve(self._table, self._levels, column, size)

    def _read_volumes(self, volume: Column) -> None:
        """The one column of volumes. With a column of trims beside it, it holds several curves."""
        tank, trims = self._tank, self._named.get("trim_m")
        tank.uses[volume.name] = VOLUME
        family = Family("trim", VOLUME, doubt=trims.doubt if trims else None)
        if trims:
            tank.uses[trims.name] = trims.name
            unread = [row for row, _ in self._levels if math.isnan(trims.values[row])]
            if unread:
                raise InputError(
                    f"{self._table.place(trims, unread[0])}: "
                    f"{trims.complaint(unread[0])}. Correct it."
                )
        if heels := self._named.get("heel_deg"):
            self._read_heeled_rows(volume, heels, trims)
        level_of = dict(self._levels)
        groups = curves.rows_by(trims, level_of)
        for trim_m, rows in groups.items():
            curve = curves.column_curve(self._table, [(row, level_of[row]) for row in rows], volume)
            curves.check_rising(curve, "volume")
            family.curves[trim_m] = curve
        tank.upright = family.curves.get(0.0)
        self._levels = [(row, level_of[row]) for row in groups[min(groups, key=abs)]]
        if set(groups) != {0.0}:
            tank.families.append(family)

    def _read_heeled_rows(self, volume: Column, heels: Column, trims: Column | None) -> None:
        """With a column of heels, the rows on an even keel give a curve for each heel."""
        table, level_of = self._table, dict(self._levels)
        table.numbers(heels.name)  # raises if a row's heel is not known
        upright = [(row, x) for row, x in self._levels if not heels.values[row]]
        if not upright:
            raise InputError(f"{table.where}: no row is for a heel of 0. Add them.")
        self._levels = upright
        self._tank.uses[heels.name] = heels.name
        groups = curves.rows_by(heels, (r for r in level_of if not (trims and trims.values[r])))
        if len(groups) < 2:
            return
        lettered = any(cell[-1:].isalpha() for cell in heels.cells)
        sign = 1.0 if lettered else attitudes.heel_sign(heels.heading.positive, self._known)
        family = Family("heel", VOLUME)
        for heel_deg, rows in groups.items():
            curve = curves.column_curve(table, [(row, level_of[row]) for row in rows], volume)
            curves.check_rising(curve, "volume")
            family.curves[sign * heel_deg + 0.0] = curve
        self._tank.families.append(family)
        if trims and any(trims.values[row] and heels.values[row] for row in level_of):
            self._known.note(
                "the rows with both trim and heel were left out: the two effects are added"
            )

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
        shares = [(last[a] - first[a]) / rise for a, _, rise in steps if abs(rise) > 0]
        shares = [share for share in shares if not math.isnan(share)]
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

    def _read_family(self, attitude: str, columns: list[Column], volume: Column | None) -> None:
        tank = self._tank
        zero = next((column for column in columns if column.heading.key == 0), None)
        raw = {column.name: self._curve(column) for column in columns}
        if (
            zero
            and not tank.upright
            and attitudes.looks_like_volumes(raw[zero.name], raw[zero.name])
        ):
            tank.upright = self._volumes(zero, volume)
            tank.uses[zero.name] = VOLUME
        leaning = [column for column in columns if column is not zero]
        if not leaning:
            return
        reference = tank.upright or raw[min(leaning, key=lambda c: abs(c.heading.key or 0)).name]
        if tank.upright:  # in the file's own unit, as the others still are
            column = tank.upright.cells[0][0]
            reference = self._curve(column, 1 / column.size)
        family = Family(attitude, VOLUME)
        if (zero and not tank.upright) or not _are_volumes(leaning, raw, reference):
            family.kind = attitudes.VOLUME_CORRECTION
        tank.families.append(family)
        try:
            self._settle(family, leaning, volume)
            if zero and volume and family.kind == VOLUME:
                self._check_same(zero, volume)
        except UnsaidError as error:
            family.doubt = str(error)
            family.curves = self._unsettled(family, leaning, raw)
        if family.kind != VOLUME:
            attitudes.check_scale(family.curves)
        elif tank.upright:
            family.curves[0.0] = tank.upright
        if zero:
            tank.uses.setdefault(
                zero.name, f"the same as {VOLUME}" if family.kind == VOLUME else "no correction"
            )

    def _settle(self, family: Family, columns: list[Column], volume: Column | None) -> None:
        headings, size = [column.heading for column in columns], 1.0
        unsaid = []
        try:
            if family.kind != VOLUME:
                family.kind, size = attitudes.correction_kind(
                    family.attitude, headings, self._known, volume
                )
        except UnsaidError as error:
            unsaid.append(str(error))
        try:
            keys = attitudes.keys_of(family.attitude, headings, self._known)
        except UnsaidError as error:
            unsaid.append(str(error))
        if unsaid:
            raise UnsaidError(" Also, ".join(unsaid))
        # A yard corrects the ullage that it tabulates. Our own columns always correct the sounding.
        if family.kind == LEVEL_CORRECTION and self._tank.by_ullage and not headings[0].own:
            size = -size
        for key, column in zip(keys, columns, strict=True):
            is_volume = family.kind == VOLUME
            family.curves[key] = (
                self._volumes(column, volume) if is_volume else self._curve(column, size)
            )
            self._tank.uses[column.name] = f"{family.kind}@{family.attitude}={key:g}"

    def _unsettled(
        self, family: Family, columns: list[Column], raw: dict[str, Curve]
    ) -> dict[float, Curve]:
        """The curves as they stand, so that their faults are still found."""
        found: dict[float, Curve] = {}
        for column in columns:
            key = column.heading.key or 0.0
            found[-key if key in found else key] = raw[column.name]
            if family.kind == VOLUME:
                curves.check_rising(raw[column.name], "volume")
        return found

    def _volumes(self, column: Column, volume: Column | None) -> Curve:
        heading = column.heading
        if heading.unit("t") and not heading.unit("m3"):
            raise self._known.ask(
                f"column '{heading.text}' holds masses, and no volumes", COLUMNS_OPTION
            )
        units = (
            each.heading.unit("m3")
            for each in (column, *self._table.columns)
            if attitudes.is_keyed(each.heading) or each is volume
        )
        stated = "gal" if "gal" in heading.units else next(filter(None, units), None)
        if heading.odd_unit and not stated and not self._known.options.volume_unit:
            raise self._known.ask(
                f"the unit of column '{heading.text}' is not known", "--volume-unit"
            )
        curve = self._curve(column, self._known.volume_size(stated, "the volumes"))
        curves.check_rising(curve, "volume")
        return curve

    def _check_same(self, zero: Column, volume: Column) -> None:
        ours, theirs = self._volumes(zero, volume).sound()[2], self._curve(volume).sound()[2]
        if not ours or abs(median(ours) - median(theirs)) > 0.02 * max(theirs):
            raise self._known.ask(
                f"column '{zero.heading.text}' differs from '{volume.heading.text}', "
                "so its neighbours may be no volumes",
                COLUMNS_OPTION,
            )

    def _read_others(self, level: Column) -> None:
        tank = self._tank
        for name in PROPERTIES:
            if (column := self._named.get(name)) and not column.doubt:
                tank.properties[name] = curve = self._curve(column)
                tank.uses[name] = name
                if name != "inertia_m4" and tank.upright:
                    _fill_empty_rows(curve, tank.upright)
        if (column := self._named.get("ullage_m")) and column.name != level.name:
            tank.ullages = self._ullages(column)
            if tank.ullages:
                tank.uses[column.name] = column.name

    def _ullages(self, column: Column) -> Curve | None:
        """Ullages beside soundings. With no unit, theirs is the one that adds up with those."""
        rows = [(row, x) for row, x in self._levels if not math.isnan(column.values[row])]
        curve = curves.column_curve(self._table, rows, column)
        _, xs, ys = curve.sound()
        sizes = [
            (b - a) / (p - q) for (a, p), (b, q) in pairwise(zip(xs, ys, strict=True)) if p != q
        ]
        fitting = (
            s for s in words.SIZES["m"].values() if sizes and abs(median(sizes) / s - 1) < 0.1
        )
        if column.doubt and (size := next(fitting, None)):
            curve = curves.column_curve(self._table, rows, column, size)
        elif column.doubt or len(xs) < 2:
            return None
        good, xs, ys = curve.sound()
        for n in smoothness.out_of_order(xs, [-y for y in ys]):
            curve.blame([good[n]], f"{curve.shown(good[n])} is out of order among the ullages")
        self._tank.stray_faults += curves.faults_of([curve])
        return curve


def _are_volumes(columns: list[Column], raw: dict[str, Curve], reference: Curve) -> bool:
    heading = columns[0].heading
    if heading.own or heading.correction:
        return not heading.correction
    negative = any(median(raw[column.name].sound()[2] or [0]) < 0 for column in columns)
    alike = sum(attitudes.looks_like_volumes(raw[column.name], reference) for column in columns)
    return not negative and alike > len(columns) / 2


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

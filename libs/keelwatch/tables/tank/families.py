"""A tank's trim or heel columns, read as one family of curves."""

from statistics import median

from keelwatch.tables import curves
from keelwatch.tables.conversion.conventions import COLUMNS_OPTION, Conventions, UnsaidError
from keelwatch.tables.curves import Curve, Levels
from keelwatch.tables.table import Column
from keelwatch.tables.tank import attitudes
from keelwatch.tables.tank.columns import without_empty_ends
from keelwatch.tables.tank.table import (
    LEVEL_CORRECTION,
    VOLUME,
    VOLUME_CORRECTION,
    Family,
    TankTable,
)


class FamilyReader:
    """Adds families to a tank. `volume` is its own column of volumes, if it has one."""

    def __init__(
        self, tank: TankTable, known: Conventions, levels: Levels, volume: Column | None
    ) -> None:
        self._tank, self._known, self._levels, self._volume = tank, known, levels, volume

    def read(self, attitude: str, columns: list[Column]) -> None:
        tank = self._tank
        zero = next((column for column in columns if column.heading.key == 0), None)
        raw = {column.name: self._curve(column) for column in columns}
        if (
            zero
            and not tank.upright
            and attitudes.looks_like_volumes(raw[zero.name], raw[zero.name])
        ):
            tank.upright = self._volumes(zero)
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
            family.kind = VOLUME_CORRECTION
        tank.families.append(family)
        try:
            self._settle(family, leaning)
            if zero and self._volume and family.kind == VOLUME:
                self._check_same(zero, self._volume)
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

    def _settle(self, family: Family, columns: list[Column]) -> None:
        headings, size = [column.heading for column in columns], 1.0
        unsaid = []
        try:
            if family.kind != VOLUME:
                family.kind, size = attitudes.correction_kind(
                    family.attitude, headings, self._known, self._volume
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
            family.curves[key] = self._volumes(column) if is_volume else self._curve(column, size)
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

    def _volumes(self, column: Column) -> Curve:
        heading = column.heading
        if heading.is_in_tonnes:
            raise self._known.ask(
                f"column '{heading.text}' holds masses, and no volumes", COLUMNS_OPTION
            )
        units = (
            each.heading.unit("m3")
            for each in self._tank.table.columns
            if attitudes.is_keyed(each.heading) or each is self._volume
        )
        stated = heading.volume_unit or next(filter(None, units), None)
        if heading.odd_unit and not stated and not self._known.options.volume_unit:
            raise self._known.ask(
                f"the unit of column '{heading.text}' is not known", "--volume-unit"
            )
        level_of, size = dict(self._levels), self._known.volume_size(stated, "the volumes")
        # The volumes for a trim or heel may stop short of the tank's levels.
        rows = without_empty_ends(list(level_of), [column]) if heading.key else level_of
        levels = [(row, level_of[row]) for row in rows]
        return curves.rising_curve(self._tank.table, levels, column, "volume", size)

    def _check_same(self, zero: Column, volume: Column) -> None:
        ours, theirs = self._volumes(zero).sound().ys, self._curve(volume).sound().ys
        if not ours or abs(median(ours) - median(theirs)) > 0.02 * max(theirs):
            raise self._known.ask(
                f"column '{zero.heading.text}' differs from '{volume.heading.text}', "
                "so its neighbours may be no volumes",
                COLUMNS_OPTION,
            )

    def _curve(self, column: Column, size: float = 1.0) -> Curve:
        return curves.column_curve(self._tank.table, self._levels, column, size)


def _are_volumes(columns: list[Column], raw: dict[str, Curve], reference: Curve) -> bool:
    heading = columns[0].heading
    if heading.own or heading.correction:
        return not heading.correction
    negative = any(median(raw[column.name].sound().ys or [0]) < 0 for column in columns)
    alike = sum(attitudes.looks_like_volumes(raw[column.name], reference) for column in columns)
    return not negative and alike > len(columns) / 2

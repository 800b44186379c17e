"""A tank's table as curves: its volumes and corrections, with their faults."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from statistics import median

from keelwatch.tables.curves import Curve, Fault, faults_of
from keelwatch.tables.table import Table

# The kinds of figure that a trim or heel column may hold, under their names in a clean table.
VOLUME = "volume_m3"
LEVEL_CORRECTION = "level_correction_m"
VOLUME_CORRECTION = "volume_correction_m3"
PROPERTIES = ("lcg_m", "tcg_m", "vcg_m", "inertia_m4")


@dataclass
class Family:
    """Columns of one kind, by trim in metres or heel in degrees. Corrections are to be added."""

    attitude: str
    kind: str
    curves: dict[float, Curve] = field(default_factory=dict)
    doubt: str | None = None  # until it is settled, only the column for 0 can be used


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
    stray_faults: list[Fault] = field(default_factory=list)  # in the levels and the ullages
    notes: list[str] = field(default_factory=list)  # on how it was read
    short_columns: list[str] = field(default_factory=list)  # a warning for each

    def curves(self) -> Iterator[Curve]:
        yield from filter(None, [self.upright])
        for family in self.families:
            yield from family.curves.values()
        yield from self.properties.values()

    @property
    def main(self) -> Curve:
        """The volumes on an even keel, or else at the first trim. Its levels are the table's."""
        volumes = (family for family in self.families if family.kind == VOLUME)
        return self.upright or next(iter(next(volumes).curves.values()))

    @property
    def gauge_height_m(self) -> float | None:
        """What sounding and ullage add up to, where it has both."""
        if self.ullages is None:
            return None
        _, soundings_m, ullages_m = self.ullages.sound()
        # An ullage may stay at 0 while the sounding rises on, into a trunk.
        sums_m = [a + b for a, b in zip(soundings_m, ullages_m, strict=True) if b]
        return round(median(sums_m), 9) if sums_m else None

    @property
    def faults(self) -> list[Fault]:
        return [*self.stray_faults, *faults_of(self.curves())]

    @property
    def warnings(self) -> list[str]:
        """The first of each kind, as a tank's columns tend to share them."""
        of_curves = [warning for curve in self.curves() for warning in curve.warnings]
        return [*self.short_columns[:1], *of_curves[:1]]

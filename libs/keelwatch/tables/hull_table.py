"""The faults in a table that runs by draft: hydrostatics, cross curves, angles and windage."""

import math
from dataclasses import dataclass, field
from pathlib import Path

from keelwatch.errors import InputError
from keelwatch.tables import curves
from keelwatch.tables.conversion.conventions import Conventions, UnsaidError
from keelwatch.tables.curves import Curve, Fault
from keelwatch.tables.options import TableOptions
from keelwatch.tables.reader import read_table
from keelwatch.tables.table import Table
from keelwatch.tables.tank.attitudes import keys_of

HYDROSTATICS = ("displacement_t", "lcb_m", "vcb_m", "lcf_m", "km_m", "mct_tm_cm", "tpc_t_cm")
_ALSO_CHECKED = ("angle_deg", "area_m2", "centroid_z_m", "volume_m3")
_SPIKE_SHARE = 0.01


@dataclass
class HullTable:
    table: Table
    # By column, then by the trim as its column has it.
    curves: dict[str, dict[float, Curve]] = field(default_factory=dict)
    stray_faults: list[Fault] = field(default_factory=list)

    @property
    def faults(self) -> list[Fault]:
        each = (curve for by_trim in self.curves.values() for curve in by_trim.values())
        return [*self.stray_faults, *curves.faults_of(each)]


def displacements_by_trim(table: Table, options: TableOptions) -> dict[float, Curve]:
    """Of a table with a column of displacements for each trim. Empty for any other table."""
    known = Conventions(table.titles, options)
    if "displacement_t" in table.header or "draft_m" not in table.header:
        return {}
    names = ("displacement", None) if known.mentions(r"\bdispl") else ("displacement",)
    columns = [
        table.settled(column)
        for column in table.columns
        if (column.heading.is_for_a_trim or column.heading.key == 0)
        and column.heading.units in ((), ("t",))
        and column.heading.name in names
    ]
    if len(columns) < 2:
        return {}
    try:
        trims_m = keys_of("trim", [column.heading for column in columns], known)
    except UnsaidError as error:
        raise InputError(f"{table.where}: {error}") from error
    drafts = curves.levels_of(table.settled(table.column("draft_m")))
    return {
        trim_m: curves.rising_curve(table, drafts, column, "displacement")
        for trim_m, column in zip(trims_m, columns, strict=True)
    }


def read_hull_table(path: Path) -> Table:
    """A table by draft in a ship folder. Raises at its first fault, as `ship check` would."""
    table = read_table(path)
    if faults := understand_hull(table).faults:
        raise InputError(faults[0].message)
    return table


def understand_hull(table: Table) -> HullTable:
    by_mass = "draft_m" not in table.header and "displacement_t" in table.header
    key = table.settled(table.column("displacement_t" if by_mass else "draft_m"))
    hull = HullTable(table)
    rows = curves.usable_rows(table, key, hull.stray_faults)
    trims = table.column("trim_m") if "trim_m" in table.header else None
    if trims:
        hull.stray_faults += [
            Fault(table.unreadable(trims, row)) for row in rows if math.isnan(trims.values[row])
        ]
        rows = [row for row in rows if not math.isnan(trims.values[row])]
    groups = curves.levels_by(trims, [(row, key.values[row]) for row in rows])
    for column in table.columns:
        wanted = column.name in (*HYDROSTATICS, *_ALSO_CHECKED) or column.heading.key is not None
        if column is key or not wanted:
            continue
        by_trim = hull.curves[column.name] = {}
        for trim_m, levels in groups.items():
            curve = curves.column_curve(table, levels, column)
            if column.name == "displacement_t":
                curves.check_rising(curve, "displacement")
            else:
                curves.check_smooth(curve, _SPIKE_SHARE)
            by_trim[trim_m] = curve
    return hull

"""Rows that end a tank's table with FULL or 100 % in place of a level."""

import re

from keelwatch.tables.curves import Fault
from keelwatch.tables.table import Column, unread
from keelwatch.tables.tank.table import TankTable

_CLOSING = re.compile(r"(?i)full|[\d.,]+ ?%( full)?")
_ROUNDING = 0.001  # of the capacity


def settle_closing_rows(tank: TankTable, level: Column) -> None:
    """One that adds no volume is left out. For another, the level is asked."""
    table, ((_, before), (volumes, last)) = tank.table, tank.main.cells[-2:]
    top, step = volumes.values[last], volumes.values[last] - volumes.values[before]
    for row in (row for row in unread(level.values) if _CLOSING.fullmatch(level.cells[row])):
        place, added = table.place(level, row), volumes.values[row] - top
        unreadable = Fault(table.unreadable(level, row))
        if added <= _ROUNDING * top:
            tank.stray_faults.remove(unreadable)
            tank.notes.append(f"the row '{level.cells[row]}' has no level, and was left out")
        elif added > 0 < step:
            rise = (level.values[last] - level.values[before]) * added / step
            tank.stray_faults[tank.stray_faults.index(unreadable)] = Fault(
                f"{place}: '{level.cells[row]}' gives no level for its volume of "
                f"{volumes.cells[row]}. Put the level in its place. If the tank's sides go on as "
                f"in the rows before, that is {(level.values[last] + rise) / level.size:.4g}."
            )

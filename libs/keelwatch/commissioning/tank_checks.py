"""Each tank's and hold's table: that it reads, and that it is not disproved."""

from keelwatch.commissioning import lost_rows
from keelwatch.commissioning.findings import Findings
from keelwatch.ship import Ship
from keelwatch.ship.particulars import Compartment, Tank
from keelwatch.tables.soundings import SoundingTable, open_questions, sounding_table
from keelwatch.tables.tank.reader import read_tank

_SAME_HEIGHT_M = 0.02


def check_compartment(ship: Ship, part: Compartment, findings: Findings) -> None:
    with findings.catching():
        ship.solid(part)
    with findings.catching():
        if not part.table or _read(ship, part, findings):
            findings.failures += [each.message for each in ship.proof.of_part(part)]
            findings.failures += [e.message for e in ship.proof.cut_short if e.id == part.id]


def _read(ship: Ship, part: Compartment, findings: Findings) -> SoundingTable | None:
    tank = read_tank(ship.path(part.table or ""))
    table = tank.table
    errors = [*open_questions(tank), *(fault.message for fault in tank.faults)]
    findings.add_errors(errors)
    findings.warnings += [*tank.warnings, *(f"{table.where}: {note}" for note in tank.notes)]
    if errors:
        return None
    findings.warnings += [fault.message for fault in lost_rows.of_tank(tank)]
    if unused := [c.heading.text or c.name for c in table.columns if c.name not in tank.uses]:
        findings.warnings.append(f"{table.where}: not used: {', '.join(unused)}")
    gauge = part.gauge if isinstance(part, Tank) else None
    height_m = gauge.height_m if gauge else None
    if height_m and tank.gauge_height_m and abs(tank.gauge_height_m - height_m) > _SAME_HEIGHT_M:
        findings.warnings.append(
            f"{table.where}: sounding and ullage add up to {tank.gauge_height_m:g} m, but the "
            f"gauge's height_m is {height_m:g}, and that is used"
        )
    return sounding_table(tank, height_m)

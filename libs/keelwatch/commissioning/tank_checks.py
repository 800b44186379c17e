"""Each tank's and hold's table, against itself and against what ship.toml says of its place."""

from collections.abc import Iterator
from statistics import median

from keelwatch.commissioning.findings import Findings
from keelwatch.ship import Ship
from keelwatch.ship.particulars import Compartment, Tank
from keelwatch.tables.soundings import SoundingTable, open_questions, sounding_table
from keelwatch.tables.tank.reader import read_tank

_VOLUME_TOLERANCE = 0.02  # MSC.1/Circ.1229
_MOST_STRUCTURE = 0.05  # of a shape whose permeability is not given
_SAME_HEIGHT_M = 0.02
_ABOVE_DECK_M = 10.0  # a trunk, a coaming or a sounding pipe
_OFF_CENTRE = 0.1  # of a tank's length: nearer its middle, a gauge shows no trim
_OFF_CENTRE_ACROSS_M = 2.0


def check_compartment(ship: Ship, part: Compartment, findings: Findings) -> None:
    name = f"{'tank' if isinstance(part, Tank) else 'hold'} '{part.id}'"
    solid = table = None
    with findings.catching():
        solid = ship.solid(part)
    with findings.catching():
        table = _read(ship, part, findings) if part.table else None
    if table is None:
        return
    problems = [*_against_ship(ship, part, table), *_against_gauge(part, table)]
    if solid:
        problems += _against_shape(part, table, solid.capacity_m3)
    findings.failures += [f"{ship.path(part.table or '')}, {name}: {each}" for each in problems]


def _read(ship: Ship, part: Compartment, findings: Findings) -> SoundingTable | None:
    tank = read_tank(ship.path(part.table or ""))
    table = tank.table
    errors = [*open_questions(tank), *(fault.message for fault in tank.faults)]
    findings.add_errors(errors)
    findings.warnings += [*tank.warnings, *(f"{table.where}: {note}" for note in tank.notes)]
    if errors:
        return None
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


def _against_ship(ship: Ship, part: Compartment, table: SoundingTable) -> Iterator[str]:
    """A wrong unit or origin puts the tank outside the ship."""
    particulars = ship.particulars
    depth_m = table.soundings_m[-1] - table.soundings_m[0]
    room_m3 = (part.x_fore_m - part.x_aft_m) * particulars.breadth_m * depth_m
    if depth_m > particulars.depth_m + _ABOVE_DECK_M:
        yield f"its levels span {depth_m:g} m, far more than the ship's depth. Check their unit."
    elif table.capacity_m3 - table.volumes_m3[0] > 1.1 * room_m3:
        yield (
            f"{table.capacity_m3:g} m³ cannot fit in its length, its depth of {depth_m:g} m and "
            "the ship's breadth. Check the units, and x_aft_m and x_fore_m."
        )
    lcgs_m = table.properties.get("lcg_m")
    if lcgs_m and not part.x_aft_m <= lcgs_m[-1] <= part.x_fore_m:
        yield (
            f"its centre at x = {lcgs_m[-1]:g} m is outside it ({part.x_aft_m:g} to "
            f"{part.x_fore_m:g} m). Measure both from the aft perpendicular."
        )


def _against_shape(part: Compartment, table: SoundingTable, gross_m3: float) -> Iterator[str]:
    net_m3 = gross_m3 * part.permeability
    least = 1 - (_VOLUME_TOLERANCE if "permeability" in part.model_fields_set else _MOST_STRUCTURE)
    if not least <= table.capacity_m3 / net_m3 <= 1 + _VOLUME_TOLERANCE:
        yield (
            f"the table's capacity is {table.capacity_m3:.1f} m³, but the shape's is "
            f"{net_m3:.1f} m³ ({100 * (table.capacity_m3 / net_m3 - 1):+.1f} %). "
            "Correct the shape, its permeability or the table."
        )


def _against_gauge(part: Compartment, table: SoundingTable) -> Iterator[str]:
    """By the stern, a gauge aft of the centre reads deep, so its sounding means less liquid."""
    if not isinstance(part, Tank) or not part.gauge:
        return
    length_m = part.x_fore_m - part.x_aft_m
    lcg_m = median(table.properties.get("lcg_m") or [part.x_aft_m + length_m / 2])
    arm_m = lcg_m - part.gauge.x_m
    if abs(arm_m) > _OFF_CENTRE * length_m and arm_m * _gain_m3(table, "trim") < 0:
        yield (
            f"the gauge is {abs(arm_m):.1f} m {'aft' if arm_m > 0 else 'forward'} of the "
            f"centre, so a trim by the stern should give {'less' if arm_m > 0 else 'more'} for the "
            "same sounding, and the table gives the reverse. Import it with the other "
            "--stern-trim, or correct the gauge's x_m."
        )
    if tcgs_m := table.properties.get("tcg_m"):
        arm_m = median(tcgs_m) - part.gauge.y_m
        if abs(arm_m) > _OFF_CENTRE_ACROSS_M and arm_m * _gain_m3(table, "heel") < 0:
            yield (
                f"the gauge is {abs(arm_m):.1f} m to {'port' if arm_m > 0 else 'starboard'} of the "
                "centre, and the heel columns say the reverse. Import it with the other "
                "--starboard-heel, or correct the gauge's y_m, which runs to starboard."
            )


def _gain_m3(table: SoundingTable, attitude: str) -> float:
    """What leaning to the head or to starboard adds to the volume, well clear of top and bottom."""
    columns = table.level_corrections_m.get(attitude) or table.volume_corrections_m3.get(attitude)
    if columns is None:
        return 0.0

    def volume_m3(sounding_m: float, key: float) -> float:
        return table.volume_m3(sounding_m, *((key, 0.0) if attitude == "trim" else (0.0, key)))

    levels_m = (table.sounding_m(share * table.capacity_m3) for share in (0.3, 0.5, 0.7))
    gains_m3 = [volume_m3(m, columns.keys[-1]) - volume_m3(m, columns.keys[0]) for m in levels_m]
    return round(median(gains_m3), 6)

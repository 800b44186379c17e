"""A tank's table against its gauge, its shape, and its twin on the other side."""

import math
from collections.abc import Iterator
from itertools import pairwise
from statistics import median

from keelwatch.ship.particulars import Compartment, Particulars
from keelwatch.ship.proof.disproof import Misfit
from keelwatch.ship.proof.measures import rounding
from keelwatch.ship.proof.names import Side
from keelwatch.ship.proof.tanks import (
    CENTRE_M,
    LEVEL,
    OVERHANG,
    STEEPEST_PIPE,
    VOLUME,
    TankFigures,
)
from keelwatch.tables.interpolation import interpolate
from keelwatch.tables.soundings import SoundingTable
from keelwatch.tanks.shapes import MeshShape
from keelwatch.tanks.solids import Solid

_VOLUME_TOLERANCE = 0.02  # MSC.1/Circ.1229
_MOST_STRUCTURE = 0.05  # of a shape whose permeability is not given
_OFF_CENTRE = 0.1  # of a tank's length: nearer its middle, a gauge shows no trim
_OFF_CENTRE_ACROSS_M = 2.0
_SHARES = (0.3, 0.5, 0.7)  # of the capacity: well clear of top and bottom
_ALIKE, _UNLIKE = 0.01, 0.1  # a recess or a trunk on one side makes twins differ between these


def out_of_place(part: Compartment, side: Side | None, ship: Particulars) -> Iterator[Misfit]:
    """What ship.toml alone gets wrong."""
    if part.x_aft_m < -OVERHANG * ship.lpp_m or part.x_fore_m > (1 + OVERHANG) * ship.lpp_m:
        figures = (
            f"it runs from x = {part.x_aft_m:g} to {part.x_fore_m:g} m, which is outside a ship "
            f"of {ship.lpp_m:g} m"
        )
        yield Misfit((), (), figures, "Measure its ends in metres from the aft perpendicular.")
    if part.shape is None or isinstance(part.shape, MeshShape):
        return
    ys_m = [y_m for y_m, _ in part.shape.outline()]
    if (reach_m := max(map(abs, ys_m))) > ship.breadth_m / 2 + CENTRE_M:
        figures = f"its shape reaches {reach_m:g} m from the centreline, outside the ship's side"
        yield Misfit((), (), figures, "Correct the shape, or breadth_m.")
    if side and (min(ys_m) >= 0 if side == "port" else max(ys_m) <= 0):
        figures = f"its name says {side}, but its shape lies on the other side"
        yield Misfit((), (), figures, "Correct the shape: y is positive to starboard.")


def against_shape(tank: TankFigures, part: Compartment, solid: Solid) -> Iterator[Misfit]:
    table, net_m3 = tank.table, solid.capacity_m3 * part.permeability
    least = 1 - (_VOLUME_TOLERANCE if "permeability" in part.model_fields_set else _MOST_STRUCTURE)
    cure = "Correct the shape, its permeability or the table."
    if not least <= table.capacity_m3 / net_m3 <= 1 + _VOLUME_TOLERANCE:
        figures = (
            f"the table's capacity is {table.capacity_m3:.1f} m³, but the shape's is "
            f"{net_m3:.1f} m³ ({100 * (table.capacity_m3 / net_m3 - 1):+.1f} %)"
        )
        yield Misfit([VOLUME], tank.rows[-1:], figures, cure)
    depth_m = table.sounding_m(table.capacity_m3) - table.sounding_m(table.volumes_m3[0])
    height_m = solid.top_m - solid.bottom_m
    is_whole = table.volumes_m3[0] < _VOLUME_TOLERANCE * table.capacity_m3
    if is_whole and not STEEPEST_PIPE < depth_m / height_m < 1 / STEEPEST_PIPE:
        figures = f"it fills in {depth_m:g} m, but its shape is {height_m:g} m high"
        yield Misfit([LEVEL], tank.rows[::-1], figures, f"Check the unit of the levels. {cure}")
    if (vcgs_m := tank.wet("vcg_m")) and not solid.bottom_m <= vcgs_m[-1] <= solid.top_m:
        figures = (
            f"its VCG of {vcgs_m[-1]:g} m is outside its shape "
            f"({solid.bottom_m:g} to {solid.top_m:g} m)"
        )
        yield Misfit(["vcg_m"], tank.wet_rows[::-1], figures, cure)


def against_attitude(tank: TankFigures) -> Iterator[Misfit]:
    """By the stern, a gauge aft of the centre reads deep, so its sounding means less liquid."""
    table, (_, aft_m, fore_m, _, gauge, gauge_x_m) = tank.table, tank.stated
    yield from _too_much_correction(tank)
    gauge_x_m = gauge.x_m if gauge else gauge_x_m
    if gauge_x_m is None or aft_m is None or fore_m is None:
        return
    arm_m = median(table.properties.get("lcg_m") or [(aft_m + fore_m) / 2]) - gauge_x_m
    if abs(arm_m) > _OFF_CENTRE * (fore_m - aft_m) and arm_m * _gain_m3(table, "trim") < 0:
        yield Misfit(
            ["trim"],
            tank.rows,
            f"the gauge is {abs(arm_m):.1f} m {'aft' if arm_m > 0 else 'forward'} of the "
            f"centre, so a trim by the stern should give {'less' if arm_m > 0 else 'more'} for the "
            "same sounding, and the table gives the reverse",
            "Import it with the other --stern-trim, or correct the gauge's x_m.",
        )
    if gauge and (tcgs_m := table.properties.get("tcg_m")):
        arm_m = median(tcgs_m) - gauge.y_m
        if abs(arm_m) > _OFF_CENTRE_ACROSS_M and arm_m * _gain_m3(table, "heel") < 0:
            yield Misfit(
                ["heel"],
                tank.rows,
                f"the gauge is {abs(arm_m):.1f} m to {'port' if arm_m > 0 else 'starboard'} of the "
                "centre, and the heel columns say the reverse",
                "Import it with the other --starboard-heel, or correct the gauge's y_m, which "
                "runs to starboard.",
            )


def _too_much_correction(tank: TankFigures) -> Iterator[Misfit]:
    """A sloping surface is nowhere further from its mean than its slope times the tank's size."""
    table = tank.table
    if tank.ship is None:
        return
    for attitude in filter(table.corrects, ("trim", "heel")):
        columns = table.level_corrections_m.get(attitude) or table.volume_corrections_m3[attitude]
        key = max(columns.keys, key=abs)
        rise_m = abs(key) / tank.ship.lpp_m * tank.length_m
        if attitude == "heel":
            rise_m = math.tan(math.radians(min(abs(key), 80))) * tank.breadth_m
        level_m = table.sounding_m(table.capacity_m3 / 2)
        moved_m = abs(table.sounding_m(_volume_m3(table, level_m, attitude, key)) - level_m)
        if moved_m > rise_m / STEEPEST_PIPE + CENTRE_M:
            unit = " m" if attitude == "trim" else "°"
            figures = (
                f"a {attitude} of {key:g}{unit} changes its level by {moved_m:.2f} m, but the "
                f"surface rises only {rise_m:.2f} m from one end to the other"
            )
            yield Misfit([attitude], tank.rows, figures, "Check the unit of the corrections.")


def _volume_m3(table: SoundingTable, sounding_m: float, attitude: str, key: float) -> float:
    return table.volume_m3(sounding_m, *((key, 0.0) if attitude == "trim" else (0.0, key)))


def _gain_m3(table: SoundingTable, attitude: str) -> float:
    """What leaning to the head or to starboard adds to the volume."""
    columns = table.level_corrections_m.get(attitude) or table.volume_corrections_m3.get(attitude)
    if columns is None:
        return 0.0
    gains_m3 = [
        _volume_m3(table, level_m, attitude, columns.keys[-1])
        - _volume_m3(table, level_m, attitude, columns.keys[0])
        for level_m in (table.sounding_m(share * table.capacity_m3) for share in _SHARES)
    ]
    return round(median(gains_m3), 6)


def open_top(tank: TankFigures, twin: TankFigures | None) -> Misfit | None:
    """In a book that closes its tables, a last row like any other is the foot of a page."""
    levels_m, capacity_m3 = tank.table.soundings_m, tank.table.capacity_m3
    steps_m = [b - a for a, b in pairwise(levels_m[-3:])]
    is_regular = len(steps_m) == 2 and math.isclose(*steps_m, rel_tol=_ALIKE)
    is_smaller = twin and twin.is_closed and capacity_m3 < (1 - _ALIKE) * twin.table.capacity_m3
    if tank.is_closed or not (is_regular or is_smaller):
        return None
    return Misfit(
        ["inertia_m4"],
        tank.rows[-1:],
        f"it ends {tank.level(-1)} and {capacity_m3:,g} m³ with a free surface, though the other "
        "tables end with none",
        "Add its last page. If it is whole, give its capacity_m3 in ship.toml.",
    )


def against_twin(tank: TankFigures, twin: TankFigures, twin_id: str) -> Iterator[Misfit]:
    """Twins may differ. But two that mirror in all else cannot differ in one thing alone."""
    if (tank.stated.x_aft_m, tank.stated.x_fore_m) != (twin.stated.x_aft_m, twin.stated.x_fore_m):
        return
    ours, theirs = _outline(tank), _outline(twin)
    differences = {
        name: max(abs(ours[name][0] - theirs[name][0]) - ours[name][1] - theirs[name][1], 0)
        / (max(abs(ours[name][0]), abs(theirs[name][0])) or 1)
        for name in ours
        if name in theirs
    }
    alike = [name for name, share in differences.items() if share <= _ALIKE]
    unlike = [name for name, share in differences.items() if share > _UNLIKE]
    # A second thing may differ with the first: swapped columns, or a missing page's depth.
    if unlike and len(alike) >= 3 and len(alike) + len(unlike) == len(differences):
        words, unit = _WORDS[unlike[0]]
        yield Misfit(
            unlike,
            tank.rows[::-1],
            f"it mirrors tank {twin_id}, but its {words} is {ours[unlike[0]][0]:,g} {unit} "
            f"against {theirs[unlike[0]][0]:,g} {unit}",
            "Compare both tables with the book: their columns, their units and their last pages.",
        )


_WORDS = {
    VOLUME: ("capacity", "m³"),
    LEVEL: ("depth", "m"),
    "lcg_m": ("LCG from its aft end", "m"),
    "tcg_m": ("distance from the centreline", "m"),
    "vcg_m": ("VCG", "m"),
    "inertia_m4": ("greatest inertia", "m⁴"),
}


def _outline(tank: TankFigures) -> dict[str, tuple[float, float]]:
    """The figures that twins share, each with its rounding."""
    table = tank.table
    outline = {
        VOLUME: (table.capacity_m3, rounding(table.volumes_m3, 1.0)),
        LEVEL: (interpolate(table.volumes_m3, table.soundings_m, table.capacity_m3), CENTRE_M),
    }
    for name, origin_m in (("lcg_m", tank.stated.x_aft_m), ("tcg_m", 0.0), ("vcg_m", 0.0)):
        if column := tank.wet(name):
            outline[name] = (round(abs(column[-1] - (origin_m or 0.0)), 3), rounding(column, 0.1))
    if inertias_m4 := table.properties.get("inertia_m4"):
        outline["inertia_m4"] = (max(inertias_m4), rounding(inertias_m4, 1.0))
    return outline

"""A tank's or a hold's table: its volumes, centres, inertia, ends and name tell one story."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, pairwise
from typing import NamedTuple

from keelwatch.ship.particulars import Gauge, Particulars
from keelwatch.ship.proof.disproof import Misfit
from keelwatch.ship.proof.measures import (
    Excess,
    first_fall,
    misplaced_layer,
    outside,
    rounding,
    worst,
)
from keelwatch.ship.proof.names import Side
from keelwatch.tables.soundings import SoundingTable

LEVEL, VOLUME = "level", "volume_m3"
OVERHANG = 0.1  # of the ship's length: how far the hull may reach past a perpendicular
ABOVE_DECK_M = 10.0  # a trunk, a coaming, a deck tank or a sounding pipe
CENTRE_M = 0.05  # IACS UR L5, for a VCG or a TCG
STEEPEST_PIPE = math.cos(math.radians(50))  # a sounding pipe may follow a hopper or the shell

_MOST_ROWS = 100  # a finer table is proved at this many levels: its steps drown in its rounding
_FINE_ROWS = 10  # in a coarser table, a broad shallow layer can hide between two rows
_PAST_ENDS, _PAST_ENDS_M = 0.1, 0.5  # stools, corrugations and recesses pass the bulkheads' frames
_ROUGH_LEVEL = 0.05  # of the depth: a coarse table is no calibration, but is read from a curve
_RESIDUE = 0.02  # of the capacity: IACS UR L5 allows as much in a volume, wherever it lies
_CAPACITY = 0.01
_TRUNK = 0.05  # of the capacity, which a last row may add above the top of the gauge
_NOMINALLY_FULL = 0.95  # from here up, yards print an inertia of 0
_LEAST_INERTIA = 0.8  # of a rectangle's, as frames and girders break up the surface


class Stated(NamedTuple):
    """What a title or ship.toml says of a tank or hold. Whatever is None is not proved."""

    side: Side | None = None
    x_aft_m: float | None = None
    x_fore_m: float | None = None
    capacity_m3: float | None = None
    gauge: Gauge | None = None
    gauge_x_m: float | None = None  # where no more is known of the gauge


class Layer(NamedTuple):
    rows: tuple[int, int]  # the upper one first
    least_m2: float  # of its mean area, by the rounding of its rows
    most_m2: float


@dataclass(frozen=True)
class TankFigures:
    table: SoundingTable
    stated: Stated
    ship: Particulars | None

    @cached_property
    def rows(self) -> list[int]:
        """Those that are proved."""
        count = len(self.table.volumes_m3)
        return [*range(0, count - 1, count // _MOST_ROWS + 1), count - 1]

    @cached_property
    def wet_rows(self) -> list[int]:
        """Those with centres. Yards print zeros for a tank that is empty, or nearly so."""
        volumes_m3, given = self.table.volumes_m3, self.table.properties
        centres = [given[name] for name in ("lcg_m", "tcg_m", "vcg_m") if name in given]
        wet = (row for row in self.rows if volumes_m3[row] > _RESIDUE * volumes_m3[-1])
        return [row for row in wet if any(column[row] for column in centres)]

    def wet(self, name: str) -> list[float]:
        """A column at `wet_rows`. Empty if the table lacks it."""
        given = self.table.properties
        column = self.table.volumes_m3 if name == VOLUME else given.get(name)
        return [column[row] for row in self.wet_rows] if column else []

    @property
    def is_closed(self) -> bool:
        """Whether its last row has no free surface, as a full tank has none."""
        return not self.table.properties.get("inertia_m4", [0.0])[-1]

    @property
    def is_fine(self) -> bool:
        return len(self.rows) > _FINE_ROWS

    @cached_property
    def layers(self) -> list[Layer]:
        levels_m, volumes_m3 = self.table.soundings_m, self.table.volumes_m3
        of_level, of_volume = 2 * rounding(levels_m, 0.01), 2 * rounding(volumes_m3, 1.0)
        if not self.is_fine:
            of_level += _ROUGH_LEVEL * (levels_m[-1] - levels_m[0])
        layers = []
        for a, b in pairwise(self.rows):
            added_m3, step_m = volumes_m3[b] - volumes_m3[a], levels_m[b] - levels_m[a]
            trunk_m3 = _TRUNK * volumes_m3[-1] * (b == self.rows[-1])
            least_m2 = max(added_m3 - of_volume - trunk_m3, 0) / (step_m + of_level)
            layers.append(Layer((b, a), least_m2, (added_m3 + of_volume) / step_m))
        return layers

    @cached_property
    def ends_m(self) -> tuple[float, float] | None:
        """The furthest that it can reach, aft and forward."""
        aft_m, fore_m = self.stated.x_aft_m, self.stated.x_fore_m
        if aft_m is not None and fore_m is not None:
            past_m = max(_PAST_ENDS * (fore_m - aft_m), _PAST_ENDS_M) / 2
            return aft_m - past_m, fore_m + past_m
        if self.ship:
            return -OVERHANG * self.ship.lpp_m, (1 + OVERHANG) * self.ship.lpp_m
        return None

    @property
    def length_m(self) -> float:
        return self.ends_m[1] - self.ends_m[0] if self.ends_m else math.inf

    @property
    def breadth_m(self) -> float:
        return self.ship.breadth_m if self.ship else math.inf

    def level(self, row: int) -> str:
        return f"at a sounding of {self.table.soundings_m[row]:g} m"

    def of_wet(self, excess: Excess) -> list[int]:
        """The table's rows, for an excess that counts `wet_rows`."""
        return [self.wet_rows[index] for index in excess.rows]


def tank_misfits(tank: TankFigures) -> Iterator[Misfit]:
    """The first misfit of each kind."""
    for proof in (_size, _capacity, _along, _side, _across, _height, _rise, _spacing, _inertia):
        if misfit := proof(tank):
            yield misfit


def _size(tank: TankFigures) -> Misfit | None:
    """No level adds more than the plan area allows."""
    ship, levels_m = tank.ship, tank.table.soundings_m
    if ship is None:
        return None
    if (depth_m := levels_m[-1] - levels_m[0]) > ship.depth_m + ABOVE_DECK_M:
        figures = f"its levels span {depth_m:g} m, far more than the ship's depth"
        return Misfit([LEVEL], tank.rows[::-1], figures, "Check their unit.")
    plan_m2 = tank.length_m * ship.breadth_m
    if found := worst(Excess(layer.rows, layer.least_m2, 0, plan_m2) for layer in tank.layers):
        return Misfit(
            [VOLUME],
            found.rows,
            f"{tank.level(found.rows[0])} it gains {found.found:,.0f} m³ for each metre, which "
            f"cannot fit in its length and the ship's breadth ({found.allowed('m²', 0)})",
            "Check the units, that all pages are of this tank, and x_aft_m and x_fore_m.",
        )
    return None


def _capacity(tank: TankFigures) -> Misfit | None:
    stated_m3, found_m3 = tank.stated.capacity_m3, tank.table.capacity_m3
    if stated_m3 is None:
        return None
    if abs(found_m3 - stated_m3) <= _CAPACITY * stated_m3 + rounding([stated_m3], 1.0):
        return None
    return Misfit(
        [VOLUME],
        tank.rows[-1:],
        f"it ends at {found_m3:,.1f} m³, but its stated capacity is {stated_m3:,.1f} m³",
        "Check the unit, and that no page is missing or is another tank's.",
    )


def _along(tank: TankFigures) -> Misfit | None:
    """The liquid's centre, and each layer's, lies between the ends."""
    if not (tank.ends_m and (lcgs_m := tank.wet("lcg_m"))):
        return None
    ends = f"{tank.ends_m[0]:.1f} to {tank.ends_m[1]:.1f} m at most"
    cure = "Measure both from the aft perpendicular, and check that all pages are of this tank."
    if found := outside(lcgs_m, *tank.ends_m):
        figures = f"its centre at x = {found.found:g} m is outside it ({ends})"
        return Misfit(["lcg_m"], tank.of_wet(found), figures, cure)
    bounds = [tank.ends_m] * (len(lcgs_m) - 1)
    if found := misplaced_layer(tank.wet(VOLUME), lcgs_m, bounds, CENTRE_M):
        rows = tank.of_wet(found)
        figures = (
            f"{tank.level(rows[0])} its LCG moves as if liquid were added at "
            f"x = {found.found:.1f} m, which is outside it ({ends})"
        )
        return Misfit(["lcg_m"], rows, figures, cure)
    return None


def _side(tank: TankFigures) -> Misfit | None:
    side, tcgs_m = tank.stated.side, tank.wet("tcg_m")
    if not (side and tcgs_m):
        return None
    outboard_m = tcgs_m[-1] if side == "starboard" else -tcgs_m[-1]
    if outboard_m >= -CENTRE_M and any(tcgs_m):
        return None
    other = "port" if side == "starboard" else "starboard"
    lies = f"{-outboard_m:g} m to {other}" if outboard_m else "on the centreline"
    return Misfit(
        ["tcg_m"],
        tank.wet_rows[::-1],
        f"its name says {side}, but its centre is {lies}",
        "Check the name, and which side the book's TCG is positive to. "
        "If that is port, import it with --tcg-positive port.",
    )


def _across(tank: TankFigures) -> Misfit | None:
    """A layer of area A is at least A / length broad, so its centre keeps that far off the side."""
    if not (tank.ship and (tcgs_m := tank.wet("tcg_m"))):
        return None
    half_m, levels_m, volumes_m3 = tank.breadth_m / 2, tank.table.soundings_m, tank.wet(VOLUME)
    cure = "Check the columns and their units, and that all pages are of this tank."
    if found := outside(tcgs_m, -half_m, half_m):
        figures = f"its TCG of {found.found:g} m is outside the ship's half breadth of {half_m:g} m"
        return Misfit(["tcg_m"], tank.of_wet(found), figures, cure)
    least_m2 = {layer.rows[0]: layer.least_m2 for layer in tank.layers}
    reaches_m = [max(half_m - least_m2[row] / tank.length_m / 2, 0) for row in tank.wet_rows[1:]]
    if found := misplaced_layer(volumes_m3, tcgs_m, [(-y, y) for y in reaches_m], CENTRE_M):
        rows = tank.of_wet(found)
        figures = (
            f"at a sounding of {levels_m[rows[0]]:g} m its volume and TCG put liquid outside the "
            f"ship's side: a layer has its centre at y = {found.found:.1f} m "
            f"({found.allowed('m', 1)})"
        )
        return Misfit(["tcg_m", VOLUME], rows, figures, cure)
    return None


def _height(tank: TankFigures) -> Misfit | None:
    """The liquid's centre is above the keel, and below its own surface."""
    ship, gauge, vcgs_m = tank.ship, tank.stated.gauge, tank.wet("vcg_m")
    cure = "Measure it from the baseline, in metres, and check the columns."
    top_m = ship.depth_m + 2 * ABOVE_DECK_M if ship else math.inf
    if found := outside(vcgs_m, -CENTRE_M, top_m):
        figures = f"its VCG of {found.found:g} m is outside the ship"
        return Misfit(["vcg_m"], tank.of_wet(found), figures, cure)
    if not (gauge and vcgs_m):
        return None
    surface_m = gauge.z_m + tank.table.soundings_m[-1]
    is_empty_at_zero = tank.table.volumes_m3[0] < _TRUNK * tank.table.capacity_m3
    if vcgs_m[-1] > surface_m or (is_empty_at_zero and vcgs_m[-1] < gauge.z_m):
        figures = (
            f"its VCG of {vcgs_m[-1]:g} m is not between the foot of its gauge at {gauge.z_m:g} m "
            f"and its top at {surface_m:g} m"
        )
        return Misfit(["vcg_m"], tank.wet_rows[::-1], figures, f"{cure} Check the gauge's z_m.")
    return None


def _rise(tank: TankFigures) -> Misfit | None:
    """Each layer is added at the surface, so the volumes say how fast the VCG rises.

    Of the liquid above the first row, VCG less mean sounding is the height of the soundings' zero.
    It can only fall, where the pipe slopes, and no faster than the steepest pipe allows.
    """
    vcgs_m, volumes_m3 = tank.wet("vcg_m"), tank.wet(VOLUME)
    if len(set(vcgs_m)) < 2:  # the full tank's VCG in each row is the safe side
        return None
    wet_rows = tank.wet_rows
    if tank.table.volumes_m3[0] == 0:  # an empty tank has no moment, whatever its printed centre
        wet_rows, vcgs_m, volumes_m3 = [0, *wet_rows], [0.0, *vcgs_m], [0.0, *volumes_m3]
    levels_m = [tank.table.soundings_m[row] for row in wet_rows]
    steps_m3 = [b - a for a, b in pairwise(volumes_m3)]
    floors = accumulate(step * h for step, h in zip(steps_m3, levels_m, strict=False))
    ceilings = accumulate(step * h for step, h in zip(steps_m3, levels_m[1:], strict=True))
    of_volume = 2 * rounding(volumes_m3, 1.0)
    of_centre = rounding(vcgs_m, 0.1) + CENTRE_M / 2
    rows, centres_m, lows_m, highs_m, errors_m = [], [], [], [], []
    for at, (floor, ceiling) in enumerate(zip(floors, ceilings, strict=True), 1):
        if (added_m3 := volumes_m3[at] - volumes_m3[0]) > of_volume:
            rows.append(wet_rows[at])
            centres_m.append(vcgs_m[at] + (vcgs_m[at] - vcgs_m[0]) * volumes_m3[0] / added_m3)
            lows_m.append(floor / added_m3)
            highs_m.append(ceiling / added_m3)
            error_m4 = of_centre * (volumes_m3[at] + volumes_m3[0])
            errors_m.append((error_m4 + of_volume * (levels_m[at] - levels_m[0])) / added_m3)
    each = list(zip(centres_m, lows_m, highs_m, errors_m, strict=True))
    too_fast = first_fall(
        [low - z - error for z, low, _, error in each],
        [high - z + error for z, _, high, error in each],
    )
    too_slow = first_fall(
        [z - STEEPEST_PIPE * high - error for z, _, high, error in each],
        [z - STEEPEST_PIPE * low + error for z, low, _, error in each],
    )
    if not (found := too_fast or too_slow):
        return None
    a, b = (rows[index] for index in found)
    soundings_m, all_m = tank.table.soundings_m, tank.table.properties["vcg_m"]
    return Misfit(
        ["vcg_m"],
        [row for row in reversed(rows) if a <= row <= b],
        f"from a sounding of {soundings_m[a]:g} m to {soundings_m[b]:g} m its VCG goes from "
        f"{all_m[a]:g} m to {all_m[b]:g} m, which is too {'fast' if too_fast else 'slow'} a rise "
        "for its volumes",
        "Check the unit of the levels, the columns, and that all pages are of this tank.",
    )


def _spacing(tank: TankFigures) -> Misfit | None:
    """In a coarse table, a layer's centre is over the first by at least the levels between."""
    vcgs_m, volumes_m3 = tank.wet("vcg_m"), tank.wet(VOLUME)
    if tank.is_fine or len(set(vcgs_m)) < 2:
        return None
    levels_m = [tank.table.soundings_m[row] for row in tank.wet_rows]
    of_centre, of_volume = rounding(vcgs_m, 0.1), 2 * rounding(volumes_m3, 1.0)
    trials = []
    for at in range(1, len(vcgs_m)):
        if (added_m3 := volumes_m3[at] - volumes_m3[at - 1]) > 2 * of_volume:
            shift_m = (vcgs_m[at] - vcgs_m[at - 1] + 2 * of_centre) * volumes_m3[at - 1]
            highest_m = vcgs_m[at] + shift_m / (added_m3 - of_volume) + CENTRE_M
            # The first row's liquid lies wholly under its level, and the layer over the last one.
            least_m = vcgs_m[0] + STEEPEST_PIPE * (levels_m[at - 1] - levels_m[0])
            trials.append(Excess((at, at - 1), highest_m, least_m, math.inf))
    if found := worst(trials):
        rows = tank.of_wet(found)
        figures = (
            f"{tank.level(rows[0])} its VCG moves as if liquid were added {found.found:.2f} m "
            f"above the keel, but its levels allow {found.allowed('m')}"
        )
        return Misfit([LEVEL, "vcg_m"], rows, figures, "Check the unit of the levels.")
    return None


def _inertia(tank: TankFigures) -> Misfit | None:
    """Of all surfaces of one area and length, a rectangle has the least inertia.

    The most is that of two strips at the ship's sides.
    """
    inertias_m4, volumes_m3 = tank.table.properties.get("inertia_m4"), tank.table.volumes_m3
    if not inertias_m4:
        return None
    error_m4 = rounding(inertias_m4, 1.0)
    cure = "Check the columns and their units. The inertia is about the fore-and-aft axis, in m⁴."
    per_m6, trials = _LEAST_INERTIA / (12 * tank.length_m**2), []
    depth_m = tank.table.soundings_m[-1] - tank.table.soundings_m[0]
    largest_m2 = (1 - _TRUNK) * (volumes_m3[-1] - volumes_m3[0]) / depth_m
    for below, above in pairwise(tank.layers if tank.is_fine else ()):
        row, area_m2 = below.rows[0], min(below.least_m2, above.least_m2)
        if volumes_m3[row] < _NOMINALLY_FULL * volumes_m3[-1]:
            largest_m2 = max(largest_m2, area_m2)
            least_m4 = per_m6 * area_m2**3 / 4  # at some levels a girder may cut the surface in two
            trials.append(Excess((row,), inertias_m4[row], least_m4 - error_m4, math.inf))
    # Many books give the greatest inertia in every row, so only the greatest has an upper bound.
    if (greatest_m4 := max(inertias_m4)) or len(tank.layers) > 1:
        least_m4, most_m4 = per_m6 * largest_m2**3 - error_m4, _most_inertia_m4(tank) + error_m4
        trials.append(Excess((inertias_m4.index(greatest_m4),), greatest_m4, least_m4, most_m4))
    if found := worst(trials):
        figures = (
            f"{tank.level(found.rows[0])} its inertia is {found.found:,g} m⁴, but its volumes, "
            f"its length and the ship's breadth allow {found.allowed('m⁴', 1)}"
        )
        return Misfit(["inertia_m4", VOLUME], found.rows, figures, cure)
    return None


def _most_inertia_m4(tank: TankFigures) -> float:
    """A tank that is named for a side is taken to keep to it, but for a tenth of the breadth."""
    breadth_m = tank.breadth_m * (0.6 if tank.stated.side else 1.0)
    whole_m4 = tank.length_m * breadth_m**3 / 12
    if not tank.is_fine:
        return whole_m4
    area_m2 = max(layer.most_m2 for layer in tank.layers) / STEEPEST_PIPE
    return min(whole_m4, area_m2 * breadth_m**2 / 4)

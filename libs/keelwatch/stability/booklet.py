"""All of a ship's tables, read once."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from pathlib import Path
from typing import TypeVar, get_args

import numpy as np

from keelwatch.doubts import Doubt, Severity
from keelwatch.errors import InputError
from keelwatch.limits import BENDING, SHEAR
from keelwatch.ship import Ship
from keelwatch.ship.particulars import Lightship
from keelwatch.ship.proof import Disproof
from keelwatch.stability import girder_tables, hull_tables
from keelwatch.stability.arrays import Array
from keelwatch.stability.girder_tables import Bonjean, LightshipSpread, Limits
from keelwatch.stability.grain_tables import GrainMoments, read_grain_moments
from keelwatch.stability.hold_limits import HoldLimits, read_hold_limits
from keelwatch.stability.hull_tables import WALL_SIDED_DEG, CrossCurves, TrimmedTable
from keelwatch.stability.limit_curve import LimitCurve, read_limit_curve
from keelwatch.stability.loading import Mode
from keelwatch.stability.masses import Stowage
from keelwatch.stability.shift_moments import LiquidShifts
from keelwatch.stability.space_limits import SpaceLimits, space_limits
from keelwatch.stability.spaces import Space, read_space

T = TypeVar("T")

_INTERVALS = 50  # along the length, so that a peak of bending between bulkheads is found
_END = 0.1  # of the length: no manual gives strength limits right to the ends


@dataclass(frozen=True, eq=False)
class Hydrostatics:
    """The part of the booklet that a draft survey needs."""

    ship: Ship
    lightship: Lightship
    by_displacement: TrimmedTable
    by_draft: TrimmedTable
    # No result that rests on one of these tables can say that all is safe.
    disproofs: tuple[Disproof, ...] = field(default=(), kw_only=True)


@dataclass(frozen=True, eq=False)
class Booklet(Hydrostatics):
    """A table that the ship lacks is None."""

    tanks: dict[str, Space]
    holds: dict[str, Space]
    cross_curves: CrossCurves | None
    flooding_angles: TrimmedTable | None
    deck_edge_angles: TrimmedTable | None
    windage: TrimmedTable | None
    bonjean: Bonjean | None
    lightship_spread: LightshipSpread | None
    limits: dict[Mode, Limits]
    limit_curve: LimitCurve | None = None
    grain_moments: dict[str, GrainMoments] = field(default_factory=dict)  # by hold

    @cached_property
    def hold_limits(self) -> HoldLimits:
        """From holds.toml. Only a ship with holds has them."""
        return read_hold_limits(self)

    @cached_property
    def space_limits(self) -> SpaceLimits:
        return space_limits(self.ship.particulars)

    @cached_property
    def liquid_shifts(self) -> LiquidShifts:
        heels_deg = self.cross_curves.heels_deg if self.cross_curves else WALL_SIDED_DEG
        return LiquidShifts(self.stowage, heels_deg)

    def strength_limits(self, mode: Mode) -> Limits | None:
        """A ship with no harbour limits keeps its sea limits in harbour too."""
        return self.limits.get(mode) or self.limits.get("sea")

    @cached_property
    def unlimited(self) -> dict[Mode, dict[str, Doubt]]:
        """Where shear and bending have no limit, by their codes. At the ends that is only noted."""
        lpp_m = self.ship.particulars.lpp_m
        found: dict[Mode, dict[str, Doubt]] = {mode: {} for mode in get_args(Mode)}
        for mode, doubts in found.items():
            limits = self.strength_limits(mode)
            for row, columns in ((SHEAR, slice(0, 2)), (BENDING, slice(2, 4))):
                if limits and (bare_m := limits.uncovered_m(columns, lpp_m)):
                    alike = limits.uncovered_m(slice(0, 2), lpp_m) == limits.uncovered_m(
                        slice(2, 4), lpp_m
                    )
                    kind = "strength" if alike else row.name.lower()
                    lengths = (f"from {self.place(a)} to {self.place(b)}" for a, b in bare_m)
                    matters = any(b > _END * lpp_m and a < (1 - _END) * lpp_m for a, b in bare_m)
                    doubts[row.code] = Doubt(
                        f"the ship's data has no {kind} limit {', or '.join(lengths)}",
                        severity=Severity.UNRELIABLE if matters else Severity.NOTE,
                    )
        return found

    @cached_property
    def stowage(self) -> Stowage:
        return Stowage(self.ship.particulars, self.lightship, self.tanks, self.holds)

    @cached_property
    def stations_m(self) -> Array:
        """Where strength is worked out: the limits' stations, the bulkheads and an even grid."""
        stations_m = [np.linspace(0, self.ship.particulars.lpp_m, _INTERVALS + 1).round(3)]
        stations_m += [limits.x_m for limits in self.limits.values()]
        for space in (*self.tanks.values(), *self.holds.values()):
            stations_m.append(np.array([space.x_aft_m, space.x_fore_m]))
        for table in (self.bonjean, self.lightship_spread):
            stations_m += [table.x_m[[0, -1]]] if table else []
        return np.unique(np.concatenate(stations_m))

    def stations_with(self, more_m: tuple[float, ...]) -> Array:
        """`stations_m` and these. The array is shared, so it cannot be written to."""
        return _stations_with(self, more_m)

    def missing(self, table: str, mode: Mode) -> str | None:
        """Says so if the ship lacks the table that ship.toml calls by this key."""
        if table == "strength_limits":
            return None if self.strength_limits(mode) else f"no {table} table for {mode}"
        if table == "distribution":
            return None if self.lightship_spread else "no lightship distribution table"
        return None if getattr(self.ship.particulars.tables, table) else f"no {table} table"

    def place(self, x_m: float) -> str:
        """A place along the ship as its crew would name it, such as 'frame 117'."""
        frames = self.ship.particulars.frames
        if frames and frames[0].x_m <= x_m <= frames[-1].x_m:
            number = np.interp(x_m, [f.x_m for f in frames], [f.number for f in frames])
            return f"frame {number:z.0f}"
        return f"{x_m:z.1f} m from aft"


@lru_cache(maxsize=16)
def _stations_with(booklet: Booklet, more_m: tuple[float, ...]) -> Array:
    stations_m = np.union1d(booklet.stations_m, more_m)
    stations_m.flags.writeable = False
    return stations_m


def has_booklet(ship: Ship) -> bool:
    """Whether the ship has the least that a condition needs: a lightship and hydrostatics."""
    return bool(ship.particulars.lightship and ship.particulars.tables.hydrostatics)


def load_hydrostatics(ship: Ship) -> Hydrostatics:
    """Read only what a draft survey needs."""
    particulars, tables = ship.particulars, ship.particulars.tables
    lightship, where = particulars.lightship, ship.folder / "ship.toml"
    if tables.hydrostatics is None:
        raise InputError(f"{where}: no hydrostatics table. Name one under [tables].")
    if lightship is None:
        raise InputError(f"{where}: no [lightship]. Add its mass_t, lcg_m and vcg_m.")
    by_displacement, by_draft = hull_tables.read_hydrostatics(ship.path(tables.hydrostatics))
    _check_origin(by_draft, ship.path(tables.hydrostatics), particulars.lpp_m)
    disproofs = tuple(each for each in ship.proof.of_booklet if each.kind == "hydrostatics")
    return Hydrostatics(ship, lightship, by_displacement, by_draft, disproofs=disproofs)


def load_booklet(ship: Ship) -> Booklet:
    """Read and check all of a ship's tables. It needs a lightship and hydrostatics."""
    hydrostatics = load_hydrostatics(ship)
    particulars, tables = ship.particulars, ship.particulars.tables
    lightship = hydrostatics.lightship

    def read(name: str | None, reader: Callable[..., T], *more: object) -> T | None:
        return reader(ship.path(name), *more) if name else None

    holds = {hold.id: read_space(ship, hold) for hold in particulars.holds}
    return Booklet(
        **vars(replace(hydrostatics, disproofs=ship.proof.disproofs)),
        tanks={tank.id: read_space(ship, tank) for tank in particulars.tanks},
        holds=holds,
        cross_curves=read(tables.cross_curves, hull_tables.read_cross_curves),
        flooding_angles=read(tables.flooding_angles, hull_tables.read_by_draft, "angle_deg"),
        deck_edge_angles=read(tables.deck_edge_angles, hull_tables.read_by_draft, "angle_deg"),
        windage=read(tables.windage, hull_tables.read_by_draft, "area_m2", "centroid_z_m"),
        bonjean=read(tables.bonjean, girder_tables.read_bonjean),
        lightship_spread=read(
            lightship.distribution, girder_tables.read_lightship, lightship, particulars.lpp_m
        ),
        limits=read(tables.strength_limits, girder_tables.read_limits) or {},
        limit_curve=read(tables.least_gm, read_limit_curve),
        grain_moments={
            hold.id: read_grain_moments(
                ship.path(grain.table), grain.includes_factor, holds[hold.id].capacity_m3
            )
            for hold in particulars.holds
            if (grain := hold.grain)
        },
    )


def _check_origin(by_draft: TrimmedTable, path: Path, lpp_m: float) -> None:
    """Many booklets measure from midships, which would put the ship on its bow."""
    rows, _ = by_draft.at(by_draft.curves.highest.min(keepdims=True), np.zeros(1))
    for name in ("lcb_m", "lcf_m"):
        x_m = rows[0, hull_tables.HYDROSTATICS.index(name)]
        if not lpp_m / 4 < x_m < 3 * lpp_m / 4:
            raise InputError(
                f"{path}, column '{name}': {x_m:.2f} m is far from midships. "
                "Measure it forward from the aft perpendicular."
            )

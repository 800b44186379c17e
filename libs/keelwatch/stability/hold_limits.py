"""holds.toml: the loading manual's local limits, and how this ship works cargo."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from itertools import pairwise
from typing import TYPE_CHECKING, Annotated, get_args

import numpy as np
from pydantic import AfterValidator, Field

from keelwatch.errors import InputError, suggest
from keelwatch.settings import Format, Name, Positive, Settings, read_optional_settings, repeated
from keelwatch.stability.arrays import Array
from keelwatch.stability.hold_rows import MassCurves, ModeRows, TankTops, mode_rows, tank_tops
from keelwatch.stability.loading import Mode

if TYPE_CHECKING:  # the booklet reads these limits
    from keelwatch.stability.booklet import Booklet

FILE_NAME = "holds.toml"

_Share = Annotated[float, Field(ge=0, le=0.5)]


class _Point(Settings):
    draft_m: float = Field(ge=0, le=35)
    most_t: Positive
    least_t: float = Field(default=0.0, ge=0)


def _is_a_curve(points: tuple[_Point, ...]) -> tuple[_Point, ...]:
    if len(points) == 1 or any(a.draft_m >= b.draft_m for a, b in pairwise(points)):
        raise ValueError("list two or more points, with draft_m rising")
    if any(point.least_t > point.most_t for point in points):
        raise ValueError("least_t is more than most_t. Swap them")
    return points


class _ByDraft(Settings):
    sea: Annotated[tuple[_Point, ...], AfterValidator(_is_a_curve)] = ()
    harbour: Annotated[tuple[_Point, ...], AfterValidator(_is_a_curve)] = ()


class _Hold(_ByDraft):
    id: Name
    max_mass_t: Positive | None = None
    tank_top_t_m2: float | None = Field(default=None, gt=0, le=80)
    hatch_top_m: Positive | None = None  # above the baseline
    double_bottom: tuple[Name, ...] = ()  # tanks whose contents count towards the curves
    # The shares of the hold's net load that go straight into its aft and its fore bulkhead.
    shear_factors: tuple[_Share, _Share] | None = None


class _Pair(_ByDraft):
    holds: tuple[Name, Name]


class _File(Settings):
    format: Format = 1
    pump_rate_m3_h: Positive | None = None
    max_trim_m: Positive | None = None
    stripping_trim_m: float | None = Field(default=None, ge=0)
    cargo_tolerance_t: Positive | None = None
    ballast_tolerance_t: Positive | None = None
    holds: tuple[_Hold, ...] = ()
    pairs: tuple[_Pair, ...] = ()


@dataclass(frozen=True, eq=False)
class HoldLimits:
    volumes_m3: dict[str, float]
    max_masses_t: dict[str, float]
    tank_tops_t_m2: dict[str, float]
    volumes_by_depth: dict[str, tuple[Array, Array]]
    hatch_tops_m: dict[str, float]
    curves: dict[Mode, tuple[MassCurves, ...]]
    pump_rate_m3_h: float | None
    max_trim_m: float  # by the stern, while cargo is worked
    stripping_trim_m: float
    cargo_tolerance_t: float
    ballast_tolerance_t: float
    not_assessed: tuple[str, ...]
    stated_trim_m: float | None = None  # `max_trim_m`, if the file gives it
    shear_factors: dict[str, tuple[float, float]] = field(default_factory=dict)
    # The same limits, as the verdict reads them.
    rows: dict[Mode, ModeRows] = field(default_factory=dict)
    tank_tops: TankTops | None = None

    def tank_top_t(self, id: str, stowage_factor_m3_t: float) -> float:
        """The mass that, lying level, puts the permitted load on the tank top."""
        if id not in self.tank_tops_t_m2:
            return math.inf
        depth_m = self.tank_tops_t_m2[id] * stowage_factor_m3_t
        volume_m3 = np.interp(depth_m, *self.volumes_by_depth[id], right=math.inf)
        return float(volume_m3) / stowage_factor_m3_t

    def strength_t(self, id: str, stowage_factor_m3_t: float) -> float:
        """The most that its local strength allows at any draft."""
        by_draft = [float(c.most_t.max()) for c in self.curves["sea"] if c.holds == (id,)]
        stated_t = self.max_masses_t.get(id, math.inf)
        return min(stated_t, self.tank_top_t(id, stowage_factor_m3_t), *by_draft)

    def capacity_t(self, id: str, stowage_factor_m3_t: float) -> float:
        strength_t = self.strength_t(id, stowage_factor_m3_t)
        return min(self.volumes_m3[id] / stowage_factor_m3_t, strength_t)


def read_hold_limits(booklet: Booklet) -> HoldLimits:
    """Without the file there are no local limits, and `not_assessed` says so."""
    ship = booklet.ship.particulars
    if not ship.holds:
        raise InputError(f"{booklet.ship.folder / 'ship.toml'}: no holds. Add them as [[holds]].")
    file = read_optional_settings(booklet.ship.folder / FILE_NAME, _File)
    _check(booklet, file)
    tank_tops_t_m2 = {h.id: h.tank_top_t_m2 for h in file.holds if h.tank_top_t_m2}
    max_masses_t = {h.id: h.max_mass_t for h in file.holds if h.max_mass_t}
    curves = {mode: _curves(booklet, file, mode) for mode in get_args(Mode)}
    unstated = [h.id for h in file.holds if "double_bottom" not in h.model_fields_set]
    unstated += booklet.holds.keys() - {h.id for h in file.holds}
    beneath, neighbours = {id: _beneath(booklet, id) for id in unstated}, _neighbours(booklet)
    return HoldLimits(
        volumes_m3={id: space.capacity_m3 for id, space in booklet.holds.items()},
        max_masses_t=max_masses_t,
        tank_tops_t_m2=tank_tops_t_m2,
        volumes_by_depth={id: _volumes_by_depth(booklet, id) for id in tank_tops_t_m2},
        hatch_tops_m={h.id: h.hatch_top_m for h in file.holds if h.hatch_top_m},
        curves=curves,
        pump_rate_m3_h=file.pump_rate_m3_h,
        max_trim_m=file.max_trim_m or 0.02 * ship.lpp_m,
        stripping_trim_m=(
            round(0.004 * ship.lpp_m, 1) if file.stripping_trim_m is None else file.stripping_trim_m
        ),
        cargo_tolerance_t=file.cargo_tolerance_t or 0.02 * booklet.lightship.mass_t,
        ballast_tolerance_t=file.ballast_tolerance_t or 0.04 * booklet.lightship.mass_t,
        not_assessed=_not_assessed(booklet, file),
        stated_trim_m=file.max_trim_m,
        shear_factors={h.id: h.shear_factors for h in file.holds if h.shear_factors},
        rows={
            mode: mode_rows(booklet.stowage, ship.lpp_m, neighbours, max_masses_t, each, beneath)
            for mode, each in curves.items()
        },
        tank_tops=tank_tops(booklet.stowage, tank_tops_t_m2),
    )


def _check(booklet: Booklet, file: _File) -> None:
    path, ship = booklet.ship.folder / FILE_NAME, booklet.ship.particulars
    holds = [hold.id for hold in file.holds]
    for kind, ids, known in (
        ("hold", [*holds, *(id for pair in file.pairs for id in pair.holds)], booklet.holds),
        ("tank", [id for hold in file.holds for id in hold.double_bottom], booklet.tanks),
    ):
        for id in ids:
            if id not in known:
                raise InputError(f"{path}: ship.toml has no {kind} '{id}'. {suggest(id, known)}")
    if twice := repeated(holds):
        raise InputError(f"{path}: hold '{twice}' comes twice. Give it once.")
    for pair in file.pairs:
        if set(pair.holds) not in map(set, _neighbours(booklet)):
            first, second = pair.holds
            raise InputError(
                f"{path}: holds '{first}' and '{second}' are not adjacent. Correct it."
            )
    for hold in file.holds:
        if hold.hatch_top_m and hold.hatch_top_m < 0.9 * ship.depth_m:
            raise InputError(
                f"{path}, holds '{hold.id}', hatch_top_m: below the deck. "
                "Measure it from the baseline."
            )


def _neighbours(booklet: Booklet) -> list[tuple[str, str]]:
    return list(pairwise(sorted(booklet.holds, key=lambda id: -booklet.holds[id].x_aft_m)))


def _beneath(booklet: Booklet, id: str) -> dict[str, float]:
    """The tanks that start below a hold's floor, with the share of each that is under it."""
    hold, shares = booklet.holds[id], {}
    for tank in booklet.tanks.values():
        shared_m = min(tank.x_fore_m, hold.x_fore_m) - max(tank.x_aft_m, hold.x_aft_m)
        if shared_m > 0 and tank.rows[0, 2] < hold.rows[0, 2]:
            shares[tank.id] = shared_m / (tank.x_fore_m - tank.x_aft_m)
    return shares


def _curves(booklet: Booklet, file: _File, mode: Mode) -> tuple[MassCurves, ...]:
    bottoms = {hold.id: hold.double_bottom for hold in file.holds}
    parts: list[tuple[tuple[str, ...], _ByDraft]] = [((hold.id,), hold) for hold in file.holds]
    parts += [(pair.holds, pair) for pair in file.pairs]
    curves = []
    for ids, part in parts:
        if points := (part.harbour if mode == "harbour" else ()) or part.sea:
            spaces = [booklet.holds[id] for id in ids]
            x_m = (min(s.x_aft_m for s in spaces) + max(s.x_fore_m for s in spaces)) / 2
            tanks = tuple(dict.fromkeys(tank for id in ids for tank in bottoms.get(id, ())))
            columns = np.array([(p.draft_m, p.most_t, p.least_t) for p in points]).T
            curves.append(MassCurves(ids, tanks, x_m, *columns))
    return tuple(curves)


def _volumes_by_depth(booklet: Booklet, id: str) -> tuple[Array, Array]:
    space = booklet.holds[id]
    return space.depths_m, space.volumes_m3


def _not_assessed(booklet: Booklet, file: _File) -> tuple[str, ...]:
    by_draft = [hold.id for hold in file.holds if hold.sea]
    tank_tops = [hold.id for hold in file.holds if hold.tank_top_t_m2]
    pairs = [set(pair.holds) for pair in file.pairs if pair.sea]
    missing = {
        "Hold mass limits by draft": [id for id in booklet.holds if id not in by_draft],
        "Adjacent-pair mass limits": [
            "+".join(pair) for pair in _neighbours(booklet) if set(pair) not in pairs
        ],
        "Tank-top loads": [id for id in booklet.holds if id not in tank_tops],
    }
    return tuple(
        f"{name}: {FILE_NAME} has none for {', '.join(ids)}" for name, ids in missing.items() if ids
    )

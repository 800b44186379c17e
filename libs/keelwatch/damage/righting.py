"""Residual GZ curves of many flooded ships, and where each comes to rest."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from keelwatch.damage.floating import Afloat, Flooded, Waters, float_heeled, float_upright
from keelwatch.hull.immersion import Planes
from keelwatch.hull.mesh import Floats, Indices

STEP_DEG = 5.0
HEELS_DEG = np.arange(0.0, 90.1, STEP_DEG)
CAPSIZED_DEG = 60.0  # a ship that finds no rest before this has capsized
_FINE_DEG = np.arange(0.0, 90.1)
_STEP_RAD = np.radians(STEP_DEG)
_NO_LEVER_M = 1e-5
_NEARLY_UPRIGHT_RAD = np.radians(1.0)  # with less heel, the ship is judged to both sides
_AT_REST_RAD = np.radians(0.05)
_GZ, _TRIM, _HEIGHT = range(3)


@dataclass(frozen=True, eq=False)
class Curves:
    """A row for each ship and side. Heel and GZ count towards that side. NaN is not worked out."""

    ship: Indices
    side: Floats  # 1 for starboard, and -1 for port
    is_other_side: NDArray[np.bool_]  # than the one that the ship falls to from upright
    values: Floats  # GZ, trim and height; then by row, and by `HEELS_DEG`
    slopes: Floats  # of the same, per radian

    @property
    def gz_m(self) -> Floats:
        return np.asarray(self.values[_GZ])

    @property
    def upright_gm_m(self) -> Floats:
        return np.asarray(self.slopes[_GZ, :, 0])

    def levers_m(self, heels_deg: Floats) -> Floats:
        """GZ at these heels, which have a row for each curve."""
        return self._between(_GZ, heels_deg)

    def planes(self, heels_deg: Floats) -> Planes:
        heel_rad = self.side[:, None] * np.radians(heels_deg)
        return Planes(heel_rad, self._between(_TRIM, heels_deg), self._between(_HEIGHT, heels_deg))

    @cached_property
    def fine_deg(self) -> Floats:
        return np.broadcast_to(_FINE_DEG, (len(self.ship), len(_FINE_DEG)))

    @cached_property
    def rest_deg(self) -> Floats:
        """Where GZ first rises through zero, or NaN."""
        gz_m, gm_m = self.levers_m(self.fine_deg), self.upright_gm_m
        rest_deg = first_fall(-gz_m, (gz_m[:, :-1] <= 0) & (gz_m[:, 1:] > 0))
        leaning_away = (gz_m[:, 0] > 0) & (gm_m > 0)
        rest_deg[leaning_away] = -np.degrees(gz_m[leaning_away, 0] / gm_m[leaning_away])
        return np.where(rest_deg < CAPSIZED_DEG, rest_deg, np.nan)

    def _between(self, figure: int, heels_deg: Floats) -> Floats:
        """Cubics through the values and slopes at either end of each step."""
        steps = np.nan_to_num(heels_deg) / STEP_DEG
        lower = (np.ceil(steps) - 1).clip(0, len(HEELS_DEG) - 2).astype(int)
        rows, t = np.arange(len(lower))[:, None], steps - lower
        start, end = self.values[figure][rows, lower], self.values[figure][rows, lower + 1]
        leaving = self.slopes[figure][rows, lower] * _STEP_RAD - (end - start)
        arriving = self.slopes[figure][rows, lower + 1] * _STEP_RAD - (end - start)
        return np.asarray(
            start + t * (end - start) + t * (1 - t) * ((1 - t) * leaving - t * arriving)
        )


def first_fall(values: Floats, falls: NDArray[np.bool_]) -> Floats:
    """The heel at which each row, given at every degree, passes zero in the first of `falls`."""
    rows, at = np.arange(len(values)), falls.argmax(axis=1)
    before, after = values[rows, at], values[rows, at + 1]
    share = np.divide(before, before - after, out=np.zeros(len(rows)), where=before > after)
    return np.where(falls.any(axis=1), at + share.clip(0, 1), np.nan)


def trace(waters: Waters, ships: Flooded, past_rest_deg: float | None) -> tuple[Curves, Afloat]:
    """Heel each ship step by step. Also gives the ship at rest, for each curve.

    A curve ends `past_rest_deg` after its rest, or where GZ vanishes. With None it is whole.
    """
    level = float_upright(waters, ships)
    level.gz_m[np.abs(level.gz_m) < _NO_LEVER_M] = 0.0
    falls_to = np.where(level.gz_m > 0, -1.0, 1.0)
    may_go_over = np.abs(level.gz_m) < _NEARLY_UPRIGHT_RAD * level.gz_slope_m
    both = np.flatnonzero(level.found & (may_go_over | (level.gz_slope_m <= 0)))
    ship = np.append(np.arange(len(falls_to)), both)
    empty = np.full((3, len(ship), len(HEELS_DEG)), np.nan)
    is_other_side = np.arange(len(ship)) >= len(falls_to)
    curves = Curves(ship, np.append(falls_to, -falls_to[both]), is_other_side, empty, empty.copy())
    ships, level = ships.take(ship), level.take(ship)
    surfaces_m = _march(waters, ships, level, curves, past_rest_deg)
    return curves, _at_rest(waters, ships, curves, level._replace(surfaces_m=surfaces_m))


def _march(
    waters: Waters, ships: Flooded, level: Afloat, curves: Curves, past_rest_deg: float | None
) -> Floats:
    """Fill the curves. Returns where the liquids lay at the step nearest to rest."""
    rows, afloat, near_rest_m = np.arange(len(curves.ship)), level, level.surfaces_m.copy()
    is_stable = (curves.side * level.gz_m >= 0) & (level.gz_slope_m > 0)
    rested_deg = np.where(is_stable, 0.0, np.inf)
    for step, heel_deg in enumerate(HEELS_DEG):
        if step:
            # Adams and Bashforth's prediction, after which one correction is mostly enough.
            last, before = (
                curves.slopes[:, rows, step - 1],
                curves.slopes[:, rows, max(step - 2, 0)],
            )
            guess = curves.values[:, rows, step - 1] + _STEP_RAD * (1.5 * last - 0.5 * before)
            planes = Planes(curves.side[rows] * np.radians(heel_deg), guess[_TRIM], guess[_HEIGHT])
            afloat = float_heeled(waters, ships.take(rows), planes, afloat.surfaces_m)
        rows, afloat = rows[afloat.found], afloat.take(np.flatnonzero(afloat.found))
        side = curves.side[rows]
        gz_m = side * afloat.gz_m
        curves.values[:, rows, step] = gz_m, afloat.trim_rad, afloat.height_m
        slopes = afloat.gz_slope_m, side * afloat.trim_slope, side * afloat.height_slope_m
        curves.slopes[:, rows, step] = slopes
        if step:
            risen = np.isinf(rested_deg[rows]) & (gz_m > 0) & (curves.gz_m[rows, step - 1] <= 0)
            rested_deg[rows[risen]], near_rest_m[rows[risen]] = heel_deg, afloat.surfaces_m[risen]
        past_deg = heel_deg - rested_deg[rows]
        goes_on = np.where(past_deg < 0, heel_deg < CAPSIZED_DEG, (gz_m > 0) | (step == 0))
        if past_rest_deg is None:
            goes_on |= heel_deg < CAPSIZED_DEG
        else:
            goes_on &= past_deg < past_rest_deg
        rows, afloat = rows[goes_on], afloat.take(np.flatnonzero(goes_on))
        if not len(rows):
            break
    return near_rest_m


def _at_rest(waters: Waters, ships: Flooded, curves: Curves, level: Afloat) -> Afloat:
    """Newton's method in heel, from where the curves cross zero."""
    rest = Afloat._make(each.copy() for each in level)
    rest.found[:] = ~np.isnan(curves.rest_deg)
    rows = np.flatnonzero(rest.found & (curves.rest_deg != 0))
    planes = Planes(*(each[rows, 0] for each in curves.planes(curves.rest_deg[:, None])))
    for _ in range(4):
        if not len(rows):
            break
        now = float_heeled(waters, ships.take(rows), planes, rest.surfaces_m[rows])
        turn_rad = np.where(now.gz_slope_m > 1e-3, -now.gz_m / now.gz_slope_m.clip(1e-3), 0.0)
        turn_rad = turn_rad.clip(-_STEP_RAD / 10, _STEP_RAD / 10)
        now.heel_rad[:] += turn_rad
        now.trim_rad[:] += turn_rad * now.trim_slope
        now.height_m[:] += turn_rad * now.height_slope_m
        for kept, figures in zip(rest, now, strict=True):
            kept[rows] = figures
        far = np.flatnonzero(now.found & (np.abs(turn_rad) > _AT_REST_RAD))
        rows, planes = rows[far], now.take(far).planes
    return rest

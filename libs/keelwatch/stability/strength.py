"""Still-water shear force and bending moment along the hull."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from keelwatch.stability.arrays import Array, Mask, locate
from keelwatch.stability.flotation import Flotation
from keelwatch.stability.girder_tables import Bonjean, LightshipSpread, Limits
from keelwatch.stability.hold_spread import Strips
from keelwatch.stability.masses import Items, Masses

GRAVITY_M_S2 = 9.81
_STEPS = 3


class Strength(NamedTuple):
    """Curves along `x_m`. A percentage is of the limit on its own side; NaN where there is none."""

    x_m: Array
    shear_kn: Array
    bending_knm: Array
    shear_pct: Array
    bending_pct: Array
    shear_min_kn: Array
    shear_max_kn: Array
    sagging_knm: Array
    hogging_knm: Array

    def of(self, index: int) -> "Strength":
        """One loading's curves, out of many."""
        return Strength(*(each[index] if each.ndim > 1 else each for each in self))


class ShearFactors(NamedTuple):
    """The shares of a hold's net load that its double bottom carries straight to each bulkhead."""

    x_aft_m: float
    x_fore_m: float
    aft: float
    fore: float


def hull_girder(
    x_m: Array,
    masses: Masses,
    lightship: LightshipSpread,
    bonjean: Bonjean,
    areas_m2: Array,
    water_density_t_m3: float,
    limits: Limits | None,
    strips: Strips | None = None,
    bulkheads: Sequence[ShearFactors] = (),
) -> Strength:
    """Weight less buoyancy aft of each station, and its moment about that station."""
    buoyancy_t, buoyancy_tm = _integrate(bonjean.x_m, areas_m2 * water_density_t_m3, x_m)
    light_t, light_tm = _lightship(lightship, x_m)
    shear_t, bending_tm = light_t - buoyancy_t, light_tm - buoyancy_tm
    for items in _gathered(masses.items, strips):
        items_t, items_tm = _spread(items, x_m)
        shear_t, bending_tm = shear_t + items_t, bending_tm + items_tm
    if strips:
        strips_t, strips_tm = _evenly(strips, x_m)
        shear_t, bending_tm = shear_t + strips_t, bending_tm + strips_tm
    shear_kn, bending_knm = GRAVITY_M_S2 * shear_t, GRAVITY_M_S2 * bending_tm
    bounds = limits.at(x_m) if limits else np.full((4, len(x_m)), np.nan)
    if bulkheads:
        shear_kn = _corrected(x_m, shear_kn, bulkheads, bounds)
    return Strength(
        x_m,
        shear_kn,
        bending_knm,
        100 * shear_kn / np.where(shear_kn < 0, bounds[0], bounds[1]),
        100 * bending_knm / np.where(bending_knm < 0, bounds[2], bounds[3]),
        *bounds,
    )


def immersed_areas(
    bonjean: Bonjean, masses: Masses, afloat: Flotation, lpp_m: float, water_density_t_m3: float
) -> tuple[Array, Mask, Array]:
    """The section areas that carry the masses exactly, so that the curves close at the bow.

    Bonjean curves never quite agree with the hydrostatics, so the waterline is moved until they
    balance. Also gives whether it leaves the table, and how far it was moved at the worst end.
    """
    along, weights, slope_weights = _sums(bonjean, lpp_m)
    stations, layers_m = np.arange(len(along)), np.diff(bonjean.drafts_m)
    volume_m3 = masses.displacement_t / water_density_t_m3
    moment_m3 = volume_m3 * (masses.lcg_m / lpp_m - 0.5)
    start_m = afloat.draft_mid_m[:, None] + afloat.trim_m[:, None] * along
    drafts_m = start_m
    for _ in range(_STEPS):
        lower, share = locate(bonjean.drafts_m, drafts_m)
        low_m2 = bonjean.areas_m2[stations, lower]
        rise_m2 = bonjean.areas_m2[stations, lower + 1] - low_m2
        areas_m2 = low_m2 + share * rise_m2
        breadths_m = rise_m2 / layers_m[lower]
        have_m3, have_moment_m3 = (areas_m2 @ weights).T
        short_m3, short_moment_m3 = volume_m3 - have_m3, moment_m3 - have_moment_m3
        # Newton's step. The volume grows by a for sinkage and b for trim; its moment by c and d.
        a, c, b, d = (breadths_m @ slope_weights).T
        determinant = a * d - b * c
        determinant = np.where(determinant > 0, determinant, np.nan)  # NaN: the ship is under water
        sink_m = (d * short_m3 - b * short_moment_m3) / determinant
        tip_m = (a * short_moment_m3 - c * short_m3) / determinant
        move_m = sink_m[:, None] + tip_m[:, None] * along
        drafts_m = drafts_m + move_m
        if not np.abs(move_m).max() > 0.1:
            break
    outside = ~(drafts_m.max(axis=1) <= bonjean.drafts_m[-1] + 1e-6)
    return areas_m2 + breadths_m * move_m, outside, np.abs(drafts_m - start_m).max(axis=1)


@lru_cache(maxsize=4)
def _sums(bonjean: Bonjean, lpp_m: float) -> tuple[Array, Array, Array]:
    """Weights that give the exact volume and moment of areas joined by straight lines."""
    along, steps_m = bonjean.x_m / lpp_m - 0.5, np.diff(bonjean.x_m)
    aft, fore = along[:-1], along[1:]
    weights = np.zeros((len(along), 2))
    weights[:-1] += np.column_stack([steps_m / 2, steps_m * (2 * aft + fore) / 6])
    weights[1:] += np.column_stack([steps_m / 2, steps_m * (aft + 2 * fore) / 6])
    slope_weights = np.hstack([weights, weights * along[:, None]])
    return along, weights, slope_weights


def _integrate(knots_m: Array, loads_t_m: Array, x_m: Array) -> tuple[Array, Array]:
    """The first and second integrals of loads that run straight between the knots."""
    steps_m = knots_m[1:] - knots_m[:-1]
    near, far = loads_t_m[:, :-1], loads_t_m[:, 1:]
    gains_t = steps_m * (near + far) / 2
    before_t = gains_t.cumsum(axis=1) - gains_t
    gains_tm = steps_m * (before_t + steps_m * (2 * near + far) / 6)
    before_tm = gains_tm.cumsum(axis=1) - gains_tm
    inside_m = np.minimum(np.maximum(x_m, knots_m[0]), knots_m[-1])
    lower, share = locate(knots_m, inside_m)
    run_m = share * steps_m[lower]
    start, start_t = near[:, lower], before_t[:, lower]
    rise = (far[:, lower] - start) * share
    masses_t = start_t + run_m * (start + rise / 2)
    moments_tm = before_tm[:, lower] + run_m * (start_t + run_m * (start / 2 + rise / 6))
    return masses_t, moments_tm + masses_t * (x_m - inside_m)


def _lightship(spread: LightshipSpread, x_m: Array) -> tuple[Array, Array]:
    inside_m = np.minimum(np.maximum(x_m, spread.x_m[0]), spread.x_m[-1])
    lower, _ = locate(spread.x_m, inside_m)
    masses_t = np.interp(inside_m, spread.x_m, spread.masses_t)
    gain_tm = (inside_m - spread.x_m[lower]) * (spread.masses_t[lower] + masses_t) / 2
    return masses_t, spread.moments_tm[lower] + gain_tm + masses_t * (x_m - inside_m)


def _spread(items: Items, x_m: Array) -> tuple[Array, Array]:
    """The mass aft of each station, and its moment about that station."""
    aft_m, fore_m = _ends_m(items)
    passed = (x_m >= fore_m.max(axis=0)[:, None]).astype(float)  # by item, then by station
    masses_t = items.masses_t @ passed
    moments_tm = masses_t * x_m - (items.masses_t * items.lcgs_m) @ passed
    # Only the few stations that cut an item need its shape.
    stations, cut = np.nonzero((x_m[:, None] > aft_m.min(axis=0)) & (passed.T == 0))
    lengths_m = fore_m - aft_m
    tilts = 6 * (items.lcgs_m - aft_m) / lengths_m - 3
    mass_t, length_m, tilt = items.masses_t[:, cut], lengths_m[:, cut], tilts[:, cut]
    past = np.maximum((x_m[stations] - aft_m[:, cut]) / length_m, 0)
    share = np.minimum(past, 1)
    cut_t = mass_t * share * (1 - tilt + tilt * share)
    cut_tm = mass_t * length_m * (share**2 * ((1 - tilt) / 2 + tilt * share / 3) + past - share)
    firsts = (stations != np.concatenate(([-1], stations[:-1]))).nonzero()[0]
    masses_t[:, stations[firsts]] += np.add.reduceat(cut_t, firsts, axis=1)
    moments_tm[:, stations[firsts]] += np.add.reduceat(cut_tm, firsts, axis=1)
    return masses_t, moments_tm


def _gathered(parts: Sequence[Items], strips: Strips | None) -> list[Items]:
    """What is the same in every loading, as one part. What lies in strips has no mass here."""
    steady: list[Items] = []
    varying: list[Items] = []
    for items in parts:
        if strips and items.spaces:
            is_whole = (items.spaces.numbers[:, None] != strips.spaces).all(axis=1)
            items = items._replace(masses_t=items.masses_t * is_whole)
        (steady if len(items.masses_t) == 1 else varying).append(items)
    if len(steady) > 1:
        columns = zip(*(items[:4] for items in steady), strict=True)
        masses_t, lcgs_m, aft_m, fore_m = (np.concatenate(each, axis=-1) for each in columns)
        steady = [Items(masses_t, lcgs_m, aft_m, fore_m)]
    return steady + varying


def _evenly(strips: Strips, x_m: Array) -> tuple[Array, Array]:
    """As `_spread`, for strips."""
    lengths_m = (strips.fore_m - strips.aft_m)[:, None]
    past_m = x_m - strips.aft_m[:, None]
    inside_m = np.minimum(np.maximum(past_m, 0), lengths_m)
    shares = inside_m / lengths_m
    return strips.masses_t @ shares, strips.masses_t @ (shares * (past_m - inside_m / 2))


def _corrected(x_m: Array, shear_kn: Array, holds: Sequence[ShearFactors], bounds: Array) -> Array:
    """The shear that the side shell carries. A bulkhead has a figure on each side: the worse."""
    aft_side_kn, fore_side_kn = shear_kn.copy(), shear_kn.copy()
    for hold in holds:
        first, last = x_m.searchsorted([hold.x_aft_m, hold.x_fore_m])
        along = (x_m[first : last + 1] - hold.x_aft_m) / (hold.x_fore_m - hold.x_aft_m)
        net_load_kn = shear_kn[:, last] - shear_kn[:, first]
        change_kn = net_load_kn[:, None] * (hold.aft * (1 - along) - hold.fore * along)
        fore_side_kn[:, first:last] += change_kn[:, :-1]
        aft_side_kn[:, first + 1 : last + 1] += change_kn[:, 1:]
    least_kn, most_kn = np.where(np.isnan(bounds[:2]), [[-1], [1]], bounds[:2])
    aft_share, fore_share = (
        np.maximum(each / least_kn, each / most_kn) for each in (aft_side_kn, fore_side_kn)
    )
    return np.where(aft_share > fore_share, aft_side_kn, fore_side_kn)


def _ends_m(items: Items) -> tuple[Array, Array]:
    """Each mass lies as a trapezium that keeps its LCG; near one end, as a shorter triangle."""
    lcgs_m = items.lcgs_m
    aft_m, fore_m = np.minimum(items.aft_m, lcgs_m - 0.01), np.maximum(items.fore_m, lcgs_m + 0.01)
    return np.maximum(aft_m, 3 * lcgs_m - 2 * fore_m), np.minimum(fore_m, 3 * lcgs_m - 2 * aft_m)

"""How cargo lies along a hold whose section changes, or in which it is heaped."""

from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from keelwatch.hull.sections import section_areas_m2
from keelwatch.stability.arrays import Array, Curves, Indices
from keelwatch.stability.girder_tables import Bonjean
from keelwatch.stability.heap import STRIPS, heap_in
from keelwatch.stability.loading import Stow
from keelwatch.stability.masses import Contents, Stowage
from keelwatch.stability.spaces import Space

_EVEN = 1e-4  # of its length: a hold whose centre is this near its middle has one section
_PARALLEL = 0.98  # the least section over the greatest
_TAPERS = np.arange(0, 4.1, 0.5)  # how many times as fast as the hull a hold may narrow
_MIDDLES = (np.arange(STRIPS) + 0.5) / STRIPS
_FORWARD_OF = np.triu(np.ones((STRIPS, STRIPS)))


class Strips(NamedTuple):
    """Some holds' contents, as short lengths that are each evenly loaded."""

    spaces: Indices
    masses_t: Array  # by loading, then by strip
    aft_m: Array
    fore_m: Array


class _Spreads(NamedTuple):
    spaces: Indices
    shares: Curves  # by fill
    aft_m: Array
    fore_m: Array


def hold_strips(
    stowage: Stowage, bonjean: Bonjean, contents: Contents, stows: Mapping[str, Stow]
) -> Strips | None:
    """None if every hold's cargo lies evenly along it."""
    heaped = tuple((id, stow.repose_deg) for id, stow in stows.items() if stow.repose_deg)
    if (spreads := _spreads(stowage, bonjean, heaped)) is None:
        return None
    spaces, shares, aft_m, fore_m = spreads
    each = shares.at(np.arange(len(spaces)), np.minimum(contents.fills[:, spaces], 1))
    masses_t = each * contents.masses_t[:, spaces, None]
    return Strips(spaces, masses_t.reshape(len(masses_t), -1), aft_m, fore_m)


@lru_cache(maxsize=32)
def _spreads(
    stowage: Stowage, bonjean: Bonjean, heaped: tuple[tuple[str, float], ...]
) -> _Spreads | None:
    holds = tuple(stowage.spaces[stowage.holds])
    found = {
        number: table
        for number, hold in enumerate(holds, stowage.holds.start)
        if (table := _shares_by_fill(hold, holds, bonjean, dict(heaped).get(hold.id)))
    }
    if not found:
        return None
    uneven = [stowage.spaces[number] for number in found]
    edges_m = np.array([np.linspace(hold.x_aft_m, hold.x_fore_m, STRIPS + 1) for hold in uneven])
    curves = Curves([fills for fills, _ in found.values()], [rows for _, rows in found.values()])
    return _Spreads(np.array(list(found)), curves, edges_m[:, :-1].ravel(), edges_m[:, 1:].ravel())


@lru_cache(maxsize=256)
def _shares_by_fill(
    hold: Space, holds: tuple[Space, ...], bonjean: Bonjean, repose_deg: float | None
) -> tuple[Array, Array] | None:
    """At every fill the shares keep the LCG of the hold's table, so that the curves close."""
    length_m, fills = hold.x_fore_m - hold.x_aft_m, hold.volumes_m3 / hold.capacity_m3
    centres = (hold.rows[:, 0] - hold.x_aft_m) / length_m
    is_even = np.abs(centres - 0.5).max() < _EVEN and not hold.is_mesh
    if (
        hold.fault
        or (is_even and not repose_deg)
        or np.abs(centres - 0.5).max() > _MIDDLES[-1] - 0.5
    ):
        return None
    own_fills, plain = fills, np.ones((len(fills), STRIPS))
    if repose_deg:
        heap = heap_in(hold, repose_deg)
        fills = np.union1d(fills, heap.fills[1:-1])
        plain = np.column_stack([np.interp(fills, heap.fills, each) for each in heap.shares.T])
        plain += 1e-9  # so that a small heap can be moved to any LCG
    depths_m = np.maximum(np.interp(fills, own_fills, hold.depths_m), hold.depths_m[-1] / 20)
    sections = np.maximum(_sections_m2(hold, bonjean, depths_m), 1e-6)
    sections /= sections.max(axis=1, keepdims=True)
    if hold.is_mesh:
        plain, sections = plain * sections, np.ones_like(sections)
    else:
        plain = plain * _clear_of_stools(hold, holds, bonjean, depths_m)
    rows = zip(plain, sections, np.interp(fills, own_fills, centres), strict=True)
    return fills, np.array([_with_centre(*row) for row in rows])


def _clear_of_stools(
    hold: Space, holds: tuple[Space, ...], bonjean: Bonjean, depths_m: Array
) -> Array:
    """By depth, the share of each strip that the bulkheads leave free.

    In the parallel body only they can move a hold's LCG, and a ship's bulkheads are built alike.
    """
    offsets_m = [
        np.interp(depths_m, each.depths_m, each.rows[:, 0]) - (each.x_aft_m + each.x_fore_m) / 2
        for each in holds
        if not each.fault and _is_parallel(each, bonjean)
    ]
    offset_m = np.median(offsets_m, axis=0) if offsets_m else np.zeros(len(depths_m))
    lost = (2 * STRIPS * offset_m / (hold.x_fore_m - hold.x_aft_m))[:, None]  # in strips
    from_aft = np.arange(1, STRIPS + 1)
    clear: Array = np.clip(np.minimum(from_aft - lost, from_aft[::-1] + lost), 1e-6, 1)
    return clear


@lru_cache(maxsize=256)
def _is_parallel(hold: Space, bonjean: Bonjean) -> bool:
    sections_m2 = _sections_m2(hold, bonjean, hold.depths_m[-1:] / 2)
    return bool(sections_m2.min() >= _PARALLEL * sections_m2.max())


def _sections_m2(hold: Space, bonjean: Bonjean, depths_m: Array) -> Array:
    """By depth and by strip: the hold's own if it has a mesh, and else the hull's around it."""
    x_m = hold.x_aft_m + _MIDDLES * (hold.x_fore_m - hold.x_aft_m)
    if hold.is_mesh and hold.mesh:
        mesh = hold.mesh()
        return np.column_stack([section_areas_m2(mesh, x, mesh.low_m[2] + depths_m) for x in x_m])
    floor_m = min(hold.rows[0, 2], 0.9 * bonjean.drafts_m[-1])
    levels_m = floor_m + np.append(0.0, depths_m)
    at_stations_m2 = np.array([np.interp(levels_m, bonjean.drafts_m, a) for a in bonjean.areas_m2])
    areas_m2 = np.array([np.interp(x_m, bonjean.x_m, each) for each in at_stations_m2.T])
    above_floor_m2: Array = areas_m2[1:] - areas_m2[0]
    return above_floor_m2


def _with_centre(plain: Array, sections: Array, centre: float) -> Array:
    """Shares that have this centre, which is a share of the length.

    A hold narrows where the hull does: less so if it is a box, and more so if it has hoppers.
    Its LCG tells which. What that does not explain shortens one end.
    """
    tapered = plain * sections ** _TAPERS[:, None]
    if np.diff(tapered[[0, -1]] @ _MIDDLES / tapered[[0, -1]].sum(axis=1)) < 0:
        tapered = tapered[::-1]
    steps = np.vstack([tapered[0] * _FORWARD_OF.T, tapered, tapered[-1] * _FORWARD_OF])
    steps /= steps.sum(axis=1, keepdims=True)
    centres = steps @ _MIDDLES
    rises = centres > np.append(-1, np.maximum.accumulate(centres)[:-1])
    return np.array([np.interp(centre, centres[rises], each) for each in steps[rises].T])

"""The sets of spaces that a rule's damage can open to the sea.

The ship is looked at face on, from each side and from below, along a grid of rays. Each ray tells
how deep the damage must go to reach each space. A hole is a rectangle of rays and a depth. Rays
stand just to either side of every bulkhead and deck, so no set is missed where those are flat.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from keelwatch.damage.rules import Extent, Reach, extents_of, reach_of
from keelwatch.damage.spaces import Space, Subdivision
from keelwatch.hull.mesh import Floats
from keelwatch.hull.rays import ACROSS, UP, spans
from keelwatch.tanks.shapes import BoxShape, PrismShape

_BESIDE_M = 0.002  # how far a ray stands from a bulkhead
_AT_THE_SHELL_M = 0.03  # no hole is shallower, as rays do not see a thinner layer
_RAYS_ALONG, _RAYS_ACROSS = 100, 40  # evenly spaced ones, which find sloping and curved plates
_EVEN_DEPTHS, _COMMON_DEPTHS = 16, 48
_LONGEST_STEP_M = 3.05  # in a bulkhead that still counts. MARPOL Annex I, regulation 28.2.5


class Case(NamedTuple):
    spaces: tuple[str, ...]
    name: str  # the kind of damage that first gives it, or its name in the booklet


class _View(NamedTuple):
    name: str
    x_m: Floats
    across_m: Floats
    depths_m: Floats  # by space, then by x, then across. Infinite where the ray misses the space


class _Run(NamedTuple):
    """Neighbouring rays that reach the same spaces: a bit for each."""

    first_m: float
    last_m: float
    spaces: int


def tanker_cases(subdivision: Subdivision, deadweight_t: float) -> list[Case]:
    """Each distinct set of spaces that side, bottom or raking damage of any size can breach."""
    ship, spaces = subdivision.ship.particulars, list(subdivision.spaces.values())
    extents, reach = extents_of(ship, deadweight_t), reach_of(ship)
    ends_m = [x for space in spaces for x in (space.part.x_aft_m, space.part.x_fore_m)]
    x_m = _rays(subdivision, 0, [*ends_m, *(each.x_aft_m for each in extents)], _RAYS_ALONG)
    sides, bottom = _side_views(subdivision, x_m), _bottom_view(subdivision, x_m)
    engine_room = _engine_room(spaces, ship.lpp_m)
    found: dict[int, str] = {}
    for extent in extents:
        views = {"side": sides, "bottom": [bottom], "raking": [_outer_shell(bottom, extent)]}[
            extent.kind
        ]
        for view in views:
            reached = view.depths_m.min(axis=(1, 2)) < extent.depth_m - _BESIDE_M / 2
            within = [space for space, is_in in zip(spaces, reached, strict=True) if is_in]
            limited: Reach = "anywhere" if extent.kind == "raking" else reach
            stops_m = _stops_m(subdivision, limited, within, engine_room, extents[0].length_m)
            for bits in _breached(view, extent, stops_m):
                found.setdefault(bits, view.name)
    cases = [
        Case(tuple(space.id for at, space in enumerate(spaces) if bits >> at & 1), name)
        for bits, name in sorted(found.items())
        if bits
    ]
    if engine_room and reach in ("between bulkheads", "not engine room"):
        return [case for case in cases if engine_room.id not in case.spaces]
    return cases


def _rays(subdivision: Subdivision, axis: int, plates_m: Iterable[float], count: int) -> Floats:
    low_m, high_m = subdivision.hull.low_m[axis], subdivision.hull.high_m[axis]
    plates = np.unique(np.round([low_m, *plates_m, high_m], 4))
    plates = plates[np.isfinite(plates)]
    even_m = np.linspace(low_m, high_m, count + 1)
    even_m = even_m[np.abs(even_m[:, None] - plates).min(axis=1) > _BESIDE_M]
    rays_m = np.unique(np.concatenate([plates - _BESIDE_M, plates + _BESIDE_M, even_m]))
    return np.asarray(rays_m[(rays_m > low_m) & (rays_m < high_m)])


def _rays_across(subdivision: Subdivision, axis: int) -> Floats:
    plates_m: list[float] = []
    for space in subdivision.spaces.values():
        plates_m += [space.solid.low_m[axis], space.solid.high_m[axis]]
        if isinstance(shape := space.part.shape, BoxShape | PrismShape):
            corners = shape.outline()
            plates_m += [corner[axis - 1] for corner in corners[:: 1 + len(corners) // 25]]
    return _rays(subdivision, axis, plates_m, _RAYS_ACROSS)


def _side_views(subdivision: Subdivision, x_m: Floats) -> list[_View]:
    """Depth counts from the ship's side at the summer waterline."""
    ship, z_m = subdivision.ship.particulars, _rays_across(subdivision, 2)
    # Without a summer draft, a low waterline is taken: a hull is narrower there.
    summer_m = np.array([ship.summer_draft_m or ship.depth_m / 2])
    shell = spans(subdivision.hull, ACROSS, x_m, summer_m)
    starboard_m, port_m = np.maximum(shell.highest_m, 0), np.minimum(shell.lowest_m, 0)
    inside = [spans(each.solid, ACROSS, x_m, z_m) for each in subdivision.spaces.values()]
    return [
        _View("starboard side", x_m, z_m, np.array([starboard_m - s.highest_m for s in inside])),
        _View("port side", x_m, z_m, np.array([s.lowest_m - port_m for s in inside])),
    ]


def _bottom_view(subdivision: Subdivision, x_m: Floats) -> _View:
    """Depth counts from the baseline."""
    y_m = _rays_across(subdivision, 1)
    heights_m = [spans(each.solid, UP, x_m, y_m).lowest_m for each in subdivision.spaces.values()]
    return _View("bottom", x_m, y_m, np.array(heights_m))


def _outer_shell(bottom: _View, extent: Extent) -> _View:
    heights_m = bottom.depths_m
    is_first = (heights_m == heights_m.min(axis=0)) & (heights_m < extent.depth_m)
    return bottom._replace(name="raking", depths_m=np.where(is_first, 0.0, np.inf))


def _engine_room(spaces: Sequence[Space], lpp_m: float) -> Space | None:
    """The largest machinery space, if it is aft."""
    machinery = [space for space in spaces if space.use == "machinery"]
    largest = max(machinery, key=lambda space: space.solid.volume_m3, default=None)
    is_aft = largest and (largest.part.x_aft_m + largest.part.x_fore_m) / 2 < lpp_m / 3
    return largest if is_aft else None


def _stops_m(
    subdivision: Subdivision,
    reach: Reach,
    spaces: Sequence[Space],
    engine_room: Space | None,
    spacing_m: float,
) -> list[float]:
    """The transverse bulkheads that the damage does not cross."""
    if reach == "anywhere":
        return []
    stops_m = [engine_room.part.x_aft_m, engine_room.part.x_fore_m] if engine_room else []
    if reach == "between bulkheads":
        aft_m, fore_m = (
            subdivision.hull.low_m[0] + _BESIDE_M,
            subdivision.hull.high_m[0] - _BESIDE_M,
        )
        ends_m = {(space.part.x_aft_m, space.part.x_fore_m) for space in spaces}
        bulkheads_m = sorted({x for pair in ends_m for x in pair if aft_m < x < fore_m})
        steps_m = [pair for pair in pairwise(bulkheads_m) if pair[1] - pair[0] > _LONGEST_STEP_M]
        # Two bulkheads that are closer than the damage is long do not count, nor does a long step.
        close_m = [
            pair
            for pair in (*ends_m, *steps_m)
            if pair[1] - pair[0] < spacing_m and aft_m < pair[0] and pair[1] < fore_m
        ]
        stops_m += set(bulkheads_m).difference(*close_m)
    return sorted(stops_m)


def _breached(view: _View, extent: Extent, stops_m: Sequence[float]) -> set[int]:
    forward = view.x_m > extent.x_aft_m
    x_m, depths_m = view.x_m[forward], view.depths_m[:, forward]
    bays = np.searchsorted(stops_m, x_m)
    reached = np.zeros(depths_m.shape[1:], object)
    strips: set[tuple[int, ...]] = set()  # across the shell, for each place and length of hole
    for shallower_m, depth_m in pairwise([-np.inf, *_depths_m(depths_m, extent.depth_m)]):
        new = (depths_m > shallower_m) & (depths_m <= depth_m)
        for space in np.flatnonzero(new.any(axis=(1, 2))).tolist():
            reached[new[space]] |= 1 << space
        if new.any():
            for bay in np.unique(bays[new.any(axis=(0, 2))]):
                strips.update(_strips(x_m[bays == bay], reached[bays == bay], extent.length_m))
    across_m = view.across_m.tolist()
    rows = {_runs(across_m, strip) for strip in strips}
    return {bits for runs in rows for bits in _stretches(runs, extent.width_m)}


def _depths_m(depths_m: Floats, most_m: float) -> Floats:
    """Those worth trying: just past each flat plate, and even steps for the rest."""
    most_m -= _BESIDE_M / 2  # a plate at exactly the greatest depth holds
    found_m, counts = np.unique(depths_m[depths_m < most_m].round(3), return_counts=True)
    common_m = found_m[np.argsort(-counts, kind="stable")[:_COMMON_DEPTHS]] + _BESIDE_M / 2
    even_m = np.linspace(0, most_m, _EVEN_DEPTHS + 1)[1:]
    return np.unique(np.concatenate([common_m, even_m]).clip(_AT_THE_SHELL_M, most_m))


def _strips(x_m: Floats, reached: np.ndarray, length_m: float) -> Iterator[tuple[int, ...]]:
    starts = np.flatnonzero(np.append(True, (reached[1:] != reached[:-1]).any(axis=1)))
    firsts_m, lasts_m = x_m[starts], x_m[np.append(starts[1:], len(x_m)) - 1]
    for at, end in enumerate(firsts_m.searchsorted(lasts_m + length_m, "right")):
        yield from map(tuple, np.bitwise_or.accumulate(reached[starts[at:end]]).tolist())


def _runs(across_m: Sequence[float], strip: Sequence[int]) -> tuple[_Run, ...]:
    starts = [0, *(at for at in range(1, len(strip)) if strip[at] != strip[at - 1]), len(strip)]
    return tuple(_Run(across_m[a], across_m[b - 1], strip[a]) for a, b in pairwise(starts))


def _stretches(runs: Sequence[_Run], width_m: float) -> Iterator[int]:
    for at, first in enumerate(runs):
        bits = 0
        for run in runs[at:]:
            if run.first_m - first.last_m > width_m:
                break
            bits |= run.spaces
            yield bits

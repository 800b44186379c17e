"""A route round the hazards, to where the ship can turn up the hose line.

All here is in the hose line's axes: up the line + i·to starboard of it.
"""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from keelwatch.manoeuvring.hazards import Hazard
from keelwatch.manoeuvring.motion import Array

# In ship's lengths.
_BERTH = 3.0  # that a hazard is given, where there is room
_LEAST_BERTH = 0.5
_CLOSE_COST = 24.0  # a leg that gives no berth at all counts as this much longer
_TURN_IN_BELOW = 7.0  # the point
_RUN_DOWN_OFF = 4.0  # the line
_TURN_COST = 3.0  # for each radian of the first turn
_CARRIES_ON, _SET_DOWN = 2.0, 0.7  # ahead and down the line, before a turn takes effect
_LINED_UP_RAD = math.radians(40)
_AROUND = np.exp(1j * np.arange(8) * math.pi / 4)
_MOST_TRIES = 300


def plan_route(
    place_m: complex, ahead: complex, length_m: float, hazards: Sequence[Hazard]
) -> tuple[complex, ...]:
    """The waypoints, with the ship's own place first. It is alone if the ship can turn in at once.

    The route is the shortest through a ring of points round each hazard, where a leg that passes
    close counts as longer. Legs are measured only when they are tried, as most never are.
    """
    if _can_turn_in(place_m / length_m, ahead):
        return (place_m,)
    obstacles = [*hazards, Hazard("the point", (0j,))]
    start_m = place_m + length_m * (_CARRIES_ON * ahead - _SET_DOWN)
    gates_m = [
        length_m * complex(-_TURN_IN_BELOW - below, side * _RUN_DOWN_OFF)
        for below in (0, 4, 9)
        for side in (1, -1)
    ]
    rings_m = [each for hazard in obstacles for each in _ring_m(hazard, _BERTH * length_m)]
    nodes_m = np.array([start_m, *gates_m, *rings_m])
    end = len(nodes_m)
    costs_m = np.full((end + 1, end + 1), np.inf)
    costs_m[:end, :end] = np.abs(nodes_m - nodes_m[:, None]) + 0.1 * length_m
    costs_m[0, :end] += _TURN_COST * length_m * np.abs(np.angle((nodes_m - start_m) / ahead))
    below = nodes_m.real <= (0.01 - _TURN_IN_BELOW) * length_m
    below &= np.abs(nodes_m.imag) <= (0.01 + _RUN_DOWN_OFF) * length_m
    costs_m[:end, end] = np.where(below, np.abs(nodes_m.real) + np.abs(nodes_m.imag), np.inf)

    # Imported here, as scipy is slow to load, and a study with no crew needs no route.
    from scipy.sparse.csgraph import dijkstra

    measured: set[tuple[int, int]] = set()
    path = [0, end]
    for _ in range(_MOST_TRIES):
        before = dijkstra(costs_m, indices=[0], return_predecessors=True)[1][0]
        path = [end]
        while path[0]:
            path.insert(0, int(before[path[0]]))
        if not (untried := set(pairwise(path)) - measured):
            break
        for first, second in untried:
            way_m = (
                _turn_in_m(nodes_m[first], length_m) if second == end else nodes_m[[first, second]]
            )
            costs_m[first, second] += _penalty_m(way_m, obstacles, length_m)
        measured |= untried

    def penalty_m(*nodes: int) -> float:
        return sum(_penalty_m(nodes_m[list(leg)], obstacles, length_m) for leg in pairwise(nodes))

    # The first turn is counted and the second is not, so a waypoint may only put the turn off.
    while len(path) > 3 and penalty_m(0, path[2]) <= penalty_m(*path[:3]) + length_m:
        del path[1]
    return (place_m, *map(complex, nodes_m[path[1:-1]]))


def _can_turn_in(place: complex, ahead: complex) -> bool:
    """Whether the ship is to join the line from where it is. `place` is in lengths.

    So is one that is close to the point and heads for the terminal: it has no room to go round, and
    on the line it will be backed off.
    """
    if abs(place.real) < 2 and abs(place.imag) < 1 and ahead.real > 0.5:
        return True
    below = -place.real - 0.5  # of the bow
    funnel = max(0.25 * below, 0.5 * below - 1.2)
    return abs(place.imag + ahead.imag) < funnel and ahead.real > math.cos(_LINED_UP_RAD)


def _ring_m(hazard: Hazard, berth_m: float) -> Array:
    """Eight points, such that the legs between them give the hazard its berth."""
    corners_m = np.array(hazard.corners_m)
    outermost_m = corners_m[(corners_m[:, None] / _AROUND).real.argmax(axis=0)]
    return np.asarray(outermost_m + _AROUND * (hazard.radius_m + berth_m) / math.cos(math.pi / 8))


def _turn_in_m(from_m: complex, length_m: float) -> Array:
    """The tightest and the widest track from a place on to the line, as one way."""
    tight_m = from_m.real + 3 * length_m, complex(from_m.real + length_m, from_m.imag / 2)
    wide_m = complex(from_m.real - 2 * length_m, 0.7 * from_m.imag), from_m.real
    return np.array([*tight_m, from_m, *wide_m, (2 - _TURN_IN_BELOW) * length_m])


def _penalty_m(way_m: Array, obstacles: Sequence[Hazard], length_m: float) -> float:
    """Sampled so closely that a hazard which is crossed is always within the least berth."""
    places_m = np.concatenate(
        [
            np.linspace(from_m, to_m, 2 + int(abs(to_m - from_m) / (_LEAST_BERTH * length_m)))
            for from_m, to_m in pairwise(way_m)
        ]
    )
    berth = min(float(each.distance_m(places_m).min()) for each in obstacles) / length_m
    crossing = 1000.0 if berth < _LEAST_BERTH else 0.0
    return length_m * (crossing + _CLOSE_COST * math.pow(max(1 - berth / _BERTH, 0), 1.5))

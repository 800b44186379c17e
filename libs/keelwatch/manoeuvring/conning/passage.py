"""The plan, the ship and its route: what stays the same from one order to the next."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from keelwatch.manoeuvring.conning.handling import Handling
from keelwatch.manoeuvring.conning.route import plan_route
from keelwatch.manoeuvring.hazards import Hazard
from keelwatch.manoeuvring.motion import Array, Motion
from keelwatch.manoeuvring.plan import Plan


@dataclass(frozen=True)
class Passage:
    plan: Plan
    handling: Handling
    waypoints_m: Array  # in the hose line's axes: a row for each waypoint, a column for each route
    legs: Array  # how many each route has. One route may serve all ships

    def leg_m(self, leg: Array) -> tuple[Array, Array]:
        """Where each ship's leg begins and ends."""
        waypoints_m = self.waypoints_m
        leg, route = np.minimum(leg, len(waypoints_m) - 2), np.arange(waypoints_m.shape[1])
        return waypoints_m[leg, route], waypoints_m[leg + 1, route]


def lay_passage(
    plan: Plan, handling: Handling, motion: Motion, hazards: Sequence[Sequence[Hazard]]
) -> Passage:
    """A route for each ship, round its own hazards. Only the law `line` follows one."""
    routes = []
    ships = np.broadcast_arrays(motion.position_m, motion.ahead, plan.to_line)
    for place_m, ahead, to_line, its_hazards in zip(*ships, hazards, strict=True):
        turned = [
            hazard._replace(corners_m=tuple(each * to_line for each in hazard.corners_m))
            for hazard in its_hazards
        ]
        place_m, ahead = complex(place_m * to_line), complex(ahead * to_line)
        length_m = handling.model.length_m
        routes.append(
            plan_route(place_m, ahead, length_m, turned) if plan.law == "line" else (place_m,)
        )
    rows = max(2, *map(len, routes))
    waypoints_m = np.array([[*route, *[0j] * (rows - len(route))] for route in routes]).T
    return Passage(plan, handling, waypoints_m, np.array([len(route) - 1 for route in routes]))

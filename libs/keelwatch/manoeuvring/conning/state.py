"""What the conning law is given, and what it carries from one order to the next."""

from enum import IntEnum
from typing import Any, NamedTuple, TypeVar, cast

import numpy as np

from keelwatch.manoeuvring.motion import Array, Values

_State = TypeVar("_State", bound=tuple[Any, ...])


class Phase(IntEnum):
    ROUTE = 0  # by waypoints, to below the point
    LINE = 1  # up the hose line
    HOLD = 2  # at the point
    BACK = 3  # an abort: astern, until there is room to turn
    AWAY = 4  # an abort: ahead, on a course that leads clear


# Plain numbers, with which numpy compares several times as fast.
ROUTE, LINE, HOLD, BACK, AWAY = map(int, Phase)


class Crew(NamedTuple):
    delay_s: Values = 20.0  # from an order to its being carried out
    by_rudder: Array | bool = False  # follows the rudder advice, and not the course to steer


class Progress(NamedTuple):
    phase: Array
    leg: Array  # of the route
    away_rad: Array  # the course of an abort
    bearing_rad: Array  # of the point, and
    wanted_rad: Array  # the heading that was wanted, both for the law `proportional`


class Response(NamedTuple):
    """How the ship is answering. No instrument shows the engine, so it is reckoned."""

    rung_m_s2: Array  # the push that the crew has rung for by now
    push_m_s2: Array  # and that the propeller gives
    surge_m_s: Array
    drag_m_s2: Array  # what else changes the speed: hull, rudder and weather
    yaw_rad_s: Array
    sheer_rad_s2: Array  # what turns the ship besides its rudder
    heeded_rad: Array  # the rudder advice that the crew is reckoned to have reached
    coming_rad_s: Array  # and the advice that it has yet to follow, summed over time
    leeway_m_s: Array  # a vector on the chart


class Standing(NamedTuple):
    """An order, and how long it has stood."""

    value: Array
    age_s: Array

    def renewed(self, wanted: Array, differs: Array, least_s: Values, step_s: Values) -> "Standing":
        age_s = self.age_s + step_s
        renew = differs & (age_s + step_s / 2 >= least_s)
        return Standing(np.where(renew, wanted, self.value), np.where(renew, 0.0, age_s))


class Engine(NamedTuple):
    step: Array
    age_s: Array
    next_step: Array  # as announced; the same as `step` if none is
    due_s: Array  # until `next_step`
    starts: Array  # used so far


class Conn(NamedTuple):
    """One entry in each array for each ship."""

    progress: Progress
    response: Response
    course_rad: Standing
    rudder_rad: Standing
    engine: Engine
    thruster_n: Standing  # to starboard
    tug_n: Standing  # astern


def pick(state: _State, ships: Array | slice) -> _State:
    """Those ships of a batch, which may repeat. `state` is a named tuple of arrays, or of such."""
    parts = (
        None if part is None else pick(part, ships) if isinstance(part, tuple) else part[ships]
        for part in state
    )
    kind: Any = type(state)
    return cast(_State, kind(*parts))


def joined(states: list[_State]) -> _State:
    """Several batches as one."""
    parts = (
        joined(list(each)) if isinstance(each[0], tuple) else np.concatenate(each)
        for each in zip(*states, strict=True)
    )
    return type(states[0])(*parts)

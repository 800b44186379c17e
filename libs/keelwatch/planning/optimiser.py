"""Masses that keep the limits at each stage of a plan, by successive linear programmes.

Every limit may be broken at a high price, so there is always an answer. One that breaks a limit
says which stands in the way, and by how much at best. Costs are in tonnes of ballast carried.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, Protocol, TypeVar

import numpy as np

from keelwatch.planning.bounds import (
    ASKED_TRIM,
    MASS_CODES,
    ROUNDING,
    SCALES,
    UNKNOWN_EXCESS,
    Bounds,
    Fault,
    Key,
)
from keelwatch.planning.programme import Programme
from keelwatch.planning.stages import Stage
from keelwatch.stability.arrays import Array, Indices

BREACH_COST = 1e7
_GM_COST = BREACH_COST / 10  # GM stands in for other criteria, so any true limit goes first
_ROUNDS, _GM_ROUNDS = 20, 6
_SPARE_GM_M = 0.05
_LEAST_REACH_T = 5.0
_NEAR = -40.0  # the excess from which a station's shear or bending enters the programme
_MARGIN = 0.03  # of excess: for rounding to whole tonnes, and for what is not linear
# The hull gives way first, so that a rejection reads "at this trim and draft, bending is 112 %".
_FIRMNESS = {"shear": 1.0, "bending": 1.0, **dict.fromkeys(MASS_CODES, 2.0), "load-line": 3.0}
_FIRMNESS[ASKED_TRIM] = 40.0
_FIRM = 4.0


@dataclass(frozen=True)
class Answer:
    masses_t: Array  # a row for each stage
    stages: Sequence[Stage]  # by which to judge those rows
    fault: Fault | None


A = TypeVar("A", bound=Answer)
A_co = TypeVar("A_co", bound=Answer, covariant=True)


class Unknowns(NamedTuple):
    """One stage's row of masses in a programme: `fixed_t`, and each variable in its column."""

    variables: Indices
    columns: Indices
    fixed_t: Array


class Problem(Protocol[A_co]):
    """What is a planner's own: its variables, their costs, and the rules between them."""

    def first_guess(self) -> A_co: ...

    def pose(
        self, programme: Programme
    ) -> tuple[Sequence[Unknowns], Callable[[Array, Indices], A_co]]:
        """Add the variables. Gives those of each stage, and a function that reads a solution.

        That function is also given the variables that pay for broken limits, so that it can tidy
        the solution without breaking one. Its answer has a fault if the problem itself is not met.
        """


class _Slopes(NamedTuple):
    by_check: dict[Key, Array]  # excess per tonne: a row for each of the check's columns
    gm_m_t: Array


class _Line:
    """One stage's limits as straight lines, from one round to the next."""

    def __init__(self, found: Bounds) -> None:
        self.keys, self.codes = found.keys, np.array(found.codes)
        # A mass limit has no margin, which would refuse an exact fit.
        self.margins = np.where(np.isin(self.codes, MASS_CODES), 0.0, _MARGIN)
        self.near = ~np.isin(self.codes, ("shear", "bending"))
        self.breach_of = np.zeros(len(self.codes), int)  # the variable that pays for each column

    def draw(self, found: Bounds, masses_t: Array, slopes: _Slopes) -> None:
        self.slopes = np.vstack([slopes.by_check[key] for key in self.keys])
        self.offsets = found.excess[0] - self.slopes @ masses_t
        self.near |= found.excess[0] > _NEAR
        self.gm_m_t = slopes.gm_m_t
        self.gm_offset_m = found.series.gm_m[0] - slopes.gm_m_t @ masses_t

    def require(self, programme: Programme, stage: Stage, unknowns: Unknowns) -> Indices:
        """Gives the variables that pay for broken limits."""
        kinds, kind_of = np.unique(self.codes, return_inverse=True)
        spans, worths_t = np.array([stage.comforts.get(kind, (0, 0)) for kind in kinds]).T
        ease = programme.variables(len(kinds), 0, spans, -worths_t)
        prices = [BREACH_COST * _FIRMNESS.get(kind, _FIRM) for kind in kinds]
        breach = programme.variables(len(kinds), 0, np.inf, prices)
        slopes, own = self.slopes[self.near], np.eye(len(kinds))[kind_of[self.near]]
        programme.require(
            (unknowns.variables, slopes[:, unknowns.columns]),
            (ease, own),
            (breach, -own),
            high=-(self.offsets + self.margins)[self.near] - slopes @ unknowns.fixed_t,
        )
        self.breach_of = breach[kind_of]
        return breach

    def wish_for_gm(self, programme: Programme, unknowns: Unknowns, gm_m: float) -> Indices:
        short = programme.variables(1, 0, np.inf, _GM_COST)
        have_m = self.gm_offset_m + self.gm_m_t @ unknowns.fixed_t
        programme.require(
            (unknowns.variables, self.gm_m_t[None, unknowns.columns] / SCALES["m"]),
            (short, np.ones((1, 1))),
            low=(gm_m - have_m) / SCALES["m"],
        )
        return short

    def widen_margins(self, found: Bounds) -> None:
        """By what each limit was broken. A trim that is asked for has no room to give."""
        self.margins += np.clip(found.excess[0], 0, 1) * (self.codes != ASKED_TRIM)

    def error(self, found: Bounds, masses_t: Array) -> float:
        """How far the lines were out, at the limits that matter."""
        if found.keys != self.keys:
            return np.inf
        excess, foreseen = found.excess[0], self.offsets + self.slopes @ masses_t
        return float(np.abs(excess - foreseen)[np.maximum(excess, foreseen) > -1].max(initial=0))


class _Reach:
    """A trust region: how far the masses may move from the last answer."""

    def __init__(self) -> None:
        self._last_t: Array | None = None
        self._moved_t = self._most_t = np.inf

    @property
    def confines(self) -> bool:
        return self._most_t < np.inf

    def narrow(self, wanted: bool) -> None:
        """To half of the last move; or, if it is not wanted, lift it."""
        self._most_t = max(self._moved_t / 2, _LEAST_REACH_T) if wanted else np.inf

    def confine(self, programme: Programme, masses: Indices) -> None:
        if self._last_t is not None:
            programme.lows[masses] = np.maximum(programme.lows[masses], self._last_t - self._most_t)
            programme.highs[masses] = np.minimum(
                programme.highs[masses], self._last_t + self._most_t
            )

    def moved_to(self, masses_t: Array) -> None:
        if self._last_t is not None:
            self._moved_t = np.abs(masses_t - self._last_t).max(initial=0)
        self._last_t = masses_t


class Optimiser:
    """Keeps its slopes from one problem to the next, so use one for each ship and order."""

    def __init__(self) -> None:
        self._slopes: dict[int, _Slopes] = {}

    def solve(self, problem: Problem[A]) -> A:
        """The answer of least cost that passes the whole verdict; or the nearest, with its fault.

        The criteria that are read from the GZ curve are far from linear. They all gain from a
        lower G, so the GM at which they would pass is asked for in their place.
        """
        wanted_gm_m: dict[int, float] = {}
        answer, fault = problem.first_guess(), None
        for _ in range(_GM_ROUNDS):
            answer, gms_m = self._within_bounds(problem, answer, wanted_gm_m)
            if answer.fault:  # if it came of asking for more GM, the first fault is the true one
                return replace(answer, fault=fault or answer.fault)
            rows = enumerate(zip(answer.stages, answer.masses_t, strict=True))
            faults = ((number, stage.verify(row_t)) for number, (stage, row_t) in rows)
            number, fault = next((each for each in faults if each[1]), (0, None))
            if fault is None or gms_m[number] < wanted_gm_m.get(number, -np.inf) - 2 * _SPARE_GM_M:
                break
            if (lacking_m := answer.stages[number].gm_lacking_m(answer.masses_t[number])) is None:
                break
            wanted_gm_m[number] = gms_m[number] + 1.1 * lacking_m + _SPARE_GM_M
        return replace(answer, fault=fault)

    def _within_bounds(
        self, problem: Problem[A], answer: A, wanted_gm_m: dict[int, float]
    ) -> tuple[A, list[float]]:
        """The best answer that the real calculation bears out, and its GM at each stage."""
        found = _bounds(answer)
        lines, fault, reach = [*map(_Line, found)], None, _Reach()
        for number in range(_ROUNDS):
            for at, masses_t in enumerate(answer.masses_t):
                if found[at].keys != lines[at].keys:  # as when grain goes into another hold
                    lines[at] = _Line(found[at])
                known = at in self._slopes and self._slopes[at].by_check.keys() >= {*lines[at].keys}
                if number > 1 or not known:
                    self._slopes[at] = _linearise(answer.stages[at], masses_t, found[at])
                lines[at].draw(found[at], masses_t, self._slopes[at])
            answer, bought = _solve(problem, answer.stages, lines, wanted_gm_m, reach)
            found = _bounds(answer)
            if fault := answer.fault:
                break
            error = max(map(_Line.error, lines, found, answer.masses_t))
            most_bought = max(each.max() for each in bought)
            settled = error < max(most_bought / 3, 2 * _MARGIN)
            fault = next(filter(None, (each.worst() for each in reversed(found))), None)
            if fault is None and number > 0 and (settled or number > 2):
                break
            if fault and most_bought and not reach.confines and (settled or number > 7):
                blamed = map(_blame, reversed(found), reversed(bought))
                fault = next(filter(None, blamed), fault)
                break
            # Free surfaces and corners of curves can make it go round in a circle.
            reach.narrow(number > 2 and not most_bought)
            for line, each in zip(lines, found, strict=True):
                if number > 2 and each.keys == line.keys:
                    line.widen_margins(each)
        return replace(answer, fault=fault), [float(each.series.gm_m[0]) for each in found]


def _bounds(answer: Answer) -> list[Bounds]:
    return [each.bounds(row) for each, row in zip(answer.stages, answer.masses_t, strict=True)]


def _linearise(stage: Stage, masses_t: Array, here: Bounds) -> _Slopes:
    lows_t, highs_t = stage.probes(masses_t)
    each, spans_t = np.eye(len(masses_t), dtype=bool), np.maximum(highs_t - lows_t, 1e-3)
    found = stage.bounds(
        np.vstack([masses_t, np.where(each, lows_t, masses_t), np.where(each, highs_t, masses_t)])
    )

    def per_tonne(values: Array) -> Array:
        low, high = np.split(values[1:], 2)
        known = np.minimum(low, high) != -UNKNOWN_EXCESS
        slopes: Array = ((high - low) * known).T / spans_t
        return slopes

    flat = {key: np.zeros((block.shape[1], len(masses_t))) for key, block in here.blocks.items()}
    by_check = {key: per_tonne(block) for key, block in found.blocks.items()}
    return _Slopes(flat | by_check, per_tonne(found.series.gm_m))


def _solve(
    problem: Problem[A],
    stages: Sequence[Stage],
    lines: list[_Line],
    wanted_gm_m: dict[int, float],
    reach: _Reach,
) -> tuple[A, list[Array]]:
    """Also gives the excess that was bought, by stage and by column of its bounds."""
    programme = Programme()
    unknowns, read = problem.pose(programme)
    masses = np.concatenate([each.variables for each in unknowns])
    reach.confine(programme, masses)
    paid = [
        line.require(programme, stage, own)
        for line, stage, own in zip(lines, stages, unknowns, strict=True)
    ]
    paid += [lines[at].wish_for_gm(programme, unknowns[at], m) for at, m in wanted_gm_m.items()]
    if (values := programme.solve()) is None:
        raise ArithmeticError("HiGHS found no answer to a programme that always has one")
    reach.moved_to(values[masses])
    bought = [np.where(values > ROUNDING, values, 0)[line.breach_of] for line in lines]
    return read(values, np.concatenate(paid)), bought


def _blame(found: Bounds, bought: Array) -> Fault | None:
    """The worst of the limits that the programme had to break."""
    if len(bought) != found.excess.shape[1]:
        return None
    excess = np.where(bought > 0, found.excess[0], -np.inf)
    return found.fault(0, int(excess.argmax())) if excess.max() > 0 else None

"""Ballast that is changed on passage, to keep the trim and the drafts as the fuel is used.

A plan may rely on it only for how the ship lies. Strength and stability must hold without it.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from keelwatch import limits
from keelwatch.planning.ballast import Ballast
from keelwatch.planning.optimiser import Answer, Optimiser, Unknowns
from keelwatch.planning.programme import Programme
from keelwatch.planning.stages import Case, Stage
from keelwatch.stability.arrays import Array, Indices

_HOW_THE_SHIP_LIES = tuple(
    row.code
    for row in (limits.TRIM, limits.LIST, limits.DRAFT_FORE, limits.PROPELLER, limits.VISIBILITY)
)


def left_to_the_passage(sailing: Stage) -> Stage:
    """The same voyage, in which the ship may lie wrongly once fuel has been used."""
    cases = [
        case._replace(waived=_HOW_THE_SHIP_LIES) if case.share else case for case in sailing.cases
    ]
    return replace(sailing, cases=cases)


def on_passage(sailing: Stage, departure_t: Array) -> Stage:
    """For the masses on arrival. They change evenly from `departure_t`, as the fuel is used."""

    def part_way(case: Case) -> Case:
        return case._replace(
            afloat=lambda end_t: case.afloat(departure_t + case.share * (end_t - departure_t))
        )

    cases = [part_way(case) for case in sailing.cases if case.share]
    return replace(sailing, cases=cases, comforts={})


def least_change(stage: Stage, masses_t: Array, ballast: Ballast, columns: slice) -> Answer:
    """The least pumping that makes a row of masses keep the limits. `columns` are its ballast."""
    now = replace(ballast, start_t=masses_t[columns])
    return Optimiser().solve(_LeastChange(stage, masses_t, now, columns))


class _LeastChange:
    def __init__(self, stage: Stage, masses_t: Array, ballast: Ballast, columns: slice) -> None:
        self._stage, self._masses_t = stage, masses_t
        self._ballast, self._columns = ballast, np.arange(len(masses_t))[columns]

    def first_guess(self) -> Answer:
        return self._with(self._ballast.start_t)

    def pose(
        self, programme: Programme
    ) -> tuple[Sequence[Unknowns], Callable[[Array, Indices], Answer]]:
        tanks = self._ballast.near_start(programme)

        def read(values: Array, breach: Indices) -> Answer:
            values = self._ballast.without_slivers(programme, values, [tanks], breach)
            return self._with(self._ballast.tidy_t(values[tanks]))

        return [Unknowns(tanks, self._columns, self._with(0.0).masses_t[0])], read

    def _with(self, ballast_t: Array | float) -> Answer:
        masses_t = self._masses_t.copy()
        masses_t[self._columns] = ballast_t
        return Answer(masses_t[None], [self._stage], None)

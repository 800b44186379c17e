"""The rest of an accepted plan against the ship as it now is, and where it now lies.

Each planner puts the plan's remaining masses into the present ship. Here they are judged.
"""

from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from keelwatch.planning.bounds import ROUNDING, Fault, excess_of, verdict
from keelwatch.planning.stages import Stage
from keelwatch.stability import Port, Series
from keelwatch.stability.arrays import Array
from keelwatch.stability.criteria import Check
from keelwatch.stability.rules import judge

AT_DEPARTURE, ON_THE_VOYAGE = "at departure", "on the voyage"


class Stretch(NamedTuple):
    """Some loadings of a plan, in their order."""

    places: Sequence[str]  # of each loading, such as "in step 3"
    series: Series
    ordered: Iterable[Check] = ()  # limits beside the verdict's
    waived: Collection[str] = ()  # codes
    when: str = ""  # for its faults, such as "on arrival"


class Breach(NamedTuple):
    place: str
    fault: Fault
    first_place: str  # where any limit is first broken

    @property
    def text(self) -> str:
        """Such as 'in step 7. Trim by the stern: 6.10 m, at most 5.22 m'."""
        text = f"{self.place}. {self.fault.text}"
        if self.first_place == self.place:
            return text
        return f"{text}. A limit is first exceeded {self.first_place}"


def worst_breach(stretches: Iterable[Stretch]) -> Breach | None:
    """The limit that is broken by most. To lie outside the tables counts, but as the least."""
    first_place, worst, most = "", None, 0.0
    for stretch in stretches:
        for excess, rows, fault in _breaches(stretch):
            first_place = first_place or stretch.places[rows[0]]
            if excess > most:
                worst, most = (stretch.places[rows[1]], fault.when(stretch.when)), excess
    return Breach(*worst, first_place) if worst else None


def voyage_stretches(stage: Stage, masses_t: Array, is_first: bool = True) -> Iterator[Stretch]:
    """A departure, its passage and its arrival. Only the first departure is the ship's next."""
    for case in stage.cases:
        place = AT_DEPARTURE if is_first and not case.share else ON_THE_VOYAGE
        yield Stretch([place], case.afloat(masses_t[None]), waived=case.waived, when=case.when)


def stricter(one: Port, other: Port) -> Port:
    """Of each limit, such as that of the order and the one that has been entered."""

    def least(key: str) -> float | None:
        return min(filter(None, (getattr(one, key), getattr(other, key))), default=None)

    shallower = min(one, other, key=lambda port: (port.water_depth_m or np.inf) - port.under_keel_m)
    return shallower.model_copy(update={k: least(k) for k in ("max_draft_m", "max_air_draft_m")})


def _breaches(stretch: Stretch) -> Iterator[tuple[float, tuple[int, int], Fault]]:
    """For each limit that is broken: by how much, its first and its worst row, and its fault."""
    series, found = stretch.series, []
    for check in (*judge(series).values(), *stretch.ordered):
        if check.code not in stretch.waived and check.failed.any():
            excess = excess_of(check)
            rows = int(check.failed.argmax()), int(excess.argmax())
            criterion = check.criterion(rows[1])
            found.append((excess.max(), rows, Fault(check.code, criterion.text, criterion.name)))
    if series.doubted.any() and (blind := verdict(series, waived=judge(series).keys())):
        found.append((ROUNDING / 2, (blind[0], blind[0]), blind[1]))
    yield from sorted(found, key=lambda each: each[1][0])

"""Which holds take a cargo: Pyatakov's substitution method.

E. N. Pyatakov, "Selection of ship holds' list for reception of bulk cargoes", Kherson State
Maritime Academy.
"""

import math
from collections.abc import Iterator, Mapping
from itertools import accumulate, combinations
from typing import NamedTuple

from keelwatch.errors import InputError

MOST_HOLDS = 20  # which can already give 184,756 sets
_EXACT_T = 1e-6  # an exact fit must not be lost to rounding


class HoldSet(NamedTuple):
    holds: tuple[str, ...]  # in the ship's order
    spare_t: float
    removed: tuple[str, ...]  # from the base set
    added: tuple[str, ...]


class Choice(NamedTuple):
    base: HoldSet
    sets: list[HoldSet]  # best first; the base set is among them


def capacity_t(volume_m3: float, stowage_factor_m3_t: float, max_mass_t: float = math.inf) -> float:
    """What a hold takes, by volume or by local strength."""
    return min(volume_m3 / stowage_factor_m3_t, max_mass_t)


def fewest_holds(capacities_t: Mapping[str, float], cargo_t: float) -> int | None:
    """None if all of them together are too small."""
    totals_t = accumulate(sorted(capacities_t.values(), reverse=True))
    return next((n for n, total_t in enumerate(totals_t, 1) if total_t >= cargo_t - _EXACT_T), None)


def choose_holds(
    capacities_t: Mapping[str, float], cargo_t: float, count: int | None = None
) -> Choice | None:
    """Every set of `count` holds, or of the fewest, that takes the cargo. None if there is none.

    The least spare capacity ranks first, as it leaves the cargo the least room to shift.
    """
    if len(capacities_t) > MOST_HOLDS:
        raise InputError(f"more than {MOST_HOLDS} holds to choose from. Leave some out.")
    fewest = fewest_holds(capacities_t, cargo_t)
    if fewest is None or not fewest <= (count := count or fewest) <= len(capacities_t):
        return None
    by_size = sorted(capacities_t, key=capacities_t.__getitem__, reverse=True)
    base, others = by_size[:count], by_size[count:]
    surplus_t = math.fsum(capacities_t[id] for id in base) - cargo_t
    place = {id: number for number, id in enumerate(capacities_t)}.__getitem__
    sets = [
        HoldSet(
            tuple(sorted({*base, *added}.difference(removed), key=place)),
            max(round(surplus_t - lost_t, 6), 0.0),
            tuple(sorted(removed, key=place)),
            tuple(sorted(added, key=place)),
        )
        for removed, added, lost_t in _substitutions(capacities_t, base, others, max(surplus_t, 0))
    ]
    return Choice(sets[0], sorted(sets, key=lambda s: (s.spare_t, [*map(place, s.holds)])))


def _substitutions(
    capacities_t: Mapping[str, float], base: list[str], others: list[str], surplus_t: float
) -> Iterator[tuple[tuple[str, ...], tuple[str, ...], float]]:
    """Each swap that loses no more than the surplus, starting with that of nothing."""

    def groups(ids: list[str], size: int) -> list[tuple[float, tuple[str, ...]]]:
        return sorted((math.fsum(capacities_t[id] for id in g), g) for g in combinations(ids, size))

    for order in range(min(len(base), len(others)) + 1):
        leaving, joining = groups(base, order), groups(others, order)[::-1]
        # If even the mildest swap of this order loses too much, so does every higher order.
        if leaving[0][0] - joining[0][0] > surplus_t + _EXACT_T:
            return
        for out_t, removed in leaving:
            for in_t, added in joining:
                if out_t - in_t > surplus_t + _EXACT_T:
                    break
                yield removed, added, out_t - in_t

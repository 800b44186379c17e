"""Grain goes into full holds, with as few slack ones as will do: a slack hold shifts far more."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import combinations, islice
from typing import TypeVar

from keelwatch.bulk.tonnages import Place
from keelwatch.stability.arrays import Array

_MOST_SETS = 2000
_LEAST_SLACK_T = 1.0
_MOST_SUMMED = 14  # holds

T = TypeVar("T")


def fewest_slack(
    ranking: Iterable[tuple[T, list[Place]]],
    parcels_t: Array,
    grain: Collection[int],
    most_ways: int,
) -> Iterator[tuple[T, list[Place]]]:
    """Each set of places with some marked as full: no slack hold first, then one, and so on.

    Args:
        ranking: The sets, best first, each with a label that is passed on.
        parcels_t: The tonnes of each parcel.
        grain: The numbers of the parcels that are grain.
        most_ways: For each number of slack holds.
    """
    sets = list(islice(ranking, _MOST_SETS))
    for count in range(max((len(places) for _, places in sets), default=0) + 1):
        ways = (
            (label, filled)
            for label, places in sets
            for filled in _with_slack(places, count, parcels_t, grain)
        )
        yield from islice(ways, most_ways)


def in_full_holds_t(places: Sequence[Place]) -> list[float]:
    """Each tonnage that fills some of these places and leaves the others empty, least first."""
    totals_t = {0.0}
    for place in places[:_MOST_SUMMED]:
        totals_t |= {round(total_t + place.room_t, 1) for total_t in totals_t}
    return sorted(totals_t)[1:]


def _with_slack(
    places: Sequence[Place], count: int, parcels_t: Array, grain: Collection[int]
) -> Iterator[list[Place]]:
    # A small hold is a narrow one, as a rule, and shifts least when it is slack.
    of_grain = sorted((p for p in places if p.parcel in grain), key=lambda place: place.room_t)
    for slack in combinations(of_grain, count):
        left_t = {number: parcels_t[number] for number in grain}
        for place in of_grain:
            left_t[place.parcel] -= _LEAST_SLACK_T if place in slack else place.room_t
        has_slack = {place.parcel for place in slack}
        if all(0 <= t < (float("inf") if n in has_slack else 1e-3) for n, t in left_t.items()):
            yield [p._replace(full=p in of_grain and p not in slack) for p in places]

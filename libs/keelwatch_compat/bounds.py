"""The hold planner's own kind of limit, which `Check` and the table of limits have replaced."""

from collections.abc import Iterator
from typing import NamedTuple

from keelwatch.bulk.bounds import draft_bounds
from keelwatch.limits import PORT_DRAFT
from keelwatch.stability import Series
from keelwatch.stability.arrays import Array
from keelwatch.stability.criteria import Check

AT_LEAST, AT_MOST = True, False


class Bound(NamedTuple):
    """`Bounds` takes it as it takes a `Check`."""

    code: str
    name: str
    unit: str
    at_least: bool
    values: Array
    limits: Array | float
    x_m: Array | None = None


def deepest(series: Series, code: str, why: str, most_m: float | None) -> Iterator[Check]:
    return draft_bounds(series, PORT_DRAFT._replace(code=code, name=f"Draft, {why}"), most_m)

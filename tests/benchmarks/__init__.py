"""Each `bench_NAME.py` has a `measure()` that yields `Figure`s."""

from typing import NamedTuple


class Figure(NamedTuple):
    name: str
    value: float
    unit: str
    at_most: float | None = None
    at_least: float | None = None


def percentile(values, share):
    return sorted(values)[min(int(share * len(values)), len(values) - 1)]

"""A table of figures on its way to a CSV file."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple


class Sheet(NamedTuple):
    header: Sequence[str]
    rows: Iterable[Iterable[float]]

    def csv(self) -> str:
        lines = [self.header, *(map(plain_number, row) for row in self.rows)]
        return "".join(",".join(cells) + "\n" for cells in lines)


def plain_number(value: float) -> str:
    """To three decimals, without trailing zeros."""
    return f"{value:z.3f}".rstrip("0").rstrip(".")


def round_step(least: float) -> float:
    """The first of ..., 0.1, 0.2, 0.25, 0.5, 1, 2, ... that is at least this large."""
    decade = 10.0 ** math.floor(math.log10(least))
    return next(m * decade for m in (1, 2, 2.5, 5, 10) if m * decade >= least * (1 - 1e-9))


def multiples(step: float, low: float, high: float) -> list[float]:
    """The multiples of a step from `low` to `high`."""
    first, last = math.ceil(low / step - 1e-6), math.floor(high / step + 1e-6)
    return [round(count * step, 6) for count in range(first, last + 1)]

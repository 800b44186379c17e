"""Whether a table reaches the loadings that are read from it."""

import numpy as np

from keelwatch.doubts import Doubt, Severity
from keelwatch.stability.arrays import Array, Mask
from keelwatch.stability.hull_tables import TrimmedTable

# As shares of the ship's length. Level tables are meant for use at a moderate trim.
_TRIM_NOTED = {"level": 0.005, "trimmed": 0.00005}
_TRIM_DOUBTED = {"level": 0.02, "trimmed": 0.01}


def if_any(reason: str, where: Mask, severity: Severity = Severity.UNRELIABLE) -> tuple[Doubt, ...]:
    """The doubt, unless it is true of no loading."""
    return (Doubt(reason, where, severity),) if np.count_nonzero(where) else ()


def too_short(table: TrimmedTable, outside: Mask) -> tuple[Doubt, ...]:
    """For the drafts or displacements that lie outside it."""
    key = table.key.partition("_")[0]
    return if_any(f"the {key} is outside {table.name}, which was extended to reach it", outside)


def too_trimmed(table: TrimmedTable, trim_m: Array, lpp_m: float) -> tuple[Doubt, ...]:
    """A trim a little outside the table is only noted."""
    kind = "level" if len(table.trims_m) == 1 else "trimmed"
    beyond_m = table.beyond_m(trim_m)
    noted = beyond_m > _TRIM_NOTED[kind] * lpp_m
    if not np.count_nonzero(noted):
        return ()
    far = beyond_m > _TRIM_DOUBTED[kind] * lpp_m
    return (
        *if_any(f"the trim is far outside {table.name}", far),
        *if_any(
            f"the trim is outside {table.name}: its nearest was used", noted & ~far, Severity.NOTE
        ),
    )

"""The booklet's curve of least GM, or of greatest KG."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from keelwatch.errors import InputError
from keelwatch.stability.arrays import Array, Mask, locate
from keelwatch.stability.hull_tables import numbers
from keelwatch.tables.reader import Table, read_table

_COLUMNS = ("least_gm_m", "most_kg_m")
_ROUNDING_M = 0.005  # drafts and trims are read to a centimetre
_STEP_M = 1e-6


@dataclass(frozen=True, eq=False)
class LimitCurve:
    """Straight between its rows, with steps. It is never extended."""

    name: str
    is_kg: bool
    trims_m: Array | None  # None: one curve for any trim, by the draft at the centre of flotation
    curves: tuple[tuple[Array, Array], ...]  # drafts and limits, for each trim

    def least_gm_m(
        self, draft_mid_m: Array, draft_lcf_m: Array, trim_m: Array, km_m: Array
    ) -> tuple[Array, Mask]:
        """The least GM, at the nearest place on the curve, and which loadings lie outside it."""
        trims_m = self.trims_m
        draft_m = draft_lcf_m if trims_m is None else draft_mid_m
        limits_m = np.array([np.interp(draft_m, *curve) for curve in self.curves])
        beyond_m = np.array(
            [np.maximum(at[0] - draft_m, draft_m - at[-1]) for at, _ in self.curves]
        )
        if trims_m is None or len(trims_m) == 1:
            limit_m, outside = limits_m[0], beyond_m[0] > _ROUNDING_M
        else:
            lower, share = locate(trims_m, trim_m)
            each, share = np.arange(len(draft_m)), share.clip(0, 1)
            limit_m = (1 - share) * limits_m[lower, each] + share * limits_m[lower + 1, each]
            outside = (beyond_m[lower, each] > _ROUNDING_M) & (share < 1)
            outside |= (beyond_m[lower + 1, each] > _ROUNDING_M) & (share > 0)
            outside |= np.maximum(trims_m[0] - trim_m, trim_m - trims_m[-1]) > _ROUNDING_M
        return km_m - limit_m if self.is_kg else limit_m, outside


def read_limit_curve(path: Path) -> LimitCurve:
    """`draft_m`, perhaps `trim_m`, and then `least_gm_m` or `most_kg_m`."""
    table = read_table(path)
    given = [name for name in _COLUMNS if name in table.header]
    if len(given) != 1:
        raise InputError(f"{path}: needs one column least_gm_m or most_kg_m. Give one of the two.")
    drafts_m, limits_m = numbers(table, "draft_m"), numbers(table, given[0])
    for row in np.flatnonzero(limits_m <= 0).tolist():
        raise InputError(f"{table.cell(row, given[0])}: must be more than 0. Correct it.")
    row_trims_m = numbers(table, "trim_m") if "trim_m" in table.header else np.zeros(len(drafts_m))
    trims_m = np.unique(row_trims_m)
    curves = tuple(
        _curve(table, np.flatnonzero(row_trims_m == trim_m).tolist(), drafts_m, limits_m)
        for trim_m in trims_m
    )
    return LimitCurve(
        path.name, given[0] == "most_kg_m", trims_m if trims_m.any() else None, curves
    )


def _curve(table: Table, rows: list[int], drafts_m: Array, limits_m: Array) -> tuple[Array, Array]:
    """Two rows at one draft are a step, taken in the order of the file."""
    if drafts_m[rows[0]] > drafts_m[rows[-1]]:
        rows = rows[::-1]
    rows = sorted(rows, key=lambda row: drafts_m[row])
    if drafts_m[rows[0]] == drafts_m[rows[-1]]:
        raise InputError(f"{table.cell(rows[0], 'draft_m')}: one row is not a curve. Add a second.")
    steps = np.cumsum(np.diff(drafts_m[rows], prepend=-np.inf) == 0)
    return drafts_m[rows] + _STEP_M * steps, limits_m[rows]

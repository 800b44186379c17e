"""A GZ curve from a table file."""

from pathlib import Path

import numpy as np

from keelwatch.errors import InputError
from keelwatch.stability.arrays import Array
from keelwatch.tables.reader import Table, read_table

_HEEL_NAMES, _GZ_NAMES = ("heel", "angle", "theta", "θ"), ("gz",)
_LONGEST_LEVER_M = 15.0
_LEAST_RANGE_DEG = 10.0


def read_gz(path: Path) -> tuple[Array, Array]:
    """Heels rising from upright, and GZ at each. Rows for the other side are left out."""
    table = read_table(path)
    heel, gz = _column(table, "heel_deg", _HEEL_NAMES), _column(table, "gz_m", _GZ_NAMES)
    levers_m: dict[float, float] = {}
    for row, (heel_deg, gz_m) in enumerate(
        zip(table.numbers(heel), table.numbers(gz), strict=True)
    ):
        if abs(heel_deg) > 180:
            raise InputError(f"{table.cell(row, heel)}: {heel_deg:g} is no heel. Give degrees.")
        if abs(gz_m) > _LONGEST_LEVER_M:
            raise InputError(f"{table.cell(row, gz)}: {gz_m:g} is too long. Give GZ in metres.")
        if heel_deg >= 0 and levers_m.setdefault(heel_deg, gz_m) != gz_m:
            raise InputError(
                f"{table.cell(row, gz)}: {heel_deg:g}° comes twice, with different levers. "
                "Remove the wrong row."
            )
    levers_m.setdefault(0.0, 0.0)
    if len(levers_m) < 3 or max(levers_m) < _LEAST_RANGE_DEG:
        raise InputError(
            f"{path}: the curve is too short. Give GZ at several positive heels, in degrees, "
            "as far as the booklet goes."
        )
    heels_deg, gz_m_column = np.array(sorted(levers_m.items())).T
    return heels_deg, gz_m_column


def _column(table: Table, usual: str, starts: tuple[str, ...]) -> str:
    """The usual heading, or else the only one like it, such as 'GZ (m)'."""
    like = [name for name in table.header if name.startswith(starts) and "heeling" not in name]
    return like[0] if len(like) == 1 else usual

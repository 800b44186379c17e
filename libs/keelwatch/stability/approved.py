"""Re-running a ship's approved conditions, against the tolerances of IACS UR L5."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from keelwatch.stability.arrays import known
from keelwatch.stability.booklet import Booklet
from keelwatch.stability.condition import Condition, assess
from keelwatch.stability.condition_file import Approved, condition_files, read_condition_file

LEAST_CONDITIONS = 4  # that class rules ask a ship to keep

# A share of the approved figure and an amount. Of the two, UR L5 allows the greater.
_TOLERANCES = {
    "displacement_t": (0.02, 0.0),
    "lcg_m": (0.01, 0.5),
    "vcg_m": (0.01, 0.05),
    "draft_fore_m": (0.01, 0.05),
    "draft_aft_m": (0.01, 0.05),
    "heel_deg": (0.0, 1.0),
    "gm_m": (0.01, 0.05),
    "area_0_30_m_rad": (0.05, 0.0012),
    "area_0_40_m_rad": (0.05, 0.0012),
    "flooding_angle_deg": (0.0, 2.0),
    "gz_m": (0.05, 0.05),
}
_STRENGTH_SHARE = 0.05  # of the permissible value


class Difference(NamedTuple):
    quantity: str
    at: float | None  # the heel of a GZ, or the x of a shear force or bending moment
    approved: float
    calculated: float | None  # None where a table is missing
    tolerance: float | None

    @property
    def difference(self) -> float | None:
        return None if self.calculated is None else self.calculated - self.approved

    @property
    def within(self) -> bool:
        if self.difference is None or self.tolerance is None:
            return False
        return abs(self.difference) <= self.tolerance + 1e-9


class Rerun(NamedTuple):
    path: Path
    name: str
    differences: tuple[Difference, ...]
    doubts: tuple[str, ...]

    @property
    def within(self) -> bool:
        return all(each.within for each in self.differences)


def rerun_approved(booklet: Booklet) -> list[Rerun]:
    """Each of the ship's conditions that has approved figures. The others are only read."""
    reruns = []
    for path in condition_files(booklet.ship).values():
        loading, approved = read_condition_file(booklet, path)
        if approved:
            condition = assess(booklet, loading, stations_m=[s.x_m for s in approved.strength])
            if differences := tuple(compare(condition, approved)):
                reruns.append(Rerun(path, loading.name, differences, condition.doubts))
    return reruns


def compare(condition: Condition, approved: Approved) -> Iterator[Difference]:
    """Each approved figure beside the calculated one, with its tolerance by IACS UR L5."""
    for name in _TOLERANCES:
        if (figure := getattr(approved, name, None)) is not None:
            yield Difference(name, None, figure, getattr(condition, name), _tolerance(name, figure))
    for lever in approved.gz:
        gz_m = None
        if curve := condition.gz:
            gz_m = known(np.interp(lever.heel_deg, curve.heel_deg, curve.gz_m, np.nan, np.nan))
        yield Difference("gz_m", lever.heel_deg, lever.gz_m, gz_m, _tolerance("gz_m", lever.gz_m))
    for station in approved.strength:
        for name, least, most in (
            ("shear_kn", "shear_min_kn", "shear_max_kn"),
            ("bending_knm", "sagging_knm", "hogging_knm"),
        ):
            if (figure := getattr(station, name)) is None:
                continue
            value = tolerance = None
            if strength := condition.strength:
                index = strength.x_m.searchsorted(station.x_m)
                value = known(getattr(strength, name)[index])
                permissible = getattr(strength, most if figure >= 0 else least)[index]
                tolerance = known(_STRENGTH_SHARE * abs(permissible))
            yield Difference(name, station.x_m, figure, value, tolerance)


def _tolerance(name: str, approved: float) -> float:
    share, amount = _TOLERANCES[name]
    return max(share * abs(approved), amount)

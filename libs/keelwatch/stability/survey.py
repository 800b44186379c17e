"""A draft survey: the ship's displacement from what the marks show."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from keelwatch.errors import InputError, check_range
from keelwatch.stability.booklet import Hydrostatics
from keelwatch.stability.condition import Marks
from keelwatch.stability.hull_tables import HYDROSTATICS
from keelwatch.stability.loading import check_water_density

_MOST_DEFLECTION = 0.005  # of the ship's length: more is a misread mark, not hog or sag
_MOST_TRIM = 0.02  # of the ship's length, for the two trim corrections to hold
_UPRIGHT_DEG = 0.5  # a survey is made with less list than this, and an inclinometer errs by as much
_MISREAD_M = 0.1  # two careful readings of one waterline differ by less
_LIST_FACTOR = 6.0  # of the UN ECE code's list correction


class Survey(NamedTuple):
    draft_aft_m: float  # moulded, at the perpendiculars and amidships
    draft_mid_m: float
    draft_fore_m: float
    trim_m: float
    hog_m: float  # negative when the ship sags
    mean_draft_m: float
    table_displacement_t: float
    first_trim_correction_t: float
    second_trim_correction_t: float
    density_correction_t: float
    displacement_t: float
    deadweight_t: float
    doubts: tuple[str, ...]  # the queries: why the readings cannot all be true, or are inexact

    @property
    def list_correction_t(self) -> float:
        trim_t = self.first_trim_correction_t + self.second_trim_correction_t
        in_table_water_t = self.displacement_t - self.density_correction_t
        return round(in_table_water_t - self.table_displacement_t - trim_t, 6)


class Sides(NamedTuple):
    """By how much the port and starboard marks differ. None where only one was read."""

    aft_m: float | None = None
    mid_m: float | None = None
    fore_m: float | None = None


def draft_survey(
    hull: Hydrostatics,
    read: Marks,
    water_density_t_m3: float,
    sides: Sides | None = None,
    list_deg: float | None = None,
) -> Survey:
    """The displacement by the mean of means, corrected for trim and list (UN ECE code, 1992).

    Args:
        hull: From `load_hydrostatics`.
        read: The aft, midship and forward marks in metres, each the mean of both sides. Without
            `[draft_marks]` they are taken as moulded drafts at the perpendiculars and amidships.
        water_density_t_m3: Of the water that the ship floats in.
        sides: The difference between the two sides at each mark.
        list_deg: As the inclinometer shows it, to check the marks by.

    Raises:
        InputError: If a reading or the density is impossible, or the draft is outside the table.
    """
    check_water_density(water_density_t_m3)
    for end, draft_m in zip(("aft", "midship", "forward"), read, strict=True):
        check_range(f"the {end} draft", draft_m, 0, 2 * hull.ship.particulars.depth_m, "m")
    sides = sides or Sides()
    for apart_m in filter(None, sides):
        check_range(
            "the difference between the sides", apart_m, 0, hull.ship.particulars.depth_m, "m"
        )
    if list_deg is not None:
        check_range("the list", list_deg, -30, 30, "°")
    ship, table = hull.ship.particulars, hull.by_draft
    lpp_m, marks = ship.lpp_m, ship.draft_marks
    aft_m, mid_m, fore_m = read
    if marks:
        slope = (fore_m - aft_m) / (marks.x_fore_m - marks.x_aft_m)
        aft_m += slope * (0 - marks.x_aft_m) - marks.keel_thickness_m
        mid_m += slope * (lpp_m / 2 - marks.x_mid_m) - marks.keel_thickness_m
        fore_m += slope * (lpp_m - marks.x_fore_m) - marks.keel_thickness_m
    trim_m, hog_m = fore_m - aft_m, (fore_m + aft_m) / 2 - mid_m
    mean_m = (fore_m + 6 * mid_m + aft_m) / 8
    rows, outside = table.at(mean_m + np.array([0.0, -0.5, 0.5]), np.zeros(3))
    if outside[0]:
        raise InputError(
            f"a mean draft of {mean_m:.2f} m is outside {table.name} "
            f"({table.curves.lowest.max():g} to {table.curves.highest.min():g} m). "
            "Check the readings and their unit."
        )
    lcf_m, tpc_t_cm, mcts_tm_cm = (
        rows[:, HYDROSTATICS.index(name)].tolist() for name in ("lcf_m", "tpc_t_cm", "mct_tm_cm")
    )
    # A ship that has no even-keel table is corrected from the nearest trim that it has.
    from_table_m = trim_m - float(np.clip(0, table.trims_m[0], table.trims_m[-1]))
    table_t = float(rows[0, 0])
    first_t = 100 * from_table_m * (lcf_m[0] - lpp_m / 2) * tpc_t_cm[0] / lpp_m
    second_t = 50 * from_table_m**2 * (mcts_tm_cm[2] - mcts_tm_cm[1]) / lpp_m
    across_m = sides.mid_m or 0.0
    at_sides, _ = table.at(mid_m + np.array([-across_m, across_m]) / 2, np.zeros(2))
    low_t_cm, high_t_cm = at_sides[:, HYDROSTATICS.index("tpc_t_cm")].tolist()
    list_t = _LIST_FACTOR * across_m * (high_t_cm - low_t_cm)
    trimmed_t = table_t + first_t + second_t + list_t
    displacement_t = trimmed_t * water_density_t_m3 / ship.tables.water_density_t_m3
    doubts = [each.doubt for each in hull.disproofs if each.kind == "hydrostatics"]
    doubts += _list_queries(sides, list_deg, ship.breadth_m)
    if abs(hog_m) > _MOST_DEFLECTION * lpp_m:
        doubts.append(
            f"a hog or sag of {abs(hog_m):.2f} m is hardly possible: read the marks again"
        )
    if abs(from_table_m) > _MOST_TRIM * lpp_m:
        doubts.append("the trim is too great for an exact survey")
    if outside.any() and abs(second_t) > 0.5:
        doubts.append(f"{table.name} was extended for the second trim correction")
    return Survey(
        draft_aft_m=aft_m,
        draft_mid_m=mid_m,
        draft_fore_m=fore_m,
        trim_m=trim_m,
        hog_m=hog_m,
        mean_draft_m=mean_m,
        table_displacement_t=table_t,
        first_trim_correction_t=first_t,
        second_trim_correction_t=second_t,
        density_correction_t=displacement_t - trimmed_t,
        displacement_t=displacement_t,
        deadweight_t=displacement_t - hull.lightship.mass_t,
        doubts=tuple(doubts),
    )


def _list_queries(sides: Sides, seen_deg: float | None, breadth_m: float) -> Iterator[str]:
    """The sides differ only by the list, and most where the ship is broadest."""
    if sides.mid_m is None:
        if (
            abs(seen_deg or 0) > _UPRIGHT_DEG
            or max(sides.aft_m or 0, sides.fore_m or 0) > _MISREAD_M
        ):
            yield "the ship has a list, but only one midship mark was read. Read both sides"
        return
    by_marks_deg = math.degrees(math.atan(sides.mid_m / breadth_m))
    if abs(by_marks_deg - abs(seen_deg or 0)) > _UPRIGHT_DEG:
        marks = f"the midship marks differ by {sides.mid_m:.2f} m, or {by_marks_deg:.1f}° of list"
        if seen_deg is None:
            yield f"{marks}. If the ship has that list, give it. If not, read both marks again"
        else:
            yield f"{marks}, but the list is {abs(seen_deg):.1f}°. Read both marks again"
    for end, apart_m in (("aft", sides.aft_m), ("forward", sides.fore_m)):
        if apart_m is not None and apart_m > sides.mid_m + _MISREAD_M:
            yield (
                f"the {end} marks differ by {apart_m:.2f} m, but the midship marks only by "
                f"{sides.mid_m:.2f} m. Read them again"
            )

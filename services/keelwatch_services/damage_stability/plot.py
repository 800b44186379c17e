"""A flooded ship on one page: from abeam, from above, in section, and its residual GZ."""

import math

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Polygon
from matplotlib.transforms import Affine2D

from keelwatch import limits
from keelwatch_contracts.damage import CaseDetail, DamageCase, Drawing, Rest

_INK, _FAINT, _SEA, _FLOODED, _LIMIT = "#1c2833", "#8d99a4", "#1f4e79", "#e6a49f", "#c00000"
_MOST_OPENINGS = 3


def plot_case(case: DamageCase, height_in: float = 9.0) -> Figure:
    assert case.detail
    detail, drawing, rest = case.detail, case.detail.drawing, case.rest
    page = Figure(figsize=(8.3, height_in), layout="constrained")
    axes = page.subplot_mosaic("ss;tt;cg", height_ratios=(2, 2, 3.4))
    _draw(axes["s"], drawing, "side_view", Affine2D(), "From starboard. The flooded spaces are red")
    _draw(axes["t"], drawing, "top_view", Affine2D().scale(1, -1), "From above")
    heeled = Affine2D().rotate_deg(-rest.heel_deg if rest else 0)
    _draw(axes["c"], drawing, "section", heeled, f"At {drawing.section_x_m:g} m, looking forward")
    if rest:
        _water(axes["s"], axes["c"], detail, rest)
    _levers(axes["g"], detail, rest)
    return page


def _draw(axes: Axes, drawing: Drawing, view: str, turn: Affine2D, title: str) -> None:
    spaces = drawing.spaces
    if view != "section":  # there, one space hides another
        spaces = tuple(sorted(spaces, key=lambda space: space.is_flooded))
    for space in (drawing.hull, *spaces):
        if len(outline := getattr(space, view)) < 3:
            continue
        corners, is_hull = turn.transform(outline), space is drawing.hull
        fill, edge = _FLOODED if space.is_flooded else "white", _INK if is_hull else _FAINT
        axes.add_patch(
            Polygon(corners, facecolor=fill, edgecolor=edge, linewidth=1.6 if is_hull else 0.6)
        )
        if view == "section" and not is_hull:
            y_m, z_m = turn.transform(
                [[(min(c) + max(c)) / 2 for c in zip(*outline, strict=True)]]
            )[0]
            axes.text(y_m, z_m, space.id, fontsize=7, ha="center", va="center", parse_math=False)
    axes.set_title(title, loc="left", fontsize=10)
    axes.set_aspect("equal")
    axes.autoscale_view()
    axes.margins(0.03, 0.15)
    axes.set_axis_off()


def _water(side: Axes, section: Axes, detail: CaseDetail, rest: Rest) -> None:
    drawing = detail.drawing
    slope = (rest.draft_fore_m - rest.draft_aft_m) / drawing.lpp_m
    side.axline((0, rest.draft_aft_m), slope=slope, color=_SEA)
    for x_m, draft_m in ((0, rest.draft_aft_m), (drawing.lpp_m, rest.draft_fore_m)):
        side.text(x_m, -1, f"{draft_m:.2f} m", color=_SEA, fontsize=9, ha="center", va="top")
    draft_m = rest.draft_aft_m + slope * drawing.section_x_m
    section.axhline(draft_m * math.cos(math.radians(rest.heel_deg)), color=_SEA)
    for opening in detail.openings[:_MOST_OPENINGS]:
        side.plot(opening.x_m, opening.z_m, "v", color=_LIMIT if opening.height_m <= 0 else _INK)
    if lowest := next(iter(detail.openings), None):
        words = f"{lowest.id}: {lowest.height_m:.2f} m"
        side.text(lowest.x_m, lowest.z_m + 2, words, fontsize=8, ha="center", parse_math=False)


def _levers(axes: Axes, detail: CaseDetail, rest: Rest | None) -> None:
    axes.plot(detail.gz.heel_deg, detail.gz.gz_m, color=_SEA)
    if rest:
        start_deg = abs(rest.heel_deg)
        wanted_deg = [start_deg, start_deg + limits.FLOODED_RANGE.value]
        axes.plot(
            wanted_deg, [limits.FLOODED_GZ.value] * 2, color=_LIMIT, label="Least GZ and range"
        )
        axes.axvline(start_deg + rest.range_deg, color=_INK, linestyle="--", label="End of range")
        axes.legend(fontsize=8)
    axes.set_title("Residual GZ, m", loc="left", fontsize=10)
    axes.set_xlabel(f"Heel to {detail.gz.side}, degrees")
    axes.axhline(0, color="black", linewidth=0.6)
    axes.grid(alpha=0.3)

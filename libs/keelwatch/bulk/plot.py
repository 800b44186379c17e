"""Drafts, shear and bending by pour."""

import matplotlib.figure
import numpy as np

from keelwatch.bulk.plan import Plan
from keelwatch.paperwork import Figure
from keelwatch.paperwork.plots import as_figure

_FIRST, _SECOND, _LIMIT = "#1f4e79", "#b45f06", "#c00000"


def plot_plan(plan: Plan) -> Figure:
    page = matplotlib.figure.Figure(figsize=(11, 5), layout="constrained")
    drafts, stresses = page.subplots(2, 1, sharex=True)
    ends, numbers = [plan.start, *(step.end for step in plan.steps)], range(len(plan.steps) + 1)
    drafts.plot([end.draft_aft_m for end in ends], "o-", color=_FIRST, label="Aft")
    drafts.plot([end.draft_fore_m for end in ends], "s--", color=_SECOND, label="Forward")
    if plan.order.berth_depth_m:
        most_m = plan.order.berth_depth_m - plan.order.under_keel_m
        drafts.axhline(most_m, color=_LIMIT, linestyle=":", label="Berth's limit")
    drafts.set_ylabel("Draft at the step's end, m")
    shear = [plan.start.shear_pct, *(step.peak_shear_pct for step in plan.steps)]
    bending = [plan.start.bending_pct, *(step.peak_bending_pct for step in plan.steps)]
    stresses.plot(np.array(shear, dtype=float), "o-", color=_FIRST, label="Shear")
    stresses.plot(np.array(bending, dtype=float), "s--", color=_SECOND, label="Bending")
    stresses.axhline(100, color=_LIMIT, linestyle=":", label="Harbour limit")
    if None in (*shear, *bending):
        stresses.text(0.5, 0.5, "Not assessed", ha="center", transform=stresses.transAxes)
    stresses.set_ylim(0, max(110, stresses.get_ylim()[1]))
    stresses.set_ylabel("Worst in the step, %")
    holds = ("+".join(pour.hold for pour in step.pours) or "–" for step in plan.steps)
    labels = [f"{number}\n{ids}" for number, ids in enumerate(holds, 1)]
    stresses.set_xticks(numbers, ["Step\nHold", *labels], parse_math=False)
    for axes in (drafts, stresses):
        axes.grid(alpha=0.3)
        axes.legend(loc="center left", bbox_to_anchor=(1, 0.5), frameon=False)
    return as_figure("Drafts, shear and bending by pour", page)

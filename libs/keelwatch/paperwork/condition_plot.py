"""A loading condition's curves, on one page."""

import numpy as np
from matplotlib.figure import Figure

from keelwatch.ship_units import FORCES, Unit
from keelwatch.stability import Condition, Mode
from keelwatch.stability.arrays import Array

_CURVE, _LIMIT = "#1f4e79", "#c00000"


def plot_condition(
    condition: Condition, mode: Mode, height_in: float = 10, force: Unit = FORCES["kN"]
) -> Figure:
    page = Figure(figsize=(8.3, height_in), layout="constrained")
    levers, shear, bending = (page.add_subplot(3, 1, row) for row in (1, 2, 3))
    if curve := condition.gz:
        levers.plot(curve.heel_deg, curve.gz_m, color=_CURVE)
        levers.set_xlabel(f"Heel to {curve.side}, degrees")
        if (flooding_deg := condition.flooding_angle_deg) is not None:
            levers.axvline(flooding_deg, color=_LIMIT, linestyle="--", label="Flooding angle")
            levers.legend()
    if s := condition.strength:
        for axes, values, low, high in (
            (shear, s.shear_kn, s.shear_min_kn, s.shear_max_kn),
            (bending, s.bending_knm, s.sagging_knm, s.hogging_knm),
        ):
            axes.plot(s.x_m, _thousands(values) / force.size, color=_CURVE)
            axes.plot(
                s.x_m, _thousands(low) / force.size, "--", color=_LIMIT, label=f"Limits, {mode}"
            )
            axes.plot(s.x_m, _thousands(high) / force.size, "--", color=_LIMIT)
            axes.set_xlabel("Metres forward of the aft perpendicular")
            axes.legend()
    thousand = "MN" if force.symbol == "kN" else f"1000 {force.symbol}"
    texts = {each.code: each.text for each in condition.criteria}
    for axes, label, code in (
        (levers, "GZ, m", "gm" if mode == "sea" else "gm-in-port"),
        (shear, f"Shear force, {thousand}", "shear"),
        (bending, f"Bending, {thousand}·m, hogging up", "bending"),
    ):
        axes.set_title(texts.get(code, ""), loc="left", fontsize=10, parse_math=False)
        axes.set_ylabel(label)
        axes.axhline(0, color="black", linewidth=0.6)
        axes.grid(alpha=0.3)
    return page


def _thousands(values: Array) -> Array:
    """A message's condition, with its Nones, is drawn too."""
    thousands: Array = np.array(values, float) / 1000
    return thousands

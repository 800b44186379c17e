"""GZ against the heeling levers."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from keelwatch.liquefaction.assessment import Case
from keelwatch.liquefaction.critical import Reserve, Righting, fine_heels_deg, heeling_lever_m
from keelwatch.liquefaction.wedge import Wedge
from keelwatch.paperwork.plots import save_plot

_RIGHTING, _HEELING, _SAFE, _OTHER = "#1f4e79", "#c00000", "#2e7d32", "#777777"


def plot_levers(
    ship: Righting,
    wedges: Sequence[Wedge],
    reserve: Reserve,
    title: str,
    path: Path,
    chosen: Case | None = None,
    others: Sequence[Case] = (),
) -> None:
    page = Figure(figsize=(10, 6.5), layout="constrained")
    axes = page.add_subplot()
    heels_deg = fine_heels_deg(ship, 0.5)
    top_m = 1.6 * max(float(ship.gz_m.max()), 0.1)
    axes.plot(ship.heel_deg, ship.gz_m, color=_RIGHTING, linewidth=2.2, label="GZ, cargo solid")
    lever_m = heeling_lever_m(wedges, ship.displacement_t, heels_deg)
    axes.plot(heels_deg, lever_m, color=_HEELING, linewidth=2.2, label="Heeling lever: wedge")
    if chosen:
        label = "Heeling lever: real section"
        axes.plot(chosen.heel_deg, chosen.section_lever_m, "--", color=_HEELING, label=label)
    for case in others[1:]:
        label = "Real section, by number of holds" if case is others[1] else "_"
        axes.plot(case.heel_deg, case.section_lever_m, color=_OTHER, linewidth=0.7, label=label)
        end = int(np.flatnonzero(case.section_lever_m < 0.95 * top_m)[-1])
        place = float(case.heel_deg[end]), float(case.section_lever_m[end])
        axes.annotate(f" {len(case.holds)}", place, color=_OTHER, va="center")
    if critical_deg := reserve.critical_angle_deg:
        safe_deg = reserve.safe_limit_deg
        axes.axvspan(0, safe_deg, color=_SAFE, alpha=0.08)
        axes.axvline(safe_deg, color=_SAFE, label=f"θcr/2 = {safe_deg:.1f}°")
        axes.axvline(critical_deg, color="black", label=f"θcr = {critical_deg:.1f}°")
    if (flooding_deg := reserve.flooding_angle_deg) is not None:
        label = f"Flooding at {flooding_deg:.1f}°"
        axes.axvline(flooding_deg, color=_OTHER, linestyle=":", linewidth=2, label=label)
    verdict = "" if critical_deg else ". No reserve: θcr = 0"
    axes.set_title(title + verdict, parse_math=False, weight="bold", wrap=True)
    axes.set(xlim=(0, heels_deg[-1]), xlabel="Heel, degrees", ylabel="Lever, m")
    axes.set_ylim(max(min(float(ship.gz_m.min()), 0), -top_m / 3), top_m)
    axes.grid(alpha=0.3)
    page.legend(loc="outside lower center", ncols=4)
    save_plot(page, path)

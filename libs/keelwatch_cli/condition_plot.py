"""A loading condition's curves, on one page."""

from pathlib import Path

from matplotlib.figure import Figure

from keelwatch.errors import InputError
from keelwatch.stability import Condition

_FORMATS = (".png", ".pdf", ".svg")
_CURVE, _LIMIT = "#1f4e79", "#c00000"


def plot_condition(condition: Condition, title: str, path: Path) -> None:
    if path.suffix.lower() not in _FORMATS:
        raise InputError(f"{path}: end the plot's name in {', '.join(_FORMATS)}.")
    page = Figure(figsize=(8.3, 11.7), layout="constrained")
    page.suptitle(f"{title}: {condition.verdict}", parse_math=False, weight="bold")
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
            axes.plot(s.x_m, values / 1000, color=_CURVE)
            axes.plot(s.x_m, low / 1000, "--", color=_LIMIT, label=f"Limits, {condition.mode}")
            axes.plot(s.x_m, high / 1000, "--", color=_LIMIT)
            axes.set_xlabel("Metres forward of the aft perpendicular")
            axes.legend()
    for axes, label, code in (
        (levers, "GZ, m", "gm" if condition.mode == "sea" else "gm-in-port"),
        (shear, "Shear force, MN", "shear"),
        (bending, "Bending moment, MN·m, hogging up", "bending"),
    ):
        axes.set_title(condition.criterion(code).text, loc="left", fontsize=10, parse_math=False)
        axes.set_ylabel(label)
        axes.axhline(0, color="black", linewidth=0.6)
        axes.grid(alpha=0.3)
    unassessed = ", ".join(c.name for c in condition.criteria if c.status == "not assessed")
    notes = [f"Fails: {each.text}" for each in condition.failures]
    notes += [*condition.doubts, f"Not assessed: {unassessed}"]
    page.supxlabel("\n".join(notes), fontsize=9, wrap=True, parse_math=False)
    try:
        page.savefig(path)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}. Choose another place.") from error

"""The approved conditions' part of `keelwatch ship check`."""

from typing import Any

from keelwatch.ship import Ship
from keelwatch.stability import has_booklet, load_booklet
from keelwatch.stability.approved import Difference, Rerun, rerun_approved
from keelwatch.stability.condition_file import condition_files
from keelwatch_cli.output import console, figure, plain, say, table, warn

_LABELS = {
    "displacement_t": ("Displacement, t", 1),
    "lcg_m": ("LCG, m", 3),
    "vcg_m": ("KG, m", 3),
    "draft_fore_m": ("Draft forward, m", 3),
    "draft_aft_m": ("Draft aft, m", 3),
    "heel_deg": ("Heel, °", 2),
    "gm_m": ("GM, m", 3),
    "area_0_30_m_rad": ("Area to 30°, m·rad", 3),
    "area_0_40_m_rad": ("Area to 40°, m·rad", 3),
    "flooding_angle_deg": ("Flooding angle, °", 1),
    "gz_m": ("GZ at {:g}°, m", 3),
    "shear_kn": ("Shear at {:g} m, kN", 0),
    "bending_knm": ("Bending at {:g} m, kN·m", 0),
}


def report_approved(ship: Ship, *, quiet: bool = False) -> list[dict[str, Any]]:
    """Re-run the approved conditions, and print each difference unless `quiet`.

    Returns them for JSON. Bad files raise `InputError`.
    """
    if not has_booklet(ship) and not condition_files(ship):
        return []
    reruns = rerun_approved(load_booklet(ship))
    if not quiet:
        for rerun in reruns:
            _print(rerun)
    return [_as_json(rerun) for rerun in reruns]


def _print(rerun: Rerun) -> None:
    say(f"\n{rerun.name} ({rerun.path.name})", "bold")
    rows = table("", ">Approved", ">Calculated", ">Difference", ">Tolerance", "")
    for each in rerun.differences:
        label, decimals = _LABELS[each.quantity]
        figures = each.approved, each.calculated, each.difference, each.tolerance
        rows.add_row(
            label.format(each.at),
            *(figure(value, decimals) for value in figures),
            plain(_finding(each), "" if each.within else "bold red"),
        )
    console.print(rows)
    warn(rerun.doubts)
    if outside := sum(not each.within for each in rerun.differences):
        say(f"{outside} of {len(rerun.differences)} figures not within tolerance.", "bold red")
    else:
        say(f"All {len(rerun.differences)} figures are within tolerance.", "green")


def _finding(each: Difference) -> str:
    if each.calculated is None or each.tolerance is None:
        return "not assessed"
    return "ok" if each.within else "OUTSIDE"


def _as_json(rerun: Rerun) -> dict[str, Any]:
    return {
        "name": rerun.name,
        "file": rerun.path.name,
        "within_tolerance": rerun.within,
        "differences": [
            each._asdict()
            | {"difference": each.difference, "within_tolerance": each.within}
            | {"label": _LABELS[each.quantity][0].format(each.at)}
            for each in rerun.differences
        ],
        "warnings": rerun.doubts,
    }

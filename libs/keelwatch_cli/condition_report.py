"""A loading condition, printed for people and for programs."""

from collections.abc import Iterable, Sequence
from dataclasses import fields
from typing import Any

import numpy as np

from keelwatch import wording
from keelwatch.live.stability.messages import not_assessed
from keelwatch.paperwork.condition import strength_stations
from keelwatch.stability import Booklet, Condition, Criterion
from keelwatch.stability.arrays import known
from keelwatch.stability.damage_criterion import shown
from keelwatch_cli.output import console, figure, plain, say, table, warn

_STYLES = {"pass": "green", "fail": "bold red", "not assessed": "yellow"}


def condition_json(condition: Condition) -> dict[str, Any]:
    """Without its table, a curve is an empty list and a figure is null."""
    result = {field.name: getattr(condition, field.name) for field in fields(condition)}
    curve, strength = condition.gz, condition.strength
    stations = []
    if strength:
        rows = zip(*strength, strict=True)
        stations = [dict(zip(strength._fields, map(known, row), strict=True)) for row in rows]
    levers = zip(curve.heel_deg[::2], curve.gz_m[::2], strict=True) if curve else ()
    return result | {
        "verdict": condition.verdict,
        "not_assessed": [each.name for each in condition.not_assessed],
        "marks": condition.marks and condition.marks._asdict(),
        "gz_side": curve and curve.side,
        "gz": [{"heel_deg": float(heel), "gz_m": float(gz)} for heel, gz in levers],
        "strength": stations,
        "criteria": [each._asdict() for each in condition.criteria],
        "warnings": [*condition.doubts, *condition.warnings],
    }


def print_condition(booklet: Booklet, condition: Condition) -> None:
    c = condition
    say(f"Displacement {c.displacement_t:.1f} t, deadweight {c.deadweight_t:.1f} t")
    say(f"LCG {c.lcg_m:.3f} m, TCG {c.tcg_m:z.3f} m, KG {c.vcg_m:.3f} m")
    print_afloat((c.draft_aft_m, c.draft_mid_m, c.draft_fore_m), c.marks, c.trim_m, c.heel_deg)
    say(f"GM {c.gm_m:.3f} m, after {c.free_surface_m:.3f} m for free surfaces", "bold")
    if c.flooding_angle_deg is not None:
        say(f"Flooding angle {c.flooding_angle_deg:.1f}°")
    if c.sag_m:
        say(f"{'Sag' if c.sag_m > 0 else 'Hog'} {abs(c.sag_m):.2f} m")
    if c.grain_moment_tm is not None:
        say(f"Heeling moment of the grain {c.grain_moment_tm:.1f} t·m")
    _print_levers(c)
    _print_strength(booklet, c)
    print_criteria(c.criteria)
    warn([*c.doubts, *c.warnings])
    print_verdict(c.verdict, c.criteria)


def print_afloat(
    drafts_m: Sequence[float],
    marks_m: Sequence[float] | None,
    trim_m: float,
    heel_deg: float | None,
) -> None:
    for label, figures_m in (("Drafts", drafts_m), ("At the marks", marks_m)):
        if figures_m:
            aft_m, mid_m, fore_m = figures_m
            say(f"{label}: aft {aft_m:.2f} m, mid {mid_m:.2f} m, fore {fore_m:.2f} m")
    heel = "no position of rest" if heel_deg is None else wording.heel(heel_deg)
    say(f"{wording.trim(trim_m).capitalize()}, {heel}")


def print_criteria(criteria: Iterable[Criterion]) -> None:
    rows = table("Criterion", ">Value", ">Limit", "Result")
    for each in shown(criteria):
        form = "{}" if each.status != "not assessed" else "({})"
        assessed = each.value is not None and each.limit is not None
        rows.add_row(
            plain(f"{each.name}, {each.place}" if each.place else each.name),
            form.format(each.figure(each.value)) if assessed else "",
            f"{'≥' if each.at_least else '≤'} {each.figure(each.limit)}" if assessed else "",
            plain(
                ": ".join(filter(None, (each.status, each.reason, wording.also(each.also)))),
                _STYLES[each.status],
            ),
        )
    console.line()
    console.print(rows)


def print_verdict(verdict: str, criteria: tuple[Criterion, ...]) -> None:
    if verdict == "fails":
        failed = ", ".join(each.name for each in shown(criteria) if each.status == "fail")
        say(f"FAILS: {failed}.", "bold red")
    elif verdict == "unknown":
        say("NO VERDICT: see the warnings.", "bold yellow")
        return
    else:
        say("Within the limits that were assessed.", "bold green")
    if names := not_assessed(criteria):
        say(f"Not assessed: {'; '.join(names)}.", "bold yellow")


def _print_levers(condition: Condition) -> None:
    if curve := condition.gz:
        listed = np.flatnonzero(curve.heel_deg % 10 == 0)[1:10]
        rows = table(f"To {curve.side}", *(f">{curve.heel_deg[i]:g}°" for i in listed))
        rows.add_row("GZ, m", *(figure(curve.gz_m[i], 3) for i in listed))
        console.line()
        console.print(rows)


def _print_strength(booklet: Booklet, condition: Condition) -> None:
    """At the limits' stations, and wherever shear and bending are at their worst."""
    if not (strength := condition.strength):
        return
    framed = bool(booklet.ship.particulars.frames)
    rows = table(">x, m", "", ">Shear, kN", ">%", ">Bending, kN·m", ">%", "")
    for i in strength_stations(booklet, condition):
        bending_knm, place = strength.bending_knm[i], booklet.place(strength.x_m[i])
        rows.add_row(
            figure(strength.x_m[i], 2),
            place if framed and place.startswith("frame") else "",
            figure(known(strength.shear_kn[i])),
            figure(known(strength.shear_pct[i])),
            figure(known(bending_knm)),
            figure(known(strength.bending_pct[i])),
            "hogging" if bending_knm > 0.5 else "sagging" if bending_knm < -0.5 else "",
        )
    console.line()
    console.print(rows)

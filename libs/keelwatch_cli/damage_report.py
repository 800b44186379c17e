"""Damage stability, printed for people and for programs."""

from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from keelwatch import wording
from keelwatch.damage import CaseResult, DamageModel, DamageResult, Rest, Stage
from keelwatch.errors import InputError
from keelwatch.stability import Criterion
from keelwatch_cli.condition_report import print_criteria
from keelwatch_cli.output import console, figure, plain, say, table, warn

_MOST_CASES, _MOST_OPENINGS = 10, 5
_FIGURES = [
    name for name in (*Rest._fields, "draft_mid_m") if name not in ("waterplane", "openings_m")
]
_VERDICTS = {"pass": "survives", "fail": "fails", "not assessed": "unknown"}
_NO_HULL = "the ship's data has no hull, so its limit curve is used and no case is worked out"


def damage_json(result: DamageResult) -> dict[str, Any]:
    """Where the ship sinks or capsizes, its figures are null."""
    return {
        "verdict": result.verdict,
        "method": "cases",
        "rule": result.rule,
        "exemption": result.exemption,
        "criterion": result.criterion._asdict(),
        "warnings": result.doubts,
        "cases": [_case_json(case) for case in result.cases],
    }


def _case_json(case: CaseResult) -> dict[str, Any]:
    rest, strength = case.final.rest, case.strength
    heights_m = rest.openings_m if rest else {}
    return {
        "spaces": case.spaces,
        "name": case.name,
        "survives": case.survives,
        **_stage_json(case.final),
        "margin_pct": case.margin_pct,
        "worst_stage": case.worst_stage.number,
        "text": case.text,
        "outflow_t": case.outflow_t,
        "criteria": [each._asdict() for each in case.criteria],
        "openings": [{"id": id, "height_m": height_m} for id, height_m in heights_m.items()],
        "shear_pct": strength.criteria[0].value if strength else None,
        "bending_pct": strength.criteria[1].value if strength else None,
        "stages": [{"stage": each.number, **_stage_json(each)} for each in case.stages],
    }


def _stage_json(stage: Stage) -> dict[str, Any]:
    levers = zip(stage.gz.heel_deg.tolist(), stage.gz.gz_m.tolist(), strict=True)
    return {
        "fate": stage.fate,
        **{name: getattr(stage.rest, name, None) for name in _FIGURES},
        "margin_pct": stage.margin_pct,
        "gz_side": stage.gz.side,
        "gz": [{"heel_deg": heel_deg, "gz_m": gz_m} for heel_deg, gz_m in levers],
    }


def print_damage(result: DamageResult, every_case: bool) -> None:
    if len(result.cases) > 1:
        _print_cases(result.cases if every_case else result.cases[:_MOST_CASES])
    if result.worst:
        _print_case(result.worst)
    warn(result.doubts)
    count, failing = len(result.cases), len(result.failures)
    cases = "this flooding" if count == 1 else f"all {count} cases"
    if result.verdict == "not required":
        say(f"Not required: {result.exemption}. {failing} of {count} cases fail.", "bold")
    elif result.verdict == "fails":
        share = "" if count == 1 else f" {failing} of {count} cases"
        say(f"FAILS{share}. {result.cases[0].place}: {result.cases[0].text}.", "bold red")
    elif result.verdict == "unknown":
        say("NO VERDICT: see the warnings.", "bold yellow")
    else:
        say(f"Survives {cases}, with a margin of {result.cases[0].margin_pct:.0f} %.", "bold green")


def _print_cases(cases: tuple[CaseResult, ...]) -> None:
    rows = table("Flooded", "Damage", ">Margin, %", "Least margin in")
    for case in cases:
        style = "bold red" if case.survives is False else ""
        cells = ", ".join(case.spaces), case.name, figure(case.margin_pct), case.text
        rows.add_row(*(plain(cell, style) for cell in cells))
    console.line()
    console.print(rows)


def _print_case(case: CaseResult) -> None:
    console.line()
    say(f"With {', '.join(case.spaces)} flooded, and {case.outflow_t:.0f} t lost", "bold")
    rows = table("Stage", ">Aft, m", ">Fore, m", "Heel", ">GM, m", ">GZ, m", ">Margin, %")
    for stage in (*case.stages, case.final):
        cells = ["", "", f"the ship {stage.fate}", "", ""]
        if rest := stage.rest:
            cells = [figure(rest.draft_aft_m, 2), figure(rest.draft_fore_m, 2)]
            cells += [
                wording.heel(rest.heel_deg),
                figure(rest.gm_m, 2),
                figure(rest.greatest_gz_m, 2),
            ]
        name = "final" if stage is case.final else str(stage.number)
        rows.add_row(name, *cells, figure(stage.margin_pct))
    console.print(rows)
    if not (rest := case.final.rest):
        return
    levers = zip(case.final.gz.heel_deg[::2], case.final.gz.gz_m[::2], strict=True)
    curve = ", ".join(f"{heel:g}° {gz:z.3f}" for heel, gz in levers)
    say(f"GZ to {case.final.gz.side}, m: {curve}")
    if lowest := list(rest.openings_m.items())[:_MOST_OPENINGS]:
        say("Above the water: " + ", ".join(f"{id} {height_m:.2f} m" for id, height_m in lowest))
    if rest.upright_gm_m < 0:
        warn(["GM is negative: the heel is a loll. The ship may fall over to the other side"])
    if case.strength and not case.strength_counts:
        say("; ".join(each.text for each in case.strength.criteria))
    print_criteria(case.criteria)


def limit_curve_json(criterion: Criterion) -> dict[str, Any]:
    return {
        "verdict": _VERDICTS[criterion.status],
        "method": "limit curve",
        "criterion": criterion._asdict(),
        "warnings": [_NO_HULL],
        "cases": [],
    }


def print_limit_curve(criterion: Criterion) -> None:
    print_criteria([criterion])
    warn([_NO_HULL])


def write_papers(
    model: DamageModel, name: str, result: DamageResult, plot: Path | None, report: Path | None
) -> None:
    # Imported here, as matplotlib is slow.
    from keelwatch.live.damage.messages import assessment_part
    from keelwatch.paperwork import write
    from keelwatch.paperwork.plots import save_plot
    from keelwatch_services.damage_stability.plot import plot_case
    from keelwatch_services.damage_stability.reports import document

    ship, now = model.booklet.ship, datetime.now(UTC)
    found = assessment_part(model, result, now, most_cases=None)
    if plot:
        if not (worst := result.worst):
            raise InputError(f"{plot}: there is no damage case to draw. Give --flood.")
        page = plot_case(found.cases[0])
        title = f"{ship.particulars.name}, {name}: {result.verdict}\n{worst.place} flooded"
        page.suptitle(title, parse_math=False, weight="bold")
        page.supxlabel("\n".join([worst.text, *result.doubts]), fontsize=9, parse_math=False)
        save_plot(page, plot)
    if report:
        write(document(ship, now, result.rule, {name: found}), report)

"""Plans on paper. Each says that it is a plan, and not the ship."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from typing import Any

from pydantic import TypeAdapter

from keelwatch import wording
from keelwatch.errors import InputError
from keelwatch.live.conditions.checking import CheckedPlan
from keelwatch.live.conditions.steps import check_steps
from keelwatch.paperwork import Cell, Column, Document, Fact, Table
from keelwatch.paperwork.cells import ADVISORY, UNKNOWN, heading, known
from keelwatch.paperwork.condition import condition_report
from keelwatch.ship_units import ShipUnits
from keelwatch.stability import Booklet, Condition
from keelwatch_contracts import conditions as wire
from keelwatch_contracts.damage import Assessment

NOT_THE_SHIP = Fact("Status", "A plan, and not the ship as it is")
_PENDING = "the damage cases are not worked out"
_VERDICTS = {"pending": f"intact within limits; {_PENDING}"}
_FIGURES = {
    "displacement_t": Column("Displacement", "t"),
    "draft_aft_m": Column("Draft aft", "m", 2),
    "draft_fore_m": Column("Draft forward", "m", 2),
    "heel_deg": Column("Heel to starboard", "°", 1),
    "vcg_m": Column("KG", "m", 2),
    "gm_m": Column("GM", "m", 2),
}
_STRESSES = {"shear": Column("Shear", "%"), "bending": Column("Bending", "%")}

Plan = tuple[wire.PlannedCondition, Assessment | None]  # with its damage cases, if they are done


def condition_paper(booklet: Booklet, plan: Plan, time: datetime, units: ShipUnits) -> Document:
    """The same report as the ship's own. Raises `InputError` if the plan has a fault."""
    checked = _checked(booklet, plan)
    if (condition := checked.condition) is None:
        raise InputError(f"{checked.faults[0].text}.")
    if checked.is_damage_pending:
        condition = replace(condition, doubts=(*condition.doubts, f"{_PENDING.capitalize()}."))
    paper = condition_report(
        booklet, checked.reading.whole(), condition, time, facts=[NOT_THE_SHIP], units=units
    )
    return replace(paper, title="Planned loading condition")


def comparison_paper(booklet: Booklet, plans: Sequence[Plan], time: datetime) -> Document:
    """A row of figures for each plan; and for two, the tanks and holds in which they differ."""
    checked = [_checked(booklet, plan) for plan in plans]
    names = [plan.name or "No name" for plan, _ in plans]
    columns = (Column("Condition"), *_FIGURES.values(), *_STRESSES.values(), Column("Verdict"))
    rows = [
        [name, *_figures(each.condition), _verdict(each)]
        for name, each in zip(names, checked, strict=True)
    ]
    differences = [_differences(names, checked)] if len(plans) == 2 else []
    return Document(
        "Planned conditions compared",
        facts=[*heading(booklet.ship, time), NOT_THE_SHIP],
        tables=[Table("Figures", columns, rows), *differences],
        notes=[ADVISORY],
    )


def steps_paper(booklet: Booklet, proposal: wire.Proposal, time: datetime) -> Document:
    """A sequence as it now stands, with each step checked."""
    columns = (
        *(Column("Step"), Column("Work"), Column("Changes"), Column("Draft aft", "m", 2)),
        *(Column("Draft forward", "m", 2), Column("Least GM", "m", 2), Column("Most shear", "%")),
        *(Column("Most bending", "%"), Column("Verdict")),
    )
    pairs = zip(proposal.steps, check_steps(booklet, proposal.steps), strict=True)
    rows: list[list[Cell]] = [
        [
            number,
            step.title,
            ", ".join(found.changes),
            *map(known, (found.draft_aft_m, found.draft_fore_m, found.least_gm_m)),
            *map(known, (found.most_shear_pct, found.most_bending_pct)),
            _step_verdict(found),
        ]
        for number, (step, found) in enumerate(pairs)
    ]
    return Document(
        proposal.title,
        facts=[*heading(booklet.ship, time), NOT_THE_SHIP],
        tables=[Table("Steps", columns, rows)],
        notes=[*proposal.notes, ADVISORY],
        signatures=("Chief officer", "Master"),
    )


def as_json(form: Document, doubts: Sequence[str]) -> dict[str, Any]:
    """A planner's form for a message, with the doubts about the plan that it starts from."""
    facts = [*(fact for fact in form.facts if fact != NOT_THE_SHIP), NOT_THE_SHIP]
    notes = [*(f"The start is in doubt: {doubt}." for doubt in doubts), *form.notes]
    whole = replace(form, facts=facts, notes=notes, figures=())
    fields: dict[str, Any] = TypeAdapter(Document).dump_python(whole, mode="json")
    return fields


def from_json(fields: dict[str, Any]) -> Document:
    """What `as_json` was given."""
    return TypeAdapter(Document).validate_python(fields)


def _checked(booklet: Booklet, plan: Plan) -> CheckedPlan:
    return CheckedPlan(booklet, plan[0], lambda _: plan[1])


def _figures(condition: Condition | None) -> list[Cell]:
    if condition is None:
        return [UNKNOWN] * (len(_FIGURES) + len(_STRESSES))
    stresses = (condition.criterion(code).value for code in _STRESSES)
    return [*(known(getattr(condition, name)) for name in _FIGURES), *map(known, stresses)]


def _verdict(checked: CheckedPlan) -> str:
    if checked.condition is None or checked.verdict == "pending":
        return _VERDICTS.get(checked.verdict, checked.verdict)
    return wording.verdict(checked.verdict, [each.name for each in checked.condition.not_assessed])


def _step_verdict(step: wire.CheckedStep) -> str:
    is_lapsing = step.lapses and step.verdict in ("within limits", "pending")
    word = "tell the master" if is_lapsing else _VERDICTS.get(step.verdict, step.verdict)
    return "; ".join([word, *step.remarks, *step.lapses])


def _differences(names: Sequence[str], checked: Sequence[CheckedPlan]) -> Table:
    first, second = (_masses_t(each) for each in checked)
    rows: list[list[Cell]] = []
    for name in first | second:
        one_t, other_t = first.get(name, 0.0), second.get(name, 0.0)
        if one_t is None or other_t is None:
            rows.append([name, known(one_t), known(other_t), UNKNOWN])
        elif abs(one_t - other_t) >= 0.05:
            rows.append([name, one_t, other_t, one_t - other_t])
    columns = (Column(""), *(Column(name, "t", 1) for name in names), Column("Difference", "t", 1))
    return Table("What differs", columns, rows)


def _masses_t(checked: CheckedPlan) -> dict[str, float | None]:
    words = {"tanks": "Tank", "holds": "Hold"}
    masses_t = {
        f"{words[section]} {id}": amounts.mass_t
        for section, rows in checked.reading.amounts.items()
        for id, amounts in rows.items()
    }
    masses_t |= {f"{words[f.section]} {f.row}": None for f in checked.faults if f.section in words}
    loading = checked.reading.loading
    return masses_t | {"Other weights": sum(w.mass_t for w in loading.weights) if loading else None}

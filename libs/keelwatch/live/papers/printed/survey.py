"""The draft survey report: initial and final side by side, and the cargo by difference."""

from collections.abc import Callable, Sequence
from datetime import datetime

from keelwatch import wording
from keelwatch.errors import InputError
from keelwatch.live.papers.printed.common import call_heading, shore_table
from keelwatch.live.papers.records import at_stage
from keelwatch.live.papers.surveys import net_of, surveyed
from keelwatch.live.papers.transfer import comparisons, is_by_survey
from keelwatch.paperwork import Cell, Column, Document, Fact, Table
from keelwatch.paperwork.cells import ADVISORY, IN_DOUBT
from keelwatch.ship import Ship
from keelwatch_contracts.papers import DraftSurvey, PortCall

_Line = tuple[str, Callable[[DraftSurvey], Cell]]
_NOT_TAKEN = "not taken"
_PLACES = {"fore": "Forward", "mid": "Amidships", "aft": "Aft"}
_DRAFTS = {
    "draft_fore_m": "At the forward perpendicular, moulded",
    "draft_mid_m": "Amidships, moulded",
    "draft_aft_m": "At the aft perpendicular, moulded",
    "mean_draft_m": "Mean of means",
}
_TONNES = {
    "table_displacement_t": "From the hydrostatic table",
    "first_trim_correction_t": "First trim correction",
    "second_trim_correction_t": "Second trim correction",
    "list_correction_t": "List correction",
    "density_correction_t": "Density correction",
    "displacement_t": "Displacement",
}


def survey_report(ship: Ship, call: PortCall, time: datetime) -> Document:
    """The cargo is not given while a query stands that the officer has not checked."""
    both = at_stage(call.surveys, "before"), at_stage(call.surveys, "after")
    if not (taken := [each for each in both if each]):
        raise InputError("no draft survey has been taken. Take the initial one under Papers.")
    facts = call_heading(ship, call, time)
    for name, survey in zip(("Initial", "Final"), both, strict=True):
        facts.append(Fact(f"{name} survey", survey.taken if survey else _NOT_TAKEN))
    queries = [query for each in taken for query in each.queries]
    result: list[Table] = []
    if found := surveyed(ship, call):
        queries = list(found.queries)
        done = "loaded" if call.work == "loading" else "discharged"
        rows: list[list[Cell]] = [[f"Cargo {done}", IN_DOUBT]]
        if found.cargo_t is not None:
            constant = "The ship's constant, with any cargo that stays on board"
            rows = [[constant, found.constant_t], [f"Cargo {done}", found.cargo_t]]
        result = [Table("By difference", (Column(""), Column("Mass", "t", 1)), rows[:-1], rows[-1])]
    notes = [f"Query: {query}." for query in queries]
    if queries and (checkers := {each.operator for each in taken if each.queries_checked}):
        notes.append(f"The queries were checked by {' and '.join(sorted(checkers))}.")
    if ship.particulars.draft_marks is None:
        notes.append("The marks are taken to be at the perpendiculars and amidships.")
    finals = [each for each in comparisons(ship, call) if each.figure.is_final]
    return Document(
        f"Draft survey, {call.work}",
        facts,
        [
            _table("Drafts", "m", 3, both, _drafts()),
            _table("Weights", "t", 1, both, _weights(taken), _net(ship)),
            *result,
            *shore_table(finals if is_by_survey(ship, call) else []),
        ],
        notes=[*notes, ADVISORY],
        signatures=("Chief officer", "Surveyor"),
        landscape=False,
    )


def _table(
    title: str,
    unit: str,
    decimals: int,
    both: Sequence[DraftSurvey | None],
    lines: Sequence[_Line],
    total: _Line | None = None,
) -> Table:
    def row(line: _Line) -> list[Cell]:
        return [line[0], *(line[1](each) if each else None for each in both)]

    columns = Column(""), Column("Initial", unit, decimals), Column("Final", unit, decimals)
    return Table(title, columns, [*map(row, lines)], total and row(total))


def _mark(place: str, side: str) -> _Line:
    def read(survey: DraftSurvey) -> Cell:
        draft_m: float | None = getattr(survey.marks, f"{place}_{side}_m")
        return "not read" if draft_m is None else draft_m

    return f"{_PLACES[place]} mark, {side}", read


def _worked(name: str, label: str) -> _Line:
    return label, lambda survey: survey.worked[name]


def _drafts() -> list[_Line]:
    return [
        *(_mark(place, side) for place in _PLACES for side in ("port", "starboard")),
        *(_worked(name, label) for name, label in _DRAFTS.items()),
        ("Trim", lambda survey: wording.trim(survey.worked["trim_m"])),
        _worked("hog_m", "Hog, or with a minus sag"),
        ("Water density", lambda survey: f"{survey.water_density_t_m3:.4f} t/m³"),
    ]


def _deducted(name: str) -> _Line:
    return f"Less {name.lower()}", lambda survey: survey.deductibles_t.get(name, "not given")


def _weights(taken: Sequence[DraftSurvey]) -> list[_Line]:
    names = dict.fromkeys(name for each in taken for name in each.deductibles_t)
    return [*(_worked(name, label) for name, label in _TONNES.items()), *map(_deducted, names)]


def _net(ship: Ship) -> _Line:
    return "Net displacement", lambda survey: net_of(ship, survey).net_displacement_t

"""What was loaded or discharged in a port call, and how that compares with the shore's figures."""

from collections.abc import Sequence

from keelwatch.cargo_figures.amounts import BARREL_M3, NOTHING, Amounts, added, whole
from keelwatch.cargo_figures.experience import Experience, experience_factor
from keelwatch.live.papers.gauging import (
    NO_GRADE,
    UNMOVED,
    amounts_of,
    by_grade,
    with_residues_as,
    with_what_stayed,
)
from keelwatch.live.papers.records import at_stage, standing
from keelwatch.live.papers.surveys import surveyed
from keelwatch.ship import Ship
from keelwatch_contracts.papers import (
    Comparison,
    GaugedTank,
    Papers,
    PastVoyage,
    PortCall,
    ShoreFigure,
    Stage,
    VoyageFigures,
)

_WORKED = 0.003  # of capacity: more than a gauge's noise and a change of trim
_STAYED = 0.005  # of a grade: two gaugings of the same oil differ by less
_UNKNOWN_PART = "a level, a temperature or a density is unknown or in doubt"


def is_by_survey(ship: Ship, call: PortCall) -> bool:
    """Whether the cargo is measured by the drafts. A ship with holds may have a slop tank too."""
    return bool(ship.particulars.holds) and not standing(call.gaugings)


def tanks_at(ship: Ship, call: PortCall, stage: Stage) -> list[GaugedTank]:
    """Those of one gauging, or none if it has not been taken."""
    other_stage: Stage = "after" if stage == "before" else "before"
    own, other = at_stage(call.gaugings, stage), at_stage(call.gaugings, other_stage)
    tanks = [tank for tank in own.tanks if tank.id in ship.tanks] if own else []
    others = other.tanks if other else ()
    return with_what_stayed(ship, with_residues_as(ship, tanks, others), others, other_stage)


def moved_by_grade(ship: Ship, call: PortCall) -> dict[str, tuple[Amounts, Amounts, Amounts]]:
    """Each grade before, after, and loaded or discharged. Empty until both gaugings are taken.

    A tank belongs to the grade that it has when it is full. Tanks with no grade, and a grade
    that only lay on board, are left out if they are known not to have changed.
    """
    before, after = ({t.id: t for t in tanks_at(ship, call, each)} for each in ("before", "after"))
    if not (before and after):
        return {}
    full, other = (after, before) if call.work == "loading" else (before, after)
    grades = {id: (full.get(id) or other[id]).grade for id in before | after}
    found = {}
    for grade, ids in by_grade(grades).items():
        pairs = [[_amounts(ship, each.get(id)) for each in (before, after)] for id in ids]
        worked = [p for id, p in zip(ids, pairs, strict=True) if not _is_unmoved(ship, id, *p)]
        if grade == NO_GRADE or not worked:
            pairs = worked
        if pairs:
            first, last = (added(column) for column in zip(*pairs, strict=True))
            found[grade] = first, last, _moved(call, first, last)
    return found


def moved_in_all(ship: Ship, call: PortCall) -> Amounts | None:
    """Loaded or discharged, once both gaugings are taken."""
    if not (at_stage(call.gaugings, "before") and at_stage(call.gaugings, "after")):
        return None
    return added(moved for *_, moved in moved_by_grade(ship, call).values())


def overtaken(ship: Ship, call: PortCall, now: Sequence[GaugedTank]) -> str | None:
    """In words, if the work has gone on since the ullages after. `now` is by the gauges."""
    after, by_id = at_stage(call.gaugings, "after"), {tank.id: tank.gauged_m3 for tank in now}
    more_m3 = 0.0
    for tank in after.tanks if after else ():
        if tank.gauged_m3 and (gauged_m3 := by_id.get(tank.id)):
            pairs = zip(tank.gauged_m3, gauged_m3, strict=True)
            # At 15 °C if it is known, since a cargo that warms is no more cargo.
            change_m3 = [b - a for a, b in pairs if a is not None and b is not None][-1]
            if abs(change_m3) > _WORKED * ship.calibrations[tank.id].capacity_m3:
                more_m3 += change_m3
    if (more_m3 if call.work == "loading" else -more_m3) < 1:
        return None
    way = "more" if more_m3 > 0 else "less"
    return f"The tanks have {abs(more_m3):.0f} m³ {way} than at these ullages. Take them again"


def _amounts(ship: Ship, tank: GaugedTank | None) -> Amounts:
    return amounts_of(ship, tank) if tank else Amounts()


def _is_unmoved(ship: Ship, id: str, before: Amounts, after: Amounts) -> bool:
    change_m3 = after.less(before).observed_m3
    return change_m3 is not None and abs(change_m3) < UNMOVED * ship.calibrations[id].capacity_m3


def _moved(call: PortCall, before: Amounts, after: Amounts) -> Amounts:
    return after.less(before) if call.work == "loading" else before.less(after)


def comparisons(ship: Ship, call: PortCall) -> list[Comparison]:
    """Each shore figure against the ship's, in order of time, with the final ones last."""
    found = []
    for figure in sorted(standing(call.shore_figures), key=lambda each: (each.is_final, each.at)):
        amounts, why = (_final if figure.is_final else _so_far)(ship, call, figure)
        ours: float | None = getattr(amounts, figure.basis)
        apart = None if ours is None else ours - figure.quantity
        found.append(
            Comparison(
                figure=figure,
                ship=ours,
                difference=apart,
                difference_pct=100 * apart / figure.quantity
                if apart is not None and figure.quantity
                else None,
                why_unknown=why if ours is None else None,
            )
        )
    return found


def _in_tonnes(mass_t: float | None) -> Amounts:
    return Amounts(mass_t=mass_t, air_t=mass_t)


def _final(ship: Ship, call: PortCall, figure: ShoreFigure) -> tuple[Amounts, str]:
    if is_by_survey(ship, call):
        found = surveyed(ship, call)
        if figure.grade:
            return Amounts(), "a draft survey gives only the whole cargo"
        return _in_tonnes(
            found.cargo_t if found else None
        ), "it needs both draft surveys, with no query"
    if (in_all := moved_in_all(ship, call)) is None:
        return Amounts(), "it needs the ullages before and after"
    if figure.grade is None:
        return in_all, _UNKNOWN_PART
    grades = {grade.casefold(): each[2] for grade, each in moved_by_grade(ship, call).items()}
    if figure.grade.casefold() not in grades:
        return Amounts(), "no tank has this grade"
    return grades[figure.grade.casefold()], _UNKNOWN_PART


def _so_far(ship: Ship, call: PortCall, figure: ShoreFigure) -> tuple[Amounts, str]:
    if figure.aboard is None:
        return Amounts(), "the ship's figure was not kept for that time"
    then = Amounts(*map(figure.aboard.get, Amounts._fields))
    if not figure.tanks:
        initial = at_stage(call.surveys, "before")
        why = "it needs the initial draft survey, and the tonnes in every hold"
        return _moved(call, _in_tonnes(initial.holds_t if initial else None), then), why
    if not (before := {tank.id: tank for tank in tanks_at(ship, call, "before")}):
        return Amounts(), "it needs the ullages before"
    at_start = added(_amounts(ship, before.get(id)) for id in figure.tanks)
    return _moved(call, at_start, then), _UNKNOWN_PART


def voyage_of(ship: Ship, call: PortCall) -> VoyageFigures | None:
    """The call as a line of the history, once the ship's figure is known."""
    moved, after = moved_in_all(ship, call) or NOTHING, at_stage(call.gaugings, "after")
    if not (after and moved.tcv_m3 and moved.tcv_m3 > 0):
        return None
    return VoyageFigures(
        **call.model_dump(include={"voyage", "port", "work"}),
        day=after.taken.date(),
        unit="m3",
        ship=moved.tcv_m3,
        shore=shore_total_m3(ship, call),
    )


def shore_total_m3(ship: Ship, call: PortCall) -> float | None:
    """The final shore figure of the whole cargo at 15 °C. Any other basis goes by its ratio."""
    finals = {
        each.figure.grade and each.figure.grade.casefold(): each
        for each in comparisons(ship, call)
        if each.figure.is_final
    }

    def in_m3(final: Comparison | None, moved: Amounts) -> float | None:
        if moved.tcv_m3 is None or final is None or not final.ship:
            return None
        return moved.tcv_m3 * final.figure.quantity / final.ship

    if None in finals:
        total_m3 = in_m3(finals[None], moved_in_all(ship, call) or Amounts())
    else:
        grades = moved_by_grade(ship, call)
        total_m3 = whole(
            in_m3(finals.get(grade.casefold()), moved)
            for grade, (before, _, moved) in grades.items()
            # A grade that only stayed on board has no shore figure in this port.
            if moved.tcv_m3 is None or abs(moved.tcv_m3) > _STAYED * (before.tcv_m3 or 0.0)
        )
    return total_m3 if total_m3 and 0 < total_m3 < 1e7 else None


def experience(papers: Papers) -> tuple[list[PastVoyage], Experience]:
    """The earlier voyages of this call's kind that count, newest first, and their factor."""
    call = papers.call
    counted = [
        each
        for each in newest_first(standing(papers.voyages))
        if each.work == call.work and not each.left_out and (each.call or 0) < call.id
    ]
    sizes_m3 = [BARREL_M3 if each.unit == "bbl" else 1.0 for each in counted]
    pairs = [
        (each.ship * size_m3, each.shore and each.shore * size_m3)
        for each, size_m3 in zip(counted, sizes_m3, strict=True)
    ]
    return counted, experience_factor(pairs)


def newest_first(voyages: Sequence[PastVoyage]) -> list[PastVoyage]:
    """By their days, and then as they were entered."""
    return sorted(voyages, key=lambda each: (each.day, each.id), reverse=True)

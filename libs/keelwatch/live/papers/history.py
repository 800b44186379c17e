"""Adding to the history of voyages, from a port call or by hand."""

from datetime import timedelta

from keelwatch.errors import InputError
from keelwatch.live.papers import records
from keelwatch_contracts import papers as wire
from keelwatch_contracts.papers import Papers

_MOST_VOYAGES = 200


def with_typed_voyage(papers: Papers, order: wire.EnterVoyage) -> Papers:
    """A voyage that is in the history already is corrected, and not added."""
    if order.day > (order.time + timedelta(days=1)).date():
        raise InputError(f"{order.day} is in the future. Correct the date.")
    figures = wire.VoyageFigures.model_validate(order.model_dump())
    listed = records.standing(papers.voyages)
    if order.replaces is None:
        # Entered twice, one voyage would count twice.
        old = next((each for each in listed if _is_same_voyage(each, figures)), None)
    elif not (old := next((each for each in listed if each.id == order.replaces), None)):
        raise InputError("that voyage no longer stands. Look at the history again.")
    return _with_voyage(papers, figures, order, old, old.call if old else None)


def _is_same_voyage(one: wire.VoyageFigures, other: wire.VoyageFigures) -> bool:
    keys = [(e.voyage.casefold(), e.port.casefold(), e.day, e.work) for e in (one, other)]
    return keys[0] == keys[1]


def with_own_voyage(papers: Papers, figures: wire.VoyageFigures, by: wire.PaperEntry) -> Papers:
    """A call that is put away again with the same figures leaves its line as it is."""
    own = [each for each in papers.voyages if each.call == papers.call.id]
    if any((each.ship, each.shore) == (figures.ship, figures.shore) for each in own):
        return papers
    typed = [each for each in records.standing(papers.voyages) if _is_same_voyage(each, figures)]
    old = next(reversed(own or typed), None)
    figures = figures.model_copy(update={"left_out": old and old.left_out})
    return _with_voyage(papers, figures, by, old, papers.call.id)


def _with_voyage(
    papers: Papers,
    figures: wire.VoyageFigures,
    by: wire.PaperEntry,
    old: wire.PastVoyage | None,
    call: int | None,
) -> Papers:
    id = papers.last_id + 1
    stamp = by.model_dump(include={"operator", "time"})
    new = wire.PastVoyage(
        **figures.model_dump(), **stamp, id=id, line=old.line if old else id, call=call
    )
    voyages = records.with_record(papers.voyages, new)[-_MOST_VOYAGES:]
    return papers.model_copy(update={"voyages": voyages, "last_id": id})

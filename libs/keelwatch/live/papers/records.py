"""Keeping records: which of them stand, and adding and withdrawing one."""

from collections import Counter
from collections.abc import Sequence
from datetime import datetime
from typing import TypeVar

from keelwatch.errors import InputError
from keelwatch_contracts.papers import DraftSurvey, Gauging, Papers, PortCall, Record, Stage

R = TypeVar("R", bound=Record)
Staged = TypeVar("Staged", Gauging, DraftSurvey)

BOOKS = ("gaugings", "surveys", "shore_figures", "declarations", "observations")
MOST_EARLIER_CALLS = 12
_VERSIONS_KEPT, _MOST_RECORDS = 4, 500
_MOST_BYTES = 800_000  # NATS stores 1 MB


def no_papers(time: datetime) -> Papers:
    """Entries need no heading first: there is always a call to take them."""
    return Papers(time=time, last_id=1, call=PortCall(id=1, opened=time))


def standing(records: Sequence[R]) -> list[R]:
    """For each key, the latest record that is not withdrawn."""
    return list({each.key: each for each in records if not each.withdrawn_by}.values())


def at_stage(records: Sequence[Staged], stage: Stage) -> Staged | None:
    """The gauging or the survey that stands."""
    return next((each for each in standing(records) if each.stage == stage), None)


def with_record(records: Sequence[R], new: R) -> tuple[R, ...]:
    """A few earlier versions are kept, so that a correction can be taken back."""
    seen: Counter[object] = Counter()
    kept = []
    for each in reversed([*records, new]):
        if each.key != new.key or not each.withdrawn_by:
            seen[each.key] += 1
            kept += [each] if seen[each.key] <= _VERSIONS_KEPT else []
    if len(kept) > _MOST_RECORDS:
        raise InputError(f"this port call has {_MOST_RECORDS} such entries. Begin a new call.")
    return tuple(reversed(kept))


def in_book(papers: Papers, book: str, new: Record) -> Papers:
    """The papers with one more record in one of the present call's `BOOKS`."""
    call = papers.call.model_copy(update={book: with_record(getattr(papers.call, book), new)})
    return papers.model_copy(update={"call": call, "last_id": max(new.id, papers.last_id)})


def with_changed(papers: Papers, id: int, **changes: object) -> Papers:
    """The papers with a change to one record of the present call, or to one voyage."""

    def changed(records: Sequence[Record]) -> tuple[Record, ...]:
        return tuple(each.model_copy(update=changes) if each.id == id else each for each in records)

    call = papers.call.model_copy(update={b: changed(getattr(papers.call, b)) for b in BOOKS})
    return papers.model_copy(update={"call": call, "voyages": changed(papers.voyages)})


def find(papers: Papers, id: int) -> Record:
    """A record that stands, of the present call or of the voyages."""
    books: list[Sequence[Record]] = [papers.voyages, *(getattr(papers.call, b) for b in BOOKS)]
    for record in (each for book in books for each in standing(book)):
        if record.id == id:
            return record
    raise InputError("that entry no longer stands. Look at the papers again.")


def earlier_call(papers: Papers, id: str) -> PortCall:
    """One that has been put away."""
    for call in papers.earlier:
        if str(call.id) == id:
            return call
    raise InputError("that port call is not among the earlier ones. Look at the papers again.")


def as_it_stands(call: PortCall) -> PortCall:
    """Without what was replaced or withdrawn."""
    return call.model_copy(update={book: tuple(standing(getattr(call, book))) for book in BOOKS})


def within_bounds(papers: Papers) -> Papers:
    """The oldest calls go, but their voyages stay in the history."""
    papers = papers.model_copy(update={"earlier": papers.earlier[-MOST_EARLIER_CALLS:]})
    while len(papers.model_dump_json()) > _MOST_BYTES:
        if not papers.earlier:
            raise InputError("this port call has no room for more entries. Begin a new call.")
        papers = papers.model_copy(update={"earlier": papers.earlier[1:]})
    return papers

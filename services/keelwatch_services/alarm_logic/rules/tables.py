"""The ship's own tables, where they contradict physics or each other, or are missing."""

from collections.abc import Iterable

from keelwatch.commissioning.books.unfinished import read_record
from keelwatch.doubts import named
from keelwatch.errors import InputError
from keelwatch.ship import Ship
from keelwatch_contracts.alarms import Priority
from keelwatch_runtime.rule import AlarmKind, Finding, Picture, Rule

DISPROVED = AlarmKind(
    "table-disproved",
    Priority.ALARM,
    "One of the ship's tables contradicts physics or the ship's other data. "
    "Volumes, level alarms and stability that rest on it may be wrong.",
    "Do not rely on these figures. Use dips and the approved booklet. "
    "Ask the engineer to correct the table.",
)
MISSING = AlarmKind(
    "table-missing",
    Priority.WARNING,
    "A table of the yard's book was refused at import. Its tank is not watched, and what is in it "
    "is not counted in stability.",
    "Dip that tank, and allow for its contents. Ask the engineer to finish the import.",
)

_SUBJECT = "tables"
_MOST_NAMED = 6


class DisprovedTables(Rule):
    """The tables are read at the start, so this stands until a start with corrected ones."""

    kinds = (DISPROVED, MISSING)

    def __init__(self, ship: Ship, picture: Picture) -> None:
        super().__init__(ship, picture)
        self._findings = _disproved(ship), _unfinished(ship)

    def each_second(self) -> Iterable[Finding]:
        return self._findings


def _disproved(ship: Ship) -> Finding:
    if not (disproofs := ship.proof.disproofs):
        return DISPROVED.gone(_SUBJECT)
    first, *others = subjects = list(dict.fromkeys(each.subject for each in disproofs))
    text = f"The table of {first} cannot be trusted: {disproofs[0].figures}"
    if others:
        more = len(others) - _MOST_NAMED
        text += f". Also: {', '.join(others[:_MOST_NAMED])}" + f" and {more} more" * (more > 0)
    return DISPROVED.present(_SUBJECT, text, len(subjects), subjects)


def _unfinished(ship: Ship) -> Finding:
    try:
        names = [each.part.rpartition("/")[2] for each in read_record(ship.folder)]
    except InputError:
        return MISSING.present(_SUBJECT, "The list of tables that were left out cannot be read")
    if not names:
        return MISSING.gone(_SUBJECT)
    text = f"The ship's data lacks the {named('table', names)} of the yard's book"
    return MISSING.present(_SUBJECT, text, len(names))

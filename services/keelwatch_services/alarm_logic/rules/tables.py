"""The ship's own tables, where they contradict physics or each other."""

from collections.abc import Iterator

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

_SUBJECT = "tables"
_MOST_NAMED = 6


class DisprovedTables(Rule):
    """The tables are read at the start, so this stands until a start with corrected ones."""

    kinds = (DISPROVED,)

    def __init__(self, ship: Ship, picture: Picture) -> None:
        super().__init__(ship, picture)
        self._finding = DISPROVED.gone(_SUBJECT)
        if disproofs := ship.proof.disproofs:
            subjects = list(dict.fromkeys(each.subject for each in disproofs))
            text = f"The table of {subjects[0]} cannot be trusted: {disproofs[0].figures}"
            if others := subjects[1:]:
                more = len(others) - _MOST_NAMED
                text += f". Also: {', '.join(others[:_MOST_NAMED])}" + f" and {more} more" * (
                    more > 0
                )
            self._finding = DISPROVED.present(_SUBJECT, text, len(subjects), subjects)

    def each_second(self) -> Iterator[Finding]:
        yield self._finding

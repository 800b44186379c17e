"""Why a figure cannot be fully trusted.

Calculations collect `Doubt`s. A result or a message gives them as sentences, by severity: those
that only inform are its `warnings`, and the graver ones are its `doubts` or `problems`.
"""

from collections.abc import Iterable
from enum import Enum, auto
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:  # a tank's volume needs no numpy
    from keelwatch.stability.arrays import Mask

_MOST_NAMED = 8


class Severity(Enum):
    NOTE = auto()  # the figure holds, and this is worth knowing
    INEXACT = auto()  # the figure can be used, but is less exact
    UNRELIABLE = auto()  # the figure can show a danger, but never that all is safe


class Doubt(NamedTuple):
    reason: str
    where: "Mask | bool" = True  # of many loadings, those that it is true of
    severity: Severity = Severity.UNRELIABLE
    about: tuple[str, str] | None = None  # such as ("tank", "3P")

    def applies(self, index: int) -> bool:
        return self.where if isinstance(self.where, bool) else bool(self.where[index])


def sentences(doubts: Iterable[Doubt], severity: Severity) -> list[str]:
    """The doubts of one severity. Tanks or holds with the same fault share a sentence."""
    ids_by_fault: dict[tuple[str, str], list[str]] = {}
    for doubt in doubts:
        if doubt.severity is severity:
            kind, id = doubt.about or ("", "")
            fault = doubt.reason.replace(f"{kind} {id} ", "") if kind else doubt.reason
            ids_by_fault.setdefault((kind, fault), []).append(id)
    return [
        f"{named(kind, ids)}: {fault}" if kind else fault
        for (kind, fault), ids in ids_by_fault.items()
    ]


def named(kind: str, ids: list[str]) -> str:
    """Such as 'holds 1, 2'."""
    more = f" and {len(ids) - _MOST_NAMED} more" if len(ids) > _MOST_NAMED else ""
    return f"{kind}{'s' * (len(ids) > 1)} {', '.join(ids[:_MOST_NAMED])}{more}"

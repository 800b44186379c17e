"""What a rule plugin is."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any, ClassVar, NamedTuple

from keelwatch.ship import Ship
from keelwatch_contracts.alarms import Priority
from keelwatch_contracts.base import M, Topic
from keelwatch_services.alarm_logic.picture import Picture


class Verdict(Enum):
    PRESENT = auto()
    DOUBTFUL = auto()  # within the deadband: it neither raises nor clears
    GONE = auto()


@dataclass(frozen=True)
class AlarmKind:
    code: str
    priority: Priority
    meaning: str
    advice: str
    on_delay_s: float = 0.0
    off_delay_s: float = 3.0
    latching: bool = False  # it stays active until its cause has gone and an operator resets it

    def present(self, subject: str, text: str, extent: int = 0) -> "Finding":
        return Finding(self.code, subject, Verdict.PRESENT, text, extent)

    def gone(self, subject: str) -> "Finding":
        return Finding(self.code, subject, Verdict.GONE)

    def judge(self, subject: str, *, present: bool, gone: bool, text: str) -> "Finding":
        """Between `present` and `gone` lies the deadband."""
        verdict = Verdict.PRESENT if present else Verdict.GONE if gone else Verdict.DOUBTFUL
        return Finding(self.code, subject, verdict, text)


class Finding(NamedTuple):
    code: str
    subject: str
    verdict: Verdict
    text: str = ""
    extent: int = 0


class Rule:
    """A plugin in the `keelwatch.rules` group.

    A rule says what it finds now; delays, states and storage are not its concern. When it cannot
    tell, it yields nothing, and an alarm stays as it is. Only `Verdict.GONE` clears one.
    """

    kinds: ClassVar[tuple[AlarmKind, ...]] = ()

    def __init__(self, ship: Ship, picture: Picture) -> None:
        self.ship, self.picture = ship, picture
        self.handlers: list[tuple[Topic[Any], Callable[[Any], Iterable[Finding]]]] = []

    def on(self, topic: Topic[M], handler: Callable[[M], Iterable[Finding]]) -> None:
        """Call this in `__init__`. The picture already holds the message when `handler` runs."""
        self.handlers.append((topic, handler))

    def each_second(self) -> Iterable[Finding]:
        """For what no message announces, such as silence."""
        return ()

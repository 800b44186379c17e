"""What a rule plugin is."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any, ClassVar, NamedTuple, Protocol, TypeVar, cast

from keelwatch.live.signals import Signals
from keelwatch.settings import Settings
from keelwatch.ship import Ship
from keelwatch_contracts.alarms import Alarm, Priority
from keelwatch_contracts.base import M, Topic
from keelwatch_contracts.readings import READINGS
from keelwatch_runtime.clock import Clock


class Presence(Enum):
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
    urgent: bool = False  # its advice cannot wait, so it goes before the others of its priority
    pressing: bool = False  # an order to act now, with more margin: it goes next

    def present(
        self, subject: str, text: str, extent: int = 0, causes: Iterable[str] = ()
    ) -> "Finding":
        return Finding(self.code, subject, Presence.PRESENT, text, extent, causes=tuple(causes))

    def gone(self, subject: str) -> "Finding":
        return Finding(self.code, subject, Presence.GONE)

    def unsure(self, subject: str) -> "Finding":
        """Neither raises nor clears. Unlike silence, it keeps both delays from running on."""
        return Finding(self.code, subject, Presence.DOUBTFUL)

    def judge(self, subject: str, *, present: bool, gone: bool, text: str) -> "Finding":
        """Between `present` and `gone` lies the deadband."""
        verdict = Presence.PRESENT if present else Presence.GONE if gone else Presence.DOUBTFUL
        return Finding(self.code, subject, verdict, text)


class Finding(NamedTuple):
    code: str
    subject: str
    verdict: Presence
    text: str = ""
    extent: int = 0
    advice: str = ""  # in place of its kind's
    # What shows it, such as each lost signal. A further one ends a shelf. By default, its words.
    causes: tuple[str, ...] = ()
    about: tuple[str, ...] = ()  # the tanks that an answer to it would be for

    def advising(self, advice: str) -> "Finding":
        """The same finding, where the usual advice would be wrong for this ship or this case."""
        return self._replace(advice=advice)

    def asking_about(self, tanks: Iterable[str]) -> "Finding":
        return self._replace(about=tuple(tanks))


class Tracker(Protocol):
    """Keeps what the messages of one topic have said. It is built with the ship and the clock."""

    def add(self, message: Any, /) -> object: ...


T = TypeVar("T", bound=Tracker)


class Picture:
    """What every rule may look up: the clock, the readings, and whatever it asks to follow."""

    def __init__(
        self, ship: Ship, clock: Clock, settings: Mapping[type["Rule"], Settings] | None = None
    ) -> None:
        self.clock, self.signals = clock, Signals(clock)
        self.settings = settings or {}
        # By code and subject, those from before a restart too. They are only to be read.
        self.alarms: Mapping[tuple[str, str], Alarm] = {}
        self.trackers: dict[Topic[Any], dict[object, Tracker]] = {READINGS: {Signals: self.signals}}
        self._ship = ship

    def follow(self, topic: Topic[Any], kind: Callable[[Ship, Clock], T]) -> T:
        """A tracker that hears each message of the topic before any rule does."""
        trackers = self.trackers.setdefault(topic, {})
        if kind not in trackers:
            trackers[kind] = kind(self._ship, self.clock)
        return cast(T, trackers[kind])


class Rule:
    """A plugin in the `keelwatch.rules` group.

    A rule says what it finds now; delays, states and storage are not its concern. When it cannot
    tell, it yields nothing, and an alarm stays as it is. Only `Presence.GONE` clears one.
    """

    kinds: ClassVar[tuple[AlarmKind, ...]] = ()
    # The keys of `[rules.NAME]` in alarms.toml. Give each a default, a range and a description.
    settings_model: ClassVar[type[Settings]] = Settings

    def __init__(self, ship: Ship, picture: Picture) -> None:
        self.ship, self.picture = ship, picture
        self.clock, self.signals = picture.clock, picture.signals
        self.settings: Any = picture.settings.get(type(self)) or self.settings_model()
        self.handlers: list[tuple[Topic[Any], Callable[[Any], Iterable[Finding]]]] = []

    def on(self, topic: Topic[M], handler: Callable[[M], Iterable[Finding]]) -> None:
        """Call this in `__init__`. The trackers already hold the message when `handler` runs."""
        self.handlers.append((topic, handler))

    def each_second(self) -> Iterable[Finding]:
        """For what no message announces, such as silence."""
        return ()

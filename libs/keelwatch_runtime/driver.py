"""What a driver plugin is."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from typing import ClassVar, Generic, Protocol, TypeGuard, TypeVar

from keelwatch.settings import Name, Positive, Settings
from keelwatch.ship import Ship
from keelwatch_contracts.readings import Reading
from keelwatch_runtime.clock import Clock

Raw = tuple[int, ...] | str  # registers, or a sentence


class SourceSettings(Settings):
    """The keys of a `[[sources]]` table that every driver has."""

    id: Name
    driver: str
    period_s: Positive = 1.0  # how often it is polled, or is expected to speak
    stale_after_s: Positive | None = None

    @property
    def valid_for_s(self) -> float:
        return self.stale_after_s or max(5.0, 3 * self.period_s)


class Sink(Protocol):
    """Where a driver reports."""

    async def report(self, readings: Sequence[Reading]) -> None:
        """Readings taken together, in standard units."""

    def reject(self, reason: str) -> None:
        """Count input that could not be used."""

    def explain(self, signals: Iterable[str], reason: str) -> None:
        """Say why these signals are missing, should they go stale."""


class FeedSink(Sink, Protocol):
    """A sink for a feed that several instruments share. Keelwatch's own sinks are all such."""

    async def report_from(self, instrument: str, readings: Sequence[Reading]) -> None:
        """A further instrument's readings of the same signals. They get a source of their own."""

    def pass_over(self, name: str) -> None:
        """Count sound input of a kind that is not read."""


def takes_feeds(sink: Sink) -> TypeGuard[FeedSink]:
    return hasattr(sink, "report_from")


S = TypeVar("S", bound=SourceSettings)


class Driver(ABC, Generic[S]):
    """A plugin in the `keelwatch.drivers` group. It reads, and never writes.

    `run` has a thread and an event loop to itself, so if it blocks, only its own source stops.
    """

    settings_model: ClassVar[type[SourceSettings]] = SourceSettings
    # Set by `sensors probe`. A driver may call it with each signal and what that was read from.
    tap: Callable[[str, Raw], None] | None = None

    def __init__(self, settings: S, ship: Ship, clock: Clock) -> None:
        self.settings, self.ship, self.clock = settings, ship, clock

    @abstractmethod
    def signals(self) -> Sequence[str]:
        """The signals whose absence is an alarm."""

    @abstractmethod
    async def run(self, sink: Sink) -> None:
        """Connect and read. If this raises, it is called again a second later."""
